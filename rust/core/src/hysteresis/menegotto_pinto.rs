//! The smooth bilinear spring of Menegotto and Pinto, without isotropic hardening.
//!
//! Its lines are tangents, which hold as far as they stay within a tolerance of the curve.

use super::{Line, Point, Rules, slot};

/// The error of a tangent, as a share of the force that its branch gains up to the asymptote.
const TOLERANCE: f64 = 1e-10;

#[derive(Clone, Copy, Debug)]
pub struct MenegottoPinto {
    stiffness: f64,
    yield_force: f64,
    hardening: f64,
    /// R0, c1 and c2.
    sharpness: [f64; 3],
    /// The furthest displacement on each side.
    reach: [f64; 2],
    branch: Branch,
}

/// A curve from one reversal on, in the coordinates of the side that it heads for.
#[derive(Clone, Copy, Debug, Default)]
struct Branch {
    side: f64,
    start: (f64, f64),
    /// From the start to where the elastic line meets the asymptote, and its logarithm.
    length: f64,
    log_length: f64,
    sharpness: f64,
    /// How far from the start it is elastic, within the tolerance.
    straight: f64,
}

impl MenegottoPinto {
    pub const NAME: &str = "menegotto-pinto";
    pub const PARAMETERS: [&str; 6] = [
        "stiffness",
        "yield_force",
        "hardening",
        "sharpness",
        "sharpness_loss",
        "sharpness_ductility",
    ];

    pub fn new([stiffness, yield_force, hardening, r0, c1, c2]: [f64; 6]) -> Self {
        let (reach, branch) = ([yield_force / stiffness; 2], Branch::default());
        Self { stiffness, yield_force, hardening, sharpness: [r0, c1, c2], reach, branch }
    }

    fn turn(&mut self, side: f64, from: &Point) {
        let Self { stiffness, yield_force, hardening, sharpness: [r0, c1, c2], .. } = *self;
        let (x, y) = (side * from.displacement, side * from.force);
        self.reach[slot(-side)] = self.reach[slot(-side)].max(-x);
        let asymptote = (1.0 - hardening) * yield_force + hardening * stiffness * x;
        let length = (asymptote - y) / ((1.0 - hardening) * stiffness);
        let excursion = (self.reach[slot(side)] - x - length).abs() * stiffness / yield_force;
        let sharpness = r0 * (1.0 - c1 * excursion / (c2 + excursion));
        let length = length.abs();
        let log_length = length.ln();
        let straight = (log_length + TOLERANCE.ln() / sharpness).exp();
        self.branch = Branch { side, start: (x, y), length, log_length, sharpness, straight };
    }
}

impl Rules for MenegottoPinto {
    const CURVED: bool = true;

    fn virgin(&self) -> Line {
        Line::elastic(self.stiffness, 0.0)
    }

    #[inline(always)]
    fn leave(&mut self, _: &Line, from: &Point, to: f64) -> Option<Line> {
        let side = (to - from.displacement).signum();
        if side != self.branch.side {
            self.turn(side, from);
        }
        let Branch { start, length, log_length, sharpness, straight, .. } = self.branch;
        let (x, moved) = (side * to, side * to - start.0);
        if moved <= straight {
            return Some(Line::loading(side, self.stiffness, start, start.0, start.0 + straight));
        }
        // `corner` is the shorter over the longer, to the power R. Its inverse could overflow.
        let distance = sharpness * (moved.ln() - log_length).abs();
        let (window, corner) = (moved * window(sharpness, distance), (-distance).exp());
        let bend = power_of_one_plus(corner, -1.0 / sharpness);
        let (short, share) =
            if moved > length { (length, corner * (length / moved)) } else { (moved, 1.0) };
        let (linear, curved) =
            (self.hardening * self.stiffness, (1.0 - self.hardening) * self.stiffness);
        let force = start.1 + linear * moved + curved * short * bend;
        let slope = linear + curved * share / (1.0 + corner) * bend;
        Some(Line::loading(side, slope, (x, force), x - window, x + window))
    }
}

/// How far a tangent holds, as a share of its distance w from the branch's start. The curvature is
/// under (R + 1) exp(-distance) / w² times the force gained, and alters little within w / 2R.
#[inline(always)]
fn window(sharpness: f64, distance: f64) -> f64 {
    // Less than exp(distance / 2), and quicker.
    let flatness = (1.0 + distance / 32.0).powi(16);
    ((2.0 * TOLERANCE / (sharpness + 1.0)).sqrt() * flatness).min(0.5 / (sharpness + 2.0))
}

/// Away from the corner, three terms of the binomial series give twelve figures, and quickly.
#[inline(always)]
fn power_of_one_plus(x: f64, exponent: f64) -> f64 {
    if x * (2.0 - exponent) > 2e-3 {
        return (exponent * (1.0 + x).ln()).exp();
    }
    let second = 0.5 * exponent * (exponent - 1.0);
    (1.0 + exponent * x) + x * x * (second + second * (exponent - 2.0) / 3.0 * x)
}
