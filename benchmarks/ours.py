"""mmtool on a task: through its library, or as the command that a user would type."""

import json
import tempfile
from fractions import Fraction
from pathlib import Path

import mmtool
import reductions
from benchmarks import harness

SOLVER = "benchmarks.ours:solve"


def result(task, limit, **options):
    problem, data = task
    if problem == "matching":
        return mmtool.minimum_maximal_matching(data, len(data[0]) == 3, time_limit=limit, **options)
    if problem in ("flow", "uflow"):
        return getattr(mmtool, f"minimum_maximal_{problem}")(*data, time_limit=limit, **options)
    return mmtool.solve(problem, data, time_limit=limit, **options)


def solve(task, limit, **options):
    found = result(task, limit, **options)
    return {"value": float(found.value), "bound": float(found.lower_bound)}


def command(task, limit):
    """Time a whole process: starting Python, reading the file, solving, and printing the answer."""
    problem, data = task
    with tempfile.TemporaryDirectory() as folder:
        if problem in ("flow", "uflow"):
            mmtool.write(reductions.as_network(*data), file := Path(folder, "network.max"))
            words = [problem, file]
        else:
            file = Path(folder, "graph.txt")
            file.write_text("".join(" ".join(map(str, edge)) + "\n" for edge in data))
            words = ["match"] if problem == "matching" else ["solve", "--problem", problem]
            words += [file, "--no-header", *["--weighted"] * (len(data[0]) == 3)]
        return solving_process(words, limit, Path(folder, "answer.json"))


def solving_process(words, limit, output):
    outcome = harness.process([*harness.MMTOOL, *words, "--time-limit", limit, "--json"], output)
    answer = json.loads(output.read_text())
    # A fraction that has no decimal form is stored as a text, such as "10/3".
    outcome.value, outcome.bound = (float(Fraction(answer[k])) for k in ("value", "lower_bound"))
    return outcome
