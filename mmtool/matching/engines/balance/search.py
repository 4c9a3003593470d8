"""A depth-first search over which vertices are covered, `LANES` subproblems at a time."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from mmtool.matching.engines.balance.loads import Loads, add_up, even_out, is_refuted
from mmtool.runtime.compiler import LANES
from mmtool.runtime.compiler.jit import lean

# In place of the size of the stack: a cover was reached that the balance allows, or room ran out.
STUCK = -1


class Stack(NamedTuple):
    """The open subproblems, with the subproblem as the first index. `Loads` explains the fields."""

    weight: np.ndarray
    allowed: np.ndarray
    level: np.ndarray


@lean
def explore(loads: Loads, stack: Stack, size: int, batches: int, rounds: int) -> int:
    """Replace the top subproblems by their children, so many times. Return the stack's size."""
    while size and batches:
        count = min(size, LANES)
        size, batches = size - count, batches - 1
        for lane in range(count):
            _copy(stack.weight[size + lane], loads.weight[:, lane])
            _copy(stack.allowed[size + lane], loads.allowed[:, lane])
            _copy(stack.level[size + lane], loads.level[:, lane])
        even_out(loads, rounds)
        for side in range(2):
            add_up(loads, side, 1, loads.degree)
        for lane in range(count):
            if not is_refuted(loads, lane):
                vertex = _busiest(loads, lane)
                if vertex < 0 or size + 2 > len(stack.weight):
                    return STUCK
                _branch(loads, lane, vertex, stack, size)
                size += 2
    return size


@lean
def _copy(source: np.ndarray, target: np.ndarray) -> None:
    for place in range(len(source)):
        target[place] = source[place]


@lean
def _busiest(loads: Loads, lane: int) -> int:
    """Return an open vertex with many open neighbours of high level, or -1 if no edge is open."""
    chosen, best = -1, 0.0
    for side in range(2):
        worth = loads.level[1 - side, lane] ** 0.5
        for vertex in range(loads.start[side], loads.start[side + 1]):
            if worth * loads.degree[vertex, lane] > best and loads.weight[vertex, lane]:
                chosen, best = vertex, worth * loads.degree[vertex, lane]
    return chosen


@lean
def _branch(loads: Loads, lane: int, vertex: int, stack: Stack, size: int) -> None:
    """Push the child that covers the vertex, and then the one that exposes it."""
    graph, side = loads.graph, int(vertex >= loads.start[1])
    for child in range(size, size + 2):
        _copy(loads.weight[:, lane], stack.weight[child])
        _copy(loads.allowed[:, lane], stack.allowed[child])
        _copy(loads.level[:, lane], stack.level[child])
        stack.weight[child, vertex] = 0
    stack.allowed[size, side] -= 1
    stack.allowed[size + 1, 1 - side] -= loads.degree[vertex, lane]
    for place in range(graph.first[vertex], graph.first[vertex + 1]):
        stack.weight[size + 1, graph.neighbour[place]] = 0
