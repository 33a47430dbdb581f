# test_spec_keys.py explains the form of this table.
stick:
  spec:
    structure:
      storeys:
        - {mass: 120 t, height: 4 m, stiffness: 150 kN/mm, yield_displacement: 6 mm}
        - {mass: 100 t, height: 3.2 m, stiffness: 70 kN/mm, yield_displacement: 5 mm}
        - {mass: 60 t, height: 2.7 m, stiffness: 60 kN/mm, yield_displacement: 4 mm}
      hysteresis: {model: bilinear, hardening: 0.05}
      damping: {ratio: 0.05}
    ground_motion:
      kanai_tajimi:
        frequency: 2.5 Hz
        damping: 0.6
        cutoff: 15 Hz
        dt: 0.02 s
        envelope: {rise: 0.5 s, strong: 2 s, decay: 0.5 s}
    sampling: {samples: 8}
    intensity: {measure: pga, levels: [0.2 g, 0.4 g, 0.8 g]}
    demand: {measure: drift}
    limit_states:
      - {name: slight, median: 0.004, beta: 0.3}
      - {name: severe, median: 0.008, beta: 0.5}
    fragility: {bootstrap: 0}
  changes responses.demand fragility.probability:
    seed: 1
    include: seed.yaml
    structure.storeys[0].mass: 150 t
    structure.storeys[2].mass: 80 t
    structure.storeys[1].weight: {same: 980.665 kN, other: 800 kN, with: {.mass: null}}
    structure.storeys[1].height: 3 m
    structure.storeys[1].stiffness: 90 kN/mm
    structure.storeys[1].yield_displacement: 7 mm
    structure.storeys[1].yield_force: {same: 350 kN, other: 450 kN, with: {.yield_displacement: null}}
    structure.storeys[1].repeat: 2
    structure.storeys[1].hysteresis.hardening: 0.2
    structure.storeys[1].hysteresis.model: &models
      each: [elastic, bilinear, takeda, peak-oriented]
      for: {takeda: {.pinching: 0.5}, peak-oriented: {.gamma: 100}}
    structure.hysteresis.model:
      <<: *models
      for: {elastic: {.hardening: null}, takeda: {.pinching: 0.5}, peak-oriented: {.gamma: 100}}
    structure.hysteresis.hardening: 0.2
    structure.hysteresis.pinching: {each: [0.3, 0.8], with: {.model: takeda}}
    structure.storeys[1].hysteresis.pinching: {each: [0.3, 0.8], with: {.model: takeda}}
    structure.damping.ratio: 0.02
    structure.damping.modes: {each: [[1, 2], [1, 3], [2, 3]]}
    structure.p_delta: true
    ground_motion.kanai_tajimi.frequency: {same: 15.707963267949 rad/s, other: 4 Hz}
    ground_motion.kanai_tajimi.damping: 0.3
    ground_motion.kanai_tajimi.cutoff: 8 Hz
    ground_motion.kanai_tajimi.dt: 0.01 s
    ground_motion.kanai_tajimi.envelope.rise: 1 s
    ground_motion.kanai_tajimi.envelope.strong: 3 s
    ground_motion.kanai_tajimi.envelope.decay: 1 s
    ground_motion.kanai_tajimi.high_pass.frequency: {each: [0.3 Hz, 1 Hz]}
    ground_motion.kanai_tajimi.high_pass.damping: {each: [0.6, 0.9], with: {.frequency: 1 Hz}}
    ground_motion.kanai_tajimi.count: {each: [4, 6], with: {sampling: null}}
    sampling.samples: 10
    sampling.replicates: 2
    solver.substeps: {each: [1, 4]}
    intensity.levels: [0.2 g, 0.5 g, 0.8 g]
    intensity.period: {each: [0.3 s, 0.6 s], with: {.measure: sa}}
    intensity.periods: {each: [[0.3 s, 0.6 s], [0.3 s, 0.9 s]], with: {.measure: sa-average}}
    intensity.damping: {each: [0.05, 0.02], with: {.measure: sa}}
    demand.measure:
      each: [ductility, drift, displacement, floor-acceleration, residual-drift, floor-velocity, roof-drift]
      for:
        displacement: {limit_states: [{name: slight, median: 4 mm, beta: 0.3}]}
        floor-velocity: {limit_states: [{name: slight, median: 0.5 m/s, beta: 0.3}]}
        floor-acceleration: {limit_states: [{name: slight, median: 0.5 g, beta: 0.3}]}
  changes responses.demand:
    solver.free_vibration: {each: [0 s, 2 s], with: {demand.measure: residual-drift}}
    intensity.damping: {each: [0.05, 0.02], with: {.measure: sa-average}}
    intensity.period: {each: [0.3 s, 0.6 s], with: {.measure: sd, .levels: [1 cm, 2 cm]}}
  changes fragility.probability:
    demand.factor: 1.2
    demand.model_cov: 0.3
    demand.collapse_at: 0.006
    limit_states[1].median: 0.01
    limit_states[1].beta: 0.2
    limit_states[1].collapse:
      each: [false, true]
      for: {"True": {.median: null, .beta: null}}
    fragility.methods[0]: {each: [gumbel, lognormal, empirical], with: {fragility.methods: [lognormal]}}
    fragility.fit: {each: [none, probability-paper, maximum-likelihood, ordered]}
    fragility.added_beta: 0.3
    demand.storeys: [3]
    limit_states[0].storeys: [3]
    limit_states[0].measure:
      each: [ductility, drift, displacement, floor-acceleration, residual-drift, floor-velocity, roof-drift]
      for:
        ductility: {.median: 2}
        displacement: {.median: 4 mm}
        floor-velocity: {.median: 0.5 m/s}
        floor-acceleration: {.median: 0.5 g}
    fragility.shared_beta: {each: [false, true], with: {.fit: maximum-likelihood}}
  changes other_demands:
    demand.also[0]:
      each: [ductility, displacement, floor-acceleration, residual-drift, floor-velocity, roof-drift, drift]
      with: {demand.also: [ductility]}
      for: {drift: {demand.measure: ductility}}
  changes fragility.lower fragility.upper:
    fragility.bootstrap: {each: [50, 80]}
    fragility.confidence: {each: [0.9, 0.6], with: {.bootstrap: 50}}
  changes fragility.design_probability fragility.safety_factor:
    intensity.design: {each: [0.3 g, 0.5 g]}
  changes damage.mean_loss_ratio:
    limit_states[1].loss_ratio: {each: [0.6, 1], with: {"limit_states[0].loss_ratio": 0.1}}
  changes damage.loss_cov:
    limit_states[1].loss_cov:
      each: [0, 0.4]
      with: {"limit_states[0].loss_ratio": 0.1, "limit_states[1].loss_ratio": 1}
  changes cases.fragility.probability:
    compare.damping.low: {each: [{structure: {damping: {ratio: 0.02}}}, {demand: {factor: 2}}]}
  shows fragility.limit_state:
    limit_states[1].name: beyond repair
  shows name:
    name: Three storeys
  shows report:
    description: A paragraph for the top
  shows assumptions:
    assumed: Everything is made up
    structure.storeys[1].assumed: This storey is a guess
  refused pyfrag:
    pyfrag: 2
  refused structure:
    study: {each: [test-data, capacity, random-vibration]}

range:
  from: stick
  set: {intensity.levels: {from: 0.2 g, to: 0.8 g, count: 3}}
  changes fragility.probability:
    intensity.levels.from: 0.3 g
    intensity.levels.to: 0.9 g
    intensity.levels.count: 4
    intensity.levels.step: {same: 0.3 g, other: 0.2 g, with: {.count: null}}
    intensity.levels.spacing: {each: [linear, log]}

precision:
  from: stick
  set: {sampling.precision: 0.001, sampling.max_replicates: 3, fragility.bootstrap: 50}
  changes demand.count fragility.probability:
    sampling.precision: 5
    sampling.max_replicates: 2

deteriorating:
  from: stick
  set:
    structure.hysteresis:
      {model: peak-oriented, hardening: 0.05, gamma: 300, cap_ductility: 2, post_cap: -0.1, residual: 0.3}
  changes responses.demand:
    structure.hysteresis.gamma:
      each: [300, 200, [200, 300, 300, 300], [300, 200, 300, 300], [300, 300, 200, 300], [300, 300, 300, 200]]
    structure.hysteresis.cap_ductility: 3
    structure.hysteresis.post_cap: -0.05
    structure.hysteresis.residual: 0.9
    structure.hysteresis.exponent: 1.5
    structure.storeys[1].hysteresis.gamma: {same: [300, 300, 300, 300], other: 200}
    structure.storeys[1].hysteresis.cap_ductility: 3
    structure.storeys[1].hysteresis.post_cap: -0.05
    structure.storeys[1].hysteresis.residual: 0.9
    structure.storeys[1].hysteresis.exponent: 1.5

hinge:
  from: stick
  set:
    structure.storeys: null
    structure.oscillator: {period: 0.3 s, yield_displacement: 1 mm, height: 3 m}
    structure.hysteresis:
      {model: imk-pinching, hardening: 0.05, gamma: 3000, cap_ductility: 2, post_cap: -0.1, residual: 0.7,
       kappa_force: 0.5, kappa_displacement: 0.5}
  changes responses.demand:
    structure.hysteresis.model:
      each: [imk-pinching, imk-bilinear]
      for: {imk-bilinear: {.kappa_force: null, .kappa_displacement: null}}
    structure.hysteresis.kappa_force: 0.8
    structure.hysteresis.kappa_displacement: 0.8
    structure.hysteresis.deterioration_rate: 0.5
    structure.hysteresis.ultimate_ductility: 3
    structure.hysteresis.negative.strength_ratio: {same: 1, other: 0.8}
    structure.hysteresis.negative.hardening: {same: 0.05, other: 0.2}
    structure.hysteresis.negative.cap_ductility: 3
    structure.hysteresis.negative.post_cap: -0.05
    structure.hysteresis.negative.residual: 0.9
    structure.hysteresis.negative.deterioration_rate: 0.5
    structure.hysteresis.negative.ultimate_ductility: 3

flag:
  from: hinge
  set:
    structure.hysteresis: null
    structure.hysteresis.model: flag
    structure.hysteresis.hardening: 0.05
    structure.hysteresis.flag_height: 0.5
  changes responses.demand:
    structure.hysteresis.model: {each: [flag, bilinear], for: {bilinear: {.flag_height: null}}}
    structure.hysteresis.flag_height: 0.9

curved:
  from: stick
  set: {structure.hysteresis.model: menegotto-pinto}
  changes responses.demand:
    structure.hysteresis.model: {each: [menegotto-pinto, bilinear]}
    structure.hysteresis.sharpness: {same: 15, other: 10}
    structure.hysteresis.sharpness_loss: {same: 0.925, other: 0.5}
    structure.hysteresis.sharpness_ductility: {same: 0.15, other: 1}

pinched:
  from: flag
  set:
    structure.hysteresis.model: pinching4
    structure.hysteresis.hardening: null
    structure.hysteresis.flag_height: null
    structure.hysteresis.backbone: [[3, 1.3], [8, 1.4], [60, 1.2]]
  changes responses.demand:
    structure.hysteresis.model:
      {each: [pinching4, elastic], for: {elastic: {.backbone: null}}}
    structure.hysteresis.backbone: [[3, 1.6], [60, 1.2]]
    structure.hysteresis.pinch_displacement: 0.3
    structure.hysteresis.pinch_force: 0.4
    structure.hysteresis.unloading_force: -0.1
    structure.hysteresis.negative.stiffness_ratio: {same: 1, other: 0.8}
    structure.hysteresis.negative.backbone: [[3, 1.6], [60, 1.2]]
    structure.hysteresis.negative.pinch_displacement: 0.3
    structure.hysteresis.negative.pinch_force: 0.4
    structure.hysteresis.negative.unloading_force: -0.1
  warns pinch-before-origin:
    structure.hysteresis.pinch_displacement: {each: [0, -0.1]}

damaged:
  from: pinched
  set:
    structure.hysteresis.damage:
      unloading: &index {displacement: 0.3, history: 0.5, limit: 0.6}
      reloading: *index
      strength: *index
  changes responses.demand:
    structure.hysteresis.damage.counts: {each: [energy, cycles]}
    structure.hysteresis.damage.capacity: 2
    structure.hysteresis.damage.unloading.displacement: 0.1
    structure.hysteresis.damage.unloading.displacement_exponent: 2
    structure.hysteresis.damage.unloading.history: 0.1
    structure.hysteresis.damage.unloading.history_exponent: 2
    structure.hysteresis.damage.unloading.limit: 0.001
    structure.hysteresis.damage.reloading.displacement: 0.1
    structure.hysteresis.damage.reloading.displacement_exponent: 2
    structure.hysteresis.damage.reloading.history: 0.1
    structure.hysteresis.damage.reloading.history_exponent: 2
    structure.hysteresis.damage.reloading.limit: 0.001
    structure.hysteresis.damage.strength.displacement: 0.1
    structure.hysteresis.damage.strength.displacement_exponent: 2
    structure.hysteresis.damage.strength.history: 0.1
    structure.hysteresis.damage.strength.history_exponent: 2
    structure.hysteresis.damage.strength.limit: 0.001
  warns constant-damage-term:
    structure.hysteresis.damage.strength.history_exponent: {each: [0.4, 0]}

points:
  from: stick
  set:
    structure.storeys: [{mass: 20 t, height: 3 m}]
    structure.hysteresis.hardening: null
    structure.hysteresis.points: [[1 mm, 20 kN], [9 mm, 30 kN]]
  changes responses.demand:
    structure.hysteresis.points: [[1 mm, 20 kN], [9 mm, 50 kN]]

points-file:
  from: points
  set:
    structure.storeys[0].mass: 1000 t
    structure.hysteresis.model: pinching4
    structure.hysteresis.points:
      {file: curves.csv, curve: X, displacement_column: a, force_column: c, displacement_unit: mm, force_unit: kN}
  changes responses.demand:
    structure.hysteresis.points.file: other-curves.csv
    structure.hysteresis.points.sheet: {same: first, other: other, with: {.file: curves.xlsx}}
    structure.hysteresis.points.curve: Y
    structure.hysteresis.points.displacement_column: b
    structure.hysteresis.points.displacement_unit: cm
    structure.hysteresis.points.force_column: d
    structure.hysteresis.points.force_unit: kip
  warns backbone-idealised:
    structure.hysteresis.model: {each: [pinching4, bilinear]}

opensees:
  from: points
  set:
    structure.storeys[0].mass: 100 t
    structure.hysteresis: null
    structure.hysteresis.opensees:
      material: Pinching4
      args: [80, 1, 110, 4, 120, 8, 90, 30, 0.5, 0.25, 0.05, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 10, energy]
      force_unit: kN
      length_unit: mm
  changes responses.demand:
    structure.hysteresis.opensees.force_unit: kip
    structure.hysteresis.opensees.length_unit: cm
    structure.hysteresis.opensees.min_max: [-3, 3]
    structure.hysteresis.opensees.args: {each: [[80, 80, 0.1], [80, 80, 0.2]], with: {.material: Steel01}}
    structure.hysteresis.opensees.material:
      each: [Pinching4, Elastic, Steel01, Steel02, SelfCentering, IMKBilin, IMKPeakOriented, IMKPinching]
      for:
        Elastic: {.args: [80]}
        Steel01: {.args: [80, 80, 0.1]}
        Steel02: {.args: [80, 80, 0.1]}
        SelfCentering: {.args: [80, 8, 80, 0.5]}
        IMKBilin: {.args: [80, 3, 40, 900, 80, 1.2, 0.3, 3, 40, 900, 80, 1.2, 0.3, 0, 0, 0, 1, 1, 1, 1, 1]}
        IMKPeakOriented: {.args: [80, 3, 40, 900, 80, 1.2, 0.3, 3, 40, 900, 80, 1.2, 0.3, 0, 0, 0, 0, 1, 1, 1, 1, 1, 1]}
        IMKPinching:
          .args: [80, 3, 40, 900, 80, 1.2, 0.3, 3, 40, 900, 80, 1.2, 0.3, 0, 0, 0, 0, 1, 1, 1, 1, 1, 1, 0.5, 0.5]

# A nearly massless floor on a very brittle storey leaves some steps with no solution.
unconverged:
  from: stick
  set:
    structure.storeys[1].mass: 1 kg
    structure.hysteresis:
      {model: peak-oriented, hardening: 0, gamma: 20, cap_ductility: 1.1, post_cap: -50, residual: 0.2}
    structure.damping.ratio: 0
    solver.substeps: 1
    sampling.samples: 16
    limit_states: [{name: collapse, collapse: true}]
  changes fragility.probability:
    fragility.unconverged: {each: [exceedance, excluded]}

walls:
  from: stick
  set:
    structure.storeys:
      - {mass: 120 t, height: 4 m, shear_area: 0.3 m^2}
      - {mass: 80 t, height: 3 m, shear_area: 0.1 m^2}
    structure.shear_wall: {concrete_strength: 3600 psi, stiffness_ratio: 0.2, yield_strain: 0.002}
  changes responses.demand:
    structure.storeys[1].shear_area: 0.15 m^2
    structure.shear_wall.concrete_strength: 5000 psi
    structure.shear_wall.elastic_modulus: {same: 3420 ksi, other: 4000 ksi, with: {.concrete_strength: null}}
    structure.shear_wall.poisson: 0.3
    structure.shear_wall.stiffness_ratio: 0.3
    structure.shear_wall.yield_strain: 0.003

oscillator:
  from: stick
  set:
    structure.storeys: null
    # 10 rad/s
    structure.oscillator: {period: 0.6283185307180 s, yield_acceleration: 2 m/s^2, height: 8 m}
  changes responses.demand:
    structure.oscillator.period: 0.5 s
    structure.oscillator.yield_acceleration: 3 m/s^2
    structure.oscillator.yield_displacement: {same: 2 cm, other: 3 cm, with: {.period: null}}
    structure.oscillator.height: 6 m
    structure.oscillator.drift_per_displacement: {same: 0.125 1/m, other: 0.2 1/m, with: {.height: null}}
    structure.p_delta: true
  changes responses.storey_displacement_1_m:
    structure.oscillator.yield_displacement: {same: 2 cm, other: 3 cm, with: {.yield_acceleration: null}}
    structure.oscillator.height: {each: [8 m, 4 m], with: {structure.p_delta: true}}

devices:
  from: stick
  set:
    structure.storeys[1].parallel: [{stiffness: 20 kN/mm, yield_force: 40 kN}]
    structure.storeys[1].damper: {force: 100 kN, velocity: 0.1 m/s}
  changes responses.demand:
    structure.storeys[1].parallel[0].stiffness: 30 kN/mm
    structure.storeys[1].parallel[0].yield_force: 60 kN
    structure.storeys[1].parallel[0].yield_displacement: {same: 2 mm, other: 3 mm, with: {.yield_force: null}}
    structure.storeys[1].parallel[0].hysteresis.hardening: {same: 0.05, other: 0.2}
    structure.storeys[1].damper.force: 200 kN
    structure.storeys[1].damper.velocity: 0.2 m/s
    structure.storeys[1].damper.exponent: {same: 1, other: 0.4}

oscillator devices:
  from: oscillator
  set:
    structure.oscillator.parallel: [{period: 1.256637061436 s, yield_acceleration: 0.5 m/s^2}]
    structure.oscillator.damper: {force: 0.3 m/s^2, velocity: 0.1 m/s}
  changes responses.demand:
    structure.oscillator.parallel[0].period: 1 s
    structure.oscillator.parallel[0].yield_acceleration: 0.8 m/s^2
    structure.oscillator.parallel[0].yield_displacement: {same: 2 cm, other: 1 cm, with: {.period: null}}
    structure.oscillator.parallel[0].hysteresis.hardening: {same: 0.05, other: 0.2}
    structure.oscillator.damper.force: 0.5 m/s^2
    structure.oscillator.damper.velocity: 0.2 m/s
    structure.oscillator.damper.exponent: {same: 1, other: 0.4}

equivalent oscillator:
  from: stick
  set:
    structure.equivalent_oscillator: {hysteresis: {model: peak-oriented}}
  changes responses.demand:
    structure.equivalent_oscillator.hysteresis.gamma: 10

pushover:
  from: stick
  set:
    structure.storeys: null
    structure.hysteresis.hardening: null
    structure.oscillator:
      height: 8 m
      pushover: {file: pushover.csv, displacement_unit: mm, force_unit: kN, participation: 1.3, modal_mass: 600 t}
  changes responses.demand:
    structure.oscillator.pushover.file: other-pushover.csv
    structure.oscillator.pushover.displacement_unit: cm
    structure.oscillator.pushover.force_unit: kip
    structure.oscillator.pushover.participation: 1.1
    structure.oscillator.pushover.roof_amplitude: 1.2
    structure.oscillator.pushover.modal_mass: 800 t
    structure.oscillator.pushover.sheet: {same: first, other: other, with: {.file: pushover.xlsx}}
    structure.oscillator.pushover.reactions: {each: [base.out, other-base.out], with: {.file: roof.out}}
    structure.hysteresis.hardening: 0.2

pushover-columns:
  from: pushover
  set:
    structure.oscillator.pushover:
      {file: curves.csv, curve: X, displacement_column: a, force_column: c, drift_column: e,
       displacement_unit: mm, force_unit: kN, participation: 1.3, modal_mass: 600 t}
  changes responses.demand:
    structure.oscillator.pushover.curve: Y
    structure.oscillator.pushover.displacement_column: b
    structure.oscillator.pushover.force_column: d
    structure.oscillator.pushover.drift_column: f
    structure.oscillator.pushover.drift_unit: "%"

capacity:
  from: pushover
  set:
    structure.oscillator.pushover: null
    structure.oscillator.capacity:
      {file: curves.csv, curve: X, displacement_column: a, acceleration_column: c, drift_column: e,
       displacement_unit: mm, acceleration_unit: mm/s^2}
  changes responses.demand:
    structure.oscillator.capacity.file: other-curves.csv
    structure.oscillator.capacity.sheet: {same: first, other: other, with: {.file: curves.xlsx}}
    structure.oscillator.capacity.curve: Y
    structure.oscillator.capacity.displacement_column: b
    structure.oscillator.capacity.displacement_unit: cm
    structure.oscillator.capacity.acceleration_column: d
    structure.oscillator.capacity.acceleration_unit: gal
    structure.oscillator.capacity.drift_column: f
    structure.oscillator.capacity.drift_unit: "%"

variables:
  from: stick
  set:
    structure.damping.ratio: $damping
    structure.hysteresis.hardening: $hardening
    structure.storeys[0].mass: $first
    structure.storeys[1].mass: $second
    structure.storeys[2].mass: $third
    variables:
      damping: {values: [0.02, 0.05]}
      hardening: {uniform: [0.02, 0.1]}
      first: {normal: {mean: 120 t, cov: 0.1}}
      # Its mean is 125 t and its coefficient of variation 0.75.
      second: {lognormal: {median: 100 t, beta: 0.668047230837}}
      third: {gumbel: {mean: 60 t, cov: 0.1}}
  changes responses.demand:
    variables.damping.values: [0.02, 0.07]
    variables.damping.weights: {same: [2, 2], other: [1, 3]}
    variables.hardening.uniform: [0.02, 0.2]
    variables.hardening.uniform.min: {same: 0.02, other: 0.05, with: {variables.hardening.uniform: {max: 0.1}}}
    variables.hardening.uniform.max: {same: 0.1, other: 0.2, with: {variables.hardening.uniform: {min: 0.02}}}
    variables.first.normal.mean: 140 t
    variables.first.normal.cov: 0.2
    variables.first.normal.std: {same: 12 t, other: 20 t, with: {.cov: null}}
    variables.second.lognormal.median: 80 t
    variables.second.lognormal.beta: 0.2
    variables.second.lognormal.mean: {same: 125 t, other: 100 t, with: {.median: null, .beta: null, .cov: 0.75}}
    variables.second.lognormal.cov: {same: 0.75, other: 0.3, with: {.median: null, .beta: null, .mean: 125 t}}
    variables.third.gumbel.mean: 70 t
    variables.third.gumbel.cov: 0.2
    variables.third.gumbel.std: {same: 6 t, other: 9 t, with: {.cov: null}}
    variables.first.bounds: {each: [[100 t, 130 t], [110 t, 130 t], [100 t, 125 t]]}
    variables.second.bounds.min: 80 t
    variables.third.bounds.max: 65 t

correlated:
  from: variables
  set: {correlations: [{between: [first, second], rank: 0.8}]}
  changes responses.demand:
    correlations[0].between: [first, third]
    correlations[0].rank: -0.8

factorial:
  from: stick
  set:
    structure.damping.ratio: $damping
    ground_motion.kanai_tajimi.frequency: $frequency
    variables: {damping: {values: [0.02, 0.03, 0.05, 0.07]}, frequency: {values: [2 Hz, 3 Hz, 4 Hz, 5 Hz]}}
    sampling.samples: 4
  changes responses.demand:
    sampling.method:
      each: [latin-hypercube, monte-carlo, paired-factorial]
      for: {paired-factorial: {.samples: null}}

records:
  from: stick
  set:
    sampling: null
    ground_motion: {records: [{file: quake-*.txt, dt: 0.02 s, unit: g}]}
  changes responses.demand fragility.probability:
    ground_motion.records: {each: [first.AT2, second.AT2]}
    ground_motion.records[0].file: quake-[0-3].txt
    ground_motion.records[0].index: {each: [index.csv, other-index.csv], with: {.file: null}}
    ground_motion.records[0].sheet: {each: [first, other], with: {.file: null, .index: index.xlsx}}
    ground_motion.records[0].dts: {each: [dts.txt, other-dts.txt], with: {.file: null, .dt: null, .index: index.csv}}
    ground_motion.records[0].times: {same: coarse.txt, other: fine.txt, with: {.dt: null}}
    ground_motion.records[0].columns: {each: [[time, NS, skip], [time, skip, EW]], with: {.file: pair.csv}}
    ground_motion.records[0].wrapped: {each: [false, true], with: {.file: wrapped.txt}, for: {"False": {.columns: [NS, EW]}}}
    ground_motion.records[0].dt: 0.01 s
    ground_motion.records[0].unit: {each: [g, m/s^2], with: {intensity: {measure: scale, levels: [1, 2]}}}
    ground_motion.records[0].components: {each: [NS, EW, [NS, EW]], with: {.file: pair.csv}}
    ground_motion.records[1].level:
      each: [0.2 g, 0.4 g]
      with: {ground_motion.records: [{file: quake-*.txt, dt: 0.02 s, unit: g}, {file: pair.csv, unit: g}]}
    # The levels are the same numbers in SI, so that only the measure differs.
    intensity.measure:
      each: [pga, pgv, sa, sd, sa-average, scale]
      with: {.levels: [0.1 m/s^2, 0.2 m/s^2]}
      for: {pgv: {.levels: [0.1 m/s, 0.2 m/s]}, sd: {.levels: [0.1 m, 0.2 m]}, scale: {.levels: [0.1, 0.2]}}
    analysis.method: {each: [stripes, ida, cloud]}

ida:
  from: records
  set: {analysis: {method: ida, runs: 12}, demand.collapse_at: 0.012, intensity.levels: [0.2 g, 0.5 g, 3 g]}
  changes responses.level fragility.probability:
    analysis.runs: 8
    analysis.tolerance: 0.3
    demand.collapse_at: 0.009
  changes fragility.probability: &capacities
    demand.factor: 1.2
    demand.model_cov: 0.3
    limit_states[1].median: 0.01
    limit_states[1].beta: 0.2
  changes fragility.beta:
    fragility.methods[0]: {each: [lognormal, empirical], with: {fragility.methods: [lognormal]}}
    fragility.shared_beta: {each: [false, true], with: {.methods: [lognormal]}}
  changes fragility.lower: &bands
    fragility.bootstrap: {each: [50, 80]}
    fragility.confidence: {each: [0.9, 0.6], with: {.bootstrap: 50}}

cloud:
  from: records
  set: {analysis.method: cloud}
  changes fragility.probability:
    <<: *capacities
    demand.collapse_at: 0.005
    intensity.damping: {each: [0.05, 0.02], with: {.measure: sa}}
    demand.lower_limit: 0.0035
    demand.upper_limit: 0.005
    analysis.degrees_lost: {same: 2, other: 0}
    fragility.fit: {each: [none, maximum-likelihood, ordered]}
  changes fragility.lower: *bands

p695:
  from: oscillator
  set:
    sampling: null
    ground_motion: {records: [{suite: p695-near-field-pulse}]}
    intensity: {measure: scale, levels: [1]}
  changes responses.demand:
    ground_motion.records[0].suite:
      each: [p695-far-field, p695-near-field, p695-near-field-pulse, p695-near-field-no-pulse]
    ground_motion.records[0].normalised: true

margin:
  from: oscillator
  set:
    sampling: null
    ground_motion: {records: [{file: quake-*.txt, dt: 0.02 s, unit: g}]}
    intensity: {measure: sa, period: 1 s, scaling: set, levels: {from: 0.02 g, to: 3 g, count: 25, spacing: log}}
    demand: {measure: ductility, collapse_at: 4}
    limit_states: []
    fragility: null
    p695: {category: Dmax, ratings: [B, B, C], ductility: 4, design_shear: 1 MN, peak_shear: 2 MN, group: low}
    expect: [{p695: {acmr: 2}}]
  changes responses.scale_factor:
    intensity.scaling: {each: [each, set], with: {p695: null, expect: null}}
  changes p695.s_mt:
    p695.category: {each: [Dmax, Dmin, Cmin, Bmin]}
  changes p695.acmr:
    p695.category: {each: [Cmax, Bmax]}
    p695.ductility: 2
    p695.record_set: {each: [far-field, near-field]}
  changes p695.beta_total:
    p695.ratings[0]: {each: [A, B, C, D]}
  changes p695.overstrength:
    p695.design_shear: 1.5 MN
    p695.peak_shear: 3 MN
  shows p695.group.name:
    p695.group: tall
  changes expectations.found:
    expect[0].p695.s_ct: 1 g
    expect[0].p695.s_mt: 1 g
    expect[0].p695.cmr: 1
    expect[0].p695.ssf: 1
    expect[0].p695.beta_total: 1
    expect[0].p695.ductility: 1
    expect[0].p695.overstrength: 1
  changes expectations.expected:
    expect[0].p695.acmr: 3
  changes expectations.met:
    expect[0].p695.verdict: {each: [pass, fail]}
    expect[0].p695.group_verdict: {each: [pass, fail]}

pool:
  from: oscillator
  set:
    sampling: null
    limit_states: null
    fragility: null
    ground_motion:
      records: [{index: pool.csv, dt: 0.02 s, unit: g}]
      select: {count: 2, scale: [0.001, 1000], periods: {from: 0.2 s, to: 1 s, count: 3}, table: target-in-g.csv}
    intensity: {measure: sa, period: 0.5 s, levels: [0.3 g]}
  changes responses.demand:
    ground_motion.select.count: 3
    ground_motion.select.magnitude: {each: [[5, 6], [7, 8]]}
    ground_motion.select.distance: {each: [[0 km, 20 km], [40 km, 50 km]]}
  changes selection.stripes.target_median:
    ground_motion.select.periods: [0.2 s, 0.9 s]
    ground_motion.select.periods.from: 0.3 s
    ground_motion.select.periods.to: 0.8 s
    ground_motion.select.periods.count: 4
    ground_motion.select.table: other-target-in-g.csv
  warns selection-poor-match:
    ground_motion.select.tolerance: {each: [100, 0.0001]}
  refused widen:
    ground_motion.select.scale: [999, 1000]
  refused flatfile:
    ground_motion.select.vs30: [200 m/s, 400 m/s]
  # `pyfrag select` reads a flatfile, and has tests of its own.
  refused accelerograms:
    ground_motion.select.flatfile: pool.csv
    ground_motion.select.flatfile.file: pool.csv
    ground_motion.select.flatfile.unit: {other: g, with: {.file: pool.csv}}
    ground_motion.select.flatfile.sheet: {other: first, with: {.file: pool.csv}}

target-table:
  from: pool
  set:
    ground_motion.select.table: null
    ground_motion.select.table.file: target.csv
    ground_motion.select.table.unit: g
    intensity: {measure: scale, levels: [1]}
  changes responses.demand:
    ground_motion.select.table.file: other-target.csv
    ground_motion.select.table.unit: m/s^2
    ground_motion.select.table.sheet: {same: first, other: other, with: {.file: target.xlsx}}

eurocode8:
  from: target-table
  set: {ground_motion.select.table: null, ground_motion.select.eurocode8: {ag: 0.2 g, ground: B}}
  changes selection.stripes.target_median:
    ground_motion.select.eurocode8.ag: 0.3 g
    ground_motion.select.eurocode8.ground: {each: [A, B, C, D, E]}
    ground_motion.select.eurocode8.type: 2

asce7:
  from: target-table
  set: {ground_motion.select.table: null, ground_motion.select.periods.to: 3 s, ground_motion.select.asce7: {sds: 1 g, sd1: 0.5 g, tl: 8 s}}
  changes selection.stripes.target_median:
    ground_motion.select.asce7.sds: 0.8 g
    ground_motion.select.asce7.sd1: 0.6 g
    ground_motion.select.asce7.tl: 2 s

asce7-table:
  from: target-table
  set: {ground_motion.select.table: null, ground_motion.select.asce7: {file: target.csv, unit: g}}
  changes responses.demand:
    ground_motion.select.asce7.file: other-target.csv
    ground_motion.select.asce7.unit: m/s^2
    ground_motion.select.asce7.sheet: {same: first, other: other, with: {.file: target.xlsx}}

uniform-hazard:
  from: target-table
  set:
    ground_motion.select.table: null
    ground_motion.select.uniform_hazard: {file: uniform.csv, unit: g, investigation_time: 1 yr, return_period: 500 yr}
  changes selection.stripes.target_median:
    ground_motion.select.uniform_hazard.file: other-uniform.csv
    ground_motion.select.uniform_hazard.sheet: {same: first, other: other, with: {.file: uniform.xlsx}}
    ground_motion.select.uniform_hazard.column: 84th
    ground_motion.select.uniform_hazard.unit: m/s^2
    ground_motion.select.uniform_hazard.investigation_time: 50 yr
    ground_motion.select.uniform_hazard.return_period: 1000 yr
    ground_motion.select.uniform_hazard.site: {each: ["10, 45", "11, 45"], with: {.file: uniform-sites.csv}}
    ground_motion.select.uniform_hazard.site.lon:
      {each: [10, 11], with: {.lat: 45, ground_motion.select.uniform_hazard.file: uniform-sites.csv}}
    ground_motion.select.uniform_hazard.site.lat:
      {each: [45, 46], with: {.lon: 10, ground_motion.select.uniform_hazard.file: uniform-sites.csv}}

conditional:
  from: pool
  set:
    ground_motion.select.table: null
    intensity.levels: [0.3 g, 0.4 g]
    ground_motion.select.conditional_spectrum:
      models: [{file: motion-model.csv, unit: g}, {file: other-motion-model.csv, unit: g, tectonic_type: crust}]
      ruptures:
        - {magnitude: 6, distance: 10 km, tectonic_type: crust}
        - {magnitude: 7, distance: 30 km, tectonic_type: crust}
  changes selection.stripes.target_median:
    ground_motion.select.conditional_spectrum.models[1].file: motion-model.csv
    ground_motion.select.conditional_spectrum.models[1].unit: m/s^2
    ground_motion.select.conditional_spectrum.models[0].sheet: {same: first, other: other, with: {.file: motion-model.xlsx}}
    ground_motion.select.conditional_spectrum.models[1].weight: 3
    ground_motion.select.conditional_spectrum.models[1].tectonic_type: slab
    ground_motion.select.conditional_spectrum.models[1].magnitude: [5, 7]
    ground_motion.select.conditional_spectrum.models[1].distance: [20 km, 50 km]
    ground_motion.select.conditional_spectrum.ruptures[0].magnitude: 6.5
    ground_motion.select.conditional_spectrum.ruptures[0].distance: 20 km
    ground_motion.select.conditional_spectrum.ruptures[0].weight: 3
    ground_motion.select.conditional_spectrum.ruptures[0].level: 0.3 g
    ground_motion.select.conditional_spectrum.ruptures[0].tectonic_type: slab

disaggregation:
  from: conditional
  set:
    ground_motion.select.conditional_spectrum.ruptures: null
    ground_motion.select.conditional_spectrum.disaggregation: [{file: bins.csv}]
  changes selection.stripes.target_median:
    ground_motion.select.conditional_spectrum.disaggregation: [other-bins.csv]
    ground_motion.select.conditional_spectrum.disaggregation[0].file: other-bins.csv
    ground_motion.select.conditional_spectrum.disaggregation[0].sheet: {same: first, other: other, with: {.file: bins.xlsx}}
    ground_motion.select.conditional_spectrum.disaggregation[0].measure:
      {each: [SA(0.5), SA(1.0)], with: {.level: 0.3 g, .probability: 0.1}}
    ground_motion.select.conditional_spectrum.disaggregation[0].probability:
      {each: [0.1, 0.02], with: {.level: 0.3 g, .measure: SA(1.0)}}
  warns disaggregation-level:
    ground_motion.select.conditional_spectrum.disaggregation[0].level:
      {each: [0.35 g, 0.6 g], with: {.measure: SA(1.0), .probability: 0.1}}

pygmm:
  from: pool
  set:
    ground_motion.select.table: null
    ground_motion.select.conditional_spectrum:
      vs30: 500 m/s
      models: [{name: campbell-bozorgnia-2014}, {name: chiou-youngs-2014}]
      ruptures: [{magnitude: 6.5, distance: 8 km}]
  changes selection.stripes.target_median:
    ground_motion.select.conditional_spectrum.vs30: 300 m/s
    ground_motion.select.conditional_spectrum.z1: 800 m
    ground_motion.select.conditional_spectrum.z2_5: 5 km
    ground_motion.select.conditional_spectrum.models[0].name:
      each: [abrahamson-2014, abrahamson-2016-interface, abrahamson-2016-slab, akkar-2014, boore-2014,
             campbell-2003, campbell-bozorgnia-2014, chiou-youngs-2014, derras-2014, idriss-2014]
      with: {.depth: 10 km}
    ground_motion.select.conditional_spectrum.models[0].region: japan
    ground_motion.select.conditional_spectrum.models[0].mechanism: {each: [strike-slip, normal, reverse]}
    ground_motion.select.conditional_spectrum.models[0].depth: 15 km
    ground_motion.select.conditional_spectrum.ruptures[0].mechanism: {each: [strike-slip, normal, reverse]}
    ground_motion.select.conditional_spectrum.ruptures[0].distance_jb: {each: [2 km, 6 km], with: {.distance_x: 10 km, .dip: 45 deg}}
    ground_motion.select.conditional_spectrum.ruptures[0].distance_x: {each: [-10 km, 10 km], with: {.distance_jb: 2 km, .dip: 45 deg}}
    ground_motion.select.conditional_spectrum.ruptures[0].depth: 15 km
    ground_motion.select.conditional_spectrum.ruptures[0].depth_to_top: 6 km
    ground_motion.select.conditional_spectrum.ruptures[0].dip: {each: [30 deg, 60 deg], with: {.distance_x: 10 km, .distance_jb: 2 km}}

stochastic:
  from: stick
  set:
    sampling: null
    ground_motion:
      stochastic: {region: western-north-america, magnitude: 5.5, distance: 10 km, dt: 0.02 s, count: 3}
    intensity: {measure: scale, levels: [1, 4]}
  changes responses.demand:
    ground_motion.stochastic.region: {each: [western-north-america, eastern-north-america]}
    ground_motion.stochastic.magnitude: {each: [5.5, 6, [5.5, 6], [5.5, 6.2]]}
    ground_motion.stochastic.distance: {each: [10 km, 20 km, [10 km, 20 km], [10 km, 30 km]]}
    ground_motion.stochastic.depth: 12 km
    ground_motion.stochastic.stress_drop: 200 bar
    ground_motion.stochastic.source: {same: brune, other: {specific_barrier: interplate}}
    ground_motion.stochastic.source.specific_barrier: {each: [interplate, extensional, intraplate]}
    ground_motion.stochastic.source.local_stress_drop: &barrier
      each: [100 bar, 200 bar]
      with: {.specific_barrier: interplate}
    ground_motion.stochastic.source.global_stress_drop: {<<: *barrier, each: [20 bar, 40 bar]}
    ground_motion.stochastic.source.slope: {<<: *barrier, each: [0, -0.1]}
    ground_motion.stochastic.kappa: 0.02 s
    ground_motion.stochastic.quality: 400
    ground_motion.stochastic.quality_exponent: 0.8
    ground_motion.stochastic.amplification[1].frequency: &amplified
      each: [5 Hz, 8 Hz]
      with:
        ground_motion.stochastic.amplification: [{frequency: 1 Hz, factor: 1}, {frequency: 5 Hz, factor: 2}]
    ground_motion.stochastic.amplification[1].factor: {<<: *amplified, each: [2, 3]}
    ground_motion.stochastic.dt: 0.01 s
    ground_motion.stochastic.count: 4

surface:
  from: stochastic
  set:
    ground_motion.stochastic.magnitude: [5.5, 6.5]
    ground_motion.stochastic.distance: [10 km, 30 km]
    ground_motion.records: [{file: quake-*.txt, dt: 0.02 s, unit: g, magnitude: 5.5, distance: 10 km}]
    intensity: {measure: pga, levels: [0.2 g, 0.4 g]}
    analysis.method: cloud
  changes surface:
    ground_motion.records[0].magnitude: 6.5
    ground_motion.records[0].distance: 30 km

site:
  from: stick
  set:
    sampling.samples: 2
    intensity.levels: [0.2 g, 0.4 g]
    site:
      layers:
        - thickness: 5 m
          velocity: 200 m/s
          density: 2 t/m^3
          damping: 0.02
          curves: {hyperbolic: {reference_strain: 0.001, added_damping: 0.15}}
        - thickness: 6 m
          velocity: 300 m/s
          density: 2.1 t/m^3
          curves:
            points:
              - {strain: 0.00001, modulus_ratio: 1, damping: 0.02}
              - {strain: 0.003, modulus_ratio: 0.4, damping: 0.12}
      bedrock: {velocity: 900 m/s, density: 2.5 t/m^3}
  changes responses.demand responses.soil_strain:
    site.layers[1].thickness: 8 m
    site.layers[1].velocity: 350 m/s
    site.layers[1].density: 1.8 t/m^3
    site.layers[0].unit_weight: {same: 19.6133 kN/m^3, other: 17 kN/m^3, with: {.density: null}}
    site.layers[0].damping: 0.04
    site.layers[1].damping: 0.04
    site.layers[0].curves.hyperbolic.reference_strain: 0.002
    site.layers[0].curves.hyperbolic.added_damping: 0.2
    site.layers[0].curves.hyperbolic.curvature: 0.8
    site.layers[1].curves.points[1].strain: 0.005
    site.layers[1].curves.points[1].modulus_ratio: 0.6
    site.layers[1].curves.points[1].damping: 0.18
    site.layers[0].sublayers: 4
    site.bedrock.velocity: 1500 m/s
    site.bedrock.density: 2.2 t/m^3
    site.bedrock.unit_weight: {same: 24.516625 kN/m^3, other: 22 kN/m^3, with: {.density: null}}
    site.bedrock.damping: 0.03
    site.strain_ratio: 0.5

calibrated:
  from: stick
  set:
    calibration: {result: fit, draws: 3}
    sampling.samples: 3
    structure.storeys[2].yield_displacement: null
    structure.storeys[2].yield_force: $strength
  changes responses.demand:
    calibration.result: {each: [fit, other-fit], for: {other-fit: {.case: first}}}
    calibration.spec:
      same: fit.yaml
      other: other-fit.yaml
      with: {.result: null}
      for: {other-fit.yaml: {.case: first}}
    calibration.case: {each: [first, second], with: {.result: other-fit}}
    calibration.draws: 4
    structure.hysteresis.model:
      each: [calibrated, elastic]
      with: {structure.hysteresis: {}}

risk:
  from: stick
  set:
    hazard: {measure: pga, power_law: {level: 0.3 g, annual_rate: 0.002, exponent: 2.5}}
    expect: [{limit_state: slight, median: 0.3 g}]
  changes fragility.annual_rate:
    hazard.power_law.level: 0.4 g
  changes fragility.design_life_probability:
    risk.design_life: 30 yr
  changes expectations.found:
    expect[0].limit_state: severe

automatic:
  from: stick
  set: {intensity.levels: null}
  changes intensity.levels:
    intensity.tolerance: 0.2
    intensity.max_levels: {each: [20, 30], with: {.tolerance: 0.001, limit_states: [{name: exact, median: 0.004}], fragility.methods: [empirical]}}

grouped:
  from: stick
  set:
    sampling: null
    fragility.bootstrap: 50
    ground_motion:
      records:
        - {file: "quake-[0-1].txt", dt: 0.02 s, unit: g}
        - {file: "quake-[2-5].txt", dt: 0.02 s, unit: g}
  changes fragility.lower:
    ground_motion.records[0].group: one station

pairs:
  from: stick
  set:
    sampling: null
    intensity.levels: null
    ground_motion: {records: [{index: pairs.csv, dt: 0.02 s, unit: g}]}
    hazard: {measure: pga, component: single, power_law: {level: 1 g, annual_rate: 0.001, exponent: 4}}
  warns hazard-component:
    hazard.component: {each: [single, mean]}

# test_spec_keys.py gives it a function, whose last sample takes 0.5 s for each analysis.
external:
  from: stick
  set:
    structure: {external: {periods: [0.5 s]}}
    sampling.samples: 3
    intensity.measure: sa
  changes responses.demand:
    structure.external.periods: [0.3 s]
  warns solver-failed:
    structure.external.timeout: {each: [600 s, 0.3 s]}

frame:
  from: stick
  set:
    structure.storeys: null
    structure.hysteresis: null
    structure.frame:
      bays: [5 m, 4 m]
      elastic_modulus: 25 GPa
      hinge: {model: bilinear, hardening: 0.05}
      columns: {area: 0.2 m^2, inertia: 0.002 m^4, hinge: {yield_moment: 400 kN*m}}
      beams: {inertia: 0.002 m^4, hinge: {yield_moment: 80 kN*m}}
      storeys: [{height: 3.5 m, mass: 40 t}, {height: 3 m, mass: 30 t}]
    structure.p_delta: true
    sampling.samples: 4
    intensity.levels: [0.4 g, 0.8 g]
  changes responses.demand:
    structure.frame.bays: [6 m, 4 m]
    structure.frame.base: {each: [fixed, pinned]}
    structure.frame.elastic_modulus: 30 GPa
    structure.frame.stiffness_factor: {same: 10, other: 3}
    structure.frame.collapse_drift: 0.004
    structure.frame.joints.width: 0.5 m
    structure.frame.joints.depth: 0.5 m
    structure.frame.hinge.hardening: 0.2
    structure.frame.columns.elastic_modulus: 30 GPa
    structure.frame.columns.inertia: 0.003 m^4
    structure.frame.columns.area: 0.02 m^2
    structure.frame.beams.elastic_modulus: 30 GPa
    structure.frame.beams.inertia: 0.003 m^4
    structure.frame.beams.load: 15 kN/m
    structure.frame.beams.hinge.yield_moment: 100 kN*m
    structure.frame.beams.hinge.model:
      each: [elastic, pinned, bilinear, peak-oriented, imk-bilinear]
      for:
        elastic: {.yield_moment: null}
        pinned: {.yield_moment: null}
        peak-oriented: &capped {.cap_ratio: 1.2, .plastic_rotation: 0.03 rad, .post_cap_rotation: 0.1 rad}
        imk-bilinear: *capped
    structure.frame.storeys[0].height: 4 m
    structure.frame.storeys[0].mass: 50 t
    structure.frame.storeys[0].weight: {same: 392.266 kN, other: 500 kN, with: {.mass: null}}
    structure.frame.storeys[0].gravity_load: {same: 392.266 kN, other: 900 kN}
    structure.frame.storeys[0].repeat: 2
    structure.frame.storeys[0].joints.width: 0.5 m
    structure.frame.storeys[0].joints.depth: 0.5 m
    structure.frame.storeys[0].columns.elastic_modulus: 30 GPa
    structure.frame.storeys[0].columns.inertia: 0.003 m^4
    structure.frame.storeys[0].columns.area: 0.02 m^2
    structure.frame.storeys[0].exterior_columns.elastic_modulus: 30 GPa
    structure.frame.storeys[0].exterior_columns.inertia: 0.003 m^4
    structure.frame.storeys[0].exterior_columns.area: 0.02 m^2
    structure.frame.storeys[0].beams.elastic_modulus: 30 GPa
    structure.frame.storeys[0].beams.inertia: 0.003 m^4
    structure.frame.storeys[0].beams.load: 15 kN/m
    # A hinge's keys count once for all its places, so each place has a row of its own.
    structure.frame.columns.hinge.yield_moment: 60 kN*m
    structure.frame.storeys[0].columns.hinge.yield_moment: 60 kN*m
    structure.frame.storeys[0].exterior_columns.hinge.yield_moment: 60 kN*m
    structure.frame.storeys[0].beams.hinge.yield_moment: 100 kN*m
    demand.measure:
      each: [drift, hinge-rotation]
      for: {hinge-rotation: {limit_states: [{name: slight, median: 4 mrad, beta: 0.3}]}}
  changes fragility.probability:
    limit_states[0].measure: {each: [drift, hinge-rotation], for: {hinge-rotation: {.median: 4 mrad}}}
  changes other_demands:
    demand.also[0]: {each: [roof-drift, hinge-rotation], with: {demand.also: [roof-drift]}}

frame overrides:
  from: frame
  set:
    structure.frame.overrides:
      - {member: column, inertia: 0.003 m^4, storeys: [1]}
      - {member: beam, inertia: 0.003 m^4, bays: [1]}
      - {member: beam, storeys: [1], hinge: {yield_moment: 50 kN*m}}
  changes responses.demand:
    structure.frame.overrides[0].storeys: [2]
    structure.frame.overrides[0].lines: [1]
    structure.frame.overrides[0].elastic_modulus: 30 GPa
    structure.frame.overrides[0].inertia: 0.004 m^4
    structure.frame.overrides[0].area: 0.02 m^2
    structure.frame.overrides[1].bays: [2]
    structure.frame.overrides[1].load: 10 kN/m
    structure.frame.overrides[2].hinge.yield_moment: 60 kN*m
    structure.frame.overrides[2].member: {each: [column, beam]}
    structure.frame.overrides[2].end:
      each: [left, right, bottom, top]
      for: {bottom: {.member: column}, top: {.member: column}}

frame springs:
  from: frame
  set:
    structure.frame.storeys[0].spring:
      stiffness: 20 kN/mm
      yield_force: 40 kN
      hysteresis: {model: bilinear, hardening: 0.05}
      parallel: [{stiffness: 10 kN/mm, yield_force: 30 kN}]
  changes responses.demand:
    structure.frame.storeys[0].spring.stiffness: 30 kN/mm
    structure.frame.storeys[0].spring.yield_force: 60 kN
    structure.frame.storeys[0].spring.yield_displacement: {same: 2 mm, other: 3 mm, with: {.yield_force: null}}
    structure.frame.storeys[0].spring.hysteresis.hardening: 0.2
    structure.frame.storeys[0].spring.parallel[0].stiffness: 15 kN/mm
    structure.frame.storeys[0].spring.parallel[0].yield_force: 20 kN
    structure.frame.storeys[0].spring.parallel[0].yield_displacement: {same: 3 mm, other: 2 mm, with: {.yield_force: null}}

brittle frame:  # its beams reach their residual moment
  from: frame
  set:
    structure.frame.beams.hinge:
      model: peak-oriented
      yield_moment: 80 kN*m
      cap_ratio: 1.1
      plastic_rotation: 0.001 rad
      post_cap_rotation: 0.006 rad
      residual: 0.7
      energy_capacity: 0.5 rad
  changes responses.demand:
    structure.frame.beams.hinge.cap_ratio: 1.2
    structure.frame.beams.hinge.plastic_rotation: 0.002 rad
    structure.frame.beams.hinge.post_cap_rotation: 0.012 rad
    structure.frame.beams.hinge.residual: 0.85
    structure.frame.beams.hinge.exponent: 2
    structure.frame.beams.hinge.energy_capacity: 0.3 rad
    structure.frame.beams.hinge.hogging.yield_moment: {same: 80 kN*m, other: 120 kN*m}
    structure.frame.beams.hinge.hogging.cap_ratio: 1.2
    structure.frame.beams.hinge.hogging.plastic_rotation: 0.002 rad
    structure.frame.beams.hinge.hogging.post_cap_rotation: 0.012 rad
    structure.frame.beams.hinge.hogging.residual: 0.85

frame modes of deterioration:
  from: brittle frame
  set:
    structure.frame.beams.hinge.energy_capacity: {strength: 0.5 rad}
  changes responses.demand:
    structure.frame.beams.hinge.energy_capacity.strength: 0.3 rad
    structure.frame.beams.hinge.energy_capacity.post_cap: 0.3 rad
    structure.frame.beams.hinge.energy_capacity.reloading: 0.3 rad
    structure.frame.beams.hinge.energy_capacity.unloading: 0.3 rad

concrete frame:
  from: frame
  set:
    structure.frame.hinge:
      model: peak-oriented
      concrete:
        concrete_strength: 30 MPa
        yield_stress: 400 MPa
        axial_load_ratio: 0.1
        depth: 500 mm
        steel_ratio: 0.02
        top_steel_ratio: 0.01
        bottom_steel_ratio: 0.006
        bar_diameter: 20 mm
        tie_ratio: 0.005
        tie_spacing: 120 mm
    structure.frame.columns.hinge.yield_moment: 150 kN*m
  changes responses.demand:
    structure.frame.hinge.concrete.equations: {each: [haselton-2008, haselton-2016]}
    structure.frame.hinge.concrete.concrete_strength: 50 MPa
    structure.frame.hinge.concrete.yield_stress: 500 MPa
    structure.frame.hinge.concrete.axial_load_ratio: 0.3
    structure.frame.hinge.concrete.depth: 300 mm
    structure.frame.hinge.concrete.steel_ratio: 0.03
    structure.frame.hinge.concrete.top_steel_ratio: 0.014
    structure.frame.hinge.concrete.bottom_steel_ratio: 0.01
    structure.frame.hinge.concrete.bar_diameter: 28 mm
    structure.frame.hinge.concrete.tie_ratio: 0.01
    structure.frame.hinge.concrete.tie_spacing: 200 mm
    structure.frame.hinge.concrete.bar_slip: 0
  warns hinge-out-of-range:
    structure.frame.hinge.concrete.axial_load_ratio: {each: [0.1, 0.75]}

steel frame:
  from: frame
  set:
    structure.frame.beams.hinge:
      model: imk-bilinear
      steel:
        connection: other
        depth: 600 mm
        web_slenderness: 40
        flange_slenderness: 6
        lateral_slenderness: 50
        yield_stress: 355 MPa
        plastic_modulus: 200 cm^3
  changes responses.demand:
    structure.frame.beams.hinge.steel.connection: {each: [other, reduced-section]}
    structure.frame.beams.hinge.steel.depth: 400 mm
    structure.frame.beams.hinge.steel.web_slenderness: 50
    structure.frame.beams.hinge.steel.flange_slenderness: 7.5
    structure.frame.beams.hinge.steel.lateral_slenderness: 75
    structure.frame.beams.hinge.steel.yield_stress: 275 MPa
    structure.frame.beams.hinge.steel.shear_span: 4 m
    structure.frame.beams.hinge.steel.plastic_modulus: 250 cm^3
