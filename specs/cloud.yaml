pyfrag: 1
study: time-history
name: A four-storey frame under unscaled motions
description: >-
  Cloud analysis. Motions simulated at several magnitudes and distances give curves against spectral
  acceleration, and a fragility surface over magnitude and distance.

structure: {include: buildings/four-storey-frame.yaml}

# Records may join these: list them under `records`, with their magnitude and distance.
ground_motion:
  stochastic:
    region: western-north-america
    magnitude: [6, 6.5, 7]
    distance: [2 km, 6 km, 12 km, 24 km]
    stress_drop: 200 bar
    count: 30
  assumed: Simulated motions on generic rock, from a source with a high stress drop.

analysis: {method: cloud}

intensity:
  measure: sa
  levels: {from: 0.1 g, to: 1.5 g, step: 0.1 g}

demand: {measure: drift, collapse_at: 10 %}

limit_states:
  - {name: immediate-occupancy, median: 1 %, beta: 0.3}
  - {name: life-safety, median: 2 %, beta: 0.3}
  - {name: collapse, collapse: true}
