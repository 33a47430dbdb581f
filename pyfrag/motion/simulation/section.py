"""The `source` of the stochastic method."""

from pyfrag.core import suggest
from pyfrag.motion.simulation.specific_barrier import REGIMES, SpecificBarrier
from pyfrag.motion.simulation.stochastic import StochasticMethod
from pyfrag.spec.entry import Entry, Values
from pyfrag.spec.keys import choice, either, keys_of, section, text

# Eastern hard rock passes 100 Hz, where the usual step loses 13 % of Sa. Brune's source keeps the
# usual step there, so that existing studies keep their motions.
_HARD_ROCK, _HARD_ROCK_DT = "eastern-north-america", 0.002

SOURCE = either(
    "`brune`, which is the default, or the keys of the specific barrier source. With the latter, "
    f"`dt` in `{_HARD_ROCK}` is {_HARD_ROCK_DT:g} s by default.",
    text("Brune's source."),
    section(
        "The specific barrier source.",
        ["specific_barrier"],
        specific_barrier=choice("The tectonic regime, which gives the keys left out.", REGIMES),
        **keys_of(SpecificBarrier, *REGIMES["interplate"]),
    ),
)


def build_stochastic(entry: Entry, values: Values, given: dict[str, object]) -> StochasticMethod:
    """The model with the source that `entry` names. `given` holds what has been read already."""
    source = entry["source"]
    if not source.is_mapping:
        if source and source.text().lower() != "brune":
            raise source.error(
                f"'{source.text()}' is not known here",
                "write brune or {specific_barrier: REGIME}; for the regime, "
                + suggest(source.text(), REGIMES),
            )
        return entry.build(StochasticMethod, values, **given)
    if "stress_drop" in entry:
        raise entry["stress_drop"].error(
            "belongs to Brune's source",
            "remove it, or give source.local_stress_drop and source.global_stress_drop",
        )
    constants = {
        name: source[name].sampled(values) if name in source else default
        for name, default in REGIMES[source["specific_barrier"].text()].items()
    }
    if given["region"] == _HARD_ROCK and "dt" not in entry:
        constants["dt"] = _HARD_ROCK_DT
    return entry.build(SpecificBarrier, values, **given, **constants)
