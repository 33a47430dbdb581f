"""From a spec to a Result, for any kind of study."""

import os
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path
from typing import Any

from pyfrag import __version__
from pyfrag.analysis.chunks import Context
from pyfrag.core import Problems, limits
from pyfrag.core.details import Expectation, FileDetails, Provenance, to_json
from pyfrag.core.errors import ExpectationError
from pyfrag.core.ranges import whole_number
from pyfrag.core.warnings import CodedWarning, by_case, merge_by_file
from pyfrag.motion.record import Record
from pyfrag.output.case import Case
from pyfrag.output.files_read import file_details
from pyfrag.output.result import Result
from pyfrag.spec.cases import ignored_keys
from pyfrag.spec.loader import Overrides, SpecSource
from pyfrag.studies.assessment import Assessment, read_assessment
from pyfrag.studies.expect import plan_expectations
from pyfrag.studies.kind import CaseSpec, Plan
from pyfrag.studies.loading import WHOLE_STUDY, Spec, load_spec
from pyfrag.studies.performance_groups import with_group_verdicts
from pyfrag.studies.registry import study_kind
from pyfrag.text.file_names import shown
from pyfrag.text.notes import FileNote, merge_notes


@dataclass(frozen=True, eq=False)
class Study:
    """A spec with every case planned."""

    spec: Spec
    plans: Sequence[Plan]
    assessments: Sequence[Assessment]
    expectations: Callable[[Sequence[Case]], list[Expectation]]

    @property
    def work(self) -> int:
        return sum(plan.work for plan in self.plans)

    @cached_property
    def notes(self) -> dict[tuple[str, str], FileNote]:
        return merge_notes(note for case in self.spec.cases for note in case.root.reading.notes)

    @property
    def files_read(self) -> dict[str, list[FileDetails]]:
        """How each file was read, by its path from the spec's folder."""
        return file_details(self.notes.values(), lambda file: shown(self.spec.files.relative(file)))

    def file_warnings(self, *cases: CaseSpec) -> list[CodedWarning]:
        read = dict.fromkeys((n.file, n.format) for case in cases for n in case.root.reading.notes)
        return merge_by_file(warning for key in read for warning in self.notes[key].warnings)

    @property
    def needs_model(self) -> bool:
        return any(plan.needs_model for plan in self.plans)

    def check_model(self, *, given: bool) -> None:
        for case, plan in zip(self.spec.cases, self.plans, strict=True):
            if plan.needs_model and not given:
                raise case["structure"]["external"].error(
                    "needs your function, since a spec alone never runs code",
                    "add --model file.py:function, or in Python model=function",
                )
        if given and not self.needs_model:
            raise self.spec.root.peek("structure").error(
                "is not external, so the model would not be used",
                "write `structure: {external: {}}` in a time-history study, or give no model",
            )

    def run(self, context: Context) -> Result:
        self.check_model(given=context.model is not None)
        spec, cases = self.spec, []
        for case, plan, assessment in zip(spec.cases, self.plans, self.assessments, strict=True):
            of_files = self.file_warnings(case)
            with case.root.locate_errors():
                done = assessment.of(plan.run(context), report=context.report)
            cases.append(replace(done, warnings=[*of_files, *done.warnings]))
        cases = with_group_verdicts(cases)
        warnings = by_case({case.name: case.warnings for case in cases})
        assumed = by_case({case.name: case.assumptions for case in spec.cases})
        compared = context.report and len(cases) > 1
        provenance: Provenance = {
            "version": __version__,
            "seed": spec.seed,
            "spec": to_json(spec.resolved),
            "inputs": dict(sorted(spec.files.hashes.items())),
            "files_read": self.files_read,
        }
        if context.model is not None:
            provenance["model"] = context.model.provenance
        return Result(
            study=spec.study,
            name=spec.name,
            cases=cases,
            provenance=provenance,
            warnings=spec.files.warnings
            + [w.behind(", ".join(names)) if names else w for w, names in warnings],
            assumptions=[
                f"{', '.join(names)}: {note}" if names else note for note, names in assumed
            ],
            expectations=self.expectations(cases),
            figures=study_kind(spec.study).compare(cases) if compared else (),
        )


def plan_study(source: SpecSource, overrides: Overrides = ()) -> Study:
    """Validate a spec and everything it refers to, without running it."""
    return plan_spec(load_spec(source, overrides))


def plan_spec(spec: Spec) -> Study:
    kind, problems = study_kind(spec.study), Problems()
    _check_work(spec, sum(map(kind.least_work, spec.cases)))
    plans, assessments, work = [], [], 0
    for case in spec.cases:
        with problems.collect(), case.root.locate_errors():
            plans.append(kind.plan(case))
            work += plans[-1].work
            assessments.append(read_assessment(case, plans[-1]))
        _check_work(spec, work)
    problems.raise_any()
    expectations = plan_expectations(
        spec.root["expect"], spec.cases, [plan.intensity for plan in plans]
    )
    Problems(p for case in spec.cases for p in ignored_keys(case.root, WHOLE_STUDY)).raise_any()
    return Study(spec, plans, assessments, expectations)


def run(
    spec: SpecSource,
    *,
    overrides: Overrides = (),
    threads: int | None = None,
    report: bool = True,
    client: Any = None,
    checkpoint: str | os.PathLike[str] | None = None,
    model: Callable[[Record, dict[str, float]], Mapping[str, Any]] | None = None,
) -> Result:
    """Run the study in a YAML file or a dict. Nothing is written until `Result.save`.

    Args:
        spec: The file's name, or the spec itself. Its numbers carry their own units.
        overrides: Values by key path, or texts as for `--set`.
        threads: How many cores to use; by default all.
        report: False leaves out the data for the report's figures.
        client: A `dask.distributed.Client`, which runs time-history analyses on a cluster.
        checkpoint: A folder in which finished chunks are kept, so that a killed run resumes.
        model: Your own solver, for a spec with `structure: {external: {}}`. It is given a scaled
            record and the sample's variables, and returns demands by their measure, all in SI.
    """
    if threads is not None:
        threads = whole_number("threads", threads, limits.THREADS)
    folder = None if checkpoint is None else Path(checkpoint)
    study, context = plan_study(spec, overrides), Context(threads, report, client, folder)
    if model is not None:
        from pyfrag.structure.external.packing import model_of

        context = replace(context, model=model_of(model))
    result = study.run(context)
    check_expectations(result)
    return result


def check_expectations(result: Result) -> None:
    if missed := [item["message"] for item in result.expectations if not item["met"]]:
        raise ExpectationError(
            "\n".join(["the result is not as `expect` states:", *missed]), result
        )


def _check_work(spec: Spec, work: int) -> None:
    if work > limits.ANALYSES:
        raise spec.root.error(
            f"asks for more than {limits.ANALYSES:,} analyses",
            "use fewer samples, records, levels or cases, or split the study",
        )
