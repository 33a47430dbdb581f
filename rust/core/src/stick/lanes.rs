//! The fast integrator: one analysis in each SIMD lane.
//!
//! A round is one Newton iteration in every lane, on the lines that its springs are on. A lane
//! that stays on them has the exact solution and moves on in time. In the others, scalar code
//! finds the springs' new lines, and the next round tries the same step again. So no lane waits
//! for another, and none can affect another's bits.

mod corners;
mod dampers;

use std::iter::repeat_with;
use std::mem::take;

use pulp::{Simd, WithSimd};

use super::damper::Departure;
use super::more_peaks::MorePeaks;
use super::scalar::Stick;
use super::sweep::{self, Accepted, StoreyRows};
use super::{Sticks, Storey, report};
use crate::Interrupt;
use crate::batch::Batch;
use crate::clock::Clock;
use crate::ground::Ground;
use crate::newmark::{Newmark, Status, Step};
use crate::queue::{self, Queue, Responses};
use crate::simd::{InstructionSet, ones};
use corners::{Cell, Marks};

/// The numbers of lanes. More hide more latency, until they no longer fit the first-level cache.
const OSCILLATORS: usize = 32;
const STICKS: usize = 16;

/// Runs every analysis of a batch.
pub fn respond(
    batch: &Batch<Sticks>,
    instructions: InstructionSet,
    interrupt: &Interrupt,
) -> Responses {
    queue::share(batch, interrupt, |queue| match batch.structures().storeys() {
        1 => Lanes::<OSCILLATORS>::new(batch, queue).run(instructions),
        _ => Lanes::<STICKS>::new(batch, queue).run(instructions),
    })
}

struct Lanes<'a, const LANES: usize> {
    batch: &'a Batch<'a, Sticks<'a>>,
    queue: &'a Queue<'a>,
    /// The analysis in each lane, and a bit for each lane that has one.
    analyses: [(usize, Ground<'a>); LANES],
    busy: u64,
    clock: Clock<LANES>,
    rows: Vec<StoreyRows<LANES>>,
    /// Storey by storey, as the bits of the departures are.
    cells: Vec<Cell>,
    /// For each word of the departures, and whether this batch has any use for them.
    marks: Vec<Marks>,
    marked: bool,
    slopes_changed: bool,
    nonlinear_dampers: bool,
    /// Room for the cells whose dampers have left their lines.
    leaving: Vec<(usize, Departure)>,
    more_peaks: Option<MorePeaks<LANES>>,
    scalar: Newmark<Stick>,
}

/// Lanes to be compiled with or without the `EXTRAS`: parallel springs, nonlinear dampers and more
/// peaks. Even a test for those in each round would cost other studies a twentieth of their time.
struct Compiled<'a, const LANES: usize, const EXTRAS: bool>(Lanes<'a, LANES>);

impl<const LANES: usize, const EXTRAS: bool> WithSimd for Compiled<'_, LANES, EXTRAS> {
    type Output = ();

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) {
        self.0.rounds::<S, EXTRAS>(simd);
    }
}

impl<'a, const LANES: usize> Lanes<'a, LANES> {
    fn run(self, instructions: InstructionSet) {
        let parallel = self.batch.structures().springs.iter().any(|storey| storey.len() > 1);
        if parallel || self.nonlinear_dampers || self.more_peaks.is_some() {
            instructions.dispatch(Compiled::<LANES, true>(self));
        } else {
            instructions.dispatch(Compiled::<LANES, false>(self));
        }
    }

    #[inline(always)]
    fn rounds<S: Simd, const EXTRAS: bool>(mut self, simd: S) {
        let mut departures = vec![0; self.cells.len().div_ceil(64)];
        while self.busy != 0 && !self.queue.interrupt.is_raised() {
            self.clock.read_ahead();
            let (accepted, mut stuck) = self.iterate::<S, EXTRAS>(simd, &mut departures);
            for lane in ones(self.clock.ended(simd)) {
                self.resume(lane, self.clock.steps(lane));
            }
            if self.marked {
                self.follow_marks::<S, EXTRAS>(&accepted, &mut departures);
            }
            for (word, &left) in departures.iter().enumerate() {
                if left != 0 {
                    stuck |= self.change_lines::<EXTRAS>(word, left);
                }
            }
            for lane in ones(stuck) {
                self.step_scalar(lane);
            }
        }
    }

    fn new(batch: &'a Batch<'a, Sticks<'a>>, queue: &'a Queue<'a>) -> Self {
        let storeys = batch.structures().storeys();
        let mut lanes = Self {
            batch,
            queue,
            analyses: [Default::default(); LANES],
            busy: 0,
            clock: Clock::new(),
            rows: vec![StoreyRows::default(); storeys],
            cells: (0..storeys * LANES).map(|_| Cell::default()).collect(),
            marks: vec![Marks::default(); (storeys * LANES).div_ceil(64)],
            marked: false,
            slopes_changed: true,
            nonlinear_dampers: batch.structures().has_nonlinear_dampers(),
            leaving: Vec::new(),
            more_peaks: batch.structures().more_peaks.then(|| MorePeaks::new(storeys)),
            scalar: Newmark::default(),
        };
        (0..LANES).for_each(|lane| lanes.refill(lane));
        lanes
    }

    /// One Newton iteration, after which the lanes that it has solved take their step.
    /// Gives those, and a bit for each lane whose dampers need the scalar integrator.
    #[inline(always)]
    fn iterate<S: Simd, const EXTRAS: bool>(
        &mut self,
        simd: S,
        departures: &mut [u64],
    ) -> (Accepted<S>, u64) {
        let (mut left, mut stuck) = (0, 0);
        let mut accepted = if LANES == OSCILLATORS {
            sweep::oscillators::<S, LANES, EXTRAS>(simd, &mut self.rows[0], &self.clock, &mut left)
        } else {
            let (rows, refactor) = (&mut self.rows, take(&mut self.slopes_changed));
            sweep::sticks::<S, LANES, EXTRAS>(simd, rows, &self.clock, refactor, departures)
        };
        if EXTRAS && self.nonlinear_dampers {
            stuck = self.follow_dampers(simd, &mut accepted);
        }
        let rows = if LANES == OSCILLATORS { &mut self.rows[..1] } else { &mut self.rows[..] };
        if EXTRAS && let Some(peaks) = &mut self.more_peaks {
            peaks.note(simd, rows, &self.clock, &accepted);
        }
        sweep::advance(simd, rows, &mut self.clock, &accepted);
        if LANES == OSCILLATORS {
            // Not before, where it would hold up the step.
            departures[0] = left;
        }
        (accepted, stuck)
    }

    /// Takes a lane's present step on the scalar integrator, which has a line search.
    #[cold]
    fn step_scalar(&mut self, lane: usize) {
        let (ground, done) = (self.analyses[lane].1, self.clock.steps(lane));
        for (rows, cell) in self.rows.iter().zip(self.cells.iter_mut().skip(lane).step_by(LANES)) {
            cell.catch_up(rows, lane, done);
            let mut storey = take(&mut cell.storey);
            storey.displacement = rows.displacement[lane];
            storey.velocity = 0.25 * ground.step * rows.velocity[lane];
            storey.acceleration = rows.acceleration[lane];
            self.scalar.equations.storeys.push(storey);
        }
        let status = self.scalar.advance(Step::after(done, &ground));
        let storeys = take(&mut self.scalar.equations.storeys);
        if status != Status::Ok {
            return self.finish(lane, status, done);
        }
        if let Some(peaks) = &mut self.more_peaks {
            peaks.move_ground(lane, &self.clock);
        }
        self.place(lane, storeys.into_iter(), ground.step);
        self.resume(lane, done + 1);
    }

    /// Carries on with a lane that has taken `done` steps, unless nothing more can happen.
    #[inline(always)]
    fn resume(&mut self, lane: usize, done: usize) {
        let ground = &self.analyses[lane].1;
        // Past rest, rounding would rattle the springs round the corner at zero force, slowly.
        let at_rest = ground.is_over(done) && self.rows.iter().all(|rows| rows.is_at_rest(lane));
        if done == ground.steps || at_rest {
            self.finish(lane, Status::Ok, ground.steps);
        } else {
            self.clock.seek(lane, ground, done);
        }
    }

    #[cold]
    fn finish(&mut self, lane: usize, status: Status, steps: usize) {
        // An infinite displacement passes for being on a line without end, until the next step.
        let overflowed = self.rows.iter().any(|rows| !rows.displacement[lane].is_finite());
        let status = if overflowed { Status::Unconverged } else { status };
        let (analysis, ground) = self.analyses[lane];
        let more = self.more_peaks.as_mut().map(|peaks| peaks.take(lane, &self.rows, ground.step));
        let demands = |storey: usize| {
            let rows = &self.rows[storey];
            [rows.peak_displacement[lane], rows.peak_acceleration[lane], rows.displacement[lane]]
        };
        report(self.queue, analysis, status, steps, demands, more.unwrap_or_default());
        self.refill(lane);
    }

    /// Starts the next analysis in a lane, or leaves the lane at rest if there is none.
    fn refill(&mut self, lane: usize) {
        for rows in &mut self.rows {
            (rows.peak_displacement[lane], rows.peak_acceleration[lane]) = (0.0, 0.0);
        }
        let batch = self.batch;
        while let Some(analysis) = self.queue.take() {
            let ground = batch.ground(analysis);
            if ground.steps == 0 {
                self.queue.report(analysis, Status::Ok, 0, |_, _| 0.0);
                continue;
            }
            self.place(lane, batch.structures().get(batch.sample(analysis)), ground.step);
            self.clock.seek(lane, &ground, 0);
            self.analyses[lane] = (analysis, ground);
            self.busy |= 1 << lane;
            return;
        }
        self.place(lane, repeat_with(|| Storey { mass: 1.0, ..Storey::default() }), 1.0);
        self.clock.stop(lane);
        self.busy &= !(1 << lane);
    }

    /// Puts a stick into a lane, for steps of length `step`.
    fn place(&mut self, lane: usize, storeys: impl Iterator<Item = Storey>, step: f64) {
        let rate = 2.0 / step;
        self.clock.rate[lane] = rate * rate;
        self.slopes_changed = true;
        for (i, storey) in storeys.take(self.rows.len()).enumerate() {
            self.rows[i].write(lane, &storey, rate, LANES == OSCILLATORS);
            self.fill_cell(i * LANES + lane, storey);
        }
    }
}
