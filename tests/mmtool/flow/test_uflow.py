import itertools
import random
from concurrent.futures import ThreadPoolExecutor
from decimal import Decimal
from fractions import Fraction

import highspy
import networkx as nx
import numpy as np
import pytest
from scipy.optimize import linprog

import mmtool
import reductions
from mmtool.flow.uflow import listing, roads
from mmtool.flow.uflow.crossings import Crossings
from mmtool.flow.uflow.limits import path_limits
from mmtool.flow.uflow.long_paths import new_labels, reroute
from mmtool.flow.uflow.relaxation import Relaxation
from mmtool.flow.uflow.schedule import LEARNING, SCHEDULE, RoadWorkbench
from mmtool.methods import UFLOW_METHODS
from mmtool.runtime.incumbent import Incumbent
from mmtool.runtime.run import Run
from mmtool.runtime.scheduler import run_schedule
from reductions.problems.uflow import usable_part
from tests.mmtool.flow.networks import all_sides
from tests.oracles import least_flow_value, random_arcs
from tests.workers import finish, tune

# Two paths that cross a two-way street in opposite directions, and two that do not use it.
CROSSING = [(*ends, 1) for ends in ("sa", "sb", "ab", "ba", "at", "bt")]


def least_blocking_value(arcs):
    """Try every cut, each with a linear program over all paths."""
    G = nx.DiGraph()
    for tail, head, capacity in arcs:
        G.add_edge(tail, head, c=capacity + G.get_edge_data(tail, head, {"c": 0})["c"])
    paths = [set(itertools.pairwise(path)) for path in nx.all_simple_paths(G, 0, 1)]
    if not paths:
        return 0
    uses = np.array([[arc in path for path in paths] for arc in G.edges], dtype=float)
    capacity, inner = np.array([c for *_, c in G.edges(data="c")]), set(G) - {0, 1}
    values = []
    for size in range(len(inner) + 1):
        for chosen in itertools.combinations(inner, size):
            cut = np.array([u in (0, *chosen) and v not in (0, *chosen) for u, v in G.edges])
            values.append(
                linprog(np.ones(len(paths)), uses, capacity, uses[cut], capacity[cut]).fun
            )
    return min(value for value in values if value is not None)


def two_way(rng, nodes):
    edges = nx.gnm_random_graph(nodes, 2 * nodes - 1, rng.randrange(10**6)).edges
    return [(0, 1, 0)] + [(*arc, rng.randint(1, 4)) for u, v in edges for arc in ((u, v), (v, u))]


@pytest.fixture(scope="module")
def optima():
    rng = random.Random(31)
    cases = [random_arcs(rng, 6, 16, (0, 1, 2, 3)) for _ in range(60)]
    cases += [two_way(rng, 7) for _ in range(60)]
    return [(arcs, least_blocking_value(arcs)) for arcs in cases]


@pytest.mark.parametrize("method", UFLOW_METHODS)
@pytest.mark.exhaustive
def test_small_networks_agree_with_a_program_for_every_cut(method, optima, monkeypatch):
    # Without a bound or a good start, the search over paths has to do the work.
    monkeypatch.setattr("mmtool.flow.uflow.solve.widening_paths", lambda flows: iter(()))
    monkeypatch.setattr("mmtool.flow.uflow.schedule.PATHS_ALONE", 10**6)
    monkeypatch.setattr("mmtool.runtime.scheduler.LEFT_OUT", {"refilling", "crossings"})
    for arcs, optimum in optima:
        result = mmtool.minimum_maximal_uflow(arcs, 0, 1, method=method)
        assert (result.status, result.maximal) == ("optimal", True)
        assert float(result.value) == pytest.approx(optimum)
        for claim in (result.paths, result.flow):
            verdict = mmtool.verify_uflow(arcs, 0, 1, claim, result.value, tolerance=0)
            assert verdict.reason == "a maximal u-flow"


@pytest.mark.exhaustive
def test_beyond_the_limit_the_answer_blocks_and_the_bound_is_valid(optima, monkeypatch):
    monkeypatch.setattr("mmtool.flow.uflow.listing.MAX_PATHS", 0)
    monkeypatch.setattr("mmtool.runtime.shares.WARM_UP", 0.025)
    labels = set()
    for arcs, optimum in optima:
        result = mmtool.minimum_maximal_uflow(arcs, 0, 1, method="paths")
        assert result.lower_bound <= optimum + 1e-9 <= result.value + 2e-9
        reason = mmtool.verify_uflow(arcs, 0, 1, result.paths).reason
        assert reason.startswith("a maximal" if result.maximal else "a blocking")
        labels.add(result.maximal)
    assert labels == {False, True}


def relaxed_bound(arcs):
    run = Run(threads=1)
    network = roads.Roads(usable_part(reductions.as_network(arcs, 0, 1)), run.halt)
    best = Incumbent(None, sum(network.capacity) + 1, 0, "none")
    if network.capacity:
        run_schedule(SCHEDULE.only([LEARNING]), [RoadWorkbench(network, best)], run)
    return best.bound


@pytest.mark.parametrize("unit", [1, 10**20])
@pytest.mark.exhaustive
def test_the_relaxation_alone_gives_a_valid_bound_that_is_mostly_tight(unit, optima):
    cases = optima if unit == 1 else optima[::12]
    bounds = [relaxed_bound([(u, v, c * unit) for u, v, c in arcs]) / unit for arcs, _ in cases]
    gaps = [optimum - bound for bound, (_, optimum) in zip(bounds, cases, strict=True)]
    assert min(gaps) > -1e-9
    assert sum(gap < (1e-9 if unit == 1 else 3) for gap in gaps) > 0.8 * len(gaps)


def test_no_street_is_saturated_by_going_there_and_back():
    arcs = [(0, 2, 9), (0, 4, 9), (3, 1, 9), (5, 1, 9), (2, 3, 1), (3, 2, 1), (4, 5, 1), (5, 4, 1)]
    assert relaxed_bound(arcs) == least_blocking_value(arcs) == 2


def simple_paths(flows):
    G = nx.DiGraph((*ends, {"arc": arc}) for arc, ends in enumerate(flows.network.arcs.tolist()))
    G.add_nodes_from([flows.source, flows.sink])
    ways = nx.all_simple_edge_paths(G, flows.source, flows.sink)
    return [tuple(G.edges[ends]["arc"] for ends in way) for way in ways]


def flows_of(arcs, may_shrink=False):
    usable = usable_part(reductions.as_network(arcs, 0, 1))
    return roads.Roads(usable, np.zeros(1, int), may_shrink).flows


@pytest.mark.parametrize("interpreted", [0, 10**6])
def test_the_listing_has_every_simple_path_once(interpreted, optima, monkeypatch):
    monkeypatch.setattr(listing, "INTERPRETED_STEPS", interpreted)
    for arcs, _ in optima:
        flows = flows_of(arcs)
        assert sorted(listing.all_paths(flows)) == sorted(simple_paths(flows))


def test_the_listing_gives_up_at_either_limit(monkeypatch):
    flows = flows_of([(u, v, 1) for u, v in itertools.permutations(range(6), 2)])
    monkeypatch.setattr(listing, "MAX_PATHS", 65)
    assert len(listing.all_paths(flows)) == 65
    monkeypatch.setattr(listing, "MAX_PATHS", 64)
    assert listing.all_paths(flows) is None
    tune(monkeypatch, {"flow.uflow.listing.MAX_PATHS": 65, "flow.uflow.listing.MAX_STEPS": 99})
    monkeypatch.setattr(listing, "INTERPRETED_STEPS", 9)
    assert listing.all_paths(flows) is None


def test_no_uflow_puts_more_on_an_arc_than_its_limit(optima):
    lowered = 0
    for arcs, _ in optima[::3]:
        flows = flows_of(arcs)
        limits, paths = path_limits(flows, 99), simple_paths(flows)
        uses = np.array([[arc in path for path in paths] for arc in range(flows.arc_count)], float)
        for arc in np.flatnonzero(limits < flows.capacity):
            assert -linprog(-uses[arc], uses, flows.capacity).fun <= limits[arc] + 1e-9
            lowered += 1
    assert lowered > 100


def test_dead_ends_and_ways_back_to_the_only_first_node_are_dropped():
    streets = [(0, 2), (2, 3), (2, 4), (3, 4), (3, 5), (4, 5), (5, 1), (4, 6), (6, 7)]
    flows = flows_of([(*arc, 1) for ends in streets for arc in (ends, ends[::-1])], True)
    assert flows.arc_count == len({arc for path in simple_paths(flows) for arc in path}) == 8


def crossing_bound(flows):
    best = Incumbent(None, int(flows.capacity.sum()) + 1, 0, "none")
    list(Crossings(flows, best).raise_bound())
    return best.bound


@pytest.mark.parametrize("unit", [1, 10**20])
def test_the_cheapest_cut_alone_gives_a_valid_bound_that_is_mostly_tight(unit, optima):
    networks = [flows_of([(u, v, c * unit) for u, v, c in arcs]) for arcs, _ in optima]
    gaps = [
        optimum - crossing_bound(flows) / unit
        for flows, (_, optimum) in zip(networks, optima, strict=True)
    ]
    assert min(gaps) > -1e-9
    assert sum(gap < 1e-9 for gap in gaps) > 0.6 * len(gaps)


@pytest.mark.exhaustive
def test_the_bound_of_the_cheapest_cut_is_the_least_value_that_any_cost_allows():
    rng, fractional = random.Random(36), 0
    for _ in range(40):
        edges = nx.grid_2d_graph(3, 3).edges
        arcs = [(2 + 3 * a + b, 2 + 3 * c + d, rng.randint(4, 9)) for (a, b), (c, d) in edges]
        arcs += [(v, u, c + rng.randint(-1, 1)) for u, v, c in arcs[1:]]
        flows = flows_of(
            arcs + [(0, 2 + k, 99) for k in range(3)] + [(8 + k, 1, 99) for k in range(3)]
        )
        bound, limits = crossing_bound(flows), path_limits(flows, 10**6)
        limit = dict(zip(map(tuple, flows.network.arcs.tolist()), limits.tolist(), strict=True))

        def allows(side, value, flows=flows, limits=limits, limit=limit):
            cut = flows.leaving(side)
            entering = [(u, v) for u, v in limit if side[v] and not side[u]]
            back = sum(min(limit[u, v], value - limit.get((v, u), 0)) for u, v in entering)
            fits = all(c <= value for c in flows.capacity[cut].tolist())
            return (
                fits
                and (limits == flows.capacity)[cut].all()
                and int(limits[cut].sum()) - back <= value
            )

        assert any(allows(side, bound) for side in all_sides(flows))
        assert not any(allows(side, bound - Fraction(1, 1000)) for side in all_sides(flows))
        fractional += bound != int(bound)
    assert fractional > 5


@pytest.mark.parametrize("other", ["saturation", "cheap-cuts"])
@pytest.mark.exhaustive
def test_saturating_cuts_finds_optima_without_listing_paths(other, optima, monkeypatch):
    monkeypatch.setattr("mmtool.flow.uflow.listing.MAX_PATHS", 0)
    monkeypatch.setattr("mmtool.runtime.shares.WARM_UP", 1)
    monkeypatch.setattr("mmtool.runtime.scheduler.LEFT_OUT", {"refilling", other})
    monkeypatch.setattr(RoadWorkbench, "is_two_way", True)
    gaps = []
    for exact_paths, (arcs, optimum) in zip(itertools.cycle([0, 60]), optima[60:]):
        monkeypatch.setattr("mmtool.flow.uflow.saturation.EXACT_PATHS", exact_paths)
        result = mmtool.minimum_maximal_uflow(arcs, 0, 1, method="paths", threads=1)
        assert result.lower_bound <= optimum + 1e-9
        gaps.append(result.value - optimum)
    assert sum(gap < 1e-4 for gap in gaps) > 0.9 * len(gaps)


def test_the_relaxation_proves_a_fractional_optimum(monkeypatch):
    rows = "033 071 231 261 373 381 352 483 473 511 521 611 651 721 851 863"
    arcs = [tuple(map(int, digits)) for digits in rows.split()]
    monkeypatch.setattr("mmtool.flow.uflow.listing.MAX_PATHS", 0)
    monkeypatch.setattr("mmtool.runtime.scheduler.LEFT_OUT", {"crossings"})
    result = mmtool.minimum_maximal_uflow(arcs, 0, 1, threads=1)
    assert result.lower_bound == result.value == least_blocking_value(arcs) == 1.5


def test_the_least_value_of_a_cut_takes_few_steps_and_no_less_will_do():
    rng, found = random.Random(35), 0
    for _ in range(20):
        arcs = [(u, v, c * 10**9 + rng.randrange(10**9)) for u, v, c in two_way(rng, 7)]
        flows = flows_of(arcs)
        top = flows.maximum()
        relaxation = Relaxation(flows, 0, top + 1)
        split, limits = relaxation.flows, relaxation._limits
        for inside in all_sides(flows)[:: max(1, 2 ** (flows.node_count - 4) - 1)]:
            side = relaxation.side(inside)

            def allows(value, cut=split.leaving(side), split=split, limits=limits):  # noqa: B008
                metered = split.with_capacities(np.where(limits.metered, value, limits.carried))
                flow = metered.least_flow(cut)
                return flow is not None and metered.value(flow) <= value

            least = finish(relaxation.least_value(side, 0))
            assert len(list(relaxation.least_value(side, 0))) < 10
            if least is None:
                assert not allows(100 * top)
            else:
                assert allows(least) and not (least and allows(least - 1))
                found += least > 0
    assert found > 10


def test_rerouting_keeps_a_path_simple_and_never_makes_it_lighter():
    rng, random_numbers, gains = random.Random(34), np.random.default_rng(34), []
    for _ in range(50):
        network = roads.Roads(
            usable_part(reductions.as_network(two_way(rng, 12), 0, 1)), np.zeros(1, int)
        )
        flows = network.flows
        for start in network.filled({})[0]:
            weights, path = random_numbers.normal(0.5, 1, flows.arc_count), np.zeros(12, int)
            path[: len(start)], labels = start, new_labels(flows.node_count, 30)
            stretches = random_numbers.random((10, 2)) * [1, 4]
            arcs = path[: reroute(flows.graph, weights, path, len(start), stretches, labels)]
            nodes = [flows.source, *flows.heads[arcs]]
            assert nodes == [*flows.tails[arcs], flows.sink]
            assert len(set(nodes)) == len(nodes)
            gains.append(weights[arcs].sum() - weights[list(start)].sum())
    assert min(gains) > -1e-9
    assert np.median(gains) > 1


@pytest.mark.exhaustive
def test_the_acyclic_rule_keeps_the_optimum_and_ignores_the_way_back():
    rng = random.Random(32)
    for _ in range(100):
        rank = [0, 9, 2, 3, 4].__getitem__
        arcs = [(*sorted(a[:2], key=rank), a[2]) for a in random_arcs(rng, 5, 9) if a[0] != a[1]]
        network = reductions.as_network([*arcs, (1, 0, 5)], 0, 1)
        reduced = reductions.reduce(network, to="flow", problem="uflow")
        result = mmtool.minimum_maximal_flow(reduced.target)
        paths = reduced.lift(result.flow)
        assert sum(amount for _, amount in paths) == least_flow_value(arcs)
        assert reduced.push(paths) == result.flow


def test_the_rule_refuses_a_cycle_and_shows_it():
    with pytest.raises(reductions.NotApplicableError) as error:
        reductions.reduce(reductions.as_network(CROSSING, "s", "t"), to="flow", problem="uflow")
    assert error.value.witness["nodes"] in (list("aba"), list("bab"))


def test_decimal_capacities_stay_exact():
    arcs = [(*arc[:2], Decimal("0.1")) for arc in CROSSING]
    assert mmtool.minimum_maximal_uflow(arcs, "s", "t").value == Decimal("0.2")


@pytest.mark.parametrize(
    ("paths", "kind"),
    [
        ([("sat", 1)], "unsaturated_path"),
        ([("sat", 2)], "over_capacity"),
        ([("sabat", 1)], "not_a_path"),
        ([("sab", 1)], "not_a_path"),
        ([("sat", -1)], "not_a_path"),
        ([("st", 1)], "not_an_arc"),
        ([("sxt", 1)], "unknown_node"),
        ([("sat", 1), ("sbt", 1)], "larger_uflow"),
    ],
)
def test_a_rejection_has_its_witness(paths, kind):
    assert mmtool.verify_uflow(CROSSING, "s", "t", paths).witness["kind"] == kind


def test_amounts_alone_are_judged_where_that_can_be_done(monkeypatch):
    assert mmtool.verify_uflow(CROSSING, "s", "t", CROSSING, 2)
    assert mmtool.verify_uflow(CROSSING, "s", "t", CROSSING, 3).witness["kind"] == "wrong_value"
    eddy = [(*ends, 1) for ends in ("sa", "at", "ab", "ba")]
    assert mmtool.verify_uflow(eddy, "s", "t", eddy).witness["kind"] == "not_a_sum_of_paths"
    back = [("s", "t", 1), ("t", "s", 1)]
    assert mmtool.verify_uflow(back, "s", "t", back).witness["kind"] == "arc_on_no_path"
    monkeypatch.setattr("mmtool.flow.uflow.listing.MAX_PATHS", 0)
    verdict = mmtool.verify_uflow(CROSSING, "s", "t", CROSSING)
    assert (verdict.valid, verdict.decided) == (False, False)


def test_a_fractional_basis_is_solved_exactly():
    from mmtool.mip.linear import PackingProgram

    triangle = PackingProgram(
        np.array([0, 2, 4, 6]), np.array([0, 1, 1, 2, 2, 0]), [0] * 3, [10**20 + 1] * 3
    )
    half = Fraction(10**20 + 1, 2)
    assert triangle.maximise(np.ones(3, dtype=np.int64), 10) == 3 * half
    assert triangle.solution() == {0: half, 1: half, 2: half}


def test_a_caller_may_have_used_highs_with_other_threads():
    def verify_after_highs():
        highs = highspy.Highs()
        highs.silent()
        highs.setOptionValue("threads", 3)
        highs.run()
        return mmtool.verify_uflow(CROSSING, "s", "t", [("sat", 1), ("sbt", 1)])

    with ThreadPoolExecutor(1) as fresh_thread:
        assert fresh_thread.submit(verify_after_highs).result().witness["kind"] == "larger_uflow"


def test_parallel_arcs_share_a_path_exactly():
    arcs = [("s", "a", 0.1 + 0.2), ("s", "a", 5.0), ("a", "t", 1.0)]
    result = mmtool.minimum_maximal_uflow(arcs, "s", "t")
    assert (result.status, result.value) == ("optimal", 1)


def test_a_large_amount_does_not_hide_a_small_cycle():
    arcs = [("s", "a", 1e10 + 0.5), ("a", "t", 1e10 + 0.5), ("a", "b", 1), ("b", "a", 1)]
    assert not mmtool.verify_uflow(arcs, "s", "t", arcs)


@pytest.mark.parametrize("huge", [10**6, 10**12, 10**30])
def test_an_unlimited_arc_changes_no_verdict_and_no_optimum(huge):
    arcs = [(*"sa", 1), (*"sb", 1), (*"at", 1), (*"ab", 4), (*"bt", huge), (*"ba", 1)]
    verdict = mmtool.verify_uflow(arcs, "s", "t", [("sat", 1), ("sbt", 1)])
    assert verdict.witness["kind"] == "larger_uflow"
    ends = ["02", "07", "23", "28", "32", "36", "61", "73", "78", "86", "87"]
    capacities = [9, 8, 7, 8, 6, 6, huge, huge, 3, huge, 1]
    arcs = [(*pair, c) for pair, c in zip(ends, capacities, strict=True)]
    result = mmtool.minimum_maximal_uflow(arcs, "0", "1")
    assert (result.status, result.value, result.maximal) == ("optimal", 13, True)


@pytest.mark.exhaustive
def test_wide_capacities_are_solved_and_judged_like_narrow_ones():
    rng = random.Random(33)
    for _ in range(40):
        arcs = [(u, v, c * 10 ** rng.choice([0, 7, 14])) for u, v, c in two_way(rng, 6)]
        result = mmtool.minimum_maximal_uflow(arcs, 0, 1, method="paths")
        assert (result.status, result.maximal) == ("optimal", True)
        assert mmtool.verify_uflow(arcs, 0, 1, result.paths).reason == "a maximal u-flow"


def test_a_failed_program_decides_nothing(monkeypatch):
    monkeypatch.setattr("mmtool.mip.linear.optimise", lambda highs: None)
    verdict = mmtool.verify_uflow(CROSSING, "s", "t", [("sat", 1), ("sbt", 1)])
    assert (verdict.valid, verdict.decided) == (False, False)


def test_rounded_paths_and_amounts_stand_for_exact_ones():
    arcs = [(*arc[:2], 0.3) for arc in CROSSING]
    nearly = 0.1 + 0.2
    for claim in ([("sabt", nearly), ("sbat", 0.3)], [(*arc[:2], nearly) for arc in arcs]):
        verdict = mmtool.verify_uflow(arcs, "s", "t", claim, 0.6)
        assert (verdict.valid, verdict.value) == (True, 0.6)
        assert 0 < verdict.distance < 1e-16


@pytest.mark.parametrize("eddy", [[], [("a", "b", 1), ("b", "a", 1), ("b", "t", 1)]])
def test_paths_too_long_for_the_limit_leave_the_amounts(eddy, monkeypatch):
    monkeypatch.setattr("mmtool.flow.uflow.solve._affordable_steps", lambda run: 0)
    arcs = [("s", "a", 2), ("a", "t", 3), *eddy]
    result = mmtool.minimum_maximal_uflow(arcs, "s", "t", time_limit=5)
    assert "paths" not in result.to_dict()
    assert result.value == sum(amount for _, amount in result.paths) == 2


@pytest.mark.parametrize("most_paths", [0, 50_000])
@pytest.mark.exhaustive
def test_the_errors_of_floats_change_only_the_last_digits(most_paths, monkeypatch):
    monkeypatch.setattr(listing, "MAX_PATHS", most_paths)
    rng = random.Random(68)
    for _ in range(4):
        arcs = [(u, v, c and rng.randint(1, 9)) for u, v, c in two_way(rng, 7)]
        optimum = 0.37 * least_blocking_value(arcs)
        whole = mmtool.minimum_maximal_uflow(arcs, 0, 1, threads=1)
        rough = mmtool.minimum_maximal_uflow(
            [(u, v, c * 0.37) for u, v, c in arcs], 0, 1, threads=1
        )
        assert 0.37 * whole.lower_bound - 1e-9 < rough.lower_bound < optimum + 1e-9
        assert optimum - 1e-9 < rough.value < 0.37 * whole.value + 1e-9


def test_the_search_counts_in_parts_of_the_common_divisor():
    network = usable_part(reductions.as_network([(u, v, 1800) for u, v, _ in CROSSING], "s", "t"))
    fine = roads.Roads(network, np.zeros(1, np.int64), may_shrink=True, parts=12)
    assert (fine.unit, set(fine.capacity)) == (150, {12})
    paths = fine.as_paths(fine.filled({})[0])
    assert paths.amounts.units.tolist() == [1800 * paths.amounts.scale] * 2
