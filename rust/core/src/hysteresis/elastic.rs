//! A linear spring.

use super::{Line, Point, Rules};

#[derive(Clone, Copy, Debug)]
pub struct Elastic {
    stiffness: f64,
}

impl Elastic {
    pub const NAME: &str = "elastic";
    pub const PARAMETERS: [&str; 1] = ["stiffness"];

    pub fn new([stiffness]: [f64; 1]) -> Self {
        Self { stiffness }
    }
}

impl Rules for Elastic {
    fn virgin(&self) -> Line {
        Line::elastic(self.stiffness, f64::INFINITY)
    }

    fn leave(&mut self, line: &Line, _: &Point, _: f64) -> Option<Line> {
        Some(*line)
    }

    fn counts_steps(&self) -> bool {
        false
    }
}
