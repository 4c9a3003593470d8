"""`solver=`, on each real solver that is installed. CBC always is."""

import json
import math
import random
import subprocess
import sys
import time

import networkx as nx
import numpy as np
import pytest

import mmtool
from mmtool.methods import SOLVERS
from mmtool.mip import other_solvers
from mmtool.mip.job import Job
from mmtool.mip.model import Model
from mmtool.mip.solve import solve_model
from mmtool.mip.solvers import interface
from tests.oracles import least_cost, least_flow_value, random_arcs


@pytest.fixture(autouse=True)
def without_highs(monkeypatch):
    monkeypatch.setattr("mmtool.mip.solve.run_highs", None)


@pytest.mark.parametrize("method", ["mip", "flow", "complementarity"])
@pytest.mark.sampled
def test_a_matching(method):
    G = nx.petersen_graph() if method == "mip" else nx.cycle_graph(8)
    result = mmtool.minimum_maximal_matching(G, method=method, solver="cbc")
    assert (result.value, result.status) == (3, "optimal")
    assert result.method == method


def test_weights():
    rng = random.Random(4)
    edges = [(u, v, rng.randint(-3, 20)) for u, v in nx.gnm_random_graph(12, 25, 4).edges]
    result = mmtool.minimum_maximal_matching(edges, True, "mip", 60, solver="CBC")
    assert result.lower_bound == least_cost([e[:2] for e in edges], [e[2] for e in edges])
    assert (result.status, result.method) == ("optimal", "mip")


@pytest.mark.parametrize("method", ["cut", "level-descent"])
@pytest.mark.sampled
def test_flows(method):
    rng = random.Random(8)
    for _ in range(4):
        arcs = random_arcs(rng, 4, 9, (1, 2))
        result = mmtool.minimum_maximal_flow(arcs, 0, 1, method=method, solver="cbc")
        assert (result.value, result.status) == (least_flow_value(arcs), "optimal")


@pytest.fixture(
    params=[pytest.param(s, marks=[pytest.mark.exhaustive] * (s != "cbc")) for s in SOLVERS[1:]]
)
def solver(request):
    if interface(request.param) is None:
        pytest.skip(f"{request.param} is not installed")
    return request.param


def told(job):
    solutions, bounds = [], []
    solve_model(job, solutions.append, bounds.append, lambda: False)
    return solutions, bounds


def test_near_ties_are_told_apart_and_no_banner_is_printed(solver, tmp_path):
    """All maximal matchings of one size lie within the usual gap of 0.01%."""
    rng = random.Random(1)
    pairs = list(nx.gnm_random_graph(16, 40, 1).edges)
    weights = [rng.randint(99_980, 100_000) for _ in pairs]
    path = tmp_path / "ties.txt"
    path.write_text("".join(f"v{u} v{v} {w}\n" for (u, v), w in zip(pairs, weights, strict=True)))
    flags = ["--weighted", "--method", "mip", "--solver", solver, "--json"]
    result = json.loads(
        subprocess.check_output([sys.executable, "-m", "mmtool", "match", path, *flags])
    )
    assert result["value"] == result["lower_bound"] == least_cost(pairs, weights)


def test_a_model_without_a_point_has_an_infinite_bound(solver):
    model = Model()
    model.add_entries(model.add_rows(1, 3, 3), model.add_columns(3, cost=1), 2)
    assert told(Job(model, solver=solver)) == ([], [math.inf])


def test_a_time_out_gives_a_solution_but_no_proof_and_leaves_no_file(solver, tmp_path, monkeypatch):
    """Split a market (Cornuéjols and Dawande, 1999): any choice is feasible, and no bound helps."""
    monkeypatch.setattr("tempfile.tempdir", str(tmp_path))
    shares, model = np.random.default_rng(1).integers(0, 100, (6, 50)), Model()
    rows = model.add_rows(6, shares.sum(axis=1) // 2, shares.sum(axis=1) // 2)
    model.add_entries(rows[:, None], model.add_columns(50), shares)
    for sign in (1, -1):
        model.add_entries(rows, model.add_columns(6, 1, 0, 5000, False), sign)
    (solution,), bounds = told(Job(model, solver=solver, seconds=1))
    assert max(bounds, default=0) < round(model.cost @ solution)
    assert not list(tmp_path.iterdir())


def test_an_untested_program_proves_nothing(monkeypatch):
    model, news = Model(), []
    model.add_entries(model.add_rows(1, lower=1), model.add_columns(2, cost=[1, 2]))
    monkeypatch.setattr(other_solvers, "_PROVING", {})
    other_solvers.run_other_solver(Job(model, solver="cbc"), lambda kind, _: news.append(kind))
    assert news == ["solution"]


@pytest.mark.parametrize(
    ("status", "late", "bounds"),
    [("optimal", False, [1.0]), ("optimal", True, []), ("infeasible", True, [])],
)
def test_a_status_counts_only_well_before_the_limit(monkeypatch, status, late, bounds):
    model, news = Model(), []
    model.add_entries(model.add_rows(1, lower=1), model.add_columns(2, cost=[1, 2]))
    now = time.monotonic

    def lying(problem, outcome):
        monkeypatch.setattr(other_solvers.time, "monotonic", lambda: now() + 100 * late)
        return status

    monkeypatch.setattr(other_solvers, "_status", lying)
    other_solvers.run_other_solver(
        Job(model, solver="cbc", seconds=100), lambda *told: news.append(told)
    )
    assert [payload for kind, payload in news if kind != "solution"] == bounds
    assert model.admits(np.array([1.0, 0.0])) and not model.admits(np.zeros(2))


def test_a_missing_solver_lists_those_available(monkeypatch):
    with pytest.raises(
        mmtool.InputError, match="unknown solver 'nonesuch'; available here: highs, cbc"
    ):
        mmtool.minimum_maximal_matching([(1, 2)], solver="nonesuch")
    monkeypatch.setattr("mmtool.mip.solvers.interface", lambda name: name == "cbc" or None)
    with pytest.raises(mmtool.InputError, match=r"gurobi is not installed.*here: highs, cbc$"):
        mmtool.minimum_maximal_matching([(1, 2)], solver="gurobi")
