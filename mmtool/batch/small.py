"""Solve the small graphs of a stream many at a time, as one disjoint union."""

from __future__ import annotations

import time
from functools import cached_property

import numpy as np

from mmtool.batch.rows import Row
from mmtool.formats.graphs import graph6
from mmtool.formats.records import Numbered
from mmtool.matching.engines.bitset import many
from mmtool.matching.maximum import MaximumSearch
from mmtool.result import FORMAT_VERSION
from mmtool.runtime.compiler.jit import INTERPRETED_EDGES
from mmtool.runtime.run import Run
from mmtool.vertex_sets.many import MAX_COLUMNS, solve_blocks
from mmtool.vertex_sets.system import system_of
from reductions.names import TRAITS
from reductions.problems.catalogue import PROBLEMS
from reductions.problems.graph import Graph

MAX_VERTICES = min(many.MAX_VERTICES, MAX_COLUMNS)
_AS_MATCHING = ("matching", "edge-dominating-set")
QUICK_PROBLEMS = (
    *(*_AS_MATCHING, "maximum-matching"),
    *(name for name, traits in TRAITS.items() if traits.solution == "vertices"),
)
_LABELS = list(Numbered(MAX_VERTICES, first=0))
# The rows share their pairs: making each anew takes longer than the search.
_PAIRS = [[u, v] for u in _LABELS for v in _LABELS]


class SmallGraphs:
    """The small graphs among some lines of a stream, joined into one graph, the `union`.

    Graph g comes from the line `places[g]`. The other lines are large, malformed or have loops.
    Graph g has `sizes[g]` edges, and the `nodes[g]` vertices of the union that start at `first[g]`.
    Edge e belongs to the graph `owner[e]`, and `ends[e]` are its ends in that graph's own numbers.
    """

    def __init__(self, lines: list[bytes]) -> None:
        counts, owner, self.ends = graph6.decode_small(lines, MAX_VERTICES)
        self.places: list[int] = np.flatnonzero(counts >= 0).tolist()
        self.nodes, self.owner = counts[counts >= 0], (np.cumsum(counts >= 0) - 1)[owner]
        self.sizes = np.bincount(self.owner, minlength=len(self.nodes))
        self.first = np.cumsum(self.nodes) - self.nodes
        self.union = Graph(range(self.nodes.sum()), self.ends + self.first[self.owner, None])

    @cached_property
    def home(self) -> np.ndarray:
        """For each vertex of the union, the graph that it belongs to."""
        return np.repeat(np.arange(len(self.nodes)), self.nodes)

    def degree_ranges(self) -> tuple[list[int], list[int]]:
        """Return the least and the greatest degree of each graph, which are 0 without a vertex."""
        degree = np.bincount(self.union.edges.ravel(), minlength=len(self.home))
        least, most = self.nodes.copy(), np.zeros_like(self.nodes)
        np.minimum.at(least, self.home, degree)
        np.maximum.at(most, self.home, degree)
        return least.tolist(), most.tolist()


class Optima:
    """Solves one problem on all the small graphs. `values[g]` is the optimum of graph g."""

    def __init__(self, graphs: SmallGraphs, problem: str) -> None:
        started = time.perf_counter()
        chosen, self._method = _solve(graphs, problem)
        if not (verdict := PROBLEMS[problem].check(graphs.union, chosen)):
            raise RuntimeError(f"internal error: a small graph's answer is wrong: {verdict.reason}")
        self._problem, self._traits = problem, TRAITS[problem]
        if self._traits.solution == "vertices":
            owner = graphs.home[chosen]
            keys = chosen - graphs.first[owner]
        else:
            owner = graphs.owner[chosen]
            keys = graphs.ends[chosen] @ np.array([MAX_VERTICES, 1])
        table = _LABELS if self._traits.solution == "vertices" else _PAIRS
        sizes = np.bincount(owner, minlength=len(graphs.nodes))
        self.values: list[int] = sizes.tolist()
        self._parts, self._ends = [table[key] for key in keys.tolist()], sizes.cumsum().tolist()
        self._sizes = list(zip(graphs.nodes.tolist(), graphs.sizes.tolist(), strict=True))
        self._seconds = round((time.perf_counter() - started) / max(1, len(sizes)), 4)

    def result(self, graph: int) -> Row:
        """Return the result object of one of the graphs."""
        value, end, (nodes, edges) = self.values[graph], self._ends[graph], self._sizes[graph]
        is_matching = self._problem == "matching"
        return {
            "format_version": FORMAT_VERSION,
            "problem": self._problem,
            "status": "optimal",
            "value": value,
            self._traits.bound: value,
            "matching" if is_matching else self._traits.solution: self._parts[end - value : end],
            "instance": {"nodes": nodes, "edges": edges},
            "method": self._method,
            "seconds": self._seconds,
            **({"weighted": False} if is_matching else {}),
            "two_sided": False,
        }


def _solve(graphs: SmallGraphs, problem: str) -> tuple[np.ndarray, str]:
    """Return an optimum of the union, in ascending order, and the name of the method."""
    if problem in _AS_MATCHING:
        chosen = many.solve_all(len(graphs.nodes), graphs.owner, graphs.ends)
        return np.flatnonzero(chosen), "branch"
    if problem == "maximum-matching":
        search = MaximumSearch(graphs.union, Run())
        search.work()
        edges, bound, method = search.answer()
        if bound != len(edges):
            raise RuntimeError("internal error: a maximum matching does not meet its bound")
        return edges, method
    is_cover, is_complement = "dominating" not in problem, problem == "independent-set"
    system = system_of(graphs.union, "vertex-cover" if is_cover else problem)
    sizes = np.column_stack([graphs.nodes, graphs.sizes if is_cover else graphs.nodes])
    spans = np.hstack([sizes.cumsum(axis=0) - sizes, sizes.cumsum(axis=0)])
    chosen = solve_blocks(system, spans, is_cover, 10 * len(graphs.ends) > INTERPRETED_EDGES)
    return np.flatnonzero(chosen != is_complement), "branch"
