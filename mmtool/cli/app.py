"""The commands, and the exit status of their failures."""

import os
import sys
from collections.abc import Callable
from functools import wraps
from typing import Annotated

import typer

from mmtool import __version__
from mmtool.cli import flags, signals
from mmtool.cli.commands.batch import batch
from mmtool.cli.commands.check import check
from mmtool.cli.commands.compile import compile
from mmtool.cli.commands.convert import convert
from mmtool.cli.commands.count import count
from mmtool.cli.commands.flow import flow
from mmtool.cli.commands.generate import generate
from mmtool.cli.commands.info import info
from mmtool.cli.commands.lift import lift
from mmtool.cli.commands.match import match
from mmtool.cli.commands.reductions import reductions
from mmtool.cli.commands.solve import solve
from mmtool.cli.commands.uflow import uflow
from mmtool.cli.commands.verify import verify
from mmtool.cli.commands.whatif import whatif
from mmtool.cli.grouping import Grouped
from mmtool.cli.output import terminal
from mmtool.runtime.shortage import NUMPY_BYTES, Shortage, is_shortage, require_room
from reductions.errors import InputError

app = typer.Typer(
    no_args_is_help=True,
    rich_markup_mode=None,
    pretty_exceptions_enable=False,
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100},
)


def _show_version(wanted: bool) -> None:
    if wanted:
        terminal.show([f"mmtool {__version__}"])
        raise typer.Exit


@app.callback()
def overview(
    version: Annotated[
        bool,
        typer.Option("--version", callback=_show_version, is_eager=True, help="Show the version."),
    ] = False,
) -> None:
    """Exact minimum maximal matching and minimum maximal flow.

    Maximal, not maximum: a solution is maximal when nothing can be added to it, and mmtool finds
    the smallest such solution.

    Exit status: 0 an answer or an accepted claim, 1 a rejected claim, 2 bad input or usage,
    3 undecided within the time limit, 70 an internal error, 130 Ctrl-C, 143 SIGTERM, 129 SIGHUP.
    """


def _report_internal(error: Exception) -> None:
    import traceback

    if os.environ.get("MMTOOL_TRACEBACK"):
        terminal.write_to_stderr("".join(traceback.format_exception(error)))
    place = traceback.extract_tb(error.__traceback__)[-1]
    terminal.tell(
        "internal error",
        f"{type(error).__name__} in {os.path.basename(place.filename)}, line {place.lineno}: "
        f"{str(error).removeprefix('internal error: ')} (a bug; MMTOOL_TRACEBACK=1 shows more)",
    )


def _guarded(command: Callable[..., None]) -> Callable[..., None]:
    @wraps(command)
    def run(**arguments: object) -> None:
        try:
            if "numpy" not in sys.modules:
                require_room(NUMPY_BYTES, "to start")
            command(**arguments)
        except (InputError, Shortage) as error:
            terminal.tell_error(error)
            is_late = isinstance(error, TimeoutError)
            raise typer.Exit(terminal.UNDECIDED if is_late else terminal.BAD_INPUT) from None
        except KeyboardInterrupt:
            raise typer.Exit(signals.status()) from None
        except (typer.Exit, typer.BadParameter):
            raise
        except Exception as error:
            if is_shortage(error):
                terminal.tell("error", "out of memory")
                raise typer.Exit(terminal.BAD_INPUT) from None
            _report_internal(error)
            raise typer.Exit(terminal.INTERNAL_ERROR) from None

    return run


for _command in (
    match,
    flow,
    uflow,
    whatif,
    solve,
    count,
    verify,
    convert,
    lift,
    reductions,
    check,
    info,
    generate,
    batch,
    compile,
):
    app.command(cls=Grouped)(flags.expanded(_guarded(_command)))
