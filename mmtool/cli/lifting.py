"""The work of `lift`."""

from __future__ import annotations

import math
import time
from dataclasses import replace
from typing import Any

import numpy as np
import typer

from mmtool.cli.claims import Case, require_one_stdin, rows_for
from mmtool.cli.converting import reduce_file, relation_of_optima, target_named
from mmtool.cli.judging import Judgement, judge, report
from mmtool.cli.output import answers, terminal
from mmtool.flow.uflow.recognition import paths_of
from mmtool.formats.errors import Note
from mmtool.formats.models import read_answer
from mmtool.formats.options import Options
from mmtool.formats.solutions.reader import open_solution, read_solution
from mmtool.formats.solutions.writer import stored
from mmtool.formats.writing import written_labels
from mmtool.matching.solve import quick_bound
from mmtool.result import FlowResult, MatchingResult, SetResult, UFlowResult
from reductions import Graph, InvalidSolutionError, Network, Reduced
from reductions.exact import Exact, spell
from reductions.names import TRAITS
from reductions.problems import flow
from reductions.rules.covers import greedy_matching
from reductions.rules.saturating import least_maximal_flow


def lift_file(
    path: str, solution: str, target: str, options: Options, no_return: bool, outlet: answers.Outlet
) -> None:
    """Repeat the reduction, check the solution against its target, and map it back."""
    require_one_stdin(path, solution)
    started, note, target = time.monotonic(), terminal.notes(outlet.quiet), target_named(target)
    outlet.check([path, solution])
    reduced = reduce_file(path, target, options, no_return, outlet.quiet)
    outlet.check_labels(reduced.source)
    cases, claimed_bound = _readings(reduced.target, target, solution, options.encoding, note)
    case = _accepted(cases, claimed_bound is None, outlet, note)
    try:
        result = _lifted(reduced, case, time.monotonic() - started)
    except InvalidSolutionError as error:
        rejected = Judgement(False, error.reason, error.witness)
        raise typer.Exit(report(case, rejected, outlet.as_json)) from None
    content = stored(result, options, no_return)
    if reduced.offset or reduced.scale != 1:
        note(f"converted {relation_of_optima(reduced)}")
    if claimed_bound is not None:
        content["claimed_lower_bound"] = bound = reduced.value(claimed_bound)
        if result.status != "optimal" and bound <= result.value:
            note(
                f"the solution file's bound, {spell(bound)} here, is its claim and is not checked; "
                "verify --optimal proves optimality"
            )
    outlet.deliver(content, reduced.source)


def _readings(
    target: Any, problem: str, path: str, encoding: str | None, note: Note
) -> tuple[list[Case], Any]:
    """Return the ways to read the solution, and the bound that it claims.

    An instance may have gone through a format without labels, and each of those numbers the nodes.
    """
    if TRAITS[problem].instance == "export":
        return [Case(target, problem, read_answer(path, target, encoding, note))], None
    spellings = [target, *(replace(target, labels=labels) for labels in written_labels(target))]
    labels = {str(label) for instance in spellings for label in instance.labels}
    claim = read_solution(path, open_solution(path, encoding, note), labels, problem)
    rows = rows_for(claim, problem, path, getattr(target, "weights", None) is not None, note)
    return [Case(one, problem, rows, claim.value) for one in spellings], claim.lower_bound


def _accepted(cases: list[Case], is_typed: bool, outlet: answers.Outlet, note: Note) -> Case:
    """Return the first reading that verifies. Any such reading lifts to the same value.

    A typed solution that fits the instance's own labels is taken at its word: one with a mistake
    could be right by chance under another numbering.
    """
    rejected: list[tuple[Case, Judgement]] = []
    for case in cases:
        judgement = judge(case)
        if judgement.valid:
            if rejected:
                note("read the solution by vertex numbers, as a format without labels has them")
            return case
        rejected.append((case, judgement))
        if is_typed and not _is_misnamed(rejected[0][1]):
            break
    closest = min(rejected, key=lambda reading: _is_misnamed(reading[1]))
    raise typer.Exit(report(*closest, outlet.as_json))


def _is_misnamed(judgement: Judgement) -> bool:
    kind = (judgement.witness or {}).get("kind")
    return kind in ("unknown_vertex", "not_an_edge", "unknown_node", "not_an_arc")


def _lifted(
    reduced: Reduced, case: Case, seconds: float
) -> MatchingResult | FlowResult | UFlowResult | SetResult:
    """The bound is our own: a maximal matching has at least half the edges of any other."""
    source, problem = reduced.source, reduced.source_problem.name
    solution = paths_of(case.instance, case.solution) if case.problem == "uflow" else case.solution
    solved = reduced.target_problem.encode(case.instance, solution)
    if problem == "uflow" and case.problem == "flow":
        solved = _exact(case.instance, solved)
    lifted = reduced.lift_indexed(solved)
    if isinstance(source, Graph):
        if problem.endswith("matching"):
            bound = quick_bound(source, lifted)
            return MatchingResult.verified(source, lifted, bound, "lift", seconds)
        matching = greedy_matching(source, np.arange(source.edge_count))
        bound = len(matching) if problem == "vertex-cover" else quick_bound(source, matching)
        return SetResult.verified(problem, source, lifted, bound, "lift", seconds)
    capacities = source.capacities
    if problem == "uflow":
        return UFlowResult.verified(source, lifted, False, 0, "lift", seconds)
    lifted = _exact(source, lifted)
    scale = math.lcm(capacities.scale, lifted.scale)
    network = replace(source, capacities=Exact(capacities.on_scale(scale), scale))
    if "flow-to-bipartite" in reduced.rules:
        bound = (int(flow.objective(network, lifted)) + 1) // 2 * scale
    else:
        bound = -int(network.capacities.units[network.arcs[:, 1] == network.source].sum())
    return FlowResult.verified(network, lifted.on_scale(scale), bound, "lift", seconds)


def _exact(network: Network, amounts: Exact) -> Exact:
    """Replace a flow that another program has rounded by one that saturates the same arcs."""
    if flow.check(network, amounts):
        return amounts
    return least_maximal_flow(network, flow.saturated(network, amounts))
