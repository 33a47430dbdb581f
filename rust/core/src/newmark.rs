//! Newmark's average acceleration method, with Newton iterations, a line search and halving.
//!
//! A structure supplies its own [`Equations`].

use crate::ground::Ground;

/// Newton iterations before a line search is added to each, and in all.
const PLAIN_ITERATIONS: usize = 10;
const ITERATIONS: usize = 25;
/// How often a step is solved, for its dampers' tangents to settle.
const DAMPER_ITERATIONS: usize = 50;
const BISECTIONS: usize = 50;
/// A line search that gets no further than this has met a jump in a spring's force.
const STALLED: f64 = 1e-9;
/// A step that does not converge is halved, at most this many times.
const HALVINGS: u32 = 8;
/// A correction this small against the displacements is rounding noise.
const TOLERANCE: f64 = 1e-13;

macro_rules! statuses {
    ($($status:ident = $name:literal),*) => {
        /// How an analysis ended.
        #[derive(Clone, Copy, Debug, PartialEq)]
        pub enum Status { $($status),* }

        /// The names of the statuses, in the order of their codes.
        pub const STATUSES: &[&str] = &[$($name),*];
    };
}

statuses!(Ok = "ok", Collapsed = "collapsed", Unconverged = "unconverged");

/// The length of a step, and the ground acceleration at its start and end.
#[derive(Clone, Copy)]
pub struct Step {
    pub length: f64,
    pub ground: [f64; 2],
}

impl Step {
    /// The step that follows the first `done`.
    pub fn after(done: usize, ground: &Ground) -> Self {
        Self { length: ground.step, ground: [ground.at(done), ground.at(done + 1)] }
    }
}

/// One degree of freedom within a step.
#[derive(Clone, Copy, Default)]
pub(crate) struct Unknown {
    /// The displacement over the step, so far.
    increment: f64,
    pub correction: f64,
    pub unbalanced: f64,
}

impl Unknown {
    /// The displacement over the step, with a fraction of the correction.
    pub fn increment(&self, fraction: f64) -> f64 {
        self.increment + fraction * self.correction
    }
}

/// A structure's equations of motion, with an accepted state and a trial one.
pub(crate) trait Equations {
    fn degrees_of_freedom(&self) -> usize;

    /// Sets the trial and its unbalanced forces at a fraction of the correction, starting afresh
    /// from the accepted state. Tells whether the lines are those of the previous trial.
    fn evaluate(&mut self, step: Step, unknowns: &mut [Unknown], fraction: f64) -> bool;

    /// Sets the Newton correction for the unbalanced forces.
    fn solve(&mut self, step: Step, unknowns: &mut [Unknown]);

    /// Moves the tangent of each damper that is out of balance in the trial. Tells whether any was.
    fn move_dampers(&mut self, step: Step) -> bool;

    /// The size of the trial's largest displacement.
    fn largest_displacement(&self) -> f64;

    fn trial_collapses(&self) -> bool;

    /// Makes the failures of springs in the trial final. Tells whether there were any.
    fn keep_failures(&mut self) -> bool;

    /// Accepts the trial.
    fn commit(&mut self);
}

/// How Newton's method ended.
enum Outcome {
    Solved,
    Stalled,
    Overflowed,
}

/// A structure in motion.
#[derive(Default)]
pub(crate) struct Newmark<E> {
    pub equations: E,
    unknowns: Vec<Unknown>,
}

impl<E: Equations> Newmark<E> {
    /// Advances by one step. Unless the status is `Ok`, the state is no longer meaningful.
    pub fn advance(&mut self, step: Step) -> Status {
        self.subdivide(step, HALVINGS)
    }

    fn subdivide(&mut self, step: Step, halvings: u32) -> Status {
        let status = self.iterate(step);
        if status != Status::Unconverged || halvings == 0 {
            return status;
        }
        let [start, end] = step.ground;
        let (length, middle) = (0.5 * step.length, 0.5 * (start + end));
        match self.subdivide(Step { length, ground: [start, middle] }, halvings - 1) {
            Status::Ok => self.subdivide(Step { length, ground: [middle, end] }, halvings - 1),
            stopped => stopped,
        }
    }

    fn iterate(&mut self, step: Step) -> Status {
        for _ in 0..DAMPER_ITERATIONS {
            match self.newton(step) {
                Outcome::Overflowed => break,
                _ if self.equations.move_dampers(step) => {}
                _ if self.equations.trial_collapses() => return Status::Collapsed,
                Outcome::Stalled => return self.pass_failure(step),
                Outcome::Solved => {
                    self.equations.commit();
                    return Status::Ok;
                }
            }
        }
        Status::Unconverged
    }

    /// Solves the step for the springs, with the dampers on their present lines.
    fn newton(&mut self, step: Step) -> Outcome {
        self.unknowns.clear();
        self.unknowns.resize(self.equations.degrees_of_freedom(), Unknown::default());
        self.equations.evaluate(step, &mut self.unknowns, 0.0);
        for iteration in 0..ITERATIONS {
            self.equations.solve(step, &mut self.unknowns);
            // Unchanged lines mean an exact solution. Curved springs go on until it is noise.
            let same_lines = self.equations.evaluate(step, &mut self.unknowns, 1.0);
            if !self.unknowns.iter().all(|unknown| unknown.unbalanced.is_finite()) {
                return Outcome::Overflowed;
            }
            if same_lines || self.correction_is_noise() {
                return Outcome::Solved;
            }
            let fraction = if iteration < PLAIN_ITERATIONS { 1.0 } else { self.search(step) };
            if fraction < STALLED {
                break;
            }
            for unknown in &mut self.unknowns {
                unknown.increment = unknown.increment(fraction);
            }
        }
        Outcome::Stalled
    }

    /// A spring's force jumps when it fails, which can leave the step without a solution.
    /// The search has then ended just beyond the jump, and the failure is taken as real.
    fn pass_failure(&mut self, step: Step) -> Status {
        if !self.equations.keep_failures() {
            // The search may have come to the jump from the side on which the spring fails.
            self.equations.evaluate(step, &mut self.unknowns, 0.0);
            if self.equations.trial_collapses() || !self.equations.keep_failures() {
                return Status::Unconverged;
            }
        }
        self.iterate(step)
    }

    /// Bisects for the fraction of the correction at which the unbalanced forces do no work
    /// along it, and leaves the trial just beyond.
    fn search(&mut self, step: Step) -> f64 {
        let (mut short, mut long) = (0.0, 1.0);
        for _ in 0..BISECTIONS {
            let middle = 0.5 * (short + long);
            self.equations.evaluate(step, &mut self.unknowns, middle);
            let work: f64 = self.unknowns.iter().map(|u| u.unbalanced * u.correction).sum();
            if work > 0.0 { short = middle } else { long = middle }
        }
        self.equations.evaluate(step, &mut self.unknowns, long);
        long
    }

    fn correction_is_noise(&self) -> bool {
        let (mut correction, mut size) = (0.0_f64, self.equations.largest_displacement());
        for unknown in &self.unknowns {
            correction = correction.max(unknown.correction.abs());
            size = size.max(unknown.increment.abs());
        }
        correction <= TOLERANCE * size
    }
}
