"""Which inputs and which numbers differ between two results."""

import json
import math
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any, TypeGuard

from pyfrag.core import InputError
from pyfrag.core.details import Json
from pyfrag.output.result import Result

# Below this, probabilities and rates are round-off or of no consequence.
_NEGLIGIBLE = 1e-12
_ABSENT: Any = object()
# What names the entries of a list, so that inserting one does not shift the comparison.
_NAMING_KEYS = ("name", "limit_state", "method")


@dataclass(frozen=True)
class Difference:
    """`relative` is the largest relative change, or infinity for a change of any other kind."""

    where: str
    change: str
    relative: float = math.inf

    def __str__(self) -> str:
        return f"{self.where}: {self.change}"


@dataclass(frozen=True)
class Comparison:
    """Only `numbers` decide whether two results differ; the rest explains why."""

    inputs: list[Difference]
    numbers: list[Difference]
    warnings: list[Difference]


def compare_results(first: Result, second: Result, *, rtol: float = 1e-6) -> Comparison:
    """Compare everything in result.json. `rtol` is relative to the first result."""
    if not 0 <= rtol < math.inf:
        raise InputError(f"rtol cannot be {rtol}", fix="give a share, such as 0.01 for 1 %")
    old, new = first.to_dict(), second.to_dict()
    for case in (*old["cases"], *new["cases"]):
        case.pop("warnings", None)
    # A result that was stored before losses had a COV must still agree with a new run.
    damage = [entry for case in (*old["cases"], *new["cases"]) for entry in case.get("damage", [])]
    if any("mean_loss_ratio" in entry and "loss_cov" not in entry for entry in damage):
        for entry in damage:
            entry.pop("loss_cov", None)
    for data in (old, new):
        data["provenance"]["files"] = data["provenance"].pop("inputs", {})
        data["provenance"].pop("files_read", None)  # which follows from the files and the spec
    numbers = _differences(old["cases"], new["cases"], "cases", _NEGLIGIBLE, rtol)
    return Comparison(
        list(_differences(old["provenance"], new["provenance"], "", 0.0, 0.0)),
        list(numbers),
        [Difference("gone", text) for text in first.warnings if text not in second.warnings]
        + [Difference("new", text) for text in second.warnings if text not in first.warnings],
    )


def _differences(old: Any, new: Any, where: str, atol: float, rtol: float) -> Iterator[Difference]:
    if isinstance(old, dict) and isinstance(new, dict):
        for key in old | new:
            place = f"{where}.{key}" if where else key
            yield from _differences(old.get(key, _ABSENT), new.get(key, _ABSENT), place, atol, rtol)
    elif isinstance(old, list) and isinstance(new, list):
        yield from _list_differences(old, new, where, atol, rtol)
    elif _is_number(old) and _is_number(new):
        if abs(new - old) > max(rtol * abs(old), atol):
            relative = (new - old) / abs(old) if old else math.inf
            percent = f" ({100 * relative:+.3g} %)" if old else ""
            digits = 6 if abs(relative) > 1e-4 and isinstance(old, float) else 16
            yield Difference(where, f"{old:.{digits}g} -> {new:.{digits}g}{percent}", abs(relative))
    elif old is _ABSENT or new is _ABSENT:
        change = f"added {_shown(new)}" if old is _ABSENT else f"removed {_shown(old)}"
        yield Difference(where, change.rstrip())
    elif old != new:
        yield Difference(where, f"{_shown(old) or '{...}'} -> {_shown(new) or '{...}'}")


def _list_differences(
    old: list[Any], new: list[Any], where: str, atol: float, rtol: float
) -> Iterator[Difference]:
    named_old, named_new = _by_name(old), _by_name(new)
    if named_old is not None and named_new is not None:
        for name in named_old | named_new:
            pair = named_old.get(name, _ABSENT), named_new.get(name, _ABSENT)
            yield from _differences(*pair, f"{where}[{name}]", atol, rtol)
    elif len(old) != len(new):
        yield Difference(where, f"{len(old)} entries -> {len(new)} entries")
    else:
        changed = [
            difference
            for index, pair in enumerate(zip(old, new, strict=True))
            for difference in _differences(*pair, f"{where}[{index}]", atol, rtol)
        ]
        if len(changed) > 1 and all(item is None or _is_number(item) for item in old):
            worst = max(changed, key=lambda difference: difference.relative)
            more = f", the largest of {len(changed)} changes in this list"
            changed = [Difference(worst.where, worst.change + more, worst.relative)]
        yield from changed


def _by_name(items: list[Any]) -> Json | None:
    if not all(isinstance(item, dict) for item in items):
        return None
    names = [", ".join(str(item[key]) for key in _NAMING_KEYS if key in item) for item in items]
    if "" in names or any(count > 1 for count in Counter(names).values()):
        return None
    return dict(zip(names, items, strict=True))


def _is_number(value: Any) -> TypeGuard[float]:
    return isinstance(value, int | float) and not isinstance(value, bool) and abs(value) < 1e308


def _shown(value: Any) -> str:
    text = json.dumps(value, ensure_ascii=False)
    if len(text) <= 80:
        return text
    return "" if isinstance(value, dict | list) else text[:77] + "..."
