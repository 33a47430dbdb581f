//! The vector arithmetic of one Newton iteration, for all lanes at once.
//!
//! Adding the equations of motion at both ends of a step of length h removes the acceleration:
//!
//! ```text
//! (4/h² M + 2/h C + K) Δu = M (4/h v - g - g') - Dᵀ(s + t)
//! ```
//!
//! D takes floor displacements to drifts, s is the storey shear at the start of the step, and t
//! is the shear that the current line gives at that drift. They differ just after a corner.

use pulp::Simd;

use crate::simd::{Mask, Row, Vector};

/// The most vectors that a row can take: 32 lanes, two to a vector.
const MOST_PARTS: usize = 16;

/// One storey and the floor above it, in every lane. Shears and lines are net of P-delta.
#[derive(Clone, Copy, Default)]
pub struct Level<const LANES: usize> {
    pub mass: Row<LANES>,
    /// The floor's own effective stiffness, 4/h² m + 2/h a0 m.
    pub floor_stiffness: Row<LANES>,
    /// The storey's viscous effective stiffness, 2/h a1 k.
    pub viscous_stiffness: Row<LANES>,

    // The current line.
    pub slope: Row<LANES>,
    pub intercept: Row<LANES>,
    pub lower: Row<LANES>,
    pub upper: Row<LANES>,
    pub direction: Row<LANES>,

    // The factors of the effective stiffness.
    flexibility: Row<LANES>,
    carry: Row<LANES>,

    // The trial.
    increment: Row<LANES>,
    pub trial_drift: Row<LANES>,

    // The accepted state.
    pub drift: Row<LANES>,
    pub shear: Row<LANES>,
    pub twice_work: Row<LANES>,
    /// The floor's relative velocity times 4/h.
    pub velocity: Row<LANES>,
    pub acceleration: Row<LANES>,
    pub peak_drift: Row<LANES>,
    pub peak_acceleration: Row<LANES>,
}

/// For each vector of a row, the lanes whose trial stayed on all its lines.
pub type Accepted<S> = [Mask<S>; MOST_PARTS];

/// Eliminates from the roof down. `ground` is g + g'. Unless a slope has changed, there is no
/// need to `REFACTOR`, and doing so changes nothing.
#[inline(always)]
pub fn eliminate<S: Simd, const LANES: usize, const REFACTOR: bool>(
    simd: S,
    levels: &mut [Level<LANES>],
    ground: &Row<LANES>,
) {
    let (zero, one) = (Vector::splat(simd, 0.0), Vector::splat(simd, 1.0));
    let (mut stiffness_above, mut force_above) = ([zero; MOST_PARTS], [zero; MOST_PARTS]);
    let mut shear_above = [zero; MOST_PARTS];
    for level in levels.iter_mut().rev() {
        for part in 0..LANES / S::F64_LANES {
            let get = |row: &Row<LANES>| row.get(simd, part);
            let slope = get(&level.slope);
            let (flexibility, carry);
            if REFACTOR {
                let floor = get(&level.floor_stiffness) + stiffness_above[part];
                let link = slope + get(&level.viscous_stiffness);
                flexibility = one / (floor + link);
                carry = link * flexibility;
                stiffness_above[part] = floor * carry;
                level.flexibility.set(part, flexibility);
                level.carry.set(part, carry);
            } else {
                (flexibility, carry) = (get(&level.flexibility), get(&level.carry));
            }
            let shear = get(&level.shear) + (get(&level.intercept) + slope * get(&level.drift));
            let inertia = get(&level.mass) * (get(&level.velocity) - get(ground));
            let force = (inertia + (shear_above[part] - shear)) + force_above[part];
            level.increment.set(part, force * flexibility);
            (shear_above[part], force_above[part]) = (shear, force * carry);
        }
    }
}

/// Substitutes from the ground up, and tests each trial drift against its line. Bit
/// `storey * LANES + lane` of `departures` is set where it has left the line.
#[inline(always)]
pub fn substitute<S: Simd, const LANES: usize>(
    simd: S,
    levels: &mut [Level<LANES>],
    departures: &mut [u64],
) -> Accepted<S> {
    let zero = Vector::splat(simd, 0.0);
    let mut accepted = [zero.at_most(zero); MOST_PARTS];
    let mut below = [zero; MOST_PARTS];
    for (levels, word) in levels.chunks_mut(64 / LANES).zip(departures) {
        *word = 0;
        for (place, level) in levels.iter_mut().enumerate() {
            let mut left = u64::MAX >> (64 - LANES);
            for part in 0..LANES / S::F64_LANES {
                let get = |row: &Row<LANES>| row.get(simd, part);
                let increment = get(&level.increment) + get(&level.carry) * below[part];
                let drift = get(&level.drift);
                let trial = drift + (increment - below[part]);
                let holds = (get(&level.lower).at_most(trial))
                    .and(trial.at_most(get(&level.upper)))
                    .and(zero.at_most((trial - drift) * get(&level.direction)));
                level.increment.set(part, increment);
                level.trial_drift.set(part, trial);
                below[part] = increment;
                accepted[part] = accepted[part].and(holds);
                left ^= holds.bits(part);
            }
            *word |= left << (place * LANES);
        }
    }
    accepted
}

/// Makes the trial the accepted state, in the lanes where it is exact. `rate` is 4/h².
#[inline(always)]
pub fn accept<S: Simd, const LANES: usize>(
    simd: S,
    levels: &mut [Level<LANES>],
    accepted: &Accepted<S>,
    ground: &Row<LANES>,
    rate: &Row<LANES>,
) {
    for level in levels {
        for (part, &mask) in accepted[..LANES / S::F64_LANES].iter().enumerate() {
            let get = |row: &Row<LANES>| row.get(simd, part);
            let (old_drift, old_shear) = (get(&level.drift), get(&level.shear));
            let drift = level.drift.update(part, mask, get(&level.trial_drift));
            let shear = get(&level.intercept) + get(&level.slope) * drift;
            level.shear.update(part, mask, shear);
            let twice_work = get(&level.twice_work) + (old_shear + shear) * (drift - old_drift);
            level.twice_work.set(part, twice_work);
            level.peak_drift.set(part, get(&level.peak_drift).peak(drift));

            let push = get(rate) * get(&level.increment);
            let both_ends = push - get(&level.velocity);
            level.velocity.update(part, mask, push + both_ends);
            let acceleration = (both_ends + get(ground)) - get(&level.acceleration);
            let acceleration = level.acceleration.update(part, mask, acceleration);
            level.peak_acceleration.set(part, get(&level.peak_acceleration).peak(acceleration));
        }
    }
}
