"""python -m benchmarks.families.local CHECKOUT: hard graphs, against the version in that folder.

These are graphs with local structure, graphs with nearly equal weights, and real graphs whose last
edges are hard. Each solve has a process of its own, from a cold start.
"""

import warnings
from pathlib import Path

from benchmarks import harness
from benchmarks.families import running
from benchmarks.families.graphs import hard_graphs
from benchmarks.matching.instances import read_edges

REAL = [
    "cora_citation.txt.gz",
    "BioGrid-Escherichia-Coli-K12-W3110.txt.gz",
    "chess.txt.gz",
    "marvel-bimodal-edges.csv",
    "moreno_health.txt.gz",
    "pollination-carlinville.txt.gz",
]
# The table also has the gap after so many seconds.
EARLY = 10


def solve(edges, limit):
    """The `details` are the bound and the value after EARLY seconds."""
    import mmtool

    early = []

    def watch(progress):
        if progress.seconds <= EARLY:
            early[:] = progress.lower_bound, progress.value

    weighted = len(edges[0]) == 3
    result = mmtool.minimum_maximal_matching(edges, weighted, time_limit=limit, progress=watch)
    if result.seconds <= EARLY:
        early = [result.lower_bound, result.value]
    return {"value": result.value, "bound": result.lower_bound, "details": early}


def main():
    parser = running.parser_of(__doc__, limit=60.0)
    parser.add_argument("checkout", type=Path, help="a folder with another version of mmtool")
    arguments = parser.parse_args()
    seeds = running.seeds_of(arguments)
    instances = [case for seed in seeds for case in hard_graphs(seed)]
    with warnings.catch_warnings(action="ignore"):
        for name in REAL if arguments.graphs else []:
            instances.append((name.partition(".")[0], read_edges(arguments.graphs / name)))
    rows = []
    for name, edges in running.chosen(instances, arguments):
        outcomes = []
        for checkout in arguments.checkout.resolve(), harness.ROOT:
            with harness.Worker(f"{__spec__.name}:solve", checkout=checkout) as worker:
                outcomes.append(worker.measure(edges, arguments.limit))
        assert harness.agree(outcomes), "a bound lies above a solution"
        gaps = [outcome.details[1] - outcome.details[0] for outcome in outcomes]
        cells = [outcome.cell() for outcome in outcomes]
        rows.append([name, len(edges), *gaps, *cells, outcomes[1].megabytes])
        print(*rows[-1], sep=" | ", flush=True)
    early = f"Gap at {EARLY} s"
    header = ["Graph", "Edges", f"{early}, before", f"{early}, now", "Before", "Now", "MB"]
    table = harness.markdown_table(header, rows)
    running.publish("matching-local", table, arguments, harness.PAGE)


if __name__ == "__main__":
    main()
