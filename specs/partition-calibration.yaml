pyfrag: 1
study: calibration
name: Partition wall, calibration
description: >-
  A deteriorating spring fitted to a cyclic test of a gypsum partition, after Grigoriu et al. The test
  is SYNTHETIC. It was made with a stiffness of 3 kN/mm, a yield force of 15 kN, hardening 0.12, a cap
  at ductility 4, a post-cap slope of -0.08 and gamma 250, plus noise.

variables:  # the priors
  stiffness: {lognormal: {median: 2 kN/mm, beta: 0.6}}
  yield_force: {lognormal: {median: 12 kN, beta: 0.5}}
  hardening: {uniform: [0, 0.4]}
  cap_ductility: {uniform: [1.5, 8]}
  post_cap: {uniform: [-0.3, -0.01]}
  gamma: {lognormal: {median: 150, beta: 1.0}}

spring:
  stiffness: $stiffness
  yield_force: $yield_force
  hysteresis: {include: buildings/partition-hysteresis.yaml}

cyclic_test:
  file: data/partition-test.csv
  assumed: The test data is synthetic, and the priors are made up. No wall was tested.
