pyfrag: 1
study: calibration
name: Partition wall, calibration
description: >-
  The four-point pinched spring, Pinching4, fitted to a cyclic test of a gypsum partition, after
  Grigoriu et al. The test is SYNTHETIC. It was made with a stiffness of 3 kN/mm, a yield force of
  12 kN, a peak at [3.5, 1.6], a last point at [10, 0.9], a pinch point at [0.55, 0.2] and a strength
  loss of 0.4, plus noise.

variables:  # the priors
  stiffness: {lognormal: {median: 2 kN/mm, beta: 0.6}}
  yield_force: {lognormal: {median: 10 kN, beta: 0.5}}
  peak_ductility: {uniform: [1.5, 8]}
  peak_strength: {uniform: [1, 2.5]}
  last_strength: {uniform: [0.2, 1.5]}
  pinch_displacement: {uniform: [0.1, 0.9]}
  pinch_force: {uniform: [0.05, 0.5]}
  strength_loss: {uniform: [0, 1.5]}

spring:
  stiffness: $stiffness
  yield_force: $yield_force
  hysteresis: {include: buildings/partition-hysteresis.yaml}

cyclic_test:
  file: data/partition-test.csv
  assumed: The test data is synthetic, and the priors are made up. No wall was tested.
