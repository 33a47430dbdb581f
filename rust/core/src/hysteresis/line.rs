//! The straight lines that springs are made of.

/// A displacement and a force, in the coordinates of one side: x = side u and y = side f.
pub(super) type Xy = (f64, f64);

pub(super) fn slope(from: Xy, to: Xy) -> f64 {
    (to.1 - from.1) / (to.0 - from.0)
}

/// Unlike `f64::min`, this is one instruction. It gives `b` if either is NaN.
#[inline(always)]
pub(super) fn lesser(a: f64, b: f64) -> f64 {
    if a < b { a } else { b }
}

#[inline(always)]
pub(super) fn greater(a: f64, b: f64) -> f64 {
    if a > b { a } else { b }
}

/// The size of the direction of a line that [`Line::is_passing`].
const PASSING: f64 = 0.5;

/// One straight branch of a force-displacement relation.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Line {
    pub slope: f64,
    pub intercept: f64,
    pub lower: f64,
    pub upper: f64,
    /// Its sign is the one way in which the line holds; 0 if it holds both ways.
    pub direction: f64,
}

impl Line {
    /// No force at any displacement.
    pub const ZERO: Self = Self::elastic(0.0, f64::INFINITY);

    /// A line through the origin that holds both ways, out to `limit` on either side.
    pub(super) const fn elastic(slope: f64, limit: f64) -> Self {
        Self { slope, intercept: 0.0, lower: -limit, upper: limit, direction: 0.0 }
    }

    /// A line that holds while moving towards `side`, from `start` to `end`. These and
    /// `through` are in that side's coordinates, x = side u and y = side f.
    pub(super) fn loading(side: f64, slope: f64, through: Xy, start: f64, end: f64) -> Self {
        let (lower, upper) = if side > 0.0 { (start, end) } else { (-end, -start) };
        let intercept = side * (through.1 - slope * through.0);
        Self { slope, intercept, lower, upper, direction: side }
    }

    /// As [`Line::loading`], but holding both ways.
    pub(super) fn unloading(side: f64, slope: f64, through: Xy, start: f64, end: f64) -> Self {
        Self { direction: 0.0, ..Self::loading(side, slope, through, start, end) }
    }

    /// The loading line from one point to a later one, found without a branch.
    #[inline(always)]
    pub(super) fn joining(side: f64, from: Xy, to: Xy, passing: bool) -> Self {
        let (slope, start, end) = (slope(from, to), side * from.0, side * to.0);
        Self {
            slope,
            intercept: side * from.1 - slope * start,
            lower: lesser(start, end),
            upper: greater(start, end),
            direction: side * [1.0, PASSING][usize::from(passing)],
        }
    }

    /// The same loading line, marked as one that a stiffer line follows.
    pub(super) fn passing(self) -> Self {
        Self { direction: PASSING * self.direction, ..self }
    }

    /// Whether a stiffer line follows, as one does the flat part of a pinched loop. That will
    /// catch a storey which P-delta pulls along this one, so it cannot collapse here.
    pub fn is_passing(&self) -> bool {
        self.direction.abs() == PASSING
    }

    /// The same line at one displacement only, so that the rules see the next step.
    pub(super) fn only_at(self, displacement: f64) -> Self {
        Self { lower: displacement, upper: displacement, ..self }
    }

    /// The part between two displacements.
    #[inline(always)]
    pub(super) fn between(self, lower: f64, upper: f64) -> Self {
        Self { lower: greater(lower, self.lower), upper: lesser(upper, self.upper), ..self }
    }

    /// The part in which `to` lies: short of `x` on the given side, or from there on.
    #[inline(always)]
    pub(super) fn split(mut self, side: f64, x: f64, to: f64) -> Self {
        let reached = side * to >= x;
        let edge = side * if reached { x } else { x.next_down() };
        if reached == (side > 0.0) {
            self.lower = self.lower.max(edge);
        } else {
            self.upper = self.upper.min(edge);
        }
        self
    }

    /// The line of two springs in parallel, which holds where both of theirs do. They have made
    /// the same step, so their directions cannot be opposite.
    pub fn plus(self, other: Self) -> Self {
        let follows_other = self.direction == 0.0 || other.is_passing();
        Self {
            slope: self.slope + other.slope,
            intercept: self.intercept + other.intercept,
            lower: greater(self.lower, other.lower),
            upper: lesser(self.upper, other.upper),
            direction: if follows_other { other.direction } else { self.direction },
        }
    }

    pub fn force(&self, displacement: f64) -> f64 {
        self.intercept + self.slope * displacement
    }

    pub fn ends_before(&self, displacement: f64) -> bool {
        displacement < self.lower || displacement > self.upper
    }

    /// Whether a step between two displacements goes against the line's direction.
    pub(super) fn reverses(&self, from: f64, to: f64) -> bool {
        (to - from) * self.direction < 0.0
    }

    pub(super) fn holds(&self, from: f64, to: f64) -> bool {
        // One comparison for both bounds, since the processor cannot guess which will be passed.
        !self.reverses(from, to) && greater(to, self.lower) <= lesser(self.upper, to)
    }

    /// For a displacement out of bounds: the side it lies on, and that bound in its coordinates.
    pub(super) fn exit(&self, to: f64) -> (f64, f64) {
        if to < self.lower { (-1.0, -self.lower) } else { (1.0, self.upper) }
    }
}

/// The sizes of the displacements at which the two sides fail, if either ever does.
#[derive(Clone, Copy, Debug)]
pub struct Ultimate(Option<[f64; 2]>);

impl Ultimate {
    pub fn new(sizes: [f64; 2]) -> Self {
        Self(sizes.iter().any(|size| size.is_finite()).then_some(sizes))
    }

    /// The line cut off at both ends, or `None` if `to` has reached one.
    #[inline(always)]
    pub fn limit(&self, line: Line, to: f64) -> Option<Line> {
        let Some([positive, negative]) = self.0 else { return Some(line) };
        let intact = -negative < to && to < positive;
        intact.then(|| line.split(1.0, positive, to).split(-1.0, negative, to))
    }
}
