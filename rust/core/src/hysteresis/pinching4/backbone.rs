//! One side of the four-point model.

use std::array::from_fn;

use crate::hysteresis::{Line, Xy, slope};

/// A straight piece of a backbone, as far as the displacement `end`.
#[derive(Clone, Copy, Debug)]
struct Piece {
    start: Xy,
    slope: f64,
    end: f64,
}

impl Piece {
    #[inline(always)]
    fn force(&self, x: f64) -> f64 {
        self.start.1 + self.slope * (x - self.start.0)
    }
}

#[derive(Clone, Copy, Debug)]
#[repr(C, align(64))]
pub struct Backbone {
    /// The inverse of the first slope.
    pub flexibility: f64,
    /// Over the target's displacement and force.
    pub pinch: Xy,
    unloading_force: f64,
    /// The piece of the last target, which spares most searches. No result depends on it.
    recent: Piece,
    /// Onward from the end of the virgin range, and from each of the four points.
    pieces: [Piece; 5],
    pub stiffness: f64,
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
        let end = |i: usize| points.get(i + 1).map_or(f64::INFINITY, |point| point.0);
        let pieces = from_fn(|i| Piece { start: points[i], slope: slopes[i], end: end(i) });
        let (flexibility, recent) = (stiffness.recip(), pieces[0]);
        Self { flexibility, pinch: (rd, rf), unloading_force, recent, pieces, stiffness }
    }

    /// One of the four points, or for 0 the end of the virgin range.
    #[inline(always)]
    pub fn point(&self, number: usize) -> Xy {
        self.pieces[number].start
    }

    /// From the origin to the last point.
    pub fn area(&self) -> f64 {
        let strip = |from: Xy, to: Xy| 0.5 * (from.1 + to.1) * (to.0 - from.0);
        let strips = (0..4).map(|i| strip(self.point(i), self.point(i + 1)));
        strip((0.0, 0.0), self.point(0)) + strips.sum::<f64>()
    }

    #[inline(always)]
    fn piece(&self, x: f64) -> &Piece {
        &self.pieces[self.pieces[..4].iter().filter(|piece| x > piece.end).count()]
    }

    #[inline(always)]
    pub fn force(&mut self, x: f64) -> f64 {
        if x <= self.recent.start.0 || x > self.recent.end {
            self.recent = *self.piece(x);
        }
        self.recent.force(x)
    }

    /// The force at which unloading towards this side ends, without damage.
    #[inline(always)]
    pub fn unloaded_force(&self, reach: f64) -> f64 {
        self.unloading_force * self.point(3 + usize::from(reach > self.point(3).0)).1
    }

    /// The line that holds at `x`, no earlier than `start`, with its forces times `strength`.
    #[inline(always)]
    pub fn line(&self, side: f64, strength: f64, start: f64, x: f64) -> Line {
        let Piece { start: corner, slope, end } = *self.piece(x);
        let through = (corner.0, strength * corner.1);
        Line::loading(side, strength * slope, through, start.max(corner.0), end)
    }
}
