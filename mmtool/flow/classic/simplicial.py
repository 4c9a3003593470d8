"""MMFDCA of Hue and Vu: branch and bound on simplices, with DCA for the upper bounds.

On a simplex the concave r lies above the affine function that agrees with it at the corners, so a
linear program bounds value + t r(x) there. The simplex of least bound is divided at an edge.

The simplices lie in the space of conserved flows, whose dimension is the number of independent
cycles. An edge is divided where it crosses a bound of an arc, which makes the search finite: if all
corners are feasible, r is 0 only between the maximal ones, and DCA has done as well as those.
"""

from __future__ import annotations

import heapq
import itertools
import math
from dataclasses import dataclass
from fractions import Fraction

import networkx as nx
import numpy as np

from mmtool.flow.classic.circulations import Circulations
from mmtool.flow.classic.dca import steps
from mmtool.flow.classic.extended_gap import ExtendedGap
from mmtool.flow.classic.limits import (
    MAX_OPEN_SIMPLICES,
    MAX_PRICE,
    SIMPLICIAL_ARCS,
    SIMPLICIAL_CYCLES,
    require_at_most,
)
from mmtool.flow.core.flows import Flows
from mmtool.mip.highs import DensePrograms
from mmtool.runtime.incumbent import Incumbent
from mmtool.runtime.run import Run

METHOD = "simplicial"


@dataclass(frozen=True, eq=False)
class Corner:
    """The point `point / denominator`, and by how much it is below 0 and above each capacity.

    `point` and `excess` are exact numerators. `rounded` holds the value, the extended gap and then
    the excesses, as multiples of the greatest capacity.
    """

    point: np.ndarray
    denominator: int
    excess: np.ndarray
    rounded: np.ndarray


Simplex = tuple[Corner, ...]


def simplicial(flows: Flows, best: Incumbent, run: Run) -> None:
    """Run the branch and bound. An iteration divides one simplex.

    Invariant: every maximal flow better than the incumbent lies in an open simplex.
    """
    require_at_most(METHOD, flows.arc_count, SIMPLICIAL_ARCS, "arcs")
    cycles = _fundamental_cycles(flows)
    require_at_most(
        METHOD, len(cycles), SIMPLICIAL_CYCLES, "independent cycles with s and t merged"
    )
    search, numbers = _Search(flows, best), itertools.count(0, -1)
    open_simplices: list[tuple[int, int, Simplex, int]] = []

    def keep_open(simplex: Simplex, bound: int) -> None:
        own, plane = search.bound(simplex)
        if plane is not None and max(own, bound) < best.value:
            heapq.heappush(open_simplices, (max(own, bound), next(numbers), simplex, plane))

    keep_open(tuple(map(search.corner, [0 * cycles[0], *(len(cycles) * cycles)])), search.least)
    while open_simplices:
        bound, _, simplex, plane = heapq.heappop(open_simplices)
        best.rule_out_better(METHOD, bound)
        if best.proven or run.stopped:
            return
        if len(open_simplices) >= MAX_OPEN_SIMPLICES:
            run.say(f"{METHOD} stopped at its limit of {MAX_OPEN_SIMPLICES:,} open simplices")
            return
        run.iterations += 1
        for part in search.parts(simplex, plane):
            keep_open(part, bound)
    best.rule_out_better(METHOD)


def _fundamental_cycles(flows: Flows) -> np.ndarray:
    """Return, for each arc outside a widest spanning tree, its cycle at that arc's capacity.

    Every flow is a sum of these with factors from 0 to 1.
    """
    ends = flows.merged_arcs
    joined, in_tree = nx.utils.UnionFind(), np.zeros(flows.arc_count, dtype=bool)
    for arc in np.argsort(-flows.capacity, kind="stable"):
        in_tree[arc] = joined[ends[arc, 0]] != joined[ends[arc, 1]]
        joined.union(*ends[arc])
    inner = np.flatnonzero(~flows.is_terminal)[:, None]
    incidence = (ends[:, 0] == inner).astype(float) - (ends[:, 1] == inner)
    cycles = np.eye(flows.arc_count, dtype=np.int64)[~in_tree]
    cycles[:, in_tree] = np.rint(np.linalg.solve(incidence[:, in_tree], -incidence[:, ~in_tree])).T
    return cycles * flows.capacity[~in_tree, None].astype(object)


class _Search:
    """Evaluates corners, and bounds and divides simplices, offering what DCA finds on the way."""

    def __init__(self, flows: Flows, best: Incumbent) -> None:
        self._flows, self._best = flows, best
        self._capacity, self._unit = flows.capacity.astype(object), int(flows.capacity.max())
        self.least, greatest = flows.value_range()
        self._penalty = greatest - self.least + 1
        self._gap, self._circulations = ExtendedGap(flows), Circulations(flows)
        self._programs = DensePrograms()
        self._started_from: set[bytes] = set()
        self._corners: dict[tuple[int, ...], Corner] = {}

    def corner(self, point: np.ndarray, denominator: int = 1) -> Corner:
        """Return the corner at a point. Neighbouring simplices share it."""
        divisor = math.gcd(denominator, *point)
        key = (denominator // divisor, *(point // divisor))
        if key not in self._corners:
            if len(self._corners) >= MAX_OPEN_SIMPLICES:
                self._corners.clear()
            self._corners[key] = self._evaluated(point // divisor, key[0])
        return self._corners[key]

    def _evaluated(self, point: np.ndarray, denominator: int) -> Corner:
        """Find the gap, and run DCA from the flow above the point unless it has run there."""
        capacity = self._capacity * denominator
        gap, above = self._gap(point, capacity)
        is_open = above < capacity
        if is_open.tobytes() not in self._started_from:
            self._started_from.add(is_open.tobytes())
            weights = self._circulations.weights(is_open, np.zeros_like(is_open))
            for flow in steps(self._circulations, weights, self._penalty):
                self._best.offer(flow, self._flows.value(flow), METHOD)
        excess = np.concatenate([-point, point - capacity])
        exact = np.array([self._flows.value(point), gap, *excess], dtype=object)
        return Corner(
            point, denominator, excess, (exact / (denominator * self._unit)).astype(float)
        )

    def parts(self, simplex: Simplex, plane: int) -> list[Simplex]:
        """Return simplices that make up the part of this one within one bound of an arc.

        An edge that crosses the bound is divided there, until no edge of any part does. A part
        that only touches the bound from outside is dropped: the feasible flows have an interior,
        and so the parts that meet it cover them all.
        """
        outside = [place for place, corner in enumerate(simplex) if corner.excess[plane] > 0]
        inside = [place for place, corner in enumerate(simplex) if corner.excess[plane] < 0]
        if not outside:
            return [simplex]
        if not inside:
            return []
        ends = outside[0], inside[0]
        a, b = (simplex[end] for end in ends)
        share_a, share_b = -b.excess[plane], a.excess[plane]
        crossing = self.corner(
            share_a * a.point + share_b * b.point,
            share_a * a.denominator + share_b * b.denominator,
        )
        halves = [(*simplex[:end], crossing, *simplex[end + 1 :]) for end in ends]
        return [part for half in halves for part in self.parts(half, plane)]

    def bound(self, simplex: Simplex) -> tuple[int, int | None]:
        """Bound value + t max(r, 0) over the flows in a simplex, and choose where to divide it.

        Any prices on the arcs' bounds, and any price up to t on r, give a bound: the least priced
        value at a corner. The linear program only chooses them. There is nothing to divide if all
        corners are feasible.
        """
        crossed = np.flatnonzero((np.array([corner.excess for corner in simplex]) > 0).any(axis=0))
        if not len(crossed):
            return self.least, None
        rounded = np.array([corner.rounded for corner in simplex])
        values, breaches = rounded[:, 0], rounded[:, np.append(1, crossed + 2)]
        highest = np.full(len(crossed) + 1, float(MAX_PRICE))
        highest[0] = min(self._penalty, MAX_PRICE)
        prices, shares = self._programs.best_prices(values, breaches, highest)
        error = 1e-13 * (np.abs(values) + np.abs(breaches) @ prices) + 1e-200
        least = Fraction((values + breaches @ prices - error).min()) * self._unit
        blame = (shares + 1e-6) @ np.maximum(breaches[:, 1:], 0)
        return math.ceil(least), int(crossed[blame.argmax()])
