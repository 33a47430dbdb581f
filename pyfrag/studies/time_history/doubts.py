"""What a reader should know about how the analyses went."""

import numpy as np

from pyfrag.soil.surface import soil_warnings
from pyfrag.studies.time_history.batch import OK, UNCONVERGED
from pyfrag.studies.time_history.limit_states import IMPLAUSIBLE_DRIFT, Estimation
from pyfrag.studies.time_history.outcomes import Outcomes


def doubts(outcomes: Outcomes, how: Estimation) -> list[str]:
    runs, structure = outcomes.runs, outcomes.ensemble.structure
    status, peaks = runs["status"], runs["storey_displacement"]
    row = outcomes.ensemble.row(runs["trial"])
    counted = "count as exceedances" if how.unconverged_fail else "are left out"
    affected = {
        f"did not converge, even with smaller steps. They {counted}; responses.csv names them": (
            status == UNCONVERGED
        )
    }
    if structure.gives_drift:
        affected[
            f"stand at a drift above {100 * IMPLAUSIBLE_DRIFT:g} %, which no building survives, "
            "and count as finished. demand.collapse_at would make them collapses"
        ] = (status == OK) & (structure.drift(peaks, row).max(axis=1) > IMPLAUSIBLE_DRIFT)
    if structure.pushover is not None and outcomes.procedure.demand == "drift":
        affected["go past the end of the pushover curve, where the drift is extrapolated"] = (
            status == OK
        ) & structure.past_pushover(peaks, row)
    warnings = [
        f"{np.count_nonzero(which):,} of {status.size:,} analyses {what}."
        for what, which in affected.items()
        if which.any()
    ]
    if "soil_strain" in runs:
        unit = outcomes.procedure.scaling.axis.unit
        warnings += soil_warnings(runs["soil_strain"], runs["soil_converged"], runs["level"], unit)
    return warnings
