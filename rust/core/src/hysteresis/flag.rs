//! The ideal flag-shaped spring, which comes back to the origin.

use super::{Line, Point, Rules};

#[derive(Clone, Copy, Debug)]
pub struct Flag {
    stiffness: f64,
    hardening: f64,
    yield_displacement: f64,
    /// The displacement at which the lower line rejoins the elastic one.
    closing: f64,
}

impl Flag {
    pub const NAME: &str = "flag";
    pub const PARAMETERS: [&str; 4] = ["stiffness", "yield_force", "hardening", "flag_height"];

    pub fn new([stiffness, yield_force, hardening, height]: [f64; 4]) -> Self {
        let uy = yield_force / stiffness;
        Self { stiffness, hardening, yield_displacement: uy, closing: (1.0 - height) * uy }
    }
}

impl Rules for Flag {
    fn virgin(&self) -> Line {
        Line::elastic(self.stiffness, self.yield_displacement)
    }

    #[inline(always)]
    fn leave(&mut self, line: &Line, from: &Point, to: f64) -> Option<Line> {
        let Self { stiffness, hardening, yield_displacement: uy, closing } = *self;
        let slope = hardening * stiffness;
        let upper =
            |side, start| Line::loading(side, slope, (uy, stiffness * uy), start, f64::INFINITY);
        let closed = line.direction == 0.0 && line.intercept == 0.0;
        let side = if closed { to.signum() } else { from.displacement.signum() };
        let (start, x) = ((side * from.displacement, side * from.force), side * to);
        if closed {
            return Some(if x > uy { upper(side, uy) } else { self.virgin() });
        }
        // How much further out than the first the present elastic line meets the flag's edges.
        let shift = (start.0 - start.1 / stiffness) / (1.0 - hardening);
        Some(if x < -uy {
            upper(-side, uy)
        } else if x <= closing {
            Line::unloading(side, stiffness, (0.0, 0.0), -uy, closing)
        } else if x < closing + shift {
            let through = (-closing, -stiffness * closing);
            Line::loading(-side, slope, through, -closing - shift, -closing).passing()
        } else if x <= uy + shift {
            Line::unloading(side, stiffness, start, closing + shift, uy + shift)
        } else {
            upper(side, uy + shift)
        })
    }

    fn counts_steps(&self) -> bool {
        false
    }
}
