//! Frames under static loads: gravity, the floors' flexibility, and pushover.

use pulp::Scalar;
use rayon::prelude::*;

use super::search::{Search, Verdict};
use super::system::System;
use super::{Frames, Trace};
use crate::batch::Structures;
use crate::newmark::Status;
use crate::simd::{Mask, Vector};
use crate::{Interrupt, Mismatch, require};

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
        frame.step(solve).map(|_| frame)
    }

    /// Takes one step, whose trials `solve` sets. Tells whether it had to be relaxed.
    fn step(&mut self, mut solve: impl FnMut(&mut System<Scalar>)) -> Option<bool> {
        loop {
            self.system.factor();
            solve(&mut self.system);
            let (left, relaxed) = (self.system.attempt(), self.search.is_relaxed());
            match self.search.review(&mut self.system, 0, left) {
                Verdict::Again => {}
                Verdict::Unconverged => return None,
                Verdict::Solved => {
                    self.system.accept(Mask::all(Scalar));
                    return Some(relaxed);
                }
            }
        }
    }
}

/// Sets the trial to the displacements that these loads on the floors add.
fn deflect(system: &mut System<Scalar>, forces: impl Iterator<Item = (usize, f64)>) {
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

/// A row for the state under gravity, and one for each step.
#[derive(Default)]
pub struct Pushover {
    /// The factor on the pattern of floor forces.
    pub load: Vec<f64>,
    /// Whether the step had to be relaxed, as one that jumps to another branch has.
    pub relaxed: Vec<bool>,
    pub trace: Trace,
}

/// Pushes the first sample's roof to each of `targets` in turn, counted from where gravity leaves
/// it. It has collapsed after the first step that needs a negative load.
pub fn pushover(
    frames: &Frames,
    pattern: &[f64],
    targets: &[f64],
    interrupt: &Interrupt,
) -> Result<(Status, Pushover), Mismatch> {
    let (top, roof) = (frames.grid.storeys, frames.grid.sway(frames.grid.storeys));
    require(
        frames.samples() > 0 && pattern.len() == top,
        "a pushover needs a force on each floor",
    )?;
    let mut pushover = Pushover::default();
    let Some(mut frame) = Standing::under_gravity(frames, 0) else {
        return Ok((Status::Unconverged, pushover));
    };
    let mut note = |frame: &Standing, load, relaxed| {
        pushover.load.push(load);
        pushover.relaxed.push(relaxed);
        pushover.trace.note(&frame.system, &frame.search);
    };
    note(&frame, 0.0, false);

    // A spring from the roof to its target changes no solution, and keeps a plateau regular.
    deflect(&mut frame.system, [(top, 1.0)].into_iter());
    let (start, tie) = (frame.system.sway(top).lane(0), frame.system.trial[roof].lane(0).recip());
    frame.system.tether(0, top, tie);
    let mut status = Status::Ok;
    for target in targets.iter().map(|target| start + target) {
        let (step, mut load) = (target - frame.system.sway(top).lane(0), 0.0);
        let solved = frame.step(|system| {
            deflect(system, (1..).zip(pattern.iter().copied()));
            let unit = system.trial.to_vec();
            system.hold();
            system.push(top, Vector::splat(Scalar, tie * step));
            system.solve();
            load = (target - system.trial[roof].lane(0)) / unit[roof].lane(0);
            for (unknown, &more) in system.trial.iter_mut().zip(&unit) {
                *unknown += more * more.like(load);
            }
        });
        let Some(relaxed) = solved.filter(|_| !interrupt.is_raised()) else {
            status = Status::Unconverged;
            break;
        };
        note(&frame, load, relaxed);
        if load < 0.0 {
            status = Status::Collapsed;
            break;
        }
    }
    Ok((status, pushover))
}
