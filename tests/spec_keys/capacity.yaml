# test_spec_keys.py explains the form of this table.
barda:
  spec:
    variables: {concrete: {lognormal: {median: 30 MPa, beta: 0.15}}}
    wall:
      height: 6 m
      length: 8 m
      thickness: 0.5 m
      horizontal_ratio: 0.004
      vertical_ratio: 0.003
      axial_load: 4 MN
      concrete_strength: $concrete
      steel_yield: 450 MPa
    strength: {equation: barda, depth_ratio: 0.6}
    code: {rule: detailed, concrete_strength: 28 MPa, steel_yield: 420 MPa}
    sampling: {samples: 20}
    intensity: {levels: [8 MN, 12 MN, 16 MN]}
  changes strength.median fragility.probability:
    seed: 1
    variables.concrete.lognormal.median: 35 MPa
    wall.height: 5 m
    wall.length: 7 m
    wall.thickness: 0.6 m
    wall.horizontal_ratio: 0.006
    wall.vertical_ratio: 0.005
    wall.boundary_steel_area: {each: [0 cm^2, 100 cm^2], with: {strength: {equation: gulec-whittaker}}}
    wall.axial_load: 6 MN
    wall.axial_stress: {same: 1 MPa, other: 2 MPa, with: {.axial_load: null}}
    wall.steel_yield: 500 MPa
    strength.equation:
      each: [barda, barda-1977, truss-arch, wood, gulec-whittaker]
      for: {truss-arch: &no-depth {.depth_ratio: null}, wood: *no-depth, gulec-whittaker: *no-depth}
    strength.depth_ratio: 0.8
    strength.factor: 1.2
    sampling.method: {each: [latin-hypercube, monte-carlo]}
    sampling.samples: 30
    sampling.replicates: 2
  changes code.nominal.strength code.design.strength:
    code.rule: {each: [simple, detailed, special]}
    code.concrete_strength: 35 MPa
    code.steel_yield: 500 MPa
  changes code.design.strength:
    code.phi: 0.6
  changes fragility.probability:
    intensity.levels: [8 MN, 11 MN, 16 MN]
  changes fragility.beta fragility.hclpf:
    fragility.added_beta: 0.3
  changes fragility.design_probability fragility.safety_factor:
    intensity.design: {each: [9 MN, 11 MN]}
  changes cases.strength.median:
    compare.wall.other: {each: [{wall: {height: 5 m}}, {wall: {length: 7 m}}]}

factorial:
  from: barda
  set: {variables.concrete: {values: [25 MPa, 30 MPa, 40 MPa]}}
  changes strength.median:
    sampling.method:
      each: [latin-hypercube, paired-factorial]
      for: {paired-factorial: {.samples: null}}

materials:
  from: barda
  set:
    variables.error: {uniform: [0.8, 1.2]}
    correlations: [{between: [concrete, error], rank: 0.5}]
    strength.factor: $error
  changes strength.beta fragility.probability:
    correlations[0].rank: -0.5

fixed-concrete:
  from: barda
  set:
    variables: {error: {uniform: [0.8, 1.2]}}
    strength.factor: $error
    wall.concrete_strength: 3600 psi
  changes strength.median:
    wall.concrete_strength: 5000 psi
    wall.tensile_strength:
      same: 360 psi
      other: 450 psi
      with: {.concrete_strength: null, strength.tensile_substitution: true}
    strength.tensile_substitution:
      each: [false, true]
      for: {"True": {wall.concrete_strength: null, wall.tensile_strength: 450 psi}}

truss-arch:
  from: barda
  set: {strength: {equation: truss-arch}}
  changes strength.median:
    strength.cot_phi: 1.5
    strength.hinge_drift: 0.015
    strength.truss_length: 7 m
    strength.arch_length: 7 m

quoted:
  from: barda
  set: {quoted: [{name: paper, median: 11 MN, beta: 0.2}]}
  changes fragility.probability:
    quoted[0].median: 13 MN
    quoted[0].beta: 0.3
  shows fragility.method:
    quoted[0].name: finite-element

shaking:
  from: barda
  set:
    intensity: {measure: sa, period: 1 s, load_per_intensity: 20 MN/g, levels: {from: 0.2 g, to: 0.8 g, count: 3}}
    hazard: {measure: SA(1.0), power_law: {level: 0.3 g, annual_rate: 0.002, exponent: 2.5}}
    expect: [{limit_state: shear-failure, probability: 0.5, at: 0.5 g}]
  changes fragility.probability:
    intensity.load_per_intensity: 25 MN/g
    intensity.levels.from: 0.3 g
    intensity.levels.to: 0.6 g
    intensity.levels.count: 4
    intensity.levels.step: {same: 0.3 g, other: 0.2 g, with: {.count: null}}
    intensity.levels.spacing: {each: [linear, log]}
  changes fragility.median:
    intensity.measure:
      each: [load, pga, sa, sd]
      with: {hazard: null, expect: null}
      for:
        load: {intensity: {levels: [8 MN, 12 MN]}}
        pga: {.period: null, .load_per_intensity: 30 MN/g}
        sd: {.levels: [1 cm, 2 cm], .load_per_intensity: 9 MN/cm}
  changes fragility.annual_rate:
    hazard.power_law.level: 0.4 g
  changes fragility.design_life_probability:
    risk.design_life: 30 yr
  changes expectations.found:
    expect[0].at: 0.55 g
  # These only say which hazard fits the curves.
  refused hazard is in:
    intensity.measure: {other: pga, with: {.period: null}}
    intensity.period: 2 s
    intensity.damping: 0.02
