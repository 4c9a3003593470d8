"""python -m benchmarks.records: extend some integer sequences, each for a fixed time."""

import argparse
import itertools
import json
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import mmtool
from benchmarks import harness
from benchmarks.commands import MMTOOL

SOLUTIONS = harness.ROOT / "datasets" / "records"
# The sequence, its family, the dimensions of its boards, and the first side to try.
OPTIMA = [
    ("A368896", "knight", 2, 11),
    ("A373729", "camel", 2, 16),
    ("A378763", "torus", 2, 17),
    ("A379177", "grid3d", 3, 6),
    ("A280984", "grid", 2, 34),
]
COUNTS = [("A287595", "grid", 13), ("A289200", "knight", 7)]
# A proof is tried for this share of a sequence's time, half to write it and half to check it.
PROOF_SHARE = 0.25


def optima(sequence, family, dimensions, first, seconds, threads):
    """Yield a row for each board, until one stays open."""
    deadline = time.monotonic() + seconds
    for side in itertools.count(first):
        if (left := deadline - time.monotonic()) < seconds / 10:
            return
        graph = mmtool.generate(family, *[side] * dimensions)
        result = mmtool.minimum_maximal_matching(graph, time_limit=left, threads=threads)
        mmtool.write(result, SOLUTIONS / f"{family}-{'x'.join([str(side)] * dimensions)}.csv")
        found, checked = f"{result.lower_bound} to {result.value}", ""
        if result.status == "optimal":
            found, checked = result.value, _checked(graph, PROOF_SHARE * seconds / 2, threads)
        yield [f"{sequence}, {family}", side, found, f"{result.seconds:.1f}", checked]


def _checked(graph, seconds, threads):
    with tempfile.TemporaryDirectory() as folder:
        proof = Path(folder) / "x.pbp"
        result = mmtool.minimum_maximal_matching(
            graph, time_limit=seconds, threads=threads, proof=proof
        )
        if result.status == "optimal":
            verdict = mmtool.verify("matching", graph, result, proof=proof, time_limit=seconds)
            if verdict.decided:
                verdict.require()
                return "yes"
    return "not in time"


def counts(sequence, family, first, seconds):
    """Yield a row for each board that is counted in time."""
    deadline = time.monotonic() + seconds
    for side in itertools.count(first):
        graph = subprocess.check_output([*MMTOOL, "generate", family, str(side), str(side), "-q"])
        flags = [
            "--total",
            "--json",
            "-q",
            "--time-limit",
            str(max(deadline - time.monotonic(), 0)),
        ]
        done = subprocess.run([*MMTOOL, "count", "-", *flags], input=graph, capture_output=True)
        if done.returncode == 3:
            return
        done.check_returncode()
        found = json.loads(done.stdout)
        yield [f"{sequence}, {family}", side, found["total"], f"{found['seconds']:.1f}"]


def _table(header, sequences):
    rows = []
    for row in itertools.chain.from_iterable(sequences):
        print(*row, sep=" | ", file=sys.stderr)
        rows.append(row)
    return harness.markdown_table(header, rows)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--minutes", type=float, default=20.0, help="the time for each sequence")
    parser.add_argument("--threads", type=int, help="by default all cores")
    parser.add_argument("--publish", action="store_true", help="update docs/records.md")
    arguments = parser.parse_args()
    seconds, threads = 60 * arguments.minutes, arguments.threads
    header = ["Sequence", "n", "Minimum maximal matching", "Seconds", "Checked by VeriPB"]
    least = _table(header, (optima(*row, seconds, threads) for row in OPTIMA))
    header = ["Sequence", "n", "Maximal matchings", "Seconds"]
    many = _table(header, (counts(*row, seconds) for row in COUNTS))
    flags = f"--minutes {arguments.minutes:g}" + (f" --threads {threads}" if threads else "")
    text = f"{least}\n\n{many}\n\nMeasured with `{flags}` on {harness.machine(['numba'])}."
    print(text)
    if arguments.publish:
        harness.publish("records", text, harness.PAGE.with_name("records.md"))


main()
