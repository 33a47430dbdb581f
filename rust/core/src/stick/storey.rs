//! One storey, with its springs in parallel and its damper, and the floor above it.

use std::ops::{Deref, DerefMut};

use super::Damper;
use crate::hysteresis::{Line, Spring};

/// A slice of springs. A lone one is held in place, which saves the lanes a cache miss.
#[derive(Debug)]
pub enum Springs {
    One([Spring; 1]),
    Many(Box<[Spring]>),
}

impl Default for Springs {
    fn default() -> Self {
        Self::Many([].into())
    }
}

impl Deref for Springs {
    type Target = [Spring];
    fn deref(&self) -> &[Spring] {
        match self {
            Self::One(one) => one,
            Self::Many(many) => many,
        }
    }
}

impl DerefMut for Springs {
    fn deref_mut(&mut self) -> &mut [Spring] {
        match self {
            Self::One(one) => one,
            Self::Many(many) => many,
        }
    }
}

#[derive(Debug, Default)]
pub struct Storey {
    pub springs: Springs,
    pub(super) damper: Option<Box<Damper>>,
    pub mass: f64,
    /// Viscous coefficient between the floor and the ground: a0 m.
    pub floor_damping: f64,
    /// Viscous coefficient across the storey: a1 times the springs' initial stiffness.
    pub storey_damping: f64,
    /// Stiffness lost to P-delta: the weight above, divided by the height.
    pub geometric: f64,
    /// Across the storey. This and what follows are at the last accepted step.
    pub displacement: f64,
    /// Of the floor, relative to the ground.
    pub velocity: f64,
    /// Of the floor, absolute.
    pub acceleration: f64,
}

impl Storey {
    /// The springs' force, without damping or P-delta.
    pub fn force(&self) -> f64 {
        self.springs.iter().map(|spring| spring.point.force).sum()
    }

    pub fn damper_force(&self) -> f64 {
        self.damper.as_ref().map_or(0.0, |damper| damper.force)
    }

    /// The viscous coefficient across the storey, with the slope of the damper's line.
    #[inline(always)]
    pub(super) fn viscosity(&self) -> f64 {
        self.storey_damping + self.damper.as_ref().map_or(0.0, |damper| damper.line.slope)
    }

    /// The sum of the springs' trial lines.
    #[inline(always)]
    pub(super) fn line(&self) -> Line {
        self.springs.iter().map(|spring| *spring.line()).reduce(Line::plus).unwrap_or(Line::ZERO)
    }

    /// Tries a step from the accepted state to the displacement `to`, and gives its line.
    #[inline(always)]
    pub(super) fn try_step(&mut self, to: f64) -> Line {
        for spring in &mut *self.springs {
            spring.try_step(to);
        }
        self.line()
    }

    /// Accepts the trial, at a displacement on its line.
    #[inline(always)]
    pub(super) fn commit(&mut self, displacement: f64) {
        self.displacement = displacement;
        for spring in &mut *self.springs {
            spring.commit(displacement);
        }
    }

    /// The storey's shear, which is the springs' force less the P-delta shear. A falling
    /// loading line is cut where the shear reaches zero, since the storey collapses there.
    #[inline(always)]
    pub(super) fn shear(&self, line: &Line) -> Line {
        let mut shear = Line { slope: line.slope - self.geometric, ..*line };
        if self.geometric > 0.0 && shear.slope < 0.0 && !line.is_passing() {
            let zero = -shear.intercept / shear.slope;
            if line.direction > 0.0 {
                shear.upper = shear.upper.min(zero);
            } else if line.direction < 0.0 {
                shear.lower = shear.lower.max(zero);
            }
        }
        shear
    }

    /// Whether the trial, which ends at `displacement`, is a collapse.
    pub(super) fn collapses(&self, displacement: f64) -> bool {
        let shear = self.shear(&self.line());
        // Linear survivors that cannot carry the weight would never reach a line that is cut.
        let buckles = shear.slope < 0.0 && shear.lower.is_infinite() && shear.upper.is_infinite();
        let failed = self.springs.iter().filter(|spring| spring.has_failed()).count();
        shear.ends_before(displacement) || failed > 0 && (failed == self.springs.len() || buckles)
    }
}
