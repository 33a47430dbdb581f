//! The damage indices of unloading, reloading and strength.
//!
//! The rules renew the damage indices in every step, but use them only at a reversal. So they are
//! worked out there, from the point at which the step starts.

use std::array::from_fn;
use std::hint::select_unpredictable;

use super::{Memory, Pinching4};
use crate::hysteresis::{Point, greater, lesser, power, slot};

/// Less dissipated energy than this, over the capacity, is rounding noise.
const NOISE: f64 = 1e-12;

/// One term of each of the three damage indices.
#[derive(Clone, Copy, Debug)]
pub struct Terms {
    factors: [f64; 3],
    exponents: [f64; 3],
    linear: bool,
}

impl Terms {
    pub fn new(factors: [f64; 3], exponents: [f64; 3]) -> Self {
        let linear = (0..3).all(|i| factors[i] == 0.0 || exponents[i] == 1.0);
        Self { factors, exponents, linear }
    }

    #[inline(always)]
    fn at(&self, base: f64) -> [f64; 3] {
        if self.linear { from_fn(|i| self.factors[i] * base) } else { self.powers(base) }
    }

    #[inline(never)]
    fn powers(&self, base: f64) -> [f64; 3] {
        from_fn(|i| match (self.factors[i], self.exponents[i]) {
            (factor @ 0.0, _) | (factor, 0.0) => factor,
            (factor, exponent) => factor * power(base, exponent),
        })
    }
}

/// What damage has done, as factors.
#[derive(Clone, Copy, Debug, Default)]
pub struct Damage {
    pub flexibility: f64,
    pub strength: f64,
}

impl Pinching4 {
    fn largest_reach(&self) -> f64 {
        self.memory.reach[0].max(self.memory.reach[1])
    }

    #[inline(always)]
    pub(super) fn set_reach(&mut self, side: usize, reach: f64) {
        self.memory.reach[side] = reach;
        if self.damages {
            let backbone = &mut self.sides[side];
            self.memory.secant[side] = backbone.force(reach) / (reach * backbone.stiffness);
            self.memory.displacement_terms = self.displacement.at(self.largest_reach() / self.last);
        }
    }

    #[inline(always)]
    pub(super) fn cycles(&self, at: &Point) -> f64 {
        let (turn, count) = self.memory.turn;
        count + (at.displacement - turn).abs() / (4.0 * self.largest_reach())
    }

    #[inline(always)]
    pub(super) fn indices(&self, at: &Point) -> [f64; 3] {
        let Memory { heading, damage, secant, displacement_terms, .. } = &self.memory;
        let (ahead, mut indices) = (slot(*heading), self.limits);
        if at.work < self.capacity {
            let history = if self.counts_cycles {
                self.cycles(at)
            } else {
                let side = usize::from(at.displacement <= 0.0);
                let flexibility =
                    damage[usize::from(side == ahead)].flexibility * self.sides[side].flexibility;
                let stored = at.force * at.force * (0.5 * self.per_capacity * flexibility);
                let spent = at.work * self.per_capacity - stored;
                select_unpredictable(spent > NOISE, spent, 0.0)
            };
            let terms = self.history.at(history);
            indices = from_fn(|i| lesser(displacement_terms[i] + terms[i], indices[i]));
        }
        // Unloading is never softer than the secant to either reach.
        let secant =
            greater(damage[0].strength * secant[ahead], damage[1].strength * secant[1 - ahead]);
        indices[0] = lesser(greater(1.0 - secant, 0.0), indices[0]);
        indices
    }
}
