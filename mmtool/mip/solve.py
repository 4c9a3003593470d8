"""Solving a model in such a way that the solve can always be stopped.

HiGHS can overrun its time limit and ignore its interrupt callback for minutes. So it runs in a
child process, which can be killed, unless the model is tiny. Any other solver always runs in a
child process.
"""

from __future__ import annotations

import contextlib
import math
import os
import pickle
import queue
import signal
import subprocess
import sys
import tempfile
from collections.abc import Callable
from typing import Any

import numpy as np

from mmtool.mip.highs import run_highs
from mmtool.mip.job import Job, Listener
from mmtool.runtime.shortage import Shortage, start_thread
from reductions.errors import InputError

# Up to this many matrix entries HiGHS polls often enough, and a process costs more than the solve.
TINY_MODEL = 3000
POLL_SECONDS = 0.005
# How long a child gets to exit once its messages have ended.
EXIT_SECONDS = 2.0
WORKER_COMMAND = (sys.executable, "-P", "-m", "mmtool.mip.worker")


def solve_model(
    job: Job,
    on_solution: Callable[[np.ndarray], object],
    on_bound: Callable[[float], object],
    should_stop: Callable[[], bool],
) -> None:
    """Solve the job until it is done or `should_stop()` is true.

    `on_bound` gets safely rounded integers, or inf for an infeasible model.

    This raises `Shortage` if the child cannot start or dies. The solutions and bounds that were
    reported before that remain valid.
    """

    def tell(kind: str, payload: Any) -> None:
        if kind == "solution":
            on_solution(payload)
        elif kind == "failure":
            raise InputError(f"the solver {job.solver} failed: {payload}")
        else:
            on_bound(payload if math.isinf(payload) else job.model.safe_bound(payload))

    if should_stop():
        return
    if job.solver != "highs":
        with tempfile.TemporaryDirectory(prefix="mmtool-", ignore_cleanup_errors=True) as folder:
            _run_in_child(job, tell, should_stop, folder)
    elif job.model.entry_count > TINY_MODEL:
        _run_in_child(job, tell, should_stop)
    else:
        run_highs(job, tell, should_stop)


def _run_in_child(
    job: Job, tell: Listener, should_stop: Callable[[], bool], folder: str = ""
) -> None:
    child, courier = _started_child(job.solver, folder), None
    news: queue.SimpleQueue[Any] = queue.SimpleQueue()
    try:
        courier = start_thread(lambda: _exchange(child, job, news))
        while not should_stop():
            with contextlib.suppress(queue.Empty):
                message = news.get(timeout=POLL_SECONDS)
                if message is None:
                    _require_clean_exit(child, job.solver)
                    break
                tell(*message)
    finally:
        if folder and hasattr(os, "killpg"):  # The solver may be a process of its own.
            with contextlib.suppress(OSError):
                os.killpg(child.pid, signal.SIGKILL)
        child.kill()
        if courier is not None:
            courier.join()
        with contextlib.suppress(OSError), child:
            pass  # Closes the pipes.
        child.wait()


def _started_child(solver: str, folder: str) -> subprocess.Popen[bytes]:
    folders = [entry for entry in sys.path if isinstance(entry, str)]  # Imports skip the others.
    environment = {"PYTHONPATH": os.pathsep.join(folders), "OPENBLAS_NUM_THREADS": "1"}
    try:
        return subprocess.Popen(
            [*WORKER_COMMAND, folder],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
            env={**os.environ, **environment},
            start_new_session=True,  # Ctrl-C is for the parent.
        )
    except OSError as error:
        raise Shortage(f"the process of {_title(solver)} cannot start ({error.strerror})") from None


def _require_clean_exit(child: subprocess.Popen[bytes], solver: str) -> None:
    """Raise `Shortage` unless a child whose messages have ended has finished its job."""
    with contextlib.suppress(subprocess.TimeoutExpired):
        child.wait(EXIT_SECONDS)
    status = child.returncode
    if status is None:
        raise Shortage(f"the messages of {_title(solver)} broke off")
    if status:
        how = f"of signal {-status}" if status < 0 else f"with status {status}"
        raise Shortage(f"the process of {_title(solver)} died {how}, perhaps for lack of memory")


def _title(solver: str) -> str:
    return "HiGHS" if solver == "highs" else solver


def _exchange(child: Any, job: Job, news: queue.SimpleQueue[Any]) -> None:
    """Send the job, then queue the child's messages, and None once it has ended."""
    with contextlib.suppress(OSError, EOFError, MemoryError, pickle.UnpicklingError):
        pickle.dump(job, child.stdin)
        child.stdin.flush()
        while True:
            news.put(pickle.load(child.stdout))
    news.put(None)
