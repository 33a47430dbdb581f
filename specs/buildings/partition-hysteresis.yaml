# One file for the calibration and the fragility study, so that both use the same model.
model: peak-oriented
hardening: $hardening
cap_ductility: $cap_ductility
post_cap: $post_cap
gamma: $gamma
residual: 0.2
assumed: The residual strength, which the test does not reach.
