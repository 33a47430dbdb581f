//! What the three models of Ibarra, Medina and Krawinkler share: the backbone, and deterioration
//! by energy. docs/imk.md gives the rules and where they depart from OpenSees.
//!
//! Each side works in its own coordinates, x = side u and y = side f.

use std::array::from_fn;

use super::{Line, Point, Ultimate, power};

/// The names of the shared parameters, and then of a model's own.
macro_rules! parameters {
    ($($own:literal),*) => {
        parameters!(
            ["yield_force", "hardening", "cap_ductility", "post_cap", "residual",
                "ultimate_ductility", "deterioration_rate"],
            $($own),*
        )
    };
    ([$($side:literal),*], $($own:literal),*) => {[
        $($side,)*
        $(concat!("negative.", $side),)*
        "stiffness",
        "exponent",
        "gamma_strength",
        "gamma_cap",
        "gamma_unloading",
        $($own),*
    ]};
}

mod bilinear;
mod peak_oriented;

pub use bilinear::ImkBilinear;
pub use peak_oriented::{ImkPinching, PeakOriented};

/// The constants of one side.
#[derive(Clone, Copy, Debug)]
struct Side {
    yield_force: f64,
    post_cap_slope: f64,
    residual_force: f64,
    /// The factor on all deterioration but that of unloading.
    rate: f64,
}

/// The part of one side's backbone that deteriorates.
#[derive(Clone, Copy, Debug)]
struct Strength {
    yield_force: f64,
    hardening_slope: f64,
    /// The force at which the post-cap line meets x = 0; infinite without a cap.
    post_cap_intercept: f64,
}

impl Strength {
    /// The force at which the hardening line meets x = 0.
    #[inline(always)]
    fn intercept(&self, stiffness: f64) -> f64 {
        self.yield_force * (1.0 - self.hardening_slope / stiffness)
    }
}

#[derive(Clone, Copy, Debug)]
struct Constants {
    stiffness: f64,
    sides: [Side; 2],
    ultimate: Ultimate,
    exponent: f64,
    /// For basic strength, post-cap strength and unloading stiffness.
    capacity: [f64; 3],
}

/// What deteriorates in every model.
#[derive(Clone, Copy, Debug)]
struct Wear {
    sides: [Strength; 2],
    unloading_slope: f64,
    work_at_crossing: f64,
    /// The sign of the force; zero until the spring first yields.
    active: f64,
}

impl Constants {
    /// An infinite gamma switches its mode off; an infinite cap ductility means no cap.
    fn new(parameters: &[f64]) -> (Self, Wear) {
        let given: [[f64; 7]; 2] = from_fn(|side| from_fn(|i| parameters[7 * side + i]));
        let [stiffness, exponent, gamma @ ..]: [f64; 5] = from_fn(|i| parameters[14 + i]);
        let sides = given.map(|[yield_force, _, _, post_cap, residual, _, rate]| Side {
            yield_force,
            post_cap_slope: post_cap * stiffness,
            residual_force: residual * yield_force,
            rate,
        });
        let strengths = given.map(|[yield_force, hardening, cap, post_cap, ..]| Strength {
            yield_force,
            hardening_slope: hardening * stiffness,
            post_cap_intercept: if cap.is_finite() {
                yield_force * (1.0 + hardening * (cap - 1.0) - post_cap * cap)
            } else {
                f64::INFINITY
            },
        });
        let ultimate = Ultimate::new(given.map(|[fy, .., most, _]| most * (fy / stiffness)));
        let mut constants = Self { stiffness, sides, ultimate, exponent, capacity: gamma };
        constants.capacity = gamma.map(|gamma| constants.energy(gamma));
        let (unloading_slope, work_at_crossing) = (stiffness, 0.0);
        (constants, Wear { sides: strengths, unloading_slope, work_at_crossing, active: 0.0 })
    }

    /// Both sides' capacities are in terms of the positive side's yield point.
    fn energy(&self, gamma: f64) -> f64 {
        gamma * self.sides[0].yield_force * (self.sides[0].yield_force / self.stiffness)
    }

    fn virgin(&self) -> Line {
        let [upper, lower] = self.sides.map(|side| side.yield_force / self.stiffness);
        Line { lower: -lower, ..Line::elastic(self.stiffness, upper) }
    }

    /// The deterioration factor of one mode, or `None` once its energy capacity is exhausted.
    #[inline(always)]
    fn beta(&self, capacity: f64, excursion: f64, spent: f64) -> Option<f64> {
        let (excursion, left) = (excursion.max(0.0), capacity - spent);
        if left <= 0.0 || excursion > left {
            return None;
        }
        Some(power(excursion / left, self.exponent))
    }

    /// A reversal: the unloading stiffness deteriorates.
    #[inline(always)]
    fn soften(&self, wear: &mut Wear, from: &Point) -> Option<()> {
        let spent = from.work - from.force * from.force / (2.0 * wear.unloading_slope);
        let beta = self.beta(self.capacity[2], spent - wear.work_at_crossing, spent)?;
        wear.unloading_slope *= 1.0 - beta;
        Some(())
    }

    /// A crossing of zero force: the side being entered loses strength. As in OpenSees, `work`
    /// leaves out the step that crosses, which belongs to the next excursion.
    #[inline(always)]
    fn weaken(&self, wear: &mut Wear, work: f64) -> Option<()> {
        let (excursion, entered) = (work - wear.work_at_crossing, super::slot(-wear.active));
        let (side, rate) = (&mut wear.sides[entered], self.sides[entered].rate);
        let strength = 1.0 - rate * self.beta(self.capacity[0], excursion, work)?;
        let post_cap = 1.0 - rate * self.beta(self.capacity[1], excursion, work)?;
        (wear.work_at_crossing, wear.active) = (work, -wear.active);
        side.yield_force *= strength;
        side.hardening_slope *= strength;
        if side.post_cap_intercept.is_finite() {
            side.post_cap_intercept *= post_cap;
        }
        Some(())
    }
}
