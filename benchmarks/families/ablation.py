"""python -m benchmarks.families.ablation [CHANGE ...]: what each engine or constant is worth.

A change is the name of an engine to leave out, or sets a constant, as `cutting.problem.STEPS=80`
does. A constant that is compiled into a loop keeps its value; compare two checkouts for one of
those. By default each engine and each special case is left out in turn, where that engine was at
work.
"""

from collections import defaultdict

from benchmarks import harness
from benchmarks.families import running

# These steps come before the engines, and are not scheduled.
STEPS = {"greedy", "kernel", "shrinking"}
# For each change that turns a special case off: what that is, and the engine that it serves.
SPECIAL_CASES = {
    "runtime.shares.LEAD=1": ("the larger share of the leader", "dp"),
    "matching.orders.decomposition.PATH_WEIGHT=1": ("preferring a path to a tree", "dp"),
    "matching.model.problem.short_cycles=off": ("cuts for cycles", "cutting"),
    "matching.model.problem.bicliques=off": ("cuts for bicliques", "cutting"),
    "matching.model.problem.halved_cliques=off": ("cuts for halved cliques", "cutting"),
    "cutting.workers.CUT_SHARE=0": ("cuts in the tree", "cutting"),
    "cutting.workers.STUDY_AFTER=inf": ("symmetry", "cutting"),
    "cutting.batch.DAMPING=0": ("damping in the LP", "cutting"),
    "flow.engines.learning.team.OPENING=0": ("the opening of clause learning", "learning"),
}


def main():
    parser = running.parser_of(__doc__, limit=2.0)
    parser.add_argument("changes", nargs="*", help="by default, each engine")
    arguments = parser.parse_args()
    limit, results = arguments.limit, defaultdict(list)
    with harness.Worker(running.SOLVER, running.warm_ups()) as worker:
        for _, name, instance in running.instances(arguments):
            base = worker.measure((instance, None), limit)
            engines = sorted(set(base.details or ()) - STEPS)
            cases = [case for case, (_, engine) in SPECIAL_CASES.items() if engine in engines]
            for change in arguments.changes or engines + cases:
                results[change].append((name, base, worker.measure((instance, change), limit)))
                print(
                    f"{name:40}{change[-24:]:26}{base.cell():>16}{results[change][-1][2].cell():>16}",
                    flush=True,
                )
    rows = [_row(change, runs, limit) for change, runs in results.items()]
    header = ["Left out", "Time", "Gap", "Proofs lost", "Proofs gained", "Most missed on"]
    running.publish("ablation", harness.markdown_table(header, sorted(rows)), arguments)


def _row(change, runs, limit):
    def loss(run):
        _, base, changed = run
        if base.proven or changed.proven or None in (base.value, changed.value):
            return running.time_ratio(changed, base, limit)
        return (changed.value - changed.bound) / (base.value - base.bound)

    pairs, worst = [run[1:] for run in runs], max(runs, key=loss)
    lost = sum(base.proven and not changed.proven for base, changed in pairs)
    gained = sum(changed.proven and not base.proven for base, changed in pairs)
    example = f"{worst[0]}: {worst[2].cell()} against {worst[1].cell()}"
    label = SPECIAL_CASES[change][0] if change in SPECIAL_CASES else f"`{change}`"
    return [label, *running.ratios(pairs, limit), lost, gained, example]


main()
