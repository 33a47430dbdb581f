"""One structure, given as an object or as a spec's section, outside any study."""

from collections.abc import Mapping

from pyfrag.core import InputError, Problems
from pyfrag.core.warnings import CodedWarning, merge_by_file
from pyfrag.spec.cases import ignored_keys
from pyfrag.spec.entry import Entry, Reading
from pyfrag.spec.keys import section
from pyfrag.spec.loader import InputFiles, load_tree
from pyfrag.spec.nodes import Node
from pyfrag.spec.validation import coerce, find_problems
from pyfrag.structure.frame.structure import FrameStructure
from pyfrag.structure.objects.section import structure_of
from pyfrag.structure.section import STRUCTURE, read_structure
from pyfrag.structure.stick import Stick
from pyfrag.structure.stick_structure import StickStructure


def read_lone_structure(
    structure: object,
) -> tuple[StickStructure | FrameStructure, list[CodedWarning]]:
    """With the warnings of any files that it names."""
    if isinstance(structure, Stick):
        return structure_of(structure), []
    if not isinstance(structure, Mapping):
        raise InputError(
            f"the structure is a {type(structure).__name__}",
            fix="give a Stick, or a spec's `structure` as a dict; an oscillator is a Stick of "
            "one storey",
        )
    tree, _, files = load_tree({"structure": structure})
    root = lone_root(tree, files)
    model = read_structure(root["structure"], {})
    Problems(ignored_keys(root, ())).raise_any()
    return model, file_warnings(root)


def lone_root(tree: Node, files: InputFiles) -> Entry:
    """A tree that holds only `structure`, validated."""
    schema = section("", ["structure"], structure=STRUCTURE)
    root = Entry(coerce(tree, schema), schema, (), Reading(files))
    find_problems(root).raise_any()
    if names := root.variables():
        raise root["structure"].error(
            f"uses the variable ${min(names)}, and this is of one structure",
            "give a number in its place",
        )
    return root


def file_warnings(root: Entry) -> list[CodedWarning]:
    """Of the files that have been read so far."""
    reading = root.reading
    return reading.files.warnings + merge_by_file(w for n in reading.notes for w in n.warnings)
