"""Clause learning alone: no shrinking, no bound and no usable solution to start from."""

import random

import numpy as np
import pytest

import mmtool
from mmtool.flow.core.flows import Flows
from mmtool.flow.engines.cut_model import solve_cut_model
from mmtool.flow.engines.learning import solver
from mmtool.flow.engines.learning.formula import Formula
from mmtool.flow.engines.learning.ladder import RUNG_RATIO, Ladder
from mmtool.flow.engines.learning.neighbourhoods import neighbourhoods
from mmtool.flow.engines.learning.search import FOUND
from mmtool.flow.schedule import run_engines
from mmtool.flow.workbench import FlowWorkbench
from mmtool.runtime.incumbent import Incumbent
from mmtool.runtime.run import Run
from reductions import as_network
from reductions.exact import Exact
from reductions.problems import flow as verifier
from tests.mmtool.flow.networks import least_over_all_cuts, mid_size, on_four_nodes
from tests.oracles import least_flow_value, random_arcs


def solved(network, engine=None, threads=1):
    run = Run(threads=threads)
    flows = Flows(network, run.halt)
    start = flows.complete(np.zeros_like(flows.capacity))
    best = Incumbent(start, flows.value(start) + 1, -int(flows.capacity.sum()) - 1, "none")
    if engine is None:
        run_engines([FlowWorkbench(flows, best)], "learning", run)
    else:
        sum(engine(flows, best, run))
    assert best.bound == verifier.check(network, Exact(best.solution)).value
    return best.bound


@pytest.fixture(params=["interpreted", "compiled"])
def either_form(request, monkeypatch):
    monkeypatch.setattr(solver, "is_loaded", lambda loop: request.param == "compiled")


@pytest.mark.bounds
def test_small_networks_agree_with_exhaustive_search(either_form):
    rng = random.Random(41)
    for _ in range(120):
        arcs = random_arcs(rng, rng.randint(3, 7), rng.randint(6, 10), (0, 1, 1, 2, 3))
        assert solved(as_network(arcs, 0, 1)) == least_flow_value(arcs)


@pytest.mark.exhaustive
def test_every_network_on_four_nodes_agrees_with_exhaustive_search():
    for arcs in on_four_nodes():
        assert solved(as_network(arcs, 0, 1)) == least_flow_value(arcs)


@pytest.mark.parametrize("count", [40, pytest.param(700, marks=pytest.mark.exhaustive)])
def test_mid_size_networks_agree_with_the_cut_model(count, monkeypatch):
    rng, values = random.Random(count), []
    for number in range(count):
        monkeypatch.setattr("mmtool.flow.engines.learning.team.OPENING", number % 3 // 2)
        network = mid_size(rng)
        values.append(solved(network, threads=1 + number % 2))
        assert values[-1] == solved(network, solve_cut_model)
    assert min(values) < 0 < max(values)


@pytest.mark.parametrize("digits", [9, 16, 40])
def test_wide_capacities_agree_with_trying_every_cut(digits):
    rng = random.Random(digits)
    sizes = [1, 2, 3, *(10**digits * factor + extra for factor in (1, 2) for extra in (0, 1, 3))]
    for _ in range(25):
        network = as_network(random_arcs(rng, 7, 22, sizes), 0, 1)
        assert solved(network) == least_over_all_cuts(network)


@pytest.mark.parametrize("threads", [1, 3])
@pytest.mark.bounds
def test_stores_that_are_always_full_change_no_answer(threads, monkeypatch):
    networks = [mmtool.generate("layered", 5, 7, 3, seed=seed) for seed in range(6)]
    expected = list(map(solved, networks))
    cramped = {"CLAUSE_ROOM": 500, "KNAPSACK_ROOM": 0, "JOURNAL_ROOM": 0, "KNAPSACKS": 3}
    for name, number in {**cramped, "FIRST_CLAUSES": 10, "SLICE": 0}.items():
        monkeypatch.setattr(solver, name, number)
    monkeypatch.setattr("mmtool.flow.engines.learning.team.OPENING", 0)
    assert [solved(network, threads=threads) for network in networks] == expected


def test_the_rungs_of_a_ladder_grow_by_the_wanted_ratio():
    ladder, works = Ladder(0, 10**6, Run(threads=1)), []
    while ladder.rung < 10**6:
        works.append(1e-6 * 2 ** (ladder.rung / 30_000))
        ladder.charge(works[-1])
        ladder.advance(ladder.rung, 10**6)
    assert works[-1] / works[-2] == pytest.approx(RUNG_RATIO, rel=0.1)


def test_an_overdue_rung_is_lowered():
    ladder = Ladder(0, 1600, Run(threads=1))
    first = ladder.rung
    ladder.charge(60.0)
    assert 0 < ladder.rung < first


def test_neighbourhoods_improve_a_poor_cut_and_claim_no_bound(monkeypatch):
    monkeypatch.setattr("mmtool.flow.engines.learning.neighbourhoods.FIRST_REGION", 4)
    improved = 0
    for seed in range(5):
        network = mmtool.generate("layered", 5, 6, 3, seed=seed)
        flows = Flows(network, np.zeros(1, np.int64))
        start = flows.complete(np.zeros_like(flows.capacity))
        best = Incumbent(start, flows.value(start), 0, "none")
        sum(neighbourhoods(flows, best, seed))
        improved += solved(network) == best.value < flows.value(start)
        assert (best.bound, best.value) == (0, verifier.check(network, Exact(best.solution)).value)
    assert improved >= 3


def test_a_search_keeps_the_sides_that_it_is_told_to():
    flows = Flows(mmtool.generate("layered", 5, 6, 3), np.zeros(1, np.int64))
    flow = flows.complete(np.zeros_like(flows.capacity))
    formula, inside = Formula(flows), flows.source_side(flow)
    kept = np.arange(flows.node_count) % 3 > 0
    search = solver.Solver(formula, flows.value(flow) + 1, np.ones(len(kept)), ~inside)
    search.add(formula.keeping(inside, kept))
    assert search.advance() == FOUND and (search.inside == inside)[kept].all()
