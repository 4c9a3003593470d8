"""python -m benchmarks.families.paired CHECKOUT: this version against the one in that folder.

Each instance goes to one and then to the other, so that both meet the same state of the machine.
"""

from collections import defaultdict
from pathlib import Path

from benchmarks import harness
from benchmarks.families import running


def main():
    parser = running.parser_of(__doc__, limit=5.0)
    parser.add_argument("checkout", type=Path, help="a folder with another version of mmtool")
    arguments = parser.parse_args()
    limit, warm_ups, groups, lost = arguments.limit, running.warm_ups(), defaultdict(list), []
    with (
        harness.Worker(running.SOLVER, warm_ups, arguments.checkout.resolve()) as theirs,
        harness.Worker(running.SOLVER, warm_ups) as ours,
    ):
        for number, (group, name, instance) in enumerate(running.instances(arguments)):
            order = (theirs, ours) if number % 2 else (ours, theirs)
            outcomes = {worker: worker.measure((instance, None), limit) for worker in order}
            before, now = outcomes[theirs], outcomes[ours]
            print(f"{name:40}{before.cell():>16}{now.cell():>16}", flush=True)
            groups[group].append((before, now))
            if before.proven and not (
                now.proven or ours.measure((instance, None), 2 * limit).proven
            ):
                lost.append(name)
    groups["All"] = [pair for pairs in groups.values() for pair in pairs]
    rows = [
        [
            group,
            len(pairs),
            *(sum(p[side].proven for p in pairs) for side in (0, 1)),
            *running.ratios(pairs, limit),
        ]
        for group, pairs in groups.items()
    ]
    header = ["Instances", "Count", "Proven before", "Proven now", "Time", "Gap"]
    losses = f"Proven before, and open now even at twice the limit: {', '.join(lost) or 'none'}."
    running.publish("paired", f"{harness.markdown_table(header, rows)}\n\n{losses}", arguments)


main()
