"""What a finished case found: its curves, and the further keys of its result."""

from collections.abc import Sequence
from dataclasses import asdict, dataclass
from functools import cached_property

import numpy as np

from pyfrag.core import Floats
from pyfrag.core.details import CaseDetails, CurveDetails, SoilDetails
from pyfrag.fragility.added_beta import widened
from pyfrag.fragility.curve import Curve, make_curve
from pyfrag.fragility.margins import ConfidenceCurves, SeriesSystem
from pyfrag.fragility.models import TabulatedCurve
from pyfrag.fragility.resolution import Resolution
from pyfrag.motion.random_vibration import PowerSpectrum, gain
from pyfrag.soil.response import SiteResponse, surface_transfer
from pyfrag.structure.building.modes import periods
from pyfrag.studies.random_vibration.model import VibrationModel
from pyfrag.vibration.failure_modes import FailureMode, PeakResponse

_MODES = 3


@dataclass(frozen=True, eq=False)
class VibrationResults:
    """`rock` is the median input and `spectra` those analysed, per unit intensity."""

    model: VibrationModel
    rock: PowerSpectrum
    spectra: PowerSpectrum
    soils: Sequence[SiteResponse]
    periods: dict[str, Floats]
    response: PeakResponse
    added_beta: float

    @cached_property
    def curves(self) -> list[Curve]:
        return [self._curve(name, modes) for name, modes in self.model.limit_states.items()]

    @cached_property
    def details(self) -> CaseDetails:
        """Lists run over the levels, and then over storeys, sublayers or periods. Values are SI."""
        model, outputs = self.model, self.model.outputs
        details: CaseDetails = {
            "response": asdict(model.method) | {"samples": model.samples, "beta_u": model.beta_u},
            "input": self._input(),
            "periods": self.periods,
            "storeys": {
                "names": [member.label for member in model.building.members],
                "shear": self._lognormal(outputs.action("shear")),
                "moment": self._lognormal(outputs.action("moment")),
                "drift": self._lognormal(outputs.action("drift")),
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
        if self.soils:
            details["soil"] = self._soil()
        return details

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
        details: CurveDetails
        if len(margins) > 1:
            probability = SeriesSystem(margins).probability
            details = {"series_bounds": np.array(SeriesSystem(margins).bounds())}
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
        details["middle"] = curves.at(0.5).probabilities
        curve = make_curve(
            name,
            "margin",
            self.model.intensity,
            curves.mean,
            draws=curves.family,
            details=details,
            resolution=Resolution(curves.mean),
        )
        curve = widened(curve, self.model.intensity, self.added_beta)
        assert isinstance(curve.model, TabulatedCurve) and isinstance(curve.draws, TabulatedCurve)
        if (hclpf := ConfidenceCurves(curve.model, curve.draws).hclpf()) > 0:
            curve.details["hclpf"] = hclpf
        return curve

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

    def _soil(self) -> SoilDetails:
        """Medians over the samples, under the median input."""
        profile, model = self.soils[0].profile, self.model
        gains = (gain(surface_transfer(soil.profile, self.rock.omega)) for soil in self.soils)
        surface = [np.median(self.rock.filtered(each).peak_acceleration()) for each in gains]
        return {
            "depths": np.median((profile.tops() + profile.thickness / 2)[:, :-1], axis=0),
            "peak_strain": np.median([soil.peak_strain for soil in self.soils], axis=1),
            "modulus_ratio": np.median([soil.modulus_ratio for soil in self.soils], axis=1),
            "surface_pga": np.array(surface) * model.intensity.levels * model.intensity.factor,
            "unconverged": [int((~soil.converged).sum()) for soil in self.soils],
        }


def median_periods(model: VibrationModel, soils: Sequence[SiteResponse]) -> dict[str, Floats]:
    """The longest periods: on a fixed base, and on the soil's static springs at each level."""
    building, foundation = model.building, model.foundation

    def longest(springs: tuple[Floats, Floats] | None = None) -> Floats:
        count = min(_MODES, len(building.members))
        return np.asarray(np.median(periods(building, springs)[:, :count], axis=0))

    if foundation is None:
        return {"fixed_base": longest()}
    on_soil = [longest(foundation.static_springs(soil.profile)) for soil in soils]
    return {"fixed_base": longest(), "on_soil": np.array(on_soil)}
