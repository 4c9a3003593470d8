"""From an elimination order to the list of steps that a pass carries out."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from mmtool.matching.core.adjacency import Adjacency, adjacency
from mmtool.matching.core.component import Component
from mmtool.matching.orders.bags import trace
from mmtool.runtime.compiler.bits import lowest_bit
from mmtool.runtime.compiler.jit import compiled, lean

# A step makes a table for the vertices low..high. If `vertex == high` it eliminates that vertex
# from table `first` (-1: nothing yet); otherwise it joins `first` and `second`, below `vertex`.
STEP = np.dtype([(name, np.int64) for name in ("vertex", "low", "high", "first", "second")])


class Plan(NamedTuple):
    """The steps of a pass, and the graph renumbered so that each subtree is a range of vertices.

    The tree is the elimination tree. `position` has the new number of each vertex, and the subtree
    of v runs from `low[v]` to v. The *bag* of v is `bags[bag_start[v]:bag_start[v + 1]]`: v, then
    the later vertices next to its subtree. A vertex's `slot` is its bit in a state, and vertices
    that share a bag have different slots. Narrow subtrees come first in `steps`, so that their
    waste is known before the wide tables are built.
    """

    graph: Adjacency
    forced: np.ndarray
    costs: np.ndarray
    position: np.ndarray
    low: np.ndarray
    bag_start: np.ndarray
    bags: np.ndarray
    slot: np.ndarray
    steps: np.ndarray

    def on_one_branch(self, vertex_sets: np.ndarray) -> np.ndarray:
        """Say for each row of original vertices whether one path to a root passes them all."""
        ordered = np.sort(self.position[vertex_sets], axis=1)
        return (self.low[ordered[:, 1:]] <= ordered[:, :-1]).all(axis=1)


def make_plan(component: Component, order: np.ndarray) -> Plan:
    """Plan a pass. No bag of `order` may hold more than `MAX_WIDTH + 1` vertices."""
    n = len(order)
    parent, sizes = np.full(n, -1), np.ones(n, dtype=np.int64)
    trace(component.adjacency, order, parent, sizes, np.zeros(0, dtype=np.int64))
    subtree, widest = np.ones(n, dtype=np.int64), sizes.copy()
    compiled(_accumulate)(order, parent, subtree, widest)
    position = np.empty(n, dtype=np.int64)
    by_size = np.argsort(-subtree, kind="stable")
    compiled(_number)(by_size, parent, subtree, position, np.full(n + 1, n - 1))

    original = np.argsort(position)
    graph = adjacency(n, position[component.edges])
    low = np.arange(n) - subtree[original] + 1
    bag_start = np.append(0, sizes[original].cumsum())
    bags = np.empty(bag_start[-1], dtype=np.int64)
    bags[bag_start[:-1]] = np.arange(n)
    parent = np.full(n, -1)
    trace(graph, np.arange(n), parent, bag_start[:-1] + 1, bags)

    steps, slot = np.empty(2 * n, dtype=STEP), np.empty(n, dtype=np.int64)
    schedule = np.argsort(widest[original], kind="stable")
    count = compiled(_list_steps)(schedule, low, steps, np.empty((2, n), dtype=np.int64))
    compiled(_assign_slots)(bag_start, bags, slot)
    forced, costs = component.forced[original], component.costs
    return Plan(graph, forced, costs, position, low, bag_start, bags, slot, steps[:count])


@lean
def _accumulate(
    order: np.ndarray, parent: np.ndarray, subtree: np.ndarray, widest: np.ndarray
) -> None:
    for vertex in order:
        if parent[vertex] >= 0:
            subtree[parent[vertex]] += subtree[vertex]
            widest[parent[vertex]] = max(widest[parent[vertex]], widest[vertex])


@lean
def _number(
    by_size: np.ndarray,
    parent: np.ndarray,
    subtree: np.ndarray,
    position: np.ndarray,
    vacant: np.ndarray,
) -> None:
    """Number in postorder, the largest child last. `vacant[-1]` serves the roots."""
    for vertex in by_size:
        position[vertex] = vacant[parent[vertex]]
        vacant[parent[vertex]] -= subtree[vertex]
        vacant[vertex] = position[vertex] - 1


@lean
def _list_steps(
    schedule: np.ndarray, low: np.ndarray, steps: np.ndarray, scratch: np.ndarray
) -> int:
    """Fill in the joins and then the elimination of each vertex. Return the number of steps.

    `scratch[0]` holds each vertex's last step, and `scratch[1]` the children of the current vertex.
    """
    count = 0
    for vertex in schedule:
        child, children = vertex - 1, 0
        while child >= low[vertex]:
            scratch[1, children] = child
            child, children = low[child] - 1, children + 1
        table = scratch[0, scratch[1, children - 1]] if children else -1
        for place in range(max(children, 1) - 2, -2, -1):
            step = steps[count]
            step["vertex"], step["low"], step["first"] = vertex, low[vertex], table
            step["high"] = vertex if place < 0 else scratch[1, place]
            step["second"] = -1 if place < 0 else scratch[0, scratch[1, place]]
            table, count = count, count + 1
        scratch[0, vertex] = table
    return count


@lean
def _assign_slots(bag_start: np.ndarray, bags: np.ndarray, slot: np.ndarray) -> None:
    for vertex in range(len(slot) - 1, -1, -1):
        taken = 0
        for place in range(bag_start[vertex] + 1, bag_start[vertex + 1]):
            taken |= 1 << slot[bags[place]]
        slot[vertex] = lowest_bit(~taken)
