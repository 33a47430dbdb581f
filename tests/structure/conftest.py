import pytest

from pyfrag.core import Problems
from pyfrag.spec.cases import ignored_keys
from pyfrag.spec.entry import Entry, Reading
from pyfrag.spec.keys import section
from pyfrag.spec.loader import load_tree
from pyfrag.spec.validation import coerce, find_problems
from pyfrag.structure.frame.section import read_frame
from pyfrag.structure.section import STRUCTURE

SCHEMA = section("", structure=STRUCTURE)


@pytest.fixture(scope="session")
def frame_of():
    """Reads a frame from a file or dict as a study does. A variable is (dimension, values)."""

    def read(source, *overrides, **variables):
        tree, _, files = load_tree(source, overrides)
        reading = Reading(files, dimensions={name: v[0] for name, v in variables.items()})
        root = Entry(coerce(tree, SCHEMA), SCHEMA, (), reading)
        find_problems(root).raise_any()
        frame = read_frame(root["structure"], {name: v[1] for name, v in variables.items()})
        Problems(ignored_keys(root, ())).raise_any()
        return frame

    return read
