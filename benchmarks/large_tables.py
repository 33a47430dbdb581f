"""CPU time and peak memory of `pyfrag run` on tables of responses, at two sizes. Linux only.

    python benchmarks/large_tables.py [ROWS [KIND ...]]

The tables are synthetic. Every run has the default options, and writes its report.
"""

import os
import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np
import yaml

from pyfrag import _core

KINDS = ("stripes", "ida", "cloud", "own")
RUNS, STOREYS, BLOCK = 20, 5, 20_000


def columns(kind, first, rng):
    """A block of rows. In a cloud each has a record of its own; otherwise a record has RUNS."""
    row = first + np.arange(BLOCK)
    record, step = np.divmod(row, 1 if kind == "cloud" else RUNS)
    strength = rng.lognormal(0, 0.4, BLOCK)[record - record[0]]
    level = 0.1 * (step + 1)
    if kind == "ida":
        level *= rng.uniform(0.8, 1.2, BLOCK)[record - record[0]]
    if kind == "cloud":
        level = rng.lognormal(-0.7, 0.7, BLOCK)
    drift, collapsed = 0.015 * level / strength, level > 2 * strength
    if kind != "own":
        names = [f"RSN{number}_NORTHR_MUL279" for number in record]
        return {"GM": names, "Sa (g)": level, "drift": drift, "collapse": 1.0 * collapsed}
    channels = ("storey_displacement_{}_m", "floor_acceleration_{}_mps2", "drift_{}", "residual_{}")
    return {
        "case": ["default"] * BLOCK,
        "sample": 1.0 * record,
        "record": [""] * BLOCK,
        "level": level,
        "strength": strength,
        "status": np.where(collapsed, "collapsed", "ok").tolist(),
        "demand": np.where(collapsed, np.nan, drift),
        **{name.format(i + 1): drift / (i + 1) for name in channels for i in range(STOREYS)},
    }


def write(folder, kind, rows):
    rng = np.random.default_rng(0)
    with (folder / "table.csv").open("wb") as file:
        for first in range(0, rows, BLOCK):
            block = columns(kind, first, rng)
            file.write(b"" if first else ",".join(block).encode() + b"\n")
            file.write(_core.csv_rows(list(block.values())))
    named = {"record": "GM", "intensity": "Sa", "demand": "drift", "collapsed": "collapse"}
    spec = {
        "pyfrag": 1,
        "study": "responses",
        "responses": {"file": "table.csv"} | ({} if kind == "own" else {"columns": named}),
        "analysis": {"method": "stripes" if kind == "own" else kind},
        "intensity": {"measure": "sa", "period": "1 s"},
        "demand": {"measure": "drift"},
        "limit_states": [
            {"name": "damage", "median": 0.01, "beta": 0.3},
            {"name": "end", "collapse": True},
        ],
    }
    (folder / "spec.yaml").write_text(yaml.safe_dump(spec))


def measure(kind, rows):
    """The file's megabytes, and the run's CPU seconds and peak megabytes."""
    with tempfile.TemporaryDirectory() as name:
        write(folder := Path(name), kind, rows)
        command = [sys.executable, "-m", "pyfrag", "run", "spec.yaml"]
        log = folder / "log.txt"
        with (
            log.open("w") as out,
            subprocess.Popen(command, cwd=folder, stdout=out, stderr=out) as process,
        ):
            _, status, usage = os.wait4(process.pid, 0)
        if status:
            sys.exit(log.read_text())
        size = (folder / "table.csv").stat().st_size / 1e6
    return size, usage.ru_utime + usage.ru_stime, usage.ru_maxrss * 1024 / 1e6


def main(rows="1000000", *kinds):
    print("| Table | Rows | File (MB) | CPU (s) | Peak memory (MB) | Time over that of a tenth |")
    print("|---|---|---|---|---|---|")
    for kind in kinds or KINDS:
        (_, tenth, _), (size, time, peak) = (measure(kind, int(rows) // n) for n in (10, 1))
        cells = f"{int(rows):,} | {size:.0f} | {time:.1f} | {peak:.0f} | {time / tenth:.1f}"
        print(f"| {kind} | {cells} |", flush=True)


if __name__ == "__main__":
    main(*sys.argv[1:])
