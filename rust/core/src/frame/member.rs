//! An elastic member and its two hinges, in every lane.
//!
//! Rotations and moments are positive in sagging at both ends. With d the ends' rotations from
//! the chord, r the hinges' and k = EI/L [4 -2; -2 4], the end moments at the end of a step are
//!
//! ```text
//! m = κ k (d - r) + H = s r + g
//! ```
//!
//! κ = 1 + 2 a1 / h holds the damping by Newmark's rule, and s and g are the hinges' lines.
//! H is all that the member remembers: its load, and its damping in the steps before.

use pulp::Simd;

use super::Section;
use crate::hysteresis::Line;
use crate::simd::{Mask, Vector};

/// A hinge or a storey's spring: its present line, and where it stands.
#[derive(Clone, Copy)]
pub struct SpringRows<S: Simd> {
    pub slope: Vector<S>,
    pub intercept: Vector<S>,
    lower: Vector<S>,
    upper: Vector<S>,
    direction: Vector<S>,
    pub trial: Vector<S>,
    pub accepted: Vector<S>,
    pub peak: Vector<S>,
}

impl<S: Simd> SpringRows<S> {
    pub fn new(zero: Vector<S>) -> Self {
        let [slope, intercept, lower, upper, direction, trial, accepted, peak] = [zero; 8];
        Self { slope, intercept, lower, upper, direction, trial, accepted, peak }
    }

    #[inline(always)]
    pub fn set_line(&mut self, lane: usize, line: &Line) {
        self.slope.set_lane(lane, line.slope);
        self.intercept.set_lane(lane, line.intercept);
        self.lower.set_lane(lane, line.lower);
        self.upper.set_lane(lane, line.upper);
        self.direction.set_lane(lane, line.direction);
    }

    pub fn line(&self, lane: usize) -> Line {
        let rows = [self.slope, self.intercept, self.lower, self.upper, self.direction];
        let [slope, intercept, lower, upper, direction] = rows.map(|row| row.lane(lane));
        Line { slope, intercept, lower, upper, direction }
    }

    pub fn stand_at(&mut self, lane: usize, displacement: f64) {
        self.accepted.set_lane(lane, displacement);
        self.peak.set_lane(lane, displacement.abs());
    }

    #[inline(always)]
    pub fn force(&self, displacement: Vector<S>) -> Vector<S> {
        self.intercept + self.slope * displacement
    }

    /// Notes the trial, and gives a bit for each lane in which it leaves the line.
    #[inline(always)]
    pub fn attempt(&mut self, trial: Vector<S>) -> u8 {
        self.trial = trial;
        let onward = trial.like(0.0).at_most((trial - self.accepted) * self.direction);
        let holds = self.lower.at_most(trial).and(trial.at_most(self.upper)).and(onward);
        (holds.bits(0) ^ ((1 << S::F64_LANES) - 1)) as u8
    }

    /// Gives the trial in the lanes of `mask`, and zero in the others.
    #[inline(always)]
    pub fn accept(&mut self, mask: Mask<S>) -> Vector<S> {
        let trial = mask.keep(self.trial);
        self.accepted = trial + mask.clear(self.accepted);
        self.peak = self.peak.peak(trial);
        trial
    }
}

/// How the history H of an elastic part goes from step to step: to α m - β H, for a force m.
#[derive(Clone, Copy)]
pub struct Damping<S: Simd> {
    alpha: Vector<S>,
    beta: Vector<S>,
}

impl<S: Simd> Damping<S> {
    pub fn new(zero: Vector<S>) -> Self {
        Self { alpha: zero, beta: zero }
    }

    pub fn set(&mut self, lane: usize, kappa: f64) {
        self.alpha.set_lane(lane, 2.0 * (1.0 - kappa) / kappa);
        self.beta.set_lane(lane, (2.0 - kappa) / kappa);
    }

    /// The same in the lanes of `mask`. In the others it leaves H as it is, for any finite force.
    #[inline(always)]
    pub fn only_in(&self, mask: Mask<S>) -> Self {
        Self { alpha: mask.keep(self.alpha), beta: mask.choose(self.beta, self.beta.like(-1.0)) }
    }

    #[inline(always)]
    pub fn next(&self, history: Vector<S>, force: Vector<S>) -> Vector<S> {
        self.alpha * force - self.beta * history
    }
}

/// A member's stiffness between the rotations of its joints, 1 and 2, and the displacement w
/// across it.
#[derive(Clone, Copy)]
pub struct Tangent<S: Simd> {
    pub k11: Vector<S>,
    pub k12: Vector<S>,
    pub k22: Vector<S>,
    pub k1w: Vector<S>,
    pub k2w: Vector<S>,
    pub kww: Vector<S>,
}

impl<S: Simd> Tangent<S> {
    pub fn new(zero: Vector<S>) -> Self {
        Self { k11: zero, k12: zero, k22: zero, k1w: zero, k2w: zero, kww: zero }
    }
}

#[derive(Clone, Copy)]
pub struct MemberRows<S: Simd> {
    /// The chord turns by these times the joints' rotations and w: the arms over L, and 1 / L.
    chord: [Vector<S>; 3],
    /// 2 κ EI / L.
    stiffness: Vector<S>,
    /// Twice the moment that the load gives at either end if both are fixed.
    twice_fixed: Vector<S>,
    /// The entries 11, 12 and 22 of the inverse of κ k + s.
    flexibility: [Vector<S>; 3],
    history: [Vector<S>; 2],
}

impl<S: Simd> MemberRows<S> {
    pub fn new(zero: Vector<S>) -> Self {
        let (chord, flexibility, history) = ([zero; 3], [zero; 3], [zero; 2]);
        Self { chord, stiffness: zero, twice_fixed: zero, flexibility, history }
    }

    /// Puts a member into a lane, at rest under the end `moments`.
    pub fn place(&mut self, lane: usize, section: &Section, kappa: f64, moments: [f64; 2]) {
        let [length, first_arm, second_arm, rigidity, _, load] = *section;
        let fixed = -load * length * length / 12.0;
        for (row, value) in self.chord.iter_mut().zip([first_arm, second_arm, 1.0]) {
            row.set_lane(lane, value / length);
        }
        self.stiffness.set_lane(lane, 2.0 * kappa * rigidity / length);
        self.twice_fixed.set_lane(lane, 2.0 * fixed);
        for (history, moment) in self.history.iter_mut().zip(moments) {
            history.set_lane(lane, fixed + (1.0 - kappa) * (moment - fixed));
        }
    }

    /// After a hinge's slope has changed. Nothing is divided by a slope, so any will do.
    #[inline(always)]
    pub fn renew(&mut self, hinges: &[SpringRows<S>; 2]) -> Tangent<S> {
        let (k, s1, s2) = (self.stiffness, hinges[0].slope, hinges[1].slope);
        let (first, second) = (k + k + s1, k + k + s2);
        let inverse = k.like(1.0) / (first * second - k * k);
        let share = k * inverse;
        self.flexibility = [second * inverse, share, first * inverse];

        // The tangent between d and m is [t11 -t12; -t12 t22].
        let (t11, t22) = (s1 * share * (k + second + s2), s2 * share * (k + first + s1));
        let t12 = s1 * s2 * share;
        let ([a1, a2, c], p1, p2) = (self.chord, t11 + t12, t22 + t12);
        let (h1, h2) = (p1 + (p1 + p2) * a1, p2 + (p1 + p2) * a2);
        Tangent {
            k11: t11 + a1 * (p1 + h1),
            k12: t12 + p1 * a2 + a1 * h2,
            k22: t22 + a2 * (p2 + h2),
            k1w: c * h1,
            k2w: c * h2,
            kww: (p1 + p2) * c * c,
        }
    }

    #[inline(always)]
    fn hinge_rotations(&self, first: Vector<S>, second: Vector<S>) -> [Vector<S>; 2] {
        let [a11, a12, a22] = self.flexibility;
        [a11 * first + a12 * second, a12 * first + a22 * second]
    }

    /// Takes the step in the lanes of `mask`, to which `damping` must be confined. Gives the forces
    /// on the two rotations and on w that would then hold them all at zero.
    #[inline(always)]
    pub fn advance(
        &mut self,
        hinges: &mut [SpringRows<S>; 2],
        damping: &Damping<S>,
        mask: Mask<S>,
    ) -> [Vector<S>; 3] {
        let ([first, second], [h1, h2], load) = (hinges, self.history, mask.keep(self.twice_fixed));
        let (r1, r2) = (first.accept(mask), second.accept(mask));
        let h1 = damping.next(h1, first.force(r1)) + load;
        let h2 = damping.next(h2, second.force(r2)) + load;
        self.history = [h1, h2];

        let [r1, r2] = self.hinge_rotations(h1 - first.intercept, h2 - second.intercept);
        let (m1, m2) = (first.force(r1), second.force(r2));
        let ([a1, a2, c], couple) = (self.chord, m2 - m1);
        [a1 * couple - m1, a2 * couple + m2, c * couple]
    }

    /// Finds the hinges' rotations from those of the joints and w. Gives the lanes that leave
    /// each hinge's line.
    #[inline(always)]
    pub fn attempt(&self, hinges: &mut [SpringRows<S>; 2], ends: [Vector<S>; 3]) -> [u8; 2] {
        let ([a1, a2, c], [x1, x2, w], [h1, h2]) = (self.chord, ends, self.history);
        let chord = a1 * x1 + a2 * x2 + c * w;
        let (hogging, sagging) = (x1 + chord, x2 + chord);
        let (both, [first, second]) = (hogging + sagging, hinges);
        let [r1, r2] = self.hinge_rotations(
            (h1 - first.intercept) - self.stiffness * (both + hogging),
            (h2 - second.intercept) + self.stiffness * (both + sagging),
        );
        [first.attempt(r1), second.attempt(r2)]
    }
}
