"""The cut model over all simple s-t paths, by branch and bound in exact arithmetic.

A subproblem fixes nodes inside and outside the source's side. Its bound is the least of value plus
a penalty times the slack on the arcs from the one to the other, a linear program over the paths.
If the solution has no unsaturated path through the other nodes, filling it adds at most that slack,
and so meets the bound. Otherwise a node on such a path is fixed, each way in turn.
"""

from __future__ import annotations

import itertools
import random
from collections.abc import Sequence
from fractions import Fraction

import numpy as np

from mmtool.flow.uflow.roads import Roads, UFlow
from mmtool.mip.linear import PackingProgram
from mmtool.runtime.incumbent import Incumbent
from mmtool.runtime.work import CALL, LOOKUP, Worker, tuned
from reductions.exact import Rational

# A unit of slack on the cut costs this much. More makes the bounds tighter, and the LP's numbers
# wider.
SLACK_PENALTY = tuned(20)
# No linear program may take longer than this.
LP_SECONDS = 60.0


class PathProgram:
    """Linear programs with one variable for each of these paths."""

    def __init__(self, roads: Roads, paths: list[tuple[int, ...]]) -> None:
        self.roads, self.paths = roads, paths
        self.lengths = np.array([len(path) for path in paths])
        self._starts = np.append(0, self.lengths.cumsum())
        self._arcs = np.fromiter(itertools.chain.from_iterable(paths), dtype=np.int64)

    def program(self, floor: Sequence[Rational]) -> PackingProgram:
        """Return a program in which the arcs carry at least `floor`."""
        return PackingProgram(self._starts, self._arcs, floor, self.roads.capacity)

    def read(self, program: PackingProgram) -> UFlow | None:
        """Return the program's solution, if it is exactly feasible."""
        values = program.solution()
        return None if values is None else {self.paths[j]: x for j, x in values.items()}

    def fullest(
        self, floor: Sequence[Rational], seconds: float = LP_SECONDS
    ) -> tuple[UFlow | None, Fraction]:
        """Return the u-flow with loads of at least `floor` whose total load is greatest.

        The u-flow is None if the LP gave no exactly feasible one. It comes with an upper bound on
        the total load.
        """
        program = self.program(floor)
        bound = program.maximise(self.lengths, seconds)
        return self.read(program), bound


def search_paths(paths: PathProgram, best: Incumbent, seed: int) -> Worker:
    """Search depth first. Every better u-flow lies in a subproblem on the stack, or is `lost`.

    A subproblem is lost if floating point keeps it from being either closed or split.
    """
    roads, flows, rng = paths.roads, paths.roads.flows, random.Random(seed)
    program, lost = paths.program([0] * flows.arc_count), best.value
    stack = [(best.bound, flows.is_source, flows.is_sink)]
    while stack and not best.proven:
        yield 15 * CALL + 10 * LOOKUP * len(paths.paths)
        bound, inside, outside = stack.pop()
        if bound < best.value:
            crossing = inside[flows.tails] & outside[flows.heads]
            gain = SLACK_PENALTY * program.column_sums(crossing.astype(np.int64)) - 1
            most = program.maximise(gain, LP_SECONDS)
            bound = max(bound, SLACK_PENALTY * int(flows.capacity[crossing].sum()) - most)
        if bound < best.value:
            is_open = program.open_rows().astype(np.int64)
            node = flows.node_on_leak(is_open, inside, outside)
            if node is None:
                uflow = roads.filled(paths.read(program) or {}, rng)[0]
                best.offer(uflow, sum(uflow.values()), "paths")
                if bound < best.value:
                    undecided = ~(inside | outside)
                    node = undecided & (undecided.cumsum() == 1)
            if node is not None and node.any():
                stack += [(bound, inside, outside | node), (bound, inside | node, outside)]
            elif node is not None:
                lost = min(lost, bound)
        best.rule_out_better("paths", min([lost, *(entry[0] for entry in stack[:1])]))
