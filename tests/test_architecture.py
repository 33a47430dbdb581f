"""The rules of docs/architecture.md that import-linter cannot check."""

import ast
import re
from collections import Counter
from pathlib import Path

import pytest

from pyfrag.analysis.section import METHODS
from pyfrag.motion import measures
from pyfrag.structure.demands import DEMAND_MEASURES
from pyfrag.structure.springs import MODELS

ROOT = Path(__file__).parents[1]
TREES = {
    path.relative_to(ROOT / "pyfrag").as_posix(): ast.parse(path.read_text(encoding="utf-8"))
    for pattern in ("*.py", "*.pyi")
    for path in (ROOT / "pyfrag").rglob(pattern)
    if not path.is_relative_to(ROOT / "pyfrag/specs")  # the build's copy of the examples
}


def words(tree):
    """The strings in some code, and the names of its classes and constants."""
    strings = {node.value for node in ast.walk(tree) if isinstance(node, ast.Constant)}
    names = {getattr(node, "id", None) or getattr(node, "name", None) for node in ast.walk(tree)}
    return strings | {name for name in names if name and name[0].isupper()}


WORDS = {file: words(tree) for file, tree in TREES.items()}


def files_naming(*names):
    return {file for file, own in WORDS.items() if own.intersection(names)}


@pytest.mark.parametrize("model", MODELS)
def test_a_hysteresis_model_is_named_in_five_files(model):
    name = MODELS[model].__name__
    rust = {
        path.parent if path.parent.name == model else path  # a large model has a folder
        for path in ROOT.glob("rust/*/src/**/*.rs")
        if re.search(
            rf'\b{name}\b|"{model}"',
            re.sub(r"//.*", "", path.read_text(encoding="utf-8").split("#[cfg(test)]")[0]),
        )
    }
    # These build springs of set models: for other programs' sake, or for pins and P-delta.
    users = {"springs/opensees.py", "frame/hinge.py", "frame/kernel.py", "classes/sticks.py"}
    python = files_naming(model, name) - {f"structure/{file}" for file in users}
    assert (len(python), len(rust)) == (3, 2)


# These three are also everyday words, for a column of a file or a key of another study.
@pytest.mark.parametrize(
    "name", sorted({*DEMAND_MEASURES} - {"drift", "ductility", "displacement"})
)
def test_a_demand_measure_is_named_in_one_file(name):
    assert files_naming(name) == {"structure/demands.py"}


@pytest.mark.parametrize("constant", ["PGA", "PGV", "PGD", "SA", "SD", "AVERAGE_SA"])
def test_an_intensity_measure_is_named_in_three_files_at_most(constant):
    assert 1 <= len(files_naming(constant, getattr(measures, constant).name)) <= 3


@pytest.mark.parametrize("name", METHODS)
def test_only_the_list_of_methods_knows_one(name):
    own = f"analysis/{name}.py"
    assert files_naming(METHODS[name].__name__) == {own, "analysis/section.py"}
    compared = {
        file
        for file, tree in TREES.items()
        for node in ast.walk(tree)
        if isinstance(node, ast.Compare | ast.MatchValue) and name in words(node)
    }
    # In a study of test data, `stripes` is a kind of data.
    assert compared <= {own, "fragility/fits/section.py"}


def test_a_class_name_has_one_meaning():
    names = Counter(
        node.name
        for file, tree in TREES.items()
        for node in tree.body
        if isinstance(node, ast.ClassDef) and file.endswith(".py")
    )
    assert [name for name, count in names.items() if count > 1] == []


def test_the_manual_lists_exactly_the_warning_codes():
    makers = {"CodedWarning", "count_warning", "_share_warning", "findings.warn", "findings.count"}
    codes = {
        node.args[0].value
        for tree in TREES.values()
        for node in ast.walk(tree)
        if isinstance(node, ast.Call)
        and ast.unparse(node.func) in makers
        and isinstance(node.args[0], ast.Constant)
    }
    page = (ROOT / "docs/warnings.md").read_text(encoding="utf-8")
    assert codes == set(re.findall(r"^\| `(\S+)` \|", page, re.MULTILINE))
