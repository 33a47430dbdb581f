pyfrag: 1
study: time-history
name: A frame that collapses
assumed: All of these numbers are made up.
structure:
  storeys:
    - {height: 4.5 m, mass: 300 t, stiffness: 150 MN/m, yield_force: 1500 kN}
    - {height: 3.5 m, mass: 250 t, stiffness: 100 MN/m, yield_force: 1100 kN}
    - {height: 3 m, mass: 150 t, stiffness: 70 MN/m, yield_force: 700 kN}
  hysteresis: {model: bilinear, hardening: 0.02}
  damping: {ratio: 0.05}
  p_delta: true
ground_motion:
  kanai_tajimi:
    frequency: 2.5 Hz
    damping: 0.6
    cutoff: 20 Hz
    dt: 0.01 s
    envelope: {rise: 1 s, strong: 6 s, decay: 2 s}
sampling: {samples: 40}
intensity: {measure: sa, period: 0.6 s, levels: [0.05 g, 0.3 g, 0.8 g, 1.4 g, 2 g, 2.8 g, 12 g]}
demand: {measure: drift, collapse_at: 3 %, also: [residual-drift, floor-velocity, roof-drift]}
limit_states:
  - {name: damage, median: 1 %, beta: 0.4, loss_ratio: 0.2}
  - {name: collapse, collapse: true, loss_ratio: 1}
fragility: {methods: [empirical], bootstrap: 0}
