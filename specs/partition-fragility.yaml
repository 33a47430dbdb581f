pyfrag: 1
study: time-history
name: Partition wall, posterior fragility
description: >-
  From test to fragility, after Grigoriu et al. The partition is calibrated to a SYNTHETIC cyclic test,
  and each posterior draw is then run under the same simulated motions. This shows the method; its curves
  describe no real wall.

calibration: {spec: partition-calibration.yaml, draws: 100}

structure:
  damping: {ratio: 0.05}
  hysteresis: {model: calibrated}  # with its stiffness and yield force
  storeys:
    - {mass: 4 t, height: 2.7 m}
  assumed: The partition alone braces a light mezzanine of 4 t, with 5 % damping.

ground_motion:
  stochastic: {region: western-north-america, magnitude: 6.5, distance: 20 km, count: 30}
  assumed: The region, the magnitude and the distance.

intensity:
  measure: pga
  levels: {from: 0.08 g, to: 0.96 g, step: 0.08 g}

demand: {measure: drift}

limit_states:
  - {name: cracked-joints, median: 0.003, beta: 0.4}
  - {name: crushed-boards, median: 0.007, beta: 0.35}
  - {name: replacement, median: 0.012, beta: 0.3}

hazard:
  measure: pga
  power_law: {level: 0.3 g, return_period: 475 yr, exponent: 3}

assumed: The drift limits and the hazard are made up.
