"""From a spec to a Result, for any kind of study."""

import os
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from importlib import import_module
from pathlib import Path
from types import ModuleType
from typing import Any

from pyfrag import __version__, limits
from pyfrag.errors import ExpectationError, InputError, Problem
from pyfrag.output.case import Case
from pyfrag.output.result import Result, strict
from pyfrag.spec.cases import Spec, load_spec
from pyfrag.spec.loader import Overrides, Source
from pyfrag.studies.context import Context, Plan
from pyfrag.studies.expect import plan_expectations
from pyfrag.studies.risk import plan_risk


@dataclass(frozen=True, eq=False)
class Study:
    """A spec with every case planned."""

    spec: Spec
    plans: Sequence[Plan]
    risks: Sequence[Callable[[Case, Context], Case]]
    expectations: Callable[[Sequence[Case]], list[dict[str, Any]]]

    @property
    def work(self) -> int:
        return sum(plan.work for plan in self.plans)

    def run(self, context: Context) -> Result:
        spec, cases = self.spec, []
        for case, plan, add_risk in zip(spec.cases, self.plans, self.risks, strict=True):
            with case.root.blame():
                finished = add_risk(plan.run(context), context)
            cases.append(replace(finished, warnings=[_sentence(w) for w in finished.warnings]))
        compare = getattr(_module(spec.study), "compare", None)
        return Result(
            study=spec.study,
            name=spec.name,
            cases=cases,
            provenance={
                "version": __version__,
                "seed": spec.seed,
                "spec": strict(spec.resolved),
                "inputs": dict(sorted(spec.files.hashes.items())),
            },
            warnings=[
                *spec.files.warnings,
                *_by_case({case.name: case.warnings for case in cases}),
            ],
            assumptions=_by_case({case.name: case.assumptions() for case in spec.cases}),
            expectations=self.expectations(cases),
            exhibits=compare(cases) if compare and context.report and len(cases) > 1 else (),
        )


def plan_study(source: Source, overrides: Overrides = ()) -> Study:
    """Validate a spec and everything it refers to, without running it."""
    return plan_spec(load_spec(source, overrides))


def plan_spec(spec: Spec) -> Study:
    module = _module(spec.study)
    if hasattr(module, "least_work"):
        _check_work(spec, sum(map(module.least_work, spec.cases)))
    problems: list[Problem] = []
    plans, risks = [], []
    for case in spec.cases:
        try:
            with case.root.blame():
                plans.append(module.plan(case))
                risks.append(plan_risk(case, plans[-1].intensity))
        except InputError as error:
            problems += error.problems
        _check_work(spec, sum(plan.work for plan in plans))
    if problems:
        raise InputError.of(problems)
    expectations = plan_expectations(spec, [plan.intensity for plan in plans])
    if ignored := spec.ignored_keys():
        raise InputError.of(ignored)
    return Study(spec, plans, risks, expectations)


def run(
    spec: Source,
    *,
    overrides: Overrides = (),
    threads: int | None = None,
    report: bool = True,
    client: Any = None,
    checkpoint: str | os.PathLike[str] | None = None,
) -> Result:
    """Run the study in a YAML file or a dict. Nothing is written until `Result.save`.

    `overrides` gives values by key path, as `--set` does. `threads` defaults to all cores. With
    `report=False` the data for the report's figures is not made. `client`, a
    `dask.distributed.Client`, runs time-history analyses on a cluster. In the folder `checkpoint`
    finished chunks are kept, so that a killed run resumes.
    """
    if threads is not None and not (type(threads) is int and 1 <= threads <= limits.THREADS):
        raise InputError(f"threads is {threads!r}", fix=f"give from 1 to {limits.THREADS}")
    folder = None if checkpoint is None else Path(checkpoint)
    result = plan_study(spec, overrides).run(Context(threads, report, client, folder))
    check_expectations(result)
    return result


def check_expectations(result: Result) -> None:
    if missed := [str(item["message"]) for item in result.expectations if not item["met"]]:
        raise ExpectationError(
            "\n".join(["the result is not as `expect` states:", *missed]), result
        )


def _check_work(spec: Spec, work: int) -> None:
    if work > limits.ANALYSES:
        raise spec.root.error(
            f"asks for more than {limits.ANALYSES:,} analyses",
            "use fewer samples, records, levels or cases, or split the study",
        )


def _module(study: str) -> ModuleType:
    """The module with a study's `plan`, and perhaps its `compare` and `least_work`."""
    return import_module(f"pyfrag.studies.{study.replace('-', '_')}.study")


def _sentence(text: str) -> str:
    """With a capital and a full stop. A key or a file name at the start stays as it is."""
    word = text.split(" ", 1)[0]
    if word.isalpha() and word.isascii() and word.islower():
        text = text[0].upper() + text[1:]
    return text.rstrip(".") + "."


def _by_case(notes: dict[str, Sequence[str]]) -> list[str]:
    """Each note once, behind the names of its cases unless it holds for all."""
    cases: dict[str, dict[str, None]] = {}
    for name, texts in notes.items():
        for text in texts:
            cases.setdefault(text, {})[name] = None
    return [
        text if len(names) == len(notes) else f"{', '.join(names)}: {text}"
        for text, names in cases.items()
    ]
