pyfrag: 1
study: time-history
name: A four-storey frame under records selected for each stripe
description: >-
  Each stripe has its own set of motions, chosen and scaled to follow the conditional spectrum of
  the earthquakes that cause that level. Large earthquakes count for more at the higher levels.

structure: {include: buildings/four-storey-frame.yaml}

ground_motion:
  # For real work, list a few hundred recorded motions under `records` in place of these.
  stochastic:
    region: western-north-america
    magnitude: [5.5, 6, 6.5, 7]
    distance: [3 km, 8 km, 20 km]
    stress_drop: 200 bar
    dt: 0.01 s
    count: 50
    assumed: Simulated motions stand in for a pool of recorded ones.
  select:
    count: 30
    scale: [0.25, 5]
    periods: {from: 0.15 s, to: 2 s, count: 12}
    conditional_spectrum:
      models:
        # With the pygmm extra: {name: boore-2014}, and the site's `vs30` beside `models`.
        - file: data/assumed-ground-motion-model.csv
          assumed: >-
            The table is not a published model. Its medians are those of the simulated source,
            and its sigma is an illustration.
      ruptures:
        - {magnitude: 6, distance: 10 km, weight: 1}
        - {magnitude: 7, distance: 30 km, weight: 0.5, level: 0.15 g}
        - {magnitude: 7, distance: 20 km, weight: 1, level: 0.35 g}
        - {magnitude: 7, distance: 10 km, weight: 2, level: 0.55 g}
        - {magnitude: 7, distance: 10 km, weight: 4, level: 0.8 g}
        - {magnitude: 7, distance: 10 km, weight: 8, level: 1.2 g}
      assumed: The earthquakes and their weights are invented; a disaggregation would give them.

intensity:
  measure: sa
  levels: [0.15 g, 0.35 g, 0.55 g, 0.8 g, 1.2 g]

demand: {measure: drift, collapse_at: 10 %}

limit_states:
  - {name: slight, median: 0.7 %, beta: 0.3}
  - {name: moderate, median: 1.2 %, beta: 0.3}
