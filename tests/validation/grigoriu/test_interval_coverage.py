"""A short run of interval_coverage.py: it catches intervals that are out by a factor of two."""

import runpy
from pathlib import Path

import numpy as np

STUDY = runpy.run_path(str(Path(__file__).with_name("interval_coverage.py")))


def test_errors_are_as_large_as_the_posterior_says():
    errors = STUDY["standard_errors"](lambda rng: STUDY["loop_trial"](rng, 3.0, False), 6)
    assert 0.6 < np.sqrt(np.mean(errors**2)) < 1.6
