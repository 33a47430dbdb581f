"""The `pyfrag` command: its subcommands, and the exit status of each kind of failure."""

import errno
from typing import Any

import click

from pyfrag import __version__
from pyfrag.cli import check, diff, export, hazard, init, pushover, record, run, schema, select
from pyfrag.cli.terminal import printable
from pyfrag.core import InputError, RunError


class _Commands(click.Group):
    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(self.commands)

    def invoke(self, ctx: click.Context) -> Any:
        try:
            return super().invoke(ctx)
        except InputError as error:
            count = len(error.problems)
            message, status = (f"{count} problems\n{error}" if count > 1 else str(error)), 2
        except RunError as error:
            message, status = str(error), 1
        except MemoryError:
            message, status = "out of memory; use fewer samples, records or cases", 1
        except OSError as error:
            if error.errno == errno.EPIPE:
                raise
            message, status = str(error), 1
        click.echo(f"error: {printable(message)}", err=True)
        ctx.exit(status)


@click.group(
    cls=_Commands,
    commands=[
        run.run,
        check.check,
        init.init,
        schema.schema,
        pushover.pushover,
        record.record,
        select.select,
        hazard.hazard,
        export.export,
        diff.diff,
    ],
    context_settings={"help_option_names": ["-h", "--help"]},
)
@click.version_option(__version__, prog_name="pyfrag")
def main() -> None:
    """Seismic fragility curves, annual failure rates and a report from one YAML file.

    Exit status: 0 done, 1 results differ or the run failed, 2 bad input.
    """
