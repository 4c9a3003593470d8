"""A lost engine costs a note. Its open work stays open, and the others go on."""

import itertools
import json
import os
import subprocess
import sys
import threading
from unittest.mock import Mock

import networkx as nx
import numpy as np
import pytest

import mmtool
from mmtool.cutting import frontier, search, tree
from mmtool.cutting.workers import BranchAndCut
from mmtool.flow.engines.learning.solver import Solver
from mmtool.matching import solve
from mmtool.matching.core.component import Component
from mmtool.matching.engines.balance import engine as balance
from mmtool.matching.model.problem import MatchingProblem
from mmtool.mip import solve as mip
from mmtool.runtime.engine import Engine, Gives
from mmtool.runtime.run import Run
from mmtool.runtime.scheduler import run_schedule
from mmtool.runtime.shares import Schedule
from tests.mmtool.matching.engines.test_balance import least_larger_side, random_component
from tests.oracles import cost_of, small_components
from tests.veripb import checked_bounds
from tests.workers import POOR_LP, tune

CUBIC, OPTIMUM = nx.random_regular_graph(3, 60, seed=1), 20
linux_only = pytest.mark.skipif(sys.platform != "linux", reason="needs `ulimit -v`")


@pytest.fixture
def poor_root(monkeypatch):
    tune(monkeypatch, POOR_LP)


def fail_at(monkeypatch, owner, name, calls):
    """Make these calls of a function run out of memory, counting from 0. Return the failures."""
    function, numbers, failures = getattr(owner, name), itertools.count(), []

    def failing(*arguments, **named):
        if (number := next(numbers)) in calls:
            failures.append(number)
            raise MemoryError
        return function(*arguments, **named)

    monkeypatch.setattr(owner, name, failing)
    return failures


def run_all(component, *workers):
    run = Run(threads=1)
    engine = Engine("tested", Gives.BOUNDS, lambda *_: workers)
    run_schedule(Schedule({engine: [1]}), [component], run)
    return run


@pytest.mark.parametrize("name", ["_prepare", "_branch", "_children"])
@pytest.mark.sampled
def test_the_nodes_of_a_lost_worker_are_solved_by_another(name, poor_root, monkeypatch):
    monkeypatch.setattr(MatchingProblem, "round", lambda *_: ())
    losses = 0
    for number, (component, optimum) in enumerate(small_components(every=67)):
        with monkeypatch.context() as patch:
            fail_at(patch, search.Explorer, name, {number % 5})
            engine = BranchAndCut(MatchingProblem(component), seed=0)
            losses += run_all(component, *engine.workers(2)).has_lost_engines
        assert component.best.bound == cost_of(component) == optimum
    assert losses > 15


def test_nodes_that_may_have_been_lost_end_the_search_without_a_proof(poor_root, monkeypatch):
    component = Component(np.array(CUBIC.edges), np.zeros(60, dtype=bool))
    failures = fail_at(monkeypatch, frontier.Frontier, "_bytes", {1})
    engine = BranchAndCut(MatchingProblem(component), seed=0)
    run_all(component, *engine.workers(2))
    assert failures and component.best.bound < OPTIMUM


def test_a_proof_survives_the_loss_of_a_worker(poor_root, monkeypatch, tmp_path):
    monkeypatch.setattr("mmtool.cutting.problem.STEPS", 60)
    failures = fail_at(monkeypatch, search.Explorer, "_children", {11})
    with pytest.warns(RuntimeWarning, match="the engine cutting was lost"):
        mmtool.minimum_maximal_matching(CUBIC, None, "cutting", threads=2, proof=tmp_path / "x.pbp")
    assert failures and checked_bounds(tmp_path / "x.pbp") == (OPTIMUM, OPTIMUM)


@pytest.mark.parametrize(("owner", "name"), [(tree.Tree, "cut_root"), (search.Explorer, "expand")])
def test_a_solve_without_a_limit_ends_when_all_its_provers_are_lost(
    owner, name, poor_root, monkeypatch
):
    monkeypatch.setattr("mmtool.runtime.scheduler.LEFT_OUT", {"patches"})
    fail_at(monkeypatch, owner, name, range(100))
    seen = []
    result = mmtool.minimum_maximal_matching(
        CUBIC, None, "cutting", threads=2, progress=seen.append
    )
    assert result.lower_bound < OPTIMUM <= result.value
    assert any("the engine cutting was lost: it ran out of memory" in (n.note or "") for n in seen)


@pytest.mark.parametrize("call", [0, 1, 3])
def test_the_part_of_a_lost_balance_thread_is_searched_by_another(call, monkeypatch):
    monkeypatch.setattr("mmtool.runtime.work.FIRST_SLICE", 0.0)
    component = random_component(10, 19, 0.3, seed=3)
    failures = fail_at(monkeypatch, balance, "compiled", {call})
    engine = balance.Balance(component, component.left)
    run_all(component, engine.climb(2), engine.climb(2))
    assert failures and component.best.bound == least_larger_side(component)


@pytest.mark.parametrize("status", ["optimal", "feasible"])
def test_a_flow_is_proven_without_clause_learning_and_found_without_the_hull_too(
    status, monkeypatch
):
    fail_at(monkeypatch, Solver, "advance", range(10**6))
    if status == "feasible":
        monkeypatch.setattr("mmtool.flow.engines.cutting.Hull", Mock(side_effect=MemoryError))
    network = mmtool.generate("layered", 4, 6, 3)
    with pytest.warns(RuntimeWarning, match="was lost"):
        result = mmtool.minimum_maximal_flow(network)
    assert result.status == status and mmtool.verify("flow", network, result)


def test_a_lack_of_memory_before_the_engines_still_gives_an_answer(monkeypatch):
    fail_at(monkeypatch, solve, "split", {0})
    with pytest.warns(RuntimeWarning, match="the search was lost"):
        assert mmtool.minimum_maximal_matching(CUBIC).status == "feasible"


@pytest.mark.parametrize("started", [0, 1])
def test_a_thread_that_cannot_start_costs_a_note(started, monkeypatch):
    start, numbers = threading.Thread.start, itertools.count()

    def refusing(thread):
        if next(numbers) >= started:
            raise RuntimeError("can't start new thread")
        start(thread)

    monkeypatch.setattr(threading.Thread, "start", refusing)
    with pytest.warns(RuntimeWarning, match="no further thread"):
        result = mmtool.minimum_maximal_matching(CUBIC, method="cutting", threads=2)
    assert result.status == ("optimal" if started else "feasible")


@pytest.mark.parametrize(
    ("behaviour", "cause"),
    [("raise SystemExit(9)", "status 9"), ("import os; os.kill(os.getpid(), 9)", "signal 9")],
)
def test_a_child_that_dies_costs_a_note_and_clause_learning_goes_on(behaviour, cause, monkeypatch):
    network = mmtool.generate("layered", 4, 6, 3)
    optimum = mmtool.minimum_maximal_flow(network).value
    monkeypatch.setattr(mip, "WORKER_COMMAND", (sys.executable, "-c", behaviour))
    monkeypatch.setattr(mip, "TINY_MODEL", 0)
    with pytest.warns(RuntimeWarning, match=f"HiGHS died .* {cause}"):
        assert mmtool.minimum_maximal_matching(CUBIC, method="mip").status == "feasible"
    with pytest.warns(RuntimeWarning, match="the engine cut was lost"):
        assert mmtool.minimum_maximal_flow(network, method="cut").lower_bound == optimum


def test_any_other_error_of_an_engine_is_raised():
    def broken():
        yield 1 / 0

    with pytest.raises(ZeroDivisionError):
        run_all(next(small_components())[0], broken())


def match_grid(tmp_path, side, prelude="", **environment):
    mmtool.write(mmtool.generate("grid", side, side), path := tmp_path / "grid.txt")
    command = f'{prelude} exec "$0" -m mmtool match "$1" --json --time-limit inf'
    return subprocess.run(
        ["bash", "-c", command, sys.executable, path],
        env=os.environ | environment,
        capture_output=True,
        text=True,
        timeout=300,
    )


@linux_only
@pytest.mark.exhaustive
@pytest.mark.parametrize("kilobytes", [250_000, 500_000])
def test_under_a_limit_on_memory_there_is_an_answer_and_a_note(kilobytes, tmp_path):
    done = match_grid(tmp_path, 36, f"ulimit -v {kilobytes};", NUMBA_CACHE_DIR=str(tmp_path))
    assert done.returncode == 0, done.stderr
    answer = json.loads(done.stdout)
    assert answer["lower_bound"] <= 432 <= answer["value"] < 600
    assert "no room for the compiler" in done.stderr


@linux_only
def test_a_limit_that_allows_no_start_is_a_plain_error(tmp_path):
    done = match_grid(tmp_path, 4, "ulimit -v 100000;")
    assert (done.returncode, done.stderr) == (
        2,
        "error: the limit on memory leaves no room to start\n",
    )


@linux_only
def test_without_jit_a_small_graph_is_solved_and_a_larger_one_refused(tmp_path):
    assert json.loads(match_grid(tmp_path, 4, NUMBA_DISABLE_JIT="1").stdout)["value"] == 6
    done = match_grid(tmp_path, 20, NUMBA_DISABLE_JIT="1")
    assert done.returncode == 2 and "NUMBA_DISABLE_JIT" in done.stderr
