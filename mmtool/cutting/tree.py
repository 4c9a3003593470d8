"""The threads of one branch and cut share the program, the root and the open nodes here."""

from __future__ import annotations

import numpy as np

from mmtool.cutting.branching import History
from mmtool.cutting.checking import Checker
from mmtool.cutting.frontier import Frontier, Node
from mmtool.cutting.problem import METHOD, Problem
from mmtool.cutting.program import Point
from mmtool.cutting.record import Record
from mmtool.cutting.relaxation import Relaxation
from mmtool.runtime.work import Slices, tuned

# The root ends when so many rounds gain too little. More bridges a plateau, and wastes more on one.
STALL_ROUNDS = tuned(3)
# A gain is too little if it is below both this share of a typical cost and half the gap. A lower
# value keeps cutting for longer before branching.
STALL_GAIN = tuned(0.1)
# A round adds up to so many cuts for each branching column. More lifts the bound in fewer rounds,
# and makes each LP slower.
NEW_CUTS = tuned(0.33)
# A round of the costly separators adds so many entries, and half as many as the cuts in use have.
# More lets the cuts of a large program grow sooner, and many of them then stay idle.
NEW_ENTRIES = tuned(5000)


class Tree:
    """A tree first adds cuts at its root, and then holds the open nodes.

    `latest` is a recent fractional solution. `rooted` has the program and the point of the root's
    latest LP. The root `is_stalling` if its last rounds have closed little of the gap. The tree
    `is_open` once the root is finished, and only then does the `frontier` exist.
    """

    frontier: Frontier

    def __init__(self, problem: Problem, seed: int, record: Record | None = None) -> None:
        self.problem, self.record = problem, record
        self.relaxation = Relaxation(problem, problem.separators, seed, record)
        self.history = History(problem)
        self.latest: Point | None = None
        self.rooted = self.relaxation.program, self.relaxation.point
        self.is_open, self.is_stalling, self.nodes = False, False, 0

    def cut_root(self, memory: int) -> Slices[None]:
        """Add cuts while they lift the bound, then open the tree unless the root is settled.

        The open nodes will take about `memory` bytes.
        """
        problem, relaxation = self.problem, self.relaxation
        root = Node((), problem.floor, relaxation.program.bounds.copy(), relaxation.point, 0.0)
        root.trace = None if self.record is None else self.record.root
        bounds: list[float] = []
        while True:
            yield from self._solve_root(root)
            if problem.best.is_settled:
                return
            bounds.append(max([min(relaxation.bound, problem.limit), *bounds[-1:]]))
            gain = bounds[-1] - bounds[-1 - STALL_ROUNDS] if len(bounds) > STALL_ROUNDS else np.inf
            gap = max(problem.limit - 1 - bounds[-1], 0.3)
            self.is_stalling = gain < gap / 4
            # A gain must also be a thousandth of the gap, or an infeasible LP could rise for ever.
            if not gain > max(min(STALL_GAIN * relaxation.program.unit, gap / 2), gap / 1000):
                break
            is_thorough = len(bounds) >= STALL_ROUNDS
            yield from self.revise(root.start, root.start.dual > 0, is_thorough)
        root.bound = max(root.bound, problem.floor)
        if self.record is not None:
            self.record.open_tree(relaxation.program, root.bounds)
        self.frontier = Frontier(root, memory)
        self.is_open = self.is_stalling = True

    def _solve_root(self, root: Node) -> Slices[None]:
        """Run the root's LP for one more round, and publish its solution and bound."""
        problem, relaxation = self.problem, self.relaxation
        yield from relaxation.solve(root.bounds, problem.steps)
        self.rooted = relaxation.program, relaxation.point
        self.latest = root.start = relaxation.point
        root.value = relaxation.value
        yield from problem.round(root.start.primal)
        checker = Checker(relaxation.program)
        is_closed = not self.tighten(root, checker, relaxation.multipliers)
        if is_closed and problem.best.solution is not None:
            # Within the bounds that no incumbent has narrowed, the bound holds for the incumbent
            # too. So a cut that is not valid shows here as an error, and not as a false proof.
            bound = checker.bound_for_all(relaxation.multipliers, relaxation.program.bounds)
            problem.best.raise_bound(problem.value_of(bound), METHOD)
        problem.rule_out(root.bound)

    def tighten(self, node: Node, checker: Checker, multipliers: np.ndarray) -> bool:
        """Raise a node's bound and narrow its columns by multipliers. Say whether it stays open."""
        value, record = self.problem.limit, self.record
        before = record and node.bounds.tobytes()
        bound = checker.bound(multipliers, node.bounds, value)
        if record is not None and node.trace is not None:
            fixes = node.bounds.tobytes() != before
            if fixes or bound > node.bound:
                record.add_sum(node.trace, checker, bound, fixes)
        node.bound = max(node.bound, bound)
        return node.bound < value

    def revise(self, point: Point, keep: np.ndarray, is_thorough: bool = True) -> Slices[int]:
        """Cut off a point, and drop the cuts outside the mask `keep`."""
        program = self.relaxation.program
        first, room = program.rows.matrix.first, self.problem.cut_room
        if is_thorough:
            room = min(room, NEW_ENTRIES + (np.diff(first) * keep)[program.given :].sum() // 2)
        most = 1 + int(NEW_CUTS * len(self.problem.branching))
        return self.relaxation.revise(point.primal, keep, most, room, is_thorough)
