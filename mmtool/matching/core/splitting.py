"""This module cuts a graph into components, and puts their answers together again."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Literal

import numpy as np

from mmtool.matching.core.adjacency import Adjacency, adjacency, components, take_greedily
from mmtool.matching.core.component import Component
from mmtool.matching.kernel.shrink import Kernel, shrink
from mmtool.runtime.work import tuned
from reductions.exact import integer_array
from reductions.problems.graph import Graph
from reductions.problems.walks import without_idle_nodes
from reductions.sorting import stable_order

# Components of up to this many vertices are solved as one if there are over a hundred of them. More
# saves the set-up of further ones, and makes the dynamic program wider.
TINY = tuned(14)


@dataclass(frozen=True)
class Split:
    """A graph that has been shrunk by the kernel and cut into `components`, smallest first.

    Its optimum is `paid` plus the optima of the components. `settled` has the edges of the graph
    that the kernel has matched, and `edge_ids[i]` those of component i. `journal` lists the rules
    that the kernel has applied.
    """

    graph: Graph
    large: bool
    paid: int
    settled: np.ndarray
    components: list[Component]
    edge_ids: list[np.ndarray]
    journal: np.ndarray

    def bounds(self) -> tuple[int, int]:
        """Return the value that `matching` will not exceed, and the lower bound."""
        bests = [component.best for component in self.components]
        return self.paid + sum(b.value for b in bests), self.paid + sum(b.counted for b in bests)

    def matching(self) -> np.ndarray:
        """Combine the components' solutions into a maximal matching of the graph."""
        parts = zip(self.edge_ids, self.components, strict=True)
        chosen = [ids[component.best.solution] for ids, component in parts]
        return greedy(self.graph, np.concatenate([self.settled, *chosen]), self.large)

    def method(self) -> str:
        """Name the method that last improved the incumbent of the largest component."""
        return self.components[-1].best.method if self.components else "kernel"


def greedy(graph: Graph, first: np.ndarray, large: bool) -> np.ndarray:
    """Return the maximal matching that takes the edges `first`, and then any others."""
    order = np.concatenate([first, np.arange(graph.edge_count)])
    matched = np.zeros(graph.node_count, dtype=np.bool_)
    return take_greedily(graph.edges.astype(np.int32), order, matched, large)


def in_one_piece(graph: Graph, large: bool) -> Split:
    """Keep the graph as it is, but for its isolated vertices."""
    everything = np.arange(graph.edge_count)
    component = _component(graph, everything, np.zeros(graph.node_count, dtype=np.bool_), large)
    return Split(graph, large, 0, everything[:0], [component], [everything], everything[:0])


def split(
    graph: Graph,
    large: bool,
    lump: bool,
    halt: np.ndarray,
    rules: Literal["on", "logged", "off"] = "on",
    arrays: Adjacency | None = None,
) -> Split:
    """Shrink the graph, unless it has weights or the `rules` are off, and separate what is left.

    With `lump`, many tiny components are joined into one. Once `halt[0]` is set, so are all the
    components that have not been set up yet. `arrays` is the graph's adjacency, if the caller has
    it.
    """
    n, arrays = graph.node_count, arrays or adjacency(graph.node_count, graph.edges)
    if graph.weights is None and rules != "off":
        kernel = shrink(arrays, large, halt, keeps_journal=rules == "logged")
    else:
        nobody = np.zeros(n, dtype=np.bool_)
        kernel = Kernel(np.diff(arrays.first) > 0, nobody, 0, np.zeros((0, 2), dtype=np.int64))
    label = components(arrays, kernel.alive, large)[0]
    sizes = np.bincount(label[kernel.alive], minlength=n)
    tiny = (sizes > 0) & (sizes <= TINY)
    if lump and np.count_nonzero(tiny) > 100:
        label[kernel.alive & tiny[label]] = tiny.argmax()

    left_over = np.flatnonzero(kernel.alive[graph.edges[:, 0]] & kernel.alive[graph.edges[:, 1]])
    owners = label[graph.edges[left_over, 0]]
    order = stable_order(owners)
    groups = np.split(left_over[order], np.flatnonzero(np.diff(owners[order])) + 1)
    groups = sorted(filter(len, groups), key=len)
    parts: list[Component] = []
    while len(parts) < len(groups):
        if halt[0]:
            groups[len(parts) :] = [np.concatenate(groups[len(parts) :])]
        parts.append(_component(graph, groups[len(parts)], kernel.forced, large))
    settled = _edges_between(graph, kernel.pairs)
    return Split(graph, large, kernel.paid, settled, parts, groups, kernel.journal)


def _edges_between(graph: Graph, pairs: np.ndarray) -> np.ndarray:
    mate = np.full(graph.node_count, -1)
    mate[pairs] = pairs[:, ::-1]
    return np.flatnonzero(mate[graph.edges[:, 0]] == graph.edges[:, 1])


def _component(graph: Graph, edge_ids: np.ndarray, forced: np.ndarray, large: bool) -> Component:
    vertices, ends = without_idle_nodes(graph.edges.take(edge_ids, axis=0))
    weights = None if graph.weights is None else integer_array(graph.weights.units[edge_ids])
    return Component(ends, forced[vertices], weights, large)
