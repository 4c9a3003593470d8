"""python -m benchmarks.proofs [FOLDER]: write and check proofs, and print the tables."""

import argparse
import re
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from typing import NamedTuple

import mmtool
from benchmarks import harness
from benchmarks.flow import instances as networks
from benchmarks.flow import shallow
from benchmarks.matching import instances as graphs
from mmtool.proofs.checker import find_checker

# Without a proof this network takes many seconds, so it is left out.
SLOW = ("layered", 12, 12, 3)
MESH = "mesh_10x10.dmx"
# The seconds of an untimed run, which loads the compiled loops that an instance calls for.
WARM_UP = 0.2
HEADER = ["Instance", "Verified", "No proof", "With proof", "Check", "MB"]


class Row(NamedTuple):
    """`bounds` are those that the checker verified, if it finished."""

    name: str
    bounds: tuple[int, int] | None
    plain: float
    proving: float
    checking: float
    megabytes: float

    @property
    def is_optimal(self):
        return self.bounds is not None and self.bounds[0] == self.bounds[1]

    def cells(self):
        shown = " to ".join(map(str, dict.fromkeys(self.bounds or ["not in time"])))
        times = (f"{seconds:.3f}" for seconds in (self.plain, self.proving, self.checking))
        return [self.name, shown, *times, f"{self.megabytes:.2f}"]


def solve_graph(edges, **options):
    return mmtool.minimum_maximal_matching(edges, len(edges[0]) == 3, **options)


def solve_network(network, **options):
    return mmtool.minimum_maximal_flow(*network, **options)


def all_networks(folder):
    for name, own in shallow.small(folder):
        yield name, own[0]
    for family, *parameters in [kind for kind in networks.ACYCLIC if kind != SLOW]:
        yield " ".join([family, *map(str, parameters)]), networks.generated(family, *parameters)
    if folder and (folder / MESH).exists():
        yield MESH, networks.plain(mmtool.read(folder / MESH, problem="flow"))
    for family in ("special", "general"):
        for nodes, arcs in networks.SIZES:
            yield f"{family} {nodes}/{arcs}", networks.generated(family, nodes + 2, arcs)


def timed(function, *arguments, **options):
    started = time.perf_counter()
    return function(*arguments, **options), time.perf_counter() - started


def check(proof, limit):
    command = [find_checker(), proof.with_suffix(".opb"), proof]
    try:
        done = subprocess.run(command, capture_output=True, text=True, timeout=limit)
    except subprocess.TimeoutExpired:
        return None
    found = re.search(r"s VERIFIED BOUNDS (\S+) <= obj <= (\S+)", done.stdout)
    if found is None or "Warning" in done.stdout:
        raise SystemExit(f"the checker rejects a proof:\n{done.stdout}{done.stderr}")
    return int(found[1]), int(found[2])


def measure(name, solve, instance, proof, arguments):
    options = {"time_limit": arguments.limit, "threads": arguments.threads}
    solve(instance, time_limit=WARM_UP, threads=1, proof=proof)
    _, plain = timed(solve, instance, **options)
    result, proving = timed(solve, instance, proof=proof, **options)
    bounds, checking = timed(check, proof, arguments.check_limit)
    if bounds not in (None, (result.lower_bound, result.value)):
        raise SystemExit(f"{name}: the checker verifies {bounds}, but the result is {result}")
    row = Row(name, bounds, plain, proving, checking, proof.stat().st_size / 1e6)
    print(*row.cells(), sep=" | ", file=sys.stderr)
    return row


def table(solve, instances, warm_ups, arguments):
    with tempfile.TemporaryDirectory() as folder:
        proof = Path(folder, "x.pbp")
        for instance in warm_ups:
            solve(instance, time_limit=1)
            solve(instance, time_limit=1, proof=proof)
        rows = [measure(name, solve, instance, proof, arguments) for name, instance in instances]
    proven = [row for row in rows if row.is_optimal]
    ratios = [row.proving / row.plain for row in proven]
    slow = [row.name for row in rows if not row.bounds or row.checking > 30 * row.proving + 1]
    threads = f"{arguments.threads} thread{'s' * (arguments.threads > 1)}"
    return (
        f"{harness.markdown_table(HEADER, [row.cells() for row in rows])}\n\n"
        f"- Verified optimal: {len(proven)} of {len(rows)}. On those, solving with a proof takes "
        f"{statistics.median(ratios):.1f} times as long as without in the median, and at most "
        f"twice as long on {sum(ratio <= 2 for ratio in ratios)}.\n"
        f"- Checking takes over 30 times the solve with its proof, plus a second, on: "
        f"{'; '.join(slow) or 'none'}.\n"
        f"- Limits: {arguments.limit:g} s to solve, on {threads}, and {arguments.check_limit:g} s "
        f"to check. Measured on {harness.machine(['numba'])}."
    )


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", nargs="?", type=Path, help="a folder of real instances")
    parser.add_argument("--only", choices=["matching", "flow"], help="run one of the two tables")
    parser.add_argument("--limit", type=float, default=10.0, help="seconds per solve")
    parser.add_argument("--check-limit", type=float, default=60.0, help="seconds per check")
    parser.add_argument("--threads", type=int, default=1, help="threads per solve")
    parser.add_argument("--publish", action="store_true", help="update docs/benchmarks.md")
    arguments = parser.parse_args()
    tables = {
        "matching": (solve_graph, graphs.suite, graphs.mmtool_warm_ups),
        "flow": (solve_network, all_networks, networks.mmtool_warm_ups),
    }
    for name in [arguments.only] if arguments.only else tables:
        solve, instances, warm_ups = tables[name]
        text = table(solve, instances(arguments.folder), warm_ups(), arguments)
        print(text, end="\n\n")
        if arguments.publish:
            harness.publish(f"proofs-{name}", text)


main()
