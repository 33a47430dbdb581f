pyfrag: 1
study: time-history
name: The collapse margin of a four-storey frame, on simulated stand-ins
description: >
  The evaluation of FEMA P695. The frame's pushover gives its overstrength and ductility. The motions
  are then scaled together until half of them collapse it. The pushover command shows the curve.

structure: {include: buildings/moment-frame.yaml}

# For the real set, install the p695 extra and add:
#   --set 'ground_motion={records: [{suite: p695-far-field, normalised: true}]}'
ground_motion:
  stochastic:
    region: western-north-america
    magnitude: [6.5, 7]
    distance: [15 km, 25 km]
    count: 11
    dt: 0.01 s
  assumed: 44 simulated motions stand in for the far-field records, so the verdict is an illustration.

intensity:
  measure: sa
  period: 0.75 s  # the code period, not the frame's own
  scaling: set
  assumed: The code period.

demand: {measure: drift}

limit_states:
  - {name: collapse, collapse: true}

p695:
  category: Dmax
  ratings: [A, B, B]
  design_shear: 250 kN
  assumed: The design category, the ratings and the design base shear.
