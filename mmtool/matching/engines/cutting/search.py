"""One thread's part in a branch and cut: nodes go through the LP a batch at a time."""

from __future__ import annotations

import math
from collections.abc import Generator

import numpy as np

from mmtool.matching import tuning
from mmtool.matching.engines.cutting.batch import Batch
from mmtool.matching.engines.cutting.checking import Checker
from mmtool.matching.engines.cutting.completion import offer_rounded
from mmtool.matching.engines.cutting.frontier import Node
from mmtool.matching.engines.cutting.program import OPEN
from mmtool.matching.engines.cutting.symmetry import needless_to_expose
from mmtool.matching.engines.cutting.tree import Tree
from mmtool.runtime.lanes import LANES

Nodes = Generator[float, None, list[Node]]


class Search:
    """A node ends only in `Tree.tighten`, in `_fix`, or as a solution that has been offered."""

    def __init__(self, tree: Tree) -> None:
        self.tree, self._best = tree, tree.component.best
        self.lanes = LANES if len(tree.program.cost) <= tuning.MAX_LANE_COLUMNS else 1
        self._renew()
        self._usage, self._solved = np.zeros(len(self.batch.program.serial)), 0.0

    def _renew(self) -> None:
        tree = self.tree
        program, start = tree.program, tree.frontier.root.start
        self.batch = Batch(program, self.lanes, tree.part(program, [start, tree.latest or start]))
        self._checker = Checker(program)

    def useful_rows(self) -> np.ndarray:
        """Return a mask of the rows whose recent multipliers have been worth their length."""
        lengths = np.diff(self.batch.program.rows.matrix.first)
        return self._usage >= tuning.USED * self._solved * lengths

    def expand(self, nodes: list[Node]) -> Nodes:
        """Return what replaces these nodes: their children, or themselves with more fixed."""
        tree, before = self.tree, self.batch.program
        if before is not tree.program:
            self._renew()
            self._usage = self.batch.program.carried(self._usage, before.serial) * tuning.FORGET
            self._solved *= tuning.FORGET
            yield self.batch.revision_work
        nodes = yield from self._solve([node for node in nodes if self._prepare(node)])
        if nodes:
            tree.latest = nodes[0].start
        successors = []
        for node in reversed(nodes):
            successors += yield from self._branch(node)
        return successors

    def _prepare(self, node: Node) -> bool:
        """Give a node a state of its own, apply symmetry, and say whether it is still open."""
        if node.bound >= self._best.value:
            return False
        if node.state is self.tree.frontier.root.state:
            node.state = node.state.copy()
            if not all(self._fix(node, step >> 1, step & 1) for step in node.decisions):
                return False
        images = self.tree.images
        while images.size and (columns := needless_to_expose(images, node.decisions, node.state)):
            if not all(self._fix(node, column, 1) for column in columns):
                return False
        return True

    def _solve(self, nodes: list[Node]) -> Nodes:
        """Run the LP, learn from it, and return the nodes that survive it."""
        batch, history, survivors = self.batch, self.tree.history, []
        for first in range(0, len(nodes), self.lanes):
            part = nodes[first : first + self.lanes]
            for lane, node in enumerate(part):
                batch.load(lane, node.state, node.start)
            _, guesses = yield from batch.solve(tuning.NODE_STEPS)
            for lane, node in enumerate(part):
                if node.moved:
                    history.learn(node.decisions[-1], (guesses[lane] - node.value) / node.moved)
                if self.tree.tighten(node, self._checker, batch.multipliers(lane)):
                    node.start, node.value, node.moved = batch.point(lane), guesses[lane], 0.0
                    survivors.append(node)
            self._usage += batch.total_multipliers(len(part))
            self._solved += len(part)
            self.tree.nodes += len(part)
            yield len(part) * batch.node_work
        history.refresh()
        if survivors:
            points = np.array([node.start.primal for node in survivors])
            offer_rounded(self.tree.component, points[(points - points**2).sum(axis=1).argmin()])
        return survivors

    def _fix(self, node: Node, column: int, value: int) -> bool:
        fixed = node.state[column]
        holds = self._checker.fix(node.state, column, value) if fixed == OPEN else fixed == value
        if not holds and node.trace is not None:
            node.trace.has_conflict = True
        return holds

    def _children(self, node: Node, column: int) -> list[Node]:
        children, record = [], self.tree.record
        traces = record and node.trace and record.add_children(node.trace, column)
        for side in (1, 0):
            moved = max(abs(side - float(node.start.primal[column])), tuning.LEAST_MOVE)
            decisions = (*node.decisions, 2 * column + side)
            child = Node(decisions, node.bound, node.state.copy(), node.start, node.value, moved)
            child.trace = traces[side] if traces else None
            if self._fix(child, column, side):
                children.append(child)
        return children

    def _branch(self, node: Node) -> Nodes:
        component, history, primal = self.tree.component, self.tree.history, node.start.primal
        scores = history.scores(node.state, primal)
        vertex, offset = int(scores.argmax()), component.edge_count
        if scores[vertex] > 0:
            if history.is_reliable(offset + vertex):
                return self._children(node, offset + vertex)
            best = np.argsort(-scores, kind="stable")[: tuning.PROBES]
            return (yield from self._probe(node, (offset + best[scores[best] > 0]).tolist()))
        offer_rounded(component, primal)
        self.tree.is_thin = False  # With y whole, only what was left out can lift the bound.
        columns = np.flatnonzero(node.state == OPEN)
        if not len(columns):
            component.offer(np.flatnonzero(node.state[:offset]), "cutting")
            if node.trace is not None:
                node.trace.has_conflict = True  # It is no better than the incumbent now.
            return []
        return self._children(node, int(columns[np.abs(primal[columns] - 0.5).argmin()]))

    def _probe(self, node: Node, columns: list[int]) -> Nodes:
        """Solve the children for each column. Fix those with one child left, or take the best."""
        pairs = [self._children(node, column) for column in columns]
        alive = set((yield from self._solve([child for pair in pairs for child in pair])))
        pairs = [[child for child in pair if child in alive] for pair in pairs]
        if not all(pairs):
            return []
        node.bound = max(min(child.bound for child in pair) for pair in pairs)
        lone = [pair[0] for pair in pairs if len(pair) == 1]
        if lone:
            leader = max(lone, key=lambda child: child.value)
            node.state, node.start, node.value = leader.state, leader.start, leader.value
            if node.trace is not None and leader.trace is not None:
                node.trace.events += leader.trace.events
            steps = [child.decisions[-1] for child in lone]
            return [node] if all(self._fix(node, step >> 1, step & 1) for step in steps) else []
        least = tuning.LEAST_GAIN * self.batch.program.unit
        pair = max(
            pairs, key=lambda two: math.prod([max(c.value - node.value, least) for c in two])
        )
        for child in pair:
            child.bound = max(child.bound, node.bound)
        return pair
