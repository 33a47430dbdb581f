//! The peak-oriented model and its pinched form, as OpenSees' `IMKPeakOriented` and `IMKPinching`.

use super::{Constants, Wear};
use crate::hysteresis::{Line, Point, Rules, Xy, slope, slot};

pub type PeakOriented = Reloading<false>;
pub type ImkPinching = Reloading<true>;

#[derive(Clone, Copy, Debug)]
struct Targets {
    /// The final target of reloading.
    peak: Xy,
    /// Where unloading last began.
    turn: Xy,
}

#[derive(Clone, Copy, Debug)]
pub struct Reloading<const PINCHED: bool> {
    wear: Wear,
    targets: [Targets; 2],
    /// Of the side entered at the latest crossing.
    pinch: Xy,
    constants: Constants,
    reloading_capacity: f64,
    /// For the pinch point's force and its displacement.
    kappa: (f64, f64),
}

impl PeakOriented {
    pub const NAME: &str = "peak-oriented";
    pub const PARAMETERS: [&str; 20] = parameters!("gamma_reloading");

    pub fn new([shared @ .., gamma]: [f64; 20]) -> Self {
        Self::at_rest(&shared, gamma, (1.0, 1.0))
    }
}

impl ImkPinching {
    pub const NAME: &str = "imk-pinching";
    pub const PARAMETERS: [&str; 22] =
        parameters!("gamma_reloading", "kappa_force", "kappa_displacement");

    pub fn new([shared @ .., gamma, force, displacement]: [f64; 22]) -> Self {
        Self::at_rest(&shared, gamma, (force, displacement))
    }
}

impl<const PINCHED: bool> Reloading<PINCHED> {
    fn at_rest(shared: &[f64], gamma_reloading: f64, kappa: (f64, f64)) -> Self {
        let (constants, wear) = Constants::new(shared);
        let targets = constants.sides.map(|side| {
            let point = (side.yield_force / constants.stiffness, side.yield_force);
            Targets { peak: point, turn: point }
        });
        let reloading_capacity = constants.energy(gamma_reloading);
        Self { wear, targets, pinch: (0.0, 0.0), constants, reloading_capacity, kappa }
    }

    /// A reversal on a loading line.
    #[inline(always)]
    fn unload(&mut self, from: &Point) -> Option<Line> {
        let active = self.wear.active;
        let (x, y) = (active * from.displacement, active * from.force);
        let targets = &mut self.targets[slot(active)];
        targets.turn = (x, y);
        if x > targets.peak.0 {
            targets.peak = (x, y);
        }
        self.constants.soften(&mut self.wear, from)?;
        // Reaching zero force exactly already counts as a crossing.
        let foot = (x - y / self.wear.unloading_slope).next_up();
        Some(Line::unloading(active, self.wear.unloading_slope, (x, y), foot, x))
    }

    /// A crossing of zero force: the side being entered deteriorates, and its peak moves out.
    #[inline(always)]
    fn cross(&mut self, work: f64) -> Option<()> {
        let excursion = work - self.wear.work_at_crossing;
        let beta = self.constants.beta(self.reloading_capacity, excursion, work)?;
        self.constants.weaken(&mut self.wear, work)?;

        let entered = slot(self.wear.active);
        let (side, now) = (&self.constants.sides[entered], &self.wear.sides[entered]);
        let peak = &mut self.targets[entered].peak;
        let x = peak.0 * (1.0 + side.rate * beta);
        let uy = now.yield_force / self.constants.stiffness;
        let hardening = now.yield_force + now.hardening_slope * (x - uy);
        let softening = now.post_cap_intercept + side.post_cap_slope * x;
        *peak = (x, hardening.min(softening).max(side.residual_force));
        (peak.1 > 0.0).then_some(())
    }

    /// Reloading from the axis at `z`.
    #[inline(always)]
    fn reload(&mut self, z: f64, x: f64) -> Option<Line> {
        if PINCHED {
            let peak = self.targets[slot(self.wear.active)].peak;
            let at = (1.0 - self.kappa.1) * (peak.0 - peak.1 / self.wear.unloading_slope);
            self.pinch = (at, self.kappa.0 * slope((z, 0.0), peak) * (at - z));
            if z < at {
                return self.head_for_pinch((z, 0.0), x);
            }
        }
        self.head_for_peak((z, 0.0), x)
    }

    #[inline(always)]
    fn head_for_pinch(&self, start: Xy, x: f64) -> Option<Line> {
        let (active, pinch) = (self.wear.active, self.pinch);
        if x > pinch.0 {
            return self.head_for_peak(pinch, x);
        }
        Some(Line::loading(active, slope(start, pinch), pinch, start.0, pinch.0).passing())
    }

    /// By way of the turning point if that lies above the direct line (Mahin and Bertero).
    #[inline(always)]
    fn head_for_peak(&self, start: Xy, x: f64) -> Option<Line> {
        let Targets { peak, turn } = self.targets[slot(self.wear.active)];
        let (direct, steep) = (slope(start, peak), slope(start, turn));
        let rises = !PINCHED || start.1 < turn.1;
        if turn.0 > start.0 && rises && turn.1 < peak.1 && steep > direct {
            if x > turn.0 {
                return self.pass_turn(x);
            }
            Some(Line::loading(self.wear.active, steep, turn, start.0, turn.0))
        } else if x <= peak.0 && start.0 < peak.0 {
            Some(Line::loading(self.wear.active, direct, peak, start.0, peak.0))
        } else {
            self.envelope(start.0.max(peak.0), x)
        }
    }

    /// Whether reloading from the turning point goes by way of the pinch point.
    #[inline(always)]
    fn pinch_is_ahead(&self) -> bool {
        let (Targets { peak, turn }, pinch) = (self.targets[slot(self.wear.active)], self.pinch);
        let rises = |from: Xy, to: Xy| from.0 < to.0 && from.1 < to.1;
        rises(turn, pinch) && rises(pinch, peak) && slope(turn, pinch) < slope(turn, peak)
    }

    /// Loading beyond the turning point.
    #[inline(always)]
    fn pass_turn(&self, x: f64) -> Option<Line> {
        let Targets { peak, turn } = self.targets[slot(self.wear.active)];
        if x > peak.0 || turn.0 >= peak.0 {
            return self.envelope(peak.0, x);
        }
        Some(Line::loading(self.wear.active, slope(turn, peak), peak, turn.0, peak.0))
    }

    /// The line of the envelope that holds at `x`, reached by way of `start`.
    #[inline(always)]
    fn envelope(&self, start: f64, x: f64) -> Option<Line> {
        let active = self.wear.active;
        let (side, now) = (&self.constants.sides[slot(active)], &self.wear.sides[slot(active)]);
        let line = |slope, intercept, from: f64, to| {
            Line::loading(active, slope, (0.0, intercept), from.max(start), to)
        };
        let intercept = now.intercept(self.constants.stiffness);
        let cap =
            (now.post_cap_intercept - intercept) / (now.hardening_slope - side.post_cap_slope);
        if x <= cap {
            return Some(line(now.hardening_slope, intercept, start, cap));
        }
        let foot = (side.residual_force - now.post_cap_intercept) / side.post_cap_slope;
        if x <= foot {
            return Some(line(side.post_cap_slope, now.post_cap_intercept, cap, foot));
        }
        (side.residual_force > 0.0)
            .then(|| line(0.0, side.residual_force, foot.max(cap), f64::INFINITY))
    }

    #[inline(always)]
    fn follow(&mut self, line: &Line, from: &Point, to: f64) -> Option<Line> {
        if self.wear.active == 0.0 {
            self.wear.active = to.signum();
        }
        let mut line = *line;
        if line.reverses(from.displacement, to) {
            line = self.unload(from)?;
            if line.holds(from.displacement, to) {
                return Some(line);
            }
        }
        let (side, exit) = line.exit(to);
        if side != self.wear.active {
            self.cross(from.work)?;
            self.reload(exit, side * to)
        } else if PINCHED && line.is_passing() {
            self.head_for_peak(self.pinch, side * to)
        } else if PINCHED && line.direction == 0.0 && self.pinch_is_ahead() {
            self.head_for_pinch(self.targets[slot(side)].turn, side * to)
        } else {
            // Every other line that can be left this way ends at the turning point or beyond it.
            self.pass_turn(side * to)
        }
    }
}

impl<const PINCHED: bool> Rules for Reloading<PINCHED> {
    fn virgin(&self) -> Line {
        self.constants.virgin()
    }

    #[inline(always)]
    fn leave(&mut self, line: &Line, from: &Point, to: f64) -> Option<Line> {
        let line = self.follow(line, from, to)?;
        self.constants.ultimate.limit(line, to)
    }

    #[inline(always)]
    fn copy_state(&mut self, other: &Self) {
        (self.wear, self.targets) = (other.wear, other.targets);
        if PINCHED {
            self.pinch = other.pinch;
        }
    }
}
