//! The route from a reversal to its target, in the coordinates of the side that it heads for.

use crate::hysteresis::{Line, Xy, greater, lesser, slope};

/// In the elastic range all four points are in line, and this margin spares two corners.
const MARGIN: f64 = 1.0 - 1e-12;

/// What a route is made from. Stiffnesses are given by their inverses, which spares divisions.
#[derive(Clone, Copy, Debug)]
pub struct Transit {
    pub start: Xy,
    pub target: Xy,
    /// Before it is moved to keep reloading from being too stiff.
    pub pinch: Xy,
    /// The force at which unloading ends.
    pub unloaded_force: f64,
    pub unloading: f64,
    /// In the step of the reversal, and after it.
    pub reloading: [f64; 2],
}

impl Transit {
    /// Lays the route. Gives the line at `x` for the step of the reversal, which has a route of its
    /// own, and whether later steps have another line there.
    #[inline(always)]
    pub fn lay(&self, route: &mut Route, side: f64, x: f64) -> (Line, bool) {
        let Self { start, target, reloading: [first, later], .. } = *self;
        if start.0 >= 0.0 {
            *route = self.straight();
            return (Line::joining(side, start, target, false), false);
        }
        // The usual case takes no branch that is hard to guess, so that the processor can start on
        // the next spring meanwhile. If the softer reloading leaves all in order, both do.
        let (unloaded, softer) = (self.unloaded(), greater(first, later));
        let (run, rise) = (self.pinch(softer).0 - unloaded.0, self.pinch.1 - unloaded.1);
        let excess = rise * lesser(self.unloading, softer) - MARGIN * run;
        let too_steep = lesser(excess, self.unloaded_force - start.1) >= 0.0;
        if run <= 0.0 || rise < 0.0 || too_steep || !rises(self.pinch, target) {
            return self.lay_by_all_rules(route, side, x);
        }
        let (first, later) = (self.pinch(first), self.pinch(later));
        *route = Route::through([start, unloaded, first, target]);
        let line = route.line(side, x);
        route.x[2] = later.0;
        (line, (x > unloaded.0) & (first.0 != later.0))
    }

    #[inline(never)]
    fn lay_by_all_rules(self, route: &mut Route, side: f64, x: f64) -> (Line, bool) {
        let [first, later] = self.reloading;
        *route = self.route(later);
        let line = route.line(side, x);
        let own = if first == later { line } else { self.route(first).line(side, x) };
        (own, own != line)
    }

    #[inline(always)]
    fn straight(&self) -> Route {
        Route::through([self.start, self.start, self.start, self.target])
    }

    #[inline(always)]
    fn unloaded_at(&self, force: f64) -> Xy {
        (self.start.0 + (force - self.start.1) * self.unloading, force)
    }

    /// The end of unloading, or the start if its force is already past that.
    #[inline(always)]
    fn unloaded(&self) -> Xy {
        self.unloaded_at(greater(self.unloaded_force, self.start.1))
    }

    #[inline(always)]
    fn pinch(&self, reloading: f64) -> Xy {
        let Self { pinch, target, .. } = self;
        (lesser(pinch.0, target.0 - (target.1 - pinch.1) * reloading), pinch.1)
    }

    fn route(&self, reloading: f64) -> Route {
        let Self { start, target, .. } = *self;
        let (mut unloaded, mut pinch) = (self.unloaded(), self.pinch(reloading));
        let (unloads, between) = (self.unloaded_force >= start.1, slope(unloaded, pinch));
        if pinch.0 < start.0 || unloads && between * lesser(self.unloading, reloading) > MARGIN {
            return self.straight();
        }
        if unloads && (pinch.0 < unloaded.0 || between < 0.0) {
            if unloaded.0 > 0.0 {
                unloaded = start;
            } else if pinch.0 < 0.0 {
                pinch = unloaded;
            } else {
                let mean = 0.5 * (unloaded.1 + pinch.1);
                let (low, high) = (mean - 0.01 * mean.abs(), mean + 0.01 * mean.abs());
                unloaded = self.unloaded_at(low);
                pinch = (target.0 - (target.1 - high) / slope(pinch, target), high);
            }
        }
        let in_order = rises(start, unloaded) && rises(unloaded, pinch) && rises(pinch, target);
        if in_order { Route::through([start, unloaded, pinch, target]) } else { self.straight() }
    }
}

#[inline(always)]
fn rises(from: Xy, to: Xy) -> bool {
    from.0 <= to.0 && from.1 <= to.1
}

/// Start, end of unloading, pinch point and target. Neighbours may coincide.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Route {
    x: [f64; 4],
    y: [f64; 4],
}

impl Route {
    #[inline(always)]
    fn through([a, b, c, d]: [Xy; 4]) -> Self {
        Self { x: [a.0, b.0, c.0, d.0], y: [a.1, b.1, c.1, d.1] }
    }

    /// For a step that has passed the target already.
    pub fn ending_at(x: f64) -> Self {
        Self { x: [x; 4], y: [0.0; 4] }
    }

    /// The target's displacement.
    #[inline(always)]
    pub fn end(&self) -> f64 {
        self.x[3]
    }

    /// The line that holds at `x`, which lies beyond the start.
    #[inline(always)]
    pub fn line(&self, side: f64, x: f64) -> Line {
        let piece = usize::from(x > self.x[1]) + usize::from(x > self.x[2]);
        let point = |i: usize| (self.x[i], self.y[i]);
        Line::joining(side, point(piece), point(piece + 1), piece < 2)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_usual_case_gives_what_all_the_rules_give() {
        let mut state = 2003_u64;
        let mut between = |low: f64, high: f64| {
            state = state.wrapping_mul(6364136223846793005).wrapping_add(1442695040888963407);
            low + (high - low) * (state >> 11) as f64 / (1_u64 << 53) as f64
        };
        let mut briefs = 0;
        for _ in 0..20_000 {
            let (start, target) = ((between(-3.0, 0.0), between(-1.5, 0.5)), (2.0, 1.0));
            let transit = Transit {
                start,
                target,
                pinch: (between(-0.5, 1.9), between(-0.1, 0.9)),
                unloaded_force: between(-0.3, 0.3),
                unloading: between(0.5, 2.0),
                reloading: [between(0.5, 2.0), between(0.5, 2.0)],
            };
            let (x, [mut quick, mut full]) = (between(start.0, target.0), [Route::default(); 2]);
            let (line, brief) = transit.lay(&mut quick, -1.0, x);
            assert_eq!((line, brief), transit.lay_by_all_rules(&mut full, -1.0, x), "{transit:?}");
            assert_eq!(quick, full, "{transit:?}");
            briefs += usize::from(brief);
        }
        assert!((2_000..18_000).contains(&briefs));
    }
}
