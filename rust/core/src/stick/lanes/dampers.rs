//! Nonlinear dampers in the lanes. Their tangents move in nearly every round, in scalar code.

use pulp::Simd;

use super::{Lanes, OSCILLATORS, ones};
use crate::simd::{Row, Vector};
use crate::stick::sweep::Accepted;

/// A damper that moves its line more often than this in one step is probably in a cycle.
const MOST_MOVES: u32 = 12;

impl<const LANES: usize> Lanes<'_, LANES> {
    /// Holds back the lanes in which a damper has left its line, and commits the dampers of those
    /// that are still `accepted`. Gives a bit for each lane that needs the scalar integrator.
    #[inline(always)]
    pub(super) fn follow_dampers<S: Simd>(&mut self, simd: S, accepted: &mut Accepted<S>) -> u64 {
        let rates = Row::from_fn(|lane| 2.0 / self.analyses[lane].1.step);
        let (moved, stuck) = self.move_dampers(&rates);
        self.slopes_changed = true;
        let mut stepping = 0;
        for (part, mask) in accepted[..LANES / S::F64_LANES].iter_mut().enumerate() {
            *mask = mask.and(moved.get(simd, part).at_most(Vector::splat(simd, 0.0)));
            stepping |= mask.bits(part);
        }
        self.commit_dampers(stepping, &rates);
        stuck
    }

    /// Gives 1 for each lane in which a line has moved, and the bits of those that are stuck.
    #[inline(never)]
    fn move_dampers(&mut self, rates: &Row<LANES>) -> (Row<LANES>, u64) {
        for (index, cell) in self.cells.iter().enumerate() {
            let Some(damper) = &cell.storey.damper else { continue };
            let (rows, lane) = (&self.rows[index / LANES], index % LANES);
            let velocity = rates[lane] * rows.displacement_increment[lane] - damper.velocity;
            let floor_speed = rates[lane] * rows.floor_increment[lane].abs();
            if let Some(departure) = damper.departure(velocity, floor_speed, rates[lane]) {
                self.leaving.push((index, departure));
            }
        }
        // In loops of their own, the powers do not wait for each other.
        for (_, departure) in &mut self.leaving {
            departure.base = departure.base.ln();
        }
        for (_, departure) in &mut self.leaving {
            departure.base = (departure.exponent * departure.base).exp();
        }
        let (mut moved, mut stuck) = (Row::default(), 0);
        for (index, departure) in self.leaving.drain(..) {
            let (storey, lane) = (&mut self.cells[index].storey, index % LANES);
            if let Some(damper) = &mut storey.damper {
                damper.follow(&departure, departure.base);
                moved[lane] = 1.0;
                stuck |= u64::from(damper.moves > MOST_MOVES) << lane;
            }
            self.rows[index / LANES].set_damping(lane, storey, rates[lane], LANES == OSCILLATORS);
        }
        (moved, stuck)
    }

    #[inline(never)]
    fn commit_dampers(&mut self, lanes: u64, rates: &Row<LANES>) {
        for (rows, cells) in self.rows.iter_mut().zip(self.cells.chunks_mut(LANES)) {
            for lane in ones(lanes) {
                if let Some(damper) = &mut cells[lane].storey.damper {
                    let both_ends = rates[lane] * rows.displacement_increment[lane];
                    damper.commit(both_ends - damper.velocity);
                    rows.damper_load[lane] = damper.load();
                }
            }
        }
    }
}
