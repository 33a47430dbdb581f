//! Frames under ground motion, one in each lane of a vector.
//!
//! A round solves every lane's step on its present lines. Lanes that stay on them move on in time,
//! and the others try again on new lines. So no lane waits for another, or can affect its bits.

use std::mem::take;

use pulp::{Scalar, Simd, WithSimd};

use super::floors::Floors;
use super::search::{Search, Verdict};
use super::statics::Standing;
use super::system::System;
use super::{Frames, Trace};
use crate::Interrupt;
use crate::batch::Batch;
use crate::clock::Clock;
use crate::ground::Ground;
use crate::newmark::Status;
use crate::queue::{self, Queue, Responses};
use crate::simd::{InstructionSet, Mask, Vector, ones};

/// The lanes of the widest vector. A second vector would not fit the first-level cache.
const LANES: usize = 8;

/// Runs every analysis of a batch; without `instructions`, one at a time.
pub fn respond(
    batch: &Batch<Frames>,
    instructions: Option<InstructionSet>,
    interrupt: &Interrupt,
) -> Responses {
    queue::share(batch, interrupt, |queue| match instructions {
        Some(instructions) => instructions.dispatch(Worker { batch, queue }),
        None => Worker { batch, queue }.with_simd(Scalar),
    })
}

/// A row for the state of rest, and one for each step.
#[derive(Default)]
pub struct History {
    pub ground: Vec<f64>,
    /// Of each floor, relative to the ground.
    pub velocity: Vec<f64>,
    /// Of each floor, absolute.
    pub acceleration: Vec<f64>,
    pub trace: Trace,
}

/// Every step of one analysis, with the same bits as `respond` has.
pub fn history(batch: &Batch<Frames>, analysis: usize, interrupt: &Interrupt) -> (Status, History) {
    let (mut lanes, mut history) = (Lanes::new(Scalar, batch), History::default());
    if !lanes.start(0, analysis) {
        return (Status::Unconverged, history);
    }
    let (ground, mut collapsed) = (batch.ground(analysis), 0);
    loop {
        let done = lanes.clock.steps(0);
        if done == history.trace.rows {
            history.ground.push(ground.at(done));
            history.velocity.extend(lanes.floors.each.iter().map(|f| f.velocity.lane(0)));
            history.acceleration.extend(lanes.floors.each.iter().map(|f| f.acceleration.lane(0)));
            history.trace.note(&lanes.system, &lanes.searches[0]);
            if collapsed != 0 || done == ground.steps {
                return (if collapsed != 0 { Status::Collapsed } else { Status::Ok }, history);
            }
            if lanes.clock.ended(Scalar) & 1 == 1 {
                lanes.clock.seek(0, &ground, done);
            }
        }
        let unconverged;
        (collapsed, unconverged) = lanes.round();
        if unconverged != 0 || interrupt.is_raised() {
            return (Status::Unconverged, history);
        }
    }
}

struct Lanes<'a, S: Simd> {
    simd: S,
    batch: &'a Batch<'a, Frames<'a>>,
    system: System<S>,
    floors: Floors<S>,
    clock: Clock<LANES>,
    searches: [Search; LANES],
    /// The analysis in each lane, and a bit for each lane that has one.
    analyses: [(usize, Ground<'a>); LANES],
    busy: u8,
    /// Whether a lane has been filled since the last round.
    placed: bool,
}

impl<'a, S: Simd> Lanes<'a, S> {
    fn new(simd: S, batch: &'a Batch<'a, Frames<'a>>) -> Self {
        let frames = batch.structures();
        Self {
            simd,
            batch,
            system: System::new(simd, frames),
            floors: Floors::new(frames.grid.storeys, Vector::splat(simd, 0.0)),
            clock: Clock::new(),
            searches: Default::default(),
            analyses: Default::default(),
            busy: 0,
            placed: false,
        }
    }

    /// Puts an analysis into a lane, unless its frame cannot stand.
    fn start(&mut self, lane: usize, analysis: usize) -> bool {
        let (frames, sample) = (self.batch.structures(), self.batch.sample(analysis));
        let Some(rest) = Standing::under_gravity(frames, sample) else { return false };
        let ground = self.batch.ground(analysis);
        let (rate, [_, damping]) = (2.0 / ground.step, frames.rayleigh[sample]);
        self.system.place(lane, frames, sample, 1.0 + rate * damping, &rest.system);
        self.floors.place(lane, frames, sample, rate, &mut self.system);
        self.searches[lane] = rest.search;
        self.analyses[lane] = (analysis, ground);
        if ground.steps > 0 {
            self.clock.seek(lane, &ground, 0);
        }
        self.busy |= 1 << lane;
        self.placed = true;
        true
    }

    /// Gives a bit for each lane that has collapsed in it, and for each that has found no solution.
    #[inline(always)]
    fn round(&mut self) -> (u8, u8) {
        let (system, ground) = (&mut self.system, self.clock.ground.get(self.simd, 0));
        self.clock.read_ahead();
        system.factor();
        if take(&mut self.placed) {
            system.hold();
        }
        self.floors.push(system, ground);
        system.solve();
        let (left, mut solved, mut unconverged) = (system.attempt(), 0, 0);
        for lane in ones(self.busy.into()) {
            match self.searches[lane].review(system, lane, left) {
                Verdict::Solved => solved |= 1 << lane,
                Verdict::Again => {}
                Verdict::Unconverged => unconverged |= 1 << lane,
            }
        }
        let mask = Mask::from_bits(self.simd, solved);
        let collapsed = self.floors.accept(system, ground, mask);
        system.advance(mask);
        self.clock.tick(self.simd, 0, mask);
        (collapsed & solved, unconverged)
    }

    /// Reports the analysis in a lane, and starts the next.
    #[cold]
    fn finish(&mut self, queue: &Queue, lane: usize, status: Status, steps: usize) {
        let (system, floors) = (&self.system, &self.floors.each);
        let sway = |floor| system.sway(floor).lane(lane);
        // An infinite displacement passes for being on a line without end.
        let overflowed = !(0..=floors.len()).all(|floor| sway(floor).is_finite());
        let status = if overflowed { Status::Unconverged } else { status };
        queue.report(self.analyses[lane].0, status, steps, |table, column| match table {
            0 => floors[column].peak_displacement.lane(lane),
            1 => floors[column].peak_acceleration.lane(lane),
            2 if status == Status::Ok => sway(column + 1) - sway(column),
            2 => f64::NAN,
            3 => floors[column].peak_velocity.lane(lane),
            4 => self.floors.peak_roof.lane(lane),
            _ => system.springs[column].peak.lane(lane),
        });
        self.refill(queue, lane);
    }

    fn refill(&mut self, queue: &Queue, lane: usize) {
        self.busy &= !(1 << lane);
        while let Some(analysis) = queue.take() {
            if self.batch.ground(analysis).steps == 0 {
                queue.report(analysis, Status::Ok, 0, |_, _| 0.0);
            } else if self.start(lane, analysis) {
                return;
            } else {
                queue.report(analysis, Status::Unconverged, 0, |_, _| f64::NAN);
            }
        }
    }
}

/// One thread's share of a batch.
struct Worker<'a> {
    batch: &'a Batch<'a, Frames<'a>>,
    queue: &'a Queue<'a>,
}

impl WithSimd for Worker<'_> {
    type Output = ();

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) {
        let (mut lanes, queue) = (Lanes::new(simd, self.batch), self.queue);
        (0..S::F64_LANES).for_each(|lane| lanes.refill(queue, lane));
        while lanes.busy != 0 && !queue.interrupt.is_raised() {
            let (collapsed, unconverged) = lanes.round();
            let ended = lanes.clock.ended(simd) as u8 & lanes.busy;
            for lane in ones((collapsed | unconverged | ended).into()) {
                let (ground, done) = (lanes.analyses[lane].1, lanes.clock.steps(lane));
                if collapsed >> lane & 1 == 1 {
                    lanes.finish(queue, lane, Status::Collapsed, done);
                } else if unconverged >> lane & 1 == 1 {
                    lanes.finish(queue, lane, Status::Unconverged, done);
                } else if done == ground.steps
                    || ground.is_over(done) && lanes.floors.are_at_rest(lane)
                {
                    lanes.finish(queue, lane, Status::Ok, ground.steps);
                } else {
                    lanes.clock.seek(lane, &ground, done);
                }
            }
        }
    }
}
