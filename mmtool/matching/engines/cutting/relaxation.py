"""Solving the relaxation in rounds, adding violated cuts and dropping idle ones between them."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np

from mmtool.matching import tuning
from mmtool.matching.core.component import Component
from mmtool.matching.core.cover_model import Cuts, build_model
from mmtool.matching.engines.cutting.cuts.separation import Separator
from mmtool.matching.engines.cutting.prices import Prices, feasible_prices
from mmtool.mip.first_order import FirstOrder
from mmtool.mip.sparse import Sparse
from mmtool.runtime.portfolio import Engine


class Relaxation:
    """`prices` is the best dual solution so far. `admits` can restrict the squares used."""

    def __init__(
        self,
        component: Component,
        seed: int,
        admits: Callable[[np.ndarray], np.ndarray] | None = None,
    ) -> None:
        self.component, self._admits = component, admits
        self.cuts = Cuts()
        self._separator = Separator(component, seed)
        self._unit = max(1.0, float(np.abs(component.costs).mean()))
        n, rows = component.vertex_count, len(component.required)
        self.prices = feasible_prices(component, self.cuts, np.zeros(rows), np.zeros(n))
        primal = np.concatenate([np.zeros(component.edge_count), np.full(n, 0.5)])
        dual = np.concatenate([np.full(n, 0.5 if component.weights is None else 0), np.zeros(rows)])
        self._solver = self._new_solver(primal, dual, balance=1.0)
        self._round_length = float(tuning.FIRST_PRICE_STEPS)
        self.rounds = 0
        self.converged = False

    @property
    def primal(self) -> np.ndarray:
        """The fractional x and y."""
        return self._solver.primal.point

    @property
    def matching(self) -> np.ndarray:
        """The fractional matching."""
        return self.primal[: self.component.edge_count]

    def improve(self) -> Engine:
        """Run one more round, a longer one than the last, and publish the bound."""
        cuts_before = self.cuts
        if self.rounds:
            yield self._renew_cuts()
        solver, remaining = self._solver, int(self._round_length)
        while remaining:
            count = min(
                remaining, 1 + int(tuning.LONGEST_SLICE / (tuning.SINGLE_ENTRY * solver.size))
            )
            solver.iterate(count)
            remaining -= count
            yield count * solver.size * tuning.SINGLE_ENTRY
        solver.rebalance()
        solver.restart()
        self.rounds += 1
        self._round_length *= tuning.PRICE_GROWTH
        prices = self._current_prices()
        if prices.total >= self.prices.total:
            self.prices = prices
            self.component.best.raise_bound(prices.bound(), "lp")
        if self.rounds > 2 and self.cuts is cuts_before:
            self.converged = (
                abs(self._objective() - self.prices.value) < tuning.PRICE_GAP * self._precision()
            )
        yield tuning.PRICE_ROUND_CALL + 3 * solver.size * tuning.SINGLE_ENTRY

    def _objective(self) -> float:
        if self.component.weights is None:
            return float(self.primal.sum() - 2 * self.matching.sum())
        return float((self.matching * self.component.costs).sum())

    def _precision(self) -> float:
        return max(1.0, 1e-3 * abs(self.prices.value))

    def _current_prices(self) -> Prices:
        vertices, rows = np.split(
            self._solver.dual.point * self._unit, [self.component.vertex_count]
        )
        vertex_prices = (self.component.weights is None) - vertices
        return feasible_prices(self.component, self.cuts, rows, vertex_prices)

    def _renew_cuts(self) -> float:
        component, solver, steps = self.component, self._solver, self._separator.steps
        cover = self.primal[component.edge_count :]
        found = self._separator.violated(self.matching, cover, self.cuts)
        if self._admits is not None:
            found = found.select(found.clique_sizes > 0, self._admits(found.squares))
        work = tuning.PRICE_ROUND_CALL + tuning.SEPARATOR_STEP * (self._separator.steps - steps)
        if not len(found):
            return work
        fixed = component.vertex_count + len(component.required)
        dual, cliques, squares = np.split(
            solver.dual.point, [fixed, fixed + len(self.cuts.clique_sizes)]
        )
        self.cuts = self.cuts.select(cliques > 0, squares > 0) + found
        new_cliques, new_squares = np.zeros(len(found.clique_sizes)), np.zeros(len(found.squares))
        parts = dual, cliques[cliques > 0], new_cliques, squares[squares > 0], new_squares
        self._solver = self._new_solver(self.primal, np.concatenate(parts), solver.balance)
        return (
            work
            + tuning.SEPARATOR_CALL
            + tuning.PRICE_REVISION_STEPS * solver.size * tuning.SINGLE_ENTRY
        )

    def _new_solver(self, primal: np.ndarray, dual: np.ndarray, balance: float) -> FirstOrder:
        weights = self.component.weights
        costs = None if weights is None else weights / self._unit
        model = build_model(self.component, self.cuts, costs)
        rows, equations = Sparse(*model.matrix()), int(np.isfinite(model.row_upper).sum())
        solver = FirstOrder(
            model.cost, rows, rows.transposed(len(primal)), model.row_lower, equations
        )
        solver.box.lower[:], solver.box.upper[:] = model.lower, model.upper
        solver.primal.point[:], solver.dual.point[:], solver.balance = primal, dual, balance
        return solver
