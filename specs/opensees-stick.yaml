pyfrag: 1
study: time-history
name: A three-storey building in OpenSeesPy
description: >-
  An OpenSeesPy model runs the analyses. The same building as a built-in stick checks it.

# pip install openseespy
# pyfrag run opensees-stick.yaml --model opensees-stick.py:model
structure:
  external: {periods: [0.533 s], timeout: 120 s}

# The function gets every variable, in SI.
variables:
  base_shear: {lognormal: {median: 1500 kN, beta: 0.15}}
sampling: {samples: 24}

ground_motion:
  kanai_tajimi:
    frequency: 2.5 Hz
    damping: 0.6
    cutoff: 20 Hz
    dt: 0.01 s
    envelope: {rise: 1.5 s, strong: 6 s, decay: 2.5 s}

intensity:
  measure: sa
  period: 0.533 s  # the default; stated so that both cases have the same
  levels: [0.2 g, 0.3 g, 0.45 g, 0.7 g, 1 g, 1.4 g, 2 g, 2.8 g, 4 g]

demand: {measure: drift, collapse_at: 10 %, also: [floor-acceleration]}

limit_states:
  - {name: slight, median: 0.5 %, beta: 0.3}
  - {name: severe, median: 1.5 %, beta: 0.3}

assumed: An invented building and site; every property is an illustration.

# The check. Delete it when you put in a model of your own.
compare:
  solver:
    opensees: {}
    built-in:
      structure:
        external: null
        storeys:
          - {mass: 220 t, height: 4.2 m, stiffness: 140 kN/mm, yield_force: $base_shear}
          - {mass: 200 t, height: 3.4 m, stiffness: 110 kN/mm, yield_force: 1250 kN}
          - {mass: 140 t, height: 3.0 m, stiffness: 70 kN/mm, yield_force: 700 kN}
        hysteresis: {model: bilinear, hardening: 0.03}
        damping: {ratio: 0.05}
      solver: {substeps: 1}
