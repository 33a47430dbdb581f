//! Frames under static loads: gravity, and the floors' flexibility.

use pulp::Scalar;
use rayon::prelude::*;

use super::Frames;
use super::search::{Search, Verdict};
use super::system::System;
use crate::Interrupt;
use crate::batch::Structures;
use crate::simd::{Mask, Vector};

/// One frame at rest.
pub(super) struct Standing {
    pub system: System<Scalar>,
    pub search: Search,
}

impl Standing {
    /// Before any load has acted.
    fn new(frames: &Frames, sample: usize) -> Self {
        let (mut unloaded, search) = (System::new(Scalar, frames), Search::new(frames, sample));
        for (spring, line) in search.lines().enumerate() {
            unloaded.set_line(0, spring, line);
        }
        let mut system = System::new(Scalar, frames);
        system.place(0, frames, sample, 1.0, &unloaded);
        Self { system, search }
    }

    /// `None` if it cannot stand.
    pub fn under_gravity(frames: &Frames, sample: usize) -> Option<Self> {
        let mut frame = Self::new(frames, sample);
        let solve = |system: &mut System<Scalar>| {
            system.hold();
            system.solve();
        };
        frame.step(solve).then_some(frame)
    }

    /// Takes one step, whose trials `solve` sets. Tells whether it could; if not, the frame stands
    /// where it stood, less any spring that has failed.
    pub fn step(&mut self, mut solve: impl FnMut(&mut System<Scalar>)) -> bool {
        loop {
            self.system.factor();
            solve(&mut self.system);
            let left = self.system.attempt();
            match self.search.review(&mut self.system, 0, left) {
                Verdict::Again => {}
                Verdict::Solved => {
                    self.system.advance(Mask::all(Scalar));
                    return true;
                }
                Verdict::Unconverged => {
                    self.search.abandon(&mut self.system, 0);
                    return false;
                }
            }
        }
    }
}

/// Sets the trial to the displacements that these loads on the floors add.
pub(super) fn deflect(system: &mut System<Scalar>, forces: impl Iterator<Item = (usize, f64)>) {
    system.trial.fill(Vector::splat(Scalar, 0.0));
    for (floor, force) in forces {
        system.push(floor, Vector::splat(Scalar, force));
    }
    system.solve();
}

/// A row of `width` cells for each sample.
fn each_sample(
    frames: &Frames,
    width: usize,
    interrupt: &Interrupt,
    fill: impl Fn(usize, &mut [f64]) + Sync,
) -> Vec<f64> {
    let mut cells = vec![f64::NAN; frames.samples() * width];
    let rows = cells.par_chunks_mut(width.max(1)).enumerate();
    rows.filter(|_| !interrupt.is_raised()).for_each(|(sample, row)| fill(sample, row));
    cells
}

/// For each sample, the sway of each floor under a unit load on each, at the initial stiffness.
pub fn flexibility(frames: &Frames, interrupt: &Interrupt) -> Vec<f64> {
    let grid = frames.grid;
    each_sample(frames, grid.storeys.pow(2), interrupt, |sample, matrix| {
        let mut system = Standing::new(frames, sample).system;
        system.factor();
        for (loaded, row) in (1..).zip(matrix.chunks_mut(grid.storeys)) {
            deflect(&mut system, [(loaded, 1.0)].into_iter());
            for (floor, cell) in (1..).zip(row) {
                *cell = system.trial[grid.sway(floor)].lane(0);
            }
        }
    })
}

/// For each sample, each spring's displacement under gravity, were it to keep its initial stiffness.
pub fn gravity(frames: &Frames, interrupt: &Interrupt) -> Vec<f64> {
    each_sample(frames, frames.springs().count(), interrupt, |sample, row| {
        let mut system = Standing::new(frames, sample).system;
        system.factor();
        system.hold();
        system.solve();
        system.attempt();
        for (cell, spring) in row.iter_mut().zip(&*system.springs) {
            *cell = spring.trial.lane(0);
        }
    })
}
