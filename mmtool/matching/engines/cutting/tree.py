"""What the threads of one branch and cut share: the program, the root and the open nodes."""

from __future__ import annotations

import numpy as np

from mmtool.matching import tuning
from mmtool.matching.core.component import Component
from mmtool.matching.engines.cutting.batch import Batch
from mmtool.matching.engines.cutting.branching import History
from mmtool.matching.engines.cutting.checking import Checker
from mmtool.matching.engines.cutting.completion import offer_rounded
from mmtool.matching.engines.cutting.cuts.finder import Finder
from mmtool.matching.engines.cutting.frontier import Frontier, Node
from mmtool.matching.engines.cutting.program import (
    Point,
    Program,
    first_point,
    first_state,
    new_program,
)
from mmtool.matching.engines.cutting.record import Record
from mmtool.matching.engines.cutting.thinning import Part, thinned
from mmtool.runtime.portfolio import Engine, Work


class Tree:
    """`latest` is a recent fractional solution, and `images` has the automorphisms found.

    The `frontier` exists once the tree `is_open`. While it `is_thin`, the LP leaves parts out.
    """

    frontier: Frontier

    def __init__(
        self, component: Component, seed: int, memory: int, record: Record | None = None
    ) -> None:
        self.record = record
        self.component, self.program = component, new_program(component)
        self.history = History(component)
        self.images = np.zeros((component.vertex_count, 0), dtype=np.int32)
        self.latest: Point | None = None
        self.is_thin = component.edge_count >= tuning.MIN_THIN_EDGES
        self.is_open, self.nodes = False, 0
        self._finder, self._memory = Finder(component, seed), memory

    def cut_root(self) -> Engine:
        """Add cuts while they lift the bound, then open the tree unless the root is settled."""
        best, steps = self.component.best, float(tuning.FIRST_ROOT_STEPS)
        root = Node((), best.bound, first_state(self.component), first_point(self.program), 0.0)
        root.trace = None if self.record is None else self.record.root
        bounds: list[float] = []
        while True:
            bound = yield from self._solve_root(root, int(steps))
            if best.proven:
                return
            bounds.append(max([bound, *bounds[-1:]]))
            is_thorough = len(bounds) > tuning.PLAIN_ROUNDS
            self.latest = root.start if is_thorough else None
            gap, window = best.value - 1 - bounds[-1], tuning.STALL_ROUNDS
            gain = bounds[-1] - bounds[-1 - window] if len(bounds) > window else np.inf
            scale = min(tuning.STALL_GAPS * max(gap, tuning.STALL_GAP), self.program.unit)
            if not gain > tuning.STALL_GAIN * scale:
                break
            if abs(root.value - bound) > tuning.ROOT_ERROR * min(gain, gap):
                steps = min(steps * tuning.ROOT_GROWTH, tuning.MAX_ROOT_STEPS)
            yield from self.revise(root.start, root.start.dual > 0, tuning.ROOT_CUTS, is_thorough)
        root.bound = best.bound
        if self.record is not None:
            self.record.open_tree(self.program, root.state)
        self.frontier = Frontier(root, self._memory)
        self.is_open = True

    def _solve_root(self, root: Node, steps: int) -> Work[float]:
        """Move the root on, publish what it shows, and return its bound before rounding."""
        best, program = self.component.best, self.program
        batch = Batch(program, 1, self.part(program, [root.start]) if self.latest else None)
        batch.load(0, root.state, root.start)
        (bound,), (root.value,) = yield from batch.solve(steps)
        root.start, multipliers, work = batch.point(0), batch.multipliers(0), batch.revision_work
        del batch  # Its memory serves the checker.
        offer_rounded(self.component, root.start.primal)
        checker = Checker(program)
        if not self.tighten(root, checker, multipliers):
            # Without the columns that the incumbent has fixed, the bound holds for the incumbent
            # too. So a cut that is not valid shows here as an error, and not as a false proof.
            unfixed = first_state(self.component)
            best.raise_bound(checker.bound_for_all(multipliers, unfixed), "cutting")
        best.rule_out_better("cutting", root.bound)
        yield work
        return bound

    def tighten(self, node: Node, checker: Checker, multipliers: np.ndarray) -> bool:
        """Take a node's bound and fixed columns from multipliers, and say whether it survives."""
        value, record = self.component.best.value, self.record
        before = record and node.state.tobytes()
        bound = checker.bound(multipliers, node.state, value)
        if record is not None and node.trace is not None:
            fixes = node.state.tobytes() != before
            if fixes or bound > node.bound:
                record.add_sum(node.trace, checker, bound, fixes)
        node.bound = max(node.bound, bound)
        return node.bound < value

    def cut_share(self) -> float:
        """Return the share of work for cuts in the tree. Branching closes a wide gap too slowly."""
        gap = (self.component.best.value - 1 - self.frontier.root.value) / self.program.unit
        least, most = tuning.TREE_CUT_LIMITS
        return min(max(tuning.TREE_CUT_SHARE * gap, least), most)

    def part(self, program: Program, points: list[Point]) -> Part | None:
        """Return what to iterate on near these points, or None for all of the program."""
        return thinned(program, points, self.nodes < tuning.CORE_NODES) if self.is_thin else None

    def revise(
        self, point: Point, keep: np.ndarray, share: float, is_thorough: bool = True
    ) -> Engine:
        """Cut off a point, with up to `share` cuts per vertex, and drop the cuts outside `keep`.

        Only one thread may do this.
        """
        program, most = self.program, 1 + int(share * self.component.vertex_count)
        first = program.rows.matrix.first
        room = tuning.NEW_ENTRIES * int(first[program.given])
        if is_thorough:
            in_use = (np.diff(first) * keep)[program.given :].sum()
            room = min(room, int(tuning.LATER_ENTRIES.of(in_use)))
        self._finder.judge(point)
        cuts = yield from self._finder.violated(program, point.primal, most, room, is_thorough)
        if self.record is not None:
            self.record.add_cuts(program, cuts)
        self.program = program.revised(keep, cuts)
