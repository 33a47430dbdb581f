//! The peaks that the lanes keep only on request: floor velocities and the roof's displacement.

use pulp::Simd;

use super::sweep::StoreyRows;
use crate::clock::Clock;
use crate::simd::{Mask, Row, Vector};

/// Velocities are absolute, and times 4/h like those of the storeys' rows. The peaks lag one step
/// behind, so that they are noted in one place whichever integrator has taken that step.
pub struct MorePeaks<const LANES: usize> {
    ground_velocity: Row<LANES>,
    floor_velocity: Vec<Row<LANES>>,
    roof_displacement: Row<LANES>,
}

impl<const LANES: usize> MorePeaks<LANES> {
    pub fn new(storeys: usize) -> Self {
        let zero = Row::default();
        Self { ground_velocity: zero, floor_velocity: vec![zero; storeys], roof_displacement: zero }
    }

    /// Notes the accepted state, and moves the ground on in the lanes that are about to step.
    #[inline(always)]
    pub fn note<S: Simd>(
        &mut self,
        simd: S,
        storeys: &[StoreyRows<LANES>],
        clock: &Clock<LANES>,
        stepping: &[Mask<S>],
    ) {
        for (part, mask) in stepping[..LANES / S::F64_LANES].iter().enumerate() {
            let get = |row: &Row<LANES>| row.get(simd, part);
            let (ground, mut roof) = (get(&self.ground_velocity), Vector::splat(simd, 0.0));
            for (peak, storey) in self.floor_velocity.iter_mut().zip(storeys) {
                peak.set(part, get(peak).peak(get(&storey.velocity) + ground));
                roof += get(&storey.displacement);
            }
            self.roof_displacement.set(part, get(&self.roof_displacement).peak(roof));
            let gain = mask.keep(get(&clock.ground));
            self.ground_velocity.set(part, ground + (gain + gain));
        }
    }

    /// Moves the ground on in a lane whose step the scalar integrator has taken.
    pub fn move_ground(&mut self, lane: usize, clock: &Clock<LANES>) {
        self.ground_velocity[lane] += 2.0 * clock.ground[lane];
    }

    /// Empties a lane whose steps have the length `step`. Gives its floors' peak velocities and
    /// its roof's peak displacement.
    pub fn take(
        &mut self,
        lane: usize,
        storeys: &[StoreyRows<LANES>],
        step: f64,
    ) -> (Vec<f64>, f64) {
        let take = |row: &mut Row<LANES>| std::mem::take(&mut row[lane]);
        let ground = take(&mut self.ground_velocity);
        let velocities = (self.floor_velocity.iter_mut().zip(storeys)).map(|(peak, storey)| {
            0.25 * step * take(peak).max((storey.velocity[lane] + ground).abs())
        });
        let roof: f64 = storeys.iter().map(|storey| storey.displacement[lane]).sum();
        (velocities.collect(), take(&mut self.roof_displacement).max(roof.abs()))
    }
}
