"""The `p695` section."""

import math
from collections.abc import Callable, Iterator

from pyfrag.analysis.p695.ductility import PushoverFigures
from pyfrag.analysis.p695.evaluation import Archetype
from pyfrag.analysis.p695.factors import (
    CATEGORIES,
    FAR_FIELD,
    LONGEST_PERIOD,
    NEAR_FIELD,
    RATINGS,
    SET_EPSILON,
    SHORTEST_PERIOD,
)
from pyfrag.core.warnings import CodedWarning
from pyfrag.fragility.intensity import Intensity
from pyfrag.motion.ground_motions import GroundMotions
from pyfrag.motion.measures import STANDARD_DAMPING
from pyfrag.motion.suites.p695 import recognise_suite
from pyfrag.spec.entry import Entry
from pyfrag.spec.keys import choice, listing, number, section, text

_WHOLE_SETS = {"p695-far-field": FAR_FIELD, "p695-near-field": NEAR_FIELD}

P695 = section(
    "The collapse margin and the verdict of FEMA P695. It needs `intensity.scaling: set`.",
    ["category", "ratings"],
    category=choice("The seismic design category, which gives the MCE spectrum.", CATEGORIES),
    ratings=listing(
        "The quality of the design requirements, the test data and the model.",
        choice("From A, superior, to D, poor.", RATINGS),
        least=3,
        most=3,
    ),
    ductility=number("The period-based ductility; by default the pushover's.", least=1),
    design_shear=number("The design base shear, for the overstrength.", "force", above=0),
    peak_shear=number(
        "With `design_shear`: the largest base shear; by default the pushover's.", "force", above=0
    ),
    group=text("The performance group. The cases that have one name here are judged together."),
    record_set=choice(
        "For other motions than a whole P695 suite: the set whose shape factor they take; by "
        f"default `{FAR_FIELD}`.",
        SET_EPSILON,
    ),
)
_NEARLY_ONE = 0.999


def read_archetype(
    root: Entry,
    axis: Intensity,
    motions: GroundMotions,
    pushover: Callable[[float], PushoverFigures],
) -> Archetype:
    """`pushover` is given the code period, and is called only for what the spec leaves out."""
    if "select" in root["ground_motion"]:
        raise root["p695"].error(
            "cannot take the records of `ground_motion.select`: they have their target's spectral "
            "shape already, and the shape factor would allow for it twice",
            "use {suite: p695-far-field, normalised: true}, or remove `p695`",
        )
    entry, period = root["p695"], _code_period(root["intensity"], axis)
    if "site" in root:
        raise root["site"].error(
            "cannot stand beside `p695`, whose records and MCE already include the soil",
            "remove one of them",
        )
    record_set, stand_in = _record_set(root, motions)
    ductility, overstrength = _from_pushover(entry, lambda: pushover(period))
    return Archetype(
        category=entry["category"].text(),
        ratings=[rating.text() for rating in entry["ratings"]],
        period=period,
        ductility=ductility,
        record_set=record_set,
        stand_in=stand_in,
        overstrength=overstrength,
        group=entry["group"].text() if "group" in entry else None,
        warnings=list(_warnings(root, period, record_set, stand_in)),
    )


def _code_period(entry: Entry, axis: Intensity) -> float:
    measure = axis.definition
    if axis.period is None or measure.kind.dimension != "acceleration" or measure.is_average:
        raise entry["measure"].error("must be Sa at the code period for `p695`", "write sa")
    if axis.scaling is None:
        raise entry["scaling"].error(
            "must be `set` for `p695`, which scales all the motions by one factor",
            "add `scaling: set` under `intensity`",
        )
    if "period" not in entry:
        raise entry["period"].error(
            "is missing; `p695` needs the code period Cu Ta, not the model's first period",
            f"state it, as {SHORTEST_PERIOD} s or more",
        )
    if axis.period < SHORTEST_PERIOD:
        raise entry["period"].error(
            f"is below {SHORTEST_PERIOD} s, the shortest code period of P695",
            f"write {SHORTEST_PERIOD} s",
        )
    if not math.isclose(measure.damping, STANDARD_DAMPING):
        raise entry["damping"].error("must be 5 % for `p695`, as the MCE is", "remove it")
    return axis.period


def _record_set(root: Entry, motions: GroundMotions) -> tuple[str, str | None]:
    """The set whose ε applies, and what the motions are if they only stand in for it."""
    suite, normalised = recognise_suite(motions.records)
    if suite and not normalised:
        raise root["ground_motion"]["records"].error(
            "are as recorded, and `p695` needs them normalised by their PGV",
            f"write {{suite: {suite}, normalised: true}}",
        )
    if suite in _WHOLE_SETS and motions.model is None:
        return _WHOLE_SETS[suite], None
    stated = root["p695"]["record_set"]
    default = NEAR_FIELD if suite and NEAR_FIELD in suite else FAR_FIELD
    kinds = ["other records"] * bool(motions.records) + ["simulated motions"] * bool(motions.model)
    return stated.text() if stated else default, " and ".join(kinds)


def _from_pushover(entry: Entry, push: Callable[[], PushoverFigures]) -> tuple[float, float | None]:
    """The ductility and the overstrength."""
    keys = ["ductility", *["peak_shear"] * ("design_shear" in entry)]
    values = {key: entry[key].number() for key in keys if key in entry}
    if absent := [key for key in keys if key not in values]:
        with entry[absent[0]].locate_errors():
            pushed = push()
        values = {"ductility": pushed.ductility, "peak_shear": pushed.peak_shear} | values
    # A collapse limit within the elastic range gives 1, but for rounding.
    if _NEARLY_ONE <= values["ductility"] < 1:
        values["ductility"] = 1.0
    if values["ductility"] < 1:
        raise entry["ductility"].error(
            f"is {values['ductility']:.3g} by the pushover, and P695 has no factors below 1",
            "check the code period and `demand.collapse_at`, or state it",
        )
    if "design_shear" not in entry:
        return values["ductility"], None
    if math.isnan(values["peak_shear"]):
        raise entry["peak_shear"].error(
            "is missing, and an oscillator has no base shear", "state it, or remove `design_shear`"
        )
    return values["ductility"], values["peak_shear"] / entry["design_shear"].number()


def _warnings(
    root: Entry, period: float, record_set: str, stand_in: str | None
) -> Iterator[CodedWarning]:
    if stand_in:
        yield CodedWarning(
            "p695-stand-in",
            f"{stand_in.capitalize()} stand in for the {record_set} set of P695, with their "
            "relative strengths as given. The shape factor and the acceptable margins belong to "
            "that set, so the verdict holds only if these are its normalised records. For those, "
            f"use `records: [{{suite: p695-{record_set}, normalised: true}}]`.",
        )
    if record_set == NEAR_FIELD:
        yield CodedWarning(
            "p695-scope",
            "P695 judges by the far-field set, and has the near-field set for special studies. "
            "The near-field shape factor has not been checked against the report.",
        )
    if period > LONGEST_PERIOD:
        message = f"P695 covers code periods up to {LONGEST_PERIOD:g} s, and this is {period:g} s."
        yield CodedWarning("p695-scope", message)
    if root["structure"].variables() - root.reading.constants.keys():
        yield CodedWarning(
            "p695-scope",
            "The structure varies, so S_CT is counted over all its samples, with one ductility. "
            "P695 analyses the median model alone; its ratings allow for the model's uncertainty.",
        )
