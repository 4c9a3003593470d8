"""This module runs a branch and cut against the shared incumbent, on any number of threads."""

from __future__ import annotations

from mmtool.cutting.problem import Problem
from mmtool.cutting.record import Record
from mmtool.cutting.search import Explorer
from mmtool.cutting.tree import Tree
from mmtool.runtime.work import CALL, WAIT, Worker, tuned

# For each typical cost in the root's gap, cuts get this share of the work in the tree. More closes
# a wide gap sooner, and slows down a tree that branching would have finished.
CUT_SHARE = tuned(0.025)
# The problem is studied once the tree has taken this much more work than the root. Less helps a
# symmetric problem sooner, and delays small trees.
STUDY_AFTER = tuned(0.05)
# The open nodes keep their LP solutions in about this many bytes.
NODE_MEMORY = 160 << 20
# More threads on one tree would only wait for the interpreter.
MOST_THREADS = 6


class BranchAndCut:
    """The `workers` of a branch and cut prove the incumbent optimal.

    If the incumbent has no solution when the workers end, the program has none. With a `record`,
    every step follows from the rows and the incumbent's value, and is kept for a proof. `sharers`
    is the number of trees that exist at once and divide the memory.
    """

    def __init__(
        self, problem: Problem, seed: int, record: Record | None = None, sharers: int = 1
    ) -> None:
        self.tree, self._memory = Tree(problem, seed, record), NODE_MEMORY // sharers
        self._best = problem.best

    def workers(self, threads: int) -> list[Worker]:
        """Return a leader, which can do the whole search alone, and helpers for other threads."""
        return [self._lead(), *map(self._help, range(1, min(threads, MOST_THREADS)))]

    def _lead(self) -> Worker:
        """Cut the root, then search. Only this worker adds cuts and studies the problem."""
        tree = self.tree
        patience = STUDY_AFTER
        for spent in tree.cut_root(self._memory):
            patience += spent
            yield spent
        if not tree.is_open:
            return
        explorer, searched, separated = Explorer(tree), 0.0, 0.0
        is_studied = tree.record is not None
        while not self._best.is_settled:
            for work in self._expand(explorer, 0):
                searched += work or 0.0
                yield work
            if searched > patience and not is_studied:
                is_studied = True
                yield from tree.problem.study(2 * searched)
            is_current = explorer.batch.program is tree.relaxation.program
            if is_current and tree.latest and separated < self._cut_share() * searched:
                separated += explorer.batch.set_up
                serial = tree.relaxation.program.next_serial
                for work in tree.revise(tree.latest, explorer.useful_rows()):
                    separated += work
                    yield work
                if tree.relaxation.program.next_serial == serial:
                    separated *= 2  # After a round without a cut, the next waits as long again.

    def _help(self, number: int) -> Worker:
        while not self.tree.is_open:
            yield WAIT
        explorer = Explorer(self.tree)
        while not self._best.is_settled:
            yield from self._expand(explorer, number)

    def _expand(self, explorer: Explorer, number: int) -> Worker:
        """Replace one batch of open nodes by their successors, or wait once if there are none."""
        frontier = self.tree.frontier
        if not (nodes := frontier.lend(number, explorer.lanes)):
            yield WAIT
            return
        try:
            successors = yield from explorer.expand(nodes)
        except Exception:
            frontier.resign(number, nodes)
            raise
        self.tree.problem.rule_out(frontier.give_back(number, successors))
        yield CALL * len(successors)

    def _cut_share(self) -> float:
        """Return the work that finding cuts may take, as a fraction of the work of branching.

        The fraction grows with the gap up to a half, since branching alone closes a wide gap
        slowly.
        """
        gap = self.tree.problem.limit - 1 - self.tree.frontier.root.value
        return min(CUT_SHARE * max(gap / self.tree.problem.program.unit, 2), 0.5)
