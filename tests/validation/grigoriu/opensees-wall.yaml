pyfrag: 1
study: calibration
name: Pinching4 with 24 parameters

# The priors of the backbone overlap, as do those of the two forces, so many draws are impossible.
variables:
  stiffness: {lognormal: {median: 3 kN/mm, beta: 0.5}}
  yield_force: {lognormal: {median: 10 kN, beta: 0.5}}
  d2: {lognormal: {median: 3, beta: 0.5}}
  f2: {uniform: [1, 3]}
  d3: {lognormal: {median: 7, beta: 0.5}}
  f3: {uniform: [1, 3]}
  d4: {lognormal: {median: 18, beta: 0.5}}
  f4: {uniform: [0.2, 2.5]}
  pinch_displacement: {uniform: [0, 0.9]}
  pinch_force: {uniform: [0, 0.6]}
  unloading_force: {uniform: [-0.2, 0.2]}
  k_a: &factor {uniform: [0, 0.6]}
  k_b: *factor
  k_p: &exponent {lognormal: {median: 1, beta: 0.4}}
  k_q: *exponent
  d_a: *factor
  d_b: *factor
  d_p: *exponent
  d_q: *exponent
  f_a: *factor
  f_b: *factor
  f_p: *exponent
  f_q: *exponent
  capacity: {lognormal: {median: 12, beta: 0.5}}

spring:
  stiffness: $stiffness
  yield_force: $yield_force
  hysteresis:
    model: pinching4
    backbone: [[$d2, $f2], [$d3, $f3], [$d4, $f4]]
    pinch_displacement: $pinch_displacement
    pinch_force: $pinch_force
    unloading_force: $unloading_force
    damage:
      unloading: {displacement: $k_a, history: $k_b, displacement_exponent: $k_p, history_exponent: $k_q, limit: 0.9}
      reloading: {displacement: $d_a, history: $d_b, displacement_exponent: $d_p, history_exponent: $d_q, limit: 0.5}
      strength: {displacement: $f_a, history: $f_b, displacement_exponent: $f_p, history_exponent: $f_q, limit: 0.9}
      capacity: $capacity

cyclic_test:
  file: opensees-wall.csv
  assumed: The test is synthetic, and the priors are made up.
