"""This module is one thread's part in a branch and cut. It solves the nodes a batch at a time."""

from __future__ import annotations

import math

import numpy as np

from mmtool.cutting.batch import Batch
from mmtool.cutting.branching import WHOLE
from mmtool.cutting.checking import Checker
from mmtool.cutting.frontier import Node
from mmtool.cutting.program import LOWER, UPPER, Decision
from mmtool.cutting.simplex import Simplex
from mmtool.cutting.tree import Tree
from mmtool.runtime.compiler import LANES
from mmtool.runtime.work import CALL, STEP, Slices, tuned

# A cut stays while its mean multiplier per entry is above this. More makes each LP faster, and
# drops cuts that must then be found again.
USED = tuned(3e-4)
# A node is close to the limit within this share of a typical cost, which the error of the
# first-order method may account for. More calls the simplex method for further nodes.
CLOSE = tuned(0.1)
# After so many close nodes in a row, the simplex method decides. More gives branching longer to
# close them, which is cheaper unless they tie.
CLOSE_NODES = tuned(5)
# If no column's reach is above this, the simplex method is never called. Rounding the bounds up and
# fixing columns then make up for the error of the first-order method.
COARSE = 200
# Beyond this many columns the lanes take too much memory, and nodes are solved one at a time.
MOST_LANE_COLUMNS = 100_000


class Explorer:
    """An explorer replaces open nodes by their successors.

    A node ends only in `Tree.tighten`, in `_decide`, or as a leaf in `_close_leaf`. An explorer
    that `is_diving` chooses its columns by their history alone, without `_probe`. It also never
    sets `tree.latest`, the point that the next cuts are made for.
    """

    def __init__(self, tree: Tree, is_diving: bool = False) -> None:
        self.tree, self._problem, self._is_diving = tree, tree.problem, is_diving
        self.lanes = LANES if len(tree.problem.program.cost) <= MOST_LANE_COLUMNS else 1
        self._is_fine = bool(tree.problem.program.reach.max() > COARSE)
        self._renew()
        self._usage, self._solved = np.zeros(len(self.batch.program.serial)), 0.0

    def _renew(self) -> None:
        program = self.tree.relaxation.program
        self.batch, self._checker = Batch(self._problem, program, self.lanes), Checker(program)
        self._simplex: Simplex | None = None

    def useful_rows(self) -> np.ndarray:
        """Return a mask of the rows whose recent multipliers have been worth their length."""
        lengths = self.batch.program.rows.matrix.lengths
        return self._usage >= USED * self._solved * lengths

    def expand(self, nodes: list[Node]) -> Slices[list[Node]]:
        """Return what replaces these nodes: their children, or themselves with narrower bounds."""
        tree, before = self.tree, self.batch.program
        if before is not tree.relaxation.program:
            self._renew()
            self._usage = self.batch.program.carried(self._usage, before.serial) / 2
            self._solved /= 2
            yield self.batch.set_up
        nodes = yield from self._solve([node for node in nodes if self._prepare(node)])
        if nodes and not self._is_diving:
            tree.latest = nodes[0].start
        successors = []
        for node in reversed(nodes):
            successors += yield from self._branch(node)
        return successors

    def _prepare(self, node: Node) -> bool:
        """Give a node bounds of its own, add what the problem implies, and say if it is open."""
        if node.bound >= self._problem.limit:
            return False
        if node.bounds is self.tree.frontier.root.bounds:
            node.bounds = node.bounds.copy()
            if not all(self._decide(node, decision) for decision in node.decisions):
                return False
        while node.trace is None and (more := self._problem.implied(node.decisions, node.bounds)):
            if not all(self._decide(node, decision) for decision in more):
                return False
        return True

    def _solve(self, nodes: list[Node]) -> Slices[list[Node]]:
        """Run the LP, learn from it, and return the nodes that survive it."""
        batch, history, survivors = self.batch, self.tree.history, []
        for first in range(0, len(nodes), self.lanes):
            loaded = nodes[first : first + self.lanes]
            for lane, node in enumerate(loaded):
                batch.load(lane, node.bounds, node.start)
            _, guesses = yield from batch.solve(self._problem.steps)
            for lane, node in enumerate(loaded):
                if node.moved:
                    history.learn(node.decisions[-1], (guesses[lane] - node.value) / node.moved)
                if self.tree.tighten(node, self._checker, batch.multipliers(lane)):
                    node.start, node.value, node.moved = batch.point(lane), guesses[lane], 0.0
                    if not self._stays_close(node) or (yield from self._solve_closely(node)):
                        survivors.append(node)
            self._usage += batch.total_multipliers(len(loaded))
            self._solved += len(loaded)
            self.tree.nodes += len(loaded)
            yield len(loaded) * (2 * CALL + STEP * len(batch.program.rows.matrix.value))
        history.refresh()
        if survivors:
            points = np.array([node.start.primal[: self._problem.splittable] for node in survivors])
            wholest = np.abs(points - np.rint(points)).sum(axis=1).argmin()
            yield from self._problem.round(survivors[wholest].start.primal)
        return survivors

    def _stays_close(self, node: Node) -> bool:
        """Note whether a node is close to the limit, and say if its path has `CLOSE_NODES` such."""
        gap = self._problem.limit - node.value
        node.close_calls += self._is_fine and gap < CLOSE * self.batch.program.unit
        return node.close_calls >= CLOSE_NODES

    def _solve_closely(self, node: Node) -> Slices[bool]:
        """Solve a node again by the simplex method, and say whether it survives that too."""
        self._simplex = self._simplex or Simplex(self.batch.program)
        if (solved := (yield from self._simplex.solve(node.bounds))) is None:
            return True
        node.start, multipliers, node.value = solved
        return self.tree.tighten(node, self._checker, multipliers)

    def _decide(self, node: Node, decision: Decision) -> bool:
        holds = self._checker.decide(node.bounds, decision)
        if not holds and node.trace is not None:
            node.trace.has_conflict = True
        return holds

    def _children(self, node: Node, column: int) -> list[Node]:
        """Split an open column's range at its LP value. Return the children without a conflict."""
        at, (lower, upper) = float(node.start.primal[column]), node.bounds[:, column].tolist()
        below = math.floor(at) if lower <= at < upper else (lower + upper) // 2
        decisions = (column, LOWER, below + 1), (column, UPPER, below)
        children, record = [], self.tree.record
        traces = record and node.trace and record.add_children(node.trace, decisions)
        for side, decision in enumerate(decisions):
            moved, path = max(abs(decision[2] - at), 2 * WHOLE), (*node.decisions, decision)
            child = Node(path, node.bound, node.bounds.copy(), node.start, node.value, moved)
            child.close_calls = node.close_calls
            child.trace = traces[side] if traces else None
            if self._decide(child, decision):
                children.append(child)
        return children

    def _branch(self, node: Node) -> Slices[list[Node]]:
        """Branch on a fractional branching column, or else on any that is open and may be split."""
        history, primal, first = self.tree.history, node.start.primal, self._problem.branching.start
        scores = history.scores(node.bounds, primal)
        if scores[place := int(scores.argmax())] > 0:
            if history.is_reliable(place) or self._is_diving:
                return self._children(node, first + place)
            best = np.argsort(-scores, kind="stable")[: LANES // 2]
            return (yield from self._probe(node, (first + best[scores[best] > 0]).tolist()))
        yield from self._problem.round(primal)
        columns = np.flatnonzero(node.bounds[LOWER] < node.bounds[UPPER])
        columns = columns[columns < self._problem.splittable]
        if not len(columns):
            self._close_leaf(node)
            return []
        return self._children(
            node, int(columns[np.abs(primal - np.rint(primal))[columns].argmax()])
        )

    def _close_leaf(self, node: Node) -> None:
        """Offer the node's best solution, so that it has none that beats the incumbent."""
        step, record = self._problem.settle(node.bounds), self.tree.record
        if record is not None and node.trace is not None:
            record.close_leaf(node.trace, step, node.bound)

    def _probe(self, node: Node, columns: list[int]) -> Slices[list[Node]]:
        """Solve both children for each column (strong branching), and return the successors.

        If both children of a column fail, the node has no successor. If one child of a column
        fails, the node takes on the other's decision and is its own successor. Otherwise the
        successors are the pair of children with the greatest product of gains.
        """
        pairs = [self._children(node, column) for column in columns]
        alive = set((yield from self._solve([child for pair in pairs for child in pair])))
        pairs = [[child for child in pair if child in alive] for pair in pairs]
        if not all(pairs):
            return []
        node.bound = max(min(child.bound for child in pair) for pair in pairs)
        lone = [pair[0] for pair in pairs if len(pair) == 1]
        if lone:
            leader = max(lone, key=lambda child: child.value)
            node.bounds, node.start, node.value = leader.bounds, leader.start, leader.value
            node.decisions = leader.decisions  # So much survives even if the node loses its bounds.
            if node.trace is not None and leader.trace is not None:
                node.trace.events += leader.trace.events
            return [node] if all(self._decide(node, child.decisions[-1]) for child in lone) else []
        least = 1e-3 * self.batch.program.unit  # A side without gain must not hide the other's.
        pair = max(
            pairs, key=lambda two: math.prod([max(c.value - node.value, least) for c in two])
        )
        for child in pair:
            child.bound = max(child.bound, node.bound)
        return pair
