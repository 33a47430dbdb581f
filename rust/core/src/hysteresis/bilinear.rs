//! A bilinear spring with kinematic hardening.

use super::{Line, Point, Rules};

#[derive(Clone, Copy, Debug)]
pub struct Bilinear {
    stiffness: f64,
    hardening_slope: f64,
    yield_point: (f64, f64),
}

impl Bilinear {
    pub const NAME: &str = "bilinear";
    pub const PARAMETERS: [&str; 3] = ["stiffness", "yield_force", "hardening"];

    pub fn new([stiffness, yield_force, hardening]: [f64; 3]) -> Self {
        Self {
            stiffness,
            hardening_slope: hardening * stiffness,
            yield_point: (yield_force / stiffness, yield_force),
        }
    }
}

impl Rules for Bilinear {
    fn virgin(&self) -> Line {
        Line::elastic(self.stiffness, self.yield_point.0)
    }

    fn counts_steps(&self) -> bool {
        false
    }

    #[inline(always)]
    fn leave(&mut self, line: &Line, from: &Point, to: f64) -> Option<Line> {
        let mut elastic = *line;
        if line.direction != 0.0 {
            // The elastic range keeps its width of twice the yield displacement.
            let side = line.direction;
            let turn = (side * from.displacement, side * from.force);
            let far_end = turn.0 - 2.0 * self.yield_point.0;
            elastic = Line::unloading(side, self.stiffness, turn, far_end, turn.0);
            if elastic.holds(from.displacement, to) {
                return Some(elastic);
            }
        }
        let (side, start) = elastic.exit(to);
        Some(Line::loading(side, self.hardening_slope, self.yield_point, start, f64::INFINITY))
    }
}
