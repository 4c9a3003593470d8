"""python -m benchmarks.limits: does the time limit hold on instances of millions of edges?"""

import argparse
import json
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np

from benchmarks import harness

MMTOOL = [sys.executable, "-m", "mmtool"]
HEADER = ["Command", "Instance", "Limit", "Reading", "Seconds", "Over", "MB", "Outcome"]
# A run may end this much after its limit, or after the file is read if that is later.
ALLOWED_SECONDS, ALLOWED_SHARE = 2.0, 0.1
RUNS = [
    ("count", "random, 1 million edges", 3),
    ("match --all", "random, 1 million edges", 3),
    ("count", "path, 1 million edges", 3),
    ("count", "random, 1 million edges", 20),
    ("match", "random, 1 million edges", 5),
    ("solve --problem ds", "random, 1 million edges", 3),
    ("solve --problem ids", "random, 1 million edges", 5),
    ("solve --problem vc", "random, 1 million edges", 5),
    ("match", "random, 10 million edges", 20),
    ("flow", "general, 1.5 million arcs", 8),
    ("uflow", "general, 1.5 million arcs", 5),
    ("flow", "layered, 1.5 million arcs", 8),
    ("uflow", "layered, 1.5 million arcs", 5),
]


def random_graph(rng, edges):
    return "", rng.integers(edges // 5, size=(edges, 2))


def path(_rng, edges):
    return "", np.arange(edges)[:, None] + [0, 1]


def network(rng, nodes, ends):
    """The terminals are the first node and the last, and the capacities are from 1 to 10."""
    head = f"p max {nodes} {len(ends)}\nn 1 s\nn {nodes} t\n"
    return head, np.column_stack([ends + 1, rng.integers(1, 11, len(ends))])


def general(rng, arcs):
    return network(rng, arcs // 15, rng.integers(arcs // 15, size=(arcs, 2)))


def layered(rng, arcs, width=1000):
    """Each node has three arcs to the next layer."""
    tails = np.repeat(np.arange(arcs // 3), 3)
    inner = np.column_stack([tails, (tails // width + 1) * width + rng.integers(width, size=arcs)])
    sink, layer = arcs // 3 + width + 1, np.arange(width)
    first = np.column_stack([0 * layer, layer + 1])
    last = np.column_stack([sink - 1 - layer, 0 * layer + sink])
    return network(rng, sink + 1, np.vstack([first, inner + 1, last]))


INSTANCES = {
    "random, 1 million edges": (random_graph, 10**6),
    "random, 10 million edges": (random_graph, 10**7),
    "path, 1 million edges": (path, 10**6),
    "general, 1.5 million arcs": (general, 1_500_000),
    "layered, 1.5 million arcs": (layered, 1_500_000),
}


def write(name, file):
    make, size = INSTANCES[name]
    head, rows = make(np.random.default_rng(2), size)
    line = "a " * bool(head) + " ".join(["{}"] * rows.shape[1]) + "\n"
    with file.open("w") as stream:
        stream.write(head)
        for part in np.array_split(rows, 100):
            stream.writelines(map(line.format, *part.T.tolist()))


def timed(command, output):
    """Return the seconds of a whole process, its peak megabytes, and its exit status."""
    started = time.perf_counter()
    with output.open("w") as stream:
        process = subprocess.Popen(command, stdout=stream, stderr=subprocess.DEVNULL)
        _, status, usage = os.wait4(process.pid, 0)
    return time.perf_counter() - started, usage.ru_maxrss // 1024, os.waitstatus_to_exitcode(status)


def outcome(status, output):
    if status == 3:
        return "unfinished"
    if status:
        raise SystemExit(f"a run ended with the status {status}")
    # The rows are cut off before parsing, so that this process stays small for the next child.
    with output.open() as stream:
        head = stream.read(400).partition('"lower_bound": ')
    value = json.loads(head[0].rstrip(", ") + "}")["value"]
    return f"{head[2].partition(',')[0]} to {value}"


def table():
    rows, late = [], []
    with tempfile.TemporaryDirectory() as folder:
        files, output = {}, Path(folder, "answer.json")
        for command, name, limit in RUNS:
            if name not in files:
                file = Path(folder, f"{len(files)}.txt")
                subprocess.run([sys.executable, "-m", __spec__.name, "--write", name, file])
                read = [sys.executable, "-c", f"import mmtool; mmtool.read({str(file)!r})"]
                files[name] = file, timed(read, output)[0]
            file, reading = files[name]
            flags = [file, "--time-limit", str(limit), "--json"]
            seconds, megabytes, status = timed([*MMTOOL, *command.split(), *flags], output)
            over = seconds - max(limit, reading)
            if over > max(ALLOWED_SECONDS, ALLOWED_SHARE * limit):
                late.append(f"`{command}` on {name}")
            times = [f"{figure:.1f}" for figure in (reading, seconds, max(over, 0))]
            rows.append([f"`{command}`", name, limit, *times, megabytes, outcome(status, output)])
    return (
        f"{harness.markdown_table(HEADER, rows)}\n\n"
        f"- Over by more than 2 s and 10%: {'; '.join(late) or 'none'}.\n"
        f"- Measured on {harness.machine(['numpy', 'numba'])}."
    )


def report(publish):
    text = table()
    print(text)
    if publish:
        harness.publish("limits", text)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--publish", action="store_true", help="update docs/benchmarks.md")
    parser.add_argument("--write", nargs=2, metavar=("NAME", "FILE"), help="only write an instance")
    arguments = parser.parse_args()
    if arguments.write:
        write(arguments.write[0], Path(arguments.write[1]))
    else:
        report(arguments.publish)


if __name__ == "__main__":
    main()
