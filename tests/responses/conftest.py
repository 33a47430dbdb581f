import numpy as np
import pytest

import pyfrag

COLUMNS = {"record": "GM", "intensity": "Sa", "demand": "drift"}
STATES = [{"name": "damage", "median": "2 %"}, {"name": "collapse", "collapse": True}]


@pytest.fixture
def fit(tmp_path):
    """Runs a responses study of a table, given as text or as rows. Keys are `--set` paths."""

    def run(table, changes=(), header="GM,Sa (g),drift", report=False, **responses):
        if not isinstance(table, str | bytes):
            table = "\n".join([header, *(",".join(map(str, row)) for row in table)]) + "\n"
        file = tmp_path / "results.csv"
        file.write_bytes(table.encode() if isinstance(table, str) else table)
        if "layout" not in responses:
            columns = COLUMNS | responses.get("columns", {})
            responses["columns"] = {key: name for key, name in columns.items() if name}
        spec = {
            "pyfrag": 1,
            "study": "responses",
            "responses": {"file": str(file), **responses},
            "intensity": {"measure": "sa"},
            "demand": {"measure": "drift"},
            "limit_states": STATES,
            "fragility": {"bootstrap": 0},
        }
        return pyfrag.run(spec, overrides=changes, report=report).cases[0]

    return run


@pytest.fixture
def stripes():
    """Rows of ten records at five levels. Record i reaches a drift of 2 % at 0.23 + 0.1 i g."""
    levels = np.array([0.2, 0.4, 0.6, 0.8, 1.0])
    return [[f"gm{i}", x, 0.02 * x / (0.23 + 0.1 * i)] for i in range(10) for x in levels]
