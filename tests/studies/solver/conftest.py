import os
import time
from pathlib import Path

import numpy as np
import pytest


@pytest.fixture
def external(tmp_path, monkeypatch):
    """A spec for a user's solver, with the records `quake-0` to `quake-3` in the working folder."""
    monkeypatch.chdir(tmp_path)
    seconds = np.arange(200) * 0.02
    for n in range(4):
        waves = sum(np.sin((5 + 1.3 * n) * k**1.4 * seconds + k * n) for k in range(1, 6))
        np.savetxt(f"quake-{n}.txt", (0.05 + 0.03 * n) * np.hanning(200) * waves)
    return {
        "pyfrag": 1,
        "study": "time-history",
        "structure": {"external": {}},
        "ground_motion": {"records": [{"file": "quake-*.txt", "dt": "0.02 s", "unit": "g"}]},
        "intensity": {"measure": "pga", "levels": ["1 m/s^2", "2 m/s^2", "4 m/s^2"]},
        "demand": {"measure": "drift"},
        "limit_states": [{"name": "moderate", "median": 0.02, "beta": 0.3}],
        "fragility": {"bootstrap": 0},
    }


@pytest.fixture
def wait_until():
    def wait(condition):
        for _ in range(6000):
            if found := condition():
                return found
            time.sleep(0.02)
        pytest.fail("it never happened")

    return wait


@pytest.fixture
def is_running():
    def check(pid):
        stat = Path(f"/proc/{pid}/stat")
        try:
            os.kill(int(pid), 0)
            return not (stat.exists() and ") Z " in stat.read_text())  # nobody may reap an orphan
        except OSError:
            return False

    return check
