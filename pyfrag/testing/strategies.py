"""Hypothesis strategies for springs, displacement paths, sticks and ground motions."""

from typing import Any

import numpy as np
from hypothesis import strategies as st

from pyfrag.core import Floats, G, InputError, Parameters, parameters_of, suggest
from pyfrag.core.parameters import Parameter
from pyfrag.motion.record import Record
from pyfrag.structure.springs import MODELS
from pyfrag.structure.springs.spring import NonlinearSpring, Spring
from pyfrag.structure.stick import Stick


def _logarithmic(lowest: float, highest: float) -> st.SearchStrategy[float]:
    return st.floats(0, 1).map(lambda share: float(lowest * (highest / lowest) ** share))


def _typical(declared: Parameter) -> st.SearchStrategy[Any]:
    def between(low: float, high: float) -> st.SearchStrategy[float]:
        return _logarithmic(low, high) if low >= 1 else st.floats(low, high)

    if declared.group:
        return st.none() | _typical_keys(declared.group)
    if declared.choices:
        return st.sampled_from(declared.choices)
    if declared.pairs:
        return _backbones(declared.pairs)
    one = st.one_of([between(*v) if isinstance(v, tuple) else st.just(v) for v in declared.typical])
    return one | st.tuples(*[one] * declared.parts) if declared.parts else one


def _typical_keys(kind: type[Parameters]) -> st.SearchStrategy[dict[str, Any]]:
    return st.fixed_dictionaries(
        {
            name: _typical(each)
            for name, each in parameters_of(kind).items()
            if (each.typical or each.group or each.choices or each.pairs) and name != "negative"
        }
    )


@st.composite
def _backbones(draw: st.DrawFn, most: int) -> list[tuple[float, float]]:
    """Points past yield, each with a lower secant than the one before."""
    points = [(1.0, 1.0)]
    for _ in range(draw(st.integers(1, most))):
        displacement, force = points[-1]
        points.append((displacement * draw(st.floats(1.6, 4)), force * draw(st.floats(0.6, 1.4))))
    return points[1:]


@st.composite
def springs(
    draw: st.DrawFn, /, model: str | None = None, *, unlike_sides: bool = False, **fixed: Any
) -> Spring:
    """Springs of the named model, or of any. Keywords fix a parameter that the model has, in SI.

    With `unlike_sides`, a model that can have a `negative` side of its own gets one.
    """
    if model is not None and model not in MODELS:
        raise InputError(f"there is no hysteresis model '{model}'", fix=suggest(model, MODELS))
    kind = MODELS[model or draw(st.sampled_from(list(MODELS)))]
    declared = parameters_of(kind)
    values: dict[str, Any] = {"stiffness": fixed.get("stiffness") or draw(_logarithmic(1, 1e9))}
    if "yield_force" in declared:
        values["yield_force"] = values["stiffness"] * draw(_logarithmic(1e-3, 1))
    values |= draw(_typical_keys(kind))
    if draw(st.booleans()):
        values |= dict.fromkeys(kind.together)
    if unlike_sides and "negative" in declared and (side := declared["negative"].group):
        values["negative"] = draw(_typical_keys(side))
    if model is None:
        fixed = {name: value for name, value in fixed.items() if name in declared}
    return kind(**values | fixed)


@st.composite
def displacement_paths(draw: st.DrawFn, spring: Spring, ductility: float = 10.0) -> Floats:
    """Paths of long and short steps, out to `ductility` times the spring's yield displacement.

    No step is so short that rounding decides its direction.
    """
    uy = float(np.min(spring.yield_displacement))
    grid = 100_000
    moves = st.integers(-grid, grid) | st.integers(-grid // 10, grid // 10)
    position, path = 0, []
    for move in draw(st.lists(moves, min_size=2, max_size=40)):
        position += move if abs(position + move) <= grid else -move
        path.append(position / grid)
    return np.array(path, dtype=np.float64) * (ductility * (uy if uy < np.inf else 1.0))


@st.composite
def sticks(
    draw: st.DrawFn, model: str | None = None, max_storeys: int = 6, *, unlike_sides: bool = False
) -> Stick:
    """Buildings of one sample that `records` can make yield. Models are mixed unless named."""
    storeys = draw(st.integers(1, max_storeys))
    masses = draw(st.lists(_logarithmic(1e5, 4e5), min_size=storeys, max_size=storeys))
    chosen = []
    for storey in range(storeys):
        strength = G * sum(masses[storey:]) * draw(st.floats(0.1, 0.5))
        stiffness = strength / draw(st.floats(0.005, 0.03))
        name = model or draw(st.sampled_from(list(MODELS)))
        yielding = {"yield_force": strength} if issubclass(MODELS[name], NonlinearSpring) else {}
        chosen.append(
            draw(springs(name, unlike_sides=unlike_sides, stiffness=stiffness, **yielding))
        )
    return Stick(
        masses=masses,
        heights=[draw(st.floats(2.5, 5))] * storeys,
        springs=chosen,
        damping_ratio=draw(st.just(0.0) | st.floats(0.005, 0.1)),
        p_delta=draw(st.booleans()),
    )


@st.composite
def records(draw: st.DrawFn, max_points: int = 400) -> Record:
    """Short bursts of smoothed noise, with peaks from 0.05 g to 2 g."""
    random = np.random.default_rng(draw(st.integers(0, 2**32 - 1)))
    points, smoothing = draw(st.integers(2, max_points)), draw(st.integers(1, 20))
    noise = np.convolve(random.normal(size=points + smoothing - 1), np.ones(smoothing), "valid")
    peak = G * draw(st.floats(0.05, 2))
    dt = draw(st.sampled_from([0.005, 0.01, 0.02]))
    return Record("noise", noise * (peak / np.abs(noise).max()), dt)
