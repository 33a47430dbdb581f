# test_spec_keys.py explains the form of this table.
stripes:
  spec:
    responses: {file: responses.csv, columns: {record: gm, intensity: x, demand: [d1, d2]}}
    analysis: {method: stripes}
    intensity: {measure: sa}
    demand: {measure: drift}
    limit_states:
      - {name: slight, median: 0.015, beta: 0.3}
      - {name: severe, median: 0.025}
    fragility: {bootstrap: 0}
  changes fragility.probability:
    responses.file: other-responses.csv
    responses.sheet: {same: first, other: other, with: {.file: responses.xlsx}}
    responses.layout:
      each: [long, record-columns, record-rows, column-pairs]
      for:
        record-columns: {.file: by-level.csv, .columns: null}
        record-rows: {.file: by-record.csv, .columns: null}
        column-pairs: {.file: by-pair.csv, .columns: null}
    responses.columns.demand: d2
    responses.columns.collapsed: fell
    responses.columns.converged: solved
    responses.columns.status: ended
    responses.columns.hinge: {each: [d1, d2], with: {"limit_states[1].measure": hinge}}
    responses.units.demand: "%"
    responses.where.site: a
    analysis.method: {each: [stripes, ida, cloud]}
    intensity.levels: [0.2 g, 0.6 g]
    demand.storeys: 2
    demand.factor: 1.2
    demand.model_cov: 0.3
    demand.collapse_at: 0.03
    limit_states[1].median: 0.03
    limit_states[1].beta: 0.2
    limit_states[1].storeys: 2
    limit_states[1].measure: {same: drift, other: hinge, for: {hinge: {responses.columns.hinge: d2}}}
    limit_states[1].collapse: {each: [false, true], for: {"True": {.median: null}}}
    fragility.methods[0]: {each: [gumbel, lognormal, empirical], with: {fragility.methods: [lognormal]}}
    fragility.fit: {each: [none, probability-paper, maximum-likelihood, ordered]}
    fragility.added_beta: 0.3
    fragility.shared_beta: {each: [false, true], with: {.fit: maximum-likelihood}}
    fragility.unconverged: {each: [exceedance, excluded], with: {responses.columns.converged: solved}}
    variables.limit.values: {each: [[0.02], [0.03]], with: {"limit_states[1].median": $limit}}
  changes intensity.levels:
    responses.columns.intensity: y
    responses.intensity_file: levels.csv
  changes intensity.period:
    intensity.period: {each: [0.3 s, 0.6 s]}
  changes intensity.periods:
    intensity.periods: {each: [[0.3 s, 0.6 s], [0.3 s, 0.9 s]], with: {.measure: sa-average}}
  changes intensity.damping:
    intensity.damping: 0.02
  changes other_demands:
    demand.also: {each: [[hinge], [slip]], for: {"['hinge']": {responses.columns.hinge: d1}, "['slip']": {responses.columns.slip: d2}}}
  changes fragility.design_probability:
    intensity.design: {each: [0.3 g, 0.5 g]}
  changes damage.mean_loss_ratio:
    limit_states[1].loss_ratio: {each: [0.6, 1], with: {"limit_states[0].loss_ratio": 0.1}}
  changes damage.loss_cov:
    limit_states[1].loss_cov:
      each: [0, 0.4]
      with: {"limit_states[0].loss_ratio": 0.1, "limit_states[1].loss_ratio": 1}
  changes cases.fragility.probability:
    compare.site.other: {each: [{responses: {where: {site: a}}}, {responses: {where: {site: b}}}]}
  shows fragility.limit_state:
    limit_states[1].name: beyond repair
  shows intensity.measure:
    intensity.measure: cav
  shows demand.measure:
    demand.measure: hinge-rotation
  warns key-unused:
    analysis.runs: 10
    analysis.tolerance: 0.1
    intensity.tolerance: 0.1
    intensity.max_levels: 30

bands:
  from: stripes
  set: {fragility.bootstrap: 50}
  changes fragility.lower:
    responses.columns.record: {each: [gm, pair]}
    responses.columns.group: pair
    responses.columns.event: pair
    responses.columns.sample: run
    fragility.bootstrap: 80
    fragility.confidence: 0.6
    seed: 5

gaps:
  from: stripes
  set: {responses.file: gaps.csv, responses.columns.demand: d1}
  changes demand.collapsed:
    responses.huge_demand: {each: [collapsed, kept]}
    responses.missing_runs: {each: [unknown, collapsed]}
  changes demand:
    responses.empty_demand: {each: [unconverged, collapsed, left-out]}

cloud:
  from: stripes
  set: {analysis.method: cloud, intensity.levels: {from: 0.2 g, to: 0.8 g, count: 3}}
  changes fragility.probability:
    analysis.degrees_lost: {same: 2, other: 0}
    demand.lower_limit: 0.01
    demand.upper_limit: 0.03
    intensity.levels.from: 0.3 g
    intensity.levels.to: 0.9 g
    intensity.levels.count: 4
    intensity.levels.step: {same: 0.3 g, other: 0.2 g, with: {.count: null}}
    intensity.levels.spacing: {each: [linear, log]}

risk:
  from: stripes
  set:
    intensity.measure: pga
    hazard:
      measure: pga
      points: [{level: 0.1 g, return_period: 100 yr}, {level: 1 g, return_period: 10000 yr}]
  changes fragility.design_life_probability:
    risk.design_life: 10 yr
  changes hazard.annual_rate:
    hazard.points[0].return_period: 50 yr
  changes expectations.expected:
    expect[0].median: {each: [0.3 g, 0.4 g], with: {expect: [{limit_state: slight}]}}
