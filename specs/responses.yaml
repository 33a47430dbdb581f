pyfrag: 1
study: responses
name: A four-storey frame, from a table of results
description: >-
  Curves, risk and loss from analyses that were made beforehand: 24 motions at 10 intensities.
  The table is synthetic.

responses:
  file: data/frame-responses.csv
  columns:
    record: GM
    intensity: Sa(0.7)
    demand: [drift_1, drift_2, drift_3, drift_4]  # the largest counts
    collapsed: collapse
  assumed: pyfrag itself made the table, for an invented frame under simulated motions.

analysis: {method: stripes}
intensity: {measure: sa, period: 0.7 s}
demand: {measure: drift}

limit_states:
  - {name: immediate-occupancy, median: 1 %, beta: 0.3, loss_ratio: 0.1}
  - {name: life-safety, median: 2 %, beta: 0.3, loss_ratio: 0.4}
  - {name: collapse, collapse: true, loss_ratio: 1}

fragility: {fit: maximum-likelihood}

hazard:
  measure: SA(0.7)
  points:
    - {level: 0.02 g, return_period: 10 yr}
    - {level: 0.14 g, return_period: 100 yr}
    - {level: 0.33 g, return_period: 475 yr}
    - {level: 0.65 g, return_period: 2475 yr}
    - {level: 1.0 g, return_period: 10000 yr}
    - {level: 1.8 g, return_period: 100000 yr}
    - {level: 2.8 g, return_period: 1000000 yr}
  assumed: The hazard and the loss ratios are illustrative, of no real site.
