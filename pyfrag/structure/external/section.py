"""The `structure` section of a study that may leave its analyses to a user's function."""

from pyfrag.spec.entry import Entry, Values
from pyfrag.spec.keys import Schema, number, one_or_more, section
from pyfrag.structure.external.structure import ExternalStructure
from pyfrag.structure.protocol import Structure
from pyfrag.structure.section import STRUCTURE, read_structure

_EXTERNAL = section(
    "Your own function runs the analyses, in place of all the other keys here. The spec does not "
    "name it: give `--model file.py:function`, or `model=` in Python.",
    periods=one_or_more(
        "Natural periods of the model. The longest is the default period of Sa.",
        number("A period.", "time", least=0.001, most=100),
    ),
    timeout=number(
        "An analysis that takes longer is stopped. By default, 100 times the longest one that has "
        "finished but at least 5 minutes, or an hour until one has finished.",
        "time",
        above=0,
    ),
)

STRUCTURE_OR_EXTERNAL: Schema = STRUCTURE | {
    "properties": {"external": _EXTERNAL} | STRUCTURE["properties"],
    "required": [],
}


def is_external(case: Entry) -> bool:
    """Such a case gives all its variables to the function."""
    return "external" in case.peek("structure")


def read_structure_or_external(entry: Entry, values: Values) -> Structure:
    if "external" not in entry:
        for key in STRUCTURE["required"]:
            if key not in entry and entry.object is None:
                raise entry[key].missing()
        return read_structure(entry, values)
    own = entry["external"]
    periods = sorted(own["periods"].numbers().tolist(), reverse=True)
    timeout = own["timeout"].number() if "timeout" in own else None
    return ExternalStructure(dict(values), tuple(periods), timeout)
