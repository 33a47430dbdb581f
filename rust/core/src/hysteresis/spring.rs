//! A spring of any model, on which steps are tried and then committed.

use super::{Line, Point, State};

/// Every trial starts from the accepted state, and leaves no trace unless it is committed.
#[derive(Debug)]
pub struct Spring {
    /// The spring's own force and work, at the last commit.
    pub point: Point,
    state: State,
    line: Line,
    failed: bool,
    /// Whether the last accepted step stayed on its line.
    settled: bool,
    /// The accepted `line` and `failed`, if the trial has left that line.
    accepted: Option<(Line, bool)>,
}

impl Spring {
    pub(super) fn new(state: State, line: Line) -> Self {
        Self { point: Point::default(), state, line, failed: false, settled: true, accepted: None }
    }

    /// The line of the trial.
    pub fn line(&self) -> &Line {
        &self.line
    }

    /// Whether it has failed, in this trial or before. It then carries no force, for good.
    pub fn has_failed(&self) -> bool {
        self.failed
    }

    pub fn fails_in_trial(&self) -> bool {
        self.failed && matches!(self.accepted, Some((_, false)))
    }

    /// Tries a step from the accepted state to the displacement `to`, and gives its line.
    #[inline(always)]
    pub fn try_step(&mut self, to: f64) -> Line {
        if let Some(accepted) = self.accepted {
            ((self.line, self.failed), self.accepted) = (accepted, None);
            self.state.revert();
        }
        if self.line.holds(self.point.displacement, to) {
            return self.line;
        }
        self.accepted = Some((self.line, self.failed));
        let next = self.state.leave(&self.line, &self.point, to, self.settled);
        self.failed |= next.is_none();
        let mut line = next.unwrap_or(Line::ZERO);
        // Rounding at a corner must not leave the spring outside its own line.
        if to < line.lower {
            line.lower = to;
        } else if to > line.upper {
            line.upper = to;
        }
        self.line = line;
        line
    }

    /// Accepts the trial, at a displacement on its line.
    #[inline(always)]
    pub fn commit(&mut self, displacement: f64) {
        self.commit_at(self.point.step(displacement, self.line.force(displacement)), true);
    }

    /// As [`Spring::commit`], for a caller that has kept count of the work. Unless `at_once`,
    /// more steps along the line have followed that of the trial.
    pub fn commit_at(&mut self, point: Point, at_once: bool) {
        if point.displacement != self.point.displacement {
            self.settled = !at_once || self.accepted.is_none();
        }
        (self.point, self.accepted) = (point, None);
    }

    /// Makes a failure in the trial final, without taking the step. Tells whether there was one.
    pub fn keep_failure(&mut self) -> bool {
        self.fails_in_trial() && self.accepted.take().is_some()
    }

    /// The force after each step of a displacement path.
    pub fn trace(mut self, displacements: &[f64], forces: &mut [f64]) {
        for (&displacement, force) in displacements.iter().zip(forces) {
            self.try_step(displacement);
            self.commit(displacement);
            *force = self.point.force;
        }
    }
}
