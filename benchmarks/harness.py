"""Running one solver on one instance, in a process of its own and under a limit that holds."""

import json
import math
import os
import pickle
import platform
import signal
import statistics
import subprocess
import sys
import threading
import time
from dataclasses import asdict, dataclass
from importlib import import_module, metadata
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
PAGE = ROOT / "docs" / "benchmarks.md"
# A solver that overruns its limit by this many seconds is killed.
OVERRUN = 2.0
# Every optimum is whole, which a solver cannot tell if amounts are continuous. It may stop at this
# gap.
WHOLE_GAP = 0.999


@dataclass
class Outcome:
    """`seconds` is the solve alone. `start_up` is importing the solver and warming it up."""

    seconds: float
    start_up: float = 0.0
    value: float | None = None
    bound: float | None = None
    megabytes: int = 0
    first_answer: float | None = None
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
        return f"{'?' if self.bound is None else number(self.bound)} to {number(self.value)}"


def rounded(value, bound):
    """Return a solver's answer to a problem whose optimum is a whole number."""
    return {
        "value": math.floor(value + 1e-4),
        "bound": math.ceil(bound - 1e-6) if bound > -1e19 else None,
    }


def number(value):
    return f"{value:.10g}"


class Worker:
    """Calls `solver(instance, limit)`, named as "module:function", in a process of its own.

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

    def measure(self, instance, limit):
        if self._child is None:
            pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
            command = [sys.executable, "-m", __name__]
            self._child = subprocess.Popen(command, cwd=ROOT, start_new_session=True, **pipes)
            if not (ready := self._ask(self._setup)):
                raise SystemExit(f"{self._setup[0]} did not start; is the `bench` extra installed?")
            self._start_up = float(ready)
        watchdog = threading.Timer(limit + OVERRUN, os.killpg, (self._child.pid, signal.SIGKILL))
        watchdog.start()
        reply = self._ask((instance, limit))
        watchdog.cancel()
        if not reply:
            self.__exit__()
            return Outcome(limit, self._start_up)
        return Outcome(**json.loads(reply))

    def _ask(self, question):
        pickle.dump(question, self._child.stdin)
        self._child.stdin.flush()
        return self._child.stdout.readline()


def measure(solver, instance, limit, warm_ups=()):
    """Measure one instance in a new process, so that its peak memory is its own."""
    with Worker(solver, warm_ups) as worker:
        return worker.measure(instance, limit)


def _serve():
    replies = os.fdopen(os.dup(1), "w", buffering=1)
    os.dup2(os.open(os.devnull, os.O_WRONLY), 1)
    solver, warm_ups, checkout = pickle.load(sys.stdin.buffer)
    sys.path.insert(0, checkout)
    started = time.perf_counter()
    module, name = solver.split(":")
    solve = getattr(import_module(module), name)
    for warm_up in warm_ups:
        solve(warm_up, 60)
    start_up = time.perf_counter() - started
    print(start_up, file=replies)
    while sys.stdin.buffer.peek(1):
        instance, limit = pickle.load(sys.stdin.buffer)
        started = time.perf_counter()
        answer = solve(instance, limit)
        seconds = time.perf_counter() - started
        outcome = Outcome(seconds, start_up, megabytes=_peak_megabytes(), **answer)
        print(json.dumps(asdict(outcome)), file=replies)
    os._exit(0)


def _peak_megabytes():
    """Linux only. getrusage would report the peak of the parent that this process came from."""
    status = Path("/proc/self/status")
    lines = status.read_text().splitlines() if status.exists() else []
    return sum(int(line.split()[1]) for line in lines if line.startswith("VmHWM")) // 1024


def agree(outcomes):
    """Whether no solver's lower bound lies above any solver's solution."""
    values = [outcome.value for outcome in outcomes if outcome.value is not None]
    bounds = [outcome.bound for outcome in outcomes if outcome.bound is not None]
    return not values or not bounds or max(bounds) <= min(values) + 1e-6


def geometric_mean(ratios):
    return statistics.geometric_mean(ratios) if ratios else float("nan")


def markdown_table(header, rows):
    lines = [header, ["---"] * len(header), *rows]
    return "\n".join("| " + " | ".join(map(str, line)) + " |" for line in lines)


def machine(packages):
    """Describe the hardware and the versions that a table was measured with."""
    info = Path("/proc/cpuinfo")
    lines = info.read_text().splitlines() if info.exists() else []
    models = [line.split(":")[1].strip() for line in lines if line.startswith("model name")]
    versions = ", ".join(f"{package} {metadata.version(package)}" for package in packages)
    processor = models[0] if models else platform.machine()
    return f"{os.cpu_count()} cores ({processor}), Python {platform.python_version()}, {versions}"


def publish(section, text, page=PAGE):
    """Replace what stands between the markers `<!-- section -->` and `<!-- end -->` of the page."""
    before, marker, rest = page.read_text().partition(f"<!-- {section} -->\n")
    after = rest[rest.index("<!-- end -->") :]
    draft = page.with_suffix(".tmp")
    draft.write_text(f"{before}{marker}{text}\n{after}")
    draft.replace(page)


if __name__ == "__main__":
    _serve()
