"""The branch and cut on the hull alone: no shrinking, no bound and no usable solution."""

import itertools
import random

import numpy as np
import pytest
from scipy import optimize

import mmtool
from mmtool.cutting.cuts.finder import Request
from mmtool.cutting.diving import dives
from mmtool.cutting.simplex import Simplex
from mmtool.cutting.tree import Tree
from mmtool.cutting.workers import BranchAndCut
from mmtool.flow.core.flows import Flows
from mmtool.flow.hull.covers import Covers
from mmtool.flow.hull.model import Hull
from mmtool.flow.hull.problem import HullProblem
from mmtool.flow.hull.states import CUT, states_of
from mmtool.flow.hull.terms import NO_COLUMN
from mmtool.runtime.incumbent import Incumbent
from reductions import as_network
from reductions.exact import Exact
from reductions.problems import flow as verifier
from tests.mmtool.flow.networks import (
    all_sides,
    least_over_all_cuts,
    mid_size,
    on_four_nodes,
    shallow,
    shallow_arcs,
)
from tests.oracles import integral_flows, least_flow_value, random_arcs
from tests.workers import POOR_LP, finish, in_turns, run_for, tune


def flows_of(network):
    return Flows(network, np.zeros(1, np.int64))


def unsolved(network):
    flows = flows_of(network)
    start = flows.complete(np.zeros_like(flows.capacity))
    best = Incumbent(start, flows.value(start) + 1, -int(flows.capacity.sum()) - 1, "none")
    return HullProblem(Hull(states_of(flows)), best, seed=0)


def solved(network, threads=1, trees=None):
    problem = unsolved(network)
    search = BranchAndCut(problem, seed=0)
    for _ in in_turns(search.workers(threads)):
        pass
    best = problem.best
    assert best.bound == best.value == verifier.check(network, Exact(best.solution)).value
    if trees is not None:
        trees.append(search.tree)
    return best.bound


def has_real_arc(arcs):
    return any(tail != head and capacity for tail, head, capacity in arcs)


def small(rng, count, capacities=(0, 1, 1, 2, 3)):
    cases = (
        random_arcs(rng, rng.randint(3, 7), rng.randint(4, 9), capacities) for _ in range(count)
    )
    return list(filter(has_real_arc, cases))


@pytest.fixture(params=["as it is", "without rounding", "with a poor LP too"])
def with_or_without_help(request, monkeypatch):
    """Without rounding, only the leaves find solutions, so a wrongly closed node shows."""
    if request.param != "as it is":
        monkeypatch.setattr(HullProblem, "round", lambda *_: ())
    if request.param == "with a poor LP too":
        tune(monkeypatch, POOR_LP)


@pytest.mark.bounds
def test_small_networks_agree_with_exhaustive_search(with_or_without_help):
    for arcs in small(random.Random(51), 60):
        assert solved(as_network(arcs, 0, 1)) == least_flow_value(arcs)


@pytest.mark.exhaustive
def test_every_network_on_four_nodes_agrees_with_exhaustive_search(monkeypatch):
    monkeypatch.setattr(HullProblem, "round", lambda *_: ())
    for arcs in filter(has_real_arc, on_four_nodes()):
        assert solved(as_network(arcs, 0, 1)) == least_flow_value(arcs)


@pytest.mark.parametrize("count", [30, pytest.param(700, marks=pytest.mark.exhaustive)])
def test_mid_size_networks_agree_with_clause_learning_and_the_cut_model(count):
    rng, trees, values = random.Random(count), [], []
    for number in range(count):
        network = shallow(rng, rng.randint(4, 9)) if number % 2 else mid_size(rng)
        values.append(solved(network, 1 + number % 3, trees))
        for method in ("learning", "cut"):
            other = mmtool.minimum_maximal_flow(network, method=method, threads=1)
            assert other.value == values[-1]
    assert min(values) < 0 < max(values)
    assert sum(tree.nodes > 1 for tree in trees) > count / 10


@pytest.mark.parametrize("digits", [5, 9, 16, 40])
@pytest.mark.sampled
def test_wide_capacities_agree_with_trying_every_cut(digits, with_or_without_help):
    rng = random.Random(digits)
    sizes = [1, 2, 3, *(10**digits * factor + extra for factor in (1, 2) for extra in (0, 1, 3))]
    for _ in range(8):
        network = as_network(random_arcs(rng, 7, 20, sizes), 0, 1)
        assert solved(network) == least_over_all_cuts(network)


def test_the_simplex_decides_nodes_that_nearly_tie(monkeypatch):
    tune(monkeypatch, {"cutting.search.CLOSE_NODES": 1})
    rng, calls, solve = random.Random(52), [], Simplex.solve
    monkeypatch.setattr(Simplex, "solve", lambda *args: calls.append(1) or solve(*args))
    for _ in range(8):
        arcs = [(u, v, c * 10**5 + rng.randrange(9)) for u, v, c in shallow_arcs(rng, 6)]
        expected = mmtool.minimum_maximal_flow(arcs, 0, 1, method="learning").value
        assert solved(as_network(arcs, 0, 1)) == expected
    assert calls


def normal_points(hull, arcs):
    """Yield (value, point) for each whole flow with each normal side whose cut it saturates."""
    states, columns = hull.states, hull.columns
    flows, everything = states.flows, integral_flows(arcs)
    for inside in all_sides(flows):
        cut, state = flows.leaving(inside), inside[flows.network.arcs] @ [2, 1]
        for flow in everything[(everything[:, cut] == flows.capacity[cut]).all(axis=1)]:
            has_room = flow < flows.capacity
            fed, drained = states.feeder[inside], states.drain[~inside]
            is_normal = (has_room & inside[flows.tails])[fed[fed >= 0]].all()
            if is_normal and (has_room & ~inside[flows.heads])[drained[drained >= 0]].all():
                point = np.zeros(columns.count + 1, dtype=np.int64)
                point[columns.own[np.arange(len(flow)), state]] = np.where(state == CUT, 1, flow)
                point[: len(columns.nodes)] = inside[columns.nodes]
                yield flows.value(flow), point[:NO_COLUMN]


@pytest.mark.bounds
def test_no_row_and_no_cover_removes_a_normal_solution():
    rng, draws, covers = random.Random(53), np.random.default_rng(53), 0
    for _ in range(40):
        arcs = [
            (0, 2, 5),
            (0, 3, 4),
            (4, 1, 5),
            *random_arcs(rng, 5, 5, (2, 3))[2:],
            (3, 4, 3),
            (2, 4, 3),
        ]
        rng.shuffle(arcs)
        hull = Hull(states_of(flows_of(as_network(arcs, 0, 1))))
        program, (values, points) = hull.program, zip(*normal_points(hull, arcs), strict=True)
        assert min(values) == least_over_all_cuts(hull.states.flows.network)
        for value, point in zip(values, points, strict=True):
            assert program.admits(point) and hull.offset + program.cost @ point <= value
            assert (program.bounds[0] <= point).all() and (point <= program.bounds[1]).all()
        for _ in range(10):
            fractional = draws.random(len(program.cost)) * program.bounds[1]
            cuts, _ = Covers(hull).find(Request(program, fractional, draws, 99, 10**6))
            assert (cuts.matrix.times(fractional) < cuts.demand).all()
            assert all((cuts.matrix.times(point) >= cuts.demand).all() for point in points)
            covers += len(cuts.demand)
    assert covers > 100


def test_the_side_of_an_incumbent_is_made_normal():
    rng = random.Random(54)
    for _ in range(30):
        problem = unsolved(shallow(rng, 5))
        flow, states = problem.best.solution, problem.hull.states
        inside, flows = states.normal_side(flow), states.flows
        state = inside[flows.network.arcs] @ [2, 1]
        assert (flow == flows.capacity)[state == CUT].all()
        is_real = states.occurs.any(axis=1)
        assert (states.occurs & (flow[:, None] <= states.room))[is_real, state[is_real]].all()


def test_the_simplex_agrees_with_scipy_and_its_multipliers_prove_its_value():
    for seed in range(5):
        program = unsolved(shallow(random.Random(seed), 8)).program
        matrix = np.column_stack(
            [program.rows.matrix.times(unit) for unit in np.eye(len(program.cost))]
        )
        demand = program.rows.demand
        ceiling = np.where(np.arange(len(demand)) < program.equations, demand, np.inf)
        rows = optimize.LinearConstraint(matrix, demand, ceiling)
        expected = optimize.milp(program.cost, bounds=program.bounds, constraints=rows).fun
        _, multipliers, value = finish(Simplex(program).solve(program.bounds))
        reduced = program.cost - program.unit * multipliers @ matrix
        proven = program.unit * multipliers @ demand + (reduced * program.bounds).min(axis=0).sum()
        assert value == pytest.approx(expected) == proven


def test_the_covers_lift_the_root_of_a_transport_network():
    bounds = []
    for has_covers in (False, True):
        problem = unsolved(mmtool.generate("transport", 30, 30, 3))
        problem.separators = problem.separators[:has_covers]
        finish(Tree(problem, 0).cut_root(0))
        bounds.append(problem.best.bound)
    assert bounds[0] + 5 < bounds[1]


def test_dives_find_optima_and_claim_no_bound(monkeypatch):
    monkeypatch.setattr(HullProblem, "round", lambda *_: ())
    tune(monkeypatch, {"cutting.diving.FIRST_REGION": 4})
    for family, seed in itertools.product(
        [("market", 30, 12, 3, 4), ("layered", 4, 6, 2)], range(2)
    ):
        network = mmtool.generate(*family, seed=seed)
        problem, optimum = unsolved(network), mmtool.minimum_maximal_flow(network).value
        finish((tree := Tree(problem, 0)).cut_root(10**6))
        bound = problem.best.bound
        assert problem.best.value > optimum
        worker = dives(tree, problem.confine, seed)
        run_for(itertools.takewhile(lambda _, p=problem, o=optimum: p.best.value > o, worker), 0.15)
        assert (problem.best.bound, problem.best.value) == (bound, optimum)
