pyfrag: 1
study: calibration
name: Rod with exponential strength
description: >-
  The worked example of Grigoriu et al. Ten rods are loaded to 2, which breaks three (censored),
  or all are loaded until they break (complete). The paper's loads have no unit.

rod:
  minimum_strength: 1
  prior: {shape: 2, rate: 1}

compare:
  tests:
    censored:
      rod: {failures: [1.1, 1.5, 1.9], survivals: [2, 2, 2, 2, 2, 2, 2]}
    complete:
      rod: {failures: [1.1, 1.5, 1.9, 2.7, 3.9, 5.7, 6.7, 7.1, 8.9, 9.5]}

intensity:
  measure: load
  levels: {from: 1, to: 15, step: 0.5}

fragility: {confidence: 0.9}
