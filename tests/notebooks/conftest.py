import numpy as np
import pytest

import pyfrag


@pytest.fixture(scope="session")
def records():
    noise = np.random.default_rng(1).normal(0, 0.1, (6, 300)) * np.hanning(300)
    return [pyfrag.Record(f"gm{i}", row, 0.02, unit="g") for i, row in enumerate(noise)]


@pytest.fixture(scope="session")
def stick():
    springs = [
        pyfrag.Takeda(stiffness=2.0**28, yield_force=2e6, hardening=0.03, pinching=0.3),
        pyfrag.Bilinear(stiffness=2.0**27, yield_force=1e6, hardening=0.05),
    ]
    return pyfrag.Stick(
        masses=[4e5, 3e5], heights=[4.5, 3], springs=springs, damping_ratio=0.04, p_delta=True
    )


@pytest.fixture
def keys():
    """The same structure as `stick`."""
    lower = {"stiffness": f"{2**28} N/m", "yield_force": "2e6 N"}
    lower["hysteresis"] = {"model": "takeda", "hardening": 0.03, "pinching": 0.3}
    upper = {"stiffness": f"{2**27} N/m", "yield_force": "1e6 N"}
    upper["hysteresis"] = {"model": "bilinear", "hardening": 0.05}
    return {
        "storeys": [
            {"mass": "4e5 kg", "height": "4.5 m", **lower},
            {"mass": "3e5 kg", "height": "3 m", **upper},
        ],
        "damping": {"ratio": 0.04},
        "p_delta": True,
    }


@pytest.fixture(scope="session")
def study(records, stick):
    """Runs a small study of objects, with some of its keys changed."""

    def run(options=None, /, **changes):
        spec = {
            "pyfrag": 1,
            "study": "time-history",
            "structure": stick,
            "ground_motion": {"records": changes.pop("records", records)},
            "intensity": {"measure": "pga", "levels": ["0.1 g", "0.2 g", "0.4 g", "0.8 g"]},
            "demand": {"measure": "drift"},
            "limit_states": [
                {"name": "slight", "median": 0.003, "beta": 0.3},
                {"name": "severe", "median": 0.008, "beta": 0.3},
            ],
        }
        return pyfrag.run(spec | changes, **{"report": False, "threads": 1} | (options or {}))

    return run
