//! One side of the four-point model, and the route by which the spring comes to it.

use crate::hysteresis::{Line, Xy, slope};

/// Start, end of unloading, pinch point and target. Neighbours may coincide.
pub type Route = [Xy; 4];

#[derive(Clone, Copy, Debug)]
pub struct Backbone {
    /// The end of the virgin range, then the four points.
    pub points: [Xy; 5],
    /// Onward from each point.
    slopes: [f64; 5],
    pub stiffness: f64,
    /// Over the target's displacement and force.
    pinch: Xy,
    unloading_force: f64,
}

impl Backbone {
    pub fn new(start: Xy, parameters: [f64; 12]) -> Self {
        let [stiffness, fy, d2, f2, d3, f3, d4, f4, rd, rf, unloading_force, _] = parameters;
        let point = |d: f64, f: f64| (d * (fy / stiffness), f * fy);
        let points = [start, point(1.0, 1.0), point(d2, f2), point(d3, f3), point(d4, f4)];
        let mut slopes = [0, 1, 2, 3, 3].map(|i| slope(points[i], points[i + 1]));
        if slopes[4] <= 0.0 {
            // Level for all purposes, and the same as in OpenSees.
            slopes[4] = 0.1 * points[4].1 / ((1e6 - 1.0) * points[4].0);
        }
        Self { points, slopes, stiffness, pinch: (rd, rf), unloading_force }
    }

    /// Under the four points.
    pub fn area(&self) -> f64 {
        let [_, rest @ ..] = self.points;
        let strip = |pair: &[Xy]| 0.5 * (pair[0].1 + pair[1].1) * (pair[1].0 - pair[0].0);
        0.5 * rest[0].0 * rest[0].1 + rest.windows(2).map(strip).sum::<f64>()
    }

    #[inline(always)]
    fn piece(&self, x: f64) -> usize {
        self.points[1..].iter().filter(|point| x > point.0).count()
    }

    #[inline(always)]
    pub fn force(&self, x: f64) -> f64 {
        let piece = self.piece(x);
        self.points[piece].1 + self.slopes[piece] * (x - self.points[piece].0)
    }

    /// The line that holds at `x`, no earlier than `start`, with its forces times `strength`.
    #[inline(always)]
    pub fn line(&self, side: f64, strength: f64, start: f64, x: f64) -> Line {
        let piece = self.piece(x);
        let (corner, end) = (self.points[piece], self.points.get(piece + 1));
        let (slope, through) = (strength * self.slopes[piece], (corner.0, strength * corner.1));
        Line::loading(side, slope, through, start.max(corner.0), end.map_or(f64::INFINITY, |p| p.0))
    }

    /// From a reversal at `start` to `target`, which is on this backbone.
    ///
    /// `unloading` and `reloading` are the stiffnesses left to the other side and to this one.
    #[inline(always)]
    pub fn route(
        &self,
        [start, target]: [Xy; 2],
        [unloading, reloading]: [f64; 2],
        strength: f64,
        reach: f64,
    ) -> Route {
        let straight = [start, start, start, target];
        if start.0 >= 0.0 {
            return straight;
        }
        let mut pinch = (self.pinch.0 * target.0, self.pinch.1 * target.1);
        if target.1 - pinch.1 > reloading * (target.0 - pinch.0) {
            pinch.0 = target.0 - (target.1 - pinch.1) / reloading;
        }
        if pinch.0 < start.0 {
            return straight;
        }
        let reference = self.points[if reach > self.points[3].0 { 4 } else { 3 }].1;
        let unloaded_at = |y: f64| (start.0 + (y - start.1) / unloading, y);
        let mut unloaded = unloaded_at(self.unloading_force * strength * reference);
        let between = slope(unloaded, pinch);
        if unloaded.0 < start.0 {
            unloaded = start;
        } else if between > (1.0 - 1e-12) * unloading.max(reloading) {
            // In the elastic range all four are in line, and the margin spares two corners.
            return straight;
        } else if pinch.0 < unloaded.0 || between < 0.0 {
            if unloaded.0 > 0.0 {
                unloaded = start;
            } else if pinch.0 < 0.0 {
                pinch = unloaded;
            } else {
                let mean = 0.5 * (unloaded.1 + pinch.1);
                let (low, high) = (mean - 0.01 * mean.abs(), mean + 0.01 * mean.abs());
                unloaded = unloaded_at(low);
                pinch = (target.0 - (target.1 - high) / slope(pinch, target), high);
            }
        }
        let route = [start, unloaded, pinch, target];
        let rises = |pair: &[Xy]| pair[0].0 <= pair[1].0 && pair[0].1 <= pair[1].1;
        if route.windows(2).all(rises) { route } else { straight }
    }
}

/// The line of a route that holds at `x`, which lies beyond its start.
#[inline(always)]
pub fn route_line(route: &Route, side: f64, x: f64) -> Line {
    let piece = usize::from(x > route[1].0) + usize::from(x > route[2].0);
    let (from, to) = (route[piece], route[piece + 1]);
    let line = Line::loading(side, slope(from, to), from, from.0, to.0);
    if piece < 2 { line.passing() } else { line }
}
