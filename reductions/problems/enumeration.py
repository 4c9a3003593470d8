"""Listing the solutions of small instances."""

from __future__ import annotations

import itertools
from collections.abc import Iterator, Sequence

import numpy as np

from reductions.exact import Exact
from reductions.problems.graph import Graph
from reductions.problems.network import Network
from reductions.problems.uflow import Paths

# Coefficients by column, and the least and the greatest sum allowed.
Constraint = tuple[dict[int, int], float, float]


def subsets(count: int) -> Iterator[np.ndarray]:
    """Yield every subset of `range(count)`, the small ones first."""
    for size in range(count + 1):
        for chosen in itertools.combinations(range(count), size):
            yield np.array(chosen, dtype=np.int64)


def matchings(graph: Graph) -> Iterator[np.ndarray]:
    """Yield every maximal matching once, as edge indices.

    Each step takes an undecided vertex, and matches it or leaves it exposed. `needy` holds the
    undecided neighbours of exposed vertices, which must be matched and so are taken first.
    Invariant: each needy vertex still has an undecided neighbour.
    """
    if graph.capacities is not None:
        yield from _b_matchings(graph, graph.capacities.tolist())
        return
    edge_to: list[dict[int, int]] = [{} for _ in range(graph.node_count)]
    for edge, (u, v) in enumerate(graph.edges.tolist()):
        edge_to[u][v] = edge_to[v][u] = edge
    stack = [(frozenset(graph.edges.ravel().tolist()), frozenset[int](), list[int]())]
    while stack:
        undecided, needy, chosen = stack.pop()
        if not undecided:
            yield np.array(chosen, dtype=np.int64)
            continue
        u = min(needy or undecided)
        near = [v for v in edge_to[u] if v in undecided]
        options = [(undecided - {u, v}, needy - {u, v}, [*chosen, edge_to[u][v]]) for v in near]
        if u not in needy:
            options.append((undecided - {u}, needy.union(near), chosen))
        for option in reversed(options):
            if not any(option[0].isdisjoint(edge_to[v]) for v in option[1]):
                stack.append(option)


def _b_matchings(graph: Graph, capacities: list[int]) -> Iterator[np.ndarray]:
    """Of all the sets of edges that keep to the capacities, yield those that cannot grow."""
    edges = graph.edges.tolist()
    rows: list[Constraint] = [
        ({edge: 1 for edge, ends in enumerate(edges) if vertex in ends}, 0, capacity)
        for vertex, capacity in enumerate(capacities)
    ]
    for point in lattice_points([range(2)] * len(edges), rows):
        is_full = [sum(point[edge] for edge in terms) == most for terms, _, most in rows]
        if all(x or is_full[u] or is_full[v] for x, (u, v) in zip(point, edges, strict=True)):
            yield np.flatnonzero(point)


def lattice_points(
    ranges: Sequence[range], constraints: Sequence[Constraint]
) -> Iterator[list[int]]:
    """Yield the points that have one coordinate from each range and meet linear constraints.

    The coordinates are set in order. A partial point is dropped as soon as some constraint cannot
    hold even with the extreme values of the remaining coordinates.
    """
    involved = [[c for c in constraints if column in c[0]] for column in range(len(ranges))]

    def can_hold(constraint: Constraint, point: list[int]) -> bool:
        terms, low, high = constraint
        least = most = 0
        for column, coefficient in terms.items():
            values = point[column : column + 1] or ranges[column]
            ends = coefficient * values[0], coefficient * values[-1]
            least, most = least + min(ends), most + max(ends)
        return least <= high and most >= low

    stack: list[list[int]] = [[]]
    while stack:
        point = stack.pop()
        if len(point) == len(ranges):
            yield point
            continue
        for value in reversed(ranges[len(point)]):
            longer = [*point, value]
            if all(can_hold(constraint, longer) for constraint in involved[len(point)]):
                stack.append(longer)


def flows(network: Network, parts: int = 2) -> Iterator[Exact]:
    """Yield the feasible flows in steps of the capacities' unit, divided into `parts`."""
    balance: list[dict[int, int]] = [{} for _ in range(network.node_count)]
    for arc, (tail, head) in enumerate(network.arcs.tolist()):
        if tail != head:
            balance[tail][arc], balance[head][arc] = 1, -1
    balance[network.source] = balance[network.sink] = {}
    ranges = [range(parts * units + 1) for units in network.capacities.units.tolist()]
    for point in lattice_points(ranges, [(terms, 0, 0) for terms in balance]):
        yield _in_parts(network, point, parts)


def path_flows(network: Network, parts: int = 2) -> Iterator[Paths]:
    """Yield the sums of simple s-t paths that fit, in the steps of `flows`."""
    import networkx as nx

    capacity: dict[tuple[int, int], int] = {}
    arcs = zip(*network.stated_arcs.T.tolist(), network.capacities.units.tolist(), strict=True)
    terminals = {*network.sources, *network.sinks}
    for tail, head, units in arcs:
        capacity[tail, head] = capacity.get((tail, head), 0) + parts * units
    roads = nx.DiGraph(list(capacity))
    roads.add_nodes_from(terminals)
    routes = [
        tuple(route)
        for source in network.sources
        for route in nx.all_simple_paths(roads, source, network.sinks)
        if terminals.isdisjoint(route[1:-1])
    ]
    used = [list(itertools.pairwise(route)) for route in routes]
    ranges = [range(min(map(capacity.__getitem__, arcs)) + 1) for arcs in used]
    constraints: list[Constraint] = [
        ({path: 1 for path, arcs in enumerate(used) if arc in arcs}, 0, most)
        for arc, most in capacity.items()
    ]
    for point in lattice_points(ranges, constraints):
        carrying = [route for route, units in zip(routes, point, strict=True) if units]
        yield Paths(carrying, _in_parts(network, [units for units in point if units], parts))


def _in_parts(network: Network, point: list[int], parts: int) -> Exact:
    units, scale = np.array(point, dtype=np.int64), network.capacities.scale
    return Exact(units, parts * scale) if (units % parts).any() else Exact(units // parts, scale)
