"""One building's pushover, with the figures that its curve supports."""

import math
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike

from pyfrag.analysis.p695.ductility import PushoverFigures, period_based_ductility
from pyfrag.core import G, InputError
from pyfrag.core.warnings import CodedWarning
from pyfrag.structure.demands import Demand
from pyfrag.structure.frame.model import Frame
from pyfrag.structure.frame.structure import FrameStructure
from pyfrag.structure.static.limit import collapse_displacement
from pyfrag.structure.static.oscillator import Reduced
from pyfrag.structure.static.push import PushCurve, push_over
from pyfrag.structure.static.result import PushoverResult
from pyfrag.structure.stick_structure import StickStructure

_RISING = 1e-3  # a curve that gains this share in its last fifth has not reached its peak


@dataclass(frozen=True, eq=False)
class PushedCase:
    """A building of one sample, and what its spec says beside it. `warnings` are its files'."""

    building: StickStructure | FrameStructure
    warnings: tuple[CodedWarning, ...] = ()
    design_shear: float | None = None
    code_period: float | None = None
    demand: Demand | None = None
    collapse_at: float = math.inf

    def push(self, pattern: str | ArrayLike) -> PushoverResult:
        building, model = self.building, self.building.model
        pushed = push_over(model, pattern)
        limit = collapse_displacement(building, pushed, self.demand, self.collapse_at)
        own = model.warnings() if isinstance(model, Frame) else ()
        warnings = [*self.warnings, *own, *pushed.warnings]
        if (peak := _peak_shear(pushed, limit)) is None:
            warnings.append(
                _withheld("peak shear or overstrength", "the curve still rises at its end")
            )
        try:
            reduced = Reduced.of(pushed)
            warnings += reduced.warnings()
        except InputError as error:
            reduced = None
            warnings.append(_withheld("equivalent oscillator", error.problems[0].message))
        result = PushoverResult(
            end=pushed.end,
            pattern=pushed.pattern,
            roof_displacement=pushed.roof_displacement,
            base_shear=pushed.base_shear,
            storey_drift=pushed.storey_drift,
            storey_force=pushed.states.storey_force,
            hinges=model.hinge_labels() if isinstance(model, Frame) else [],
            hinge_rotation=pushed.states.hinge_rotation,
            hinge_moment=pushed.states.hinge_moment,
            periods=pushed.modes.periods,
            periods_with_p_delta=pushed.modes.periods_with_p_delta,
            mode_shapes=pushed.modes.shapes,
            mass_shares=pushed.modes.mass_shares,
            weight=G * float(pushed.masses.sum()),
            collapse_displacement=limit if limit < math.inf else None,
            peak_shear=peak,
            overstrength=peak / self.design_shear if peak and self.design_shear else None,
            code_period=self.code_period,
            oscillator=reduced.figures() if reduced else None,
            idealised=reduced.outline() if reduced else None,
            warnings=warnings,
        )
        try:
            figures = p695_figures(pushed, limit, self.code_period or 0.0)
        except InputError as error:
            warning = _withheld("ductility", error.problems[0].message)
            return replace(result, warnings=[*warnings, warning])
        return replace(
            result,
            ductility=figures.ductility,
            effective_yield_displacement=figures.yield_displacement,
            ultimate_displacement=figures.ultimate_displacement,
        )


def p695_figures(pushed: PushCurve, limit: float, code_period: float) -> PushoverFigures:
    """T1 includes P-delta, as the curve's first slope does."""
    return period_based_ductility(
        pushed.roof_displacement,
        pushed.base_shear,
        weight=G * pushed.masses.sum(),
        masses=pushed.masses,
        mode_shape=pushed.modes.shapes[0],
        first_period=pushed.modes.periods_with_p_delta[0],
        code_period=code_period,
        limit=limit,
    )


def _peak_shear(pushed: PushCurve, limit: float) -> float | None:
    """Nothing beyond a collapse limit counts."""
    roof, shear = pushed.roof_displacement, pushed.base_shear
    if limit < math.inf:
        return float(shear[roof < limit].max(initial=np.interp(limit, roof, shear)))
    earlier = shear[roof < 0.8 * roof[-1]].max(initial=0)
    return None if shear[-1] >= shear.max() > (1 + _RISING) * earlier else float(shear.max())


def _withheld(figure: str, reason: str) -> CodedWarning:
    return CodedWarning("pushover-withheld", f"There is no {figure}, since {reason}.")
