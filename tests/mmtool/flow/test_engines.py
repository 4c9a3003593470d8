"""Each rule, bound and engine alone, on networks that nothing has shrunk or bounded first."""

import random
from functools import cache

import networkx as nx
import numpy as np
import pytest

from mmtool.flow.core import shrink
from mmtool.flow.core.descent import Descent
from mmtool.flow.core.flows import Flows
from mmtool.flow.core.simplex import new_tree, optimise
from mmtool.flow.engines import bounds
from mmtool.flow.engines.cut_model import solve_cut_model
from mmtool.runtime.incumbent import Incumbent
from mmtool.runtime.run import Run
from reductions import as_network
from reductions.exact import Exact
from reductions.problems import flow as verifier
from tests.oracles import integral_flows, least_flow_value, maximal_flows, random_arcs
from tests.workers import run_for


def flows_of(arcs):
    return Flows(as_network(arcs, 0, 1), np.zeros(1, np.int64))


def unsolved(flows):
    flow = flows.complete(np.zeros_like(flows.capacity))
    return Incumbent(flow, flows.value(flow) + 1, -(10**6), "none")


def arcs_of(flows):
    """Name the terminals 0 and 1, as the oracles expect."""
    name = {flows.source: 0, flows.sink: 1}
    ends = [[name.get(node, node + 2) for node in arc] for arc in flows.network.arcs.tolist()]
    return [(*arc, capacity) for arc, capacity in zip(ends, flows.capacity.tolist(), strict=True)]


@cache
def small():
    rng = random.Random(21)
    cases = [
        random_arcs(rng, rng.randint(3, 7), rng.randint(7, 10), (0, 1, 1, 2, 3)) for _ in range(300)
    ]
    return [(arcs, least_flow_value(arcs)) for arcs in cases]


@cache
def medium():
    """Too large to enumerate; the cut model, which `small` tests, is the reference."""
    rng, cases = random.Random(22), []
    for number in range(80):
        arcs = random_arcs(rng, 11, rng.randint(25, 45), range(1, 10))
        if number % 2:  # Acyclic, from 0 to 1.
            rank = [0, 99, *range(2, 11)].__getitem__
            arcs = [(*sorted(arc[:2], key=rank), arc[2]) for arc in arcs if arc[0] != arc[1]]
        flows = flows_of(arcs)
        best = unsolved(flows)
        sum(solve_cut_model(flows, best, Run()))
        cases.append((arcs, best.bound))
    return cases


def assert_solved(flows, best, optimum):
    assert best.bound == verifier.check(flows.network, Exact(best.solution)).value == optimum


def series(flows):
    useful, lift = shrink.drop_useless(flows)
    simple, middle_lift = shrink.merge_parallel(useful)
    merged, inner_lift = shrink.merge_series(simple)
    return merged, lambda flow: lift(middle_lift(inner_lift(flow)))


def all_rules(flows):
    shrunk = shrink.shrink(flows)
    return shrunk.flows, shrunk.lift, shrunk.unit


@pytest.mark.parametrize("rule", [shrink.drop_useless, series, shrink.merge_parallel, all_rules])
@pytest.mark.exhaustive
def test_a_rule_keeps_the_optimum_and_lifts_every_maximal_flow(rule):
    changed = 0
    for number, (arcs, least) in enumerate(small()):
        scale = 1 + 2 * (number % 2) * (rule is all_rules)
        flows, optimum = flows_of([(*arc[:2], scale * arc[2]) for arc in arcs]), scale * least
        smaller, lift, unit = (*rule(flows), 1)[:3]
        changed += smaller.capacity.tolist() != flows.capacity.tolist()
        solutions = maximal_flows(arcs_of(smaller)) if smaller.arc_count else [smaller.capacity]
        assert min(map(smaller.value, solutions)) * unit == optimum
        for solution in solutions:
            verdict = verifier.check(flows.network, Exact(lift(solution)), blocking_only=True)
            assert verdict.value == unit * smaller.value(solution)
    assert changed > 50


@pytest.mark.exhaustive
def test_no_flow_exceeds_what_an_arc_is_said_to_carry():
    for arcs, _ in small():
        assert (integral_flows(arcs).max(axis=0) <= shrink.carriable(flows_of(arcs))).all()


@pytest.mark.parametrize(
    "bound",
    [
        bounds.return_bound,
        lambda flows: bounds.terminal_bound(flows)[0],
        bounds.balance_bound,
    ],
)
@pytest.mark.parametrize("unit", [1, 10**7 + 1])
@pytest.mark.exhaustive
def test_a_bound_is_valid_and_sometimes_tight(bound, unit):
    cases = [
        ([(*arc[:2], arc[2] * unit) for arc in arcs], o * unit) for arcs, o in small() + medium()
    ]
    gaps = [optimum - bound(flows_of(arcs)) for arcs, optimum in cases]
    assert min(gaps) == 0


def test_the_terminals_loads_are_balanced():
    arcs = [
        arc for node, c in [(2, 3), (3, 3), (4, 2), (5, 4)] for arc in [(0, node, c), (node, 1, c)]
    ]
    bound, inside = bounds.terminal_bound(flows_of(arcs))
    assert bound == sum(c for tail, head, c in arcs if tail == 0 and inside[0] and head in (2, 3))
    assert inside.tolist() in (
        [True, True, False, True, False, False],
        [True, False, False, False, True, True],
    )


def test_a_series_parallel_network_of_any_depth_becomes_one_arc():
    arcs = [(0, 2, 9), (3, 1, 9), (600, 601, 1)]
    for node in range(2, 600, 2):
        arcs += [(node, node + 1, 1), (node, node + 2, 1000), (node + 3, node + 1, 1000)]
    shrunk = shrink.shrink(flows_of(arcs))
    assert (shrunk.flows.capacity.tolist(), shrunk.unit) == ([1], 9)
    flow = Exact(shrunk.lift(shrunk.flows.capacity))
    assert verifier.check(as_network(arcs, 0, 1), flow).value == 9


@pytest.mark.exhaustive
def test_the_cut_model_proves_small_optima():
    for arcs, optimum in small():
        flows = flows_of(arcs)
        best = unsolved(flows)
        sum(solve_cut_model(flows, best, Run()))
        assert_solved(flows, best, optimum)


@pytest.mark.bounds
def test_the_descent_finds_optima():
    for arcs, optimum in small() + medium():
        flows = flows_of(arcs)
        best = unsolved(flows)
        best.bound = optimum
        run_for(Descent(flows, best, seed=0).run(flows.is_source), 1.0)
        assert_solved(flows, best, optimum)


@pytest.mark.bounds
def test_the_simplex_method_agrees_with_networkx_as_costs_change():
    random = np.random.default_rng(1)
    for arcs, _ in medium():
        flows = shrink.shrink(flows_of(arcs)).flows
        start = flows.complete(np.zeros_like(flows.capacity))
        tree = new_tree(flows, flows.room(flows.capacity - start, start))
        for _ in range(3):
            tree.cost[:] = random.integers(-9, 10, flows.arc_count)
            while not flows.routine(optimise)(tree, flows.source, 5, 300):
                pass
            G, ends = nx.MultiDiGraph(), flows.merged.head.reshape(-1, 2).tolist()
            for (head, tail), capacity, cost in zip(ends, flows.capacity, tree.cost, strict=True):
                G.add_edge(tail, head, capacity=int(capacity), weight=int(cost))
            assert tree.cost @ tree.room[1::2] == nx.network_simplex(G)[0]
