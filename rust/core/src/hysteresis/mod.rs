//! Piecewise-linear springs.
//!
//! A spring is always on a [`Line`]. The integrator moves it along that line by itself, and
//! consults the model's [`Rules`] only when a step leaves the line.

mod bilinear;
mod elastic;
mod menegotto_pinto;
mod peak_oriented;
mod samples;
mod spring;
mod takeda;

use std::array::from_fn;

pub use samples::SpringSamples;
pub use spring::Spring;

/// Makes the models' table, enum and dispatch. Each listed type implements [`Rules`], and has a
/// `NAME`, an array of the names of its `PARAMETERS`, and a `new` that takes them in that order.
macro_rules! models {
    ($($module:ident::$model:ident),* $(,)?) => {
        const MODELS: &[Model<State>] = &[$(Model {
            name: $module::$model::NAME,
            parameters: &$module::$model::PARAMETERS,
            at_rest: |parameters, sample| {
                let value = |values: &[f64]| values[sample.min(values.len() - 1)];
                let rules = $module::$model::new(from_fn(|i| value(parameters[i])));
                (State::$model(Box::new([rules; 2])), rules.virgin())
            },
        }),*];

        /// A model's present state, and a copy to go back to. They are boxed, so that a large model
        /// makes no other larger. Unlike a trait object, an enum lets the rules be inlined.
        #[derive(Debug)]
        enum State { $($model(Box<[$module::$model; 2]>)),* }

        impl State {
            /// As [`Rules::leave`], after saving the state. A step of no length keeps its line.
            #[inline(always)]
            fn leave(&mut self, line: &Line, from: &Point, to: f64) -> Option<Line> {
                match self { $(Self::$model(states) => {
                    let [rules, saved] = &mut **states;
                    *saved = *rules;
                    if to == from.displacement { Some(*line) } else { rules.leave(line, from, to) }
                }),* }
            }

            /// Undoes the last `leave`.
            fn revert(&mut self) {
                match self { $(Self::$model(states) => states[0] = states[1]),* }
            }
        }
    };
}

models! {
    elastic::Elastic,
    bilinear::Bilinear,
    takeda::Takeda,
    peak_oriented::PeakOriented,
    menegotto_pinto::MenegottoPinto,
}

/// A model's entry in the table.
struct Model<S> {
    name: &'static str,
    parameters: &'static [&'static str],
    /// The state and the line at rest, from the parameters' values and the index of a sample.
    at_rest: fn(&[&[f64]], usize) -> (S, Line),
}

/// Where a spring stands at the end of an accepted step.
#[derive(Clone, Copy, Debug, Default)]
pub struct Point {
    pub displacement: f64,
    pub force: f64,
    /// Work done on the spring so far, by the trapezoidal rule over the steps.
    pub work: f64,
}

impl Point {
    /// The point one step later.
    pub fn step(self, displacement: f64, force: f64) -> Self {
        let work = self.work + 0.5 * (self.force + force) * (displacement - self.displacement);
        Self { displacement, force, work }
    }
}

/// One straight branch of a force-displacement relation.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Line {
    pub slope: f64,
    pub intercept: f64,
    pub lower: f64,
    pub upper: f64,
    /// +1 or -1 if the line holds only while moving that way; 0 if it holds both ways.
    pub direction: f64,
}

impl Line {
    /// No force at any displacement.
    pub const ZERO: Self = Self::elastic(0.0, f64::INFINITY);

    /// A line through the origin that holds both ways, out to `limit` on either side.
    const fn elastic(slope: f64, limit: f64) -> Self {
        Self { slope, intercept: 0.0, lower: -limit, upper: limit, direction: 0.0 }
    }

    /// A line that holds while moving towards `side`, from `start` to `end`. These and
    /// `through` are in that side's coordinates, x = side u and y = side f.
    fn loading(side: f64, slope: f64, through: (f64, f64), start: f64, end: f64) -> Self {
        let (lower, upper) = if side > 0.0 { (start, end) } else { (-end, -start) };
        let intercept = side * (through.1 - slope * through.0);
        Self { slope, intercept, lower, upper, direction: side }
    }

    /// As [`Line::loading`], but holding both ways.
    fn unloading(side: f64, slope: f64, through: (f64, f64), start: f64, end: f64) -> Self {
        Self { direction: 0.0, ..Self::loading(side, slope, through, start, end) }
    }

    /// The line of two springs in parallel, which holds where both of theirs do. They have made
    /// the same step, so their directions cannot be opposite.
    pub fn plus(self, other: Self) -> Self {
        Self {
            slope: self.slope + other.slope,
            intercept: self.intercept + other.intercept,
            lower: self.lower.max(other.lower),
            upper: self.upper.min(other.upper),
            direction: if self.direction == 0.0 { other.direction } else { self.direction },
        }
    }

    pub fn force(&self, displacement: f64) -> f64 {
        self.intercept + self.slope * displacement
    }

    pub fn ends_before(&self, displacement: f64) -> bool {
        displacement < self.lower || displacement > self.upper
    }

    /// Whether a step between two displacements goes against the line's direction.
    fn reverses(&self, from: f64, to: f64) -> bool {
        (to - from) * self.direction < 0.0
    }

    fn holds(&self, from: f64, to: f64) -> bool {
        self.lower <= to && to <= self.upper && !self.reverses(from, to)
    }

    /// For a displacement out of bounds: the side it lies on, and that bound in its coordinates.
    fn exit(&self, to: f64) -> (f64, f64) {
        if to < self.lower { (-1.0, -self.lower) } else { (1.0, self.upper) }
    }
}

/// The rules of one hysteresis model, with the state that they need.
trait Rules {
    /// The line of the spring at rest.
    fn virgin(&self) -> Line;

    /// Follows a step from `from` to the displacement `to`, which leaves `line`, round any
    /// number of corners. Gives the line on which the step ends, or `None` if the spring fails.
    ///
    /// The integrator goes on to correct `to` without asking again. So any other step from
    /// `from` that ends within the line's bounds must give the same line and the same state.
    fn leave(&mut self, line: &Line, from: &Point, to: f64) -> Option<Line>;
}

/// Index of a side's state: 0 for the positive side, 1 for the negative.
fn slot(side: f64) -> usize {
    usize::from(side < 0.0)
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Stand-ins that hold one number and a thousand.
    mod stand_ins {
        use super::{Line, Point, Rules};

        #[derive(Clone, Copy, Debug)]
        pub struct Numbers<const N: usize>([f64; N]);
        pub type Small = Numbers<1>;
        pub type Large = Numbers<1000>;

        impl<const N: usize> Numbers<N> {
            pub const NAME: &str = "numbers";
            pub const PARAMETERS: [&str; N] = ["number"; N];

            pub fn new(numbers: [f64; N]) -> Self {
                Self(numbers)
            }
        }

        impl<const N: usize> Rules for Numbers<N> {
            fn virgin(&self) -> Line {
                Line::ZERO
            }

            fn leave(&mut self, _: &Line, _: &Point, to: f64) -> Option<Line> {
                self.0[0] += to;
                Some(Line::elastic(self.0[0], f64::INFINITY))
            }
        }
    }

    models!(stand_ins::Small, stand_ins::Large);

    /// A trial touches only the spring and its own box, so these sizes also bound its cost.
    #[test]
    fn a_large_model_does_not_enlarge_a_small_one() {
        assert_eq!(size_of::<State>(), 2 * size_of::<usize>());
        assert_eq!(size_of::<super::State>(), 2 * size_of::<usize>());
        assert!(size_of::<Spring>() <= 20 * size_of::<f64>());
        let (State::Small(small), _) = (MODELS[0].at_rest)(&[&[1.0]], 0) else { panic!() };
        assert_eq!(size_of_val(&*small), 2 * size_of::<f64>());
    }

    #[test]
    fn a_trial_can_be_undone() {
        for model in MODELS {
            let (mut state, line) = (model.at_rest)(&[&[1.0][..]; 1000], 0);
            let slope =
                |state: &mut State| state.leave(&line, &Point::default(), 2.0).unwrap().slope;
            assert_eq!([slope(&mut state), slope(&mut state)], [3.0, 5.0]);
            state.revert();
            assert_eq!(slope(&mut state), 5.0);
        }
    }

    #[test]
    fn no_name_is_used_twice() {
        let distinct = |names: &[&str]| (0..names.len()).all(|i| !names[..i].contains(&names[i]));
        assert!(distinct(&super::MODELS.iter().map(|model| model.name).collect::<Vec<_>>()));
        assert!(super::MODELS.iter().all(|model| distinct(model.parameters)));
    }
}
