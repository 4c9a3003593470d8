"""The other forms in which a network is solved: as a graph, in parts, and in another unit."""

import itertools
import random
from decimal import Decimal

import networkx as nx
import numpy as np
import pytest

import mmtool
from mmtool.flow.core.flows import Flows, Stopped
from mmtool.flow.core.parts import parts_of_arcs
from mmtool.flow.core.rough_unit import in_rough_unit
from mmtool.flow.core.shrink import shrink
from mmtool.flow.near_matching import near_matching
from mmtool.flow.workbench import FlowWorkbench
from mmtool.result import statistics_of
from reductions import as_network
from reductions.exact import Exact
from reductions.problems import flow as verifier
from tests.mmtool.flow.networks import least_over_all_cuts, shallow_arcs
from tests.oracles import maximal_matchings, random_arcs
from tests.workers import tune


def flows_of(arcs):
    return Flows(as_network(arcs, 0, 1), np.zeros(1, np.int64))


def test_every_maximal_matching_of_a_near_matching_lifts_and_the_least_is_optimal(monkeypatch):
    tune(monkeypatch, {"flow.near_matching.MOST_GROWTH": 4, "flow.near_matching.FEWEST_ARCS": 0})
    rng, cases, detours, long = random.Random(61), 0, 0, 0
    while cases < 60:
        pairs = [*itertools.product((2, 3), (4, 5, 6)), (2, 1), (0, 4), (0, 1), (1, 0)]
        pairs += [(2, 3), (4, 5), (5, 6), (4, 3)]
        pairs = [(0, 2), (0, 3), (4, 1), (5, 1), (6, 1), *rng.sample(pairs, 6)]
        flows = shrink(flows_of([(*pair, rng.choice([1, 1, 2])) for pair in pairs])).flows
        near = near_matching(flows)
        if near is None or near.graph.edge_count > 16:
            continue
        cases, detours = cases + 1, detours + near.detour.any()
        long += near.routes.shape[1] > 3
        matchings = list(maximal_matchings(list(map(tuple, near.graph.edges.tolist()))))
        assert min(map(len, matchings)) + near.offset == least_over_all_cuts(flows.network)
        for matching in rng.sample(matchings, min(len(matchings), 30)):
            flow = Exact(near.lift(np.array(matching)))
            assert verifier.check(flows.network, flow).value <= len(matching) + near.offset
    assert min(detours, long) > 3


def test_networks_of_any_shape_are_converted_rightly_or_not_at_all(monkeypatch):
    tune(monkeypatch, {"flow.near_matching.MOST_GROWTH": 99, "flow.near_matching.FEWEST_ARCS": 0})
    rng, methods = random.Random(62), []
    for _ in range(60):
        arcs = shallow_arcs(rng, 3, rng.randint(0, 2))
        result = mmtool.minimum_maximal_flow(arcs, 0, 1, threads=1)
        assert result.value == mmtool.minimum_maximal_flow(arcs, 0, 1, method="learning").value
        methods.append(result.method)
    assert 5 < methods.count("matching") < 55


DIAMOND = [("s", "a", 3), ("s", "b", 2), ("a", "b", 2), ("a", "t", 2), ("b", "t", 3)]
DEEP = [("s", "c", 3), ("s", "d", 1), ("c", "d", 2), ("c", "e", 2), ("d", "e", 1), ("d", "t", 1)]


@pytest.mark.parametrize(
    ("seats", "more"),
    [
        (1, []),
        (2, []),
        (1, [("s", "t", 10**6)]),
        (1, [((0, 0), (4, 4), 1), ((0, 1), (5, 4), 2)]),
        (1, [((0, 0), (5, 4), 1)]),
        (2, [("t", "s", 3), ("s", "t", 1)]),
        (2, [*DIAMOND, *DEEP, ("e", "t", 2), ("e", "s", 1)]),
    ],
)
@pytest.mark.exhaustive
def test_a_lattice_with_small_changes_goes_to_the_matching_solver(seats, more):
    G = nx.grid_2d_graph(6, 6)
    left = [v for v in G if sum(v) % 2]
    arcs = [("s", v, 7) for v in left] + [(u, v, 7) for u in left for v in G[u]]
    arcs += [(v, "t", 7 * seats if v == (2, 2) else 7) for v in G if v not in left]
    arcs += [(u, v, 7 * c) for u, v, c in more]
    result = mmtool.minimum_maximal_flow(arcs, "s", "t")
    assert (result.method, result.status) == ("matching", "optimal")
    assert result.value == mmtool.minimum_maximal_flow(arcs, "s", "t", method="learning").value


@pytest.mark.parametrize("most", [2, 10_000])
def test_the_optima_of_the_parts_add_up(most, monkeypatch):
    tune(monkeypatch, {"flow.core.parts.MOST_PARTS": most})
    rng, arcs, total = random.Random(63), [], 0
    for part in range(8):
        own = random_arcs(rng, 7, 20, range(1, 9) if part else (10**30, 10**30 + 1))
        total += least_over_all_cuts(as_network(own, 0, 1))
        arcs += [(*(v if v < 2 else (part, v) for v in arc[:2]), arc[2]) for arc in own]
    assert min(most, 5) <= parts_of_arcs(shrink(flows_of(arcs)).flows).max() + 1 <= most
    result = mmtool.minimum_maximal_flow(arcs, 0, 1)
    assert result.lower_bound == result.value == total


def test_a_network_of_many_parts_has_its_quick_bound_before_they_are_set_up(monkeypatch):
    def stop(*_):
        raise Stopped

    arcs = [
        (*(v if v in ("s", "t") else (part, v) for v in arc[:2]), arc[2] + (part + place) % 3)
        for part in range(9)
        for place, arc in enumerate(DIAMOND)
    ]
    optimum = mmtool.minimum_maximal_flow(arcs, "s", "t").value
    monkeypatch.setattr("mmtool.flow.solve.engine_stage", stop)
    assert optimum / 2 < mmtool.minimum_maximal_flow(arcs, "s", "t").lower_bound < optimum


@pytest.mark.parametrize("solve", [mmtool.minimum_maximal_flow, mmtool.minimum_maximal_uflow])
def test_no_engine_can_tell_the_unit(solve, monkeypatch):
    tune(monkeypatch, {"flow.uflow.listing.MAX_PATHS": 0})
    rng = random.Random(64)
    for _ in range(4):
        arcs, courses = random_arcs(rng, 8, 26, range(1, 9)), []
        for factor in (2, 1000, Decimal("0.37")):
            result = solve([(u, v, c * factor) for u, v, c in arcs], 0, 1, threads=1)
            counts = [(own.name, own.solutions, own.bounds) for own in result.statistics]
            courses.append((pytest.approx(float(result.lower_bound) / float(factor)), counts))
        assert courses[0] == courses[1] == courses[2]


def test_a_rough_unit_is_found_and_its_error_covers_the_difference():
    rng = random.Random(65)
    for _ in range(20):
        arcs = random_arcs(rng, 7, 20, (2, 3, 9))
        flows = flows_of([(u, v, c * 10**17 + rng.randint(-99, 99)) for u, v, c in arcs])
        rough = in_rough_unit(flows)
        assert rough.flows.capacity.tolist() == [c for _, _, c in arcs]
        difference = least_over_all_cuts(flows.network) - rough.unit * least_over_all_cuts(
            rough.flows.network
        )
        assert abs(difference) <= rough.error < 10**5
    assert in_rough_unit(flows_of([(0, 1, rng.randrange(10**17)) for _ in range(9)])) is None


def test_capacities_with_the_errors_of_floats_are_solved_exactly_in_the_end():
    rng = random.Random(66)
    for _ in range(10):
        network = as_network(
            [(u, v, c * 0.37) for u, v, c in random_arcs(rng, 7, 20, range(1, 9))], 0, 1
        )
        result = mmtool.minimum_maximal_flow(network)
        assert result.status == "optimal"
        assert result.value == network.capacities.number(least_over_all_cuts(network))


@pytest.mark.parametrize(
    ("family", "is_shallow"),
    [
        (("projects", 30, 40, 3, 5), True),
        (("layered", 5, 9, 3), True),
        (("layered", 12, 9, 3), False),
        (("general", 50, 200), False),
    ],
)
def test_the_depth_of_a_network_decides_its_schedule(family, is_shallow):
    flows = Flows(mmtool.generate(*family), np.zeros(1, np.int64))
    assert FlowWorkbench(flows, None).is_shallow == is_shallow


@pytest.mark.exhaustive
def test_a_proof_does_not_make_a_network_deep(tmp_path):
    """Each arc from the source becomes a chain, which a solve with a proof may not shrink again."""
    network, arcs = mmtool.generate("transport", 8, 8, 4), []
    for (u, v), c in zip(network.arcs.tolist(), network.capacities.units.tolist(), strict=True):
        chain = [0, *((v, step) for step in range(4))] if u == 0 else [(u, 4)]
        arcs += [(*ends, c) for ends in itertools.pairwise([*chain, 1 if v == 17 else (v, 4)])]
    assert not FlowWorkbench(flows_of(arcs), None).is_shallow
    result = mmtool.minimum_maximal_flow(arcs, 0, 1, proof=tmp_path / "x.pbp")
    assert list(statistics_of(result)["schedule"]) == ["shallow"]


def test_a_network_that_shrinks_to_one_arc_keeps_its_own_depth():
    flows = flows_of([(*ends, 1) for ends in itertools.pairwise([0, *range(2, 20), 1])])
    assert not FlowWorkbench(flows, None, shrunk=shrink(flows).flows).is_shallow
