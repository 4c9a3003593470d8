"""python -m benchmarks.records: extend some integer sequences, each for a fixed time."""

import argparse
import math
import random
import sys
import tempfile
import time
from concurrent.futures import ProcessPoolExecutor, as_completed
from pathlib import Path

import mmtool
from benchmarks import pages
from mmtool.matching.counting.frontier import MAX_WIDTH, steps_along
from mmtool.matching.counting.ordering import components, narrow_order
from mmtool.matching.counting.tables import Counting

MATCHINGS = pages.ROOT / "datasets" / "records"
# For each family: its entry in the OEIS, the number of its parameters, and the values of n to try.
OPTIMA = {
    "torus": ("A378763", 2, [17, *range(19, 99)]),
    "grid": ("A280984", 2, range(34, 99)),
    "knight": ("A368896", 2, range(11, 99)),
    "camel": ("A373729", 2, range(16, 99)),
    "grid3d": ("A379177", 3, range(6, 99)),
    "permutahedron": ("", 1, [5, 6]),
    "hypercube": ("", 1, [7]),
}
COUNTS = {
    "grid": ("A287595", 2, range(13, 99)),
    "knight": ("A289200", 2, range(7, 99)),
    "torus": ("A297486", 2, [10]),
    "camel": ("", 2, [9]),
}
# Writing a proof may take this share of a sequence's time, and checking it may take as much again.
PROOF_SHARE = 1 / 8


def optima(family, seconds):
    """Yield a row for each n, until one stays open or too little time is left."""
    entry, parameter_count, values = OPTIMA[family]
    deadline = time.monotonic() + seconds
    for n in values:
        if (left := deadline - time.monotonic()) < seconds / 10:
            return
        graph = mmtool.generate(family, *[n] * parameter_count)
        result = mmtool.minimum_maximal_matching(graph, time_limit=left, threads=1)
        mmtool.write(result, MATCHINGS / f"{family}-{'x'.join([str(n)] * parameter_count)}.csv")
        is_optimal = result.status == "optimal"
        yield {
            "entry": entry,
            "n": n,
            "bound": result.lower_bound,
            "value": result.value,
            "seconds": round(result.seconds, 1),
            "checked": _proof_check(graph, PROOF_SHARE * seconds) if is_optimal else "",
        }


def _proof_check(graph, seconds):
    """Solve the graph again with a proof, and say what VeriPB made of it."""
    with tempfile.TemporaryDirectory() as folder:
        proof = Path(folder) / "optimal.pbp"
        result = mmtool.minimum_maximal_matching(graph, time_limit=seconds, threads=1, proof=proof)
        if result.status != "optimal":
            return "no: not written in time"
        verdict = mmtool.verify("matching", graph, result, proof=proof, time_limit=seconds)
    if not verdict.decided:
        return "no: not read in time"
    verdict.require()
    return "yes"


def counts(family, seconds):
    """Yield a row for each n that is counted in time."""
    entry, parameter_count, values = COUNTS[family]
    deadline = time.monotonic() + seconds

    def tick(_):
        if time.monotonic() > deadline:
            raise TimeoutError

    for n in values:
        graph, started = mmtool.generate(family, *[n] * parameter_count), time.monotonic()
        try:
            parts = list(components(graph, tick))
            plans = [steps_along(near, narrow_order(near, tick), tick) for near in parts]
            total = _total(plans, tick)
        except TimeoutError:
            return
        spent = time.monotonic() - started
        try:
            others = [
                _other_plan(near, plan, tick) for near, plan in zip(parts, plans, strict=True)
            ]
            if _total(others, tick) != total:
                raise SystemExit(f"two orders of {family} {n} give different counts")
            checked = "yes"
        except TimeoutError:
            checked = "no: not in time"
        yield {
            "entry": entry,
            "n": n,
            "value": total,
            "seconds": round(spent, 1),
            "checked": checked,
        }
        # The next board takes at least three times as long, so it would not finish.
        if 3 * spent > deadline - time.monotonic():
            return


def _total(plans, tick):
    return math.prod(Counting(False, tick).count(steps)[0] for steps in plans)


def _other_plan(near, plan, tick):
    """Return the steps of a cheap order of elimination that is no mirror image of the first.

    Two orders that a symmetry maps onto each other repeat the same arithmetic. So the sizes of the
    frontier must differ.
    """
    rng, widths, plans = random.Random(0), [step.bits for step in plan], []
    while not plans:
        old = rng.sample(range(len(near)), len(near))
        new = {vertex: number for number, vertex in enumerate(old)}
        shuffled = [{new[u]: edge for u, edge in near[vertex].items()} for vertex in old]
        order = narrow_order(shuffled, tick)
        in_swapped_pairs = [v for k in range(0, len(order), 2) for v in order[k : k + 2][::-1]]
        for candidate in order, order[::-1], in_swapped_pairs:
            steps = steps_along(shuffled, candidate, tick)
            own = [step.bits for step in steps]
            if own != widths and max(own) <= 2 * MAX_WIDTH:
                plans.append(steps)
    return min(plans, key=lambda steps: sum(3 ** (step.bits // 2) for step in steps))


def _extended(kind, family, minutes):
    rows = []
    for row in {"optima": optima, "counts": counts}[kind](family, 60 * minutes):
        rows.append({"family": family, **row, "minutes": minutes})
        print(kind, *rows[-1].values(), file=sys.stderr, flush=True)
    return kind, family, rows


def sections():
    """Yield the page, the marker and the text of each table, from the data files."""

    def name(row):
        return ", ".join(filter(None, [f"`{row['family']}`", row["entry"]]))

    def found(row):
        return row["value"] if row["checked"] else f"{row['bound']} to {row['value']}"

    least, many = pages.load("record-optima"), pages.load("record-counts")
    header = ["Family", "n", "Minimum maximal matching", "Seconds", "Checked by VeriPB"]
    rows = [[name(r), r["n"], found(r), r["seconds"], r["checked"]] for r in least]
    yield "docs/records.md", "optima", pages.table(header, rows)
    header = ["Family", "n", "Maximal matchings", "Seconds", "Same in a second order"]
    rows = [[name(r), r["n"], r["value"], r["seconds"], r["checked"]] for r in many]
    yield "docs/records.md", "counts", pages.table(header, rows)


def main():
    sequences = [f"optima:{family}" for family in OPTIMA] + [f"counts:{f}" for f in COUNTS]
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("names", nargs="*", help=f"by default all of {', '.join(sequences)}")
    parser.add_argument("--minutes", type=float, default=20, help="the time for each sequence")
    parser.add_argument("--jobs", type=int, help="the sequences at once; by default one per core")
    arguments = parser.parse_args()
    if unknown := set(arguments.names) - set(sequences):
        parser.error(f"there is no sequence {unknown.pop()}")
    with ProcessPoolExecutor(arguments.jobs) as pool:
        running = [
            pool.submit(_extended, *name.split(":"), arguments.minutes)
            for name in arguments.names or sequences
        ]
        for done in as_completed(running):
            kind, family, rows = done.result()
            rows += [row for row in pages.load(f"record-{kind}") if row["family"] != family]
            pages.store(f"record-{kind}", sorted(rows, key=lambda row: row["family"]))
    for section in sections():
        pages.publish(*section)


if __name__ == "__main__":
    main()
