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


@pytest.mark.parametrize("behaviour", ["import time; time.sleep(3600)", "raise SystemExit(9)"])
def test_a_solver_that_hangs_or_dies_costs_only_its_bound(behaviour, monkeypatch):
    monkeypatch.setattr(mip, "WORKER_COMMAND", (sys.executable, "-c", behaviour))
    assert mmtool.minimum_maximal_matching(HARD, method="mip", time_limit=0.3).status == "feasible"
    assert_no_child()


def test_a_child_process_proves_an_optimum(monkeypatch, tmp_path):
    monkeypatch.setattr(mip, "TINY_MODEL", 0)
    monkeypatch.setattr(sys, "path", [*sys.path, tmp_path])
    assert mmtool.minimum_maximal_matching(nx.grid_2d_graph(5, 5), method="mip").lower_bound == 9
    assert_no_child()


@pytest.mark.parametrize("method", ["auto", "mip", "flow"])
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
