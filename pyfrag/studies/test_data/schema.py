"""The keys of a test-data study."""

from pyfrag.fragility.fits.bayesian import Prior
from pyfrag.fragility.fits.section import DATA_KEYS, OBSERVATION_KEYS
from pyfrag.fragility.section import CONFIDENCE, SPECTRAL_KEYS, intensity_keys, limit_state_keys
from pyfrag.risk.section import LOSS_KEYS
from pyfrag.spec.keys import choice, flag, listing, section, section_of, text

KEYS = {
    "data": section("The file whose columns the limit states name.", **DATA_KEYS),
    "intensity": intensity_keys(
        "What the demands in the data measure.",
        text("A measure of ground motion or of demand; any name."),
        "Where to tabulate the curves; by default across them all.",
        required=["measure"],
        **SPECTRAL_KEYS,
    ),
    "limit_states": limit_state_keys(
        "Damage states, from mild to severe.",
        "A damage state with one kind of data.",
        **OBSERVATION_KEYS,
        data=section("Overrides `data` for this state; `where` adds to it.", **DATA_KEYS),
        prior=section_of("Lognormal beliefs for the `bayesian` method, before the data.", Prior),
        **LOSS_KEYS,
    ),
    "fragility": section(
        "How to fit.",
        methods=listing(
            "By default `atc-58` if all failure demands are known and `maximum-likelihood` "
            "if not, with `bayesian` beside it unless β is shared or there are groups. `ordered` "
            "fits all the grades of the same specimens at once.",
            choice("A method.", ["atc-58", "maximum-likelihood", "ordered", "bayesian"]),
            most=4,
        ),
        shared_beta=flag("One β for all states, so that curves cannot cross."),
        confidence=CONFIDENCE,
    ),
}
