from pathlib import Path

import pytest

CLASSES = """\
class,sd1_m,sa1_g,sd2_m,sa2_g,sd3_m,sa3_g,measure,storeys
CR/LFINF+CDN/H:2,0.002,0.15,0.016,0.3,0.08,0.31,SA(0.3),
S/LFM/H:3,0.04,0.5,0.2,0.52,,,SA(0.6),
CR_LFM-DUL_H3,0.005,0.16,0.04,0.32,0.16,0.33,SA(0.6),3
"""


@pytest.fixture
def portfolio(command):
    """Gives a spec as a dict, after writing its table to the working folder."""

    def make(table=CLASSES, **keys):
        Path("classes.csv").write_text(table, encoding="utf-8")
        motions = {"region": "western-north-america", "magnitude": 6, "distance": "15 km"}
        return {
            "pyfrag": 1,
            "study": "portfolio",
            "classes": {"file": "classes.csv"},
            "ground_motion": {"stochastic": motions | {"count": 20}},
        } | keys

    return make


@pytest.fixture
def power_law():
    def make(measure, level="0.4 g"):
        law = {"level": level, "annual_rate": 0.002, "exponent": 2}
        return {"measure": measure, "power_law": law}

    return make
