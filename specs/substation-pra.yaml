# SMiRT 11 (1991), vol. M, from p. 181: seismic PRA of a building that houses a substation.
pyfrag: 1
study: random-vibration
name: Seven-storey building with a substation
description: >-
  Failure of the structure, of habitability and of a basement substation, on soft soil, by five
  ways of estimating the response. The hazard, spectrum, soil curves, strengths and equipment are
  assumed for demonstration: the results describe no real site or equipment.
seed: 1991

variables:
  concrete_stiffness: {lognormal: {median: 1, beta: 0.10}}
  concrete_damping: {lognormal: {median: 0.05, beta: 0.51}}
  # The paper's coefficients of variation, 0.2 and 0.4, are betas of 0.198 and 0.385.
  clay_velocity:
    lognormal: {median: 250 m/s, beta: 0.198}
    assumed: The paper's soil velocities and dampings are taken as medians, not means.
  gravel_velocity: {lognormal: {median: 400 m/s, beta: 0.198}}
  clay_damping: {lognormal: {median: 0.04, beta: 0.385}, bounds: {max: 0.3}}
  gravel_damping: {lognormal: {median: 0.04, beta: 0.385}, bounds: {max: 0.3}}
  clay_strain: {lognormal: {median: 0.18 %, beta: 0.3}, assumed: Median and beta.}
  gravel_strain: {lognormal: {median: 0.10 %, beta: 0.3}, assumed: Median and beta.}

sampling: {method: latin-hypercube, samples: 100}

site: {include: sites/clay-on-gravel.yaml}

foundation:
  assumed: A rigid square of 800 m², which fits the floors' rotary inertias, embedded to the mat.
  length: 28.284 m
  width: 28.284 m
  embedment: 9.2 m

building:
  include: buildings/substation-apartments.yaml
  stiffness_factor: $concrete_stiffness
  damping: $concrete_damping

ground_motion:
  spectrum:
    assumed: The paper's spectra are lost. The shape, its scatter and the duration stand in.
    duration: 15 s
    points:  # over the PGA of the rock outcrop, at 5 % damping
      - {period: 0.03 s, median: 1.0, beta: 0.25}
      - {period: 0.1 s, median: 2.3, beta: 0.25}
      - {period: 0.35 s, median: 2.3, beta: 0.25}
      - {period: 2 s, median: 0.40, beta: 0.50}
      - {period: 5 s, median: 0.064, beta: 0.50}

intensity:
  measure: pga
  levels: [50 gal, 100 gal, 200 gal, 400 gal, 600 gal, 800 gal, 1200 gal, 1600 gal]

response:
  assumed: The paper's factors with betas of 0.30 and 0.15 are read as errors of modelling.
  beta_u: 0.335

limit_states:
  - name: structure
    ductility:
      assumed: The betas of the strengths, and the rule by which damage concentrates.
      shear: {ultimate: 4, ultimate_beta: 0.15, beta_r: 0.14, beta_u: 0.15}
      bending: {ultimate: 12, ultimate_beta: 0.20, beta_r: 0.05, beta_u: 0.15}
  - name: habitability
    drift: {median: 0.005}
  - name: switchboard
    assumed: The switchboard's floor, band and test spectrum; they are not test data.
    test_spectrum: {floor: B2F, band: [4 Hz, 16 Hz], median: 2.0 g, beta_r: 0.10, beta_u: 0.30}
  - name: mini clad
    assumed: The mini clad's floor, band and test spectrum; they are not test data.
    test_spectrum: {floor: B2F, band: [4 Hz, 16 Hz], median: 1.5 g, beta_r: 0.10, beta_u: 0.30}
  - name: transformer
    assumed: Everything about the transformer but the strength of its bolts and their beta_r.
    overturning:
      floor: B2F
      band: [4 Hz, 16 Hz]
      weight: 30 tf
      centre_height: 1.6 m
      bolt_span: 1.6 m
      bolts: 2
      bolt_area: 2.45 cm^2
      bolt_strength: 4920 kgf/cm^2
      beta_r: 0.05
      beta_u: 0.20
  - name: substation
    series: [switchboard, mini clad, transformer]

hazard:
  assumed: The paper's hazard curve is lost. This one is not that of Odawara.
  measure: pga
  points:
    - {level: 100 gal, annual_rate: 5e-2}
    - {level: 200 gal, annual_rate: 1.5e-2}
    - {level: 400 gal, annual_rate: 3e-3}
    - {level: 800 gal, annual_rate: 3e-4}
    - {level: 1600 gal, annual_rate: 1e-5}

compare:
  method:  # the paper's Table 8; case 5 is the procedure that it proposes
    case 1: {response: {analysis: time-domain}}
    case 2: {response: {input: sampled, system: sampled}}
    case 3: {response: {input: two-point, system: sampled}}
    case 4: {response: {input: sampled, system: two-point}}
    case 5: {response: {input: two-point, system: two-point}}
