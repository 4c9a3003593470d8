"""This engine runs the shared branch and cut on the program of a component."""

from __future__ import annotations

import itertools

from mmtool.cutting.problem import STEPS
from mmtool.cutting.program import Rows
from mmtool.cutting.record import Record
from mmtool.cutting.tree import Tree
from mmtool.cutting.workers import BranchAndCut
from mmtool.matching.core.component import Component
from mmtool.matching.workbench import Workbench
from mmtool.proofs.component_log import ComponentLog
from mmtool.proofs.steps import Steps
from mmtool.runtime.engine import Engine, Gives
from mmtool.runtime.run import Run
from mmtool.runtime.work import CALL, STEP, Worker


def _workers(bench: Workbench, run: Run) -> list[Worker]:
    component = bench.component
    record = None if component.log is None else _record(component, component.log)
    search = BranchAndCut(bench.problem, run.seed, record, bench.sharers)
    return search.workers(1 if component.is_huge else run.threads)


def _record(component: Component, log: ComponentLog) -> Record:
    """Return a record for the search, and let the log take its proofs from that."""
    subgraph, m = log.subgraph, component.edge_count

    def derive(cuts: Rows, cut: int, label: str) -> str:
        members = cuts.matrix.column[cuts.matrix.first[cut] : cuts.matrix.first[cut + 1]] - m
        return f"{label} pol {subgraph.clique(members.tolist())};"

    record = Record(log.proof, subgraph.names, derive)

    def refute(bound: int) -> Steps | None:
        steps = record.refutation(bound, log.flag) if bound <= component.best.counted else None
        rows = subgraph.vertex_rows(component.weights is not None)
        return steps and itertools.chain(rows, subgraph.edge_rows(component.required), steps)

    log.refuters.append(refute)
    return record


def _first_lp(bench: Workbench) -> float:
    return 30 * CALL + STEPS * STEP * bench.component.edge_count


CUTTING = Engine("cutting", Gives.LOGGED_BOUNDS, _workers, set_up=_first_lp)

# The root alone gives the method "local" its bound.
ROOT = Engine[Workbench](
    "root",
    Gives.BOUNDS,
    lambda bench, run: [Tree(bench.problem, run.seed).cut_root(0)],
    fits=lambda bench: bench.component.log is None,
    set_up=_first_lp,
)
