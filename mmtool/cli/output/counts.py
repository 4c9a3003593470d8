"""What `count` and `match --all` print, and what they say if they cannot finish."""

from __future__ import annotations

import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager

import typer

from mmtool.api.counting import TooWideError, all_minimum_maximal_matchings, count_object
from mmtool.cli import signals
from mmtool.cli.flags import Effort
from mmtool.cli.output import terminal
from mmtool.cli.output.progress import ProgressLine
from mmtool.formats.errors import counted
from mmtool.formats.loading import load
from mmtool.formats.options import Options
from mmtool.formats.solutions.writer import row_lines, stored
from mmtool.formats.text.jsontext import dumps
from reductions import as_graph
from reductions.exact import spell


def print_count(
    path: str, options: Options, effort: Effort, by_size: bool, as_json: bool, quiet: bool
) -> None:
    """Read, count and print."""
    graph = as_graph(load(path, options, terminal.notes(quiet)).instance(options))
    with _finishing(lambda: "there is no count"), ProgressLine(quiet) as line:
        found = count_object(graph, by_size, effort.remaining(line)["time_limit"], line.show)
    sys.set_int_max_str_digits(0)
    if as_json:
        terminal.show([dumps(found)])
        return
    vertices = counted(graph.node_count, "vertex", "vertices")
    terminal.show(
        [
            f"instance: {vertices}, {counted(graph.edge_count, 'edge')}",
            f"maximal matchings: {found['total']}",
            *(f"  size {size}: {ways}" for size, ways in found.get("counts", {}).items()),
            f"time: {found['seconds']:.2f} s",
        ]
    )


def print_optima(path: str, options: Options, effort: Effort, as_json: bool, quiet: bool) -> None:
    """Print each optimum on a line of its own, as it is found."""
    note, listed = terminal.notes(quiet), 0
    graph = load(path, options, note).instance(options)

    def watch(seconds: float, state: str) -> None:
        line.show(seconds, f"{listed} so far, {state}")

    with _finishing(lambda: f"the list is incomplete, with {listed}"), ProgressLine(quiet) as line:
        for result in all_minimum_maximal_matchings(
            graph,
            options.weighted,
            effort.remaining(line)["time_limit"],
            threads=effort.threads,
            seed=effort.seed,
            progress=watch,
        ):
            if terminal.is_terminal(sys.stdout):
                line.clear()
            content = stored(result, options, False)
            text = dumps(content) if as_json else "; ".join(row_lines(content["matching"]))
            if not terminal.show([text]):
                return
            listed += 1
    note(f"that is all: {counted(listed, 'maximal matching')} of value {spell(result.value)}")


@contextmanager
def _finishing(outcome: Callable[[], str]) -> Iterator[None]:
    """Report a timeout or Ctrl-C as unfinished work, even with `--quiet`, and exit."""
    try:
        yield
    except TimeoutError as error:
        advice = "" if isinstance(error, TooWideError) else "; a longer --time-limit may help"
        terminal.tell("unfinished", f"{error}; {outcome()}{advice}")
        raise typer.Exit(terminal.UNDECIDED) from None
    except KeyboardInterrupt:
        terminal.tell("unfinished", f"interrupted; {outcome()}")
        raise typer.Exit(signals.status()) from None
