"""python -m benchmarks.commands: time `batch` beside graphcalc, and `convert`."""

import argparse
import itertools
import json
import os
import random
import shutil
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from benchmarks import harness

MMTOOL = [sys.executable, "-m", "mmtool"]
PEER_SAMPLE = 300
HEADER = ["Input", "Graphs", "Seconds", "MB", "Per second", "graphcalc, per second", "Ratio"]


def timed(command, stdin=None):
    """Return the seconds, and the peak megabytes of the largest process."""
    started = time.perf_counter()
    process = subprocess.Popen(command, stdin=stdin, stdout=subprocess.DEVNULL)
    _, status, usage = os.wait4(process.pid, 0)
    if status:
        raise SystemExit(f"{command} failed")
    return time.perf_counter() - started, usage.ru_maxrss // 1024


def graphcalc_rate(rows):
    """Graphs per second on one core, without start-up; it also checks mmtool's values."""
    import networkx as nx
    from graphcalc.graphs import min_maximal_matching_number

    graphs = [nx.from_graph6_bytes(row["graph6"].encode()) for row in rows]
    min_maximal_matching_number(graphs[0])
    started = time.perf_counter()
    values = [min_maximal_matching_number(graph) for graph in graphs]
    seconds = time.perf_counter() - started
    if values != [row["value"] for row in rows]:
        raise SystemExit("graphcalc and mmtool disagree")
    return len(graphs) / seconds


def sweep(folder, name, flags):
    geng = shutil.which("geng") or shutil.which("nauty-geng") or sys.exit("needs nauty's geng")
    output = folder / f"{name}.jsonl"
    subprocess.run([geng, "-q", *flags, folder / "graphs.g6"], check=True)
    with (folder / "graphs.g6").open() as graphs:
        seconds, megabytes = timed([*MMTOOL, "batch", "-", "-o", output], graphs)
    with output.open() as lines:
        count = sum(1 for _ in lines)
    return output, count, seconds, megabytes


def sweep_row(flags, output, count, seconds, megabytes):
    with output.open() as lines:
        sample = itertools.islice(lines, 0, None, count // PEER_SAMPLE)
        peer = graphcalc_rate(list(map(json.loads, sample)))
    rates = [f"{rate:.0f}" for rate in (count / seconds, peer, count / seconds / peer)]
    return [f"`geng {flags}`", count, f"{seconds:.1f}", megabytes, *rates]


def hunt(folder):
    """Time two problems and a condition, on the stream that the last sweep has left."""
    question = ["--problem", "ds", "--problem", "matching", "--where", "ds > matching"]
    return timed([*MMTOOL, "batch", folder / "graphs.g6", *question, "-o", folder / "hunt.jsonl"])[
        0
    ]


def conversion(folder, edges=10**6):
    rng, side, path = random.Random(1), edges // 10, folder / "bipartite.txt"
    with path.open("w") as file:
        for pair in rng.sample(range(side * side), edges):
            file.write(f"{pair // side} {side + pair % side}\n")
    return timed([*MMTOOL, "convert", path, "--to", "flow", "-o", folder / "network.max", "-q"])[0]


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--publish", action="store_true", help="update docs/benchmarks.md")
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        sweep(folder, "warm-up", ["-c", "7"])
        runs = {
            flags: sweep(folder, flags, flags.split())
            for flags in ("-c 8", "-c 9", "-c -d3 -D3 18")
        }
        rows = [sweep_row(flags, *run) for flags, run in runs.items()]
        text = (
            f"{harness.markdown_table(HEADER, rows)}\n\n"
            f"- `ds > matching` as a hunt over those cubic graphs: {hunt(folder):.1f} s.\n"
            f"- `convert --to flow` on a million bipartite edges: {conversion(folder):.1f} s.\n"
            f"- Measured on {harness.machine(['graphcalc', 'numba'])}."
        )
    print(text)
    if arguments.publish:
        harness.publish("commands", text)


if __name__ == "__main__":
    main()
