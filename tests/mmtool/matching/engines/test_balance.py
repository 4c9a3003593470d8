import itertools

import networkx as nx
import numpy as np
import pytest

from mmtool.matching.core.adjacency import adjacency
from mmtool.matching.core.component import Component
from mmtool.matching.engines.balance.engine import Balance
from mmtool.matching.engines.balance.loads import even_out, new_loads
from mmtool.matching.engines.bitset.engine import branch_and_bound
from mmtool.matching.workbench import Workbench
from mmtool.runtime.compiler.jit import compiled
from tests.oracles import small_components


def least_larger_side(component):
    """Over all covers that hold the forced vertices, the least size of the larger side."""
    left, ends = min(component.left, ~component.left, key=sum), component.edges
    free, sizes = np.flatnonzero(left & ~component.forced), []
    for choice in itertools.product([False, True], repeat=len(free)):
        exposed = np.isin(np.arange(len(left)), free[list(choice)])
        beside = np.isin(np.arange(len(left)), ends[exposed[ends].any(axis=1)])
        sizes.append(max((left & ~exposed).sum(), (~left & (beside | component.forced)).sum()))
    return min(sizes)


def random_component(left, right, density, seed, forced=0.0):
    G = nx.bipartite.random_graph(left, right, density, seed)
    G = nx.convert_node_labels_to_integers(G.subgraph(max(nx.connected_components(G), key=len)))
    component = Component(np.array(G.edges), np.random.default_rng(seed).random(len(G)) < forced)
    component.best.bound, component.best.value = 0, len(G)
    return component


def climbed(component, threads=1):
    """Run the threads' engines in turns, and return the bound."""
    search = Balance(component, component.left)
    for _ in itertools.zip_longest(*(search.climb(threads) for _ in range(threads))):
        pass
    return component.best.bound


@pytest.mark.exhaustive
def test_it_finds_the_least_larger_side_of_every_small_graph():
    cases = [case for case in small_components() if case[0].left is not None]
    assert len(cases) > 200
    for component, optimum in cases:
        assert climbed(component) == least_larger_side(component) <= optimum


@pytest.mark.parametrize("seed", range(12))
@pytest.mark.bounds
def test_it_does_so_with_uneven_sides_and_forced_vertices(seed):
    component = random_component(10, 10 + 3 * seed, 0.15 + seed % 4 / 10, seed, seed % 3 / 10)
    assert climbed(component) == least_larger_side(component)


@pytest.mark.parametrize("seed", range(3))
def test_threads_that_share_the_search_reach_the_optimum_and_no_more(seed, monkeypatch):
    monkeypatch.setattr("mmtool.runtime.work.FIRST_SLICE", 0.0)
    monkeypatch.setattr("mmtool.runtime.work.LONGEST_SLICE", 1e-5)
    parts, finish = [], Balance._finish_part
    monkeypatch.setattr(Balance, "_finish_part", lambda *a: (parts.append(a[1].cost), finish(*a)))
    reference = random_component(55, 55, 0.25, seed)
    sum(branch_and_bound(Workbench(reference))[0])
    assert climbed(random_component(55, 55, 0.25, seed), threads=3) == reference.best.value
    assert len(parts) > len(set(parts))


@pytest.mark.bounds
def test_a_stack_that_is_too_small_ends_the_climb(monkeypatch):
    full = climbed(random_component(30, 30, 0.3, 0))
    monkeypatch.setattr("mmtool.matching.engines.balance.engine.ROOM", 61 * 5)
    assert 0 < climbed(random_component(30, 30, 0.3, 0)) < full


def test_weights_stay_whole_and_their_sums_exact():
    """The proof needs this of the compiler too, which must not simplify the rounding away."""
    edges = np.array(nx.bipartite.random_graph(40, 300, 0.4, 1).edges, dtype=np.int32)
    loads = new_loads(adjacency(340, edges), 40)
    random = np.random.default_rng(0)
    loads.weight[:] = is_open = random.random(loads.weight.shape) < 0.8
    loads.level[:], loads.allowed[:] = 10 ** random.uniform(0, 13, loads.level.shape), 30
    compiled(even_out)(loads, 3)
    weight, around = loads.weight.astype(np.int64), np.zeros(loads.weight.shape, dtype=np.int64)
    np.add.at(around, edges, weight[edges[:, ::-1]])
    assert (weight == loads.weight).all() and ((weight > 0) == is_open).all()
    assert (around == loads.around).all() and weight.max() == loads.heaviest
