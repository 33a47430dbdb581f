pyfrag: 1
study: capacity
name: Low-rise concrete shear wall
description: >-
  The wall of SMiRT 19 paper M05/2, by four equations. Only the materials vary: the curves hold no
  error of the equations and no uncertainty of the load.
seed: 2007

variables:
  concrete: {normal: {mean: 4400 psi, cov: 0.16}, bounds: {min: 0 psi}}
  tensile: {normal: {mean: 475 psi, cov: 0.18}, bounds: {min: 0 psi}}
  steel: {lognormal: {mean: 71000 psi, cov: 0.10}}

wall:
  height: 20 ft
  length: 20 ft
  thickness: 2 ft
  horizontal_ratio: 0.003
  vertical_ratio: 0.003
  axial_stress: 300 psi
  concrete_strength: $concrete
  tensile_strength: $tensile
  steel_yield: $steel
  assumed: The materials are independent, and the strengths are cut off at zero.

compare:
  equation:
    barda:
      strength:
        equation: barda
        tensile_substitution: true
        depth_ratio: 0.8
        assumed: The paper gives no effective depth; 0.8 of the length is that of ACI 318.
      quoted:
        - {name: paper, median: 3756 kip, beta: 0.12}
        - {name: finite-element, median: 3655 kip, beta: 0.16}
    truss-arch:
      strength:
        equation: truss-arch
        assumed: The paper prints no formula. This is the AIJ one, and it does not give the paper's curve.
      quoted:
        - {name: paper, median: 3048 kip, beta: 0.07}
    wood: {strength: {equation: wood}}
    gulec-whittaker: {strength: {equation: gulec-whittaker}}

code:
  rule: detailed
  concrete_strength: 4000 psi
  steel_yield: 60000 psi
  phi: 0.75
  assumed: The paper does not say which rule of the code it used.

sampling: {method: latin-hypercube, samples: 2000}

intensity:
  measure: load
  levels: {from: 1000 kip, to: 5500 kip, step: 100 kip}
