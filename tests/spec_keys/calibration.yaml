# test_spec_keys.py explains the form of this table.
cyclic:
  spec:
    variables: {hardening: {uniform: [0, 0.3]}}
    spring:
      stiffness: 20 kN/mm
      yield_force: 100 kN
      hysteresis: {model: takeda, hardening: $hardening, pinching: 0.4}
    cyclic_test:
      {file: loops.csv, displacement_column: a, force_column: b, displacement_unit: mm, force_unit: kN}
    posterior: &quick {walkers: 32, max_steps: 20, draws: 10}
  changes parameters.hardening.median cyclic_test.misfit:
    spring.stiffness: 25 kN/mm
    spring.yield_force: 90 kN
    spring.yield_displacement: {same: 5 mm, other: 4 mm, with: {.yield_force: null}}
    spring.hysteresis.pinching: 0.6
    cyclic_test.file: other-loops.csv
    cyclic_test.sheet: {same: first, other: other, with: {.file: loops.xlsx}}
    cyclic_test.displacement_column: c
    cyclic_test.force_column: {same: "2", other: d}
    cyclic_test.displacement_unit: cm
    cyclic_test.force_unit: kip
    cyclic_test.mass: {same: 1 t, other: 1.1 t, with: {.force_unit: m/s^2}}
    cyclic_test.reversal_threshold: 17 mm
  changes parameters.hardening.median:
    seed: 1
    variables.hardening.uniform: [0.06, 0.3]
    posterior.walkers: 40
    posterior.max_steps: 30
  changes posterior.variables:
    posterior.draws: 15
  changes parameters.hardening.interval:
    posterior.confidence: 0.6

correlated:
  from: cyclic
  set:
    variables.pinching: {uniform: [0.2, 0.6]}
    spring.hysteresis.pinching: $pinching
    correlations: [{between: [hardening, pinching], rank: 0.8}]
  changes parameters.pinching.median:
    correlations[0].rank: -0.8

peaks:
  spec:
    variables: {period: {uniform: [0.3 s, 0.4 s]}}
    structure:
      oscillator: {period: $period, yield_displacement: 6 mm, height: 4 m}
      hysteresis: {model: bilinear, hardening: 0.05}
      damping: {ratio: 0.05}
    ground_motion: {records: [first.AT2, second.AT2]}
    solver: {substeps: 2, free_vibration: 0.2 s}
    demand: {measure: drift}
    peak_tests:
      beta: 0.3
      specimens:
        - {record: first, peak: 0.003}
        - {record: second, at_least: 0.004}
        - {record: first, scale: 2, at_most: 0.007}
    posterior: *quick
  changes parameters.period.median:
    structure.hysteresis.hardening: 0.2
    ground_motion.records[0].dt:
      each: [0.02 s, 0.01 s]
      with:
        ground_motion.records: [{file: quake-0.txt, unit: g}]
        peak_tests.specimens: [{peak: 0.003}]
    demand.storeys:
      each: [1, 2]
      with:
        structure.oscillator: null
        variables.period: {uniform: [0.03, 0.06]}
        structure.damping.ratio: $period
        structure.storeys: [{mass: 1 t, height: 3 m, stiffness: 200 kN/m, yield_force: 2 kN, repeat: 2}]
    solver.substeps: 1
    solver.free_vibration: {each: [0 s, 0.2 s], with: {demand.measure: residual-drift}}
    demand.measure:
      each: [ductility, drift, displacement, floor-acceleration, residual-drift, floor-velocity, roof-drift, hinge-rotation]
      with: {peak_tests.specimens: [{record: first, peak: 0.01}]}
      for:
        hinge-rotation:
          "peak_tests.specimens[0].peak": 0.1 mrad
          variables.period: {uniform: [0.03, 0.06]}
          structure.oscillator: null
          structure.hysteresis: null
          structure.damping.ratio: $period
          structure.frame:
            {bays: [5 m], elastic_modulus: 25 GPa, hinge: {model: elastic}, storeys: [{height: 3 m, mass: 40 t}],
             columns: {area: 0.2 m^2, inertia: 0.002 m^4}, beams: {inertia: 0.002 m^4}}
        displacement: {"peak_tests.specimens[0].peak": 0.01 m}
        roof-drift:
          structure.oscillator: null
          variables.period: {uniform: [0.03, 0.06]}
          structure.damping.ratio: $period
          structure.storeys: [{mass: 1 t, height: 3 m, stiffness: 200 kN/m, yield_force: 2 kN}]
        floor-velocity: {"peak_tests.specimens[0].peak": 0.01 m/s}
        floor-acceleration: {"peak_tests.specimens[0].peak": 0.01 m/s^2}
    peak_tests.beta: 0.15
    peak_tests.specimens[0].record: second
    peak_tests.specimens[0].scale: 1.5
    peak_tests.specimens[0].peak: 0.002
    peak_tests.specimens[1].at_least: 0.006
    peak_tests.specimens[2].at_most: 0.005

rod:
  spec:
    rod: {minimum_strength: 1, prior: {shape: 2, rate: 1}, failures: [1.1, 1.5], survivals: [2, 2]}
    intensity: {levels: [2, 4, 8]}
    expect: [{limit_state: failure, probability: 0.5, at: 3}]
  changes fragility.probability:
    rod.minimum_strength: 0.5
    rod.prior.shape: 3
    rod.prior.rate: 2
    rod.failures: [1.1, 1.9]
    rod.survivals: [2, 3]
    intensity.levels: [2, 5, 8]
    fragility.added_beta: 0.3
  changes fragility.lower fragility.upper:
    fragility.confidence: 0.6
  changes fragility.design_probability fragility.safety_factor:
    intensity.design: {each: [2, 3]}
  changes expectations.found:
    expect[0].at: 4
  changes cases.fragility.probability:
    compare.tests.other: {each: [{rod: {failures: [1.2]}}, {rod: {survivals: [3]}}]}
  refused intensity.measure:
    intensity.measure: pga

range:
  from: rod
  set:
    intensity.levels: {from: 2, to: 8, count: 3}
    hazard: {measure: load, power_law: {level: 2, annual_rate: 0.002, exponent: 2.5}}
  changes fragility.probability:
    intensity.levels.from: 3
    intensity.levels.to: 9
    intensity.levels.count: 4
    intensity.levels.step: {same: 3, other: 2, with: {.count: null}}
    intensity.levels.spacing: {each: [linear, log]}
  changes fragility.annual_rate:
    hazard.power_law.level: 3
  changes fragility.design_life_probability:
    risk.design_life: 30 yr
