"""Whole commands: sweeps, counts, and files of a million edges or more."""

import json
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

import networkx as nx

from benchmarks import harness, ours
from benchmarks.harness import MMTOOL
from benchmarks.instances import huge

# graphcalc solves an even sample of about so many graphs of a sweep.
PEER_SAMPLE = 200
# The files of millions of edges are solved under this time limit, to see whether it holds.
LIMIT = 5


def rows():
    with tempfile.TemporaryDirectory() as folder:
        for part in (_sweeps, _counts, _huge_files):
            for command, given, outcome, remark in part(Path(folder)):
                harness.log(command, given, f"{outcome.seconds:.2f}", remark)
                figures = {"seconds": round(outcome.seconds, 2), "megabytes": outcome.megabytes}
                yield {"command": command, "input": given, **figures, "remark": remark}


def _sweeps(folder):
    geng = shutil.which("geng") or shutil.which("nauty-geng") or sys.exit("needs nauty's geng")
    connected, cubic, output = folder / "all.g6", folder / "cubic.g6", folder / "rows.jsonl"
    subprocess.run([geng, "-qc", "9", connected], check=True)
    subprocess.run([geng, "-qc", "-d3", "-D3", "18", cubic], check=True)
    outcome = harness.process([*MMTOOL, "batch", connected, "-o", output])
    lines = output.read_text().splitlines()
    peer = _graphcalc_rate([json.loads(line) for line in lines[:: len(lines) // PEER_SAMPLE]])
    remark = f"{len(lines) / outcome.seconds / peer:.0f} times graphcalc's rate on one core"
    yield "batch", f"all {len(lines):,} connected graphs on 9 vertices", outcome, remark
    question = ["--problem", "ds", "--problem", "matching", "--where", "ds > matching"]
    outcome = harness.process([*MMTOOL, "batch", cubic, *question, "-o", folder / "hunt.jsonl"])
    count = len(cubic.read_text().splitlines())
    yield "batch --where", f"all {count:,} connected cubic graphs on 18", outcome, "two problems"


def _graphcalc_rate(found):
    """Return graphcalc's graphs per second, without its start-up. It must find our values."""
    from graphcalc.graphs import min_maximal_matching_number

    graphs = [nx.from_graph6_bytes(row["graph6"].encode()) for row in found]
    min_maximal_matching_number(graphs[0])
    values, seconds = harness.timed(list, map(min_maximal_matching_number, graphs))
    if values != [row["value"] for row in found]:
        raise SystemExit("graphcalc and mmtool disagree")
    return len(graphs) / seconds


def _counts(folder):
    for family, side in ("grid", 13), ("torus", 8):
        harness.process([*MMTOOL, "generate", family, side, side], board := folder / "board.txt")
        yield "count", f"{family} {side}x{side}", harness.process([*MMTOOL, "count", board]), ""


def _huge_files(folder):
    graph = huge.write(folder / "random.txt", huge.random_graph, 10**6)
    larger = huge.write(folder / "larger.txt", huge.random_graph, 10**7)
    for file, given in (graph, "a million random edges"), (larger, "ten million random edges"):
        reading = [sys.executable, "-c", f"import mmtool; mmtool.read({str(file)!r})"]
        yield "mmtool.read", given, harness.process(reading), ""
    pairs = huge.write(folder / "pairs.txt", huge.two_sided, 10**6)
    converting = [*MMTOOL, "convert", pairs, "--to", "flow", "-o", folder / "converted.max"]
    yield "convert --to flow", "a million bipartite edges", harness.process(converting), ""
    general = huge.write(folder / "general.max", huge.general, 1_500_000)
    layered = huge.write(folder / "layered.max", huge.layered, 1_500_000)
    for command, file, given in [
        ("match", graph, "a million random edges"),
        ("solve --problem ds", graph, "a million random edges"),
        ("flow", general, "1.5 million random arcs"),
        ("uflow", layered, "1.5 million arcs in layers"),
    ]:
        outcome = ours.solving_process([*command.split(), file], LIMIT, folder / "answer.json")
        yield command, given, outcome, f"limit {LIMIT} s: {outcome.cell()}"
