"""A bound that holds for all solutions is not capped at the incumbent, so a wrong one is caught."""

import networkx as nx
import numpy as np
import pytest

import mmtool
from mmtool.cutting.workers import BranchAndCut
from mmtool.matching.core.component import Component
from mmtool.matching.engines.quota import engine as quota
from mmtool.matching.engines.quota.passes import Ending
from mmtool.matching.model.problem import MatchingProblem
from mmtool.matching.orders.rows import orders_by_rows
from mmtool.mip.model import Model
from mmtool.runtime.incumbent import Incumbent
from tests.workers import finish

CAUGHT = "lower bound .* above a (solution|verified value)"


def grid(side):
    G = nx.convert_node_labels_to_integers(nx.grid_2d_graph(side, side))
    return Component(np.array(G.edges), np.zeros(len(G), dtype=bool))


def test_only_a_bound_for_better_solutions_may_exceed_the_incumbent():
    best = Incumbent(None, 5, 0, "")
    best.rule_out_better("search", below=3)
    assert best.bound == 3
    best.rule_out_better("search", below=9)
    assert best.bound == 5
    with pytest.raises(RuntimeError, match=CAUGHT):
        best.raise_bound(6, "lp")
    with pytest.raises(RuntimeError, match=CAUGHT):
        best.offer(None, 4, "local")


def test_rows_that_cut_off_the_incumbent_show_at_the_root():
    problem = MatchingProblem(grid(6))
    problem.program.rows.demand[36:] = 2  # Both ends of each edge are covered.
    problem.program.cost[:60] = 0
    with pytest.raises(RuntimeError, match=CAUGHT):
        sum(BranchAndCut(problem, seed=0).workers(1)[0])


def test_a_quota_pass_that_misses_the_incumbent_is_caught(monkeypatch):
    component = grid(6)
    prices = finish(quota.varied_prices(MatchingProblem(component), np.random.default_rng(0)))

    def finds_nothing(self):
        yield 0.0
        return Ending(True)

    route = quota.make_route(component, orders_by_rows(component)[0], prices)
    monkeypatch.setattr(quota.Pass, "run", finds_nothing)
    with pytest.raises(RuntimeError, match=CAUGHT):
        sum(quota.search_within(component, route, prices, component.best.value, 100))


@pytest.mark.parametrize("method", ["mip", "complementarity"])
def test_a_wrong_bound_of_the_mip_solver_is_caught(method, monkeypatch):
    monkeypatch.setattr(Model, "safe_bound", lambda self, bound: 1000)
    with pytest.raises(RuntimeError, match=CAUGHT):
        mmtool.minimum_maximal_matching(nx.grid_2d_graph(2, 4), method=method)
