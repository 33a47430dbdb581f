"""`study: calibration`: model parameters from experiments."""
