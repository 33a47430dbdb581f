"""The `expect` block: stated results that a run must meet."""

from collections.abc import Callable, Sequence
from typing import Any

from pyfrag.output.case import Case
from pyfrag.spec.cases import Spec


def plan_expectations(spec: Spec) -> Callable[[Sequence[Case]], list[dict[str, Any]]]:
    return lambda cases: []
