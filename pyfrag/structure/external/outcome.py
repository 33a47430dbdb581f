"""One call of a user's function: what goes in, and what is made of what comes back."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np

from pyfrag.core import Floats, Status, limits, suggest
from pyfrag.motion.record import Record
from pyfrag.structure.demands import DEMAND_MEASURES
from pyfrag.text import CONTROL_CHARACTER

_STATUSES = {status.name.lower(): status for status in Status}
_FOLDERS = re.compile(r"""(?<![\w.)])(?:[A-Za-z]:)?(?:[/\\]+[^/\\\s'"]+)+[/\\]+""")
_ADDRESS = re.compile(r" at 0x[0-9a-fA-F]+")
_LONGEST_CAUSE = 300


@dataclass(frozen=True, eq=False)
class Job:
    record: Record
    variables: dict[str, float]


@dataclass(frozen=True, eq=False)
class Outcome:
    """`values` are by the name of their measure. Only an analysis that failed has a `cause`.

    `detail` is the traceback or the output behind the cause. `inputs` has the SHA-256 of the
    user's files that were read, and `rewritten` names those that `worker` has seen change.
    """

    status: Status
    values: dict[str, Floats] = field(default_factory=dict)
    cause: str = ""
    detail: str = ""
    seconds: float = 0.0
    inputs: dict[str, str] = field(default_factory=dict)
    rewritten: tuple[str, ...] = ()
    worker: str = ""

    @classmethod
    def failure(cls, cause: str, detail: str = "") -> "Outcome":
        """The cause goes into the results, so it becomes one line that is true on any machine."""
        line = CONTROL_CHARACTER.sub(" ", cause[: 10 * _LONGEST_CAUSE])
        line = " ".join(_ADDRESS.sub("", _FOLDERS.sub("", line)).split())
        return cls(Status.UNCONVERGED, cause=line[:_LONGEST_CAUSE], detail=detail)


class _WrongReturn(Exception):
    pass


def read_returned(returned: object) -> Outcome:
    try:
        if not isinstance(returned, Mapping):
            found = "None" if returned is None else f"a {type(returned).__name__}"
            raise _WrongReturn(f"{found}, not a dict of demands such as {{'drift': [...]}}")
        word = returned.get("status", "ok")
        if not isinstance(word, str) or word not in _STATUSES:
            raise _WrongReturn(f"the status {word!r:.40}; {suggest(word, _STATUSES)}")
        if word != "ok":
            return Outcome(_STATUSES[word])
        values = {key: _numbers(key, value) for key, value in returned.items() if key != "status"}
        if len({each.size for each in values.values()} - {1}) > 1:
            sizes = ", ".join(f"{each.size} of {name}" for name, each in values.items())
            raise _WrongReturn(f"{sizes}; give one value for each storey, and none for the ground")
    except _WrongReturn as wrong:
        return Outcome.failure(f"returned {wrong}")
    return Outcome(Status.OK, values)


def _numbers(name: str, value: object) -> Floats:
    if name not in DEMAND_MEASURES:
        fix = suggest(name, [*DEMAND_MEASURES, "status"])
        raise _WrongReturn(f"the unknown key {name!r:.40}; {fix}")
    by_storey = DEMAND_MEASURES[name].by_storey
    wanted = "one number" + by_storey * f", or a list of up to {limits.STOREYS} by storey"
    try:
        numbers = np.atleast_1d(np.asarray(value))
    except (ValueError, TypeError):
        numbers = np.array([None])
    if numbers.dtype.kind not in "fiu" or hasattr(value, "units"):
        raise _WrongReturn(f"{value!r:.40} as {name}; give {wanted}, in SI without a unit")
    if numbers.ndim > 1 or not 1 <= numbers.size <= (limits.STOREYS if by_storey else 1):
        raise _WrongReturn(f"{name} of shape {numbers.shape}; give {wanted}")
    if not np.isfinite(numbers).all():
        raise _WrongReturn(
            f"{'NaN' if np.isnan(numbers).any() else 'infinity'} as {name}; if the structure has "
            "collapsed, return {'status': 'collapsed'}"
        )
    return numbers.astype(float)
