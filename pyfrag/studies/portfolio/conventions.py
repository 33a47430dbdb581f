"""What a run says of the conventions and assumptions that it used."""

from collections.abc import Iterable, Iterator

from pyfrag.core.figures import counted
from pyfrag.structure.classes.hazus import CREDIT
from pyfrag.studies.portfolio.plan import Portfolio


def conventions(portfolio: Portfolio, *, library: bool) -> Iterator[str]:
    runs, fit = portfolio.runs, portfolio.fit
    if library:
        yield CREDIT
        yield (
            "Hazus has no hysteresis. The pinched spring is pyfrag's assumption, and never fails. "
            "Straight lines of equal area stand for Hazus' ellipse."
        )
    wear = "with" if runs.degrading else "without"
    fails = "" if library else ", which fails at the last point of the curve"
    yield f"Springs: GEM's pinched spring {wear} degradation{fails}."
    for key in dict.fromkeys(key for each in runs.classes for key in each.assumed):
        yield _assumed(key, portfolio, library)
    if any(each.storeys > 1 for each in runs.classes):
        yield (
            "Sticks follow oq-vmtk: all storeys yield at once in the first mode, so where damage "
            "gathers is no prediction. Their demand is the largest storey drift."
        )
    if runs.method.scales:
        times = counted(runs.repeats, "level")
        yield f"Each motion is scaled to {times} for each class, whatever its spectral shape."
    added = _listed(f"{each.added_beta:g}" for each in runs.classes)
    if not fit.regression:
        yield f"β = √(β² + c²), where the first is that of the exceedances, and c is {added}."
    else:
        rule = "√(σ² + c²) / b, as in VMTK" if fit.on_demand else "√((σ / b)² + c²), as in oq-vmtk"
        yield f"β = {rule}. The regression has the slope b and the scatter σ, and c is {added}."
    source = "from Silva's (2019) formula" if portfolio.silva else "that over the damage states"
    yield f"The COV of the loss is {source}."


def _assumed(key: str, portfolio: Portfolio, library: bool) -> str:
    classes = [each for each in portfolio.runs.classes if key in each.assumed]
    match key:
        case "damping":
            what = "an assumed damping of " + _listed(f"{100 * c.damping:g} %" for c in classes)
            what += ", by material" * library
        case "thresholds":
            what = "GEM's thresholds, from Sd at yield and at the last point"
        case "loss_ratios":
            ratios = ", ".join(f"{ratio:g}" for ratio in classes[0].loss_ratios)
            whose = "Hazus' loss ratios for a house (RES1)" if library else "GEM's loss ratios"
            what = f"{whose}: {ratios}"
        case "measure":
            what = "the nearest of PGA and Sa at 0.3, 0.6 and 1 s to the period at yield"
        case "shape":
            what = f"the mode shape `{classes[0].shape}`"
        case _:
            what = f"an assumed storey height of {classes[0].storey_height:g} m"
    total = len(portfolio.runs.classes)
    who = "Every class" if len(classes) == total else f"{len(classes):,} of {total:,} classes"
    return f"{who} {'has' if len(classes) in (1, total) else 'have'} {what}."


def _listed(values: Iterable[str]) -> str:
    distinct = sorted(set(values), key=lambda text: float(text.split()[0]))
    return " or ".join(distinct) if len(distinct) <= 2 else f"{distinct[0]} to {distinct[-1]}"
