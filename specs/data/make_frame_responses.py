"""Writes frame-responses.csv: pyfrag's own analyses of an invented frame, as another program's."""

from pathlib import Path

import numpy as np

import pyfrag

HERE = Path(__file__).parent
STOREYS = range(1, 5)
SPEC = {
    "pyfrag": 1,
    "study": "time-history",
    "structure": {"include": str(HERE.parent / "buildings/four-storey-frame.yaml")},
    "ground_motion": {
        "stochastic": {
            "region": "western-north-america",
            "magnitude": 7,
            "distance": "25 km",
            "count": 24,
        }
    },
    "intensity": {
        "measure": "sa",
        "period": "0.7 s",
        "levels": [f"{x} g" for x in (0.15, 0.25, 0.35, 0.45, 0.6, 0.75, 0.9, 1.1, 1.35, 1.7)],
    },
    "demand": {"measure": "drift", "collapse_at": "10 %"},
}


def table() -> str:
    found = pyfrag.run(SPEC, report=False).cases[0].responses
    assert found is not None
    drifts = 100 * np.column_stack([found[f"drift_{i}"] for i in STOREYS])
    lines = [
        "# SYNTHETIC: made by pyfrag, for an invented frame under simulated motions",
        ",".join(["GM", "Sa(0.7) (g)", *(f"drift_{i} (%)" for i in STOREYS), "collapse"]),
    ]
    for name, level, status, row in zip(
        found["record"], found["level"], found["status"], drifts, strict=True
    ):
        cells = [f"{drift:.3f}" if status == "ok" else "" for drift in row]
        lines.append(",".join([name, f"{level:g}", *cells, str(int(status != "ok"))]))
    return "\n".join(lines) + "\n"


if __name__ == "__main__":
    (HERE / "frame-responses.csv").write_text(table(), encoding="utf-8")
