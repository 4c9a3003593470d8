"""Exhaustive search straight from the definitions, and the small instances to run it on."""

import itertools
import random
from functools import cache

import networkx as nx
import numpy as np

from mmtool.matching.core.component import Component


@cache
def atlas(max_vertices=7):
    """Every graph on up to seven vertices that has an edge."""
    return [G for G in nx.graph_atlas_g() if G.number_of_edges() and len(G) <= max_vertices]


def maximal_matchings(edges):
    """Yield every maximal matching, as a tuple of indices into `edges`."""

    def extend(start, used, chosen):
        if all(u in used or v in used for u, v in edges):
            yield chosen
        for index in range(start, len(edges)):
            if used.isdisjoint(edges[index]):
                yield from extend(index + 1, used | set(edges[index]), (*chosen, index))

    return extend(0, frozenset(), ())


def least_cost(edges, weights=None, forced=()):
    """The least weight of a maximal matching, with 1 for each forced vertex that it misses."""
    edges = [tuple(edge) for edge in np.asarray(edges).tolist()]
    weights = [1] * len(edges) if weights is None else list(weights)
    neighbours = {}
    for (u, v), weight in zip(edges, weights, strict=True):
        neighbours.setdefault(u, []).append((v, weight))
        neighbours.setdefault(v, []).append((u, weight))
    impossible = 10 * sum(map(abs, weights)) + 10**6
    forced = {int(vertex) for vertex in forced}

    @cache
    def best(undecided, beside_exposed):
        if not undecided:
            return 0
        u = min(undecided)
        rest = undecided - {u}
        near = [(v, weight) for v, weight in neighbours[u] if v in rest]
        options = [weight + best(rest - {v}, beside_exposed - {u, v}) for v, weight in near]
        if u not in beside_exposed:
            options.append((u in forced) + best(rest, beside_exposed | {v for v, _ in near}))
        return min(options, default=impossible)

    return len(forced - set(neighbours)) + best(frozenset(neighbours), frozenset())


@cache
def atlas_optima(max_vertices=7):
    return [(G, min(map(len, maximal_matchings(list(G.edges))))) for G in atlas(max_vertices)]


def random_graph(rng, low, high):
    """A connected graph from one of several families, with its vertices in random order."""
    while True:
        n, seed = rng.randint(low, high), rng.randrange(10**9)
        G = rng.choice(
            [
                nx.gnp_random_graph(n, rng.uniform(0.15, 0.7), seed),
                nx.gnm_random_graph(n, n + rng.randint(0, n // 2), seed),
                nx.bipartite.random_graph(n // 2, n - n // 2, rng.uniform(0.25, 0.7), seed),
                nx.random_geometric_graph(n, 0.5, seed=seed),
                nx.grid_2d_graph(3, max(2, n // 3)),
            ]
        )
        if nx.is_connected(G):
            return nx.relabel_nodes(G, dict(zip(G, rng.sample(range(len(G)), len(G)), strict=True)))


@cache
def _small_cases(weighted):
    rng = random.Random(7)
    graphs = [G for G in atlas() if nx.is_connected(G)]
    graphs += [random_graph(rng, 8, 13) for _ in range(120)]
    cases = []
    for G in graphs:
        edges = np.array(G.edges)
        if weighted:
            low = rng.choice([-4, 0, 1, 1])
            variants = [(np.zeros(len(G), bool), np.array([rng.randint(low, 9) for _ in edges]))]
        else:
            some = np.array([rng.random() < 0.3 for _ in G])
            variants = [(np.zeros(len(G), bool), None), (some, None)]
        for forced, weights in variants:
            cases.append((edges, forced, weights, least_cost(edges, weights, forced.nonzero()[0])))
    return cases


def small_components(weighted=False, every=1):
    """Yield (component, optimum) for each connected graph on up to 7 vertices, and some larger.

    No kernel has touched them, and they start with no usable solution or bound, so an engine has to
    do all the work.
    """
    for edges, forced, weights, optimum in _small_cases(weighted)[::every]:
        component = Component(edges, forced, weights)
        component.best.value = component.best.value + 3 if weighted else len(forced) + 1
        component.best.bound = component.best.bound - 1 if weighted else 0
        yield component, optimum


def cost_of(component):
    """Check the incumbent's solution from the definition, and return its cost."""
    ends = component.edges[component.best.solution].ravel().tolist()
    assert len(set(ends)) == len(ends)
    assert all(u in ends or v in ends for u, v in component.edges.tolist())
    missed = set(np.flatnonzero(component.forced).tolist()) - set(ends)
    return sum(component.costs[component.best.solution].tolist()) + len(missed)


def random_arcs(rng, nodes=5, arcs=8, capacities=(0, 1, 1, 2)):
    """Arcs of any shape, loops and parallel ones included; the terminals are 0 and 1."""
    found = [(0, rng.randrange(1, nodes)), (rng.choice([0, *range(2, nodes)]), 1)]
    found += [(rng.randrange(nodes), rng.randrange(nodes)) for _ in range(arcs - 2)]
    return [(tail, head, rng.choice(capacities)) for tail, head in found]


def integral_flows(arcs):
    """Every feasible integral flow from 0 to 1, one per row."""
    amounts = np.array(list(itertools.product(*(range(c + 1) for _, _, c in arcs))))
    inner = {node for arc in arcs for node in arc[:2]} - {0, 1}
    for node in inner:
        amounts = amounts[amounts @ [(h == node) - (t == node) for t, h, _ in arcs] == 0]
    return amounts


def maximal_flows(arcs):
    """The integral flows that lie below no other."""
    flows = integral_flows(arcs)
    return flows[[(flows >= flow).all(axis=1).sum() == 1 for flow in flows]]


def flow_value(arcs, amounts):
    return sum(a * ((t == 0) - (h == 0)) for (t, h, _), a in zip(arcs, amounts, strict=True))


def least_flow_value(arcs):
    return min(flow_value(arcs, flow.tolist()) for flow in maximal_flows(arcs))


def maximal_b_matchings(edges, capacity):
    """Every maximal b-matching, as a row of 0 and 1 for the edges. `capacity` maps the vertices."""
    chosen = (np.arange(2 ** len(edges))[:, None] >> np.arange(len(edges))) & 1
    load = {v: chosen @ np.array([v in edge for edge in edges], int) for v in set(sum(edges, ()))}
    keep = np.ones(len(chosen), bool)
    for place, (u, v) in enumerate(edges):
        keep &= (load[u] <= capacity[u]) & (load[v] <= capacity[v])
        keep &= (chosen[:, place] == 1) | (load[u] == capacity[u]) | (load[v] == capacity[v])
    return chosen[keep]


def least_b_cost(edges, capacity, weights=None):
    weights = np.array([1] * len(edges) if weights is None else weights, dtype=object)
    return min(maximal_b_matchings(edges, capacity) @ weights)


def random_b_graph(rng, vertices=7, edges=12, weights=None):
    """Return edges, capacities from 0 to 4, and weights from a range, or None."""
    G = nx.gnm_random_graph(rng.randint(3, vertices), rng.randint(2, edges), rng.randrange(10**9))
    capacity = {v: rng.choice([0, 1, 1, 1, 2, 2, 2, 3, 4]) for v in sorted(set(sum(G.edges, ())))}
    if set(capacity.values()) == {1}:
        capacity[min(capacity)] = 2
    return list(G.edges), capacity, weights and [rng.randint(*weights) for _ in G.edges]
