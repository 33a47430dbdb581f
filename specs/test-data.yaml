pyfrag: 1
study: test-data
name: Anchored cabinet on a shake table
description: >-
  Curves for three damage states from sixteen tests, some stopped before the cabinet overturned,
  and the annual risk and loss that follow. The test data are synthetic.

data:
  file: data/cabinet-tests.csv
  assumed: the data are drawn from known lognormal distributions, not measured

intensity: {measure: pga}

limit_states:
  - {name: malfunction, failure_demands: malfunction, loss_ratio: 0.05}
  - {name: anchor-yield, failure_demands: anchor_yield, loss_ratio: 0.25}
  - {name: overturning, censored: {demands: largest, failed: overturned}, loss_ratio: 1}

fragility:
  methods: [maximum-likelihood, bayesian]
  added_beta: 0.1
  assumed: the added uncertainty and the loss ratios are illustrative

hazard:
  measure: pga
  points:
    - {level: 0.02 g, return_period: 10 yr}
    - {level: 0.12 g, return_period: 100 yr}
    - {level: 0.28 g, return_period: 475 yr}
    - {level: 0.55 g, return_period: 2475 yr}
    - {level: 0.85 g, return_period: 10000 yr}
    - {level: 1.5 g, return_period: 100000 yr}
    - {level: 2.3 g, return_period: 1000000 yr}
  assumed: an illustrative hazard, of no real site

risk: {design_life: 30 yr}
