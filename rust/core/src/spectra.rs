//! Peak displacement of linear oscillators, exact for ground motion that is linear between
//! samples (Nigam and Jennings).

use std::array::from_fn;
use std::f64::consts::TAU;

use pulp::{Simd, WithSimd};
use rayon::prelude::*;

use crate::ground::Motions;
use crate::simd::{Row, Vector};
use crate::{Interrupt, Mismatch, require};

/// Oscillators that run side by side.
const LANES: usize = 16;
/// A record with fewer samples than this in a period is also looked at between its samples.
const SAMPLES_PER_PERIOD: f64 = 10.0;
/// Shorter periods than these sub-steps resolve merely follow the ground, which peaks at a sample.
const MOST_SUBSTEPS: f64 = 40.0;

type State = [f64; 2];

/// Spectral displacement for each pair of a motion and a period.
pub fn spectral_displacement(
    motions: &Motions,
    motion: &[i64],
    periods: &[f64],
    damping: f64,
    interrupt: &Interrupt,
) -> Result<Vec<f64>, Mismatch> {
    require(motion.len() == periods.len(), "each period needs one motion")?;
    motions.cover(motion)?;
    require(periods.iter().all(|t| t.is_finite() && *t >= 0.0), "a period is not a time")?;
    require(damping.is_finite() && damping >= 0.0, "damping cannot be negative")?;

    let mut oscillators: Vec<_> = (0..periods.len())
        .filter(|&pair| periods[pair] > 0.0)
        .map(|pair| Oscillator::new(pair, motions, motion[pair] as usize, periods[pair]))
        .collect();
    oscillators.sort_by_key(|oscillator| (oscillator.substeps, oscillator.samples.len()));
    let groups: Vec<_> = oscillators
        .chunk_by_mut(|a, b| a.substeps == b.substeps)
        .flat_map(|alike| alike.chunks_mut(LANES))
        .collect();
    groups.into_par_iter().for_each(|oscillators| {
        if !interrupt.is_raised() {
            pulp::Arch::new().dispatch(Group { oscillators, damping });
        }
    });
    let mut peaks = vec![0.0; periods.len()];
    for oscillator in oscillators {
        peaks[oscillator.pair] = oscillator.peak * (periods[oscillator.pair] / TAU).powi(2);
    }
    Ok(peaks)
}

struct Oscillator<'a> {
    pair: usize,
    samples: &'a [f64],
    substeps: usize,
    /// ω times the sub-step.
    angle: f64,
    /// Of the pseudo-acceleration ω²u.
    peak: f64,
}

impl<'a> Oscillator<'a> {
    fn new(pair: usize, motions: &Motions<'a>, motion: usize, period: f64) -> Self {
        let cycles = motions.dt(motion) / period;
        // The margin keeps a period of exactly ten steps on the samples, despite rounding.
        let substeps = (SAMPLES_PER_PERIOD * cycles - 1e-6).ceil().clamp(1.0, MOST_SUBSTEPS);
        // Past a million radians a step the oscillator is rigid, and rounding would grow.
        let angle = (TAU * cycles / substeps).min(1e6);
        let samples = motions.samples(motion);
        Self { pair, samples, substeps: substeps as usize, angle, peak: 0.0 }
    }
}

/// Oscillators that have the same sub-steps, sorted by the length of their motions.
struct Group<'a, 'b> {
    oscillators: &'b mut [Oscillator<'a>],
    damping: f64,
}

impl WithSimd for Group<'_, '_> {
    type Output = ();

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) {
        let group = self.oscillators;
        let (last, substeps) = (group.len() - 1, group[0].substeps);
        let steps: [_; LANES] = from_fn(|i| exact_step(group[i.min(last)].angle, self.damping));
        let next: [[Row<LANES>; 4]; 2] =
            from_fn(|of| from_fn(|cause| Row::from_fn(|lane| steps[lane][cause][of])));
        let [mut u, mut v, mut peak, mut before, mut after] = [Row::<LANES>::default(); 5];
        // A stiff oscillator would ring if the first sample came as a jolt, so it gets a ramp.
        let mut done = 0;
        if substeps == 1 {
            (before, done) = (Row::from_fn(|lane| group[lane.min(last)].samples[0]), 1);
        }
        let share = Vector::splat(simd, 1.0 / substeps as f64);
        for shortest in 0..=last {
            let end = group[shortest].samples.len();
            let motions: [_; LANES] = from_fn(|i| &group[i.clamp(shortest, last)].samples[..end]);
            for sample in done..end {
                for (lane, motion) in motions.iter().enumerate() {
                    after[lane] = motion[sample];
                }
                for substep in 0..substeps {
                    for part in 0..LANES / S::F64_LANES {
                        let rise = (after.get(simd, part) - before.get(simd, part)) * share;
                        let risen = rise * Vector::splat(simd, substep as f64);
                        let ground = before.get(simd, part) + risen;
                        let causes = [u.get(simd, part), v.get(simd, part), ground, rise];
                        u.set(part, combine(simd, &next[0], part, causes));
                        v.set(part, combine(simd, &next[1], part, causes));
                        peak.set(part, peak.get(simd, part).peak(u.get(simd, part)));
                    }
                }
                before = after;
            }
            group[shortest].peak = peak[shortest];
            done = end;
        }
    }
}

#[inline(always)]
fn combine<S: Simd>(simd: S, by: &[Row<LANES>; 4], part: usize, of: [Vector<S>; 4]) -> Vector<S> {
    (by[0].get(simd, part) * of[0] + by[1].get(simd, part) * of[1])
        + (by[2].get(simd, part) * of[2] + by[3].get(simd, part) * of[3])
}

/// The state (ω²u, ωv) after one step, due to a unit value of each of: the two parts of the
/// state before it, the ground acceleration at its start, and the rise of that over the step.
///
/// A Taylor series over a short step is doubled up to the full one. Unlike the closed form,
/// this loses no digits at long periods and holds for any damping.
fn exact_step(angle: f64, damping: f64) -> [State; 4] {
    let (mut angle, mut doublings) = (angle, 0);
    while angle * (1.0 + 2.0 * damping) > 0.25 {
        (angle, doublings) = (0.5 * angle, doublings + 1);
    }
    let series = |first: State, order: u32| {
        let (mut term, mut sum) = (first, first);
        for n in order + 1..order + 13 {
            let factor = angle / f64::from(n);
            term = [factor * term[1], -factor * (term[0] + 2.0 * damping * term[1])];
            sum = [sum[0] + term[0], sum[1] + term[1]];
        }
        sum
    };
    let mut step = [
        series([1.0, 0.0], 0),
        series([0.0, 1.0], 0),
        series([0.0, -angle], 1),
        series([0.0, -0.5 * angle], 2),
    ];
    for _ in 0..doublings {
        let [of_u, of_v, level, rise] = step;
        let carry = |x: State| -> State { from_fn(|i| of_u[i] * x[0] + of_v[i] * x[1]) };
        step = [
            carry(of_u),
            carry(of_v),
            from_fn(|i| carry(level)[i] + level[i]),
            from_fn(|i| 0.5 * (carry(rise)[i] + level[i] + rise[i])),
        ];
    }
    step
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_undamped_step_matches_the_closed_form() {
        for angle in [0.01_f64, 0.6, 40.0] {
            let (sin, cos) = angle.sin_cos();
            let ramp = [sin / angle - 1.0, (cos - 1.0) / angle];
            let exact = [[cos, -sin], [sin, cos], [cos - 1.0, -sin], ramp];
            let step = exact_step(angle, 0.0);
            for (found, exact) in step.as_flattened().iter().zip(exact.as_flattened()) {
                assert!((found - exact).abs() < 1e-13);
            }
        }
    }
}
