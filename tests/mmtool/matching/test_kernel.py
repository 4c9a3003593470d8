"""Each rule alone, and all together, leave the optimum as it is."""

import random

import networkx as nx
import numpy as np
import pytest

from mmtool.matching.core.adjacency import adjacency
from mmtool.matching.core.blossom import FORCED, GONE, IMPOSSIBLE, match, new_forest
from mmtool.matching.kernel.barrier_rules import force_overloaded, remove_crowns
from mmtool.matching.kernel.local_rules import apply_local_rules, force_dominators
from mmtool.matching.kernel.shrink import shrink
from mmtool.matching.kernel.state import CHANGES, PAID, force, new_state
from tests.oracles import least_cost, random_graph, small_components

PLENTY = 10**6


def simple_rules(graph, state, forest):
    apply_local_rules(graph, state, 0)


def dominance(graph, state, forest):
    for vertex in range(len(state.status)):
        if state.status[vertex] != FORCED:
            force_dominators(graph, state, vertex)


def crowns(graph, state, forest):
    for _ in range(2):
        remove_crowns(graph, state, forest, PLENTY)


def overload(graph, state, forest):
    force_overloaded(graph, state, forest, PLENTY)


@pytest.mark.parametrize("rule", [simple_rules, dominance, crowns, overload])
@pytest.mark.sampled
def test_a_rule_keeps_the_optimum(rule):
    applied = 0
    for component, optimum in small_components():
        graph, edges = component.adjacency, component.edges
        state = new_state(graph)
        for vertex in np.flatnonzero(component.forced):
            force(graph, state, vertex)
        before = state.tally[CHANGES]
        rule(graph, state, new_forest(component.vertex_count))
        if state.tally[CHANGES] > before:
            applied += 1
            left = edges[(state.status[edges] != GONE).all(axis=1)]
            forced = np.flatnonzero(state.status == FORCED)
            assert state.tally[PAID] + least_cost(left, forced=forced) == optimum
    assert applied > 50


def test_crowns_with_odd_cycles_keep_the_optimum():
    rng, paid = random.Random(5), 0
    for _ in range(400):
        G = nx.disjoint_union_all([nx.cycle_graph(rng.choice([3, 3, 5])) for _ in range(2)])
        hubs = range(len(G), len(G) + 3)
        G.add_edges_from((hub, v) for hub in hubs for v in range(hub) if rng.random() < 0.2)
        edges, graph = np.array(G.edges), adjacency(hubs[-1] + 1, np.array(G.edges))
        state, forest = new_state(graph), new_forest(hubs[-1] + 1)
        forced = [v for v in G if rng.random() < (0.9 if v < hubs[0] else 0.3)]
        for vertex in forced:
            force(graph, state, vertex)
        for rule in (crowns, overload):
            rule(graph, state, forest)
        left = edges[(state.status[edges] != GONE).all(axis=1)]
        rest = least_cost(left, forced=np.flatnonzero(state.status == FORCED))
        assert state.tally[PAID] + rest == least_cost(edges, forced=forced)
        paid += state.tally[PAID]
    assert paid > 400


@pytest.mark.bounds
def test_compiled_and_interpreted_kernels_agree_and_keep_the_optimum():
    rng = random.Random(3)
    for _ in range(300):
        edges = np.array(random_graph(rng, 6, 15).edges)
        graph, halt = adjacency(edges.max() + 1, edges), np.zeros(1, np.int64)
        kernel, twin = shrink(graph, True, halt), shrink(graph, False, halt)
        assert all(map(np.array_equal, vars(kernel).values(), vars(twin).values()))
        left = edges[kernel.alive[edges].all(axis=1)]
        assert kernel.paid + least_cost(left, forced=kernel.forced.nonzero()[0]) == least_cost(
            edges
        )


def test_a_tree_vanishes():
    edges = np.array(nx.random_labeled_tree(3000, seed=1).edges)
    assert not shrink(adjacency(3000, edges), True, np.zeros(1, np.int64)).alive.any()


def test_the_blossom_search_covers_as_many_forced_vertices_as_possible():
    rng = random.Random(4)
    for _ in range(300):
        n = rng.randint(5, 40)
        G = nx.gnm_random_graph(n, rng.randint(n // 2 + 1, 2 * n), rng.randrange(10**6))
        role = np.array(rng.choices([0, FORCED, GONE], [1, 8, 1], k=n), dtype=np.int8)
        graph, forest = adjacency(n, np.array(G.edges)), new_forest(n)
        missed = 0
        for vertex in np.flatnonzero(role == FORCED):
            if forest.mate[vertex] < 0:
                missed += match(graph, role, forest, vertex, PLENTY) == IMPOSSIBLE
        G.remove_nodes_from(np.flatnonzero(role == GONE))
        nx.set_edge_attributes(G, {e: int(role[list(e)].sum()) for e in G.edges}, "weight")
        most = sum(G.edges[edge]["weight"] for edge in nx.max_weight_matching(G))
        matched = np.flatnonzero(forest.mate >= 0)
        assert all(G.has_edge(v, forest.mate[v]) for v in matched)
        assert (forest.mate[forest.mate[matched]] == matched).all()
        assert role[matched].sum() == most == (role == FORCED).sum() - missed
