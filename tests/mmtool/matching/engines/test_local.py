import itertools

import networkx as nx
import numpy as np
import pytest

from mmtool.matching.core.component import Component
from mmtool.matching.core.fusion import fused
from mmtool.matching.engines.local.annealing import annealing
from mmtool.matching.engines.local.guided import guided_search
from mmtool.matching.engines.local.swaps import BEST, HAS_SPARE, SIZE, new_swaps, swap
from mmtool.runtime.compiler.jit import compiled
from tests.oracles import cost_of, small_components
from tests.workers import run_for


def test_swaps_alone_find_every_small_optimum():
    for component, optimum in small_components():
        everything_paid = np.arange(component.vertex_count)
        search = new_swaps(component, everything_paid, seed=1)
        compiled(swap)(search, 10**6, optimum)
        assert search.tally[BEST] == optimum
        component.offer_mates(search.best_mate, "local")
        assert cost_of(component) == optimum


def test_a_spare_vertex_leaves_the_best_solution_a_cover_of_its_size():
    spares = 0
    for component, _ in small_components(every=5):
        search = new_swaps(component, component.mates(), seed=1)
        compiled(swap)(search, 5000, 0)
        mate, vertices = search.best_mate, np.arange(component.vertex_count)
        assert (mate[search.ends] >= 0).any(axis=1).all()
        assert search.tally[BEST] == (mate >= vertices).sum()
        assert (mate == vertices).any() >= search.tally[HAS_SPARE]
        spares += search.tally[HAS_SPARE]
    assert spares > 10


@pytest.mark.bounds
def test_swaps_keep_their_books():
    G = nx.barabasi_albert_graph(200, 3, seed=1)
    component = Component(np.array(G.edges), np.arange(200) % 9 == 0)
    search = new_swaps(component, component.mates(), seed=1)
    for _ in range(30):
        compiled(swap)(search, 20_000, 0)
        covered = np.flatnonzero(search.mate >= 0)
        assert (search.mate[search.mate[covered]] == covered).all()
        assert all(v == search.mate[v] or G.has_edge(v, search.mate[v]) for v in covered)
        assert search.tally[SIZE] == (search.mate >= np.arange(200)).sum()
        unmet = np.flatnonzero((search.mate[search.ends] < 0).all(axis=1))
        assert sorted(search.unmet.items[: search.unmet.size[0]]) == unmet.tolist()
        score = np.zeros(200, dtype=np.int64)
        for (u, v), weight in zip(search.ends, search.weight, strict=True):
            score[u] += weight * (u == v or search.mate[v] < 0)
            score[v] += weight * (u != v and search.mate[u] < 0)
        assert (score == search.score).all()


def items_of(mate):
    return {frozenset({v, u} - {-1}) for v, u in enumerate(mate.tolist()) if u != v}


@pytest.mark.parametrize("weighted", [False, True])
@pytest.mark.sampled
def test_fusion_gives_the_best_mix_of_two_solutions(weighted):
    random, gains = np.random.default_rng(0), 0
    for case, _ in small_components(weighted, every=13):
        # Two copies side by side give each solution a part in which it is the better one.
        n, twice = case.vertex_count, None if case.weights is None else np.tile(case.weights, 2)
        component = Component(
            np.vstack([case.edges, case.edges + n]), np.tile(case.forced, 2), twice
        )
        orders = (random.permutation(component.edge_count) for _ in range(2))
        old, new = (component.mates(component.completed(order)) for order in orders)
        mix, both = fused(component, old, new), items_of(old) | items_of(new)
        assert items_of(mix) <= both and (mix[mix[mix >= 0]] == np.flatnonzero(mix >= 0)).all()
        assert (mix[component.edges] >= 0).any(axis=1).all()
        gains += component.cost_of(mix) < min(map(component.cost_of, (old, new)))
        if weighted:
            crossed = (np.append(a[:n], b[n:]) for a in (old, new) for b in (old, new))
            assert component.cost_of(mix) <= min(map(component.cost_of, crossed))
            assert (mix != np.arange(2 * n)).all()
        else:
            G = nx.Graph(component.edges.tolist())
            fit = nx.empty_graph(both)
            pairs = itertools.combinations(both, 2)
            fit.add_edges_from(
                (a, b) for a, b in pairs if not (a & b or (len(a | b) == 2 and G.has_edge(*a | b)))
            )
            assert component.cost_of(mix) == 2 * n - nx.max_weight_clique(fit, None)[1]
    assert gains > 3


@pytest.mark.bounds
def test_annealing_alone_finds_nearly_all_small_weighted_optima():
    found = []
    for component, optimum in small_components(weighted=True, every=5):
        component.best.bound = optimum
        run_for(annealing(component, seed=0), 0.005)
        assert cost_of(component) == component.best.value
        found.append(component.best.value == optimum)
    assert np.mean(found) > 0.95


def test_a_guide_leads_to_its_solution_and_a_bad_one_does_no_harm():
    edges = np.array(nx.cycle_graph(3000).edges)
    guided, misled = (Component(edges, np.zeros(3000, bool)) for _ in range(2))
    start, y = misled.best.value, (np.arange(3000) % 3 > 0).astype(np.float32)
    for component, cover in ((guided, y), (misled, 0 * y)):
        guide = np.append(np.zeros(3000, np.float32), cover)
        run_for(guided_search(component, lambda guide=guide: guide, seed=0), 0.01)
    assert cost_of(guided) == 1000 < start
    assert cost_of(misled) == misled.best.value <= start


def test_tries_that_are_each_half_right_are_combined():
    edges = np.array(nx.disjoint_union(*[nx.cycle_graph(300)] * 2).edges)
    component, right = Component(edges, np.zeros(600, bool)), np.arange(300) % 3 > 0
    halves = [right, np.ones(300)], [np.ones(300), right]
    guides = itertools.cycle([np.concatenate([np.zeros(600), *half]) for half in halves])
    run_for(guided_search(component, lambda: next(guides), seed=0), 0.05)
    assert cost_of(component) == 200
