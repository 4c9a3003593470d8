"""The samples against all orders, the best case against exhaustive search, and the guards."""

import itertools
import math
import pickle
import random
import subprocess
import sys
from collections import Counter
from dataclasses import replace
from decimal import Decimal
from fractions import Fraction

import networkx as nx
import numpy as np
import pytest
from matplotlib.figure import Figure

import mmtool
import reductions
from mmtool.drawing.histogram import histogram_of, rendered
from mmtool.flow.core.flows import Flows
from mmtool.planning import best_case, comparing, random_flows, random_matchings
from mmtool.planning.random_flows import RandomFlows
from mmtool.result import MatchingResult
from reductions.exact import Exact, integer_array
from reductions.problems import flow
from tests import oracles

NO_HALT = np.zeros(1, dtype=np.int64)
DIAMOND = [("s", "a", 1), ("s", "b", 1), ("a", "b", 1), ("a", "t", 1), ("b", "t", 1)]
PATH = ["ab", "bc", "cd"]


def rounds(few, many):
    return pytest.mark.parametrize("count", [few, pytest.param(many, marks=pytest.mark.exhaustive)])


def unsolved(graph):
    """A true result that takes no search."""
    edges = next(random_matchings.random_matchings(graph, 1, 99))
    return MatchingResult.verified(graph, edges, -(10**40), "greedy", 0.0)


def assert_like_all_orders(values, edges, capacity, weights):
    exact = Counter()
    for order in itertools.permutations(range(len(edges))):
        spare, value = dict(capacity), 0
        for edge in order:
            u, v = edges[edge]
            if spare[u] and spare[v]:
                spare[u], spare[v], value = spare[u] - 1, spare[v] - 1, value + weights[edge]
        exact[value] += 1
    drawn = Counter(values)
    assert len(exact) > 1 and set(drawn) <= set(exact)
    for value, orders in exact.items():
        share = orders / exact.total()
        assert abs(drawn[value] - share * len(values)) < 4 * math.sqrt(share * len(values))


@pytest.mark.parametrize("b", [1, 2])
def test_matchings_are_drawn_as_from_all_orders(b):
    edges = ["ab", "bc", "ca", "cd", "de", "db"]
    weights = [2**place for place in range(6)]  # The weight tells which matching it is.
    result = mmtool.minimum_maximal_matching(
        [(*edge, w) for edge, w in zip(edges, weights, strict=True)], True, capacity=b, method="mip"
    )
    drawn = random_matchings.random_matchings(result.graph, 4000, 0)
    values = [int(result.graph.weights.units[chosen].sum()) for chosen in drawn]
    assert_like_all_orders(values, edges, dict.fromkeys("abcde", b), weights)


@pytest.mark.parametrize("b", [1, 2])
@pytest.mark.sampled
def test_the_network_of_a_bipartite_graph_is_drawn_like_the_graph(b):
    edges = ["ax", "ay", "az", "bx", "cx", "by"]
    arcs = [("s", u, b) for u in "abc"] + [(v, "t", b) for v in "xyz"] + [(*e, 1) for e in edges]
    values = list(RandomFlows(reductions.as_network(arcs, "s", "t"), True).values(3000, 0, NO_HALT))
    assert_like_all_orders(values, edges, dict.fromkeys("abcxyz", b), [1] * 6)


def test_a_detour_is_taken_last_and_only_a_cycle_has_one():
    def values(arcs):
        return set(RandomFlows(reductions.as_network(arcs, "o", "t"), True).values(40, 0, NO_HALT))

    arcs = [("o", "p", 2), ("p", "s", 2), *DIAMOND]
    assert values(arcs) == {1, 2}
    assert values([*arcs, ("b", "s", 1)]) == {2}


@rounds(60, 3000)
def test_each_random_flow_is_a_maximal_flow_but_for_cycles(count):
    rng = random.Random(0)
    for _ in range(count):
        widths = rng.choice([(0, 1, 2, 3), (1, 2**62 - 1, 2**62, 2**63 + 5, 3**90, 3**90 + 1)])
        arcs = oracles.random_arcs(rng, rng.randint(3, 9), rng.randint(4, 30), widths)
        returning = rng.random() < 0.5
        drawn = RandomFlows(reductions.as_network(arcs, 0, 1), returning)
        ends, nodes = np.column_stack([drawn.tail, drawn.head]), range(drawn.node_count)
        joined = reductions.Network(nodes, ends, Exact(drawn.capacity), drawn.source, drawn.sink)
        for room, value in zip(
            drawn.rooms(2, 0, NO_HALT), drawn.values(2, 0, NO_HALT), strict=True
        ):
            amounts = drawn.capacity - integer_array(drawn.total(row[None]) for row in room)
            if returning:
                verdict = flow.check(joined, Exact(Flows(joined, NO_HALT).complete(amounts)))
            else:
                verdict = flow.check(joined.without_return(), Exact(amounts), blocking_only=True)
            assert verdict and verdict.value == value


@rounds(20, 1500)
def test_the_best_matching_is_that_of_exhaustive_search(count):
    rng = random.Random(1)
    for _ in range(count):
        weighing = rng.choice([None, None, (-5, 5)])
        edges, capacity, weights = oracles.random_b_graph(rng, 7, 9, weighing)
        if rng.random() < 0.5 or (weights and count < 100):  # The others need compiled loops.
            capacity = dict.fromkeys(capacity, 1)
        triples = [(*edge, w) for edge, w in zip(edges, weights or [1] * len(edges), strict=True)]
        graph = reductions.as_graph(triples, bool(weights), capacity=capacity)
        found = mmtool.compare(unsolved(graph), 5)
        best = -oracles.least_b_cost(edges, capacity, [-w for *_, w in triples])
        assert (found.maximum, found.upper_bound, found.maximum_status) == (best, best, "optimal")


@rounds(8, 400)
def test_every_step_to_a_largest_matching_encloses_it(count):
    rng = random.Random(2)
    for seed in range(count):
        G = nx.gnm_random_graph(n := rng.randint(5, 200), rng.randint(n // 2, 2 * n), seed)
        size = len(nx.max_weight_matching(G))
        steps = list(best_case.maximum_matching(np.array(G.edges)))
        assert steps[-1] == (size, size) and all(low <= size <= high for low, high in steps)


@rounds(12, 300)
def test_the_best_flow_is_that_of_exhaustive_search(count):
    rng = random.Random(3)
    for _ in range(count):
        arcs = oracles.random_arcs(rng, 5, 7)
        best = max(oracles.flow_value(arcs, row.tolist()) for row in oracles.integral_flows(arcs))
        result = replace(mmtool.minimum_maximal_flow(arcs, 0, 1), maximum_flow=None)
        found = mmtool.compare(result, 20)
        assert (found.worst, found.maximum) == (oracles.least_flow_value(arcs), best)
        assert mmtool.compare(mmtool.minimum_maximal_uflow(arcs, 0, 1), 20).maximum == best


@pytest.mark.exhaustive
def test_a_b_matching_that_is_too_large_to_split_is_solved(monkeypatch):
    monkeypatch.setattr(best_case, "_MOST_SPLIT_EDGES", 0)
    found = mmtool.compare(mmtool.minimum_maximal_matching(nx.petersen_graph(), capacity=2), 5)
    assert (found.maximum, found.maximum_status) == (10, "optimal")


@pytest.mark.bounds
def test_compiled_and_plain_loops_draw_the_same_samples(monkeypatch):
    graph = mmtool.generate("grid", 5, 5)
    wide = [(*arc[:2], arc[2] * 3**50) for arc in oracles.random_arcs(random.Random(4), 9, 40)]
    network, drawn = RandomFlows(reductions.as_network(wide, 0, 1), True), []
    for is_compiled in (False, True):
        for module in (random_flows, random_matchings):
            monkeypatch.setattr(module, "is_loaded", lambda _, answer=is_compiled: answer)
        matchings = [edges.tolist() for edges in random_matchings.random_matchings(graph, 9, 5)]
        drawn.append((matchings, [room.tolist() for room in network.rooms(9, 5, NO_HALT)]))
    assert drawn[0] == drawn[1]


@pytest.mark.parametrize("unit", [Decimal("0.3"), 0.1, Fraction(1, 3), 10**30 + 1, 10**400])
def test_the_unit_of_the_capacities_plays_no_part(unit):
    whole = mmtool.compare(mmtool.minimum_maximal_flow(DIAMOND, "s", "t"), 30)
    result = mmtool.minimum_maximal_flow([(u, v, unit) for u, v, _ in DIAMOND], "s", "t")
    found = mmtool.compare(result, 30)
    assert found.values == tuple(unit * value for value in whole.values)
    assert (found.worst, found.maximum, found.ratio) == (unit, 2 * unit, 0.5)
    assert found.typical.least < found.typical.mean < found.typical.most


def test_networks_as_they_are_stated():
    def span(result):
        found = mmtool.compare(result, 40)
        return found.worst, found.typical.least, found.typical.most, found.maximum

    back = [("s", "t", 2), ("t", "a", 1), ("a", "s", 1)]
    assert span(mmtool.minimum_maximal_flow(back, "s", "t")) == (1, 1, 1, 2)
    assert span(mmtool.minimum_maximal_flow(back, "s", "t", no_return=True)) == (2, 2, 2, 2)
    assert span(mmtool.minimum_maximal_uflow(back, "s", "t")) == (2, 2, 2, 2)
    assert span(mmtool.minimum_maximal_uflow(DIAMOND, "s", "t", forward=True)) == (2, 2, 2, 2)
    pipes = [("p", "a", 2), ("q", "a", 3), ("a", "t", math.inf), ("q", "u", 1)]
    assert span(mmtool.minimum_maximal_flow(pipes, ["p", "q"], ["t", "u"])) == (6, 6, 6, 6)
    assert span(mmtool.minimum_maximal_flow([("s", "t", 0)], "s", "t")) == (0, 0, 0, 0)
    assert span(mmtool.minimum_maximal_matching([])) == (0, 0, 0, 0)


def test_the_seed_decides_the_samples():
    result = mmtool.minimum_maximal_matching(PATH)
    first, again, other = (mmtool.compare(result, 50, seed=seed) for seed in (1, 1, 2))
    assert first.values == again.values != other.values
    assert first.typical == (sum(first.values) / 50, 1, 2, 50)


def test_a_sample_that_beats_an_unproven_result_is_the_worst_case():
    result = MatchingResult.verified(reductions.as_graph(PATH), np.array([0, 2]), 0, "greedy", 0)
    found = mmtool.compare(result, 50)
    assert (found.worst, found.worst_status, found.ratio) == (1, "feasible", 0.5)


def test_a_sample_below_a_proven_bound_is_an_error():
    wrong = MatchingResult.verified(reductions.as_graph(PATH), np.array([0, 2]), 2, "greedy", 0)
    with pytest.raises(RuntimeError, match="internal error"):
        mmtool.compare(wrong, 50)


def test_a_best_case_that_is_cut_short_is_not_called_proven(monkeypatch):
    monkeypatch.setattr(comparing.MatchingSearch, "work", lambda self: None)
    graph = reductions.as_graph([("a", "b", 1), ("b", "c", 5), ("c", "d", 1)], True)
    found = mmtool.compare(unsolved(graph), 50)
    assert (found.maximum, found.upper_bound, found.maximum_status) == (5, 7, "feasible")
    assert "5 (not proven; at most 7)" in found._repr_html_()
    assert histogram_of(found).marks[-1].text == "best: 5 (not proven)"


def test_the_time_limit_and_ctrl_c_leave_fewer_samples():
    def press_ctrl_c(_):
        if not pressed:
            pressed.append(True)
            raise KeyboardInterrupt

    result, pressed = mmtool.minimum_maximal_matching(PATH), []
    assert mmtool.compare(result, 10**6, time_limit=0).typical.samples == 1
    with pytest.raises(mmtool.Interrupted) as caught:
        mmtool.compare(result, 10**6, progress=press_ctrl_c)
    interrupt = pickle.loads(pickle.dumps(caught.value))
    assert interrupt.result.value == 1 and 0 < interrupt.comparison.typical.samples < 10**6


def test_what_cannot_be_compared_is_refused():
    with pytest.raises(mmtool.InputError, match="not one of vertex-cover"):
        mmtool.compare(mmtool.solve("vertex-cover", PATH))
    with pytest.raises(mmtool.InputError, match="not list"):
        mmtool.compare(PATH)
    result = mmtool.minimum_maximal_matching(PATH)
    for options in ({"samples": 0}, {"samples": 2.5}, {"time_limit": -1}, {"seed": "a"}):
        with pytest.raises(mmtool.InputError, match="must be"):
            mmtool.compare(result, **options)


def test_the_histogram_has_every_sample_between_its_marks():
    found = mmtool.compare(mmtool.minimum_maximal_matching(PATH), 90)
    ax = found.draw(Figure().add_subplot())
    assert {bar.get_center()[0]: bar.get_height() for bar in ax.patches} == Counter(found.values)
    assert [line.get_xdata()[0] for line in ax.lines] == [1, found.typical.mean, 2]
    with pytest.raises(mmtool.InputError, match="too many digits"):
        rendered(replace(found, worst=10**400, maximum=10**400, values=()), "tex")


@pytest.mark.exhaustive
def test_a_small_comparison_loads_neither_numba_nor_pandas():
    script = f"""
import sys, mmtool
for result in (
    mmtool.minimum_maximal_matching(mmtool.generate("grid", 5, 6)),
    mmtool.minimum_maximal_matching([(1, 2, 0.5), (2, 3, -1)], True),
    mmtool.minimum_maximal_flow({DIAMOND}, "s", "t"),
):
    assert mmtool.compare(result)._repr_html_() and result._repr_html_()
assert not {{"numba", "pandas"}} & set(sys.modules)
"""
    subprocess.run([sys.executable, "-c", script], check=True)
