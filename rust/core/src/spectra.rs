//! Peak displacement of linear oscillators, exact for ground motion that is linear between
//! samples (Nigam and Jennings).

use std::array::from_fn;
use std::f64::consts::TAU;

use rayon::prelude::*;

use crate::ground::Motions;
use crate::{Interrupt, Mismatch, require};

/// Oscillators that run side by side.
const TOGETHER: usize = 8;
/// A record with fewer samples than this in a period is also looked at between its samples.
const SAMPLES_PER_PERIOD: f64 = 10.0;
/// Shorter periods than these sub-steps resolve merely follow the ground, which peaks at a sample.
const MOST_SUBSTEPS: f64 = 40.0;

type Vector = [f64; 2];
type Several = [f64; TOGETHER];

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
        .flat_map(|alike| alike.chunks_mut(TOGETHER))
        .collect();
    groups.into_par_iter().for_each(|group| {
        if !interrupt.is_raised() {
            pulp::Arch::new().dispatch(
                #[inline(always)]
                || shake(group, damping),
            );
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

/// Finds the peaks of oscillators that have the same sub-steps and are sorted by length.
#[inline(always)]
fn shake(group: &mut [Oscillator], damping: f64) {
    let last = group.len() - 1;
    let substeps = group[0].substeps;
    let steps: [_; TOGETHER] = from_fn(|i| exact_step(group[i.min(last)].angle, damping));
    let [u_next, v_next]: [[Several; 4]; 2] =
        from_fn(|row| from_fn(|column| steps.map(|step| step[column][row])));
    let (mut u, mut v, mut peak) = ([0.0; TOGETHER], [0.0; TOGETHER], [0.0; TOGETHER]);

    // A stiff oscillator would ring if the first sample came as a jolt, so it is ramped up to.
    let (mut ground, mut done): (Several, usize) = match substeps {
        1 => (from_fn(|i| group[i.min(last)].samples[0]), 1),
        _ => ([0.0; TOGETHER], 0),
    };
    let share = 1.0 / substeps as f64;
    for shortest in 0..=last {
        let end = group[shortest].samples.len();
        let samples: [_; TOGETHER] = from_fn(|i| &group[i.clamp(shortest, last)].samples[..end]);
        for sample in done..end {
            let target: Several = from_fn(|i| samples[i][sample]);
            let rise: Several = from_fn(|i| (target[i] - ground[i]) * share);
            for _ in 0..substeps {
                let next = |by: &[Several; 4]| -> Several {
                    from_fn(|i| {
                        (by[0][i] * u[i] + by[1][i] * v[i])
                            + (by[2][i] * ground[i] + by[3][i] * rise[i])
                    })
                };
                (u, v) = (next(&u_next), next(&v_next));
                ground = from_fn(|i| ground[i] + rise[i]);
                peak = from_fn(|i| if u[i].abs() > peak[i] { u[i].abs() } else { peak[i] });
            }
            ground = target;
        }
        group[shortest].peak = peak[shortest];
        done = end;
    }
}

/// The state (ω²u, ωv) after one step, due to a unit value of each of: the two parts of the
/// state before it, the ground acceleration at its start, and the rise of that over the step.
///
/// A Taylor series over a short step is doubled up to the full one. Unlike the closed form,
/// this loses no digits at long periods and holds for any damping.
fn exact_step(angle: f64, damping: f64) -> [Vector; 4] {
    let (mut angle, mut doublings) = (angle, 0);
    while angle * (1.0 + 2.0 * damping) > 0.25 {
        (angle, doublings) = (0.5 * angle, doublings + 1);
    }
    let series = |first: Vector, order: u32| {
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
        let carry = |x: Vector| -> Vector { from_fn(|i| of_u[i] * x[0] + of_v[i] * x[1]) };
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
