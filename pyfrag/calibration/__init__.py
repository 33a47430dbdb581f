"""Model parameters from experiments: least squares and Bayesian posteriors."""
