"""python -m benchmarks.vertex_sets CHECKOUT: against Gurobi, and the mmtool in that folder.

Each task goes to all three in turn, so that they meet the same state of the machine.
"""

import argparse
import os
from collections import defaultdict
from contextlib import ExitStack
from pathlib import Path

from benchmarks import harness
from benchmarks.families import REPORTING_SEEDS, TUNING_SEEDS
from benchmarks.families.running import time_ratio
from benchmarks.vertex_sets import instances

SOLVERS = "benchmarks.vertex_sets.solvers"
# Gurobi's licence refuses far smaller graphs, and building the model would only waste time.
MOST_EDGES_FOR_GUROBI = 60_000


def cells(outcomes, peer, limit):
    """Compare with a peer on the tasks that it takes: the proofs, the ratio and the losses."""
    pairs = [(one["ours"], one[peer]) for one in outcomes if peer in one and not one[peer].failure]
    ratios = [time_ratio(b, a, limit) for a, b in pairs if a.proven or b.proven]
    proven = [sum(pair[side].proven for pair in pairs) for side in (0, 1)]
    slower = sum(ratio < 0.5 for ratio in ratios)
    return (
        f"{proven[0]} : {proven[1]} of {len(pairs)}",
        f"{harness.geometric_mean(ratios):.1f}",
        slower,
    )


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("checkout", type=Path, help="a folder with mmtool 0.3.0, or another")
    parser.add_argument("--graphs", type=Path, help="a folder of real graphs to add")
    parser.add_argument("--tuning", action="store_true", help="use a seed for tuning")
    parser.add_argument("--limit", type=float, default=5.0, help="seconds per run")
    parser.add_argument("--publish", action="store_true", help="update docs/benchmarks.md")
    arguments = parser.parse_args()
    seed, threads = (TUNING_SEEDS if arguments.tuning else REPORTING_SEEDS)[0], os.cpu_count()
    warm_ups, groups = instances.warm_ups(threads), defaultdict(list)
    workers = {
        "ours": harness.Worker(f"{SOLVERS}:ours", warm_ups),
        "before": harness.Worker(f"{SOLVERS}:ours", warm_ups[:1], arguments.checkout.resolve()),
        "gurobi": harness.Worker(f"{SOLVERS}:gurobi", warm_ups[:1]),
    }
    with ExitStack() as stack:
        for worker in workers.values():
            stack.enter_context(worker)
        for group, name, edges in instances.graphs(seed, arguments.graphs):
            for problem in instances.PROBLEMS:
                outcomes = {
                    solver: worker.measure((problem, edges, threads), arguments.limit)
                    for solver, worker in workers.items()
                    if solver != "gurobi" or len(edges) <= MOST_EDGES_FOR_GUROBI
                }
                shown = "".join(f"{outcome.cell():>18}" for outcome in outcomes.values())
                print(f"{name[:30]:31}{problem:27}{shown}", flush=True)
                if not harness.agree(outcomes.values()):
                    raise SystemExit("a bound lies above a solution")
                groups[group, problem].append(outcomes)
    rows = [
        [
            group,
            f"`{problem}`",
            *(c for p in ("gurobi", "before") for c in cells(found, p, arguments.limit)),
        ]
        for (group, problem), found in groups.items()
    ]
    figures = ("proven", "ratio", "losses")
    header = ["Graphs", "Problem", *(f"{p}: {f}" for p in ("Gurobi", "Before") for f in figures)]
    text = (
        f"{harness.markdown_table(header, rows)}\n\nSeed {seed}, a limit of {arguments.limit:g} s. "
    )
    text += f"Measured on {harness.machine(['numba', 'gurobipy', 'highspy'])}."
    print(text)
    if arguments.publish:
        harness.publish("vertex-peers", text)


main()
