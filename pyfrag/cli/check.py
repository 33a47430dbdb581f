"""`pyfrag check`"""

from pathlib import Path
from typing import TYPE_CHECKING

import click

from pyfrag.cli.terminal import MOST_CLASSES, printable

if TYPE_CHECKING:
    from pyfrag.structure.external.model import UserModel
    from pyfrag.studies.runner import Study

set_option = click.option(
    "--set",
    "overrides",
    multiple=True,
    metavar="KEY.PATH=YAML",
    help="Replace a value of the spec; null removes it. May be repeated.",
)


model_option = click.option(
    "--model",
    metavar="FILE.py:FUNCTION",
    help="Your own solver, for a spec with `structure: {external: {}}`.",
)


def read_model(study: "Study", text: str | None) -> "UserModel | None":
    """Its file is read, but not run."""
    study.check_model(given=text is not None)
    if text is None:
        return None
    from pyfrag.structure.external.packing import model_in_file

    return model_in_file(text)


@click.command()
@click.argument("spec", type=click.Path(path_type=Path))
@set_option
@model_option
def check(spec: Path, overrides: tuple[str, ...], model: str | None) -> None:
    """Validate a spec and its files, and say what would run and how each file is read."""
    from pyfrag.core.figures import counted
    from pyfrag.output.files_read import file_lines
    from pyfrag.studies.runner import plan_study

    study = plan_study(spec, overrides)
    function = None if model is None else read_model(study, model)
    cases = study.spec.cases
    count = counted(len(cases), "case")
    click.echo(printable(f"{study.spec.name}: a valid {study.spec.study} study with {count}"))
    listed = cases[:MOST_CLASSES] if study.spec.study == "portfolio" else cases
    for case, plan in zip(listed, study.plans, strict=False):
        click.echo(printable(f"  {case.name}: {plan.description}"))
    if more := len(cases) - len(listed):
        click.echo(f"  and {more:,} more, which makes {study.work:,} analyses in all")
    if function:
        name, files = function.provenance["function"], ", ".join(function.provenance["files"])
        click.echo(printable(f"Model: {name}, from {files}. It has not been run."))
    elif study.needs_model:
        click.echo("To run it, add --model file.py:function")
    if lines := file_lines(study.files_read):
        click.echo("Files:")
    for names, sentence in lines:
        click.echo(printable(f"  {names}: {sentence}"))
    for warning in [*study.spec.files.warnings, *study.file_warnings(*cases)]:
        click.echo(printable(f"warning: {warning}"), err=True)
