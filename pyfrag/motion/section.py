"""The `ground_motion` section."""

from collections.abc import Callable

import numpy as np

from pyfrag.core import Floats, Integers, limits
from pyfrag.core.warnings import CodedWarning
from pyfrag.motion.ground_motions import EVERY_LEVEL, GroundMotions
from pyfrag.motion.simulation.kanai_tajimi import KanaiTajimi
from pyfrag.motion.simulation.model import MotionModel
from pyfrag.motion.simulation.regions import REGIONS
from pyfrag.motion.simulation.section import SOURCE, build_stochastic
from pyfrag.motion.simulation.stochastic import StochasticMethod
from pyfrag.motion.suites.section import RECORD_LIST, check_suite_size, read_record_list
from pyfrag.spec.entry import Entry, Values
from pyfrag.spec.keys import (
    choice,
    integer,
    keys_of,
    listing,
    number,
    one_or_more,
    section,
    section_of,
)

# A rupture of this magnitude is tens of kilometres long.
_LARGE_MAGNITUDE, _NEAR_DISTANCE = 7.0, 20_000.0


_ENVELOPE = ("rise", "strong", "decay")
_HIGH_PASS = {"frequency": "high_pass_frequency", "damping": "high_pass_damping"}
_GRID_AXES = ("magnitude", "distance")
_COUNT = integer(
    "Makes a suite of this many motions, under which every sampled structure is run. "
    "Without it each sample has a motion of its own, and the parameters may be variables.",
    most=limits.RECORDS,
)

_KANAI_TAJIMI = section(
    "Filtered noise under a trapezoidal envelope (Jaw and Hwang, Eqs. 2.4 to 2.7).",
    ["frequency", "damping", "cutoff", "dt", "envelope"],
    **keys_of(KanaiTajimi, "frequency", "damping", "cutoff", "dt"),
    envelope=section("The trapezoid.", _ENVELOPE, **keys_of(KanaiTajimi, *_ENVELOPE)),
    high_pass=section(
        "Clough and Penzien's filter, which takes out the longest periods.",
        ["frequency"],
        **{key: keys_of(KanaiTajimi)[name] for key, name in _HIGH_PASS.items()},
    ),
    count=_COUNT,
)

_STOCHASTIC = section_of(
    "Unscaled motions on rock from a point source. Beside `records` it needs `count`.",
    StochasticMethod,
    ["region"],
    region=choice("Gives the crust, the path, the site, and the keys left out.", REGIONS),
    source=SOURCE,
    **{
        name: one_or_more(f"{key['description']} A list gives `count` motions at each.", key)
        for name, key in keys_of(StochasticMethod, *_GRID_AXES).items()
    },
    amplification=listing(
        "Site amplification by rising frequency, in place of the region's rock profile.",
        section(
            "One point.",
            ["frequency", "factor"],
            frequency=number("Frequency.", "frequency", above=0),
            factor=number("Amplification there.", above=0, most=100),
        ),
        most=10_000,
    ),
    count=_COUNT,
)


GROUND_MOTION = section(
    "The motions: `kanai_tajimi`, `records`, `stochastic`, or the last two together.",
    records=RECORD_LIST,
    kanai_tajimi=_KANAI_TAJIMI,
    stochastic=_STOCHASTIC,
)


def read_ground_motion(
    entry: Entry,
    values: Values,
    seed: np.random.SeedSequence,
    samples: int,
    stripe_of: Callable[[Entry], int] = lambda level: EVERY_LEVEL,
) -> GroundMotions:
    """The motions of a case that has `samples` values of each variable.

    `stripe_of` gives the index of the level to which the spec ties a record.
    """
    if "records" in entry and "stochastic" in entry and "kanai_tajimi" not in entry:
        kind = "stochastic"
        if "count" not in entry[kind]:
            raise entry[kind]["count"].error("is missing", "say how many motions join the records")
    else:
        kind = entry.one_of("records", "kanai_tajimi", "stochastic")
    recorded = read_record_list(entry["records"])
    listed, warnings = recorded.listed, recorded.warnings
    simulation = entry[kind]
    per_sample = kind != "records" and "count" not in simulation
    model, grid, count = None, None, 0
    if kind != "records":
        count = samples if per_sample else simulation["count"].integer()
        if not per_sample:
            _require_fixed(simulation)
        if kind == "stochastic" and (grid := _read_grid(simulation)):
            count *= grid[0].size * grid[1].size
            check_suite_size(simulation, len(listed) + count, 0)
        drawn = values if per_sample else {}
        model = (
            _read_stochastic(simulation, drawn, grid)
            if kind == "stochastic"
            else _read_kanai_tajimi(simulation, drawn)
        )
        warnings += tuple(model.warnings())
    if model is not None and not per_sample:
        points = sum(len(item.record) for item in listed) + count * model.points().mean()
        check_suite_size(simulation, len(listed) + count, int(points))
    magnitude, distance = (
        np.append([getattr(i, key) for i in listed], np.full(count, getattr(model, key, np.nan)))
        for key in ("magnitude", "distance")
    )
    if ((magnitude > _LARGE_MAGNITUDE) & (distance < _NEAR_DISTANCE))[len(listed) :].any():
        message = (
            f"Above magnitude {_LARGE_MAGNITUDE:g} and within {_NEAR_DISTANCE / 1000:g} km, a "
            "point source overstates the shaking and has no directivity pulse."
        )
        warnings += (CodedWarning("near-large-source", message),)
    simulated = () if per_sample else range(1, count + 1)
    stripe = [stripe_of(item.level) if item.level else EVERY_LEVEL for item in listed]
    added = 1 if per_sample else count
    return GroundMotions(
        records=tuple(item.record for item in listed),
        model=model,
        seed=seed,
        per_sample=per_sample,
        count=len(listed) + count,
        names=(*(item.record.name for item in listed), *(f"simulated-{n:03}" for n in simulated)),
        stripe=np.array(stripe + [EVERY_LEVEL] * added),
        group=_continued(recorded.grouping.group, added),
        component=_continued(recorded.grouping.component, added),
        magnitude=magnitude,
        distance=distance,
        grid=grid,
        warnings=warnings,
    )


def _continued(numbers: list[int], simulated: int) -> Integers:
    """The records' numbers, then a new one for each simulated motion."""
    first = max(numbers, default=-1) + 1
    return np.array([*numbers, *range(first, first + simulated)], dtype=np.int64)


def _require_fixed(simulation: Entry) -> None:
    for entry in simulation.numbers_within():
        if entry.variable is not None and entry.variable not in entry.reading.constants:
            entry.check_variable()
            raise entry.error(
                f"${entry.variable} varies, but with `count` every sample has the same motions",
                "give a number here, or remove `count` to give each sample a motion of its own",
            )


def _read_kanai_tajimi(entry: Entry, values: Values) -> MotionModel:
    given = {key: entry["envelope"][key].sampled(values) for key in _ENVELOPE}
    if "high_pass" in entry:
        given |= {name: entry["high_pass"][key].sampled(values) for key, name in _HIGH_PASS.items()}
    return entry.build(KanaiTajimi, values, **given)


def _read_grid(entry: Entry) -> tuple[Floats, Floats] | None:
    """The magnitudes and distances, if either is a list."""
    axes = [entry[name] for name in _GRID_AXES]
    if not any(axis.is_list for axis in axes):
        return None
    if "count" not in entry:
        raise entry["count"].error("is missing", "say how many motions each pair should have")
    magnitudes, distances = (axis.rising() for axis in axes)
    return magnitudes, distances


def _read_stochastic(
    entry: Entry, values: Values, grid: tuple[Floats, Floats] | None
) -> MotionModel:
    given: dict[str, object] = {"region": entry["region"].text()}
    if grid is not None:
        for name, axis in zip(_GRID_AXES, np.meshgrid(*grid, indexing="ij"), strict=True):
            given[name] = axis.repeat(entry["count"].integer())
    if points := entry["amplification"]:
        given["amplification"] = tuple(
            (p["frequency"].number(), p["factor"].number()) for p in points
        )
    return build_stochastic(entry, values, given)
