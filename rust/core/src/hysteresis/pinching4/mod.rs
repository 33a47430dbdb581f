//! The four-point pinched model of Lowes, Mitra and Altoontash, in the form of OpenSees'
//! `Pinching4`. docs/pinching4.md gives the rules and where they depart from OpenSees.
//!
//! The rules renew the damage indices in every step, but use them only at a reversal. So they are
//! worked out there, from the point at which the step starts.

mod backbone;

use std::array::from_fn;

use super::{Line, Point, Rules, Ultimate, power, slot};
use backbone::{Backbone, Route, route_line};

/// Less dissipated energy than this, over the capacity, is rounding noise.
const NOISE: f64 = 1e-12;

/// The constants of one damage index.
#[derive(Clone, Copy, Debug)]
struct Law {
    /// A factor and an exponent.
    displacement: (f64, f64),
    history: (f64, f64),
    limit: f64,
}

#[inline(always)]
fn term((factor, exponent): (f64, f64), base: f64) -> f64 {
    if factor == 0.0 || exponent == 0.0 { factor } else { factor * power(base, exponent) }
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
enum Phase {
    #[default]
    Virgin,
    Backbone,
    Transit,
}

#[derive(Clone, Copy, Debug, Default)]
struct Memory {
    phase: Phase,
    /// The direction of the last step; zero at rest.
    heading: f64,
    route: Route,
    reach: [f64; 2],
    /// To each side's reach, over its first slope.
    secant: [f64; 2],
    /// Of the three indices. They change only with the reach.
    displacement_terms: [f64; 3],
    /// The displacement at the last change of direction, and the count of cycles there.
    turn: (f64, f64),
    /// Of unloading, reloading and strength, as last worked out.
    indices: [f64; 3],
    /// The shares left to each side. The sides differ only in the step of a reversal.
    stiffness: [f64; 2],
    strength: [f64; 2],
}

#[derive(Clone, Copy, Debug)]
pub struct Pinching4 {
    memory: Memory,
    sides: [Backbone; 2],
    ultimate: Ultimate,
    /// The larger displacement of the two fourth points. Damage is frozen beyond it.
    last: f64,
    capacity: f64,
    counts_cycles: bool,
    damages: bool,
    laws: [Law; 3],
}

macro_rules! parameters {
    ([$($side:literal),*], [$($law:literal),*]) => {[
        $($side,)*
        $(concat!("negative.", $side),)*
        $(
            concat!($law, ".displacement"),
            concat!($law, ".displacement_exponent"),
            concat!($law, ".history"),
            concat!($law, ".history_exponent"),
            concat!($law, ".limit"),
        )*
        "capacity",
        "counts_cycles",
    ]};
}

impl Pinching4 {
    pub const NAME: &str = "pinching4";
    #[rustfmt::skip]
    pub const PARAMETERS: [&str; 41] = parameters!(
        [
            "stiffness", "yield_force", "d2", "f2", "d3", "f3", "d4", "f4",
            "pinch_displacement", "pinch_force", "unloading_force", "ultimate_ductility"
        ],
        ["unloading", "reloading", "strength"]
    );

    /// The points d2 to f4 are over their side's first point.
    pub fn new(parameters: [f64; 41]) -> Self {
        let given: [[f64; 12]; 2] = from_fn(|side| from_fn(|i| parameters[12 * side + i]));
        let uy = given.map(|[stiffness, yield_force, ..]| yield_force / stiffness);
        let virgin = 1e-4 * uy[0].max(uy[1]);
        let start = (virgin, virgin * given[0][0].max(given[1][0]));
        let sides = given.map(|side| Backbone::new(start, side));
        let laws = from_fn(|law| {
            let [a, p, b, q, limit] = from_fn(|i| parameters[24 + 5 * law + i]);
            Law { displacement: (a, p), history: (b, q), limit }
        });
        let [.., capacity, counts_cycles] = parameters;
        let whole = [1.0; 2];
        let mut spring = Self {
            memory: Memory { reach: uy, stiffness: whole, strength: whole, ..Memory::default() },
            sides,
            ultimate: Ultimate::new(from_fn(|side| given[side][11] * uy[side])),
            last: sides[0].points[4].0.max(sides[1].points[4].0),
            capacity: capacity * sides[0].area().max(sides[1].area()),
            counts_cycles: counts_cycles != 0.0,
            damages: laws
                .iter()
                .any(|law| [law.displacement.0, law.history.0, law.limit] != [0.0; 3]),
            laws,
        };
        (0..2).for_each(|side| spring.set_reach(side, uy[side]));
        spring
    }

    fn largest_reach(&self) -> f64 {
        self.memory.reach[0].max(self.memory.reach[1])
    }

    #[inline(always)]
    fn set_reach(&mut self, side: usize, reach: f64) {
        self.memory.reach[side] = reach;
        if self.damages {
            let (backbone, share) = (&self.sides[side], self.largest_reach() / self.last);
            self.memory.secant[side] = backbone.force(reach) / (reach * backbone.stiffness);
            self.memory.displacement_terms = from_fn(|i| term(self.laws[i].displacement, share));
        }
    }

    #[inline(always)]
    fn cycles(&self, at: &Point) -> f64 {
        let (turn, count) = self.memory.turn;
        count + (at.displacement - turn).abs() / (4.0 * self.largest_reach())
    }

    #[inline(always)]
    fn indices(&self, at: &Point) -> [f64; 3] {
        let Memory { stiffness, strength, secant, displacement_terms, .. } = &self.memory;
        let mut indices = from_fn(|i| self.laws[i].limit);
        if at.work < self.capacity {
            let history = if self.counts_cycles {
                self.cycles(at)
            } else {
                let side = usize::from(at.displacement <= 0.0);
                let slope = stiffness[side] * self.sides[side].stiffness;
                let spent = (at.work - at.force * at.force / (2.0 * slope)) / self.capacity;
                if spent > NOISE { spent } else { 0.0 }
            };
            for (i, index) in indices.iter_mut().enumerate() {
                *index = index.min(displacement_terms[i] + term(self.laws[i].history, history));
            }
        }
        // Unloading is never softer than the secant to either reach.
        let secant = (strength[0] * secant[0]).max(strength[1] * secant[1]);
        indices[0] = indices[0].min((1.0 - secant).max(0.0));
        indices
    }

    /// Whether the last reversal's damage has yet to reach both sides.
    #[inline(always)]
    fn is_unsettled(&self) -> bool {
        let Memory { stiffness, strength, .. } = &self.memory;
        stiffness[0] != stiffness[1] || strength[0] != strength[1]
    }

    #[inline(always)]
    fn lay_route(&mut self) {
        let Memory { heading, route, stiffness, strength, reach, .. } = &mut self.memory;
        let (ahead, behind) = (slot(*heading), slot(-*heading));
        let slopes = [behind, ahead].map(|side| stiffness[side] * self.sides[side].stiffness);
        let ends = [route[0], route[3]];
        *route = self.sides[ahead].route(ends, slopes, strength[ahead], reach[ahead]);
    }

    /// A reversal, which has already set the new heading, in a step that ends at `x`.
    #[inline(always)]
    fn reverse(&mut self, from: &Point, x: f64) {
        let Memory { heading, phase, reach, indices: [unloading, reloading, strength], .. } =
            self.memory;
        let (ahead, behind) = (slot(heading), slot(-heading));
        let start = (heading * from.displacement, heading * from.force);
        if phase == Phase::Backbone {
            let grown = (1.0 + reloading) * reach[behind];
            self.set_reach(behind, reach[behind].max(-start.0).max(grown));
        }
        let (memory, target) = (&mut self.memory, (1.0 + reloading) * reach[ahead]);
        if phase == Phase::Backbone || x <= target {
            (memory.stiffness[behind], memory.strength[ahead]) = (1.0 - unloading, 1.0 - strength);
        }
        memory.route[0] = start;
        memory.route[3] = (target, memory.strength[ahead] * self.sides[ahead].force(target));
        memory.phase = Phase::Transit;
    }
}

impl Rules for Pinching4 {
    /// It holds at rest only, since the cycles count every change of direction.
    fn virgin(&self) -> Line {
        Line::elastic(self.sides[0].stiffness.max(self.sides[1].stiffness), 0.0)
    }

    #[inline(always)]
    fn leave(&mut self, line: &Line, from: &Point, to: f64) -> Option<Line> {
        let (old, heading) = (self.memory.heading, (to - from.displacement).signum());
        let (x, turns) = (heading * to, heading != old);
        let needs_indices = self.damages && (turns || to.abs() >= self.last);
        if needs_indices && old != 0.0 && from.displacement.abs() < self.last {
            self.memory.indices = self.indices(from);
        }
        let (ahead, behind) = (slot(old), slot(-old));
        let new_route = turns || self.memory.stiffness[0] != self.memory.stiffness[1];
        self.memory.stiffness[ahead] = self.memory.stiffness[behind];
        self.memory.strength[behind] = self.memory.strength[ahead];
        if turns {
            if self.counts_cycles {
                self.memory.turn = (from.displacement, self.cycles(from));
            }
            self.memory.heading = heading;
            if self.memory.phase != Phase::Virgin {
                self.reverse(from, x);
            }
        }

        let virgin = self.sides[0].points[0].0;
        let mut line = if self.memory.phase == Phase::Virgin && x <= virgin {
            Line::loading(heading, line.slope, (0.0, 0.0), -virgin, virgin)
        } else if self.memory.phase == Phase::Transit && x <= self.memory.route[3].0 {
            if new_route {
                self.lay_route();
            }
            route_line(&self.memory.route, heading, x)
        } else {
            let Memory { phase, strength, route, .. } = &mut self.memory;
            *phase = Phase::Backbone;
            self.sides[slot(heading)].line(heading, strength[slot(heading)], route[3].0, x)
        };
        if self.is_unsettled() {
            line = line.only_at(to);
        } else if self.damages {
            line = line.split(1.0, self.last, to).split(-1.0, self.last, to);
        }
        self.ultimate.limit(line, to)
    }

    #[inline(always)]
    fn copy_state(&mut self, other: &Self) {
        self.memory = other.memory;
    }
}
