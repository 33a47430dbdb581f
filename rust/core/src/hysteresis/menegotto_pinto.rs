//! The smooth bilinear spring of Menegotto and Pinto, without isotropic hardening.

use super::{Line, Point, Rules, slot};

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
    /// From the start to where the elastic line meets the asymptote.
    length: f64,
    sharpness: f64,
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
        self.branch = Branch { side, start: (x, y), length: length.abs(), sharpness };
    }
}

impl Rules for MenegottoPinto {
    const CURVED: bool = true;

    fn virgin(&self) -> Line {
        Line::elastic(self.stiffness, 0.0)
    }

    fn leave(&mut self, _: &Line, from: &Point, to: f64) -> Option<Line> {
        let side = (to - from.displacement).signum();
        if side != self.branch.side {
            self.turn(side, from);
        }
        let (Branch { start, length, sharpness, .. }, x) = (self.branch, side * to);
        let moved = x - start.0;
        // In ratios below 1, since the length is nearly zero after a very small reversal.
        let (short, long) = (moved.min(length), moved.max(length));
        let sum = 1.0 + (short / long).powf(sharpness);
        let bend = sum.powf(-1.0 / sharpness);
        let share = if moved > length { (sum - 1.0) * short / long } else { 1.0 };
        let mix = |linear: f64, curved: f64| {
            self.stiffness * (self.hardening * linear + (1.0 - self.hardening) * curved)
        };
        let force = start.1 + mix(moved, short * bend);
        Some(Line::loading(side, mix(1.0, share * bend / sum), (x, force), x, x))
    }
}
