# test_spec_keys.py explains the form of this table.
demands:
  spec:
    data: {file: tests.csv, where: {lab: A}, unit: g}
    intensity: {measure: pga, levels: [0.2 g, 0.4 g, 0.8 g]}
    limit_states:
      - {name: slight, failure_demands: first}
      - {name: severe, failure_demands: second}
    fragility: {methods: [atc-58]}
  changes fragility.probability:
    data.file: other-tests.csv
    data.sheet: {same: first, other: other, with: {.file: tests.xlsx}}
    limit_states[1].data.sheet: {same: first, other: other, with: {.file: tests.xlsx}}
    data.where.lab: B
    data.unit: m/s^2
    intensity.levels: [0.2 g, 0.5 g, 0.8 g]
    limit_states[0].failure_demands: {same: [0.31 g, 0.44 g, 0.52 g, 0.68 g, 0.83 g, 0.95 g], other: low}
    limit_states[1].data.file: other-tests.csv
    limit_states[1].data.where.size: "1"
    limit_states[0].data.unit: m/s^2
    fragility.methods[0]: {each: [atc-58, maximum-likelihood, bayesian]}
    fragility.shared_beta: true
    fragility.added_beta: 0.25
  changes fragility.beta:
    fragility.shared_beta: {each: [false, true], with: {.methods: [maximum-likelihood]}}
  changes fragility.lower fragility.median_interval:
    fragility.confidence: 0.6
  changes fragility.design_probability fragility.safety_factor:
    intensity.design: {each: [0.3 g, 0.5 g]}
  changes damage.mean_loss_ratio:
    limit_states[1].loss_ratio: {each: [0.6, 1], with: {"limit_states[0].loss_ratio": 0.1}}
  changes damage.loss_cov:
    limit_states[1].loss_cov:
      each: [0, 0.4]
      with: &losses {"limit_states[0].loss_ratio": 0.1, "limit_states[1].loss_ratio": 1}
    risk.vulnerability_cov: {each: [damage-states, silva-2019], with: *losses}
  changes cases.fragility.probability:
    compare.lab.other: {each: [{data: {where: {lab: B}}}, {data: {where: {size: "1"}}}]}
  shows fragility.limit_state:
    limit_states[1].name: beyond repair
  shows intensity.measure:
    intensity.measure: floor-acceleration

range:
  from: demands
  set: {intensity.levels: {from: 0.2 g, to: 0.8 g, count: 3}}
  changes fragility.probability:
    intensity.levels.from: 0.3 g
    intensity.levels.to: 0.9 g
    intensity.levels.count: 4
    intensity.levels.step: {same: 0.3 g, other: 0.2 g, with: {.count: null}}
    intensity.levels.spacing: {each: [linear, log]}

likelihood:
  from: demands
  set:
    fragility.methods: [maximum-likelihood]
    limit_states: [{name: broken, censored: {demands: first, failed: broke}}]
  changes fragility.median:
    limit_states[0].censored.demands: second
    limit_states[0].censored.failed: {same: [false, true, false, true, true, true], other: cracked}
  changes fragility.beta:
    fragility.added_beta: 0.25
  changes fragility.lower fragility.median_interval:
    fragility.confidence: 0.6

pass-fail:
  from: likelihood
  set: {limit_states: [{name: broken, pass_fail: {demands: first, failed: broke}}]}
  changes fragility.median:
    limit_states[0].pass_fail.demands: second
    limit_states[0].pass_fail.failed: cracked

grades:
  from: likelihood
  set: {limit_states: [{name: broken, pass_fail: {demands: first, failed: {column: size, at_least: 2}}}]}
  changes fragility.median:
    limit_states[0].pass_fail.failed.column: {each: [size, count], with: {fragility.methods: [bayesian], "limit_states[0].prior": {median: 1 g}}}
    limit_states[0].pass_fail.failed.at_least: {each: [5, 10], with: {.column: failures, fragility.methods: [bayesian]}}
    limit_states[0].pass_fail.failed.order: {each: [[1, 2], [2, 1]], with: {fragility.methods: [bayesian], "limit_states[0].prior": {median: 1 g}}}

published:
  from: demands
  set: {"limit_states[1]": {name: severe, lognormal: {median: 1 g, beta: 0.4}}}
  changes fragility.probability:
    limit_states[1].lognormal.median: 0.9 g
    limit_states[1].lognormal.beta: 0.3

bounds:
  from: likelihood
  set: {limit_states: [{name: broken, bounds: {lower: low, upper: high}}]}
  changes fragility.median:
    limit_states[0].bounds.lower: first
    limit_states[0].bounds.upper: second

stripes:
  from: likelihood
  set: {limit_states: [{name: broken, stripes: {levels: first, counts: count, failures: failures}}]}
  changes fragility.median:
    limit_states[0].stripes.levels: second
    limit_states[0].stripes.counts: {same: [20, 20, 20, 20, 20, 20], other: [20, 20, 30, 20, 20, 20]}
    limit_states[0].stripes.failures: fewer
  changes fragility.median_interval:
    data.group: size
    limit_states[0].data.group: size

ordered:
  from: stripes
  set:
    limit_states:
      - {name: cracked, stripes: {levels: first, counts: count, failures: failures}}
      - {name: broken, stripes: {levels: first, counts: count, failures: fewer}}
    fragility.shared_beta: true
  changes fragility.median:
    fragility.methods[0]: {each: [maximum-likelihood, ordered]}

bayesian:
  from: demands
  set: {fragility.methods: [bayesian], "limit_states[1].prior": {median: 1.5 g}}
  changes fragility.probability:
    limit_states[1].prior.beta: 0.2
    limit_states[1].prior.beta_spread: 0.2
    limit_states[1].prior.median: 0.7 g
    limit_states[1].prior.median_spread: 0.2
    fragility.added_beta: 0.25
  changes fragility.lower fragility.median_interval:
    fragility.confidence: 0.6
  changes fragility.lower:
    seed: 1

power-law:
  from: demands
  set: {hazard: {measure: pga, power_law: {level: 0.3 g, annual_rate: 0.002, exponent: 2.5}}}
  changes fragility.annual_rate:
    hazard.power_law.level: 0.4 g
    hazard.power_law.annual_rate: 0.001
    hazard.power_law.return_period: {same: 500 yr, other: 2500 yr, with: {.annual_rate: null}}
    hazard.power_law.exponent: 3
    hazard.max_return_period: 5000 yr
    hazard.max_intensity: 0.6 g
    hazard.min_intensity: 0.5 g
    hazard.tail: {each: [dropped, held], with: {.max_intensity: 0.6 g}}
  changes fragility.design_life_probability:
    risk.design_life: 30 yr
  refused hazard is in:
    intensity.measure: floor-acceleration
    hazard.measure: SA(1.0)

points:
  from: demands
  set:
    hazard:
      measure: pga
      points:
        - {level: 0.03 g, annual_rate: 0.05}
        - {level: 0.3 g, annual_rate: 0.002}
        - {level: 3 g, annual_rate: 0.00001}
  changes fragility.annual_rate:
    hazard.points[1].level: 0.4 g
    hazard.points[1].annual_rate: 0.001
    hazard.points[1].return_period: {same: 500 yr, other: 2500 yr, with: {.annual_rate: null}}
    hazard.file: {same: hazard.csv, other: other-hazard.csv, with: {.points: null, .unit: g}}
    hazard.unit: {same: g, other: m/s^2, with: {.points: null, .file: hazard.csv}}
    hazard.investigation_time: {each: [1 yr, 50 yr], with: {.points: null, .file: hazard.csv, .unit: g}}
    hazard.sheet: {same: first, other: other, with: {.points: null, .file: hazard.xlsx, .unit: g}}
    hazard.column: {same: mean, other: 84th, with: {.points: null, .file: quantiles.csv}}
    hazard.site: {same: Here, other: East, with: {.points: null, .file: sites.csv}}
    hazard.site.lon: {same: 10, other: 11, with: {hazard.points: null, hazard.file: sites.csv, .lat: 40}}
    hazard.site.lat: {same: 40, other: 41, with: {hazard.points: null, hazard.file: sites.csv, .lon: 10}}

# The period and damping only say which hazard fits the curves, and turn Sa into Sd.
spectral:
  from: power-law
  set: {intensity.measure: sa, intensity.period: 1 s, hazard.measure: sa, hazard.period: 1 s}
  changes fragility.annual_rate:
    hazard.measure: {same: sd, other: sa, for: {sd: {.power_law.level: 74.52160392 mm}, sa: {.power_law.level: 1 g}}}
    hazard.period:
      each: [1 s, 2 s]
      with: {.measure: sd, .power_law.level: 5 cm}
      for: {2 s: {intensity.period: 2 s}}
  refused hazard is in:
    intensity.period: 2 s
    intensity.damping: 0.02
    hazard.period: 2 s
    hazard.damping: 0.02

between-periods:
  from: demands
  set: {intensity.measure: sa, intensity.period: 0.7 s, hazard: {file: periods.csv, interpolate: true}}
  refused interpolate:
    hazard.interpolate: false

expectations:
  from: power-law
  set:
    limit_states[0].loss_ratio: 0.1
    limit_states[1].loss_ratio: 1
    expect: [{limit_state: slight, probability: 0.2, at: 0.4 g}]
  changes expectations.found:
    expect[0].case: {each: [A, B], with: {compare.lab: {A: {}, B: {data: {where: {lab: B}}}}}}
    expect[0].limit_state: severe
    expect[0].method:
      each: [atc-58, maximum-likelihood]
      with: {fragility.methods: [atc-58, maximum-likelihood]}
    expect[0].at: 0.5 g
  # Of each pair, only the first value is within half of the result.
  changes expectations.met:
    expect[0].rtol: {each: [0.5, 0.001]}
    expect[0].probability: {each: [0.2, 0.9], with: &loose {.rtol: 0.5}}
    expect[0].median: {each: [0.6 g, 6 g], with: *loose}
    expect[0].beta: {each: [0.4, 4], with: *loose}
    expect[0].one_percent: {each: [0.2 g, 2 g], with: *loose}
    expect[0].annual_rate: {each: [0.0007, 0.1], with: *loose}
    expect[0].expected_annual_loss: {each: [0.0002, 0.1], with: *loose}
