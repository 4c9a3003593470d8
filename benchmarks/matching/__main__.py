"""python -m benchmarks.matching [DATA]: run the suite, or another table, and print it."""

import argparse
from pathlib import Path

from benchmarks import harness, limits
from benchmarks.matching import tables

# For each flag: the table, its default limit, and its help.
OTHERS = {
    "sparse": (tables.sparse, 10.0, "random sparse graphs, and those in the folder"),
    "scale": (tables.scale, 60.0, "mmtool alone, on larger graphs, and then benchmarks.limits"),
    "published": (tables.published, 60.0, "mmtool alone, on a table of published optima"),
}


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", nargs="?", type=Path, help="a folder of graphs, or the table")
    choice = parser.add_mutually_exclusive_group()
    for name, (_, _, about) in OTHERS.items():
        choice.add_argument(f"--{name}", dest="other", action="store_const", const=name, help=about)
    parser.add_argument("--limit", type=float, help="seconds per run")
    parser.add_argument("--keep", type=Path, help="a file of the runs so far, to go on from")
    parser.add_argument("--publish", action="store_true", help="update docs/benchmarks.md")
    arguments = parser.parse_args()
    if arguments.other == "published" and arguments.data is None:
        parser.error("--published needs the table")
    table, limit, _ = OTHERS.get(arguments.other, (tables.suite, 5.0, ""))
    runs = tables.Runs(arguments.limit or limit, arguments.keep)
    text = table(runs, arguments.data, arguments.publish)
    print(text)
    if arguments.publish:
        harness.publish(f"matching-{arguments.other}" if arguments.other else "matching", text)
    if arguments.other == "scale":
        limits.report(arguments.publish)


main()
