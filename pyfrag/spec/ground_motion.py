"""From the `ground_motion` section to motions, which are made only when a chunk asks for them."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, TypeAlias

import numpy as np

from pyfrag.arrays import Floats, Integers, Sampled
from pyfrag.motion.record import MotionSet, Record
from pyfrag.motion.simulation.kanai_tajimi import KanaiTajimi
from pyfrag.motion.simulation.model import MotionModel
from pyfrag.motion.simulation.stochastic import StochasticMethod
from pyfrag.spec.entry import Entry, Values
from pyfrag.spec.records import check_suite_size, read_record_list

_Value: TypeAlias = Callable[[Entry], Sampled]

# A rupture of this magnitude is tens of kilometres long.
_LARGE_MAGNITUDE, _NEAR_DISTANCE = 7.0, 20_000.0


@dataclass(frozen=True, eq=False)
class MotionRecipe:
    """Some of a case's motions, small enough to send to a worker: records, then simulations."""

    recorded: MotionSet | None
    model: MotionModel | None
    seed: np.random.SeedSequence
    numbers: Integers
    order: Integers | None  # of the two together, where records do not all come first

    def build(self) -> MotionSet:
        parts = [] if self.recorded is None else [self.recorded]
        if self.model is not None:
            parts.append(self.model.simulate(self.seed, self.numbers))
        motions = parts[0] if len(parts) == 1 else MotionSet.join(parts)
        return motions if self.order is None else motions.take(self.order)


@dataclass(frozen=True, eq=False)
class GroundMotions:
    """A case's motions: its records, followed by those that `model` simulates.

    If `per_sample`, motion i belongs to sample i. Otherwise they are a suite that every structure
    meets, with `names`, and in `stripe` the level of each that has one. `grid` holds the listed
    magnitudes and distances; `magnitude` and `distance` are per motion, and NaN where unknown.
    """

    records: tuple[Record, ...]
    model: MotionModel | None
    seed: np.random.SeedSequence
    per_sample: bool
    count: int
    names: tuple[str, ...]
    stripe: tuple[Entry | None, ...]
    magnitude: Floats
    distance: Floats
    grid: tuple[Floats, Floats] | None
    warnings: tuple[str, ...]

    @property
    def has_amplitude(self) -> bool:
        """Whether the motions mean anything before they are scaled."""
        return not isinstance(self.model, KanaiTajimi)

    @property
    def points(self) -> int:
        """The length of the longest motion."""
        simulated = [] if self.model is None else [int(self.model.points().max())]
        return max([*map(len, self.records), *simulated])

    @property
    def dt(self) -> float:
        """The largest time step."""
        simulated = [] if self.model is None else [float(np.max(self.model.dt))]
        return max([*(record.dt for record in self.records), *simulated])

    def describe(self) -> str:
        kind = "simulated motion" if self.has_amplitude else "Kanai-Tajimi motion"
        counts = {"record": len(self.records), kind: self.count - len(self.records)}
        return " and ".join(f"{n:,} {what}{'s' * (n > 1)}" for what, n in counts.items() if n)

    def take(self, indices: Integers) -> MotionRecipe:
        """The recipe for these motions, in this order."""
        simulated = indices >= len(self.records)
        records = [self.records[index] for index in indices[~simulated].tolist()]
        # Numbered apart from the records, so that adding a record changes no simulated motion.
        numbers = indices[simulated] - len(self.records)
        mixed = (simulated[:-1] > simulated[1:]).any()
        return MotionRecipe(
            MotionSet.of(records) if records else None,
            self.model.take(numbers) if self.model is not None and numbers.size else None,
            self.seed,
            numbers,
            np.argsort(np.argsort(simulated, kind="stable")) if mixed else None,
        )


def read_ground_motion(
    entry: Entry, values: Values, seed: np.random.SeedSequence, samples: int
) -> GroundMotions:
    """The motions of a case that has `samples` values of each variable."""
    if "records" in entry and "stochastic" in entry and "kanai_tajimi" not in entry:
        kind = "stochastic"
        if "count" not in entry[kind]:
            raise entry[kind]["count"].error("is missing", "say how many motions join the records")
    else:
        kind = entry.one_of("records", "kanai_tajimi", "stochastic")
    listed, warnings = read_record_list(entry["records"]) if "records" in entry else ([], [])
    section = entry[kind]
    per_sample = kind != "records" and "count" not in section
    model, grid, count = None, None, 0
    if kind != "records":
        count = samples if per_sample else section["count"].integer()
        value = (lambda key: key.sampled(values)) if per_sample else _fixed
        if kind == "stochastic":
            grid = _read_grid(section, len(listed))
            model = _read_stochastic(section, value, grid, count)
            count *= 1 if grid is None else grid[0].size * grid[1].size
        else:
            model = _read_kanai_tajimi(section, value)
    if model is not None and not per_sample:
        points = sum(len(found.record) for found in listed) + count * model.points().mean()
        check_suite_size(section, len(listed) + count, int(points))
    magnitude, distance = (
        np.append([getattr(f, key) for f in listed], np.full(count, getattr(model, key, np.nan)))
        for key in ("magnitude", "distance")
    )
    if ((magnitude > _LARGE_MAGNITUDE) & (distance < _NEAR_DISTANCE))[len(listed) :].any():
        warnings.append(
            f"Above magnitude {_LARGE_MAGNITUDE:g} and within {_NEAR_DISTANCE / 1000:g} km, a "
            "point source overstates the shaking and has no directivity pulse."
        )
    simulated = () if per_sample else range(1, count + 1)
    return GroundMotions(
        records=tuple(found.record for found in listed),
        model=model,
        seed=seed,
        per_sample=per_sample,
        count=len(listed) + count,
        names=(*(f.record.name for f in listed), *(f"simulated-{n:03}" for n in simulated)),
        stripe=(*(found.level for found in listed), *(None for _ in simulated)),
        magnitude=magnitude,
        distance=distance,
        grid=grid,
        warnings=tuple(warnings),
    )


def _fixed(entry: Entry) -> Sampled:
    if entry.variable is not None and entry.variable not in entry.reading.constants:
        entry.check_variable()
        raise entry.error(
            f"${entry.variable} varies, but with `count` every sample meets the same motions",
            "give a number here, or remove `count` to give each sample a motion of its own",
        )
    return entry.number()


def _read_kanai_tajimi(entry: Entry, value: _Value) -> MotionModel:
    given: dict[str, Any] = {k: value(entry[k]) for k in ("frequency", "damping", "cutoff", "dt")}
    given |= {key: value(entry["envelope"][key]) for key in ("rise", "strong", "decay")}
    if "high_pass" in entry:
        given |= {f"high_pass_{k}": value(entry["high_pass"][k]) for k in ("frequency", "damping")}
    with entry.blame():
        return KanaiTajimi(**given)


def _read_grid(entry: Entry, records: int) -> tuple[Floats, Floats] | None:
    axes = (entry["magnitude"], entry["distance"])
    if not any(axis.is_list for axis in axes):
        return None
    if "count" not in entry:
        raise entry["count"].error("is missing", "say how many motions each pair should have")
    magnitudes, distances = (axis.numbers() for axis in axes)
    for axis, numbers in zip(axes, (magnitudes, distances), strict=True):
        if (np.diff(numbers) <= 0).any():
            raise axis.error("the values must rise", "sort them, and give each once")
    check_suite_size(
        entry, records + magnitudes.size * distances.size * entry["count"].integer(), 0
    )
    return magnitudes, distances


def _read_stochastic(
    entry: Entry, value: _Value, grid: tuple[Floats, Floats] | None, count: int
) -> MotionModel:
    optional = ("stress_drop", "kappa", "quality", "quality_exponent")
    keys = ["depth", "dt", *(key for key in optional if key in entry)]
    given: dict[str, Any] = {key: value(entry[key]) for key in keys}
    if grid is None:
        given |= {key: value(entry[key]) for key in ("magnitude", "distance")}
    else:
        magnitude, distance = np.meshgrid(*grid, indexing="ij")
        given |= {"magnitude": magnitude.repeat(count), "distance": distance.repeat(count)}
    if "amplification" in entry:
        points = entry["amplification"]
        given["amplification"] = tuple(
            (p["frequency"].number(), p["factor"].number()) for p in points
        )
    with entry.blame():
        return StochasticMethod(region=entry["region"].text(), **given)
