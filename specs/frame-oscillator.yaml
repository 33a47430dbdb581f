pyfrag: 1
study: time-history
name: A frame beside its own oscillator
description: >
  The chain of Borekci and Kircil (2011): a frame is pushed over, and its curve gives an equivalent
  oscillator. Both are run under the same motions. The pushover command shows the curve.

structure: {include: buildings/moment-frame.yaml}

compare:
  model:
    frame:
    oscillator:
      structure:
        equivalent_oscillator:
          hysteresis: {model: peak-oriented}
          assumed: The hinges' kind of loop, without their cyclic deterioration.

# For real records: --set 'ground_motion={records: [{suite: p695-far-field}]}'
ground_motion:
  stochastic: {region: western-north-america, magnitude: 6.5, distance: 10 km, count: 20, dt: 0.01 s}
  assumed: Simulated stand-ins for records.

analysis: {method: ida, runs: 12}

intensity:
  measure: sa  # at the frame's first period, in both cases

demand: {measure: drift, collapse_at: 10 %}

limit_states:
  - {name: immediate-occupancy, median: 1 %}
  - {name: life-safety, median: 2 %}
  - {name: collapse-prevention, median: 4 %}
  - {name: collapse, collapse: true}

assumed: The drifts of the limit states and of collapse.
