"""Published ground-motion models, from the optional pygmm package."""

import logging
import math
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from importlib import import_module
from logging.handlers import BufferingHandler
from typing import Any, NamedTuple

import numpy as np

from pyfrag.core import Floats, G, InputError, suggest
from pyfrag.core.errors import missing_extra
from pyfrag.motion.selection.ruptures import KM, Rupture
from pyfrag.motion.selection.target import interpolation

# Those that agree with OpenQuake. Three more of pygmm 0.8 have wrong deviations, and are left out:
# Pezeshk et al. 2011, Atkinson and Boore 2006, and Tavakoli and Pezeshk 2005.
MODELS = {
    "abrahamson-2014": "AbrahamsonSilvaKamai2014",
    "abrahamson-2016-interface": "AbrahamsonGregorAddo2016",
    "abrahamson-2016-slab": "AbrahamsonGregorAddo2016",
    "akkar-2014": "AkkarSandikkayaBommer2014",
    "boore-2014": "BooreStewartSeyhanAtkinson2014",
    "campbell-2003": "Campbell2003",
    "campbell-bozorgnia-2014": "CampbellBozorgnia2014",
    "chiou-youngs-2014": "ChiouYoungs2014",
    "derras-2014": "DerrasBardCotton2014",
    "idriss-2014": "Idriss2014",
}
_EVENT_TYPES = {"abrahamson-2016-interface": "interface", "abrahamson-2016-slab": "intraslab"}
# pygmm's name, and the dip in degrees that is assumed.
MECHANISMS = {"strike-slip": ("SS", 90.0), "normal": ("NS", 50.0), "reverse": ("RS", 40.0)}
_HARD_ROCK = 2000.0
_INPUTS = {
    "mag": ("a magnitude", ""),
    "dist_rup": ("a distance", " km"),
    "dist_jb": ("a Joyner-Boore distance", " km"),
    "v_s30": ("a Vs30", " m/s"),
    "depth_hyp": ("a depth", " km"),
    "depth_tor": ("a depth to the top", " km"),
    "depth_2_5": ("a z2_5", " km"),
    "dip": ("a dip", " degrees"),
}


class Prediction(NamedTuple):
    """Of ln Sa in m/s². `beyond` names inputs outside the model's range, and `assumed` others."""

    mean: Floats
    sigma: Floats
    beyond: tuple[str, ...] = ()
    assumed: tuple[str, ...] = ()


@dataclass(frozen=True)
class PublishedModel:
    """At one site, in SI. `z1` and `z2_5` are the depths to shear velocities of 1 and 2.5 km/s."""

    name: str
    vs30: float
    z1: float | None = None
    z2_5: float | None = None
    region: str | None = None

    def __post_init__(self) -> None:
        taken = self._parameters()
        options = [o for name, p in taken.items() if name.endswith("region") for o in p.options]
        if self.region is not None and self.region not in options:
            raise InputError(
                f"{self.name} has no region '{self.region}'",
                fix=suggest(self.region, options) if options else "remove `region`",
            )

    @property
    def is_subduction(self) -> bool:
        return self.name in _EVENT_TYPES

    def predict(self, rupture: Rupture, periods: Floats) -> Prediction:
        inputs, assumed = self._inputs(rupture)
        with _quiet() as logged:
            model = getattr(_pygmm(), MODELS[self.name])(_pygmm().Scenario(**inputs))
            known, sa, sigma = model.periods, model.spec_accels, model.ln_stds
            if model.INDEX_PGA is not None and not periods.all():
                known, sa = np.append(0, known), np.append(model.pga, sa)
                sigma = np.append(model.ln_std_pga, sigma)
            logs = np.log(sa * G)
        if not np.isfinite([logs, sigma]).all():
            raise InputError(
                f"{self.name} gives no spectrum for {rupture}",
                fix="check the rupture and the site, or use another model",
            )
        beyond = list(self._beyond(inputs))
        # pygmm logs only of magnitudes, whose limits may depend on the mechanism.
        if logged and not any("magnitude" in phrase for phrase in beyond):
            beyond.append("a magnitude past its limit for the mechanism")
        weights = interpolation(np.asarray(known, dtype=float), periods, self.name)
        return Prediction(weights @ logs, weights @ sigma, tuple(beyond), assumed)

    def _parameters(self) -> dict[str, Any]:
        return {p.name: p for p in getattr(_pygmm(), MODELS[self.name]).PARAMS}

    def _inputs(self, rupture: Rupture) -> tuple[dict[str, Any], tuple[str, ...]]:
        """pygmm's, in km and degrees, and what had to be assumed of those that the model takes."""
        taken, event = self._parameters(), _EVENT_TYPES.get(self.name)
        mechanism, dip = MECHANISMS[rupture.mechanism or "strike-slip"]
        distance, depth = rupture.distance / KM, _km(rupture.depth)
        if depth is None and (event == "intraslab" or self.name == "derras-2014"):
            raise InputError(
                f"{self.name} needs the depth of the hypocentre",
                fix="give `depth`, for the model or for each rupture",
            )
        top, joyner_boore = _km(rupture.depth_to_top), _km(rupture.distance_jb)
        if top is None:
            usual = _pygmm().ChiouYoungs2014.calc_depth_tor(rupture.magnitude, mechanism)
            top = min(float(usual), math.sqrt(distance**2 - (joyner_boore or 0) ** 2))
        if joyner_boore is None:
            joyner_boore = math.sqrt(distance**2 - top**2)
        # Derras et al. take its logarithm, and an Rx of zero would be on the hanging wall.
        joyner_boore = max(joyner_boore, 0.01)
        across = -joyner_boore if rupture.distance_x is None else rupture.distance_x / KM
        inputs = {
            "mag": rupture.magnitude,
            # Idriss has one term for strike-slip and normal faults.
            "mechanism": "SS" if (self.name, mechanism) == ("idriss-2014", "NS") else mechanism,
            "dip": dip if rupture.dip is None else math.degrees(rupture.dip),
            "dist_rup": distance,
            "dist_jb": joyner_boore,
            "dist_x": across,
            "dist_hyp": max(distance, depth or 0) if event else None,
            "on_hanging_wall": across >= 0,
            "depth_tor": top,
            "depth_hyp": depth,
            "event_type": event,
            "v_s30": self.vs30,
            "depth_1_0": _km(self.z1),
            "depth_2_5": _km(self.z2_5),
            "region": self.region,
            "tectonic_region": self.region,
        }
        assumptions = (
            ("mechanism", rupture.mechanism, "strike-slip faulting"),
            ("dist_jb", rupture.distance_jb, "a Joyner-Boore distance as from a vertical fault"),
            ("depth_tor", rupture.depth_to_top, "the usual depth to the top for the magnitude"),
            ("dip", rupture.dip, "the usual dip for the mechanism"),
            ("dist_x", rupture.distance_x, "a site on the footwall"),
        )
        assumed = [text for name, given, text in assumptions if name in taken and given is None]
        if event == "intraslab":
            assumed.append("a hypocentral distance equal to the distance, and at least the depth")
        return {k: v for k, v in inputs.items() if k in taken and v is not None}, tuple(assumed)

    def _beyond(self, inputs: dict[str, Any]) -> Iterator[str]:
        taken = self._parameters()
        for name, (noun, unit) in _INPUTS.items():
            if name in inputs:
                low, high = taken[name].min, taken[name].max
                if low is not None and inputs[name] < low:
                    yield f"{noun} below {low:g}{unit}"
                elif high is not None and inputs[name] > high:
                    yield f"{noun} above {high:g}{unit}"
        if "v_s30" not in taken and self.vs30 < _HARD_ROCK:
            yield "a site softer than hard rock"


def _km(metres: float | None) -> float | None:
    return None if metres is None else metres / KM


def _pygmm() -> Any:
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # it leaves its data files open
            return import_module("pygmm")
    except ImportError:
        raise missing_extra("pygmm", "a published ground-motion model") from None


@contextmanager
def _quiet() -> Iterator[list[logging.LogRecord]]:
    """Gives what pygmm logs. With no handler, its first message would set up the user's logging."""
    handler = BufferingHandler(100)
    handler.addFilter(lambda record: "pygmm" in record.pathname)
    logging.root.addHandler(handler)
    try:
        with warnings.catch_warnings(), np.errstate(all="ignore"):
            warnings.simplefilter("ignore")
            yield handler.buffer
    finally:
        logging.root.removeHandler(handler)
