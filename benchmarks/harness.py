"""Running one solver on one instance, in a process of its own and under a limit that holds."""

import json
import os
import pickle
import platform
import signal
import subprocess
import sys
import threading
import time
from dataclasses import asdict, dataclass
from importlib import import_module, metadata
from pathlib import Path

from benchmarks.pages import ROOT

MMTOOL = [sys.executable, "-m", "mmtool"]
# A solver that overruns its limit by this many seconds is killed.
OVERRUN = 2.0
# A proof that comes sooner than this is timed three times, and the median counts.
BRIEF = 0.3
# This is added to both times of a ratio, so that a millisecond of noise does not count as a factor.
SHIFT = 0.005
# A process inherits the peak memory of its parent. So this small program starts each command.
_LAUNCHER = """
import os, subprocess, sys, time
started = time.perf_counter()
child = subprocess.Popen(sys.argv[2:], stdout=open(sys.argv[1], "w"), stderr=subprocess.DEVNULL)
_, status, usage = os.wait4(child.pid, 0)
print(time.perf_counter() - started, usage.ru_maxrss // 1024, os.waitstatus_to_exitcode(status))
"""


@dataclass
class Outcome:
    """`seconds` is the solve alone. `start_up` is importing the solver and warming it up."""

    seconds: float
    start_up: float = 0.0
    value: float | None = None
    bound: float | None = None
    megabytes: int | None = None
    failure: str | None = None
    details: list | None = None

    @property
    def proven(self):
        return self.value is not None and self.bound is not None and self.bound >= self.value

    def charged(self, limit):
        """The time to a proof, where a run without one counts as the limit."""
        return min(self.seconds, limit) if self.proven else limit

    def cell(self):
        """The time of a proof, or else the bounds reached."""
        if self.proven:
            return f"{self.seconds:.3f}" if self.seconds < 1 else f"{self.seconds:.2f}"
        if self.value is None:
            return self.failure or "no answer"
        return f"{'?' if self.bound is None else f'{self.bound:.10g}'} to {self.value:.10g}"

    def row(self):
        """The columns of a data file."""
        found = {"seconds": round(self.seconds, 4), "start_up": round(self.start_up, 3)}
        found |= {"bound": self.bound, "value": self.value, "megabytes": self.megabytes}
        return found | {"failure": self.failure}

    @classmethod
    def of_row(cls, row):
        numbers = ("seconds", "start_up", "value", "bound", "megabytes")
        found = (None if row[key] in ("", None) else float(row[key]) for key in numbers)
        return cls(*found, row["failure"] or None)


class Worker:
    """Calls `solver(task, limit)`, named as "module:function", in a process of its own.

    The solver returns a dict with `value` and `bound`. It first solves the `warm_ups`, untimed,
    and does so again if it had to be killed. With a `checkout`, it takes mmtool from that folder.
    """

    def __init__(self, solver, warm_ups=(), checkout=ROOT):
        self._setup, self._child = (solver, warm_ups, str(checkout)), None

    def __enter__(self):
        return self

    def __exit__(self, *_):
        if self._child is not None:
            with self._child:
                self._child.kill()
            self._child = None

    def median(self, task, limit):
        """Measure a task, three times if its proof is brief."""
        runs = [self.measure(task, limit)]
        if runs[0].proven and runs[0].seconds < BRIEF:
            runs += [self.measure(task, limit) for _ in range(2)]
        return sorted(runs, key=lambda outcome: outcome.charged(limit))[len(runs) // 2]

    def measure(self, task, limit):
        if self._child is None:
            pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
            command = [sys.executable, "-m", __name__]
            self._child = subprocess.Popen(command, cwd=ROOT, start_new_session=True, **pipes)
            if not (ready := self._ask(self._setup)):
                raise SystemExit(f"{self._setup[0]} did not start; is the `bench` extra installed?")
            self._start_up = float(ready)
        watchdog = threading.Timer(limit + OVERRUN, os.killpg, (self._child.pid, signal.SIGKILL))
        watchdog.start()
        started = time.perf_counter()
        reply = self._ask((task, limit))
        watchdog.cancel()
        if not reply:
            self.__exit__()
            is_early = time.perf_counter() - started < limit
            return Outcome(limit, self._start_up, failure="crashed" if is_early else None)
        return Outcome(**json.loads(reply))

    def _ask(self, question):
        pickle.dump(question, self._child.stdin)
        self._child.stdin.flush()
        return self._child.stdout.readline()


def process(command, output=os.devnull):
    """Run a whole process, which prints into `output`. Return its seconds and its peak memory."""
    launcher = [sys.executable, "-S", "-c", _LAUNCHER, output, *command]
    seconds, megabytes, status = subprocess.check_output(list(map(str, launcher)), cwd=ROOT).split()
    if int(status):
        raise SystemExit(f"{command} ended with the status {int(status)}")
    return Outcome(float(seconds), megabytes=int(megabytes))


def timed(function, *arguments, **options):
    """Call a function in this process, and return its result and its seconds."""
    started = time.perf_counter()
    return function(*arguments, **options), round(time.perf_counter() - started, 4)


def _serve():
    replies = os.fdopen(os.dup(1), "w", buffering=1)
    os.dup2(os.open(os.devnull, os.O_WRONLY), 1)
    solver, warm_ups, checkout = pickle.load(sys.stdin.buffer)
    sys.path.insert(0, checkout)
    started = time.perf_counter()
    module, name = solver.split(":")
    solve = getattr(import_module(module), name)
    for warm_up in warm_ups:
        solve(warm_up, 2)
    start_up = time.perf_counter() - started
    print(start_up, file=replies)
    while sys.stdin.buffer.peek(1):
        task, limit = pickle.load(sys.stdin.buffer)
        started = time.perf_counter()
        answer = solve(task, limit)
        seconds = time.perf_counter() - started
        outcome = Outcome(seconds, start_up, **answer)
        print(json.dumps(asdict(outcome)), file=replies)
    os._exit(0)


def require_agreement(name, outcomes):
    """Stop the run if any solver's lower bound lies above any solver's solution."""
    values = [outcome.value for outcome in outcomes if outcome.value is not None]
    bounds = [outcome.bound for outcome in outcomes if outcome.bound is not None]
    if values and bounds and max(bounds) > min(values) + 1e-6:
        raise SystemExit(f"the solvers contradict each other on {name}: {outcomes}")


def time_ratio(one, other, limit):
    return (one.charged(limit) + SHIFT) / (other.charged(limit) + SHIFT)


def log(*cells):
    print(*cells, sep=" | ", file=sys.stderr, flush=True)


def machine(packages):
    """Describe the hardware and the versions that a table was measured with."""
    info = Path("/proc/cpuinfo")
    lines = info.read_text().splitlines() if info.exists() else []
    models = [line.split(":")[1].strip() for line in lines if line.startswith("model name")]
    versions = ", ".join(f"{package} {metadata.version(package)}" for package in packages)
    processor = models[0] if models else platform.machine()
    return f"{os.cpu_count()} cores ({processor}), Python {platform.python_version()}, {versions}"


if __name__ == "__main__":
    _serve()
