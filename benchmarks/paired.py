"""python -m benchmarks.paired CHECKOUT: this version against the one in that folder.

Each task goes to one and then to the other, so that both meet the same state of the machine.
"""

import argparse
import re
import statistics
from collections import defaultdict
from pathlib import Path

from benchmarks import harness, ours, pages
from benchmarks.instances import REPORTING_SEEDS, TUNING_SEEDS, suites


def parser_of(description, limit):
    """Return a parser with the flags that choose the cases."""
    parser = argparse.ArgumentParser(description=description)
    parser.add_argument("--data", type=Path, help="a folder of real instances to add")
    parser.add_argument("--tuning", action="store_true", help="use the seeds for tuning")
    parser.add_argument("--seeds", type=int, default=1, choices=[1, 2], help="how many to use")
    parser.add_argument("--only", default="", help="a pattern for the groups or the instances")
    parser.add_argument("--limit", type=float, default=limit, help="seconds per run")
    return parser


def chosen_cases(arguments):
    for seed in (TUNING_SEEDS if arguments.tuning else REPORTING_SEEDS)[: arguments.seeds]:
        for suite in (suites.matchings, suites.flows, suites.vertex_sets):
            cases = suite(seed, arguments.data)
            yield from (case for case in cases if re.search(arguments.only, " ".join(case[:2])))


def compared(pairs, limit):
    """Compare the second outcome of each pair with the first, and return four cells of a table.

    The first is the geometric mean of the ratios of the times, where either has a proof. The second
    is that mean for the gaps, on the other pairs. The last two count the proofs lost and gained.
    """
    times = [harness.time_ratio(b, a, limit) for a, b in pairs if a.proven or b.proven]
    gaps = [
        (b.value - b.bound) / (a.value - a.bound)
        for a, b in pairs
        if not (a.proven or b.proven) and None not in (a.value, b.value)
    ]
    means = [f"{statistics.geometric_mean(r):.2f} ({len(r)})" if r else "" for r in (times, gaps)]
    lost = sum(a.proven and not b.proven for a, b in pairs)
    return [*means, lost, sum(b.proven and not a.proven for a, b in pairs)]


def main():
    parser = parser_of(__doc__, limit=5.0)
    parser.add_argument("checkout", type=Path, help="a folder with another version of mmtool")
    arguments = parser.parse_args()
    limit, warm_ups, groups = arguments.limit, suites.warm_ups(), defaultdict(list)
    with (
        harness.Worker(ours.SOLVER, warm_ups, arguments.checkout.resolve()) as other,
        harness.Worker(ours.SOLVER, warm_ups) as this,
    ):
        for number, (group, name, task) in enumerate(chosen_cases(arguments)):
            order = (other, this) if number % 2 else (this, other)
            outcomes = {worker: worker.measure(task, limit) for worker in order}
            pair = outcomes[other], outcomes[this]
            harness.log(name, *(outcome.cell() for outcome in pair))
            harness.require_agreement(name, pair)
            groups[group].append(pair)
    groups["All"] = [pair for pairs in groups.values() for pair in pairs]
    rows = [[group, *compared(pairs, limit)] for group, pairs in groups.items()]
    print(pages.table(["Instances", "Time", "Gap", "Proofs lost", "Proofs gained"], rows))


if __name__ == "__main__":
    main()
