"""A matching search whose bound is the one that its proof shows."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from mmtool.matching import tuning
from mmtool.matching.core.component import Component
from mmtool.matching.core.interpreter import interpreter
from mmtool.matching.core.pieces import Pieces, split
from mmtool.matching.proving.enumeration import Enumeration
from mmtool.matching.proving.kernel_steps import kernel_steps
from mmtool.matching.solve import Answer, MatchingSearch, last_resort, quick_answer
from mmtool.matching.wide_weights import rounding_unit, solve_rounded
from mmtool.proofs.log import Proof
from mmtool.proofs.matching_rows import Piece, by_contradiction, by_refutation, summed
from mmtool.runtime.portfolio import Task, limited, run_portfolio
from mmtool.runtime.run import Run
from reductions.errors import InputError
from reductions.problems.graph import Graph

if TYPE_CHECKING:
    from mmtool.matching.proving.lineup import ProvingLineup

METHODS = ("auto", "branch", "cover", "cutting", "dp", "local")
Steps = Iterator[str | bytes]


class Attempt(NamedTuple):
    """A search on a component, or on a copy whose weights are rounded to multiples of `unit`."""

    component: Component
    unit: int
    lineup: ProvingLineup


class ProvingSearch(MatchingSearch):
    """Every `answer` concludes the proof, whose last row is called `@bound`."""

    uses_kernel = True

    def __init__(self, graph: Graph, method: str, run: Run, proof: Proof) -> None:
        if method not in METHODS:
            raise InputError(f"the method {method} cannot write a proof; auto can")
        super().__init__(graph, method, run)
        self._proof = proof
        self._attempts: dict[int, list[Attempt]] = {}
        self._enumerations: dict[int, Enumeration] = {}
        self._places: dict[int, int] = {}
        self._disjoint: list[np.ndarray] = []

    def work(self) -> None:
        """Solve until done or stopped."""
        graph = self.graph
        large = not interpreter.admits(graph.edge_count)
        self._first = quick_answer(graph, large)
        if not graph.edge_count:
            return
        pieces = split(graph, large, False, self.run.halt, "logged" if self.uses_kernel else "off")
        for place, component in enumerate(pieces.components):
            self._places[id(component.edges)] = place
            self._disjoint.append(np.intersect1d(component.best.solution, component.required))
            component.best.bound = _plain_bound(component, self._disjoint[place])
        self._pieces = pieces
        if graph.weights is None and self.method in ("auto", "branch"):
            for place in range(len(pieces.components)):
                self._enumerate(pieces, place)
        if any(component.costs.dtype == object for component in pieces.components):
            solve_rounded(pieces.components, self._solve)
        else:
            self._solve(pieces.components)

    def answer(self) -> Answer:
        """Return the best matching."""
        pieces, first = self._pieces, self._first or last_resort(self.graph)
        if pieces is None:
            self._conclude(self._quick_steps(first), *first[:2])
            return first
        bounds = [component.best.bound for component in pieces.components]
        matching, bound = self._best_matching(pieces), max(pieces.paid + sum(bounds), first[1])
        steps = self._quick_steps(first) if bound == first[1] else self._steps(pieces, bounds)
        self._conclude(steps, matching, bound)
        return matching, bound, pieces.method()

    def _conclude(self, steps: Steps, matching: np.ndarray, bound: int) -> None:
        self._proof.conclude(steps, matching, bound)

    def _enumerate(self, pieces: Pieces, place: int) -> None:
        """Set up the bitset search. A small component may need nothing else."""
        component = pieces.components[place]
        is_large = np.count_nonzero(~component.forced) > tuning.MAX_BITSET_VERTICES
        if component.best.proven or is_large or self.run.stopped:
            return
        search = Enumeration(component, self._piece(pieces, place), _flag(place), self._proof)
        self._enumerations[place] = search
        if component.vertex_count <= tuning.SMALL_VERTICES:
            start = limited(search.engine, tuning.SMALL_PROOF_WORK)
            run_portfolio([Task(start, component.best)], self.run)

    def _solve(self, components: list[Component]) -> None:
        """Search components, or their rounded copies, which share their edges."""
        assert self._pieces is not None
        for component in components:
            if component.weights is not None:
                component.best.bound = _plain_bound(component, component.required)
        unsolved = [component for component in components if not component.best.proven]
        if not unsolved:
            return
        from mmtool.matching.lineup import shared_memory
        from mmtool.matching.proving.lineup import ProvingLineup

        memory, tasks = shared_memory(len(unsolved)), []
        for component in unsolved:
            if self.run.stopped:
                return
            place, component.large = self._places[id(component.edges)], True
            original, piece = self._pieces.components[place], self._piece(self._pieces, place)
            lineup = ProvingLineup(component, self.method, self.run, memory, piece, self._proof)
            unit = 1 if component is original else rounding_unit(original)
            self._attempts.setdefault(place, []).append(Attempt(component, unit, lineup))
            enumeration = self._enumerations.get(place)
            tasks += lineup.proving_tasks(None if enumeration is None else enumeration.engine)
        run_portfolio(tasks, self.run)

    def _piece(self, pieces: Pieces, place: int) -> Piece:
        return Piece(self.graph.edges, pieces.edge_ids[place])

    def _whole(self) -> tuple[Piece, np.ndarray | None]:
        graph = self.graph
        weights = None if graph.weights is None else graph.weights.units
        return Piece(graph.edges, np.arange(graph.edge_count)), weights

    def _quick_steps(self, first: Answer) -> Steps:
        whole, weights = self._whole()
        steps = _plain_steps(whole, weights, first[0])
        return by_contradiction("@bound", whole.at_least(weights, first[1]), steps)

    def _steps(self, pieces: Pieces, bounds: list[int]) -> Steps:
        yield "% The kernel."
        yield from kernel_steps(self.graph, pieces.journal)
        for place, bound in enumerate(bounds):
            yield f"% Component {place}."
            yield from self._component_steps(pieces, place, bound)
        yield "% The components, and what the kernel has fixed, add up."
        whole, weights = self._whole()
        total = summed(["@better", *(f"@bound{place}" for place in range(len(bounds)))])
        row = whole.at_least(weights, pieces.paid + sum(bounds))
        yield from by_contradiction("@bound", row, [f"pol {total};", "rup >= 1;"])

    def _component_steps(self, pieces: Pieces, place: int, bound: int) -> Steps:
        component, piece = pieces.components[place], self._piece(pieces, place)
        label, row = f"@bound{place}", piece.at_least(component.weights, bound)
        if bound <= _plain_bound(component, self._disjoint[place]):
            steps = _plain_steps(piece, component.weights, self._disjoint[place])
            yield from by_contradiction(label, row, steps)
            return
        if place in self._enumerations and (complete := self._enumerations[place].refutation()):
            yield from by_refutation(label, row, _flag(place), complete)
            return
        for searched, unit, lineup in self._attempts.get(place, []):
            # What the true weights can save against the rounded ones: 0 without rounding.
            saving = int(
                np.maximum(searched.costs.astype(object) * unit - component.costs, 0).sum()
            )
            needed = -(-(bound + saving) // unit)
            refutation = lineup.refutation(needed, _flag(place))
            if needed > searched.best.bound or refutation is None:
                continue
            rounded = piece.at_least(searched.weights, needed)
            yield from by_refutation(label, rounded, _flag(place), refutation)
            if searched is not component:
                scaled = [f"pol {label} {unit} * @better +;", "rup >= 1;"]
                yield from by_contradiction(label, row, scaled)
            return
        raise RuntimeError(f"internal error: the log does not show the lower bound {bound}")


def _flag(place: int) -> str:
    """Name the variable that says that a component costs less than its bound."""
    return f"b{place}"


def _plain_bound(component: Component, disjoint: np.ndarray) -> int:
    """Half of the forced vertices and the `disjoint` edges between others, or what is negative."""
    if component.weights is None:
        return (int(component.forced.sum()) + len(disjoint) + 1) // 2
    return int(np.minimum(component.weights, 0).sum())


def _plain_steps(piece: Piece, weights: np.ndarray | None, disjoint: np.ndarray) -> list[str]:
    if weights is None and len(piece.ends):
        return [f"pol {piece.half_of(disjoint)} @better 2 * +;", "rup >= 1;"]
    return ["rup >= 1;"]
