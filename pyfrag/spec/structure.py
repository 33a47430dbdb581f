"""From the `structure` section to a Stick, for any values of the variables."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from pyfrag import limits
from pyfrag.arrays import Booleans, Floats, Integers, Sampled
from pyfrag.errors import InputError
from pyfrag.spec.entry import Entry, Values
from pyfrag.structure.dynamics import Solver
from pyfrag.structure.hysteresis import Bilinear, Elastic, PeakOriented, Spring, Takeda
from pyfrag.structure.pushover import EquivalentOscillator, Pushover, read_pushover
from pyfrag.structure.shear_wall import concrete_modulus, uncracked_stiffness
from pyfrag.structure.stick import Stick
from pyfrag.units import G


@dataclass(frozen=True, eq=False)
class Structure:
    """A stick, and what turns its storey displacements into ductility and drift.

    The arrays are (samples, storeys), and None where the spec does not give them. With a
    `pushover`, `drift_factor` gives the roof displacement at which its drift is read.
    """

    stick: Stick
    yield_displacement: Floats | None
    drift_factor: Floats | None
    pushover: Pushover | None = None

    @property
    def gives_drift(self) -> bool:
        return self.drift_factor is not None

    def ductility(self, displacement: Floats, sample: Integers) -> Floats:
        return displacement / _rows(self.yield_displacement, sample)

    def drift(self, displacement: Floats, sample: Integers) -> Floats:
        scaled = displacement * _rows(self.drift_factor, sample)
        return scaled if self.pushover is None else self.pushover.drift_at(scaled)

    def past_pushover(self, displacement: Floats, sample: Integers) -> Booleans:
        end = np.inf if self.pushover is None else self.pushover.displacement[-1]
        return np.asarray((displacement * _rows(self.drift_factor, sample) > end).any(axis=1))

    def take(self, samples: Integers) -> "Structure":
        arrays = (self.yield_displacement, self.drift_factor)
        yields, factors = (a if a is None else _rows(a, samples) for a in arrays)
        return Structure(self.stick.take(samples), yields, factors, self.pushover)


def _rows(table: Floats | None, samples: Integers) -> Floats:
    if table is None:
        raise InputError("the structure does not give this demand")
    return table if len(table) == 1 else table[samples]


@dataclass(frozen=True, eq=False)
class _Storey:
    mass: Sampled
    height: Sampled
    spring: Spring
    yield_displacement: Sampled | None
    drift_factor: Sampled | None
    pushover: Pushover | None = None


def read_structure(entry: Entry, values: Values) -> Structure:
    """The structure, with one sample for each value of the variables it uses, or else one."""
    if entry.one_of("storeys", "oscillator") == "oscillator":
        storeys = [_read_oscillator(entry, values)]
    else:
        storeys = []
        for item in entry["storeys"]:
            storeys += [_read_storey(item, entry, values)] * item["repeat"].integer()
            if len(storeys) > limits.STOREYS:
                raise entry["storeys"].error(f"has more than {limits.STOREYS} storeys", "lump them")
    damping = entry["damping"]
    modes = None
    if "modes" in damping and len(storeys) > 1:
        first, second = (mode.integer() for mode in damping["modes"])
        if max(first, second) > len(storeys):
            raise damping["modes"].error(
                f"there are only {len(storeys)} modes", "name lower ones, or remove the key"
            )
        modes = (first, second)
    with entry.blame():
        stick = Stick(
            masses=[storey.mass for storey in storeys],
            heights=[storey.height for storey in storeys],
            springs=[storey.spring for storey in storeys],
            damping_ratio=damping["ratio"].sampled(values),
            damping_modes=modes,
            p_delta=entry["p_delta"].flag(),
        )
    return Structure(
        stick,
        _by_sample([storey.yield_displacement for storey in storeys]),
        _by_sample([storey.drift_factor for storey in storeys]),
        storeys[0].pushover,
    )


def read_solver(entry: Entry, free_vibration: float = 0.0) -> Solver:
    return Solver(
        substeps=entry["substeps"].integer() if "substeps" in entry else None,
        free_vibration=entry["free_vibration"].number()
        if "free_vibration" in entry
        else free_vibration,
    )


def read_spring(
    layers: Sequence[Entry],
    values: Values,
    stiffness: Sampled,
    yield_force: Sampled | None,
    hardening: Sampled | None = None,
) -> Spring:
    """A spring from `hysteresis` sections, of which the first that has a key decides."""

    def key(name: str) -> Entry:
        holder = next((layer for layer in layers if name in layer), None)
        return (holder or next((layer for layer in layers if layer), layers[-1]))[name]

    model = key("model").text()
    if model == "elastic":
        return Elastic(stiffness=stiffness)
    if yield_force is None:
        raise key("model").error(
            f"a {model} spring needs a yield point", "give yield_displacement or the yield force"
        )
    given: dict[str, Any] = {"stiffness": stiffness, "yield_force": yield_force}
    stated = key("hardening") or hardening is None
    given["hardening"] = key("hardening").sampled(values) if stated else hardening
    if model == "takeda":
        given["pinching"] = key("pinching").sampled(values)
    if model == "peak-oriented":
        gamma = key("gamma")
        given["gamma"] = (
            tuple(mode.sampled(values) for mode in gamma)
            if gamma.is_list
            else gamma.sampled(values)
        )
        capped = ("cap_ductility", "post_cap") if key("cap_ductility") or key("post_cap") else ()
        given |= {name: key(name).sampled(values) for name in (*capped, "residual", "exponent")}
    with key("model").blame():
        spring: Spring = _MODELS[model](**given)
    return spring


_MODELS: dict[str, Any] = {"bilinear": Bilinear, "takeda": Takeda, "peak-oriented": PeakOriented}


def _read_storey(storey: Entry, structure: Entry, values: Values) -> _Storey:
    height = storey["height"].sampled(values)
    if storey.one_of("mass", "weight") == "mass":
        mass = storey["mass"].sampled(values)
    else:
        mass = storey["weight"].sampled(values) / G
    yield_displacement = None
    if storey.one_of("stiffness", "shear_area") == "stiffness":
        stiffness = storey["stiffness"].sampled(values)
    else:
        stiffness = _wall_stiffness(structure["shear_wall"], storey, values)
    if "yield_displacement" in storey or "yield_force" in storey:
        if storey.one_of("yield_displacement", "yield_force") == "yield_force":
            yield_displacement = storey["yield_force"].sampled(values) / stiffness
        else:
            yield_displacement = storey["yield_displacement"].sampled(values)
    elif "shear_area" in storey and "yield_strain" in structure["shear_wall"]:
        yield_displacement = structure["shear_wall"]["yield_strain"].sampled(values) * height
    yield_force = None if yield_displacement is None else stiffness * yield_displacement
    layers = [storey["hysteresis"], structure["hysteresis"]]
    spring = read_spring(layers, values, stiffness, yield_force)
    return _Storey(mass, height, spring, yield_displacement, 1 / height)


def _wall_stiffness(wall: Entry, storey: Entry, values: Values) -> Sampled:
    if not wall:
        raise wall.error("is missing, and a storey gives shear_area", "add it, or give stiffness")
    if wall.one_of("concrete_strength", "elastic_modulus") == "elastic_modulus":
        modulus = wall["elastic_modulus"].sampled(values)
    else:
        modulus = concrete_modulus(wall["concrete_strength"].sampled(values))
    area, height = storey["shear_area"].sampled(values), storey["height"].sampled(values)
    uncracked = uncracked_stiffness(modulus, wall["poisson"].sampled(values), area, height)
    return wall["stiffness_ratio"].sampled(values) * uncracked


def _read_oscillator(structure: Entry, values: Values) -> _Storey:
    entry = structure["oscillator"]
    height = entry["height"].sampled(values) if "height" in entry else None
    if height is None and structure["p_delta"].flag():
        raise entry["height"].error("is missing, and P-delta needs it", "give the effective height")
    drift_factor = None if height is None else 1 / height
    hardening = drift_curve = acceleration = None
    if "pushover" in entry:
        curve, equivalent = _read_pushover(entry["pushover"], values)
        acceleration, hardening = equivalent.yield_acceleration, equivalent.hardening
        stiffness = acceleration / equivalent.yield_displacement
        if curve.drift is not None:
            drift_curve, drift_factor = curve, equivalent.roof_per_displacement
    else:
        stiffness, acceleration = _read_yield_point(entry, values)
    if "drift_per_displacement" in entry:
        drift_curve, drift_factor = None, entry["drift_per_displacement"].sampled(values)
    spring = read_spring([structure["hysteresis"]], values, stiffness, acceleration, hardening)
    displacement = None if acceleration is None else acceleration / stiffness
    height = 1.0 if height is None else height
    return _Storey(1.0, height, spring, displacement, drift_factor, drift_curve)


def _read_yield_point(entry: Entry, values: Values) -> tuple[Sampled, Sampled | None]:
    """Stiffness and yield force for unit mass. A period alone does for an elastic oscillator."""
    keys = ("period", "yield_displacement", "yield_acceleration")
    period, displacement, force = (entry[k].sampled(values) if k in entry else None for k in keys)
    if period is None and displacement is not None and force is not None:
        return force / displacement, force
    if period is not None and (displacement is None or force is None):
        stiffness = (2 * np.pi / period) ** 2
        return stiffness, force if displacement is None else stiffness * displacement
    raise entry.error("needs exactly two of " + ", ".join(keys), "give two, or a pushover file")


def _read_pushover(entry: Entry, values: Values) -> tuple[Pushover, EquivalentOscillator]:
    units = (
        entry[key].text() if key in entry else None for key in ("displacement_unit", "force_unit")
    )
    modal = {k: entry[k].sampled(values) for k in ("participation", "modal_mass", "roof_amplitude")}
    with entry["file"].blame():
        curve = read_pushover(entry["file"].file(), *units)
        return curve, curve.oscillator(**modal)


def _by_sample(storeys: Sequence[Sampled | None]) -> Floats | None:
    known = [np.atleast_1d(value) for value in storeys if value is not None]
    return np.column_stack(np.broadcast_arrays(*known)) if len(known) == len(storeys) else None
