"""This module finds the arcs that can be taken in advance: those that lie on just one path."""

from __future__ import annotations

import graphlib

import numpy as np

from mmtool.flow.core.flows import Flows
from mmtool.flow.core.shrink import useful_arcs
from reductions.errors import InputError
from reductions.problems.walks import directed_cycle


def only_paths(flows: Flows) -> dict[int, list[int]]:
    """Return the path of each arc that lies on just one way from the source to the sink."""
    arcs = np.flatnonzero(useful_arcs(flows))
    ends = flows.network.arcs[arcs]
    is_returning = (ends[:, 1] == flows.source) | (ends[:, 0] == flows.sink)
    if is_returning.any() or directed_cycle(flows.node_count, ends) is not None:
        raise InputError("taking an arc needs a network without cycles, such as --forward leaves")
    before, after = (
        _only_ways(arcs, ends, flows.source),
        _only_ways(arcs, ends[:, ::-1], flows.sink),
    )
    paths = {
        arc: [*before[tail], arc, *after[head]]
        for arc, (tail, head) in zip(arcs.tolist(), ends.tolist(), strict=True)
        if tail in before and head in after
    }
    if not paths:
        raise InputError("an arc can be taken only if just one path leads through it, and none is")
    return paths


def _only_ways(arcs: np.ndarray, ends: np.ndarray, start: int) -> dict[int, list[int]]:
    """Return the arcs of the way to each node that `start` reaches in just one way."""
    is_only = np.bincount(ends[:, 1])[ends[:, 1]] == 1 if len(ends) else []
    last = {
        head: (tail, arc)
        for arc, (tail, head) in zip(arcs[is_only].tolist(), ends[is_only].tolist(), strict=True)
    }
    ways: dict[int, list[int]] = {start: []}
    for node in graphlib.TopologicalSorter(
        {head: [tail] for head, (tail, _) in last.items()}
    ).static_order():
        if node in last and last[node][0] in ways:
            ways[node] = [*ways[last[node][0]], last[node][1]]
    return ways
