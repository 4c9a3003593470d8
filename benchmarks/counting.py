"""python -m benchmarks.counting: time `mmtool count` on square boards."""

import argparse
import json
import os
import subprocess
import time

from benchmarks import harness
from benchmarks.commands import MMTOOL

BOARDS = [("grid", 12), ("grid", 13), ("knight", 7), ("torus", 8)]
HEADER = ["Graph", "Maximal matchings", "Seconds", "MB", "Seconds with `--total`", "MB"]


def counted(family, side, *flags):
    """Return the total, and the cells for the seconds and the peak megabytes."""
    graph = subprocess.check_output([*MMTOOL, "generate", family, str(side), str(side), "-q"])
    command, started = [*MMTOOL, "count", "-", "--json", "-q", *flags], time.perf_counter()
    process = subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE)
    with process.stdin:
        process.stdin.write(graph)
    total = json.load(process.stdout)["total"]
    usage = os.wait4(process.pid, 0)[2]
    return total, [f"{time.perf_counter() - started:.1f}", usage.ru_maxrss // 1024]


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--publish", action="store_true", help="update docs/benchmarks.md")
    arguments = parser.parse_args()
    counted("grid", 9)
    rows = []
    for family, side in BOARDS:
        (total, by_size), (other, alone) = counted(family, side), counted(family, side, "--total")
        if total != other:
            raise SystemExit(f"the totals of {family} {side} disagree")
        rows.append([f"`{family} {side} {side}`", total, *by_size, *alone])
    text = f"{harness.markdown_table(HEADER, rows)}\n\nMeasured on {harness.machine(['numba'])}."
    print(text)
    if arguments.publish:
        harness.publish("counting", text)


main()
