//! A frame pushed sideways by its roof, under floor forces that keep their proportions.
//!
//! The curve of a tall or brittle frame can turn back: one storey gives way, and the others unload
//! so far that the roof returns. That stretch is followed by the storey's displacement instead.

use pulp::Scalar;

use super::statics::{Standing, deflect};
use super::system::System;
use super::{Frames, Trace};
use crate::batch::Structures;
use crate::newmark::Status;
use crate::simd::Vector;
use crate::{Interrupt, Mismatch, require};

/// Where the curve has turned back, a storey's displacement grows by this share in each step.
const DETOUR_STEP: f64 = 0.005;
const MOST_DETOUR_STEPS: usize = 5000;

/// A row for the state under gravity, and one for each step.
#[derive(Default)]
pub struct Pushover {
    /// The factor on the pattern of floor forces.
    pub load: Vec<f64>,
    pub trace: Trace,
}

/// Pushes the first sample's roof to each of `targets` in turn, counted from where gravity leaves
/// it. It has collapsed after the first step that needs a negative load, or in which a storey
/// collapses while the curve has turned back. The roof may then be short of its target.
pub fn pushover(
    frames: &Frames,
    pattern: &[f64],
    targets: &[f64],
    interrupt: &Interrupt,
) -> Result<(Status, Pushover), Mismatch> {
    let top = frames.grid.storeys;
    require(frames.samples() > 0 && pattern.len() == top, "each floor needs a force")?;
    let (mut pushover, mut status) = (Pushover::default(), Status::Ok);
    let Some(frame) = Standing::under_gravity(frames, 0) else {
        return Ok((Status::Unconverged, pushover));
    };
    let mut push = Push::new(frame, pattern, frames.storeys(0));
    let start = push.frame.system.sway(top).lane(0);
    let mut targets = targets.iter().map(|target| start + target);
    while status != Status::Unconverged {
        pushover.load.push(push.load);
        pushover.trace.note(&push.frame.system, &push.frame.search);
        match targets.next() {
            Some(target) if status == Status::Ok => status = push.reach(target, interrupt),
            _ => break,
        }
    }
    Ok((status, pushover))
}

struct Push<'a> {
    frame: Standing,
    pattern: &'a [f64],
    storeys: &'a [[f64; 2]],
    /// A spring from the roof to where the step will take it changes no solution, and keeps a level
    /// plateau regular.
    tie: f64,
    load: f64,
    /// How far each storey moved in the last step.
    moved: Vec<f64>,
}

impl<'a> Push<'a> {
    fn new(mut frame: Standing, pattern: &'a [f64], storeys: &'a [[f64; 2]]) -> Self {
        let top = pattern.len();
        deflect(&mut frame.system, [(top, 1.0)].into_iter());
        let tie = trial_sway(&frame.system.trial, &frame.system, top).recip();
        frame.system.tether(0, top, tie);
        Self { frame, pattern, storeys, tie, load: 0.0, moved: vec![0.0; top] }
    }

    fn displacements(&self) -> Vec<f64> {
        let sway = |floor| self.frame.system.sway(floor).lane(0);
        (0..self.pattern.len()).map(|storey| sway(storey + 1) - sway(storey)).collect()
    }

    fn reach(&mut self, target: f64, interrupt: &Interrupt) -> Status {
        let mut reached = self.step(target, None);
        for _ in 0..MOST_DETOUR_STEPS {
            if interrupt.is_raised() {
                break;
            }
            let mut limits = self.displacements().into_iter().zip(self.storeys);
            match reached {
                Some(_) if self.load < 0.0 => return Status::Collapsed,
                Some(true) => return Status::Ok,
                Some(false) if limits.any(|(at, &[_, limit])| at.abs() >= limit) => {
                    return Status::Collapsed;
                }
                _ => reached = self.detour(target),
            }
            if reached.is_none() {
                break;
            }
        }
        Status::Unconverged
    }

    /// One step by the storey that moved most, or else by the next.
    fn detour(&mut self, target: f64) -> Option<bool> {
        let (at, mut storeys) = (self.displacements(), Vec::from_iter(0..self.moved.len()));
        storeys.retain(|&storey| at[storey] > 0.0);
        storeys.sort_by(|&a, &b| self.moved[b].total_cmp(&self.moved[a]));
        let by = |storey: usize| Some((storey, (1.0 + DETOUR_STEP) * at[storey]));
        storeys.into_iter().find_map(|storey| self.step(target, by(storey)))
    }

    /// Takes the roof to `target`, or a storey to a displacement if that comes first. Tells whether
    /// the roof got there, and gives `None` if the step has no solution.
    fn step(&mut self, target: f64, storey: Option<(usize, f64)>) -> Option<bool> {
        let (top, tie, before) = (self.pattern.len(), self.tie, self.displacements());
        let start = self.frame.system.sway(top).lane(0);
        let (mut load, mut reached) = (0.0, true);
        let solved = self.frame.step(|system| {
            deflect(system, (1..).zip(self.pattern.iter().copied()));
            let by_load = system.trial.to_vec();
            deflect(system, [(top, tie)].into_iter());
            let by_roof = system.trial.to_vec();
            system.hold();
            system.solve();

            // The frame is at the sum of these three, times 1, the load and the roof's step.
            let parts = [&system.trial[..], &by_load, &by_roof];
            let sways = |floor| parts.map(|part| trial_sway(part, system, floor));
            let roof = sways(top);
            let load_at = |step: f64| (start + step - roof[0] - roof[2] * step) / roof[1];
            let mut step = target - start;
            if let Some((storey, wanted)) = storey {
                let (above, below) = (sways(storey + 1), sways(storey));
                let [own, per_load, per_step] = [0, 1, 2].map(|i| above[i] - below[i]);
                let rate = per_step + per_load * (1.0 - roof[2]) / roof[1];
                let needed = (wanted - own - per_load * load_at(0.0)) / rate;
                (step, reached) = (step.min(needed), needed >= step);
            }
            load = load_at(step);
            for (i, unknown) in system.trial.iter_mut().enumerate() {
                *unknown += by_load[i] * unknown.like(load) + by_roof[i] * unknown.like(step);
            }
        });
        solved.then(|| {
            let moved = self.displacements().into_iter().zip(before).map(|(now, then)| now - then);
            (self.moved, self.load) = (moved.collect(), load);
            reached
        })
    }
}

fn trial_sway(unknowns: &[Vector<Scalar>], system: &System<Scalar>, floor: usize) -> f64 {
    unknowns[system.grid.sway(floor)].lane(0)
}
