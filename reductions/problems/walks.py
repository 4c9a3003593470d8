"""Linear-time searches that return the evidence: a path, a cycle or two sides."""

from __future__ import annotations

from typing import Any

import numpy as np

from reductions.errors import NotApplicableError
from reductions.memory import MEGABYTE, spare_bytes
from reductions.problems.graph import Graph

# Up to this many edges, the interpreter is done before scipy has loaded.
_INTERPRETED_EDGES = 100_000
# The address space that importing scipy takes, with a margin.
_SCIPY_BYTES = 200 * MEGABYTE


def without_idle_nodes(arcs: np.ndarray, *kept: int) -> tuple[np.ndarray, np.ndarray]:
    """Renumber the nodes so that only the ends of the arcs and the `kept` nodes remain.

    Return the old numbers of those nodes in ascending order, and the arcs in the new numbers.
    """
    named = np.append(arcs, np.array(kept, dtype=np.int64))
    if named.max(initial=0) > 4 * len(named):  # A table of all the nodes would be mostly empty.
        nodes = np.unique(named)
        return nodes, np.searchsorted(nodes, arcs)
    is_named = np.bincount(named) > 0
    return np.flatnonzero(is_named), (is_named.cumsum() - 1)[arcs]


def _goes_in_bulk(edge_count: int) -> bool:
    """Say whether a graph is large enough for scipy, and there is the memory to import scipy.

    Importing it without enough memory would end the process.
    """
    return edge_count > _INTERPRETED_EDGES and spare_bytes() > _SCIPY_BYTES


def _as_matrix(node_count: int, arcs: np.ndarray) -> Any:
    """Return the adjacency matrix for scipy. It merges parallel arcs, as scipy's searches need."""
    from scipy.sparse import csr_array

    ends = arcs[:, 0].astype(np.int32), arcs[:, 1].astype(np.int32)
    return csr_array((np.ones(len(arcs)), ends), shape=(node_count, node_count))


def directed_cycle(node_count: int, arcs: np.ndarray) -> list[int] | None:
    """Return the indices of the arcs on one simple directed cycle, in order, or None."""
    if _goes_in_bulk(len(arcs)):
        return _cycle_in_bulk(node_count, arcs)
    if node_count > 2 * len(arcs):
        nodes, arcs = without_idle_nodes(arcs)
        node_count = len(nodes)
    order = np.argsort(arcs[:, 0], kind="stable")
    starts = np.searchsorted(arcs[order, 0], np.arange(node_count + 1)).tolist()
    heads, cursor = arcs[order, 1].tolist(), starts[:-1]
    unseen, finished = -1, -2
    depth = [unseen] * node_count
    for root in range(node_count):
        if depth[root] != unseen:
            continue
        depth[root] = 0
        path = [root]
        while path:
            node = path[-1]
            if cursor[node] == starts[node + 1]:
                depth[path.pop()] = finished
                continue
            head = heads[cursor[node]]
            cursor[node] += 1
            if depth[head] == unseen:
                depth[head] = len(path)
                path.append(head)
            elif depth[head] != finished:
                return [int(order[cursor[member] - 1]) for member in path[depth[head] :]]
    return None


def _cycle_in_bulk(node_count: int, arcs: np.ndarray) -> list[int] | None:
    """Do the work of `directed_cycle` with scipy.

    An arc lies on a cycle exactly if both its ends are in one strong component.
    """
    from scipy.sparse.csgraph import connected_components

    component = connected_components(_as_matrix(node_count, arcs), connection="strong")[1]
    inner = np.flatnonzero(component[arcs[:, 0]] == component[arcs[:, 1]])
    if not len(inner):
        return None
    # The head of each of those arcs is the tail of another, so a walk along them meets itself.
    onward = np.empty(node_count, dtype=np.int64)
    onward[arcs[inner, 0]] = inner
    arc, walk = int(inner[0]), dict[int, int]()
    while (arc := onward.item(arcs.item(arc, 1))) not in walk:
        walk[arc] = len(walk)
    return list(walk)[walk[arc] :]


def predecessors(node_count: int, arcs: np.ndarray, start: int) -> np.ndarray:
    """Return each node's predecessor on a path from `start`, or -1 if no path reaches the node.

    `start` is its own predecessor.
    """
    if node_count > 2 * len(arcs) + 1:
        nodes, arcs = without_idle_nodes(arcs, start)
        found = predecessors(len(nodes), arcs, int(np.searchsorted(nodes, start)))
        everyone = np.full(node_count, -1)
        everyone[nodes] = np.where(found >= 0, nodes[found], -1)
        return everyone
    if _goes_in_bulk(len(arcs)):
        from scipy.sparse.csgraph import breadth_first_order

        found = np.maximum(breadth_first_order(_as_matrix(node_count, arcs), start)[1], -1)
        found[start] = start
        return found.astype(np.int64)
    heads: list[list[int]] = [[] for _ in range(node_count)]
    for tail, head in zip(*arcs.T.tolist(), strict=True):
        heads[tail].append(head)
    before, queue = [-1] * node_count, [start]
    before[start] = start
    for node in queue:
        for head in heads[node]:
            if before[head] < 0:
                before[head] = node
                queue.append(head)
    return np.array(before)


def left_side(graph: Graph) -> np.ndarray:
    """Return a mask of one side of a bipartite graph; raise with an odd cycle if there is none.

    The sides of a two-sided graph are kept. Otherwise the first vertex of each component is left.
    """
    if graph.left is not None:
        return graph.left
    if _goes_in_bulk(graph.edge_count) and (left := _left_in_bulk(graph)) is not None:
        return left
    both_ways = np.concatenate([graph.edges, graph.edges[:, ::-1]])
    both_ways = both_ways[np.argsort(both_ways[:, 0], kind="stable")]
    starts = np.searchsorted(both_ways[:, 0], np.arange(graph.node_count + 1)).tolist()
    neighbours = both_ways[:, 1].tolist()
    parent, is_left = [-1] * graph.node_count, [True] * graph.node_count
    for root in range(graph.node_count):
        if parent[root] >= 0:
            continue
        parent[root] = root
        queue = [root]
        for u in queue:
            for v in neighbours[starts[u] : starts[u + 1]]:
                if parent[v] < 0:
                    parent[v], is_left[v] = u, not is_left[u]
                    queue.append(v)
                elif is_left[v] == is_left[u]:
                    raise _odd_cycle(graph, parent, u, v)
    return np.array(is_left, dtype=bool)


def _left_in_bulk(graph: Graph) -> np.ndarray | None:
    """Do the work of `left_side` with scipy, but return None if there is an odd cycle.

    Each vertex gets two copies, and each edge joins the first copy of either end to the second copy
    of the other. The two copies of a vertex are connected exactly if its component has an odd
    cycle.
    """
    from scipy.sparse import coo_array
    from scipy.sparse.csgraph import connected_components

    n, (u, v) = graph.node_count, graph.edges.T
    entries = np.ones(2 * len(u)), (np.concatenate([u, v]), np.concatenate([v, u]) + n)
    count, component = connected_components(coo_array(entries, (2 * n, 2 * n)), directed=False)
    first = np.full(count, 2 * n)
    np.minimum.at(first, component, np.arange(2 * n))
    own, opposite = first[component].reshape(2, n)
    return None if (own == opposite).any() else own < opposite


def _odd_cycle(graph: Graph, parent: list[int], u: int, v: int) -> NotApplicableError:
    """Return the error that shows the odd cycle which edge uv closes in a breadth-first tree.

    u and v are equally deep in the tree.
    """
    one, other = [u], [v]
    while one[-1] != other[-1]:
        one.append(parent[one[-1]])
        other.append(parent[other[-1]])
    cycle = [graph.labels[vertex] for vertex in one + other[-2::-1]]
    shown = ", ".join(map(str, cycle[:12])) + (", ..." if len(cycle) > 12 else "")
    reason = f"the graph is not bipartite: it has an odd cycle through {shown}"
    return NotApplicableError(reason, {"kind": "odd_cycle", "nodes": cycle})
