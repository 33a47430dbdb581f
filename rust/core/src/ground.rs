//! Ground motions, and the ground acceleration at each step of one analysis.

use crate::{Mismatch, require};

/// Accelerograms end to end: motion i is `acceleration[offsets[i]..offsets[i + 1]]`.
pub struct Motions<'a> {
    acceleration: &'a [f64],
    offsets: &'a [i64],
    dt: &'a [f64],
}

impl<'a> Motions<'a> {
    pub fn new(
        acceleration: &'a [f64],
        offsets: &'a [i64],
        dt: &'a [f64],
    ) -> Result<Self, Mismatch> {
        require(offsets.len() == dt.len() + 1, "motions need one more offset than time steps")?;
        require(
            offsets[0] >= 0
                && offsets.is_sorted_by(|a, b| a < b)
                && offsets[dt.len()] <= acceleration.len() as i64,
            "offsets must increase and lie within the accelerations",
        )?;
        require(dt.iter().all(|dt| dt.is_finite() && *dt > 0.0), "dt must be positive")?;
        Ok(Self { acceleration, offsets, dt })
    }

    /// Checks that every index names a motion.
    pub fn cover(&self, indices: &[i64]) -> Result<(), Mismatch> {
        let range = 0..self.dt.len() as i64;
        require(indices.iter().all(|i| range.contains(i)), "a motion index is out of range")
    }

    pub fn samples(&self, index: usize) -> &'a [f64] {
        &self.acceleration[self.offsets[index] as usize..self.offsets[index + 1] as usize]
    }

    pub fn dt(&self, index: usize) -> f64 {
        self.dt[index]
    }

    pub(crate) fn all_samples(&self) -> &'a [f64] {
        self.acceleration
    }

    /// One motion, scaled and sub-stepped, with `zeros` samples of free vibration.
    pub fn ground(&self, index: usize, scale: f64, substeps: usize, zeros: usize) -> Ground<'a> {
        let samples = self.samples(index);
        let samples = samples.strip_prefix(&[0.0]).unwrap_or(samples);
        Ground {
            samples,
            offset: self.offsets[index + 1] as usize - samples.len(),
            scale,
            substeps,
            step: self.dt[index] / substeps as f64,
            steps: samples.len().saturating_add(zeros).saturating_mul(substeps),
        }
    }
}

/// A scaled motion, linear between samples. It starts from zero and is followed by zeros.
#[derive(Clone, Copy)]
pub struct Ground<'a> {
    /// The samples after the zero from which the motion starts.
    pub(crate) samples: &'a [f64],
    /// Where they begin among the samples of all motions.
    pub(crate) offset: usize,
    pub(crate) scale: f64,
    pub(crate) substeps: usize,
    /// The length of one integration step, in seconds.
    pub step: f64,
    /// The number of integration steps.
    pub steps: usize,
}

impl Ground<'_> {
    /// The acceleration after `intervals` of the record's own time step.
    pub(crate) fn sample(&self, intervals: usize) -> f64 {
        self.samples.get(intervals.wrapping_sub(1)).map_or(0.0, |value| value * self.scale)
    }

    /// The acceleration after `steps` integration steps.
    pub fn at(&self, steps: usize) -> f64 {
        let (interval, part) = (steps / self.substeps, steps % self.substeps);
        let (start, end) = (self.sample(interval), self.sample(interval + 1));
        start + (end - start) * (part as f64 / self.substeps as f64)
    }
}
