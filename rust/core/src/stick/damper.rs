//! A viscous damper across a storey, whose force goes with a power of the storey's velocity.
//!
//! The integrators see it as a tangent, which is moved until the step's solution lies on the curve.

use crate::hysteresis::Line;

/// A tangent holds within this share of its velocity. Its force is then off by about the square.
const REACH: f64 = 1e-4;
/// A velocity this small against the floor's is near to rounding noise.
const NOISE: f64 = 1e-11;
/// The steepest tangent, over the impedance. Below an exponent of 1 the curve is vertical at rest,
/// and a steeper line would turn the noise in the velocity into force.
const STEEPEST: f64 = 1e4;
/// How nearly a new point must carry the load. The next iteration does the rest.
const NEAR: f64 = 0.05;
const ITERATIONS: usize = 20;

#[derive(Debug)]
pub struct Damper {
    /// A force, the velocity at which the damper has it, and the exponent.
    rating: [f64; 3],
    /// The mass that resists a sudden velocity across the storey.
    mass: f64,
    /// Force against velocity.
    pub(super) line: Line,
    /// How often the line has moved in this step.
    pub(super) moves: u32,
    /// At the last accepted step.
    pub(super) velocity: f64,
    pub(super) force: f64,
}

/// A solution that lies beyond a damper's line.
pub(super) struct Departure {
    velocity: f64,
    force: f64,
    /// The floors' inertia, as a force per velocity gained in a step.
    impedance: f64,
    /// The one power that the new line usually needs: a base and its exponent.
    pub base: f64,
    pub exponent: f64,
}

impl Damper {
    pub(super) fn new(rating: [f64; 3], mass: f64) -> Self {
        let [force, velocity, exponent] = rating;
        let reach = if exponent == 1.0 { f64::INFINITY } else { 0.0 };
        let line = Line { slope: force / velocity, lower: -reach, upper: reach, ..Line::ZERO };
        Self { rating, mass, line, moves: 0, velocity: 0.0, force: 0.0 }
    }

    /// For the `velocity` that solves a step on the present line, unless that holds. `rate` is 2/h.
    #[inline(always)]
    pub(super) fn departure(
        &self,
        velocity: f64,
        floor_speed: f64,
        rate: f64,
    ) -> Option<Departure> {
        let [rated_force, rated_velocity, exponent] = self.rating;
        let (force, impedance) = (self.line.force(velocity), rate * self.mass);
        // Tested as an unbalanced force, since near rest a small change of velocity proves nothing.
        let beyond = (self.line.lower - velocity).max(velocity - self.line.upper);
        (impedance * beyond > NOISE * (impedance * floor_speed + force.abs())).then(|| {
            let (base, exponent) = if self.line.slope < impedance {
                (velocity.abs() / rated_velocity, exponent)
            } else {
                (force.abs() / rated_force, 1.0 / exponent)
            };
            Departure { velocity, force, impedance, base, exponent }
        })
    }

    /// Moves the line to near where the damper and the floors' inertia together carry the
    /// departure's load. Mostly it is enough to keep the velocity of a soft damper, as Newton's
    /// method does, or the force of a stiff one. But that alone cycles where the storey stops.
    #[inline(always)]
    pub(super) fn follow(&mut self, departure: &Departure, power: f64) {
        let [rated_force, rated_velocity, exponent] = self.rating;
        let Departure { velocity, force, impedance, .. } = *departure;
        let load = force + impedance * velocity;
        let (mut v, mut f) = if self.line.slope < impedance {
            (velocity.abs(), rated_force * power)
        } else {
            (rated_velocity * power, force.abs())
        };
        if !is_near(f + impedance * v, load.abs()) {
            (v, f) = self.carrying(load.abs(), impedance);
        }
        let (side, slope) = (load.signum(), (exponent * f / v).min(STEEPEST * impedance));
        let (lower, upper) = (side * v - REACH * v, side * v + REACH * v);
        self.line = Line { slope, intercept: side * (f - slope * v), lower, upper, ..Line::ZERO };
        self.moves += 1;
    }

    /// That velocity and force, by Newton's method from above. In logarithms the load is convex.
    fn carrying(&self, load: f64, impedance: f64) -> (f64, f64) {
        let [rated_force, rated_velocity, exponent] = self.rating;
        let point = |log: f64| (rated_velocity * log.exp(), rated_force * (exponent * log).exp());
        let inertia_alone = (load / (impedance * rated_velocity)).ln();
        let mut log = inertia_alone.min((load / rated_force).ln() / exponent);
        for _ in 0..ITERATIONS {
            let (v, f) = point(log);
            let carried = f + impedance * v;
            if is_near(carried, load) {
                return (v, f);
            }
            log -= (carried / load).ln() * carried / (exponent * f + impedance * v);
        }
        point(log)
    }

    /// Accepts a step, at a velocity on the line.
    pub(super) fn commit(&mut self, velocity: f64) {
        (self.velocity, self.force, self.moves) = (velocity, self.line.force(velocity), 0);
    }

    /// The sum of the forces at both ends of a step in which the storey would not move.
    pub(super) fn load(&self) -> f64 {
        self.force + self.line.force(-self.velocity)
    }
}

fn is_near(carried: f64, load: f64) -> bool {
    (carried - load).abs() <= NEAR * load
}
