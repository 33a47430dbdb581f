"""One case of a random-vibration spec, read into domain objects."""

from dataclasses import dataclass

import numpy as np

from pyfrag import limits
from pyfrag.motion.spectral_shape import SpectralShape
from pyfrag.output.case import Intensity
from pyfrag.soil.column import Column
from pyfrag.soil.foundation import Foundation
from pyfrag.spec.building import accept_strengths, read_building, read_foundation, read_node
from pyfrag.spec.cases import CaseSpec
from pyfrag.spec.entry import Entry, Values
from pyfrag.spec.levels import in_unit, read_levels
from pyfrag.spec.sampling import read_sampling
from pyfrag.spec.site import read_site
from pyfrag.structure.building import Building
from pyfrag.structure.building_modes import ModalBuilding, periods
from pyfrag.studies.random_vibration.estimates import Method
from pyfrag.studies.random_vibration.limit_states import Equipment, LimitStates, read_limit_states
from pyfrag.studies.random_vibration.systems import Oscillators, Outputs
from pyfrag.units import G

_PERIODS = np.geomspace(0.04, 3.0, 40)
_LEVELS_G = (1e-6, 100.0)
_ABSURD_PERIOD = 100.0


@dataclass(frozen=True, eq=False, kw_only=True)
class Model:
    """`unit` takes the intensity's levels to m/s²."""

    intensity: Intensity
    unit: float
    samples: int
    shape: SpectralShape
    site: Column | None
    foundation: Foundation | None
    building: Building
    method: Method
    beta_u: float
    limit_states: LimitStates
    outputs: Outputs

    def modes(self) -> ModalBuilding:
        return ModalBuilding.of(self.building, self.outputs.nodes, self.samples)

    @property
    def floor_spectra(self) -> list[Oscillators]:
        return [group for group in self.outputs.oscillators if not group.band]


def read_model(case: CaseSpec) -> Model:
    sampling = read_sampling(case["sampling"], case.variables, case.seed)
    storeys = sum(len(list(stick["storeys"])) for stick in case["building"]["sticks"])
    # Below ten storeys it is the spectra, not the modes, that fill the memory.
    if storeys <= limits.STOREYS and sampling.total * max(storeys, 10) ** 2 > limits.SYSTEM_VALUES:
        raise case["sampling"].error(
            f"{sampling.total:,} samples are too many for a building of {storeys} storeys in all",
            f"use at most {limits.SYSTEM_VALUES // max(storeys, 10) ** 2:,}",
        )
    values = sampling.draw()
    building = read_building(case["building"], values)
    accept_strengths(case["building"])
    _check_period(case["building"], building)
    site, foundation = _read_ground(case, values, sampling.total)
    shape = _read_shape(case["ground_motion"]["spectrum"])
    method = _read_method(case["response"])
    if sampling.total == 1:
        _check_one_sample(case, method, shape)
    states = read_limit_states(case["limit_states"], case["building"], building)
    intensity, unit = _read_intensity(case["intensity"])
    return Model(
        intensity=intensity,
        unit=unit,
        samples=sampling.total,
        shape=shape,
        site=site,
        foundation=foundation,
        building=building,
        method=method,
        beta_u=case["response"]["beta_u"].number(),
        limit_states=states,
        outputs=_read_outputs(case["floor_spectra"], building, states),
    )


def _check_period(entry: Entry, building: Building) -> None:
    with entry.blame():
        longest = periods(building)[:, 0].max()
    if longest > _ABSURD_PERIOD:
        raise entry.error(
            f"has a period of {longest:.3g} s", "check the units of its masses, sizes and modulus"
        )


def _read_ground(
    case: CaseSpec, values: Values, samples: int
) -> tuple[Column | None, Foundation | None]:
    site = read_site(case["site"], values) if "site" in case.root else None
    if "foundation" not in case.root:
        return site, None
    entry = case["foundation"]
    if site is None:
        raise entry.error("has no soil to stand in", "add `site`, or remove it for a fixed base")
    foundation = read_foundation(entry, values)
    with entry.blame():
        foundation.half_spaces(site.small_strain(samples))
    return site, foundation


def _read_shape(entry: Entry) -> SpectralShape:
    at, median, beta = (
        np.array([point[key].number() for point in entry["points"]])
        for key in ("period", "median", "beta")
    )
    duration, damping = entry["duration"].number(), entry["damping"].number()
    with entry["points"].blame():
        return SpectralShape(
            periods=at, median=median, beta=beta, duration=duration, damping=damping
        )


def _read_method(entry: Entry) -> Method:
    for key in ("input", "system"):
        if entry["analysis"].text() == "time-domain" and entry[key].text() == "two-point":
            raise entry[key].error(
                "a time-domain analysis pairs each sampled system with a sampled motion",
                "use `sampled` here, or `analysis: stationary`",
            )
    return Method(*(entry[key].text() for key in ("analysis", "input", "system")))


def _check_one_sample(case: CaseSpec, method: Method, shape: SpectralShape) -> None:
    """One sample has no scatter, so it must not stand for anything random."""
    if len(case.variables.constants()) < len(case.variables.by_name):
        why, other = "the variables", ""
    elif method.analysis == "time-domain":
        why, other = "simulated motions", ""
    elif method.input == "sampled" and shape.beta.any():
        why, other = "the spectrum", ", or use `input: two-point` under `response`"
    else:
        return
    raise case["sampling"].error(
        f"one sample cannot show the scatter of {why}", f"set sampling: {{samples: 100}}{other}"
    )


def _read_intensity(entry: Entry) -> tuple[Intensity, float]:
    levels, unit = read_levels(entry["levels"], "acceleration")
    if levels[0] * unit.factor < _LEVELS_G[0] * G or levels[-1] * unit.factor > _LEVELS_G[1] * G:
        raise entry["levels"].error(
            f"reach outside {_LEVELS_G[0]:g} to {_LEVELS_G[1]:g} g", "check their unit"
        )
    design = in_unit(entry["design"], unit) if "design" in entry else None
    return Intensity(entry["measure"].text(), unit.name, levels, design=design), unit.factor


def _read_outputs(entry: Entry, building: Building, states: LimitStates) -> Outputs:
    equipment = [mode for modes in states.values() for mode in modes if isinstance(mode, Equipment)]
    nodes = [item.node for item in equipment] + [read_node(f, building) for f in entry["floors"]]
    wanted = entry["periods"].numbers() if "periods" in entry else _PERIODS
    if (np.diff(wanted) <= 0).any():
        raise entry["periods"].error("must rise", "sort them, and give each once")
    spectra = [
        Oscillators(node, tuple(wanted.tolist()), entry["damping"].number())
        for node in nodes or [int(building.elevations[0].argmax())]
    ]
    return Outputs.of(len(building.members), spectra + [i.band for i in equipment if i.band])
