//! The four-point pinched model of Lowes, Mitra and Altoontash, in the form of OpenSees'
//! `Pinching4`. docs/pinching4.md gives the rules and where they depart from OpenSees.

mod backbone;
mod damage;
mod route;

use std::array::from_fn;

use super::{Line, Point, Rules, Ultimate, slot};
use backbone::Backbone;
use damage::{Damage, Terms};
use route::{Route, Transit};

#[derive(Clone, Copy, Debug, Default, PartialEq)]
enum Phase {
    #[default]
    Virgin,
    Backbone,
    Transit,
}

#[derive(Clone, Copy, Debug, Default)]
#[repr(C)]
struct Memory {
    route: Route,
    phase: Phase,
    /// Whether the last line holds only for the step of its reversal.
    brief: bool,
    /// The direction of the last step; zero at rest.
    heading: f64,
    /// Since the last reversal, and before it. The earlier outlasts it by one step, in the
    /// flexibility of the side ahead and the strength of the side behind.
    damage: [Damage; 2],
    reach: [f64; 2],
    /// To each side's reach, over its first slope.
    secant: [f64; 2],
    /// Of the three indices. They change only with the reach.
    displacement_terms: [f64; 3],
    /// Of unloading, reloading and strength, as last worked out.
    indices: [f64; 3],
    /// The displacement at the last change of direction, and the count of cycles there.
    turn: (f64, f64),
}

/// In the order of use, so that a corner touches few lines of the cache.
#[derive(Clone, Copy, Debug)]
#[repr(C)]
pub struct Pinching4 {
    memory: Memory,
    /// The bounds within which the spring neither fails nor has its damage frozen.
    usual: (f64, f64),
    /// Damage is frozen beyond this: the farther of the fourth points, or infinity without damage.
    last: f64,
    capacity: f64,
    per_capacity: f64,
    counts_cycles: bool,
    damages: bool,
    limits: [f64; 3],
    history: Terms,
    displacement: Terms,
    ultimate: Ultimate,
    sides: [Backbone; 2],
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
        let [a, p, b, q, limits] = from_fn(|i| from_fn(|law| parameters[24 + 5 * law + i]));
        let [.., capacity, counts_cycles] = parameters;
        let capacity = capacity * sides[0].area().max(sides[1].area());
        let damage = [Damage { flexibility: 1.0, strength: 1.0 }; 2];
        let damages = [a, b, limits] != [[0.0; 3]; 3];
        let last =
            if damages { sides[0].point(4).0.max(sides[1].point(4).0) } else { f64::INFINITY };
        let ultimate: [f64; 2] = from_fn(|side| given[side][11] * uy[side]);
        let [upper, lower] = ultimate.map(|size| size.min(last).next_down());
        let mut spring = Self {
            memory: Memory { reach: uy, damage, ..Memory::default() },
            sides,
            usual: (-lower, upper),
            ultimate: Ultimate::new(ultimate),
            last,
            capacity,
            per_capacity: capacity.recip(),
            counts_cycles: counts_cycles != 0.0,
            damages,
            displacement: Terms::new(a, p),
            history: Terms::new(b, q),
            limits,
        };
        (0..2).for_each(|side| spring.set_reach(side, uy[side]));
        spring
    }

    /// A reversal in the step from `from` to `to`. Gives its line, unless it passes the target.
    #[inline(always)]
    fn reverse(&mut self, from: &Point, to: f64) -> Option<Line> {
        let Memory { heading: old, phase, indices: [unloading, reloading, strength], .. } =
            self.memory;
        let (heading, ahead, behind) = (-old, 1 - slot(old), slot(old));
        let (start, x) = ((heading * from.displacement, heading * from.force), heading * to);
        if phase == Phase::Backbone {
            let reach = self.memory.reach[behind];
            self.set_reach(behind, reach.max(-start.0).max((1.0 + reloading) * reach));
        }
        let (reach, memory) = (self.memory.reach[ahead], &mut self.memory);
        let (earlier, end) = (memory.damage[0], (1.0 + reloading) * reach);
        let damage = Damage { flexibility: (1.0 - unloading).recip(), strength: 1.0 - strength };
        (memory.heading, memory.phase, memory.damage) =
            (heading, Phase::Transit, [damage, earlier]);
        if x > end {
            if phase == Phase::Transit {
                memory.damage[0] = earlier;
            }
            memory.route = Route::ending_at(end);
            return None;
        }

        let (unloading, side) = (self.sides[behind].flexibility, &mut self.sides[ahead]);
        let target = (end, damage.strength * side.force(end));
        let transit = Transit {
            start,
            target,
            pinch: (side.pinch.0 * target.0, side.pinch.1 * target.1),
            unloaded_force: damage.strength * side.unloaded_force(reach),
            unloading: damage.flexibility * unloading,
            reloading: [
                earlier.flexibility * side.flexibility,
                damage.flexibility * side.flexibility,
            ],
        };
        let line;
        (line, memory.brief) = transit.lay(&mut memory.route, heading, x);
        Some(line)
    }

    /// The line of a step that goes on in the same direction, or is still in the virgin range.
    #[inline(always)]
    fn go_on(&mut self, line: &Line, to: f64) -> Line {
        let Memory { heading, phase, route, damage, .. } = &mut self.memory;
        let (x, virgin) = (*heading * to, self.sides[0].point(0).0);
        if *phase == Phase::Transit && x <= route.end() {
            route.line(*heading, x)
        } else if *phase == Phase::Virgin && x <= virgin {
            Line::loading(*heading, line.slope, (0.0, 0.0), -virgin, virgin)
        } else {
            *phase = Phase::Backbone;
            self.sides[slot(*heading)].line(*heading, damage[0].strength, route.end(), x)
        }
    }
}

impl Rules for Pinching4 {
    /// Unless every route below yield lies on this line, it holds at rest only.
    fn virgin(&self) -> Line {
        let [positive, negative] = &self.sides;
        let elastic = !self.damages
            && positive.stiffness == negative.stiffness
            && self.sides.iter().all(|side| side.pinch.1 <= side.pinch.0);
        let [upper, lower] = if elastic { self.memory.reach } else { [0.0; 2] };
        Line { lower: -lower, ..Line::elastic(positive.stiffness.max(negative.stiffness), upper) }
    }

    #[inline(always)]
    fn leave(&mut self, line: &Line, from: &Point, to: f64) -> Option<Line> {
        let (old, step) = (self.memory.heading, to - from.displacement);
        let turns = old * step <= 0.0;
        let needs_indices = turns && self.damages || to.abs() >= self.last;
        if needs_indices && old != 0.0 && from.displacement.abs() < self.last {
            self.memory.indices = self.indices(from);
        }
        self.settle();
        self.memory.brief = false;
        let mut reversal = None;
        if turns {
            if self.counts_cycles {
                self.memory.turn = (from.displacement, self.cycles(from));
            }
            if self.memory.phase == Phase::Virgin {
                self.memory.heading = step.signum();
            } else {
                reversal = self.reverse(from, to);
            }
        }
        let line = match reversal {
            Some(line) => line,
            None => self.go_on(line, to),
        };
        let (lower, upper) = self.usual;
        if lower <= to && to <= upper {
            return Some(line.between(lower, upper));
        }
        self.ultimate.limit(line.split(1.0, self.last, to).split(-1.0, self.last, to), to)
    }

    #[inline(always)]
    fn pass(&self, from: f64, to: f64) -> Option<Line> {
        let (Memory { heading, phase, route, .. }, (lower, upper)) = (&self.memory, self.usual);
        let (x, usual) = (heading * to, lower <= to && to <= upper);
        if x > heading * from && x <= route.end() && *phase == Phase::Transit && usual {
            return Some(route.line(*heading, x).between(lower, upper));
        }
        None
    }

    #[inline(always)]
    fn is_brief(&self) -> bool {
        self.memory.brief
    }

    /// The damage of the last reversal reaches both sides.
    #[inline(always)]
    fn settle(&mut self) {
        self.memory.damage[1] = self.memory.damage[0];
    }

    fn counts_steps(&self) -> bool {
        self.damages
    }

    #[inline(always)]
    fn copy_state(&mut self, other: &Self) {
        self.memory = other.memory;
    }
}
