"""Completing a flow to a maximal one.

A depth-first search walks along each cycle that it fills. That is quickest while cycles are short
or few, but a random network of a million arcs has a million long ones. Dynamic trees take
over there.
"""

from typing import NamedTuple

import numpy as np

from mmtool.flow.core.forest import (
    NONE,
    RIGHT,
    cut,
    holder_below,
    least_below,
    link,
    lower_below,
    root_of,
)
from mmtool.flow.core.residual import HalfArcs
from mmtool.runtime.compiler.jit import inlined, lean

_UNSEEN, _FINISHED = -1, -2
# The columns of `Walk.nodes`.
_POSITION, _CURSOR, _NEXT, _ROOM = range(4)


class Walk(NamedTuple):
    """The state of a depth-first search. Each row of `nodes` is read in one access to memory.

    A node's *current arc* is the one at its CURSOR. NEXT is the head of that arc. ROOM holds the
    arc's slack (its unused capacity), which is written back when the cursor moves on. POSITION is
    the node's place on the `path`, or else says that the node is unseen or finished.
    """

    nodes: np.ndarray
    path: np.ndarray


def new_walk(node_count: int, dtype: np.dtype) -> Walk:
    """Return room for a search on slacks of this type."""
    return Walk(np.empty((node_count, 4), dtype=dtype), np.empty(node_count, dtype=np.int64))


@lean
def fill_cycles(graph: HalfArcs, slack: np.ndarray, walk: Walk, steps: int) -> bool:
    """Push flow round cycles of arcs with `slack`. Return False if `steps` did not suffice for all.

    With the terminals merged in `graph`, that makes a feasible flow maximal. Invariant: no cycle
    with slack passes through a finished node, and the current arcs of `path[:depth]` form a simple
    path with slack.
    """
    nodes, path = walk
    for node in range(len(path)):
        nodes[node, _POSITION] = _UNSEEN
        _seek_arc(graph, slack, nodes, node, graph.first[node])
    for root in range(len(path)):
        if nodes[root, _POSITION] != _UNSEEN:
            continue
        nodes[root, _POSITION], path[0], depth = 0, root, 0
        while depth >= 0 and steps >= 0:
            node = path[depth]
            other = nodes[node, _NEXT]
            if other == NONE:
                nodes[node, _POSITION] = _FINISHED
                depth -= 1
            elif nodes[node, _ROOM] == 0 or nodes[other, _POSITION] == _FINISHED:
                _write_back(graph, slack, nodes, node)
                _seek_arc(graph, slack, nodes, node, nodes[node, _CURSOR] + 1)
            elif nodes[other, _POSITION] == _UNSEEN:
                depth += 1
                nodes[other, _POSITION], path[depth] = depth, other
            else:
                steps -= depth - nodes[other, _POSITION]
                depth = _fill(walk, nodes[other, _POSITION], depth)
    for node in range(len(path)):
        if nodes[node, _NEXT] != NONE:
            _write_back(graph, slack, nodes, node)
    return steps >= 0


@inlined
def _seek_arc(graph: HalfArcs, slack: np.ndarray, nodes: np.ndarray, node: int, place: int) -> None:
    """Move a node's cursor to its first outgoing arc from `place` on, if there is one."""
    while place < graph.first[node + 1] and graph.leaving[place] & 1:
        place += 1
    nodes[node, _CURSOR], nodes[node, _NEXT] = int(place), NONE
    if place < graph.first[node + 1]:
        half = graph.leaving[place]
        nodes[node, _NEXT], nodes[node, _ROOM] = int(graph.head[half]), slack[half >> 1]


@inlined
def _write_back(graph: HalfArcs, slack: np.ndarray, nodes: np.ndarray, node: int) -> None:
    slack[graph.leaving[nodes[node, _CURSOR]] >> 1] = nodes[node, _ROOM]


@lean
def _fill(walk: Walk, low: int, high: int) -> int:
    """Fill the cycle through `path[low:high + 1]`, and return the depth of its first full arc."""
    nodes, path = walk
    tightest, amount = low, nodes[path[low], _ROOM]
    for step in range(low + 1, high + 1):
        if nodes[path[step], _ROOM] < amount:
            tightest, amount = step, nodes[path[step], _ROOM]
    for step in range(low, high + 1):
        nodes[path[step], _ROOM] -= amount
        if step > tightest:
            nodes[path[step], _POSITION] = _UNSEEN
    return tightest


@lean
def fill_long_cycles(
    graph: HalfArcs, slack: np.ndarray, forest: np.ndarray, scratch: np.ndarray
) -> None:
    """Do the job of `fill_cycles` in logarithmic time for each arc (Sleator and Tarjan 1983).

    Invariant: no cycle with slack passes through a finished node. Each other node is either on the
    stack of `roots`, or has the arc `linked` in the forest, which then holds that arc's slack.
    """
    size = len(graph.first) - 1
    linked, cursor, roots = scratch[0], scratch[1], scratch[2]
    for node in range(size):
        linked[node], cursor[node], roots[node] = _UNSEEN, graph.first[node], node
    while size:
        node = roots[size - 1]
        if cursor[node] == graph.first[node + 1]:
            size = _finish(graph, slack, forest, scratch, node, size - 1)
            continue
        half = graph.leaving[cursor[node]]
        arc, other = half >> 1, graph.head[half]
        if half & 1 or slack[arc] == 0 or linked[other] == _FINISHED:
            cursor[node] += 1
        elif other == node:
            slack[arc] = 0
        elif root_of(forest, other) != node:
            link(forest, node, other, slack[arc])
            linked[node], size = arc, size - 1
        else:
            amount = min(slack[arc], least_below(forest, node))
            slack[arc] -= amount
            lower_below(forest, node, amount)
            while forest[node, RIGHT] != NONE and least_below(forest, node) == 0:
                node = holder_below(forest, node)
                size = _release(slack, forest, scratch, node, size)


@inlined
def _release(
    slack: np.ndarray, forest: np.ndarray, scratch: np.ndarray, node: int, size: int
) -> int:
    """Take a node's arc out of the forest, stack it as a root, and return the stack's size."""
    linked, roots = scratch[0], scratch[2]
    slack[linked[node]] = cut(forest, node)
    linked[node], roots[size] = _UNSEEN, node
    return size + 1


@inlined
def _finish(
    graph: HalfArcs,
    slack: np.ndarray,
    forest: np.ndarray,
    scratch: np.ndarray,
    node: int,
    size: int,
) -> int:
    """Finish a root that has no way on, and release the nodes whose arcs lead to it."""
    linked = scratch[0]
    linked[node] = _FINISHED
    for place in range(graph.first[node], graph.first[node + 1]):
        half = graph.leaving[place]
        if linked[graph.head[half]] == half >> 1:
            size = _release(slack, forest, scratch, graph.head[half], size)
    return size
