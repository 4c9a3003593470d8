"""A local search for heavy simple paths, where arcs may weigh more or less than nothing.

A stretch of the path is taken out, and a heavy way between its ends is sought by the
label-correcting search for shortest paths, except that no way visits a node twice. Each node keeps
only its heaviest way, so the heaviest of all may be missed.
"""

from typing import NamedTuple

import numpy as np

from mmtool.flow.core.residual import HalfArcs
from mmtool.runtime.compiler.jit import inlined, lean


class Labels(NamedTuple):
    """The ways that the search has found. Each is a *label*, and label 0 is the empty way.

    Label i extends the label `parent[i]` by `arc[i]`, ends at `node[i]`, and weighs `weight[i]`.
    The other arrays are indexed by node. `best` is the heaviest label that ends at the node, or -1.
    `seen` is the last label that was found to pass through it. `is_taken` marks the nodes of the
    path outside the stretch.
    """

    parent: np.ndarray
    arc: np.ndarray
    node: np.ndarray
    weight: np.ndarray
    best: np.ndarray
    seen: np.ndarray
    is_taken: np.ndarray


def new_labels(node_count: int, most: int) -> Labels:
    """Return room for this many labels."""
    parent, arc, node = np.zeros((3, most), dtype=np.int64)
    best, seen = np.full((2, node_count), -1)
    return Labels(parent, arc, node, np.zeros(most), best, seen, np.zeros(node_count, dtype=bool))


@lean
def reroute(
    graph: HalfArcs,
    weights: np.ndarray,
    path: np.ndarray,
    length: int,
    stretches: np.ndarray,
    labels: Labels,
) -> int:
    """Make the arcs `path[:length]` heavier, and return their new number.

    Each row of `stretches` says where one begins, as a share of the path, and how long it is.
    """
    _mark(graph, path, 0, length, labels.is_taken, True)
    for row in range(len(stretches)):
        first = int(stretches[row, 0] * length)
        last = min(first + int(stretches[row, 1]), length - 1)
        start, end, weight = graph.head[2 * path[first] + 1], graph.head[2 * path[last]], 0.0
        for place in range(first, last + 1):
            weight += weights[path[place]]
        _mark(graph, path, first, last + 1, labels.is_taken, False)
        label, after = _heavy_way(graph, weights, start, end, labels), last + 1
        if label > 0 and labels.weight[label] > weight:
            after = _splice(path, length, first, last + 1, labels, label)
            length += after - last - 1
        _mark(graph, path, first, after, labels.is_taken, True)
    _mark(graph, path, 0, length, labels.is_taken, False)
    return length


@inlined
def _mark(
    graph: HalfArcs, path: np.ndarray, first: int, after: int, marks: np.ndarray, mark: bool
) -> None:
    for place in range(first, after):
        marks[graph.head[2 * path[place]]] = marks[graph.head[2 * path[place] + 1]] = mark


@lean
def _heavy_way(graph: HalfArcs, weights: np.ndarray, start: int, end: int, labels: Labels) -> int:
    """Return the heaviest label that is found from `start` to `end`, or -1.

    Labels are extended in the order in which they were made, until the arrays are full.
    """
    labels.best[start], labels.node[0], count, label = 0, start, 1, -1
    while label + 1 < count < len(labels.arc):
        label += 1
        node, earlier = labels.node[label], label
        if labels.best[node] != label or node == end:
            continue
        labels.seen[start] = label
        while earlier:
            labels.seen[labels.node[earlier]], earlier = label, labels.parent[earlier]
        for place in range(graph.first[node], graph.first[node + 1]):
            half = graph.leaving[place]
            other, weight = graph.head[half], labels.weight[label] + weights[half >> 1]
            if half & 1 or labels.is_taken[other] or labels.seen[other] == label:
                continue
            is_better = labels.best[other] < 0 or weight > labels.weight[labels.best[other]]
            if is_better and count < len(labels.arc):
                labels.parent[count], labels.arc[count] = label, half >> 1
                labels.node[count], labels.weight[count], labels.best[other] = other, weight, count
                count += 1
    found = labels.best[end]
    for label in range(count):
        labels.best[labels.node[label]] = labels.seen[labels.node[label]] = -1
    return found


@inlined
def _splice(
    path: np.ndarray, length: int, first: int, after: int, labels: Labels, label: int
) -> int:
    """Put a label's way in place of `path[first:after]`, and return the place after it."""
    end, earlier = first, label
    while earlier:
        end, earlier = end + 1, labels.parent[earlier]
    for step in range(length - after):
        place = after + step if end < after else length - 1 - step
        path[place + end - after] = path[place]
    for place in range(end - 1, first - 1, -1):
        path[place], label = labels.arc[label], labels.parent[label]
    return end
