//! Piecewise-linear springs.
//!
//! A spring is always on a [`Line`]. The integrator moves it along that line by itself, and
//! consults the model's [`Rules`] only when a step leaves the line.

mod bilinear;
mod elastic;
mod flag;
#[macro_use]
mod imk;
mod imk_bilinear;
mod line;
mod menegotto_pinto;
mod peak_oriented;
mod pinching4;
mod samples;
mod spring;
mod takeda;

use std::array::from_fn;

pub use line::Line;
use line::{Ultimate, Xy, greater, lesser, slope};
pub use samples::SpringSamples;
pub use spring::Spring;

/// Makes the models' table, enum and dispatch. Each listed type implements [`Rules`], and has a
/// `NAME`, an array of the names of its `PARAMETERS`, and a `new` that takes them in that order.
macro_rules! models {
    ($($module:ident::$model:ident),* $(,)?) => {
        const MODELS: &[Model<State>] = &[$(Model {
            name: $module::$model::NAME,
            parameters: &$module::$model::PARAMETERS,
            curved: $module::$model::CURVED,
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
            fn counts_steps(&self) -> bool {
                match self { $(Self::$model(states) => states[0].counts_steps()),* }
            }

            #[inline(always)]
            fn pass(&self, from: f64, to: f64) -> Option<Line> {
                match self { $(Self::$model(states) => states[0].pass(from, to)),* }
            }

            /// As [`Rules::leave`] and [`Rules::is_brief`], after saving the state. A step of no
            /// length keeps its line.
            #[inline(always)]
            fn leave(
                &mut self,
                line: &Line,
                from: &Point,
                to: f64,
                settled: bool,
            ) -> (Option<Line>, bool) {
                match self { $(Self::$model(states) => {
                    let [rules, saved] = &mut **states;
                    saved.copy_state(rules);
                    if settled {
                        rules.settle();
                    }
                    if to == from.displacement {
                        return (Some(*line), false);
                    }
                    let next = rules.leave(line, from, to);
                    (next, next.is_some() && rules.is_brief())
                }),* }
            }

            /// Undoes the last `leave`.
            fn revert(&mut self) {
                match self { $(Self::$model(states) => {
                    let [rules, saved] = &mut **states;
                    rules.copy_state(saved);
                }),* }
            }
        }
    };
}

models! {
    elastic::Elastic,
    bilinear::Bilinear,
    takeda::Takeda,
    peak_oriented::PeakOriented,
    peak_oriented::IMKPinching,
    imk_bilinear::IMKBilinear,
    pinching4::Pinching4,
    flag::Flag,
    menegotto_pinto::MenegottoPinto,
}

/// A model's entry in the table.
struct Model<S> {
    name: &'static str,
    parameters: &'static [&'static str],
    curved: bool,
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

/// The rules of one hysteresis model, with the state that they need.
trait Rules: Copy {
    /// Whether its lines are tangents to a curve.
    const CURVED: bool = false;

    /// The line of the spring at rest.
    fn virgin(&self) -> Line;

    /// Follows a step from `from` to the displacement `to`, which leaves `line`, round any
    /// number of corners. Gives the line on which the step ends, or `None` if the spring fails.
    ///
    /// The integrator goes on to correct `to` without asking again. So any other step from
    /// `from` that ends within the line's bounds must give the same line and the same state.
    fn leave(&mut self, line: &Line, from: &Point, to: f64) -> Option<Line>;

    /// A short cut, asked before `leave`: the line at `to`, if the step only passes corners that
    /// change nothing in the state. That spares saving it.
    #[inline(always)]
    fn pass(&self, _from: f64, _to: f64) -> Option<Line> {
        None
    }

    /// Whether the line that `leave` has just given holds for that one step only.
    #[inline(always)]
    fn is_brief(&self) -> bool {
        false
    }

    /// Comes before `leave` if the last step did without it.
    #[inline(always)]
    fn settle(&mut self) {}

    /// False if the rules never read the work and have nothing to settle.
    fn counts_steps(&self) -> bool {
        true
    }

    /// Takes over all that `leave` can change. A model with many constants leaves them out.
    #[inline(always)]
    fn copy_state(&mut self, other: &Self) {
        *self = *other;
    }
}

/// Spares the usual exponent the call of `pow`.
#[inline(always)]
fn power(base: f64, exponent: f64) -> f64 {
    if exponent == 1.0 { base } else { base.powf(exponent) }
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
            assert!(state.counts_steps() && state.pass(0.0, 2.0).is_none());
            let slope = |state: &mut State| {
                state.leave(&line, &Point::default(), 2.0, true).0.unwrap().slope
            };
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
