//! The SIMD lanes against the scalar integrator, and against themselves in other company.

mod common;

use common::{Case, Response, Spring, bilinear, elastic, paths, peak_oriented, stripes, takeda};
use pyfrag_core::newmark::Status;

/// With damage of every kind, and a weaker and softer negative side.
fn pinching4(counts_cycles: f64) -> Spring {
    let mut spring = Spring("pinching4", vec![("stiffness", 400.0), ("yield_force", 3.0)]);
    #[rustfmt::skip]
    spring.1.extend([
        ("d2", 3.0), ("f2", 1.3), ("d3", 8.0), ("f3", 1.4), ("d4", 16.0), ("f4", 0.8),
        ("pinch_displacement", 0.4), ("pinch_force", 0.2), ("unloading_force", 0.05),
        ("ultimate_ductility", 20.0), ("negative.stiffness", 350.0), ("negative.yield_force", 2.5),
        ("unloading.displacement", 0.3), ("unloading.displacement_exponent", 1.0),
        ("unloading.history", 0.05), ("unloading.history_exponent", 1.0), ("unloading.limit", 0.7),
        ("reloading.displacement", 0.1), ("reloading.displacement_exponent", 1.5),
        ("reloading.history", 0.05), ("reloading.history_exponent", 1.0), ("reloading.limit", 0.5),
        ("strength.displacement", 0.0), ("strength.displacement_exponent", 1.0),
        ("strength.history", 0.1), ("strength.history_exponent", 0.8), ("strength.limit", 0.8),
        ("capacity", 5.0), ("counts_cycles", counts_cycles),
    ]);
    spring
}

fn undamaged_pinching4() -> Spring {
    let mut spring = pinching4(0.0);
    for (name, value) in &mut spring.1 {
        if ["unloading.", "reloading.", "strength."].iter().any(|law| name.starts_with(law)) {
            *value = 0.0;
        }
    }
    spring
}

/// Springs with unlike sides, and the flag: as oscillators, in one stick, and in parallel.
fn further_cases() -> Vec<Case> {
    let unlike = (peak_oriented(400.0, 4.0, 60.0).with("residual", 0.3))
        .with("negative.yield_force", 3.0)
        .with("negative.ultimate_ductility", 12.0);
    let mut three_modes = Spring("imk-bilinear", unlike.1.clone());
    three_modes.1.retain(|parameter| parameter.0 != "gamma_reloading");
    let models = [
        pinching4(0.0),
        pinching4(1.0),
        three_modes,
        Spring("imk-pinching", unlike.1).with("kappa_force", 0.4).with("kappa_displacement", 0.5),
        Spring("flag", bilinear(400.0, 3.0, 0.02).1).with("flag_height", 0.7),
    ];
    let storeys = models.clone().map(|spring| vec![spring]);
    let mut sticks = storeys.clone().map(|storey| vec![storey]).to_vec();
    sticks.extend([storeys.to_vec(), vec![models.to_vec()]]);
    // The lanes commit the first pair only at its next corner, and the second after each.
    let pair = |wall| vec![bilinear(300.0, 3.0, 0.03), wall];
    sticks.push(vec![pair(undamaged_pinching4()), pair(pinching4(0.0)), vec![pinching4(0.0)]]);
    sticks.into_iter().map(Case::shaken).collect()
}

/// Each model as an oscillator, all in one stick, and several in parallel.
fn cases() -> Vec<Case> {
    let models = [
        peak_oriented(400.0, 5.0, 40.0),
        takeda(400.0, 4.0),
        bilinear(400.0, 3.0, 0.02),
        elastic(400.0),
    ];
    let mut sticks: Vec<_> = models.iter().map(|spring| vec![vec![spring.clone()]]).collect();
    // Five storeys need more than one word for the bits of their departures.
    sticks.push((0..5).map(|storey| vec![models[storey % models.len()].clone()]).collect());
    let pair = vec![peak_oriented(300.0, 2.0, 15.0), peak_oriented(200.0, 4.0, 80.0)];
    sticks.push(vec![pair.clone()]);
    sticks.push(vec![models[..3].to_vec(), vec![models[1].clone()], pair]);
    sticks.into_iter().map(Case::shaken).collect()
}

fn bits(responses: &[Response]) -> Vec<impl PartialEq + std::fmt::Debug + use<>> {
    responses.iter().map(Response::bits).collect()
}

#[test]
fn the_lanes_agree_with_the_scalar_integrator() {
    for case in cases().into_iter().chain(further_cases()) {
        let [scalar, lanes] = [0, 1].map(|path| case.respond(&stripes(70), paths()[path]));
        scalar.iter().zip(&lanes).for_each(|(scalar, lanes)| scalar.assert_same(lanes));
        assert_eq!(scalar[0].status, Status::Ok as u8);
    }
}

#[test]
fn the_mixed_cases_reach_collapse() {
    for case in cases().iter().rev().take(3) {
        assert_eq!(case.respond(&stripes(70)[69..], None)[0].status, Status::Collapsed as u8);
    }
}

#[test]
fn every_instruction_set_gives_the_same_bits() {
    for case in cases().into_iter().chain(further_cases().pop()) {
        let widest = bits(&case.respond(&stripes(40), paths()[1]));
        for &path in &paths()[2..] {
            assert_eq!(bits(&case.respond(&stripes(40), path)), widest);
        }
    }
}

#[test]
fn order_threads_and_idle_lanes_change_no_bit() {
    let (analyses, path) = (stripes(70), paths()[1]);
    let pool = |threads| rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
    let (one, three) = (pool(1), pool(3));
    for case in cases().into_iter().chain(further_cases().pop()) {
        // On one thread, 70 analyses use every lane more than once.
        let together = bits(&one.install(|| case.respond(&analyses, path)));
        assert_eq!(bits(&three.install(|| case.respond(&analyses, path))), together);

        let reversed: Vec<_> = analyses.iter().copied().rev().collect();
        let mut responses = one.install(|| case.respond(&reversed, path));
        responses.reverse();
        assert_eq!(bits(&responses), together);

        for part in [69..70, 50..53, 33..50, 0..33, 0..0] {
            let responses = one.install(|| case.respond(&analyses[part.clone()], path));
            assert_eq!(bits(&responses), together[part]);
        }
    }
}

#[test]
fn a_spring_that_fails_on_a_line_for_one_step_stays_failed() {
    // Damage has moved the target past the failure, which comes in the step of a reversal.
    let spring = (pinching4(1.0).with("ultimate_ductility", 1.1).with("pinch_displacement", 0.9))
        .with("reloading.displacement", 0.4)
        .with("reloading.displacement_exponent", 0.0)
        .with("strength.displacement", 5.0);
    let path = [0.007, -0.007, 0.007, -0.007, 0.0085, 0.004, -0.004];
    let forces = spring.forces(&path);
    assert!(forces[..4].iter().all(|&force| force != 0.0));
    assert_eq!(forces[4..], [0.0; 3]);
}

#[test]
fn a_motion_without_steps_leaves_a_stick_at_rest() {
    for response in Case::oscillator(vec![elastic(1.0)], vec![0.0], 0.01).responses() {
        assert_eq!(response.bits(), (Status::Ok as u8, 0, vec![0; 3]));
    }
}
