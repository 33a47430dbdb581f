"""What sticks and frames alike have to say about their response."""

from collections.abc import Iterator

from pyfrag.core import Booleans, Floats
from pyfrag.core.warnings import CodedWarning, count_warning
from pyfrag.structure.demands import IMPLAUSIBLE_DRIFT

# From so many storeys the default Rayleigh modes lose several per cent of floor acceleration.
_TALL = 6


def higher_mode_warnings(storeys: int, modes: tuple[int, int] | None) -> Iterator[CodedWarning]:
    if storeys >= _TALL and modes is None:
        yield CodedWarning(
            "higher-modes-damped",
            f"Rayleigh damping in modes 1 and 2 overdamps the higher modes of {storeys} "
            "storeys, which understates floor accelerations. Give `structure.damping.modes`, "
            "such as [1, 4].",
        )


def implausible_drift_warnings(drift: Floats, finished: Booleans) -> Iterator[CodedWarning]:
    """From the largest drift of each analysis."""
    return count_warning(
        "implausible-drift",
        finished & (drift > IMPLAUSIBLE_DRIFT),
        f"stand at a drift above {100 * IMPLAUSIBLE_DRIFT:g} %, which no building "
        "survives, and count as finished. demand.collapse_at would make them collapses.",
    )
