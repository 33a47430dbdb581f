"""What a finished case found: its curves, and the further keys of its result."""

from collections.abc import Sequence
from dataclasses import asdict, dataclass
from functools import cached_property
from typing import Any

import numpy as np

from pyfrag.arrays import Floats
from pyfrag.fragility.failure_modes import Response
from pyfrag.fragility.margins import ConfidenceCurves, Series
from pyfrag.motion.random_vibration import PowerSpectrum, gain
from pyfrag.output.case import Curve, make_curve
from pyfrag.soil.response import SiteResponse, surface_transfer
from pyfrag.structure.building_modes import periods
from pyfrag.studies.random_vibration.limit_states import FailureMode
from pyfrag.studies.random_vibration.model import Model
from pyfrag.studies.random_vibration.systems import ACTIONS

_MODES = 3


@dataclass(frozen=True, eq=False)
class Findings:
    """`rock` is the median input and `spectra` those analysed, per unit intensity."""

    model: Model
    rock: PowerSpectrum
    spectra: PowerSpectrum
    soils: Sequence[SiteResponse]
    periods: dict[str, Floats]
    response: Response

    @cached_property
    def curves(self) -> list[Curve]:
        return [self._curve(name, modes) for name, modes in self.model.limit_states.items()]

    @cached_property
    def details(self) -> dict[str, Any]:
        """Lists run over the levels, and then over storeys, sublayers or periods. Values are SI."""
        model, outputs = self.model, self.model.outputs
        return {
            "response": asdict(model.method) | {"samples": model.samples, "beta_u": model.beta_u},
            "input": self._input(),
            **({"soil": self._soil()} if self.soils else {}),
            "periods": self.periods,
            "storeys": {
                "names": [member.label for member in model.building.members],
                **{action: self._lognormal(outputs.action(action)) for action in ACTIONS},
            },
            "floors": [
                {
                    "name": model.building.node_label(group.node),
                    "acceleration": self._lognormal(outputs.acceleration(group.node)),
                    "periods": list(group.periods),
                    "damping": group.damping,
                    "spectrum": self._lognormal(outputs.spectrum(group)),
                }
                for group in model.floor_spectra
            ],
        }

    @cached_property
    def input_spectra(self) -> Floats:
        """The median and 84 % response spectra of the input, at the control periods."""
        shape = self.model.shape
        logs = np.log(self.spectra.response_spectrum(shape.control_periods, shape.damping))
        if self.model.method.input == "sampled":
            logs = logs.mean(axis=0) + np.array([[0], [1]]) * logs.std(axis=0, ddof=len(logs) > 1)
        return np.asarray(np.exp(logs))

    def _curve(self, name: str, modes: Sequence[FailureMode]) -> Curve:
        margins = tuple(mode.margin(self.response, self.model.outputs) for mode in modes)
        details: dict[str, Any]
        if len(margins) > 1:
            probability = Series(margins).probability
            details = {"series_bounds": np.array(Series(margins).bounds())}
        else:
            probability, checks = margins[0].probability, margins[0].governing()
            governing = margins[0].take(checks)
            details = {
                "margin": {
                    "governing": [modes[0].checks[check] for check in checks],
                    "median": np.exp(governing.log_median[:, 0]),
                    "beta_r": governing.beta_r[:, 0],
                    "beta_u": governing.beta_u[:, 0],
                }
            }
        curves = ConfidenceCurves.of(self.model.intensity.levels, probability)
        hclpf = curves.hclpf()
        details |= {"middle": curves.at(0.5).probabilities, "hclpf": hclpf if hclpf > 0 else None}
        return make_curve(
            name, "margin", self.model.intensity, curves.mean, draws=curves.family, details=details
        )

    def _lognormal(self, columns: slice | int) -> dict[str, Floats]:
        return {
            "median": self.response.median[:, columns],
            "beta_r": self.response.beta_r[:, columns],
        }

    def _input(self) -> dict[str, float]:
        targets = self.model.shape.ordinates(np.array([[0.0], [1.0]]))
        return {
            "misfit": float(np.abs(self.input_spectra / targets - 1).max()),
            "pga_ratio": float(self.rock.peak_acceleration()),
        }

    def _soil(self) -> dict[str, Any]:
        """Medians over the samples, under the median input."""
        profile, model = self.soils[0].profile, self.model
        surface = [
            np.median(
                self.rock.filtered(
                    gain(surface_transfer(soil.profile, self.rock.omega))
                ).peak_acceleration()
            )
            for soil in self.soils
        ]
        return {
            "depths": np.median((profile.tops() + profile.thickness / 2)[:, :-1], axis=0),
            "peak_strain": np.median([soil.peak_strain for soil in self.soils], axis=1),
            "modulus_ratio": np.median([soil.modulus_ratio for soil in self.soils], axis=1),
            "surface_pga": np.array(surface) * model.intensity.levels * model.unit,
            "unconverged": [int((~soil.converged).sum()) for soil in self.soils],
        }


def median_periods(model: Model, soils: Sequence[SiteResponse]) -> dict[str, Floats]:
    """The longest periods: on a fixed base, and on the soil's static springs at each level."""
    building, foundation = model.building, model.foundation

    def longest(springs: tuple[Floats, Floats] | None = None) -> Floats:
        count = min(_MODES, len(building.members))
        return np.asarray(np.median(periods(building, springs)[:, :count], axis=0))

    if foundation is None:
        return {"fixed_base": longest()}
    on_soil = [longest(foundation.static_springs(soil.profile)) for soil in soils]
    return {"fixed_base": longest(), "on_soil": np.array(on_soil)}
