# test_spec_keys.py explains the form of this table.
building:
  spec:
    building:
      elastic_modulus: 25 GPa
      damping: 0.05
      gyration_radius: 5 m
      sticks:
        - name: podium
          storeys: [{floor: first, height: 4 m, mass: 500 t, shear_area: 4 m^2, second_moment: 90 m^4}]
        - name: core
          stands_on: podium
          storeys:
            - {floor: second, height: 5 m, mass: 400 t, shear_area: 2 m^2, second_moment: 40 m^4}
            - {floor: roof, height: 3 m, mass: 300 t, shear_area: 1.5 m^2, second_moment: 30 m^4}
        - name: frame
          stands_on: podium
          storeys:
            - {floor: second, height: 5 m, mass: 200 t, shear_area: 0.5 m^2, second_moment: 20 m^4}
            - {floor: roof, height: 3 m, mass: 100 t, shear_area: 0.3 m^2, second_moment: 10 m^4}
      floor_springs: [{between: [core, frame], floors: roof, stiffness: 500 MN/m}]
    ground_motion:
      spectrum:
        duration: 5 s
        points:
          - {period: 0.03 s, median: 1}
          - {period: 0.15 s, median: 2.3}
          - {period: 0.4 s, median: 2.3}
          - {period: 3 s, median: 0.2}
    intensity: {levels: [0.2 g, 0.8 g]}
    response: {beta_u: 0.3, input: two-point}
    floor_spectra: {periods: [0.1 s, 0.3 s]}
    limit_states: [{name: drift, drift: {median: 0.002, beta_r: 0.2}}]
  changes storeys.shear.median fragility.probability:
    building.elastic_modulus: 30 GPa
    building.poisson: 0.3
    building.stiffness_factor: 0.8
    building.damping: 0.03
    building.gyration_radius: 7 m
    building.sticks[1].storeys[1].mass: 350 t
    building.sticks[1].storeys[0].weight: {same: 3922.66 kN, other: 3000 kN, with: {.mass: null}}
    building.sticks[1].storeys[0].rotary_inertia: {same: 10000 t*m^2, other: 30000 t*m^2}
    building.sticks[0].storeys[0].height: 5 m
    building.sticks[1].storeys[1].shear_area: 1 m^2
    building.sticks[1].storeys[1].second_moment: 15 m^4
    building.sticks[2].stands_on: {each: [podium, core], with: {building.floor_springs: null}}
    building.floor_springs[0].floors: {each: [roof, second, [second, roof]]}
    building.floor_springs[0].stiffness: 100 MN/m
    ground_motion.spectrum.points[1].period: 0.25 s
    ground_motion.spectrum.points[1].median: 2
    ground_motion.spectrum.damping: 0.03
    ground_motion.spectrum.duration: 10 s
    intensity.levels: [0.2 g, 0.6 g]
  changes storeys.shear.beta_r fragility.probability:
    ground_motion.spectrum.points[1].beta: 0.3
  changes fragility.probability:
    limit_states[0].drift.median: 0.003
  changes fragility.margin.beta_r fragility.probability:
    limit_states[0].drift.beta_r: 0.3
  changes fragility.margin.beta_u fragility.probability:
    limit_states[0].drift.beta_u: 0.3
    response.beta_u: 0.2
  changes fragility.beta fragility.hclpf:
    fragility.added_beta: 0.3
  changes fragility.design_probability fragility.safety_factor:
    intensity.design: {each: [0.3 g, 0.5 g]}
  changes cases.fragility.probability:
    compare.damping.other: {each: [{building: {damping: 0.03}}, {building: {damping: 0.07}}]}
  shows fragility.limit_state:
    limit_states[0].name: habitability
  shows storeys.names:
    building.sticks[0].storeys[0].floor: mezzanine
    building.sticks[2].name: {other: perimeter, with: {building.floor_springs: null}}
  refused intensity.measure:
    intensity.measure: sa

three-sticks:
  from: building
  set:
    building.sticks[0].storeys:
      - {floor: second, height: 5 m, mass: 500 t, shear_area: 4 m^2, second_moment: 90 m^4}
      - {floor: roof, height: 3 m, mass: 200 t, shear_area: 3 m^2, second_moment: 70 m^4}
    building.sticks[1].stands_on: null
    building.sticks[2].stands_on: null
  changes storeys.shear.median:
    building.floor_springs[0].between: {each: [[core, frame], [podium, frame], [core, podium]]}

range:
  from: building
  set:
    intensity.levels: {from: 0.2 g, to: 1.8 g, count: 3}
    hazard: {measure: pga, power_law: {level: 0.3 g, annual_rate: 0.002, exponent: 2.5}}
    expect: [{limit_state: drift, probability: 0.5, at: 0.5 g}]
  changes fragility.probability:
    intensity.levels.from: 0.3 g
    intensity.levels.to: 0.9 g
    intensity.levels.count: 4
    intensity.levels.step: {same: 0.8 g, other: 0.4 g, with: {.count: null}}
    intensity.levels.spacing: {each: [linear, log]}
  changes fragility.annual_rate:
    hazard.power_law.level: 0.4 g
  changes fragility.design_life_probability:
    risk.design_life: 30 yr
  changes expectations.found:
    expect[0].at: 0.6 g

sampled:
  from: building
  set:
    variables: {stiffness: {values: [0.7, 0.9, 1.1, 1.3]}, damping: {values: [0.03, 0.07]}}
    sampling: {samples: 6}
    building.stiffness_factor: $stiffness
    building.damping: $damping
    ground_motion.spectrum.points[1].beta: 0.3
    response.input: null
  changes storeys.shear.median fragility.probability:
    seed: 1
    variables.stiffness.values: [0.5, 0.9, 1.1, 1.3]
    correlations[0].rank: {each: [0.9, -0.9], with: {correlations: [{between: [stiffness, damping]}]}}
    sampling.method:
      each: [latin-hypercube, monte-carlo, paired-factorial]
      for: {paired-factorial: {.samples: null}}
    sampling.samples: 8
    sampling.replicates: 2
    response.analysis: {each: [stationary, time-domain]}
    response.input: {each: [sampled, two-point]}
    response.system: {each: [sampled, two-point]}

soil:
  from: building
  set:
    site:
      layers: [{thickness: 6 m, velocity: 300 m/s, density: 2 t/m^3, damping: 0.03, poisson: 0.35}]
      bedrock: {velocity: 900 m/s, density: 2.4 t/m^3, poisson: 0.25}
    foundation: {length: 18 m, width: 12 m}
    building.base: {mass: 500 t}
  changes storeys.shear.median fragility.probability:
    site.layers[0].velocity: 200 m/s
    site.layers[0].poisson: 0.45
    site.bedrock.poisson: 0.35
    site.strain_ratio:
      each: [0.65, 0.5]
      with: {"site.layers[0].curves": {hyperbolic: {reference_strain: 0.001, added_damping: 0.15}}}
    foundation.length: 24 m
    foundation.width: 16 m
    foundation.embedment: 2 m
    building.base.mass: 900 t
    building.base.weight: {same: 4903.325 kN, other: 9000 kN, with: {.mass: null}}
    building.base.rotary_inertia: {same: 12500 t*m^2, other: 50000 t*m^2}
  shows report:
    site.layers[0].name: Soft clay
  shows floors.name:
    building.base.floor: {other: cellar, with: {floor_spectra.floors: [{floor: cellar}]}}

floors:
  from: building
  set: {floor_spectra.floors: [{floor: roof, stick: core}]}
  changes floors.spectrum.median:
    floor_spectra.floors[0].floor: second
    floor_spectra.floors[0].stick: frame
    floor_spectra.periods: [0.1 s, 0.2 s]
    floor_spectra.damping: 0.02

# A curve shows only its likeliest storey, so shear and bending each have a limit state.
ductility:
  from: building
  set:
    building.strength: {shear_stress: 2 MPa, steel_ratio: 0.003, steel_strength: 400 MPa}
    limit_states:
      - {name: shear, ductility: {shear: {ultimate: 3, beta_r: 0.1}}}
      - {name: bending, ductility: {bending: {ultimate: 5, beta_r: 0.1}}}
  changes fragility.margin.median:
    building.strength.shear_stress: 3 MPa
    building.strength.steel_ratio: 0.005
    building.strength.steel_strength: 500 MPa
    building.sticks[1].storeys[0].shear_strength: {same: 4 MN, other: 2 MN}
    building.sticks[1].storeys[0].bending_strength: {each: [10 MN*m, 15 MN*m]}
    limit_states[0].ductility.shear.ultimate: 4
    limit_states[1].ductility.bending.ultimate: 8
    limit_states[0].ductility.concentration: 2
  changes fragility.margin.beta_r fragility.probability:
    limit_states[0].ductility.shear.ultimate_beta: 0.3
    limit_states[0].ductility.shear.beta_r: 0.3
    limit_states[1].ductility.bending.ultimate_beta: 0.3
    limit_states[1].ductility.bending.beta_r: 0.3
  changes fragility.margin.beta_u fragility.probability:
    limit_states[0].ductility.shear.beta_u: 0.3
    limit_states[1].ductility.bending.beta_u: 0.3

equipment:
  from: building
  set:
    limit_states:
      - name: relay
        test_spectrum: {floor: roof, stick: core, band: [4 Hz, 8 Hz], median: 5 g, beta_r: 0.1}
      - name: tank
        overturning:
          floor: roof
          stick: core
          band: [4 Hz, 8 Hz]
          weight: 100 kN
          centre_height: 1.5 m
          bolt_span: 1.6 m
          bolts: 4
          bolt_area: 2.5 cm^2
          bolt_strength: 450 MPa
          beta_r: 0.1
  changes fragility.margin.median fragility.probability:
    limit_states[0].test_spectrum.floor: second
    limit_states[0].test_spectrum.stick: frame
    limit_states[0].test_spectrum.band: {each: [[4 Hz, 8 Hz], [3 Hz, 8 Hz], [4 Hz, 12 Hz]]}
    limit_states[0].test_spectrum.median: 4 g
    limit_states[0].test_spectrum.median[1].acceleration:
      same: 5 g
      other: 7 g
      with:
        limit_states[0].test_spectrum.median: [{frequency: 2 Hz, acceleration: 5 g}, {frequency: 10 Hz}]
    limit_states[0].test_spectrum.median[1].frequency:
      each: [10 Hz, 20 Hz]
      with:
        limit_states[0].test_spectrum.median: [{frequency: 2 Hz, acceleration: 5 g}, {acceleration: 7 g}]
    limit_states[0].test_spectrum.damping: 0.02
    limit_states[1].overturning.floor: second
    limit_states[1].overturning.stick: frame
    limit_states[1].overturning.band: {each: [[4 Hz, 8 Hz], [4 Hz, 12 Hz], null]}
    limit_states[1].overturning.damping: 0.02
    limit_states[1].overturning.weight: 150 kN
    limit_states[1].overturning.centre_height: 2 m
    limit_states[1].overturning.bolt_span: 2 m
    limit_states[1].overturning.bolts: 3
    limit_states[1].overturning.bolt_area: 3 cm^2
    limit_states[1].overturning.bolt_strength: 500 MPa
    limit_states[1].overturning.vertical_coefficient: 0.3
  changes fragility.margin.beta_r fragility.probability:
    limit_states[0].test_spectrum.beta_r: 0.3
    limit_states[1].overturning.beta_r: 0.3
  changes fragility.margin.beta_u fragility.probability:
    limit_states[0].test_spectrum.beta_u: 0.3
    limit_states[1].overturning.beta_u: 0.3

series:
  from: building
  set:
    limit_states:
      - {name: first, drift: {median: 0.002, beta_r: 0.2}}
      - {name: second, drift: {median: 0.0025, beta_r: 0.3}}
      - {name: third, drift: {median: 0.003, beta_r: 0.4}}
      - {name: any, series: [first, second]}
  changes fragility.probability:
    limit_states[3].series: [first, third]
