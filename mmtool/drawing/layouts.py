"""Where the nodes go: two columns, layers, or a plane drawing, whichever suits.

networkx supplies the planarity test and Kamada and Kawai's layout. Its layered and two-column
layouts do not order the nodes to avoid crossings, and its planar one crowds them into a triangle.
"""

from __future__ import annotations

import networkx as nx
import numpy as np

from reductions import Graph, Network, NotApplicableError
from reductions.problems.walks import left_side

# A bipartite graph up to this size goes into two columns even if it has a plane drawing.
_COLUMN_VERTICES = 16
_MAX_COLUMN = 60
# With this many arcs for each pair of neighbours, a network is a road map, and has no layers.
_TWO_WAY = 1.5


def places(instance: Graph | Network, long_labels: bool = False) -> tuple[np.ndarray, bool]:
    """Return a point for each node, and whether the points stand in columns.

    Long labels are easiest to read beside two columns. So with `long_labels`, a graph gets two
    columns if the first ends of its edges are one side and the second ends the other.
    """
    if isinstance(instance, Network):
        pairs = np.unique(np.sort(arcs := instance.stated_arcs), axis=0)
        if len(np.unique(arcs, axis=0)) > _TWO_WAY * len(pairs):
            return free_places(instance.node_count, pairs[pairs[:, 0] != pairs[:, 1]]), False
        return _columns(_layers(instance), instance.stated_arcs), True
    if instance.node_count == 0:
        return np.zeros((0, 2)), False
    side, edges = _sides(instance), instance.edges
    is_market = instance.left is not None or (long_labels and _lists_two_sides(instance))
    if side is not None and (is_market or instance.node_count <= _COLUMN_VERTICES):
        return _columns(side, edges), True
    points = free_places(instance.node_count, edges)
    if side is not None and _crossings(points, edges) > len(edges) / 4:
        return _columns(side, edges), True
    return points, False


def _sides(graph: Graph) -> np.ndarray | None:
    """Return each vertex's column, if the graph is bipartite and both sides fit."""
    try:
        side = (~left_side(graph)).astype(np.int64)
    except NotApplicableError:
        return None
    if graph.left is None and _lists_two_sides(graph):
        side[graph.edges] = 0, 1
    return side if graph.edge_count and np.bincount(side).max() <= _MAX_COLUMN else None


def _lists_two_sides(graph: Graph) -> bool:
    """Say whether no vertex is the first end of one edge and the second end of another."""
    return not np.isin(*graph.edges.T).any()


def free_places(count: int, edges: np.ndarray) -> np.ndarray:
    """Lay out each component on its own, and set them in rows, the largest first."""
    graph = nx.empty_graph(count)
    graph.add_edges_from(edges.tolist())
    points, row_width = np.zeros((count, 2)), 1.3 * count**0.5
    x = y = row_height = 0.0
    for nodes in sorted(map(sorted, nx.connected_components(graph)), key=len, reverse=True):
        own = _component(
            nx.convert_node_labels_to_integers(graph.subgraph(nodes), ordering="sorted")
        )
        own -= own.min(axis=0)
        own *= (len(nodes) ** 0.5 - 0.5) / max(own.max(), 1e-9)
        width, height = own.max(axis=0) + 0.8
        if x and x + width > row_width:
            x, y, row_height = 0.0, y + row_height, 0.0
        points[nodes] = (own + np.array([x, y])) * [1, -1]
        x, row_height = x + width, max(row_height, height)
    return points


def _component(graph: nx.Graph) -> np.ndarray:
    """Lay out a connected graph so that distances on the page follow those in the graph.

    If edges then cross, a plane drawing is taken instead, provided that it leaves the vertices
    room.
    """
    n, edges = len(graph), np.array(graph.edges).reshape(-1, 2)
    if n <= 2:
        return np.column_stack([np.arange(n), np.zeros(n)])
    distances = nx.floyd_warshall_numpy(graph, range(n))
    centred = distances**2 - (distances**2).mean(axis=0)
    values, vectors = np.linalg.eigh(centred.mean(axis=1, keepdims=True) - centred)
    start = vectors[:, :-3:-1] * np.sqrt(np.abs(values[:-3:-1]) / 2)
    start += np.random.default_rng(0).normal(scale=0.05, size=start.shape)
    found = nx.kamada_kawai_layout(graph, pos=dict(enumerate(start)))
    points = _levelled(np.array([found[v] for v in range(n)]), edges)
    is_planar, embedding = nx.check_planarity(graph)
    if is_planar and _crossings(points, edges):
        plane = _barycentric(graph, embedding)
        gaps = np.linalg.norm(plane[:, None] - plane, axis=2) + np.eye(n)
        if gaps.min() > 0.45 / n**0.5 and not _crossings(plane, edges):
            return plane
    return _uncrowded(points)


def _uncrowded(points: np.ndarray) -> np.ndarray:
    """Push apart the vertices that would cover each other."""
    plane = points @ [1, 1j]
    least = 0.5 * np.ptp(points, axis=0).max() / max(len(plane), 16) ** 0.5
    if np.ptp(points, axis=0).min() < least:  # A path stays a line.
        return points
    for _ in range(30):
        apart = plane[:, None] - plane
        plane += (apart * np.maximum(least / (abs(apart) + 1e-9) - 1, 0)).sum(axis=1) / 3
    return np.column_stack([plane.real, plane.imag])


def _levelled(points: np.ndarray, edges: np.ndarray) -> np.ndarray:
    """Turn the drawing so that its edges run along the axes, if most of them can."""
    plane = points @ [1, 1j]
    steps = plane[edges[:, 0]] - plane[edges[:, 1]]
    direction = np.exp(4j * np.angle(steps)).mean()
    plane *= np.exp(-0.25j * np.angle(direction)) if abs(direction) > 0.5 else 1
    return np.column_stack([plane.real, plane.imag])


def _barycentric(graph: nx.Graph, embedding: nx.PlanarEmbedding) -> np.ndarray:
    """Put the longest face on a circle, and each other vertex amid its neighbours (Tutte 1963)."""
    seen: set[tuple[int, int]] = set()
    faces = [embedding.traverse_face(*edge, seen) for edge in embedding.edges if edge not in seen]
    outer = list(dict.fromkeys(max(faces, key=len)))
    system = nx.laplacian_matrix(graph, range(len(graph))).toarray().astype(float)
    system[outer] = np.eye(len(graph))[outer]
    angles = 2 * np.pi * np.arange(len(outer)) / len(outer)
    fixed = np.zeros((len(graph), 2))
    fixed[outer] = np.column_stack([np.sin(angles), -np.cos(angles)])
    points = np.linalg.solve(system, fixed)
    for power in (0.6, 1.0):  # Spread the crowded middle, where that keeps the drawing plane.
        spread = points * (np.linalg.norm(points, axis=1, keepdims=True) + 1e-9) ** (power - 1)
        if not _crossings(spread, np.array(graph.edges)):
            return spread
    return points


def _crossings(points: np.ndarray, edges: np.ndarray) -> int:
    start, end = points[edges[:, 0]] @ [1, 1j], points[edges[:, 1]] @ [1, 1j]
    along = np.conj(end - start)[:, None]
    parts = (along * (start - start[:, None])).imag * (along * (end - start[:, None])).imag < -1e-12
    return int((parts & parts.T).sum()) // 2


def _layers(network: Network) -> np.ndarray:
    """Return the layer of each node: the length of the longest path that leads to it.

    In a network with cycles it is the fewest arcs from the source. The sinks have a last layer.
    """
    tails, heads = network.arcs.T
    onward = (heads != network.source) & (tails != network.sink) & (heads != network.sink)
    graph = nx.empty_graph(network.node_count, create_using=nx.DiGraph)
    graph.add_edges_from(network.arcs[onward & (tails != heads)].tolist())
    layer = np.ones(network.node_count, dtype=np.int64)
    if nx.is_directed_acyclic_graph(graph):
        layer[network.source] = 0
        for node in nx.topological_sort(graph):
            layer[list(graph[node])] = np.maximum(layer[list(graph[node])], layer[node] + 1)
        only_to_sink = np.setdiff1d(
            tails[heads == network.sink], [*graph.edges, (network.source,) * 2]
        )
        layer[only_to_sink] = layer.max()
    else:
        for walked in (graph.to_undirected(), graph):
            distance = nx.single_source_shortest_path_length(walked, network.source)
            layer[list(distance)] = list(distance.values())
    layer[[*network.sources, *network.sinks]] = 0
    layer[list(network.sinks)] = layer.max() + 1
    return layer


def _columns(layer: np.ndarray, edges: np.ndarray) -> np.ndarray:
    """Return a point for each node, with one column for each layer.

    To avoid crossings, each column is sorted repeatedly by the mean height of its nodes'
    neighbours.
    """
    height, both = np.zeros(len(layer)), np.concatenate([edges, edges[:, ::-1]])
    columns = [np.flatnonzero(layer == number) for number in np.unique(layer)]
    degree = np.bincount(both[:, 0], minlength=len(layer))
    for sweep in range(9):
        for nodes in columns if sweep % 2 else columns[::-1]:
            pull = np.bincount(both[:, 0], height[both[:, 1]], len(layer)) + 1e-3 * height
            order = np.argsort(-(pull / np.maximum(degree, 1))[nodes] * (sweep > 0), kind="stable")
            height[nodes[order]] = (len(nodes) - 1) / 2 - np.arange(len(nodes))
    if len(columns) == 2:  # Both sides get the whole height.
        for nodes in columns:
            height[nodes] *= (max(map(len, columns)) - 1) / max(len(nodes) - 1, 1)
    else:  # Nodes that stand alone would all be in one line, with arcs through them.
        for turn, nodes in enumerate(nodes for nodes in columns[1:-1] if len(nodes) == 1):
            height[nodes] = 0.5 * (-1) ** turn
    return np.column_stack([layer, height])
