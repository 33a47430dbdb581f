pyfrag: 1
study: portfolio
name: Eight building classes of a town
description: >-
  A row of a table gives each class's capacity curve. The run gives its fragility, its vulnerability
  and its annual loss, which `pyfrag export` writes for OpenQuake under the class's own name.

classes:
  file: data/building-classes.csv
  assumed: The capacity curves are made up.

# For real work, list your records under `records`.
ground_motion:
  stochastic: {region: western-north-america, magnitude: [6, 7], distance: [20 km, 40 km], count: 10}
  assumed: Simulated motions on generic rock.

# The curves are fitted as GEM fits them. Where the run warns that this fits poorly, compare with:
# fragility: {fit: maximum-likelihood}

# One for each measure that the classes use. A file may hold several.
hazard:
  - measure: PGA
    points:
      - {level: 0.01 g, return_period: 5 yr}
      - {level: 0.2 g, return_period: 475 yr}
      - {level: 0.38 g, return_period: 2475 yr}
      - {level: 2 g, return_period: 1000000 yr}
    assumed: Made up.
  - measure: SA(0.3)
    points:
      - {level: 0.02 g, return_period: 5 yr}
      - {level: 0.42 g, return_period: 475 yr}
      - {level: 0.8 g, return_period: 2475 yr}
      - {level: 4.4 g, return_period: 1000000 yr}
    assumed: Made up.
  - measure: SA(0.6)
    points:
      - {level: 0.012 g, return_period: 5 yr}
      - {level: 0.27 g, return_period: 475 yr}
      - {level: 0.54 g, return_period: 2475 yr}
      - {level: 3.2 g, return_period: 1000000 yr}
    assumed: Made up.
