//! Each lane's place in its own ground motion.

use pulp::Simd;

use super::sweep::Accepted;
use crate::ground::Ground;
use crate::simd::{Row, Vector};

/// 2⁵². The low bits of this plus a whole number are that number, so an index can be counted
/// in a vector of floats and read without a conversion.
const BIAS: f64 = (1_u64 << 52) as f64;

#[derive(Default)]
pub struct Clock<const LANES: usize> {
    /// Integration steps still to take.
    pub remaining: Row<LANES>,
    /// Sub-steps of this interval after the present one, and their number in a fresh interval.
    later: Row<LANES>,
    restart: Row<LANES>,
    /// One over the number of sub-steps.
    share: Row<LANES>,
    scale: Row<LANES>,
    /// The ground acceleration at the start of the step, and at both ends of the interval.
    now: Row<LANES>,
    start: Row<LANES>,
    end: Row<LANES>,
    /// Biased indices, among all motions' samples: the next one to read, and the motion's last.
    next: Row<LANES>,
    last: Row<LANES>,
}

impl<const LANES: usize> Clock<LANES> {
    /// Sets a lane to the moment when it has taken `done` steps.
    pub fn seek(&mut self, lane: usize, ground: &Ground, done: usize) {
        let (interval, part) = (done / ground.substeps, done % ground.substeps);
        self.remaining[lane] = (ground.steps - done) as f64;
        self.later[lane] = (ground.substeps - 1 - part) as f64;
        self.restart[lane] = (ground.substeps - 1) as f64;
        self.share[lane] = 1.0 / ground.substeps as f64;
        self.scale[lane] = ground.scale;
        self.now[lane] = ground.at(done);
        self.start[lane] = ground.sample(interval);
        self.end[lane] = ground.sample(interval + 1);
        self.next[lane] = BIAS + (ground.offset + interval + 1) as f64;
        self.last[lane] = BIAS + (ground.offset + ground.samples.len() - 1) as f64;
    }

    /// Leaves a lane on still ground for ever.
    pub fn stop(&mut self, lane: usize) {
        self.remaining[lane] = f64::INFINITY;
        for row in [&mut self.scale, &mut self.now, &mut self.start, &mut self.end] {
            row[lane] = 0.0;
        }
        // An interval without end, so that the lane reads no further.
        self.later[lane] = f64::MAX;
        self.share[lane] = 0.0;
    }

    /// The samples that follow the present intervals; meaningless past the end of a motion.
    #[inline(always)]
    pub fn read_ahead(&self, samples: &[f64]) -> Row<LANES> {
        let Some(last) = samples.len().checked_sub(1) else { return Row::default() };
        let mut ahead = Row::default();
        for lane in 0..LANES {
            let index = self.next[lane].to_bits().wrapping_sub(BIAS.to_bits());
            ahead[lane] = samples[(index as usize).min(last)];
        }
        ahead
    }

    /// The ground acceleration at the end of the step.
    #[inline(always)]
    fn target<S: Simd>(&self, simd: S, part: usize) -> Vector<S> {
        let get = |row: &Row<LANES>| row.get(simd, part);
        let end = get(&self.end);
        end - (end - get(&self.start)) * (get(&self.later) * get(&self.share))
    }

    /// The sum of the ground accelerations at the start and the end of the step.
    #[inline(always)]
    pub fn ground<S: Simd>(&self, simd: S) -> Row<LANES> {
        let mut sum = Row::default();
        for part in 0..LANES / S::F64_LANES {
            sum.set(part, self.now.get(simd, part) + self.target(simd, part));
        }
        sum
    }

    /// Moves the accepted lanes on by one step. Gives a bit for each lane that has finished.
    #[inline(always)]
    pub fn tick<S: Simd>(&mut self, simd: S, accepted: &Accepted<S>, ahead: &Row<LANES>) -> u64 {
        let (zero, one) = (Vector::splat(simd, 0.0), Vector::splat(simd, 1.0));
        let mut finished = 0;
        for (part, &stepped) in accepted[..LANES / S::F64_LANES].iter().enumerate() {
            let get = |row: &Row<LANES>| row.get(simd, part);
            self.now.update(part, stepped, self.target(simd, part));
            let (later, next) = (get(&self.later), get(&self.next));
            let turned = stepped.and(later.at_most(zero));
            self.later.update(part, stepped, turned.select(get(&self.restart), later - one));
            let sample = next.at_most(get(&self.last)).select(get(ahead), zero);
            self.start.update(part, turned, get(&self.end));
            self.end.update(part, turned, sample * get(&self.scale));
            self.next.update(part, turned, next + one);
            let remaining = self.remaining.update(part, stepped, get(&self.remaining) - one);
            finished |= remaining.at_most(zero).bits(part);
        }
        finished
    }
}
