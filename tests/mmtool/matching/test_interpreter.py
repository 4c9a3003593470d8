import random

import networkx as nx
import pytest

import mmtool
from mmtool.matching.core import interpreter as module
from tests.oracles import least_cost, random_graph


@pytest.fixture
def account(monkeypatch):
    """That of a process which has not loaded numba."""
    monkeypatch.setattr(module, "is_loaded", lambda loop: False)
    monkeypatch.setattr(module.interpreter, "seconds", 0.0)
    return module.interpreter


@pytest.mark.parametrize("weight", [None, "weight"])
@pytest.mark.sampled
def test_both_forms_find_the_same_best_matching(weight, account):
    rng = random.Random(0)
    for _ in range(60):
        G = random_graph(rng, 6, 13)
        weights = {edge: rng.randint(1, 3) for edge in G.edges}
        nx.set_edge_attributes(G, weights, "weight")
        results = []
        for account.seconds in (0, 2 * module.INTERPRETED_SECONDS):
            results.append(mmtool.minimum_maximal_matching(G, weight, threads=1))
        assert results[0].matching == results[1].matching
        optimum = least_cost(list(weights), list(weights.values()) if weight else None)
        assert results[0].value == results[0].lower_bound == optimum


def test_a_loop_over_small_graphs_closes_the_account(account, monkeypatch):
    monkeypatch.setattr(module, "INTERPRETED_SECONDS", 0.2)
    closed = []
    for seed in range(30):
        mmtool.minimum_maximal_matching(nx.random_regular_graph(3, 28, seed))
        closed.append(account.is_closed)
    assert closed == sorted(closed) and not closed[0] and closed[-1]
