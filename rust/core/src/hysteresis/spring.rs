//! A spring of any model, on which steps are tried and then committed.

use std::mem::take;

use super::{Line, Point, State, greater, lesser};

/// Every trial starts from the accepted state, and leaves no trace unless it is committed.
#[derive(Debug)]
pub struct Spring {
    /// The spring's own force and work, at the last commit.
    pub point: Point,
    state: State,
    line: Line,
    failed: bool,
    /// Whether the line of the trial holds for one step only.
    brief: bool,
    /// Whether the last accepted step left the state as it was.
    settled: bool,
    /// Whether the trial has left the accepted line.
    left: bool,
    /// Whether it has changed the state too.
    changed: bool,
    /// The accepted `line` and `failed`, if the trial has left that line.
    accepted: (Line, bool),
}

impl Spring {
    pub(super) fn new(state: State, line: Line) -> Self {
        let (point, accepted) = (Point::default(), (line, false));
        Self {
            point,
            state,
            line,
            failed: false,
            brief: false,
            settled: true,
            left: false,
            changed: false,
            accepted,
        }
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
        self.failed && self.left && !self.accepted.1
    }

    /// Tries a step from the accepted state to the displacement `to`, and gives its line.
    #[inline(always)]
    pub fn try_step(&mut self, to: f64) -> Line {
        if self.try_whole_line(to).1 {
            self.expire_at(to);
        }
        self.line
    }

    /// Cuts a brief line down to one displacement, so that the rules see the next step.
    #[inline(always)]
    fn expire_at(&mut self, displacement: f64) {
        (self.line, self.brief) = (self.line.only_at(displacement), false);
    }

    /// As [`Spring::try_step`], but a brief line keeps its bounds until the commit, so that the
    /// step can be corrected along it. Tells whether it is one: the next step must then be tried.
    #[inline(always)]
    pub(crate) fn try_whole_line(&mut self, to: f64) -> (Line, bool) {
        if self.left {
            ((self.line, self.failed), self.left) = (self.accepted, false);
            if take(&mut self.changed) {
                self.state.revert();
                self.brief = false;
            }
        }
        if self.line.holds(self.point.displacement, to) {
            return (self.line, false);
        }
        (self.accepted, self.left) = ((self.line, self.failed), true);
        if let Some(line) = self.state.pass(self.point.displacement, to) {
            self.line = line;
            return (line, false);
        }
        self.changed = true;
        let (next, brief) = self.state.leave(&self.line, &self.point, to, self.settled);
        self.failed |= next.is_none();
        let line = next.unwrap_or(Line::ZERO);
        // Rounding at a corner must not leave the spring outside its own line.
        let line = Line { lower: lesser(to, line.lower), upper: greater(to, line.upper), ..line };
        (self.line, self.brief) = (line, brief);
        (line, brief)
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
            self.settled = !at_once | !self.changed;
        }
        if self.brief {
            self.expire_at(point.displacement);
        }
        (self.point, self.left, self.changed) = (point, false, false);
    }

    /// If not, the commit of a step round a corner may wait until more have followed on its line.
    pub(crate) fn counts_steps(&self) -> bool {
        self.state.counts_steps()
    }

    /// As [`Spring::commit`], for a spring that does not count steps. Its work is not kept.
    #[inline(always)]
    pub(crate) fn commit_uncounted(&mut self, displacement: f64) {
        (self.point.displacement, self.point.force) = (displacement, self.line.force(displacement));
        (self.left, self.changed) = (false, false);
    }

    /// Makes a failure in the trial final, without taking the step. Tells whether there was one.
    pub fn keep_failure(&mut self) -> bool {
        let fails = self.fails_in_trial();
        if fails {
            (self.left, self.changed) = (false, false);
        }
        fails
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
