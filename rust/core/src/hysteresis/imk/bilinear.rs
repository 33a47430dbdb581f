//! The deteriorating bilinear model, as OpenSees' `IMKBilin`. The force moves along an inner line
//! between two bounds, one for each direction.

use std::array::from_fn;

use super::{Constants, Strength, Wear};
use crate::hysteresis::{Line, Point, Rules, Xy, slot};

/// The lower of a hardening and a post-cap line, but no lower than the residual strength.
#[derive(Clone, Copy, Debug)]
struct Bound {
    /// A slope, and the force at x = 0.
    hardening: (f64, f64),
    post_cap: (f64, f64),
    residual: f64,
    /// Where the two lines meet, and where the second reaches the residual strength.
    cap: f64,
    foot: f64,
}

impl Bound {
    #[inline(always)]
    fn new(now: &Strength, stiffness: f64, post_cap_slope: f64, residual: f64) -> Self {
        let hardening = (now.hardening_slope, now.intercept(stiffness));
        let level = hardening.0 <= post_cap_slope;
        let post_cap = if level { hardening } else { (post_cap_slope, now.post_cap_intercept) };
        let cap = if level { 0.0 } else { (post_cap.1 - hardening.1) / (hardening.0 - post_cap.0) };
        let foot =
            if post_cap.0 < 0.0 { (residual - post_cap.1) / post_cap.0 } else { f64::INFINITY };
        Self { hardening, post_cap, residual, cap, foot }
    }

    fn cap_force(&self) -> f64 {
        let (slope, intercept) = self.hardening;
        if slope > 0.0 { intercept + slope * self.cap } else { intercept }
    }

    /// Where a line through `point`, steeper than all of the bound, meets it.
    #[inline(always)]
    fn meets(&self, point: Xy, slope: f64) -> f64 {
        let at = |line: (f64, f64)| (line.1 - point.1 + slope * point.0) / (slope - line.0);
        at(self.hardening).min(at(self.post_cap)).max(at((0.0, self.residual)))
    }

    /// The line that holds at `x`, no earlier than `start`.
    #[inline(always)]
    fn line(&self, side: f64, start: f64, x: f64) -> Line {
        let Self { hardening: (slope, intercept), residual, cap, foot, .. } = *self;
        let rises = if slope > 0.0 { (residual - intercept) / slope } else { f64::NEG_INFINITY };
        let (line, from, to) = if x < rises {
            ((0.0, residual), start, rises)
        } else if x < cap {
            (self.hardening, rises, cap)
        } else if x < foot {
            (self.post_cap, cap, foot)
        } else {
            ((0.0, residual), foot, f64::INFINITY)
        };
        Line::loading(side, line.0, (0.0, line.1), from.max(start), to)
    }
}

#[derive(Clone, Copy, Debug)]
pub struct ImkBilinear {
    wear: Wear,
    bounds: [Bound; 2],
    /// Whether it has met a bound since the last reversal.
    bound: bool,
    /// Whether it has ever reached the residual strength.
    worn: bool,
    constants: Constants,
}

impl ImkBilinear {
    pub const NAME: &str = "imk-bilinear";
    pub const PARAMETERS: [&str; 19] = parameters!();

    pub fn new(parameters: [f64; 19]) -> Self {
        let (constants, wear) = Constants::new(&parameters);
        let bounds = from_fn(|i| {
            let (side, stiffness) = (constants.sides[i], constants.stiffness);
            Bound::new(&wear.sides[i], stiffness, side.post_cap_slope, side.residual_force)
        });
        Self { wear, bounds, bound: false, worn: false, constants }
    }

    /// A crossing of zero force, on the inner line through `start`.
    #[inline(always)]
    fn cross(&mut self, work: f64, start: Xy) -> Option<()> {
        self.constants.weaken(&mut self.wear, work)?;
        let (entered, stiffness) = (slot(self.wear.active), self.constants.stiffness);
        let (side, now) = (&self.constants.sides[entered], &mut self.wear.sides[entered]);
        let residual = side.residual_force;
        let left = (now.yield_force - residual).max(0.0) / (side.yield_force - residual);
        let mut bound = Bound::new(now, stiffness, side.post_cap_slope * left, residual);
        let cap_force = bound.cap_force();
        let reached = start.0 + (residual - start.1) / self.wear.unloading_slope;
        if cap_force < residual {
            (now.yield_force, now.hardening_slope) = (residual, 0.0);
            bound = Bound::new(now, stiffness, 0.0, residual);
        } else if reached < bound.cap && bound.hardening.1 + bound.hardening.0 * reached < residual
        {
            // The hardening line pivots about the cap, to meet the inner line at the residual.
            if bound.cap.is_finite() {
                now.hardening_slope = (cap_force - residual) / (bound.cap - reached);
            }
            bound.hardening = (now.hardening_slope, residual - now.hardening_slope * reached);
        }
        self.bounds[entered] = bound;
        Some(())
    }
}

impl Rules for ImkBilinear {
    fn virgin(&self) -> Line {
        self.constants.virgin()
    }

    #[inline(always)]
    fn leave(&mut self, _: &Line, from: &Point, to: f64) -> Option<Line> {
        let heading = (to - from.displacement).signum();
        let start_on = |side: f64| (side * from.displacement, side * from.force);
        if self.wear.active == 0.0 {
            self.wear.active = heading;
        }
        if self.bound && heading != self.wear.active {
            self.bound = false;
            self.constants.soften(&mut self.wear, from)?;
            if self.worn {
                self.wear.unloading_slope = 0.5 * self.constants.stiffness;
            }
        }
        let slope = self.wear.unloading_slope;
        let (zero, x) = (from.displacement - from.force / slope, heading * to);
        if heading != self.wear.active && x >= heading * zero {
            self.cross(from.work, start_on(heading))?;
        }

        let active = self.wear.active;
        let (bound, start) = (&self.bounds[slot(active)], start_on(active));
        // An inner line that is flatter than the hardening line can meet the bound several times.
        let steep = slope > bound.hardening.0;
        let meets = if steep { bound.meets(start, slope) } else { f64::NEG_INFINITY };
        let mut line = Line::unloading(active, slope, start, (active * zero).next_up(), meets);
        if heading == active && (self.bound || x > meets) {
            let limit = bound.line(active, meets, x);
            if steep || active * line.force(to) > active * limit.force(to) {
                let at_residual = limit.slope == 0.0 && active * limit.intercept <= bound.residual;
                if at_residual && bound.residual == 0.0 {
                    return None;
                }
                self.worn |= at_residual && bound.post_cap.0 == 0.0;
                (line, self.bound) = (limit, true);
            }
        }
        if !self.worn {
            let [positive, negative] = [self.bounds[0].foot, self.bounds[1].foot];
            self.worn = to >= positive || -to >= negative;
            line = line.split(1.0, positive, to).split(-1.0, negative, to);
        }
        self.constants.ultimate.limit(if steep { line } else { line.only_at(to) }, to)
    }

    #[inline(always)]
    fn copy_state(&mut self, other: &Self) {
        (self.wear, self.bounds) = (other.wear, other.bounds);
        (self.bound, self.worn) = (other.bound, other.worn);
    }
}
