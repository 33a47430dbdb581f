"""Read a portfolio."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from pyfrag.analysis.class_curves import ClassFit
from pyfrag.analysis.class_runs import ClassRuns, class_axis
from pyfrag.analysis.section import METHODS, PILOT
from pyfrag.core import Problems, suggest
from pyfrag.core.warnings import CodedWarning, first_few
from pyfrag.fragility.section import read_limit_states
from pyfrag.motion.ground_motions import GroundMotions
from pyfrag.motion.measures import Measure
from pyfrag.motion.section import read_ground_motion
from pyfrag.risk.assessment import Risk
from pyfrag.risk.section import loss_ratios, read_risks
from pyfrag.spec.entry import Entry
from pyfrag.spec.tables import read_sheet
from pyfrag.structure.classes.building import (
    GEM_STATES,
    BuildingClass,
    ClassDefaults,
    class_measure,
)
from pyfrag.structure.classes.hazus import hazus_classes
from pyfrag.structure.classes.table import read_classes
from pyfrag.structure.protocol import Solver
from pyfrag.studies.kind import CaseSpec

_FEW_MOTIONS = 20


@dataclass(frozen=True, eq=False)
class Portfolio:
    """`risks` are by measure, and have no losses yet. `warnings` hold for every class."""

    runs: ClassRuns
    states: list[str]
    fit: ClassFit
    risks: dict[Measure, Risk]
    silva: bool
    warnings: list[CodedWarning]


def read_portfolio(case: CaseSpec) -> Portfolio:
    root, problems = case.root, Problems()
    states = list(read_limit_states(root["limit_states"], lambda state: None) or GEM_STATES)
    scales = root["analysis"]["scale"].flag()
    with problems.collect():
        classes = _read_classes(root, len(states))
    with problems.collect():
        motions = _read_motions(case, scales)
    problems.raise_any()
    runs = ClassRuns(
        classes=classes,
        motions=motions,
        method=PILOT if scales else METHODS["cloud"](),
        repeats=-(-root["analysis"]["count"].integer() // motions.count) if scales else 1,
        solver=root["solver"].build(Solver, {}),
        degrading=root["defaults"]["degradation"].flag(),
        seed=case.stream("levels"),
    )
    users: dict[Measure, list[str]] = {}
    for each in classes:
        users.setdefault(each.measure, []).append(each.name)
    risks, warnings = read_risks(root, {first_few(n): class_axis(m) for m, n in users.items()})
    silva = root["risk"]["vulnerability_cov"].text() == "silva-2019"
    warnings = [*motions.warnings, *_motion_warnings(motions, list(users)), *warnings]
    by_measure = dict(zip(users, risks, strict=True))
    return Portfolio(runs, states, _read_fit(root, scales), by_measure, silva, warnings)


def _read_classes(root: Entry, states: int) -> list[BuildingClass]:
    entry, defaults = root["classes"], _read_defaults(root, states)
    with entry.locate_errors():
        if entry.one_of("file", "library") == "library":
            entry["library"].text()
            return _chosen(entry["only"], hazus_classes(defaults))
        given = root["defaults"]
        defaults = replace(
            defaults, shape=given["shape"].text(), storey_height=given["storey_height"].number()
        )
        keys = {"length": "displacement_unit", "acceleration": "acceleration_unit"}
        units = {dimension: entry[key].text() for dimension, key in keys.items() if key in entry}
        classes, note = read_classes(entry["file"].file(), read_sheet(entry), units, defaults)
    entry.note(note)
    return _chosen(entry["only"], classes)


def _read_defaults(root: Entry, states: int) -> ClassDefaults:
    entry, listed = root["defaults"], list(root["limit_states"])
    ratios = loss_ratios(listed) if any("loss_ratio" in state for state in listed) else None
    if ratios and ratios[-1] > 1:
        raise listed[-1]["loss_ratio"].error("is above 1", "a portfolio takes ratios from 0 to 1")
    with entry["measure"].locate_errors():
        measure = class_measure(entry["measure"].text()) if "measure" in entry else None
    damping, added = entry["damping"], root["fragility"]["added_beta"]
    return ClassDefaults(
        states=states,
        loss_ratios=ratios,
        measure=measure,
        damping=damping.number() if damping else None,
        added_beta=added.number() if added else None,
    )


def _chosen(only: Entry, classes: list[BuildingClass]) -> list[BuildingClass]:
    names, wanted, problems = dict.fromkeys(each.name for each in classes), set(), Problems()
    for item in only:
        pattern = re.compile(".*".join(map(re.escape, re.split(r"\*+", text := item.text()))))
        wanted |= (found := {text} if text in names else set(filter(pattern.fullmatch, names)))
        if not found:
            problems += item.error(f"there is no class '{text}'", suggest(text, names)).problems
    problems.raise_any()
    return [each for each in classes if each.name in wanted or not only]


def _read_motions(case: CaseSpec, scales: bool) -> GroundMotions:
    def refuse(level: Entry) -> int:
        raise level.error("has no meaning in a portfolio, whose classes differ", "remove it")

    entry = case["ground_motion"]
    motions = read_ground_motion(entry, {}, case.stream("motions"), 1, refuse)
    if motions.per_sample:
        raise entry.error("does not say how many motions to simulate", "add `count`, such as 100")
    if motions.count < 3:
        raise entry.error("gives too few motions for a portfolio", "give three or more")
    if not (scales or motions.has_amplitude):
        raise case["analysis"]["scale"].error(
            "needs motions with an amplitude of their own, which Kanai-Tajimi motions lack",
            "remove this key, or use records or stochastic motions",
        )
    return motions


def _motion_warnings(motions: GroundMotions, measures: Sequence[Measure]) -> list[CodedWarning]:
    warnings = []
    if (groups := np.unique(motions.group).size) < _FEW_MOTIONS:
        message = (
            f"The curves rest on as few as {groups} independent motions, so their medians and "
            "their scatter are poorly known."
        )
        warnings.append(CodedWarning("few-motions", message))
    if (
        motions.model
        and motions.model.drifts
        and any(m.kind.dimension == "velocity" for m in measures)
    ):
        message = (
            "Without `high_pass`, the peak velocity of a Kanai-Tajimi motion is largely drift, so "
            "curves against it are wrong. Add `high_pass: {frequency: 0.15 Hz}`."
        )
        warnings.append(CodedWarning("velocity-drifts", message))
    return warnings


def _read_fit(root: Entry, scales: bool) -> ClassFit:
    entry, on_demand = root["fragility"], False
    if regression := entry["fit"].text() == "regression":
        added_to = entry["added_to"]
        on_demand = added_to.text() == "demand" if added_to else "library" in root["classes"]
    widening = "Add motions, or raise `analysis.count`."
    if not scales:
        widening = "Add motions that span the thresholds, or leave `analysis.scale` out."
    return ClassFit(regression=regression, on_demand=on_demand, widening=widening)
