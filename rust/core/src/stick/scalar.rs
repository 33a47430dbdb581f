//! The scalar integrator for sticks. It records histories, takes over the steps that the lanes
//! find hard, and is their oracle.

use std::mem::replace;

use super::{Sticks, Storey, report};
use crate::Interrupt;
use crate::batch::Batch;
use crate::newmark::{Equations, Newmark, Status, Step, Unknown};
use crate::queue::{self, Responses};

/// Runs every analysis of a batch.
pub fn respond(batch: &Batch<Sticks>, interrupt: &Interrupt) -> Responses {
    queue::share(batch, interrupt, |queue| {
        while let Some(analysis) = queue.take() {
            let mut demands = vec![[0.0; 3]; batch.structures().storeys()];
            let (mut velocities, mut roof) = (vec![0.0; demands.len()], 0.0);
            let (step, mut ground_velocity, mut before) = (batch.ground(analysis).step, 0.0, 0.0);
            let (status, steps) = integrate(batch, analysis, interrupt, |ground, storeys| {
                for ([displacement, acceleration, last], storey) in demands.iter_mut().zip(storeys)
                {
                    *displacement = storey.displacement.abs().max(*displacement);
                    *acceleration = storey.acceleration.abs().max(*acceleration);
                    *last = storey.displacement;
                }
                if batch.structures().more_peaks {
                    ground_velocity += 0.5 * step * (replace(&mut before, ground) + ground);
                    for (peak, storey) in velocities.iter_mut().zip(storeys) {
                        *peak = (storey.velocity + ground_velocity).abs().max(*peak);
                    }
                    roof = storeys.iter().map(|s| s.displacement).sum::<f64>().abs().max(roof);
                }
            });
            report(queue, analysis, status, steps, |storey| demands[storey], (velocities, roof));
        }
    })
}

/// Runs one analysis. `observe` sees the ground acceleration and the storeys after every
/// accepted step. Gives the status and the number of those steps.
pub fn integrate(
    batch: &Batch<Sticks>,
    analysis: usize,
    interrupt: &Interrupt,
    mut observe: impl FnMut(f64, &[Storey]),
) -> (Status, usize) {
    let ground = batch.ground(analysis);
    let mut newmark = Newmark::<Stick>::default();
    newmark.equations.storeys.extend(batch.structures().get(batch.sample(analysis)));
    for done in 0..ground.steps {
        if interrupt.is_raised() {
            return (Status::Unconverged, done);
        }
        let step = Step::after(done, &ground);
        match newmark.advance(step) {
            Status::Ok => observe(step.ground[1], &newmark.equations.storeys),
            stopped => return (stopped, done),
        }
    }
    (Status::Ok, ground.steps)
}

/// One storey and the floor above it, in the step being tried.
#[derive(Clone, Copy, Default)]
struct Trial {
    displacement: f64,
    velocity: f64,
    storey_velocity: f64,
    acceleration: f64,
    slope: f64,
    intercept: f64,
    /// The share of the lower floor's correction that this floor follows.
    carry: f64,
}

#[derive(Default)]
pub(super) struct Stick {
    pub storeys: Vec<Storey>,
    trials: Vec<Trial>,
}

impl Equations for Stick {
    fn degrees_of_freedom(&self) -> usize {
        self.storeys.len()
    }

    fn evaluate(&mut self, step: Step, unknowns: &mut [Unknown], fraction: f64) -> bool {
        self.trials.resize(self.storeys.len(), Trial::default());
        let rate = 2.0 / step.length;
        let mut same_lines = true;
        let (mut increment_below, mut velocity_below) = (0.0, 0.0);
        for (i, (storey, trial)) in self.storeys.iter_mut().zip(&mut self.trials).enumerate() {
            let increment = unknowns[i].increment(fraction);
            trial.displacement = storey.displacement + (increment - increment_below);
            let line = storey.try_step(trial.displacement);
            same_lines &= (line.slope, line.intercept) == (trial.slope, trial.intercept);
            (trial.slope, trial.intercept) = (line.slope, line.intercept);
            trial.velocity = rate * increment - storey.velocity;
            trial.acceleration = rate * (trial.velocity - storey.velocity) - storey.acceleration
                + (step.ground[0] + step.ground[1]);

            trial.storey_velocity = trial.velocity - velocity_below;
            let mut shear = line.force(trial.displacement) - storey.geometric * trial.displacement
                + storey.storey_damping * trial.storey_velocity;
            if let Some(damper) = &storey.damper {
                shear += damper.line.force(trial.storey_velocity);
            }
            unknowns[i].unbalanced =
                -(storey.mass * trial.acceleration + storey.floor_damping * trial.velocity + shear);
            if i > 0 {
                unknowns[i - 1].unbalanced += shear;
            }
            (increment_below, velocity_below) = (increment, trial.velocity);
        }
        same_lines
    }

    /// A tridiagonal system, eliminated from the roof down.
    fn solve(&mut self, step: Step, unknowns: &mut [Unknown]) {
        let rate = 2.0 / step.length;
        let (mut stiffness_above, mut force_above) = (0.0, 0.0);
        let trials = self.storeys.iter().zip(&mut self.trials);
        for ((storey, trial), unknown) in trials.zip(&mut *unknowns).rev() {
            let floor = rate * (rate * storey.mass + storey.floor_damping) + stiffness_above;
            let link = trial.slope - storey.geometric + rate * storey.viscosity();
            let (flexibility, force) = (1.0 / (floor + link), unknown.unbalanced + force_above);
            trial.carry = link * flexibility;
            unknown.correction = force * flexibility;
            (stiffness_above, force_above) = (floor * trial.carry, force * trial.carry);
        }
        let mut below = 0.0;
        for (trial, unknown) in self.trials.iter().zip(unknowns) {
            unknown.correction += trial.carry * below;
            below = unknown.correction;
        }
    }

    fn move_dampers(&mut self, step: Step) -> bool {
        let mut moved = false;
        for (storey, trial) in self.storeys.iter_mut().zip(&self.trials) {
            let (floor_speed, rate) = ((storey.velocity + trial.velocity).abs(), 2.0 / step.length);
            if let Some(damper) = &mut storey.damper
                && let Some(departure) = damper.departure(trial.storey_velocity, floor_speed, rate)
            {
                damper.follow(&departure, departure.base.powf(departure.exponent));
                moved = true;
            }
        }
        moved
    }

    fn largest_displacement(&self) -> f64 {
        self.trials.iter().fold(0.0, |most, trial| trial.displacement.abs().max(most))
    }

    fn trial_collapses(&self) -> bool {
        self.storeys.iter().zip(&self.trials).any(|(s, trial)| s.collapses(trial.displacement))
    }

    fn keep_failures(&mut self) -> bool {
        let springs = self.storeys.iter_mut().flat_map(|storey| &mut *storey.springs);
        springs.fold(false, |any, spring| any | spring.keep_failure())
    }

    fn commit(&mut self) {
        for (storey, trial) in self.storeys.iter_mut().zip(&self.trials) {
            storey.commit(trial.displacement);
            if let Some(damper) = &mut storey.damper {
                damper.commit(trial.storey_velocity);
            }
            (storey.velocity, storey.acceleration) = (trial.velocity, trial.acceleration);
        }
    }
}
