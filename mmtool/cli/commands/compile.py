"""`mmtool compile`."""

import sys
import time
from typing import Annotated

import typer

from mmtool.cli import flags
from mmtool.cli.output import terminal
from reductions.errors import InputError


def compile(
    threads: Annotated[
        int | None,
        typer.Option(
            "--threads", metavar="N", help="How many cores to use; all by default.", min=1
        ),
    ] = None,
    quiet: flags.Quiet = False,
) -> None:
    """Compile the solvers now, so that no later command has to.

    It takes up to a minute on two cores, once for each installation and kind of processor.
    """
    from rich.console import Console
    from rich.progress import BarColumn, MofNCompleteColumn, Progress, TimeElapsedColumn

    from mmtool.api.compiling import compile_everything, rehearsals
    from mmtool.runtime.compiler.code_cache import writable_folder
    from mmtool.runtime.cores import available_cores

    folder, start = writable_folder(), time.monotonic()
    if folder is None:
        raise InputError("compiled code cannot be stored; set NUMBA_CACHE_DIR to a writable folder")
    with Progress(
        "compiling",
        BarColumn(),
        MofNCompleteColumn(),
        TimeElapsedColumn(),
        console=Console(stderr=True),
        transient=True,
        disable=quiet or not terminal.is_terminal(sys.stderr),
    ) as bar:
        task = bar.add_task("", total=len(rehearsals()))
        for _ in compile_everything(threads or available_cores()):
            bar.advance(task)
    terminal.notes(quiet)(
        f"the solvers are compiled, in {folder} ({time.monotonic() - start:.0f} s)"
    )
