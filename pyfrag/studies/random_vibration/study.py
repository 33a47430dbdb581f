"""Run the chain from rock to equipment at each intensity, and turn its responses into curves."""

import hashlib
import os
import pickle
from collections import OrderedDict
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from typing import Any, TypeVar

import numpy as np
from threadpoolctl import threadpool_limits

from pyfrag.arrays import Floats
from pyfrag.fragility.failure_modes import Response
from pyfrag.motion.random_vibration import PowerSpectrum
from pyfrag.output.case import Case, Intensity
from pyfrag.soil.response import SiteResponse, stationary_response
from pyfrag.spec.cases import CaseSpec
from pyfrag.studies.context import Context
from pyfrag.studies.random_vibration.comparison import compare
from pyfrag.studies.random_vibration.doubts import doubts
from pyfrag.studies.random_vibration.estimates import Estimate, Stationary, two_point_gains
from pyfrag.studies.random_vibration.exhibits import case_exhibits
from pyfrag.studies.random_vibration.findings import Findings, median_periods
from pyfrag.studies.random_vibration.model import Model, read_model
from pyfrag.studies.random_vibration.systems import Systems
from pyfrag.studies.random_vibration.time_domain import time_domain_estimate

__all__ = ["compare", "plan"]

T = TypeVar("T")
# Enough for the levels of two cases; a long comparison must not hoard them all.
_MOST_KEPT = 64


@dataclass(frozen=True, eq=False)
class RandomVibration:
    case: CaseSpec
    model: Model

    @property
    def intensity(self) -> Intensity:
        return self.model.intensity

    @property
    def work(self) -> int:
        return self.model.samples * self.intensity.levels.size

    def describe(self) -> str:
        model = self.model
        return (
            f"{model.samples:,} systems of {len(model.building.members)} storeys at each of"
            f" {self.intensity.levels.size} levels; {model.method}"
        )

    def run(self, context: Context) -> Case:
        # Once glibc has freed an array this large it keeps smaller ones for reuse. Otherwise each
        # block's memory goes back to the system, and is faulted in again page by page.
        np.empty(31_000_000, dtype=np.uint8)
        # The levels share the cores. Threads within each small matrix product would only spin.
        with threadpool_limits(1, "blas"):
            return self._run(context)

    def _run(self, context: Context) -> Case:
        model, shape = self.model, self.model.shape
        median = shape.power_spectrum(shape.ordinates())
        targets = self._targets()
        spectra = _once(context, lambda: shape.power_spectrum(targets), targets, median.density)
        modes = model.modes()

        def analyse(level: float) -> tuple[SiteResponse | None, Estimate]:
            # Every method softens the soil under the median input, so all five share their systems.
            site, rock, soil = model.site, median.scaled(level), None
            if site is not None:
                key = (site, model.samples, rock.density, rock.duration)
                soil = _once(context, lambda: stationary_response(site, rock, model.samples), *key)
            systems = Systems(modes, soil.profile if soil else None, model.foundation)
            return soil, self._estimate(systems, spectra.scaled(level), context)

        soils, estimates = [], []
        with ThreadPoolExecutor(context.threads or os.cpu_count()) as pool:
            for soil, estimate in pool.map(analyse, self.intensity.levels * model.unit):
                soils += [soil] if soil else []
                estimates.append(estimate)
                context.advance(model.samples)
        response = Response(
            np.array([e.median for e in estimates]),
            np.array([e.beta for e in estimates]),
            model.beta_u,
        )
        supported = (model.building, model.foundation, soils)
        periods = _once(context, lambda: median_periods(model, soils), *supported)
        findings = Findings(model, median, spectra, soils, periods, response)
        return Case(
            self.case.name,
            self.intensity,
            findings.curves,
            ordered=False,
            details=findings.details,
            warnings=list(doubts(findings)),
            exhibits=case_exhibits(findings) if context.report else (),
        )

    def _targets(self) -> Floats:
        """The response spectra of the input, per unit intensity."""
        shape = self.model.shape
        if self.model.method.input == "two-point":
            return shape.ordinates(np.array([[0.0], [1.0]]))
        return shape.sample(self.model.samples, np.random.default_rng(self.case.stream("spectra")))

    def _estimate(self, systems: Systems, spectra: PowerSpectrum, context: Context) -> Estimate:
        outputs, method = self.model.outputs, self.model.method
        if method.analysis == "time-domain":
            return time_domain_estimate(systems, spectra, outputs, self.case.stream("phases"))
        stationary = Stationary(spectra, outputs, sampled_input=method.input == "sampled")
        if method.system == "sampled":
            return stationary.sampled_system(systems)
        gains = _once(context, lambda: two_point_gains(systems, spectra.omega), systems)
        return stationary.two_point_system(gains)


def plan(case: CaseSpec) -> RandomVibration:
    return RandomVibration(case, read_model(case))


def _once(context: Context, work: Callable[[], T], *inputs: Any) -> T:
    """The result of `work`, shared by the cases that have the same inputs to it."""
    key = hashlib.sha256(pickle.dumps(inputs)).digest()
    kept: OrderedDict[bytes, Any] = context.memo.setdefault(__name__, OrderedDict())
    result: T | None = kept.get(key)
    if result is None:
        kept[key] = result = work()
        if len(kept) > _MOST_KEPT:
            kept.popitem(last=False)
    return result
