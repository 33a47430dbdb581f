//! Small sticks and motions, laid out as the kernel takes them.

#![allow(dead_code, reason = "each test program uses only a part of this")]

use pyfrag_core::Interrupt;
use pyfrag_core::batch::{Analyses, Batch};
use pyfrag_core::ground::Motions;
use pyfrag_core::hysteresis::SpringSamples;
use pyfrag_core::newmark::Status;
use pyfrag_core::simd::InstructionSet;
use pyfrag_core::stick::{Sticks, lanes, scalar};

/// A model's name and its parameters.
#[derive(Clone)]
pub struct Spring(pub &'static str, pub Vec<(&'static str, f64)>);

impl Spring {
    pub fn with(mut self, name: &'static str, value: f64) -> Self {
        self.1.retain(|parameter| parameter.0 != name);
        self.1.push((name, value));
        self
    }

    pub fn samples(&self) -> SpringSamples<'_> {
        let given = self.1.iter().map(|(name, value)| (*name, std::slice::from_ref(value)));
        SpringSamples::new(self.0, &given.collect::<Vec<_>>()).unwrap()
    }

    pub fn forces(&self, path: &[f64]) -> Vec<f64> {
        let mut forces = vec![0.0; path.len()];
        self.samples().get(0).trace(path, &mut forces);
        forces
    }
}

pub fn elastic(stiffness: f64) -> Spring {
    Spring("elastic", vec![("stiffness", stiffness)])
}

pub fn bilinear(stiffness: f64, yield_force: f64, hardening: f64) -> Spring {
    let backbone =
        [("stiffness", stiffness), ("yield_force", yield_force), ("hardening", hardening)];
    Spring("bilinear", backbone.into())
}

pub fn takeda(stiffness: f64, yield_force: f64) -> Spring {
    Spring("takeda", bilinear(stiffness, yield_force, 0.04).1).with("pinching", 0.3)
}

/// With the same `gamma` in every mode, and no residual strength.
pub fn peak_oriented(stiffness: f64, yield_force: f64, gamma: f64) -> Spring {
    let mut parameters = bilinear(stiffness, yield_force, 0.05).1;
    let modes = ["gamma_strength", "gamma_cap", "gamma_reloading", "gamma_unloading"];
    parameters.extend(modes.map(|mode| (mode, gamma)));
    parameters.extend([
        ("cap_ductility", 4.0),
        ("post_cap", -0.1),
        ("residual", 0.0),
        ("exponent", 1.0),
        ("ultimate_ductility", f64::INFINITY),
        ("deterioration_rate", 1.0),
    ]);
    Spring("peak-oriented", parameters)
}

/// One stick of unit masses, and one motion.
#[derive(Clone)]
pub struct Case {
    pub storeys: Vec<Vec<Spring>>,
    /// P / h, in every storey.
    pub geometric: f64,
    pub rayleigh: [f64; 2],
    pub motion: Vec<f64>,
    pub dt: f64,
}

/// The scale, the sub-steps and the samples of free vibration.
pub type Analysis = (f64, i64, i64);

#[derive(Clone, Debug)]
pub struct Response {
    pub status: u8,
    pub steps: i64,
    pub displacement: Vec<f64>,
    pub acceleration: Vec<f64>,
    pub residual: Vec<f64>,
}

impl Response {
    fn values(&self) -> impl Iterator<Item = &f64> {
        self.displacement.iter().chain(&self.acceleration).chain(&self.residual)
    }

    pub fn bits(&self) -> (u8, i64, Vec<u64>) {
        (self.status, self.steps, self.values().map(|value| value.to_bits()).collect())
    }

    /// Rounding errors of 1e-16 a step stay far below this tolerance over a few thousand steps.
    #[track_caller]
    pub fn assert_same(&self, other: &Self) {
        let size = self.displacement.iter().fold(0.0, |most, peak| peak.max(most));
        let same = |(a, b): (&f64, &f64)| {
            (a - b).abs() <= 1e-9 * a.abs().max(size) || a.is_nan() && b.is_nan()
        };
        assert_eq!((self.status, self.steps), (other.status, other.steps));
        assert!(self.values().zip(other.values()).all(same), "{self:?}\n{other:?}");
    }
}

/// The scalar integrator, then the lanes on every instruction set that this processor has.
pub fn paths() -> Vec<Option<InstructionSet>> {
    [None].into_iter().chain(InstructionSet::available().into_iter().map(Some)).collect()
}

impl Case {
    /// Undamped, and without P-delta.
    pub fn oscillator(springs: Vec<Spring>, motion: Vec<f64>, dt: f64) -> Self {
        Self { storeys: vec![springs], geometric: 0.0, rayleigh: [0.0; 2], motion, dt }
    }

    /// Damped and with P-delta, under white noise that peaks at 1.
    pub fn shaken(storeys: Vec<Vec<Spring>>) -> Self {
        let mut state = 1988_u64;
        let mut uniform = || {
            state = state.wrapping_mul(6364136223846793005).wrapping_add(1442695040888963407);
            (state >> 11) as f64 / (1_u64 << 52) as f64 - 1.0
        };
        let motion = (0..300).map(|_| uniform()).collect();
        Self { storeys, geometric: 20.0, rayleigh: [0.4, 0.001], motion, dt: 0.02 }
    }

    fn with_batch<T>(&self, analyses: &[Analysis], run: impl FnOnce(&Batch<Sticks>) -> T) -> T {
        let springs =
            self.storeys.iter().map(|storey| storey.iter().map(Spring::samples).collect());
        let [masses, geometric] =
            [1.0, self.geometric].map(|value| vec![value; self.storeys.len()]);
        let (rayleigh, offsets, dt) = ([self.rayleigh], [0, self.motion.len() as i64], [self.dt]);
        let sticks = Sticks::new(springs.collect(), &masses, &geometric, &rayleigh).unwrap();
        let motions = Motions::new(&self.motion, &offsets, &dt).unwrap();
        let first = &vec![0; analyses.len()];
        let (scale, substeps, zeros): &(Vec<_>, Vec<_>, Vec<_>) =
            &analyses.iter().copied().collect();
        let analyses = Analyses { structure: first, motion: first, scale, substeps, zeros };
        run(&Batch::new(sticks, motions, analyses).unwrap())
    }

    pub fn respond(&self, analyses: &[Analysis], path: Option<InstructionSet>) -> Vec<Response> {
        let all = self.with_batch(analyses, |batch| match path {
            Some(instructions) => lanes::respond(batch, instructions, &Interrupt::default()),
            None => scalar::respond(batch, &Interrupt::default()),
        });
        let response = |i: usize| {
            let [displacement, acceleration, residual] = std::array::from_fn(|table| {
                let (columns, cells) = &all.tables[table];
                cells[i * columns..][..*columns].to_vec()
            });
            Response {
                status: all.status[i],
                steps: all.steps[i],
                displacement,
                acceleration,
                residual,
            }
        };
        (0..analyses.len()).map(response).collect()
    }

    /// The response to the motion as it is, on every path.
    pub fn responses(&self) -> impl Iterator<Item = Response> {
        paths().into_iter().flat_map(|path| self.respond(&[(1.0, 1, 0)], path))
    }

    /// The status, and the top storey's displacement and force at rest and after each step.
    pub fn history(&self, scale: f64) -> (Status, Vec<f64>, Vec<f64>) {
        let (mut displacements, mut forces) = (vec![0.0], vec![0.0]);
        let (status, _) = self.with_batch(&[(scale, 1, 0)], |batch| {
            scalar::integrate(batch, 0, &Interrupt::default(), |_, storeys| {
                displacements.extend(storeys.last().map(|storey| storey.displacement));
                forces.extend(storeys.last().map(|storey| storey.force()));
            })
        });
        (status, displacements, forces)
    }
}

/// Analyses of unlike lengths, from elastic to far beyond yield.
pub fn stripes(count: i64) -> Vec<Analysis> {
    let scale = |i| 0.5 * 200_f64.powf(i as f64 / count as f64);
    (0..count).map(|i| (scale(i), 1 + i % 3, 37 * (i % 4))).collect()
}

#[track_caller]
pub fn assert_near(value: f64, expected: f64, tolerance: f64) {
    assert!((value - expected).abs() <= tolerance, "{value} is not {expected} ± {tolerance}");
}
