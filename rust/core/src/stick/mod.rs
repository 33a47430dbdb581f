//! Shear sticks: one horizontal degree of freedom per floor, storeys from the ground up.

mod damper;
pub mod lanes;
pub mod modes;
mod more_peaks;
pub mod scalar;
mod storey;
mod sweep;

use crate::batch::Structures;
use crate::hysteresis::SpringSamples;
use crate::newmark::Status;
use crate::queue::Queue;
use crate::{Mismatch, require};
use damper::Damper;
pub use storey::{Springs, Storey};

/// Samples of a stick. Arrays have a row per sample.
pub struct Sticks<'a> {
    /// For each storey, the springs that act in parallel.
    springs: Vec<Vec<SpringSamples<'a>>>,
    masses: &'a [f64],
    geometric: &'a [f64],
    rayleigh: &'a [[f64; 2]],
    /// For each storey of each sample, or else empty.
    dampers: &'a [[f64; 3]],
    more_peaks: bool,
}

impl<'a> Sticks<'a> {
    pub fn new(
        springs: Vec<Vec<SpringSamples<'a>>>,
        masses: &'a [f64],
        geometric: &'a [f64],
        rayleigh: &'a [[f64; 2]],
    ) -> Result<Self, Mismatch> {
        let samples = rayleigh.len();
        require(springs.iter().all(|storey| !storey.is_empty()), "each storey needs a spring")?;
        require(
            !springs.is_empty()
                && masses.len() == samples * springs.len()
                && geometric.len() == masses.len()
                && springs.iter().flatten().all(|spring| [1, samples].contains(&spring.rows())),
            "a stick's arrays must agree in samples and storeys",
        )?;
        Ok(Self { springs, masses, geometric, rayleigh, dampers: &[], more_peaks: false })
    }

    /// Each storey's damper: a force, or 0 for none, the velocity that gives it, and the exponent.
    pub fn with_dampers(self, dampers: &'a [[f64; 3]]) -> Result<Self, Mismatch> {
        require(dampers.len() == self.masses.len(), "dampers must agree in samples and storeys")?;
        Ok(Self { dampers, ..self })
    }

    /// Whether to record the floors' peak velocities and the roof's peak displacement too.
    pub fn with_more_peaks(self, more_peaks: bool) -> Self {
        Self { more_peaks, ..self }
    }

    pub fn storeys(&self) -> usize {
        self.springs.len()
    }

    fn has_nonlinear_dampers(&self) -> bool {
        self.dampers.iter().any(|&[force, _, exponent]| force > 0.0 && exponent != 1.0)
    }

    fn damper(&self, cell: usize) -> Option<Box<Damper>> {
        let rating = *self.dampers.get(cell).filter(|[force, ..]| *force > 0.0)?;
        // It pushes two floors apart, or the lowest from the ground.
        let on_ground = cell.is_multiple_of(self.storeys());
        let below = if on_ground { f64::INFINITY } else { self.masses[cell - 1] };
        Some(Box::new(Damper::new(rating, 1.0 / (1.0 / self.masses[cell] + 1.0 / below))))
    }

    /// The storeys of one sample, at rest.
    fn get(&self, sample: usize) -> impl Iterator<Item = Storey> {
        let [a0, a1] = self.rayleigh[sample];
        self.springs.iter().zip(sample * self.storeys()..).map(move |(springs, cell)| {
            let springs = match &springs[..] {
                [one] => Springs::One([one.get(sample)]),
                many => Springs::Many(many.iter().map(|spring| spring.get(sample)).collect()),
            };
            Storey {
                mass: self.masses[cell],
                floor_damping: a0 * self.masses[cell],
                storey_damping: a1 * springs.iter().map(|spring| spring.line().slope).sum::<f64>(),
                geometric: self.geometric[cell],
                springs,
                damper: self.damper(cell),
                ..Storey::default()
            }
        })
    }
}

impl Structures for Sticks<'_> {
    fn samples(&self) -> usize {
        self.rayleigh.len()
    }

    fn columns(&self) -> Vec<usize> {
        let storeys = self.storeys();
        if self.more_peaks { vec![storeys, storeys, storeys, storeys, 1] } else { vec![storeys; 3] }
    }
}

/// Reports each storey's peak displacement, its floor's peak acceleration, and its last
/// displacement. That is a residual only if the analysis reached its end. The floors' peak
/// velocities and the roof's peak displacement are read only if they were asked for.
fn report(
    queue: &Queue,
    analysis: usize,
    status: Status,
    steps: usize,
    demands: impl Fn(usize) -> [f64; 3],
    (velocities, roof): (Vec<f64>, f64),
) {
    queue.report(analysis, status, steps, |table, storey| match table {
        2 if status != Status::Ok => f64::NAN,
        0..3 => demands(storey)[table],
        3 => velocities[storey],
        _ => roof,
    });
}
