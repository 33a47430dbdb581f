//! The floors' masses in every lane, by Newmark's average acceleration, and the peaks of their motion.

use aligned_vec::{AVec, avec};
use pulp::Simd;

use super::Frames;
use super::system::System;
use crate::simd::{Mask, Vector};

/// A floor and the storey below it.
#[derive(Clone, Copy)]
pub struct Floor<S: Simd> {
    mass: Vector<S>,
    /// The storey's displacement at collapse.
    limit: Vector<S>,
    /// Relative to the ground.
    pub velocity: Vector<S>,
    /// Absolute, as are the peaks of acceleration and velocity.
    pub acceleration: Vector<S>,
    pub peak_displacement: Vector<S>,
    pub peak_acceleration: Vector<S>,
    pub peak_velocity: Vector<S>,
}

pub struct Floors<S: Simd> {
    pub each: AVec<Floor<S>>,
    pub peak_roof: Vector<S>,
    /// 2/h, for a step of length h.
    rate: Vector<S>,
    /// The factor on the masses in Rayleigh's damping.
    damping: Vector<S>,
    /// Twice the ground's velocity, times 1/h.
    ground_sum: Vector<S>,
}

impl<S: Simd> Floors<S> {
    pub fn new(storeys: usize, zero: Vector<S>) -> Self {
        let each = avec![Floor::new(zero); storeys];
        Self { each, peak_roof: zero, rate: zero, damping: zero, ground_sum: zero }
    }

    /// Puts the floors of a sample that stands in `system` into its lane, at rest.
    pub fn place(
        &mut self,
        lane: usize,
        frames: &Frames,
        sample: usize,
        rate: f64,
        system: &mut System<S>,
    ) {
        let [damping, _] = frames.rayleigh[sample];
        let storeys = self.each.iter_mut().zip(frames.storeys(sample));
        for (number, (floor, &[mass, limit])) in (1..).zip(storeys) {
            system.tether(lane, number, rate * (rate + damping) * mass);
            let displacement = system.sway(number).lane(lane) - system.sway(number - 1).lane(lane);
            floor.mass.set_lane(lane, mass);
            floor.limit.set_lane(lane, limit);
            floor.peak_displacement.set_lane(lane, displacement.abs());
            floor.velocity.set_lane(lane, 0.0);
            floor.acceleration.set_lane(lane, 0.0);
            floor.peak_acceleration.set_lane(lane, 0.0);
            floor.peak_velocity.set_lane(lane, 0.0);
        }
        self.peak_roof.set_lane(lane, system.sway(self.each.len()).lane(lane).abs());
        self.rate.set_lane(lane, rate);
        self.damping.set_lane(lane, damping);
        self.ground_sum.set_lane(lane, 0.0);
    }

    /// Adds the floors' inertia, for the sum of the `ground` accelerations at both ends of the step.
    #[inline(always)]
    pub fn push(&self, system: &mut System<S>, ground: Vector<S>) {
        let drag = self.rate + self.rate + self.damping;
        for (number, floor) in (1..).zip(&*self.each) {
            system.push(number, floor.mass * (drag * floor.velocity + floor.acceleration - ground));
        }
    }

    /// Takes the step in the lanes of `mask`, before the system does. Gives a bit for each lane in
    /// which a storey has collapsed.
    #[inline(always)]
    pub fn accept(&mut self, system: &System<S>, ground: Vector<S>, mask: Mask<S>) -> u8 {
        self.ground_sum += mask.keep(ground);
        let (ground_velocity, mut below) = (self.ground_sum / self.rate, ground.like(0.0));
        let mut collapsed = 0;
        for (number, floor) in (1..).zip(&mut *self.each) {
            let sway = system.trial[system.grid.sway(number)];
            let velocity = self.rate * (sway - system.sway(number)) - floor.velocity;
            let acceleration =
                self.rate * (velocity - floor.velocity) - floor.acceleration + ground;
            floor.velocity = mask.choose(velocity, floor.velocity);
            floor.acceleration = mask.choose(acceleration, floor.acceleration);
            floor.peak_displacement = floor.peak_displacement.peak(mask.keep(sway - below));
            floor.peak_acceleration = floor.peak_acceleration.peak(floor.acceleration);
            floor.peak_velocity = floor.peak_velocity.peak(floor.velocity + ground_velocity);
            collapsed |= floor.limit.at_most(floor.peak_displacement).bits(0);
            below = sway;
        }
        self.peak_roof = self.peak_roof.peak(mask.keep(below));
        collapsed as u8
    }

    /// Whether a lane's vibration has died away, to ten figures.
    pub fn are_at_rest(&self, lane: usize) -> bool {
        self.each.iter().all(|floor| {
            let negligible = 1e-10 * floor.peak_acceleration.lane(lane);
            (self.rate.lane(lane) * floor.velocity.lane(lane)).abs() <= negligible
                && floor.acceleration.lane(lane).abs() <= negligible
        })
    }
}

impl<S: Simd> Floor<S> {
    fn new(zero: Vector<S>) -> Self {
        Self {
            mass: zero,
            limit: zero,
            velocity: zero,
            acceleration: zero,
            peak_displacement: zero,
            peak_acceleration: zero,
            peak_velocity: zero,
        }
    }
}
