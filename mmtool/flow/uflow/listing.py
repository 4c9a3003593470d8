"""This module lists the simple paths from the source to the sink, if they are few enough."""

from __future__ import annotations

import itertools

import numpy as np

from mmtool.flow.core.flows import Flows
from mmtool.flow.core.residual import HalfArcs
from mmtool.runtime.compiler.jit import is_loaded, lean, sized

# At most so many paths are listed, in at most so many steps of finding and copying them.
MAX_PATHS, MAX_STEPS = 50_000, 4_000_000
# The interpreter takes so many steps in about the time that the compiler needs to load.
INTERPRETED_STEPS = 200_000

TOO_MANY, OUT_OF_STEPS = -1, -2


def all_paths(flows: Flows) -> list[tuple[int, ...]] | None:
    """Return the arcs of every simple s-t path, or None if they are too many."""
    for steps in (INTERPRETED_STEPS, MAX_STEPS):
        arcs = np.empty(steps + flows.node_count, dtype=np.int32)
        walk, cursor = np.full((2, flows.node_count), -1)
        loop = sized(list_paths, steps > INTERPRETED_STEPS or is_loaded(list_paths))
        size = loop(flows.graph, flows.source, flows.sink, MAX_PATHS, walk, cursor, arcs)
        if size != OUT_OF_STEPS:
            break
    if size < 0:
        return None
    ends = 1 + np.flatnonzero(flows.heads[arcs[:size]] == flows.sink)
    return [tuple(arcs[start:end].tolist()) for start, end in itertools.pairwise([0, *ends])]


@lean
def list_paths(
    graph: HalfArcs,
    source: int,
    sink: int,
    most: int,
    walk: np.ndarray,
    cursor: np.ndarray,
    arcs: np.ndarray,
) -> int:
    """Write one path after another into `arcs`, and return how much of it they fill.

    `walk[:depth]` has the arcs from the source to `node`. For each node on that walk, `cursor` has
    the place of its next half-arc, and for any other node it is -1. Each arc that is tried or
    copied is a step, and there are as many steps as leave room in `arcs` for one more path.
    """
    node, depth, size, steps, count = source, 0, 0, 0, 0
    cursor[source] = graph.first[source]
    while steps < len(arcs) - len(walk):
        if cursor[node] == graph.first[node + 1]:
            if not depth:
                return size
            cursor[node], depth, steps = -1, depth - 1, steps + 1
            node = graph.head[2 * walk[depth] + 1]
            continue
        half = graph.leaving[cursor[node]]
        cursor[node] += 1
        if half & 1:
            continue
        head, walk[depth], steps = graph.head[half], half >> 1, steps + 1
        if head == sink:
            for place in range(depth + 1):
                arcs[size + place] = walk[place]
            size, steps, count = size + depth + 1, steps + depth, count + 1
            if count > most:
                return TOO_MANY
        elif cursor[head] < 0:
            node, depth, cursor[head] = head, depth + 1, graph.first[head]
    return OUT_OF_STEPS
