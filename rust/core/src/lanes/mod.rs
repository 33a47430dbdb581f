//! The fast integrator: one analysis in each SIMD lane.
//!
//! A round is one Newton iteration in every lane, on the lines that its springs are on. A lane
//! that stays on them has the exact solution and moves on in time. In the others, scalar code
//! finds the springs' new lines, and the next round tries the same step again. So no lane waits
//! for another, and none can affect another's bits.

mod clock;
mod sweep;

use pulp::{Simd, WithSimd};

use crate::Interrupt;
use crate::batch::{Batch, Demand, Queue, Responses};
use crate::hysteresis::{Point, Spring};
use crate::newmark::{Floor, Newmark, Status, Step};
use crate::simd::{InstructionSet, Row};
use crate::stick::Storey;
use clock::Clock;
use sweep::Level;

/// A spring that changes its line more often than this in one step is probably in a cycle.
const MOST_CHANGES: u32 = 6;

/// Runs every analysis of a batch.
pub fn respond(batch: &Batch, instructions: InstructionSet, interrupt: &Interrupt) -> Responses {
    // More lanes hide more latency, until their state no longer fits the first-level cache.
    let lanes: usize = std::env::var("LANES").map_or(16, |l| l.parse().unwrap());
    batch.share(interrupt, |queue| match lanes {
        32 => instructions.dispatch(Lanes::<32>::new(batch, queue)),
        16 => instructions.dispatch(Lanes::<16>::new(batch, queue)),
        _ => instructions.dispatch(Lanes::<8>::new(batch, queue)),
    })
}

/// The scalar side of one storey in one lane.
#[derive(Clone, Copy)]
struct Cell {
    storey: Storey,
    spring: Spring,
    /// The step, by the number that remain, in which the spring last left a line.
    changed_at: f64,
    /// How often it did so in that step, and what it was before.
    changes: u32,
    before: Spring,
}

impl Cell {
    fn new(floor: &Floor) -> Self {
        let Floor { storey, spring, .. } = *floor;
        Self { storey, spring, changed_at: f64::NAN, changes: 0, before: spring }
    }
}

struct Lanes<'a, const LANES: usize> {
    batch: &'a Batch<'a>,
    queue: &'a Queue<'a>,
    /// The analysis in each lane, and a bit for each lane that has one.
    analyses: [usize; LANES],
    busy: u64,
    clock: Clock<LANES>,
    /// 4/h².
    rate: Row<LANES>,
    levels: Vec<Level<LANES>>,
    /// Storey by storey, as the bits of the departures are.
    cells: Vec<Cell>,
    scalar: Newmark,
}

impl<const LANES: usize> WithSimd for Lanes<'_, LANES> {
    type Output = ();

    #[inline(always)]
    fn with_simd<S: Simd>(mut self, simd: S) {
        let samples = self.batch.motions.all_samples();
        let mut departures = vec![0; self.cells.len().div_ceil(64)];
        let mut slopes_changed = true;
        while self.busy != 0 && !self.queue.interrupt.is_raised() {
            let (ground, ahead) = (self.clock.ground(simd), self.clock.read_ahead(samples));
            if slopes_changed {
                sweep::eliminate::<S, LANES, true>(simd, &mut self.levels, &ground);
            } else {
                sweep::eliminate::<S, LANES, false>(simd, &mut self.levels, &ground);
            }
            let accepted = sweep::substitute(simd, &mut self.levels, &mut departures);
            sweep::accept(simd, &mut self.levels, &accepted, &ground, &self.rate);
            let finished = self.clock.tick(simd, &accepted, &ahead);

            let (mut changed, mut stuck) = (finished, 0);
            for (word, &bits) in departures.iter().enumerate() {
                changed |= bits;
                for cell in ones(bits).map(|bit| 64 * word + bit) {
                    stuck |= u64::from(!self.change_line(cell)) << (cell % LANES);
                }
            }
            ones(stuck).for_each(|lane| self.step_plainly(lane));
            ones(finished).for_each(|lane| self.finish(lane, Status::Ok));
            slopes_changed = changed != 0;
        }
    }
}

impl<'a, const LANES: usize> Lanes<'a, LANES> {
    fn new(batch: &'a Batch<'a>, queue: &'a Queue<'a>) -> Self {
        let mut lanes = Self {
            batch,
            queue,
            analyses: [0; LANES],
            busy: 0,
            clock: Clock::default(),
            rate: Row::default(),
            levels: vec![Level::default(); batch.storeys()],
            cells: vec![Cell::new(&Floor::idle()); batch.storeys() * LANES],
            scalar: Newmark::default(),
        };
        (0..LANES).for_each(|lane| lanes.refill(lane));
        lanes
    }

    /// Finds the line that a spring's trial drift lies on. Gives false if the step needs the
    /// scalar integrator: the storey may collapse, or the iteration is getting nowhere.
    #[inline(always)]
    fn change_line(&mut self, index: usize) -> bool {
        let (level, lane) = (&mut self.levels[index / LANES], index % LANES);
        let cell = &mut self.cells[index];
        if cell.changed_at == self.clock.remaining[lane] {
            cell.spring = cell.before;
            cell.changes += 1;
        } else {
            cell.before = cell.spring;
            (cell.changed_at, cell.changes) = (self.clock.remaining[lane], 1);
        }
        let drift = level.trial_drift[lane];
        cell.spring.follow(&point(level, lane, &cell.storey), drift);
        set_line(level, lane, cell);
        cell.changes <= MOST_CHANGES && !cell.storey.collapses(&cell.spring, drift)
    }

    /// Takes a lane's present step on the scalar integrator, which has a line search.
    #[cold]
    fn step_plainly(&mut self, lane: usize) {
        let ground = self.batch.ground(self.analyses[lane]);
        let remaining = self.clock.remaining[lane];
        let cells = self.cells.iter().skip(lane).step_by(LANES);
        self.scalar.floors.clear();
        self.scalar.floors.extend(self.levels.iter().zip(cells).map(|(level, cell)| Floor {
            storey: cell.storey,
            spring: if cell.changed_at == remaining { cell.before } else { cell.spring },
            point: point(level, lane, &cell.storey),
            velocity: 0.25 * ground.step * level.velocity[lane],
            acceleration: level.acceleration[lane],
        }));
        let done = ground.steps - remaining as usize;
        let step = Step { length: ground.step, ground: [ground.at(done), ground.at(done + 1)] };
        let status = self.scalar.advance(step);
        if status != Status::Ok {
            return self.finish(lane, status);
        }
        for storey in 0..self.levels.len() {
            let floor = self.scalar.floors[storey];
            self.place(storey, lane, &floor, ground.step);
        }
        self.clock.seek(lane, &ground, done + 1);
        if done + 1 == ground.steps {
            self.finish(lane, Status::Ok);
        }
    }

    #[cold]
    fn finish(&mut self, lane: usize, status: Status) {
        let analysis = self.analyses[lane];
        let steps = self.batch.ground(analysis).steps - self.clock.remaining[lane] as usize;
        let demands = self.levels.iter().map(|level| Demand {
            peak_drift: level.peak_drift[lane],
            peak_acceleration: level.peak_acceleration[lane],
            last_drift: level.drift[lane],
        });
        self.queue.report(analysis, status, steps, demands);
        self.refill(lane);
    }

    /// Starts the next analysis in a lane, or leaves the lane at rest if there is none.
    fn refill(&mut self, lane: usize) {
        for level in &mut self.levels {
            (level.peak_drift[lane], level.peak_acceleration[lane]) = (0.0, 0.0);
        }
        let batch = self.batch;
        while let Some(analysis) = self.queue.take() {
            let ground = batch.ground(analysis);
            if ground.steps == 0 {
                self.queue.report(analysis, Status::Ok, 0, std::iter::empty());
                continue;
            }
            for (storey, floor) in batch.floors(analysis).enumerate() {
                self.place(storey, lane, &floor, ground.step);
            }
            self.clock.seek(lane, &ground, 0);
            self.analyses[lane] = analysis;
            self.busy |= 1 << lane;
            return;
        }
        (0..self.levels.len()).for_each(|storey| self.place(storey, lane, &Floor::idle(), 1.0));
        self.clock.stop(lane);
        self.busy &= !(1 << lane);
    }

    /// Puts a floor's constants and accepted state into a lane, for steps of length `step`.
    fn place(&mut self, storey: usize, lane: usize, floor: &Floor, step: f64) {
        let (level, cell) = (&mut self.levels[storey], &mut self.cells[storey * LANES + lane]);
        *cell = Cell::new(floor);
        set_line(level, lane, cell);
        let Storey { mass, floor_damping, storey_damping, geometric } = floor.storey;
        let Point { displacement: drift, force, work } = floor.point;
        let rate = 2.0 / step;
        self.rate[lane] = rate * rate;
        level.mass[lane] = mass;
        level.floor_stiffness[lane] = rate * (rate * mass + floor_damping);
        level.viscous_stiffness[lane] = rate * storey_damping;
        level.drift[lane] = drift;
        level.shear[lane] = force - geometric * drift;
        level.twice_work[lane] = 2.0 * work - geometric * drift * drift;
        level.velocity[lane] = 2.0 * rate * floor.velocity;
        level.acceleration[lane] = floor.acceleration;
        level.peak_drift[lane] = level.peak_drift[lane].max(drift.abs());
        level.peak_acceleration[lane] = level.peak_acceleration[lane].max(floor.acceleration.abs());
    }
}

/// The spring's own accepted state, with the P-delta part taken out again.
#[inline(always)]
fn point<const LANES: usize>(level: &Level<LANES>, lane: usize, storey: &Storey) -> Point {
    let displacement = level.drift[lane];
    let overturning = storey.geometric * displacement;
    let work = 0.5 * (level.twice_work[lane] + overturning * displacement);
    Point { displacement, force: level.shear[lane] + overturning, work }
}

#[inline(always)]
fn set_line<const LANES: usize>(level: &mut Level<LANES>, lane: usize, cell: &Cell) {
    let line = cell.storey.shear(cell.spring.line());
    level.slope[lane] = line.slope;
    level.intercept[lane] = line.intercept;
    level.lower[lane] = line.lower;
    level.upper[lane] = line.upper;
    level.direction[lane] = line.direction;
}

/// The positions of the set bits.
#[inline(always)]
fn ones(mut bits: u64) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let position = (bits != 0).then_some(bits.trailing_zeros() as usize);
        bits &= bits.wrapping_sub(1);
        position
    })
}
