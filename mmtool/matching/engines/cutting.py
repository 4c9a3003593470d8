"""These engines run the shared branch and cut on a component's program, or on its pooled form."""

from __future__ import annotations

import itertools
import threading
from functools import partial

from mmtool.cutting.problem import STEPS
from mmtool.cutting.program import Rows
from mmtool.cutting.record import Record
from mmtool.cutting.tree import Tree
from mmtool.cutting.workers import BranchAndCut
from mmtool.matching.core.component import Component
from mmtool.matching.model.pooled import PooledProblem, is_worth_pooling
from mmtool.matching.workbench import Workbench
from mmtool.proofs.component_log import ComponentLog
from mmtool.proofs.matching_rows import Subgraph
from mmtool.proofs.steps import Steps
from mmtool.runtime.engine import Engine, Gives
from mmtool.runtime.run import Run
from mmtool.runtime.work import CALL, LONGEST_SLICE, STEP, Worker


def _workers(bench: Workbench, run: Run) -> list[Worker]:
    component = bench.component
    record = None if component.log is None else _record(component, component.log)
    search = BranchAndCut(bench.problem, run.seed, record, bench.sharers)
    bench.tree = search.tree
    return search.workers(1 if component.is_huge else run.threads)


def _record(component: Component, log: ComponentLog) -> Record:
    """Return a record for the search, and let the log take its proofs from that."""
    subgraph = log.subgraph
    record = Record(log.proof, subgraph.names, partial(_derive, subgraph, component.edge_count))

    def refute(bound: int) -> Steps | None:
        steps = record.refutation(bound, log.flag) if bound <= component.best.counted else None
        rows = subgraph.given_rows(component.weights is not None, component.required)
        return steps and itertools.chain(rows, steps)

    log.refuters.append(refute)
    return record


def _derive(subgraph: Subgraph, x_columns: int, cuts: Rows, cut: int, label: str) -> str:
    """Return the proof step for a `STATED` cut: a biclique if it has premises, or else a clique."""
    columns, members = (
        rows.column[rows.first[cut] : rows.first[cut + 1]] for rows in (cuts.matrix, cuts.premises)
    )
    if len(members):
        return subgraph.biclique(label, members[::2].tolist(), members[1::2].tolist())
    return f"{label} pol {subgraph.clique((columns - x_columns).tolist())};"


def _pooled_workers(bench: Workbench, run: Run) -> list[Worker]:
    problem, log = PooledProblem(bench.component), bench.component.log
    record = None if log is None else _pooled_record(problem, log)
    search = BranchAndCut(problem, run.seed, record, bench.sharers)

    has_ended = threading.Event()

    def has_chance(_work: float | None) -> bool:
        """Say whether the pooled search should go on.

        It ends if it is spent, or if its root is over half an edge weaker than the full model's.
        Its faster nodes make up for a smaller difference. A worker that ends keeps its nodes, so
        all the others must end too.
        """
        tree, full, root = search.tree, bench.tree, search.tree.relaxation.bound
        is_weak = tree.is_open and full is not None and 2 * full.relaxation.bound > root + 1
        if is_weak or problem.is_spent:
            has_ended.set()
        return not has_ended.is_set()

    # The pooled search may lead the bound and yet never close the gap, so it leaves half the
    # threads to the other engines.
    workers = search.workers(max(run.threads // 2, 1))
    return [itertools.takewhile(has_chance, worker) for worker in workers]


def _pooled_record(problem: PooledProblem, log: ComponentLog) -> Record:
    subgraph, kept = log.subgraph, problem.kept
    names = [subgraph.names[edge] for edge in kept] + subgraph.names[len(subgraph.ends) :]
    record = Record(log.proof, names, partial(_derive, subgraph, len(kept)))

    def refute(bound: int) -> Steps | None:
        halves = 2 * bound - 1
        steps = record.refutation(halves, log.flag) if bound <= problem.reached else None
        rows = subgraph.pooled_rows(problem.is_pooled, kept, kept[problem.required])
        renamed = (f"@{new} pol @{old};" for new, old in enumerate(problem.rows.tolist()))
        return steps and itertools.chain(rows, renamed, steps)

    log.refuters.append(refute)
    return record


def _first_lp(bench: Workbench) -> float:
    return 30 * CALL + STEPS * STEP * bench.component.edge_count


CUTTING = Engine("cutting", Gives.LOGGED_BOUNDS, _workers, set_up=_first_lp)

POOLED = Engine[Workbench](
    "pooled",
    Gives.LOGGED_BOUNDS,
    _pooled_workers,
    fits=lambda bench: is_worth_pooling(bench.component),
    set_up=lambda bench: 4 * LONGEST_SLICE + 8 * _first_lp(bench),
)

# The root alone gives the method "local" its bound.
ROOT = Engine[Workbench](
    "root",
    Gives.BOUNDS,
    lambda bench, run: [Tree(bench.problem, run.seed).cut_root(0)],
    fits=lambda bench: bench.component.log is None,
    set_up=_first_lp,
)
