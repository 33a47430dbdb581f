"""The shipped studies, and copies of them to start from."""

from pathlib import Path

from pyfrag.core import InputError, suggest
from pyfrag.studies.runner import plan_study

_PACKAGE = Path(__file__).parent.parent
# A wheel holds them inside the package; a checkout keeps them beside it.
_IN_CHECKOUT = (_PACKAGE.parent / "rust" / "python" / "build.rs").is_file()
_SPECS = (_PACKAGE.parent if _IN_CHECKOUT else _PACKAGE) / "specs"


def example_names() -> list[str]:
    return sorted(path.stem for path in _SPECS.glob("*.yaml"))


def copy_example(name: str, folder: Path) -> list[Path]:
    """Write the spec and every file it reads, spec first. No file of the user's is replaced.

    An example that needs a model has it in a Python file of its own name.
    """
    name = name.removesuffix(".yaml")
    if name not in example_names():
        raise InputError(f"there is no example '{name}'", fix=suggest(name, example_names()))
    study = plan_study(_SPECS / f"{name}.yaml")
    files = [*study.spec.files.hashes, *([f"{name}.py"] if study.needs_model else [])]
    copies = {folder / file: (_SPECS / file).read_bytes() for file in files}
    try:
        for path, content in copies.items():
            if path.is_symlink() or (path.exists() and path.read_bytes() != content):
                raise InputError("already exists", fix="move it, or name another folder", file=path)
        for path, content in copies.items():
            path.parent.mkdir(parents=True, exist_ok=True)
            path.write_bytes(content)
    except OSError as error:
        raise InputError(
            f"cannot be written to: {error.strerror}", fix="name another folder", file=folder
        ) from None
    return list(copies)
