"""Running the separators on a fractional point, and choosing among their cuts."""

from __future__ import annotations

from collections.abc import Generator

import numpy as np

from mmtool.matching import tuning
from mmtool.matching.core.adjacency import adjacency
from mmtool.matching.core.component import Component
from mmtool.matching.engines.cutting.cuts.cycles import find_cycles
from mmtool.matching.engines.cutting.cuts.parity import find_halves
from mmtool.matching.engines.cutting.cuts.rounding import rounded_sums
from mmtool.matching.engines.cutting.cuts.separation import Cuts, Separator
from mmtool.matching.engines.cutting.cuts.sums import COUNT, STEPS, Sums, new_sums
from mmtool.matching.engines.cutting.program import CLIQUE, Point, Program, Rows, plain_rows
from mmtool.mip.sparse import sparse

# The costly separators.
SEPARATORS = CYCLES, HALVES = 0, 1


class Finder:
    """Each call searches in another random way. A separator of little use rests ever longer.

    Its use is what its cuts then add to the bound, for the work: violations times multipliers.
    """

    def __init__(self, component: Component, seed: int) -> None:
        self._component = component
        self._separator = Separator(component, seed)
        self._graph = adjacency(component.vertex_count, component.edges[component.required])
        self._random = np.random.default_rng(seed)
        width = component.edge_count + component.vertex_count
        self._rest, self._resting = np.zeros((2, len(SEPARATORS)), dtype=np.int64)
        # Sums of such whole numbers are exact, whatever the order of a row's entries.
        self._keys = self._random.integers(2**42, size=width).astype(np.float64)
        # For each separator that has just run: its cuts' serials, and their violations per work.
        self._yields: dict[int, tuple[np.ndarray, np.ndarray]] = {}

    def judge(self, point: Point) -> None:
        """Learn from a solution of the relaxation with the latest cuts."""
        uses = {}
        for number, (serial, worth) in self._yields.items():
            places = np.minimum(np.searchsorted(point.serial, serial), len(point.serial) - 1)
            uses[number] = (worth * point.dual[places] * (point.serial[places] == serial)).sum()
        for number, use in uses.items():
            is_idle = use < tuning.IDLE_SHARE * max(uses.values())
            self._resting[number] = self._rest[number] = is_idle * (2 * self._rest[number] + 1)

    def violated(
        self, program: Program, point: np.ndarray, most: int, room: int, is_thorough: bool
    ) -> Generator[float, None, Rows]:
        """Return at most `most` new cuts, with at most `room` entries in all.

        Unless it `is_thorough` they are cliques and squares. Halved cliques come on top, because
        they are too long to compete.
        """
        component, random, point = self._component, self._random, point.astype(np.float64)
        entries, steps = len(program.rows.matrix.value), self._separator.steps
        overhead = tuning.SEPARATOR_CALL + tuning.SEPARATOR_ENTRY * entries
        cuts = self._cliques_and_squares(program, point)
        yield overhead + tuning.SEPARATOR_STEP * (self._separator.steps - steps)
        budget = min(tuning.SEPARATOR_STEPS_PER_ENTRY * entries, tuning.MAX_SEPARATOR_STEPS)
        due = np.flatnonzero((self._resting <= 0) & is_thorough)
        ends, works = [len(cuts.demand)], []
        for separator in due:
            sums = new_sums(tuning.SUMS_PER_CUT * most, tuning.SUM_ROOM)
            if separator == CYCLES:
                x, y = point[component.required], point[component.edge_count :]
                longest = int(random.choice(tuning.CYCLE_LENGTHS))
                find_cycles(self._graph, x, y, random.permutation(len(y)), longest, sums, budget)
            else:
                find_halves(program, point, random, sums, budget)
            cuts = cuts.above(_round_the_best(program, sums, point, 2 * most))
            works.append(overhead + tuning.SEPARATOR_STEP * int(sums.tally[STEPS]))
            yield works[-1]
            ends.append(len(cuts.demand))
        chosen = self._select(program, cuts, point, most, room)
        cuts, finders = cuts.take(chosen), np.searchsorted(ends, chosen, side="right") - 1
        violation = cuts.demand - cuts.matrix.times(point)
        self._resting -= 1
        self._yields = {
            number: (
                program.next_serial + np.flatnonzero(finders == i),
                violation[finders == i] / works[i],
            )
            for i, number in enumerate(due.tolist())
        }
        halves, room = _halved_cliques(program, point), int(tuning.CLIQUE_ENTRIES * entries)
        if len(halves.demand):
            cuts = cuts.above(halves.take(self._select(program, halves, point, most, room)))
        return cuts

    def _cliques_and_squares(self, program: Program, point: np.ndarray) -> Rows:
        component = self._component
        m, n = component.edge_count, component.vertex_count
        found = self._separator.violated(point[:m], point[m:], Cuts())
        members = m + found.clique_members
        cliques = sparse(found.clique_sizes, members, np.ones_like(members))
        edge_rows = n + np.searchsorted(component.required, found.square_edges)
        terms = np.hstack([found.squares, edge_rows])
        sums = sparse(np.full(len(terms), 8), terms.ravel(), np.ones(terms.size))
        squares = rounded_sums(program, sums, np.full(len(terms), 3), point)
        return plain_rows(cliques, found.clique_sizes - 1, CLIQUE).above(squares)

    def _select(
        self, program: Program, cuts: Rows, point: np.ndarray, most: int, room: int
    ) -> np.ndarray:
        """Prefer much violation per entry. Rows sorted by length make loops predictable."""
        matrix = cuts.matrix
        violation = cuts.demand - matrix.times(point)
        known, keys = (rows.matrix.times(self._keys) + rows.demand for rows in (program.rows, cuts))
        fresh = np.unique(np.append(known, keys), return_index=True)[1] - len(known)
        fresh = fresh[fresh >= 0]
        fresh = fresh[violation[fresh] > tuning.MIN_VIOLATION / 2]
        lengths = np.maximum(np.diff(matrix.first), 1)
        best = fresh[np.argsort(-violation[fresh] / lengths[fresh], kind="stable")[:most]]
        best = best[lengths[best].cumsum() <= room]
        return best[np.argsort(lengths[best], kind="stable")]


def _halved_cliques(program: Program, point: np.ndarray) -> Rows:
    """An even clique K needs |K| / 2 edges: half the sum of its row and those of its vertices.

    Elimination misses the large ones, because each of their vertices is close to its bound.
    """
    rows, m = program.rows, program.component.edge_count
    is_even = (rows.divisor == CLIQUE) & (rows.demand % 2 == 1)
    cliques = np.flatnonzero(is_even & (rows.demand >= tuning.LARGE_CLIQUE - 1))
    members = rows.matrix.take(cliques)
    entries = members.sums(program.component.degree[members.column - m])
    count = int(np.count_nonzero(entries.cumsum() <= tuning.SUM_ROOM))
    cliques, members = cliques[:count], members.take(np.arange(count))
    terms = np.insert(members.column - m, members.first[:-1], cliques)
    sums = sparse(np.diff(members.first) + 1, terms, np.ones_like(terms))
    return rounded_sums(program, sums, np.full(count, 2), point)


def _round_the_best(program: Program, sums: Sums, point: np.ndarray, most: int) -> Rows:
    count = sums.tally[COUNT]
    merit = sums.violation[:count] / np.diff(sums.terms.first[: count + 1])
    best = np.argsort(-merit, kind="stable")[:most]
    terms = sums.terms.take(best)
    entries = terms.sums(np.diff(program.rows.matrix.first)[terms.column])
    best = best[entries.cumsum() <= tuning.SUM_ROOM]
    return rounded_sums(program, sums.terms.take(best), sums.divisor[best], point)
