"""python -m benchmarks.ablation [CHANGE ...]: what each engine or constant is worth.

A change is the name of an engine to leave out, or sets a constant, as `cutting.problem.STEPS=80`
does. A constant that is compiled into a loop keeps its value; compare two checkouts for one of
those. By default each engine is left out in turn, on the instances where it was at work.
"""

import re
from collections import defaultdict
from importlib import import_module

import numpy as np

from benchmarks import harness, ours, pages, paired
from benchmarks.instances import suites
from mmtool.cutting.cuts.finder import Separator
from mmtool.runtime.scheduler import LEFT_OUT

LIMIT = 1.0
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


def rows(cases, limit, changes=(), with_special_cases=False):
    """Yield a row for each run. The first for each case has no change."""
    warm_ups = [(task, "") for task in suites.warm_ups()]
    with harness.Worker("benchmarks.ablation:solve_changed", warm_ups) as worker:
        for _, name, task in cases:
            outcomes = {"": worker.measure((task, ""), limit)}
            own = sorted(set(outcomes[""].details or ()) - STEPS)
            if with_special_cases:
                own += [change for change, (_, engine) in SPECIAL_CASES.items() if engine in own]
            outcomes |= {change: worker.measure((task, change), limit) for change in changes or own}
            harness.log(name, *(f"{change} {found.cell()}" for change, found in outcomes.items()))
            harness.require_agreement(name, list(outcomes.values()))
            for change, outcome in outcomes.items():
                yield {"problem": task[0], "instance": name, "change": change, **outcome.row()}


def table(runs, limit):
    """Compare each change with the run before it that has none."""
    pairs = defaultdict(list)
    for run in runs:
        outcome = harness.Outcome.of_row(run)
        if not run["change"]:
            unchanged = outcome
        else:
            label = SPECIAL_CASES.get(run["change"], [f"`{run['change']}`"])[0]
            pairs[run["problem"], label].append((unchanged, outcome))
    lines = [[*key, *paired.compared(pairs[key], limit)] for key in sorted(pairs)]
    header = ["Problem", "Left out", "Time", "Gap", "Proofs lost", "Proofs gained"]
    return pages.table(header, lines)


def solve_changed(task_and_change, limit):
    """The `details` are the engines that took a twentieth of the time or improved the bound."""
    task, change = task_and_change
    undo = _apply(change)
    found = ours.result(task, limit)
    undo()
    engines = [e.name for e in found.statistics if e.bounds or 20 * e.seconds > found.seconds]
    return {"value": found.value, "bound": found.lower_bound, "details": engines}


def _apply(change):
    """Make a change, and return the function that takes it back."""
    if "=" not in change:
        LEFT_OUT.add(change)
        return LEFT_OUT.clear
    module, name, text = re.fullmatch(r"(.*)\.(\w+)=(.*)", change).groups()
    home = import_module(f"mmtool.{module}")
    before = getattr(home, name)
    setattr(home, name, _without_cuts if text == "off" else type(before)(text))
    return lambda: setattr(home, name, before)


def _without_cuts(*_arguments):
    """Stand in for a function that makes a separator."""
    return Separator(lambda request: (request.program.rows.take(np.zeros(0, int)), 0))


def main():
    parser = paired.parser_of(__doc__, LIMIT)
    parser.add_argument("changes", nargs="*", help="by default, each engine")
    parser.add_argument("--special-cases", action="store_true", help="also turn off each of those")
    arguments = parser.parse_args()
    cases, limit = paired.chosen_cases(arguments), arguments.limit
    print(table(rows(cases, limit, arguments.changes, arguments.special_cases), limit))


if __name__ == "__main__":
    main()
