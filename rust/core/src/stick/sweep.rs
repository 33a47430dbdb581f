//! The vector arithmetic of one Newton iteration, for all lanes at once.
//!
//! Adding the equations of motion at both ends of a step of length h removes the acceleration:
//!
//! ```text
//! (4/h² M + 2/h C + K) Δu = M (4/h v - g - g') - Dᵀ(s + t)
//! ```
//!
//! D takes floor displacements to storey displacements, s is the storey shear at the start of the
//! step, and t is the shear that the current line gives there. They differ just after a corner.
//! A damper's slope is part of C, and a nonlinear one also adds a load to s + t.

use pulp::Simd;

use super::Storey;
use crate::clock::Clock;
use crate::hysteresis::{Line, Point};
use crate::simd::{Mask, Row, Vector};

/// The most vectors that a row can take: 32 lanes, two to a vector.
const MOST_PARTS: usize = 16;

/// The lanes whose trial is the solution of their step.
pub type Accepted<S> = [Mask<S>; MOST_PARTS];

/// One storey and the floor above it, in every lane. Shears and lines are net of P-delta.
#[derive(Clone, Copy, Default)]
pub struct StoreyRows<const LANES: usize> {
    mass: Row<LANES>,
    /// The floor's own effective stiffness, 4/h² m + 2/h a0 m.
    floor_stiffness: Row<LANES>,
    /// The storey's viscous effective stiffness, 2/h (a1 k + c).
    viscous_stiffness: Row<LANES>,

    // The current line.
    slope: Row<LANES>,
    intercept: Row<LANES>,
    lower: Row<LANES>,
    upper: Row<LANES>,
    direction: Row<LANES>,

    // The factors of the effective stiffness.
    flexibility: Row<LANES>,
    carry: Row<LANES>,

    // The trial.
    pub floor_increment: Row<LANES>,
    pub displacement_increment: Row<LANES>,

    // The accepted state.
    pub displacement: Row<LANES>,
    shear: Row<LANES>,
    twice_work: Row<LANES>,
    /// The floor's relative velocity times 4/h.
    pub velocity: Row<LANES>,
    pub acceleration: Row<LANES>,
    pub peak_displacement: Row<LANES>,
    pub peak_acceleration: Row<LANES>,

    /// What a nonlinear damper adds to s + t.
    pub damper_load: Row<LANES>,
}

impl<const LANES: usize> StoreyRows<LANES> {
    /// Puts one lane on a line. An oscillator is refactored at once, a stick in the next round.
    #[inline(always)]
    pub fn set_line(&mut self, lane: usize, line: &Line, oscillator: bool) {
        self.slope[lane] = line.slope;
        self.intercept[lane] = line.intercept;
        self.lower[lane] = line.lower;
        self.upper[lane] = line.upper;
        self.direction[lane] = line.direction;
        if oscillator {
            self.refactor_oscillator(lane);
        }
    }

    /// The same for the line of the storey's damper. `rate` is 2/h.
    #[inline(always)]
    pub fn set_damping(&mut self, lane: usize, storey: &Storey, rate: f64, oscillator: bool) {
        self.viscous_stiffness[lane] = rate * storey.viscosity();
        self.damper_load[lane] = storey.damper.as_ref().map_or(0.0, |damper| damper.load());
        if oscillator {
            self.refactor_oscillator(lane);
        }
    }

    #[inline(always)]
    fn refactor_oscillator(&mut self, lane: usize) {
        let stiffness = self.floor_stiffness[lane] + self.viscous_stiffness[lane];
        self.flexibility[lane] = 1.0 / (stiffness + self.slope[lane]);
    }

    /// Puts a storey's constants and accepted state into a lane. `rate` is 2/h.
    pub fn write(&mut self, lane: usize, storey: &Storey, rate: f64, oscillator: bool) {
        let Storey { mass, geometric, displacement, acceleration, .. } = *storey;
        let work: f64 = storey.springs.iter().map(|spring| spring.point.work).sum();
        self.mass[lane] = mass;
        self.floor_stiffness[lane] = rate * (rate * mass + storey.floor_damping);
        self.set_damping(lane, storey, rate, false);
        self.set_line(lane, &storey.shear(&storey.line()), oscillator);
        self.displacement[lane] = displacement;
        self.shear[lane] = storey.force() - geometric * displacement;
        self.twice_work[lane] = 2.0 * work - geometric * displacement * displacement;
        self.velocity[lane] = 2.0 * rate * storey.velocity;
        self.acceleration[lane] = acceleration;
        self.peak_displacement[lane] = self.peak_displacement[lane].max(displacement.abs());
        self.peak_acceleration[lane] = self.peak_acceleration[lane].max(acceleration.abs());
    }

    /// The accepted state of a storey's only spring, with the P-delta part taken out again.
    #[inline(always)]
    pub fn point(&self, lane: usize, line: &Line, geometric: f64) -> Point {
        let displacement = self.displacement[lane];
        let work = 0.5 * (self.twice_work[lane] + geometric * displacement * displacement);
        // Not from the shear: on a level line the force must be exact, since rules compare it.
        Point { displacement, force: line.force(displacement), work }
    }

    pub fn trial_displacement(&self, lane: usize) -> f64 {
        self.displacement[lane] + self.displacement_increment[lane]
    }

    /// Whether a lane's vibration has died away, to ten figures.
    pub fn is_at_rest(&self, lane: usize) -> bool {
        let negligible = 1e-10 * self.peak_acceleration[lane];
        self.velocity[lane].abs() <= negligible
            && self.shear[lane].abs() <= negligible * self.mass[lane]
    }

    /// The floor's part of the right-hand side, and the storey's, s + t.
    #[inline(always)]
    fn loads<S: Simd, const DAMPERS: bool>(
        &self,
        simd: S,
        part: usize,
        ground: Vector<S>,
    ) -> (Vector<S>, Vector<S>) {
        let get = |row: &Row<LANES>| row.get(simd, part);
        let on_line = get(&self.intercept) + get(&self.slope) * get(&self.displacement);
        let springs = get(&self.shear) + on_line;
        let storey = if DAMPERS { springs + get(&self.damper_load) } else { springs };
        (get(&self.mass) * (get(&self.velocity) - ground), storey)
    }

    /// Notes the trial increments, and gives the lanes in which they stay on the line.
    #[inline(always)]
    fn attempt<S: Simd>(
        &mut self,
        simd: S,
        part: usize,
        floor: Vector<S>,
        storey: Vector<S>,
    ) -> Mask<S> {
        let get = |row: &Row<LANES>| row.get(simd, part);
        self.floor_increment.set(part, floor);
        self.displacement_increment.set(part, storey);
        let trial = get(&self.displacement) + storey;
        (get(&self.lower).at_most(trial))
            .and(trial.at_most(get(&self.upper)))
            .and(Vector::splat(simd, 0.0).at_most(storey * get(&self.direction)))
    }

    /// Makes the trial the accepted state in the lanes of `mask`.
    #[inline(always)]
    fn accept<S: Simd>(&mut self, simd: S, part: usize, mask: Mask<S>, clock: &Clock<LANES>) {
        let get = |row: &Row<LANES>| row.get(simd, part);
        let (increment, old_shear) =
            (mask.keep(get(&self.displacement_increment)), get(&self.shear));
        let displacement = get(&self.displacement) + increment;
        let on_line = get(&self.intercept) + get(&self.slope) * displacement;
        let shear = mask.keep(on_line) + mask.clear(old_shear);
        let twice_work = get(&self.twice_work) + (old_shear + on_line) * increment;
        self.displacement.set(part, displacement);
        self.shear.set(part, shear);
        self.twice_work.set(part, twice_work);
        self.peak_displacement.set(part, get(&self.peak_displacement).peak(displacement));

        // The relative accelerations at both ends of the step add up to 4/h² Δu - 4/h v.
        let (velocity, acceleration) = (get(&self.velocity), get(&self.acceleration));
        let both_ends = get(&clock.rate) * get(&self.floor_increment) - velocity;
        let jerk = (both_ends + get(&clock.ground)) - (acceleration + acceleration);
        let acceleration = acceleration + mask.keep(jerk);
        self.velocity.set(part, velocity + mask.keep(both_ends + both_ends));
        self.acceleration.set(part, acceleration);
        self.peak_acceleration.set(part, get(&self.peak_acceleration).peak(acceleration));
    }
}

/// One iteration for oscillators. A bit of `departures` is set for each lane that has left its line.
#[inline(always)]
pub fn oscillators<S: Simd, const LANES: usize, const DAMPERS: bool>(
    simd: S,
    storey: &mut StoreyRows<LANES>,
    clock: &Clock<LANES>,
    departures: &mut u64,
) -> Accepted<S> {
    let mut left = u64::MAX >> (64 - LANES);
    let mut accepted = [Mask::all(simd); MOST_PARTS];
    for (part, holds) in accepted[..LANES / S::F64_LANES].iter_mut().enumerate() {
        let get = |row: &Row<LANES>| row.get(simd, part);
        let (inertia, shear) = storey.loads::<S, DAMPERS>(simd, part, get(&clock.ground));
        let increment = (inertia - shear) * get(&storey.flexibility);
        *holds = storey.attempt(simd, part, increment, increment);
        left ^= holds.bits(part);
    }
    *departures = left;
    accepted
}

/// One iteration for sticks. Bit `storey * LANES + lane` of `departures` is set where a trial
/// displacement has left its line.
#[inline(always)]
pub fn sticks<S: Simd, const LANES: usize, const DAMPERS: bool>(
    simd: S,
    storeys: &mut [StoreyRows<LANES>],
    clock: &Clock<LANES>,
    slopes_changed: bool,
    departures: &mut [u64],
) -> Accepted<S> {
    if slopes_changed {
        eliminate::<S, LANES, true, DAMPERS>(simd, storeys, &clock.ground);
    } else {
        eliminate::<S, LANES, false, DAMPERS>(simd, storeys, &clock.ground);
    }
    substitute(simd, storeys, departures)
}

/// Completes the step in the accepted lanes.
#[inline(always)]
pub fn advance<S: Simd, const LANES: usize>(
    simd: S,
    storeys: &mut [StoreyRows<LANES>],
    clock: &mut Clock<LANES>,
    accepted: &Accepted<S>,
) {
    let accepted = &accepted[..LANES / S::F64_LANES];
    for storey in storeys {
        for (part, &mask) in accepted.iter().enumerate() {
            storey.accept(simd, part, mask, clock);
        }
    }
    for (part, &mask) in accepted.iter().enumerate() {
        clock.tick(simd, part, mask);
    }
}

/// Eliminates from the roof down. To `REFACTOR` when no slope has changed changes no bit.
#[inline(always)]
fn eliminate<S: Simd, const LANES: usize, const REFACTOR: bool, const DAMPERS: bool>(
    simd: S,
    storeys: &mut [StoreyRows<LANES>],
    ground: &Row<LANES>,
) {
    let (zero, one) = (Vector::splat(simd, 0.0), Vector::splat(simd, 1.0));
    let (mut stiffness_above, mut force_above) = ([zero; MOST_PARTS], [zero; MOST_PARTS]);
    for storey in storeys.iter_mut().rev() {
        for part in 0..LANES / S::F64_LANES {
            let get = |row: &Row<LANES>| row.get(simd, part);
            let (flexibility, carry);
            if REFACTOR {
                let floor = get(&storey.floor_stiffness) + stiffness_above[part];
                let link = get(&storey.slope) + get(&storey.viscous_stiffness);
                flexibility = one / (floor + link);
                carry = link * flexibility;
                stiffness_above[part] = floor * carry;
                storey.flexibility.set(part, flexibility);
                storey.carry.set(part, carry);
            } else {
                (flexibility, carry) = (get(&storey.flexibility), get(&storey.carry));
            }
            let (inertia, shear) = storey.loads::<S, DAMPERS>(simd, part, get(ground));
            let force = (inertia - shear) + force_above[part];
            storey.floor_increment.set(part, force * flexibility);
            force_above[part] = force * carry + shear;
        }
    }
}

/// Substitutes from the ground up. Gives the lanes that stayed on all their lines.
#[inline(always)]
fn substitute<S: Simd, const LANES: usize>(
    simd: S,
    storeys: &mut [StoreyRows<LANES>],
    departures: &mut [u64],
) -> Accepted<S> {
    let mut accepted = [Mask::all(simd); MOST_PARTS];
    let mut below = [Vector::splat(simd, 0.0); MOST_PARTS];
    for (storeys, word) in storeys.chunks_mut(64 / LANES).zip(departures) {
        *word = 0;
        for (place, storey) in storeys.iter_mut().enumerate() {
            let mut left = u64::MAX >> (64 - LANES);
            for part in 0..LANES / S::F64_LANES {
                let get = |row: &Row<LANES>| row.get(simd, part);
                let increment = get(&storey.floor_increment) + get(&storey.carry) * below[part];
                let holds = storey.attempt(simd, part, increment, increment - below[part]);
                below[part] = increment;
                accepted[part] = accepted[part].and(holds);
                left ^= holds.bits(part);
            }
            *word |= left << (place * LANES);
        }
    }
    accepted
}
