"""Time limits and Ctrl-C. These check what comes back and what is left running, not how fast."""

import signal
import subprocess
import sys
import threading

import networkx as nx
import psutil
import pytest

import mmtool
from mmtool.methods import MATCHING_METHODS
from mmtool.mip import solve as mip
from mmtool.runtime.run import Run

REFUSING = ("cutting-plane", "outer-approximation", "simplicial")
HARD = nx.gnp_random_graph(400, 0.03, seed=1)
MESH = [(u, v, 1 + u * v % 17) for u, v in nx.gnm_random_graph(300, 2500, seed=1).edges]


def assert_no_child():
    """A sweep in another test leaves the one helper that multiprocessing keeps."""
    children = psutil.Process().children(recursive=True)
    assert all("resource_tracker" in " ".join(child.cmdline()) for child in children)


@pytest.mark.parametrize("method", [m for m in MATCHING_METHODS if m not in REFUSING])
@pytest.mark.parametrize("limit", [0, 0.6])
@pytest.mark.sampled
def test_at_the_limit_there_is_a_verified_matching_and_a_gap(method, limit):
    result = mmtool.minimum_maximal_matching(HARD, method=method, time_limit=limit)
    assert nx.is_maximal_matching(HARD, set(result.matching))
    assert result.status == "feasible"
    assert 0 <= result.lower_bound < result.value
    assert_no_child()


@pytest.mark.parametrize("limit", [0, 0.6])
def test_at_the_limit_there_is_a_verified_flow(limit):
    result = mmtool.minimum_maximal_flow(MESH, 0, 299, time_limit=limit)
    assert mmtool.verify_flow(MESH, 0, 299, result.flow, result.value)
    assert_no_child()


def test_a_solver_that_hangs_costs_only_its_bound(monkeypatch):
    behaviour = "import time; time.sleep(3600)"
    monkeypatch.setattr(mip, "WORKER_COMMAND", (sys.executable, "-c", behaviour))
    assert mmtool.minimum_maximal_matching(HARD, method="mip", time_limit=0.3).status == "feasible"
    assert_no_child()


def test_a_child_process_proves_an_optimum(monkeypatch, tmp_path):
    monkeypatch.setattr(mip, "TINY_MODEL", 0)
    monkeypatch.setattr(sys, "path", [*sys.path, tmp_path])
    assert mmtool.minimum_maximal_matching(nx.grid_2d_graph(5, 5), method="mip").lower_bound == 9
    assert_no_child()


@pytest.mark.parametrize("method", ["auto", "mip", "flow"])
@pytest.mark.sampled
def test_ctrl_c_interrupts_a_library_call_and_carries_the_answer(method):
    seen = []

    def press_ctrl_c(progress):
        if progress.value is not None and progress.seconds > 0.4 and not seen:
            seen.append(progress)
            signal.raise_signal(signal.SIGINT)

    with pytest.raises(KeyboardInterrupt) as interrupt:
        mmtool.minimum_maximal_matching(HARD, method=method, progress=press_ctrl_c)
    result = interrupt.value.result
    assert nx.is_maximal_matching(HARD, set(result.matching))
    assert seen[0].lower_bound <= result.lower_bound < result.value <= seen[0].value
    assert_no_child()


def test_the_child_exits_when_its_parent_is_killed():
    """The child inherits the pipe, so the pipe closes only once both are gone."""
    script = """
import os, signal, subprocess, sys, threading, functools, networkx as nx, mmtool
subprocess.Popen = functools.partial(subprocess.Popen, pass_fds=[os.dup(1)])
threading.Timer(2, os.kill, (os.getpid(), signal.SIGKILL)).start()
mmtool.minimum_maximal_matching(nx.gnp_random_graph(100, 0.2, 1), method="mip")
"""
    done = subprocess.run([sys.executable, "-c", script], stdout=subprocess.PIPE, timeout=120)
    assert done.returncode == -signal.SIGKILL


def test_a_solver_that_ignores_the_signal_is_left_behind():
    release, run = threading.Event(), Run(time_limit=0)
    run.supervise(release.wait, lambda: (None, None))
    assert run.stopped
    release.set()


def test_a_solvers_error_reaches_the_caller():
    with pytest.raises(ZeroDivisionError):
        Run().supervise(lambda: 1 / 0, lambda: (None, None))


def test_the_interpreter_waits_for_a_solver_that_was_left_behind():
    script = """
import time
from mmtool.runtime import run
run.GRACE_SECONDS = 0
run.Run(0).supervise(lambda: time.sleep(0.5) or print("solver"), lambda: (None, None))
"""
    assert subprocess.check_output([sys.executable, "-c", script], text=True) == "solver\n"


def test_a_search_leaves_the_longest_time_that_was_reserved():
    run = Run(time_limit=10)
    for seconds in (2, 3, 1):
        run.reserve(seconds)
    assert run.time_limit == 7
    run.reserve(11)
    assert run.time_limit == 0


def test_progress_true_writes_lines_to_standard_error(capsys):
    mmtool.minimum_maximal_matching(nx.petersen_graph(), progress=True)
    mmtool.solve("independent-set", nx.petersen_graph(), progress=True)
    mmtool.count_maximal_matchings(nx.path_graph(3), progress=True)
    mmtool.minimum_maximal_flow([("s", "t", 7)], "s", "t", progress=False)
    printed = capsys.readouterr()
    assert "best 3, lower bound 3" in printed.err and "best 4, upper bound 4" in printed.err
    assert "best 7" not in printed.err and not printed.out


@pytest.mark.parametrize(
    "call",
    [
        lambda: mmtool.minimum_maximal_matching(["ab"], progress="yes"),
        lambda: mmtool.count_maximal_matchings(["ab"], progress=1),
        lambda: mmtool.read("datasets/graph.txt", note=[]),
        lambda: mmtool.sweep([], on_error=True),
    ],
)
def test_a_callback_that_cannot_be_called_is_refused(call):
    with pytest.raises(mmtool.InputError, match="must be a function"):
        call()
