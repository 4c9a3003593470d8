"""Adjacency arrays, the form in which compiled loops see a graph."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from mmtool.runtime.compiler.jit import inlined, lean, sized
from reductions.sorting import stable_order


class Adjacency(NamedTuple):
    """The neighbours of each vertex, and the numbers of the edges to them.

    A *place* is an index into `neighbour` and `edge`. Vertex v has the places from `first[v]` up to
    `first[v + 1]`, sorted by neighbour.
    """

    first: np.ndarray
    neighbour: np.ndarray
    edge: np.ndarray


def adjacency(vertex_count: int, edges: np.ndarray) -> Adjacency:
    """Index a simple graph."""
    owners, others = edges.ravel(), edges[:, ::-1].ravel()
    order = stable_order(owners.astype(np.int64) * vertex_count + others)
    first = np.zeros(vertex_count + 1, dtype=np.int32)
    np.cumsum(np.bincount(owners, minlength=vertex_count), out=first[1:])
    return Adjacency(first, others[order].astype(np.int32), (order >> 1).astype(np.int32))


@inlined
def find_place(neighbour: np.ndarray, low: int, high: int, wanted: int) -> int:
    """Return the place of `wanted` in the sorted `neighbour[low:high]`, or -1."""
    end = high
    while low < high:
        middle = low + ((high - low) >> 1)
        if neighbour[middle] < wanted:
            low = middle + 1
        else:
            high = middle
    return low if low < end and neighbour[low] == wanted else -1


def take_greedily(
    edges: np.ndarray, order: np.ndarray, matched: np.ndarray, large: bool
) -> np.ndarray:
    """Go through the edges of `order`, and return those taken because both ends were unmatched.

    The mask `matched` is updated. `large` says whether to use compiled code.
    """
    if large:
        taken = np.zeros(len(order), dtype=np.bool_)
        sized(take_free, large)(np.take(edges, order, axis=0).ravel(), matched, taken)
    else:
        flags, taken = matched.tolist(), np.zeros(len(order), dtype=np.bool_)
        take_free(edges[order].ravel().tolist(), flags, taken)
        matched[:] = flags
    return order[taken]


@lean
def take_free(ends: np.ndarray, matched: np.ndarray, taken: np.ndarray) -> None:
    """Mark the edges whose ends are free when their turn comes."""
    for place in range(len(taken)):
        u, v = ends[2 * place], ends[2 * place + 1]
        if not (matched[u] or matched[v]):
            taken[place] = matched[u] = matched[v] = True


def components(graph: Adjacency, alive: np.ndarray, large: bool) -> tuple[np.ndarray, np.ndarray]:
    """Return the component of each `alive` vertex, and a 2-colouring.

    A component is named by its first vertex, and the other vertices get -1. The colouring is proper
    on the bipartite components only.
    """
    label, side = np.full(len(alive), -1), np.zeros(len(alive), dtype=np.bool_)
    sized(_label, large)(graph, alive, label, side, np.empty_like(label))
    return label, side


@lean
def _label(
    graph: Adjacency, alive: np.ndarray, label: np.ndarray, side: np.ndarray, stack: np.ndarray
) -> None:
    for root in range(len(alive)):
        if not alive[root] or label[root] >= 0:
            continue
        label[root], stack[0], size = root, root, 1
        while size:
            size -= 1
            vertex = stack[size]
            for place in range(graph.first[vertex], graph.first[vertex + 1]):
                other = graph.neighbour[place]
                if alive[other] and label[other] < 0:
                    label[other], side[other], stack[size] = root, not side[vertex], other
                    size += 1
