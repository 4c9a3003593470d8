"""This module is a whole solve: a greedy set, the kernel, and then the engines on each part."""

from __future__ import annotations

import threading
from typing import TYPE_CHECKING

import numpy as np

from mmtool.matching.core.component import HUGE_EDGES
from mmtool.matching.core.interpreter import interpreter
from mmtool.matching.opening import SMALL_WORK
from mmtool.runtime.compiler.jit import is_loaded
from mmtool.runtime.run import Answer, Bounds, NoAnswerYet, Run
from mmtool.runtime.scheduler import run_schedule
from mmtool.runtime.shares import Schedule
from mmtool.runtime.statistics import Turn
from mmtool.runtime.work import FIRST_SLICE, LOOKUP
from mmtool.vertex_sets import schedule
from mmtool.vertex_sets.greedy import greedy_choice
from mmtool.vertex_sets.kernel import shrunk
from mmtool.vertex_sets.many import MAX_COLUMNS
from mmtool.vertex_sets.parts import Part, Pieces, lumped, split, whole_part
from mmtool.vertex_sets.search import search
from mmtool.vertex_sets.system import system_of
from reductions.errors import InputError
from reductions.problems.graph import Graph

if TYPE_CHECKING:
    from mmtool.proofs.log import Proof

_LOOPS = "a vertex with a loop cannot be chosen"
_INFEASIBLE = f"the graph has no independent dominating set, because {_LOOPS}"


class VertexSetSearch:
    """The search runs `work` under supervision. At any moment `answer` gives the best so far.

    `_stages` has the whole system, and then what the kernel has left of it. With a `proof`, only
    the bounds that it shows count, and each answer concludes it.
    """

    def __init__(
        self, graph: Graph, problem: str, method: str, run: Run, proof: Proof | None = None
    ) -> None:
        if proof is not None and method not in ("auto", "cutting"):
            raise InputError(f"the method {method} cannot write a proof; auto and cutting can")
        self._graph, self._method, self._run, self._proof = graph, method, run, proof
        self._is_complement = problem == "independent-set"
        self._problem = "vertex-cover" if self._is_complement else problem
        self._large = not interpreter.admits(graph.edge_count) or is_loaded(search)
        self._stages: list[Pieces] = []
        self._first_lock = threading.Lock()
        run.reserve(10 * LOOKUP * graph.edge_count)  # The answer must be put together and verified.

    def work(self) -> None:
        """Solve until done or stopped."""
        run, graph = self._run, self._graph
        with run.statistics.timing(Turn("greedy")) as turn:
            (whole,) = self._first().parts
            turn.solutions, turn.bounds = int(whole.best.solution is not None), 1
        if graph.edge_count > HUGE_EDGES:  # The kernel may take longer than the time limit.
            with run.statistics.timing(Turn("lp"), whole.best):
                whole.raise_prices()
        if whole.best.is_settled or run.stopped:
            return
        is_tiny = graph.node_count <= MAX_COLUMNS and graph.loops is None
        if not is_tiny or self._proof is not None:
            with run.statistics.timing(Turn("kernel")) as turn:
                before, after = self._stages[0], self._shrunk(whole)
                self._stages.append(after)
                turn.solutions = int((after.value() or 0) < (before.value() or 0))
                turn.bounds = int(after.bound() > before.bound())
        parts = self._stages[-1].parts
        if self._method in ("auto", "branch") and self._proof is None:
            _search_at_once(parts, self._large, run)
        if self._method == "branch" and not all(map(schedule.BITSET.fits, parts)):
            run.say(f"branch takes at most {schedule.MOST_BRANCH_VERTICES:,} vertices")
        run_schedule(schedule.METHODS[self._method], parts, run)

    def _first(self) -> Pieces:
        """Find a first set, or wait for the thread that has begun to."""
        with self._first_lock:
            if not self._stages:
                system = system_of(self._graph, self._problem)
                _require_columns(system.rows.lengths)
                whole = whole_part(system, self._problem == "vertex-cover")
                whole.offer(greedy_choice(system, self._large), "greedy")
                nothing = np.zeros(0, dtype=np.int64)
                self._stages.append(self._logged(Pieces(nothing, [whole], nothing)))
            return self._stages[0]

    def _shrunk(self, whole: Part) -> Pieces:
        """Apply the kernel, and give each part what the rules have made of the first set."""
        first, large = whole.best.solution, self._large
        start = np.zeros(len(whole.columns), np.bool_) if first is None else first
        kernel = shrunk(whole.system, whole.is_cover, start, large, self._run.halt)
        rows = whole.system.rows
        _require_columns(rows.sums(kernel.open_columns[rows.column])[kernel.open_rows])
        parts = lumped(whole, kernel)
        if parts and self._method != "mip":
            solves_small = large and first is not None and self._proof is None
            parts = split(parts[0], large, solves_small and self._method in ("auto", "branch"))
        for part in parts if first is not None else ():
            part.offer(kernel.chosen[part.columns], "greedy")
        return self._logged(Pieces(np.flatnonzero(kernel.taken), parts, kernel.journal))

    def _logged(self, pieces: Pieces) -> Pieces:
        if self._proof is not None:
            from mmtool.vertex_sets.proof import PartLog

            for number, part in enumerate(pieces.parts):
                part.log, part.best.logged = PartLog(self._proof, part, number), part.best.bound
        return pieces

    def bounds(self) -> Bounds:
        """Return the best size and the best bound so far."""
        stages = self._stages[:]
        values = [value for stage in stages if (value := stage.value()) is not None]
        if not values:
            return None, None
        return self._size(min(values)), self._size(max(stage.bound() for stage in stages))

    def answer(self) -> Answer:
        """Return the best vertices, the best bound, and the name of the method that got there."""
        first, last = self._first(), self._stages[-1]
        if any(part.best.proven and part.best.solution is None for part in last.parts):
            raise InputError(_INFEASIBLE)
        strongest = max(last, first, key=Pieces.bound)
        bounds = [part.best.counted for part in strongest.parts]
        solved = first if last.value() is None else last
        if solved.value() is None:
            raise NoAnswerYet(f"no independent dominating set was found in time, and {_LOOPS}")
        chosen = np.concatenate([solved.taken, *(p.columns[p.best.solution] for p in solved.parts)])
        if self._proof is not None:
            from mmtool.vertex_sets.proof import conclude

            conclude(self._proof, self._graph.node_count, strongest, bounds, chosen)
        if self._is_complement:
            chosen = np.delete(np.arange(self._graph.node_count), chosen)
        method = last.parts[-1].best.method if last.parts else "kernel"
        return Answer(chosen, self._size(len(strongest.taken) + sum(bounds)), method)

    def _size(self, chosen: int) -> int:
        return self._graph.node_count - chosen if self._is_complement else chosen


def _require_columns(row_sizes: np.ndarray) -> None:
    if not row_sizes.all():
        raise InputError(_INFEASIBLE)


def _search_at_once(parts: list[Part], large: bool, run: Run) -> None:
    """Give the small and the dense parts a little of the bitset search alone, on this thread.

    Unless the graph is `large` the interpreter runs it, which may spare the loading of numba.
    """
    alone = Schedule({schedule.BITSET if large else schedule.INTERPRETED_BITSET: [1]})
    for part in parts:
        width = len(part.columns)
        if width <= MAX_COLUMNS or (width <= 4 * MAX_COLUMNS and schedule.is_dense(part)):
            work = SMALL_WORK if width <= MAX_COLUMNS else FIRST_SLICE
            run_schedule(alone, [part], run, work)
