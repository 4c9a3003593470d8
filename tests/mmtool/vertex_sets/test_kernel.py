"""Every rule keeps an optimum, and the given solution stays one."""

import random
from collections import Counter

import networkx as nx
import numpy as np
import pytest

import mmtool
from mmtool.vertex_sets import kernel
from mmtool.vertex_sets.system import system_of
from reductions import as_graph
from tests.mmtool.test_loops import with_loops
from tests.mmtool.vertex_sets.systems import MINIMISED, graphs, is_among, solutions

RULES_OF = {
    "vertex-cover": {kernel.REPLACED, kernel.PARTNERED},
    "dominating-set": {kernel.REPLACED, kernel.PARTNERED},
    "independent-dominating-set": {kernel.REPLACED, kernel.BLOCKED},
}


def shrunk(problem, G, start, large=False, halt=0):
    system = system_of(as_graph(G), problem)
    return system, kernel.shrunk(system, problem == "vertex-cover", start, large, np.array([halt]))


@pytest.mark.bounds
@pytest.mark.parametrize("problem", MINIMISED)
@pytest.mark.parametrize("large", [False, True])
@pytest.mark.parametrize("every", [13, pytest.param(1, marks=pytest.mark.exhaustive)])
def test_what_is_open_has_exactly_the_solutions_that_obey_the_rules(problem, large, every):
    rng, used = random.Random(0), Counter()
    for plain in graphs(every, 400 // every):
        G = with_loops(plain, rng) if rng.random() < 0.2 else plain
        if not len(found := solutions(problem, G)):
            continue
        for start in found[found.sum(axis=1).argmin()], found[rng.randrange(len(found))]:
            (rows, _, _), left = shrunk(problem, G, start, large)
            assert is_among(left.chosen, found) and left.chosen.sum() <= start.sum()
            assert (left.chosen == left.taken)[~left.open_columns].all()
        obedient = found[(found == left.taken)[:, ~left.open_columns].all(axis=1)]
        for _ in range(10):
            guess = np.array([rng.random() < 0.6 for _ in G]) & left.open_columns
            is_free = problem != MINIMISED[2] or not any(guess[u] & guess[v] for u, v in G.edges)
            hits_all = rows.sums(guess[rows.column])[left.open_rows].all()
            assert is_among(guess | left.taken, obedient) == (hits_all and is_free)
        used.update(left.journal[:, 0].tolist())
    assert set(used) == RULES_OF[problem] or (every > 1 and problem == "dominating-set")


@pytest.mark.parametrize("problem", MINIMISED[:2])
def test_the_rules_solve_a_tree_and_a_chain_of_triangles(problem):
    chain = nx.Graph((v, v + step) for v in range(60) for step in (1, 2) if v % 2 == 0 or step == 1)
    for G in nx.random_labeled_tree(200, seed=1), chain:
        result = mmtool.solve(problem, G)
        assert not shrunk(problem, G, np.ones(len(G), bool))[1].open_rows.any()
        assert result.status == "optimal" and result.method in ("kernel", "greedy")


def test_a_halt_leaves_no_row_of_one_column():
    G = nx.Graph([(0, 0), (0, 1), (1, 2), (2, 3)])
    _, left = shrunk("vertex-cover", G, np.ones(4, bool), halt=1)
    assert left.taken.tolist() == [True, False, False, False]
    assert left.open_rows.tolist() == [False, True, True, False]
