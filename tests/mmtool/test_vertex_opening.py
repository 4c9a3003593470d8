"""The greedy sets, the swaps and the cheap bounds, each without a search behind it."""

import random

import networkx as nx
import numpy as np
import pytest

import mmtool
import reductions
from mmtool.vertex_sets import bounds, local
from mmtool.vertex_sets.leaves import settle
from mmtool.vertex_sets.neighbourhoods import closed_neighbourhoods
from mmtool.vertex_sets.opening import Opening
from reductions import Graph, as_graph
from tests.mmtool.test_loops import with_loops
from tests.mmtool.test_problems import optimum

MINIMISED = ["vertex-cover", "dominating-set", "independent-dominating-set"]
GRAPHS = nx.graph_atlas_g()[2::7]


@pytest.mark.bounds
@pytest.mark.parametrize("large", [False, True])
@pytest.mark.parametrize("problem", MINIMISED)
def test_every_step_gives_a_solution_and_a_valid_bound(problem, large):
    closed = 0
    for G in filter(nx.Graph.number_of_edges, GRAPHS):
        opening, least = Opening(as_graph(G), problem, large), optimum(problem, G)
        best = opening.best
        for engine in ([0], opening.solutions(), opening.relaxation()):
            for _ in engine:
                assert reductions.verify(problem, G, best.solution.tolist(), best.value)
                assert best.bound <= least
        closed += best.proven
    assert closed > len(GRAPHS) / 2


def test_swaps_keep_their_books_and_shrink_a_poor_set():
    G = nx.gnm_random_graph(300, 600, seed=1)
    near = closed_neighbourhoods(as_graph(G), large=False)
    choice = local.empty_choice(near, np.ones(300, dtype=bool))
    local.choose_by_degree(choice, most_first=False, large=False)
    sizes = [choice.chosen.sum()]
    for _ in range(4):
        local.swap_dominating(choice)
        sizes.append(choice.chosen.sum())
        assert (choice.dominators == near.sums(choice.chosen[near.column])).all()
        owners = choice.owner[choice.dominators == 1]
        assert (choice.private == np.bincount(owners, minlength=300)).all()
        assert reductions.verify("dominating-set", G, np.flatnonzero(choice.chosen).tolist())
    assert sizes == sorted(sizes, reverse=True) and sizes[-1] < sizes[0]


def test_any_prices_give_a_valid_bound():
    rng = np.random.default_rng(0)
    for G in GRAPHS:
        near, least = closed_neighbourhoods(as_graph(G), False), optimum("dominating-set", G)
        for prices in (rng.random(len(G)), rng.normal(size=len(G)) * 9, np.full(len(G), np.nan)):
            assert bounds.bound_of(prices, near) <= least


@pytest.mark.bounds
@pytest.mark.parametrize("large", [False, True])
def test_settling_loops_and_leaves_keeps_the_least_cover(large):
    rng = random.Random(0)
    for G in [*GRAPHS, *(with_loops(G, rng) for G in GRAPHS)]:
        rest, _, taken = settle(as_graph(G), True, large)
        assert 1 not in np.bincount(rest.edges.ravel())
        assert len(taken) + optimum("vertex-cover", rest.to_networkx()) == optimum(
            "vertex-cover", G
        )


@pytest.mark.parametrize("problem", ["dominating-set", "vertex-cover"])
def test_the_bound_is_over_two_thirds_of_the_value_on_a_large_random_graph(problem):
    graph = Graph.simple(range(10_000), np.random.default_rng(0).integers(10_000, size=(50_000, 2)))
    opening = Opening(Graph(graph.labels, graph.edges), problem, large=True)
    sum(opening.solutions())
    sum(opening.relaxation())
    assert opening.best.bound >= 0.7 * opening.best.value
    assert mmtool.solve(problem, graph, time_limit=0).lower_bound > 0.5 * opening.best.bound
