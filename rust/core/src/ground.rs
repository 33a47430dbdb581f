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

    /// One motion, scaled and sub-stepped, with `zeros` samples of free vibration.
    pub fn ground(&self, index: usize, scale: f64, substeps: usize, zeros: usize) -> Ground<'a> {
        let samples = self.samples(index);
        let samples = samples.strip_prefix(&[0.0]).unwrap_or(samples);
        Ground {
            samples,
            scale,
            substeps,
            step: self.dt[index] / substeps as f64,
            steps: samples.len().saturating_add(zeros).saturating_mul(substeps),
        }
    }
}

/// A scaled motion, linear between samples. It starts from zero and is followed by zeros.
#[derive(Clone, Copy, Default)]
pub struct Ground<'a> {
    /// The samples after the zero from which the motion starts.
    samples: &'a [f64],
    scale: f64,
    substeps: usize,
    /// The length of one integration step, in seconds.
    pub step: f64,
    /// The number of integration steps.
    pub steps: usize,
}

impl Ground<'_> {
    /// The acceleration after `intervals` of the record's own time step.
    #[inline(always)]
    fn sample(&self, intervals: usize) -> f64 {
        self.samples.get(intervals.wrapping_sub(1)).map_or(0.0, |value| value * self.scale)
    }

    /// Whether only free vibration is left after `steps` integration steps.
    #[inline(always)]
    pub(crate) fn is_over(&self, steps: usize) -> bool {
        steps > self.samples.len().saturating_mul(self.substeps)
    }

    /// The acceleration after `steps` integration steps.
    pub fn at(&self, steps: usize) -> f64 {
        let (interval, part) = (steps / self.substeps, steps % self.substeps);
        let (start, end) = (self.sample(interval), self.sample(interval + 1));
        start + (end - start) * (part as f64 / self.substeps as f64)
    }

    /// For each step after the first `done`, the sum of the accelerations at its two ends.
    #[inline(always)]
    pub(crate) fn sum_ends(&self, done: usize, sums: &mut [f64]) {
        if self.substeps > 1 {
            return self.sum_ends_of_substeps(done, sums);
        }
        // The first step starts from the zero before the samples, and one ends at the zero after.
        let (first, sums) = sums.split_at_mut(usize::from(done == 0));
        first.fill(self.sample(1));
        let samples = self.samples.get(done.max(1) - 1..).unwrap_or_default();
        let (within, after) = sums.split_at_mut(samples.len().saturating_sub(1).min(sums.len()));
        for (sum, ends) in within.iter_mut().zip(samples.windows(2)) {
            *sum = (ends[0] + ends[1]) * self.scale;
        }
        if !after.is_empty() {
            after.fill(0.0);
            after[0] = samples.last().map_or(0.0, |last| last * self.scale);
        }
    }

    fn sum_ends_of_substeps(&self, done: usize, sums: &mut [f64]) {
        let (mut interval, mut part) = (done / self.substeps, done % self.substeps);
        let (mut start, mut end) = (self.sample(interval), self.sample(interval + 1));
        let share = 1.0 / self.substeps as f64;
        for sum in sums {
            if part == self.substeps {
                (interval, part) = (interval + 1, 0);
                (start, end) = (end, self.sample(interval + 1));
            }
            *sum = 2.0 * start + (end - start) * ((2 * part + 1) as i64 as f64 * share);
            part += 1;
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn sums_of_ends_agree_with_single_values_in_every_window() {
        let motions = Motions::new(&[3.0, -1.0, 4.0, 0.0, 5.0], &[0, 3, 5], &[0.1, 0.1]).unwrap();
        for (motion, substeps) in [(0, 1), (1, 1), (0, 4), (1, 2)] {
            let ground = motions.ground(motion, 2.0, substeps, 3);
            for done in 0..ground.steps {
                for end in done + 1..=ground.steps {
                    let mut sums = vec![f64::NAN; end - done];
                    ground.sum_ends(done, &mut sums);
                    let expected = (done..end).map(|step| ground.at(step) + ground.at(step + 1));
                    assert_eq!(sums, expected.collect::<Vec<_>>());
                }
            }
        }
    }
}
