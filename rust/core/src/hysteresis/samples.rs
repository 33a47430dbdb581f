//! Springs from the names of a model and of its parameters.

use super::{MODELS, Model, Spring, State};
use crate::Mismatch;

/// Samples of one spring.
pub struct SpringSamples<'a> {
    model: &'static Model<State>,
    /// In the model's order, each with a value per sample or one for all.
    parameters: Vec<&'a [f64]>,
    rows: usize,
}

impl<'a> SpringSamples<'a> {
    pub fn new(model: &str, given: &[(&str, &'a [f64])]) -> Result<Self, Mismatch> {
        let model = (MODELS.iter().find(|known| known.name == model))
            .ok_or_else(|| Mismatch(format!("unknown hysteresis model '{model}'")))?;
        let refuse = |name, fault| Mismatch(format!("{} parameter '{name}' {fault}", model.name));
        if let Some(&(name, _)) = given.iter().find(|(name, _)| !model.parameters.contains(name)) {
            return Err(refuse(name, "is unknown"));
        }
        let rows = given.iter().fold(1, |rows, (_, values)| values.len().max(rows));
        let named = |name: &str| given.iter().find(|given| given.0 == name);
        // What is not given for the negative side is as on the positive one.
        let either = |name: &str| named(name).or_else(|| named(name.strip_prefix("negative.")?));
        let find = |&name| match either(name) {
            Some(&(_, values)) if [1, rows].contains(&values.len()) => Ok(values),
            Some(_) => Err(refuse(name, "needs one value, or one for each sample")),
            None => Err(refuse(name, "is missing")),
        };
        let parameters = model.parameters.iter().map(find).collect::<Result<_, _>>()?;
        Ok(Self { model, parameters, rows })
    }

    /// The number of samples, or 1 if they are all alike.
    pub fn rows(&self) -> usize {
        self.rows
    }

    /// Whether its lines are tangents to a curve.
    pub fn is_curved(&self) -> bool {
        self.model.curved
    }

    /// One sample's spring, at rest.
    pub fn get(&self, sample: usize) -> Spring {
        let (state, line) = (self.model.at_rest)(&self.parameters, sample);
        Spring::new(state, line)
    }
}
