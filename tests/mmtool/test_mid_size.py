"""Instances beyond exhaustive search, against a MaxSAT solver on the definitions.

The oracle shares nothing with the engines: no model, no bound, no HiGHS.
"""

import itertools
import random

import networkx as nx
import pytest
from pysat.card import CardEnc, EncType
from pysat.examples.rc2 import RC2
from pysat.formula import WCNF, IDPool

import mmtool

SEEDS = [0, 1, *(pytest.param(seed, marks=pytest.mark.exhaustive) for seed in range(2, 10))]


def least_weight(formula):
    with RC2(formula, adapt=True, exhaust=True, minz=True) as solver:
        solver.compute()
        return solver.cost


def lightest_maximal_matching(G):
    formula, ids = WCNF(), IDPool()
    at = {v: [ids.id(frozenset(edge)) for edge in G.edges(v)] for v in G}
    for chosen in at.values():
        formula.extend([-a, -b] for a, b in itertools.combinations(chosen, 2))
    for u, v, weight in G.edges(data="weight", default=1):
        formula.append(sorted({*at[u], *at[v]}))
        formula.append([-ids.id(frozenset((u, v)))], weight)
    return least_weight(formula)


def least_blocking_flow(arcs, source, sink):
    """With no cycle, a flow is maximal if no unsaturated path joins the terminals.

    Each unit of capacity is an arc of its own.
    """
    formula, ids = WCNF(), IDPool()
    units = [(u, v, ids.id((u, v, k))) for u, v, capacity in arcs for k in range(capacity)]
    for node in {v for _, v, _ in units} - {sink}:
        entering = [x for _, v, x in units if v == node]
        unused = [-x for u, _, x in units if u == node]
        balance = CardEnc.equals(
            entering + unused, len(unused), vpool=ids, encoding=EncType.totalizer
        )
        formula.extend(balance.clauses)
    formula.extend([[ids.id(source)], [-ids.id(sink)]])
    for u, v, x in units:
        formula.append([-ids.id(u), x, ids.id(v)])
        if u == source:
            formula.append([-x], 1)
    return least_weight(formula)


@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.parametrize("family", ["cubic", "sparse", "bipartite", "weighted"])
def test_matchings(family, seed):
    G = {
        "cubic": nx.random_regular_graph(3, 48, seed),
        "sparse": nx.gnm_random_graph(64, 100, seed),
        "bipartite": nx.bipartite.gnmk_random_graph(24, 28, 80, seed),
        "weighted": nx.gnm_random_graph(44, 66, seed),
    }[family]
    if family == "weighted":
        rng = random.Random(seed)
        nx.set_edge_attributes(G, {edge: rng.randint(1, 4) for edge in G.edges}, "weight")
    optimum, weight = lightest_maximal_matching(G), "weight" if family == "weighted" else None
    for method in ("auto", "dp"):
        result = mmtool.minimum_maximal_matching(G, weight, method, threads=1)
        assert (result.value, result.lower_bound) == (optimum, optimum)


@pytest.mark.parametrize("seed", SEEDS)
def test_flows(seed):
    rng, network = random.Random(seed), mmtool.generate("acyclic", 22, 64, seed=seed)
    arcs = [(*network.ends(arc), rng.randint(1, 3)) for arc in range(network.arc_count)]
    optimum = least_blocking_flow(arcs, "1", "22")
    for method in ("auto", "cut"):
        result = mmtool.minimum_maximal_flow(arcs, "1", "22", method=method, threads=1)
        assert (result.value, result.lower_bound) == (optimum, optimum)
