"""Good u-flows where the paths cannot be listed: saturate a given cut with as little as possible.

A u-flow's value plus the slack that it leaves on a cut is at least the value of some blocking
u-flow. So a path gains one less than the number of times that it crosses the cut, and a linear
program packs paths for the most gain. They are generated as its prices call for them.
"""

from __future__ import annotations

import itertools
import math
from collections import Counter
from fractions import Fraction

import numpy as np

from mmtool.flow.core.flows import Flows
from mmtool.flow.uflow.crossings import Crossings
from mmtool.flow.uflow.long_paths import new_labels, reroute
from mmtool.flow.uflow.path_search import LP_SECONDS, PathProgram
from mmtool.flow.uflow.roads import Roads, UFlow
from mmtool.flow.uflow.throughput import Throughput
from mmtool.mip.growing import GrowingProgram
from mmtool.runtime.compiler.jit import compiled
from mmtool.runtime.incumbent import Incumbent
from mmtool.runtime.work import CALL, LOOKUP, Worker, tuned

# A round reroutes so many paths. More needs fewer linear programs, and follows stale prices.
PATHS_PER_ROUND = tuned(4)
# Each is rerouted along so many stretches. More makes it heavier, and takes longer.
STRETCHES = tuned(150)
# A stretch has this mean length. More allows larger detours, which are found less often.
STRETCH_LENGTH = tuned(10.0)
# The search for a detour has so many labels. More finds heavier ones, and takes longer.
LABELS = tuned(400)
# The prices get this much noise. More gives paths that differ, and fewer that gain.
PRICE_NOISE = tuned(0.1)
# A cut is left if so many rounds gain too little, or half as many find no path. More gets further
# on each cut, and tries fewer cuts.
RECENT_ROUNDS = tuned(25)
# The best of so many cheap cuts is saturated. More spares poor cuts, and tries fewer kinds.
DRAWS = tuned(8)
# Over this many paths, amounts are rounded to this denominator, unless the value is whole or least.
EXACT_PATHS, FINEST = 60, 10**6

EPSILON = 1e-6


class Saturator:
    """Chooses the cuts to saturate. A cut that keeps coming up is tried ever more rarely."""

    def __init__(self, roads: Roads, throughput: Throughput, best: Incumbent) -> None:
        self._roads, self._throughput, self._best = roads, throughput, best
        self._tries = Counter[bytes]()

    def on_learnt_cuts(self, random: np.random.Generator) -> Worker:
        """Saturate cuts from clause learning: in turn a random one, and its best if that is new."""
        flows, throughput = self._roads.flows, self._throughput
        for takes_latest in itertools.cycle([False, True]):
            side = throughput.take_latest() if takes_latest else None
            if side is None:
                is_open = flows.capacity != np.array(self._roads.loads(self._best.solution))
                near = flows.reached(flows.room(is_open.astype(np.int64)), flows.is_source)
                side = yield from throughput.random_side(near, random)
            if side is not None:
                yield from self._saturate(_minimal_side(flows, side), random)

    def on_cheap_cuts(self, crossings: Crossings, random: np.random.Generator) -> Worker:
        """Draw a few cheap cuts at a time, and take the untried one that the relaxation favours."""
        flows = self._roads.flows
        while True:
            chosen, least = None, self._best.value + 1
            for _ in range(DRAWS):
                side = _minimal_side(flows, crossings.random_side(random))
                yield 3 * flows.routing_work
                if np.packbits(side).tobytes() not in self._tries:
                    value = yield from self._throughput.least_value(side)
                    chosen, least = (side, value) if value < least else (chosen, least)
            if chosen is not None:
                yield from self._saturate(chosen, random)

    def _saturate(self, side: np.ndarray, random: np.random.Generator) -> Worker:
        """Run a `Saturation` on a cut, if it comes up for the 1st, 2nd, 4th, 8th... time.

        The first try starts from the incumbent's paths, and the later ones from a greedy u-flow.
        """
        roads, best = self._roads, self._best
        self._tries[key := np.packbits(side).tobytes()] += 1
        if self._tries[key].bit_count() == 1:
            paths = list(best.solution if self._tries[key] == 1 else roads.filled({})[0])
            yield from Saturation(roads, best, roads.flows.leaving(side), random).run(paths)


def _minimal_side(flows: Flows, side: np.ndarray) -> np.ndarray:
    """Return the side of those arcs of a cut that an s-t path can use without using another."""
    uncut = flows.room((~flows.leaving(side)).astype(np.int64))
    beyond = flows.reached(uncut, flows.is_sink, backward=True)
    uncut = flows.room((~flows.leaving(~beyond)).astype(np.int64))
    return flows.reached(uncut, flows.is_source)


class Saturation:
    """One attempt to saturate a cut, by column generation over paths.

    The LP counts in units of the incumbent's value. Capacities are capped at 2 such units, since no
    arc needs to carry much more than the value.
    """

    def __init__(
        self, roads: Roads, best: Incumbent, cut: np.ndarray, random: np.random.Generator
    ) -> None:
        self._roads, self._best, self._cut, self._random = roads, best, cut, random
        self._unit = math.ceil(best.value)
        ceiling = np.array([min(c, 2 * self._unit) / self._unit for c in roads.capacity])
        self._program, self._cut_size = GrowingProgram(ceiling), ceiling[cut].sum()
        self._labels = new_labels(roads.flows.node_count, LABELS)

    def run(self, start: list[tuple[int, ...]]) -> Worker:
        """Generate paths while that promises to beat the incumbent, and offer the outcome."""
        self._add(list(map(np.array, start)))
        program, best, flows = self._program, self._best, self._roads.flows
        values, failures = list[float](), 0
        while 2 * failures < RECENT_ROUNDS:
            values.append(self._cut_size - program.maximise())
            work = program.work
            meets_bound = values[-1] < best.bound / self._unit + EPSILON
            if meets_bound or self._has_stalled(values):
                break
            paths = self._heavier_paths()
            failures = 0 if paths else failures + 1
            program.drop_idle(RECENT_ROUNDS * PATHS_PER_ROUND // 2)
            self._add(paths)
            yield (
                work
                + PATHS_PER_ROUND * STRETCHES * LABELS * 2 * LOOKUP
                + 5 * LOOKUP * flows.arc_count
            )
        if values[-1] < best.value / self._unit - EPSILON:
            program.maximise()
            used = {tuple(program.columns[j].tolist()): x for j, x in program.solution().items()}
            value = Fraction(values[-1]) * self._unit
            is_whole = abs(value - round(value)) < Fraction(self._unit, 10**9)
            is_exact = meets_bound or is_whole or len(used) <= EXACT_PATHS
            uflow, steps = self._roads.filled(
                self._exact(used) if is_exact else self._rounded(used)
            )
            best.offer(uflow, sum(uflow.values()), "columns")
            yield CALL / 2 * (steps + sum(map(len, used)))

    def _has_stalled(self, values: list[float]) -> bool:
        """Whether the recent rounds have gained too little, for the gap that is left to close."""
        if len(values) <= RECENT_ROUNDS:
            return False
        gain = values[-1 - RECENT_ROUNDS] - values[-1]
        behind = values[-1] - float(self._best.value / self._unit)
        return gain <= max(behind / 2, 100 * EPSILON)

    def _add(self, paths: list[np.ndarray]) -> None:
        self._program.add(paths, [self._cut[path].sum() - 1 for path in paths])

    def _heavier_paths(self) -> list[np.ndarray]:
        """Reroute some of the paths in use, and return those that now gain more than they cost."""
        flows, random, found = self._roads.flows, self._random, dict[bytes, np.ndarray]()
        path, count = np.zeros(flows.node_count, dtype=np.int64), STRETCHES
        loop, prices = compiled(reroute), self._program.prices
        for column in random.choice(self._program.competitive(), PATHS_PER_ROUND):
            start = self._program.columns[column]
            path[: len(start)] = start
            noise = random.random((2, flows.arc_count)) * PRICE_NOISE
            weights = (self._cut - prices) * (1 + noise[0]) - noise[1] / 100
            lengths = random.exponential(STRETCH_LENGTH, count)
            stretches = np.column_stack([random.random(count), lengths])
            new = path[: loop(flows.graph, weights, path, len(start), stretches, self._labels)]
            if (self._cut[new] - prices[new]).sum() > 1 + EPSILON:
                found[new.tobytes()] = new.copy()
        return list(found.values())

    def _exact(self, used: dict[tuple[int, ...], float]) -> UFlow:
        """Solve again over the paths in use, in fractions."""
        if not used:
            return {}
        paths = PathProgram(self._roads, list(used))
        program = paths.program([0] * len(self._roads.capacity))
        program.maximise(program.column_sums(self._cut.astype(np.int64)) - 1, LP_SECONDS)
        return paths.read(program) or {}

    def _rounded(self, used: dict[tuple[int, ...], float]) -> UFlow:
        """Round the amounts down, each to what its path has room for."""
        room, uflow = [c * FINEST for c in self._roads.capacity], UFlow()
        for path, share in used.items():
            wanted = int(Fraction(share) * self._unit * FINEST)
            if amount := min(wanted, *(room[arc] for arc in path)):
                uflow[path] = Fraction(amount, FINEST)
                for arc in path:
                    room[arc] -= amount
        return uflow
