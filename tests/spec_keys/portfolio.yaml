# test_spec_keys.py explains the form of this table.
table:
  spec:
    classes: {file: classes.csv}
    ground_motion: {records: [{file: quake-*.txt, dt: 0.02 s, unit: g}]}
    analysis: {count: 60}
  changes fragility.median:
    seed: 3
    classes.file: other-classes.csv
    classes.sheet: {same: first, other: other, with: {.file: classes.xlsx}}
    classes.displacement_unit: {same: m, other: cm, with: {.file: bare-classes.csv, .acceleration_unit: g}}
    classes.acceleration_unit: {same: g, other: m/s^2, with: {.file: bare-classes.csv, .displacement_unit: m}}
    classes.only: {each: [[frame], ["w*"]]}
    defaults.measure: PGA
    defaults.damping: {same: 5 %, other: 10 %}
    defaults.shape: {each: [frame, uniform, soft-storey]}
    defaults.degradation: true
    ground_motion.records[0].dt: 0.01 s
    solver.substeps: {each: [1, 4]}
    analysis.scale: {each: [true, false], with: {.count: null}}
    analysis.count: 90
    fragility.fit: {each: [regression, maximum-likelihood]}
  changes responses.demand:
    defaults.storey_height: 4 m
    solver.free_vibration: {each: [0 s, 2 s], with: {ground_motion.records: [{file: coarse.txt, dt: 0.002 s, unit: g}, {file: "quake-[01].txt", dt: 0.002 s, unit: g}]}}
  changes fragility.beta:
    fragility.added_beta: {same: 0.3, other: 0.1}
    fragility.added_to: {each: [intensity, demand]}
  changes damage.loss_cov:
    risk.vulnerability_cov: {same: silva-2019, other: damage-states}
  changes hazard.annual_rate:
    hazard.power_law.exponent: {each: [2, 3], with: {defaults.measure: PGA, hazard: {measure: PGA, power_law: {level: 0.3 g, annual_rate: 0.002}}}}
  changes expectations.expected:
    expect[0].median: {each: [0.3 g, 0.4 g], with: {expect: [{case: frame, limit_state: slight}]}}
  refused whose cases are its classes:
    compare.damping.low: {other: {defaults: {damping: 2 %}}}

hazus:
  from: table
  set:
    classes: {library: hazus, only: [W1_high]}
    limit_states:
      - {name: a, loss_ratio: 0.1}
      - {name: b, loss_ratio: 0.2}
      - {name: c, loss_ratio: 0.5}
      - {name: d, loss_ratio: 1}
  changes damage.mean_loss_ratio:
    limit_states[1].loss_ratio: 0.3
  shows fragility.limit_state:
    limit_states[0].name: cracked
  refused not known here:
    classes.library: gem
