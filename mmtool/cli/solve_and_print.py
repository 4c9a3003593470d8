"""What the solving commands share: one solve, with its progress, notes and answer."""

from __future__ import annotations

import math

import typer

from mmtool.api.problems import solve_problem
from mmtool.api.proving import loss, new_proof
from mmtool.cli import signals
from mmtool.cli.flags import Effort
from mmtool.cli.output import answers, terminal
from mmtool.cli.output.progress import ProgressLine
from mmtool.cli.preloading import preloading
from mmtool.comparison import Comparison
from mmtool.formats.errors import naming
from mmtool.formats.loading import load
from mmtool.formats.options import Options
from mmtool.formats.solutions.writer import stored
from mmtool.formats.text.source import display_name
from mmtool.mip.solvers import available_solver
from mmtool.result import FlowResult, Interrupted, Result, UFlowResult, statistics_of
from mmtool.runtime.compiler.jit import compile_clock
from reductions import Network
from reductions.names import TRAITS
from reductions.problems.amounts.faults import require_limits

# For each problem, the method that hands all of it to `--solver`, which "auto" does not use.
_MODEL_METHODS = {"matching": "mip", "flow": "cut"} | {
    name: "mip" for name, traits in TRAITS.items() if traits.solution == "vertices"
}
# With `--compare`, the solve gets this part of the time limit, and the comparison gets the rest.
_SHARE_OF_THE_SOLVE = 0.75
# After Ctrl-C during the solve, the comparison still gets this long.
_SECONDS_AFTER_CTRL_C = 0.3


def solve_file(
    path: str,
    options: Options,
    effort: Effort,
    outlet: answers.Outlet,
    method: str,
    no_return: bool = False,
    proof_path: str | None = None,
) -> None:
    """Read, solve and deliver the answer."""
    note = terminal.notes(outlet.quiet)
    outlet.check([path, *options.further_files])
    pictured = outlet.picture.path, outlet.picture.positions
    others = filter(None, [path, *options.further_files, outlet.path, *pictured])
    proof = None if proof_path is None else new_proof(proof_path, others)
    whole = _MODEL_METHODS.get(options.problem or "matching")
    if available_solver(effort.solver) != "highs" and method == "auto" and whole:
        note(f"auto builds no model for --solver; --method {whole} gives it the whole problem")
    with preloading(path, is_network=options.wanted == "flow"):
        instance = load(path, options, note).instance(options)
    if isinstance(instance, Network):
        with naming(display_name(path)):
            closed = instance.without_return() if no_return else instance
            require_limits(closed, paths_only=options.problem == "uflow")
    outlet.check_labels(instance)
    writing = outlet.seconds_to_deliver(instance)
    with ProgressLine(outlet.quiet) as line:
        try:
            steering, interrupted = effort.remaining(line, writing), False
            if outlet.with_comparison and steering["time_limit"] is not None:
                steering["time_limit"] *= _SHARE_OF_THE_SOLVE
            result = solve_problem(instance, options.problem, no_return, method, steering, proof)
        except Interrupted as interrupt:
            result, interrupted = interrupt.result, True
        comparison, was_short = None, effort.is_nearly_spent(writing)
        try:
            if outlet.with_comparison:
                comparison = _compared(result, effort, writing, line, interrupted)
        except KeyboardInterrupt as interrupt:
            comparison, interrupted = getattr(interrupt, "comparison", None), True
        signals.hold()
    if interrupted:
        note("interrupted; this is the best answer so far")
    elif result.status != "optimal":
        note(
            "not proven optimal; a longer --time-limit may close the gap"
            if was_short
            else "not proven optimal; this method can do no more"
        )
    if isinstance(result, UFlowResult) and result.status != "optimal" and not options.forward:
        note("--forward allows only traffic that gets closer to the sink, which is soon proven")
    if isinstance(result, FlowResult) and (explanation := _why_so_low(result, no_return)):
        note(explanation)
    content = stored(result, options, no_return)
    if comparison is not None:
        content |= comparison.to_dict()
    if outlet.with_statistics:
        content |= statistics_of(result)
    if content["problem"] == "uflow" and "paths" not in content:
        note("the paths are too long to list within the time limit; these are the arcs' amounts")
    outlet.deliver(content, instance)
    outlet.draw(result, comparison)
    if proof is not None and proof.failure:
        terminal.tell("error", loss(proof))
    if interrupted or signals.arrived():
        raise typer.Exit(signals.status())
    if proof is not None and proof.failure:
        raise typer.Exit(terminal.BAD_INPUT)


def _compared(
    result: Result, effort: Effort, writing: float, line: ProgressLine, interrupted: bool
) -> Comparison:
    """Run the comparison in the time that is left. Time spent compiling does not count."""
    from mmtool.api.comparing import compare

    limit = effort.remaining(line, writing - compile_clock.seconds())["time_limit"]
    if interrupted:
        limit = min(_SECONDS_AFTER_CTRL_C, math.inf if limit is None else limit)
    return compare(
        result, seed=effort.seed, time_limit=limit, threads=effort.threads, progress=line.comparing
    )


def _why_so_low(result: FlowResult, no_return: bool) -> str | None:
    """Explain a value of 0 or less, unless nothing can reach the sink in the first place."""
    if result.value > 0 or (result.value == 0 and result.maximum_flow == 0):
        return None
    if no_return:
        return "flow that only circles can block every path; mmtool uflow allows none of that"
    return (
        "flow that returns to the source counts against the value; --no-return forbids it, "
        "and mmtool uflow allows only paths from the source to the sink"
    )
