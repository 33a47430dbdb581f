//! The scalar side of one lane: the search for the lines on which a step ends.
//!
//! Newton's method fails on frames. A hinge's elastic range is so narrow that a reversal, solved on
//! the hardening line, lands beyond it and cycles. So each spring moves on by one line at a time.

use pulp::Simd;

use super::Frames;
use super::system::System;
use crate::hysteresis::{Line, Spring};
use crate::simd::ones;

/// How far beyond the end of a line the rules are asked for the next one.
const BEYOND: f64 = 1e-12;
/// An overstep below this is rounding noise.
const NOISE: f64 = 1e-13;
/// Lines of one slope are the same if their displacements differ by less than this.
const STRAIGHT: f64 = 1e-16;
/// After so many rounds only the first offending spring moves (Murty's rule).
const TOGETHER: u32 = 8;
/// After so many the falling lines are relaxed, since they can make any such rule cycle.
const UNRELAXED: u32 = 12;
const MOST_ROUNDS: u32 = 1000;
/// A relaxed spring gains this times its steepest falling slope.
const RELAXATION: f64 = 1.1;

pub enum Verdict {
    Solved,
    Again,
    Unconverged,
}

#[derive(Clone, Copy, Default, PartialEq)]
enum Mode {
    #[default]
    Plain,
    /// Each spring is tied to its `anchor`, so that no slope is negative.
    Relaxed,
    /// The lines that a relaxed solution ended on are tried as they are.
    Checking,
}

struct Slot {
    /// It lags behind while the lane stays on its line.
    spring: Spring,
    /// The spring's line, or a level one where it would fail.
    line: Line,
    /// Whether its lines are tangents, too many to take one by one.
    curved: bool,
    /// Whether it has left a line in this step.
    moved: bool,
    steepest: f64,
    anchor: f64,
}

impl Slot {
    /// The end of the line that a step oversteps, if there is one.
    #[inline(always)]
    fn overstepped(&self, from: f64, to: f64) -> Option<f64> {
        let Line { lower, upper, direction, .. } = self.line;
        let lower = if direction > 0.0 && from > lower { from } else { lower };
        let upper = if direction < 0.0 && from < upper { from } else { upper };
        if to < lower - NOISE { Some(lower) } else { (to > upper + NOISE).then_some(upper) }
    }

    /// Goes on to the line beyond `end`, on the way to `to`.
    #[inline(always)]
    fn pass(&mut self, end: f64, to: f64) {
        let leaps = self.curved || self.line.lower == self.line.upper;
        let near = leaps || (to - end).abs() < BEYOND;
        let line = self.spring.try_step(if near { to } else { end + BEYOND.copysign(to - end) });
        // The force jumps at a failure, which could leave the step without a solution.
        // So the failure waits until the step is solved with the spring still there.
        self.line = if self.spring.fails_in_trial() {
            let (lower, upper) =
                if to > end { (end, f64::INFINITY) } else { (-f64::INFINITY, end) };
            Line { intercept: self.line.force(end), lower, upper, ..Line::ZERO }
        } else {
            line
        };
        self.steepest = self.steepest.max(-self.line.slope);
    }

    /// Whether the last corner was only an event, such as a crossing of zero force, and the step
    /// ends on the same straight line. Its solution then stands.
    #[inline(always)]
    fn goes_straight_on(&self, before: &Line, from: f64, to: f64) -> bool {
        self.line.slope == before.slope
            && (self.line.intercept - before.intercept).abs() <= STRAIGHT * before.slope.abs()
            && self.overstepped(from, to).is_none()
    }

    #[inline(always)]
    fn line_in(&self, mode: Mode) -> Line {
        if mode != Mode::Relaxed {
            return self.line;
        }
        let (Line { slope, intercept, .. }, tie) = (self.line, RELAXATION * self.steepest);
        Line { slope: slope + tie, intercept: intercept - tie * self.anchor, ..self.line }
    }
}

#[derive(Default)]
pub struct Search {
    slots: Vec<Slot>,
    moved: Vec<usize>,
    mode: Mode,
    /// The rounds of this step, and how many of them came before its last failure.
    rounds: u32,
    earlier: u32,
}

impl Search {
    /// One sample's springs, at rest.
    pub fn new(frames: &Frames, sample: usize) -> Self {
        let slots = frames.springs().map(|samples| {
            let (spring, curved) = (samples.get(sample), samples.is_curved());
            let line = *spring.line();
            let steepest = (-line.slope).max(0.0);
            Slot { spring, line, curved, moved: false, steepest, anchor: 0.0 }
        });
        Self { slots: slots.collect(), ..Self::default() }
    }

    pub fn lines(&self) -> impl Iterator<Item = &Line> {
        self.slots.iter().map(|slot| &slot.line)
    }

    pub fn has_failed(&self, spring: usize) -> bool {
        self.slots[spring].spring.has_failed()
    }

    /// Goes back to the start of a step that has no solution.
    pub fn abandon<S: Simd>(&mut self, system: &mut System<S>, lane: usize) {
        for index in self.moved.drain(..) {
            let slot = &mut self.slots[index];
            (slot.line, slot.moved) = (slot.spring.try_step(slot.spring.point.displacement), false);
        }
        self.switch(system, lane, Mode::Plain);
        (self.rounds, self.earlier) = (0, 0);
    }

    /// Judges a lane's trial, and sets the lines for its next. `left` has its bit from `attempt`.
    #[inline(always)]
    pub fn review<S: Simd>(&mut self, system: &mut System<S>, lane: usize, left: u8) -> Verdict {
        let departed = left >> lane & 1 == 1;
        if !departed && self.rounds == 0 {
            return Verdict::Solved;
        }
        self.rounds += 1;
        if self.rounds > MOST_ROUNDS {
            return Verdict::Unconverged;
        }
        let Some(offended) = (if departed { self.move_on(system, lane) } else { Some(false) })
        else {
            return Verdict::Unconverged;
        };
        match (offended, self.mode) {
            (true, Mode::Plain) if self.rounds - self.earlier >= UNRELAXED => {
                self.switch(system, lane, Mode::Relaxed);
            }
            (true, Mode::Checking) => self.switch(system, lane, Mode::Relaxed),
            (true, _) => {}
            (false, Mode::Relaxed) => self.switch(system, lane, Mode::Checking),
            (false, _) if self.keep_failures(system, lane) => {
                (self.mode, self.earlier) = (Mode::Plain, self.rounds);
            }
            (false, _) => {
                self.commit(system, lane);
                return Verdict::Solved;
            }
        }
        Verdict::Again
    }

    /// Moves the springs that have left their lines. Tells whether any had; `None` on overflow.
    #[inline(always)]
    fn move_on<S: Simd>(&mut self, system: &mut System<S>, lane: usize) -> Option<bool> {
        let (alone, mut offended) = (self.rounds - self.earlier > TOGETHER, false);
        for word in 0..system.departures.len() / 8 {
            let bytes = u64::from_le_bytes(system.departures.as_chunks().0[word]);
            for bit in ones(bytes >> lane & u64::from_le_bytes([1; 8])) {
                let index = 8 * word + bit / 8;
                let (slot, rows) = (&mut self.slots[index], &system.springs[index]);
                let (from, to) = (rows.accepted.lane(lane), rows.trial.lane(lane));
                if !to.is_finite() {
                    return None;
                }
                let Some(end) = slot.overstepped(from, to) else { continue };
                if self.mode == Mode::Checking {
                    return Some(true);
                }
                if alone && offended && !slot.curved {
                    continue;
                }
                if !slot.moved {
                    // Along one line the work follows from its ends, whatever steps lay between.
                    slot.spring.commit(from);
                    slot.moved = true;
                    self.moved.push(index);
                }
                let before = slot.line;
                slot.pass(end, to);
                system.set_line(lane, index, &slot.line_in(self.mode));
                offended |= !slot.goes_straight_on(&before, from, to);
            }
        }
        Some(offended)
    }

    /// The springs are anchored where the step starts, and then at each relaxed solution.
    #[cold]
    fn switch<S: Simd>(&mut self, system: &mut System<S>, lane: usize, mode: Mode) {
        for (index, slot) in self.slots.iter_mut().enumerate() {
            match self.mode {
                Mode::Plain => slot.anchor = system.springs[index].accepted.lane(lane),
                Mode::Relaxed => slot.anchor = system.springs[index].trial.lane(lane),
                Mode::Checking => {}
            }
            system.set_line(lane, index, &slot.line_in(mode));
        }
        self.mode = mode;
    }

    /// Fails for good the springs that the solution leaves waiting. Tells whether there were any.
    #[inline(always)]
    fn keep_failures<S: Simd>(&mut self, system: &mut System<S>, lane: usize) -> bool {
        let mut any = false;
        for &index in &self.moved {
            let slot = &mut self.slots[index];
            if slot.spring.fails_in_trial() {
                // After a leap, the solution may lie short of the failure after all.
                slot.line = slot.spring.try_step(system.springs[index].trial.lane(lane));
                slot.spring.keep_failure();
                system.set_line(lane, index, &slot.line);
                any = true;
            }
        }
        any
    }

    #[inline(always)]
    fn commit<S: Simd>(&mut self, system: &System<S>, lane: usize) {
        for index in self.moved.drain(..) {
            let slot = &mut self.slots[index];
            slot.spring.commit(system.springs[index].trial.lane(lane));
            slot.moved = false;
        }
        (self.mode, self.rounds, self.earlier) = (Mode::Plain, 0, 0);
    }
}
