"""VeriPB accepts the proofs of flows, with the bounds of the result, and no others."""

import itertools
import math
import random
import re
from dataclasses import replace
from decimal import Decimal

import networkx as nx
import pytest

import mmtool
import reductions
from mmtool.flow.hull.problem import HullProblem
from mmtool.flow.schedule import CUTTING, DESCENT, METHODS, SCHEDULE
from mmtool.runtime.shares import Schedule
from tests.mmtool.flow.networks import least_over_all_cuts, shallow
from tests.oracles import least_flow_value, random_arcs
from tests.veripb import checked_bounds, program
from tests.workers import POOR_LP, tune


@pytest.fixture
def path(tmp_path):
    program()
    return tmp_path / "x.pbp"


def proven(path, *instance, solve=mmtool.minimum_maximal_flow, **options):
    result = solve(*instance, proof=path, **{"threads": 1} | options)
    numbers = tuple(map(result.network.capacities.number, checked_bounds(path)))
    assert numbers == (result.lower_bound, result.value)
    return result


@pytest.mark.parametrize("count", [40, pytest.param(200, marks=pytest.mark.exhaustive)])
def test_small_networks_of_any_shape(path, count):
    rng = random.Random(count)
    for _ in range(count):
        arcs = random_arcs(rng, rng.randint(3, 7), rng.randint(2, 10), (0, 1, 1, 2, 3))
        assert proven(path, arcs, 0, 1).lower_bound == least_flow_value(arcs)


@pytest.mark.parametrize("count", [25, pytest.param(100, marks=pytest.mark.exhaustive)])
@pytest.mark.parametrize("is_poor", [False, True])
@pytest.mark.sampled
def test_the_hull_of_small_networks_of_any_shape(path, count, is_poor, monkeypatch):
    """With a poor LP and no rounding, the tree must go down to its leaves."""
    if is_poor:
        tune(monkeypatch, POOR_LP)
        monkeypatch.setattr(HullProblem, "round", lambda *_: ())
    rng, leaves = random.Random(count), 0
    for _ in range(count):
        arcs = random_arcs(rng, rng.randint(3, 7), rng.randint(6, 16), (0, 1, 2, 3, 5, 12))
        result = proven(path, arcs, 0, 1, method="cutting")
        assert result.lower_bound == least_over_all_cuts(result.network)
        leaves += bool(re.search(r"@s\d+_\d+ pol .*@l", path.read_text()))
    assert leaves or not is_poor


@pytest.mark.parametrize("count", [10, pytest.param(50, marks=pytest.mark.exhaustive)])
def test_the_hull_of_shallow_networks_with_its_covers(path, count):
    rng, covers = random.Random(count), 0
    for number in range(count):
        network = shallow(rng, rng.randint(6, 10))
        result = proven(path, network, method="cutting", threads=1 + number % 2)
        assert result.lower_bound == mmtool.minimum_maximal_flow(network, method="learning").value
        covers += path.read_text().count("@fails pol")
    assert covers > count


def test_a_cover_that_claims_more_and_a_raised_bound_of_the_hull_are_rejected(path):
    result = proven(path, mmtool.generate("transport", 12, 12, 3), method="cutting")
    steps, cover = path.read_text(), r">= (-?\d+)( : subproof\n@fails)"
    stronger = re.sub(cover, lambda found: f">= {int(found[1]) + 99}{found[2]}", steps, count=1)
    for damaged in (stronger, steps.replace(f"obji {result.value};", f"obji {result.value + 1};")):
        assert damaged != steps
        path.write_text(damaged)
        assert checked_bounds(path) is None


def test_a_tree_that_is_stopped_proves_the_bound_reached(path, monkeypatch):
    def stop_at_once(goal, run):
        workers = CUTTING.workers(goal, run)
        return [itertools.takewhile(lambda _: goal.tree.nodes < 40, workers[0])]

    engine = replace(CUTTING, workers=stop_at_once)
    monkeypatch.setitem(METHODS, "cutting", Schedule({engine: [1]}))
    result = proven(path, mmtool.generate("layered", 6, 10, 3), method="cutting")
    assert 0 < result.lower_bound < result.value


@pytest.mark.parametrize("scale", [1, 2**70 + 1])
@pytest.mark.sampled
def test_the_descent_supplies_flows_where_nodes_are_dead_ends(path, scale, monkeypatch):
    monkeypatch.setitem(SCHEDULE.shares, DESCENT, [100] * len(SCHEDULE.kinds))
    rng, supplied = random.Random(3), 0
    for _ in range(12):
        count = rng.randint(8, 30)
        arcs = random_arcs(rng, count, 3 * count, (scale, 2 * scale, 5 * scale + 1, 9 * scale))
        result = proven(path, arcs, 0, 1, time_limit=60)
        assert result.lower_bound == result.value == mmtool.minimum_maximal_flow(arcs, 0, 1).value
        supplied += sum(own.solutions for own in result.statistics if own.name == "descent")
    assert supplied


@pytest.mark.parametrize("threads", [1, 2])
@pytest.mark.parametrize(
    "family",
    [("layered", 5, 7, 3), ("acyclic", 40, 200), ("general", 30, 200), ("special", 30, 200)],
)
@pytest.mark.sampled
def test_mid_size_networks_while_much_is_forgotten(path, family, threads, monkeypatch):
    for name, number in {"KNAPSACKS": 5, "FIRST_CLAUSES": 10, "SLICE": 0}.items():
        monkeypatch.setattr(f"mmtool.flow.engines.learning.solver.{name}", number)
    for seed, numbers in enumerate(["integer", "real"]):
        monkeypatch.setattr("mmtool.flow.engines.learning.team.OPENING", seed)
        network = mmtool.generate(*family, seed=seed, numbers=numbers)
        result = proven(path, network, method="learning", threads=threads)
        assert result.lower_bound == mmtool.minimum_maximal_flow(network).value


@pytest.mark.parametrize("method", ["auto", "cutting"])
@pytest.mark.sampled
def test_capacities_beyond_64_bits(path, method):
    rng = random.Random(5)
    for _ in range(10):
        arcs = random_arcs(rng, 7, 20, [1, 2, 10**30, 10**30 + 1, 2 * 10**30 + 1])
        assert proven(path, arcs, 0, 1, method=method).status == "optimal"


def test_networks_as_people_state_them(path):
    arcs = [("s", "a", math.inf), ("r", "a", 1), ("a", "t", Decimal("2.5")), ("t", "s", 1)]
    assert proven(path, arcs, ["s", "r"], "t").value == Decimal("1.5")
    assert proven(path, arcs, "s", "t", no_return=True).value == Decimal("2.5")
    assert proven(path, nx.empty_graph(3, nx.DiGraph), 0, 1).value == 0
    assert proven(path, reductions.reduce(nx.grid_2d_graph(3, 4), to="flow").target).value == 4


@pytest.mark.parametrize("limit", [0, 0.3])
@pytest.mark.sampled
def test_a_time_limit_leaves_the_proof_of_the_bound_reached(path, limit):
    result = proven(path, mmtool.generate("layered", 20, 20, 3), time_limit=limit, threads=2)
    assert result.status == "feasible"


def test_uflows_have_proofs_unless_a_cycle_is_in_the_way(path):
    arcs = [(*ends, 2) for ends in ("sa", "sb", "ab", "at", "bt", "ts", "ax", "xy", "yx")]
    result = proven(path, arcs, "s", "t", solve=mmtool.minimum_maximal_uflow)
    assert result.paths == [(list("sabt"), 2)]
    assert mmtool.verify("uflow", result.network, result.paths, proof=path).lower_bound == 2
    with pytest.raises(mmtool.InputError, match="only without cycles"):
        mmtool.minimum_maximal_uflow([*arcs, ("b", "a", 1)], "s", "t", proof=path)


def test_a_raised_bound_a_dropped_step_and_a_changed_arc_are_rejected(path):
    network = mmtool.generate("layered", 4, 5, 3)
    result, model = proven(path, network, method="learning"), path.with_suffix(".opb")
    steps, rows, value = path.read_text(), model.read_text(), result.value
    raised = steps.replace(f"obji {value};", f"obji {value + 1};")
    for damaged in (raised, re.sub(r"(@h\d+) pol .*", r"\1 rup >= 0;", steps)):
        path.write_text(damaged)
        assert checked_bounds(path) is None
    path.write_text(steps)
    model.write_text(re.sub(r"(@s\d+ .*) >= 0", r"\1 >= -1", rows))
    assert checked_bounds(path) is None
