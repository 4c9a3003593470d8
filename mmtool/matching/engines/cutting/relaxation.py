"""Solving the relaxation in rounds, adding violated cuts and dropping idle ones between them."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np

from mmtool.matching import tuning
from mmtool.matching.core.component import Component
from mmtool.matching.engines.cutting.cuts.separation import Cuts, Separator
from mmtool.matching.engines.cutting.prices import Prices, feasible_prices
from mmtool.matching.engines.cutting.program import first_state, new_program
from mmtool.mip.first_order import FirstOrder
from mmtool.mip.sparse import sparse
from mmtool.runtime.portfolio import Engine, Work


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
        n, rows = component.vertex_count, len(component.required)
        self.prices = feasible_prices(component, self.cuts, np.zeros(rows), np.zeros(n))
        self._solver = new_solver(component, self.cuts)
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
        solver = self._solver
        yield from take_steps(solver, int(self._round_length))
        self.rounds += 1
        self._round_length *= tuning.PRICE_GROWTH
        prices = current_prices(self.component, self.cuts, solver)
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

    def _renew_cuts(self) -> float:
        component, steps = self.component, self._separator.steps
        cover = self.primal[component.edge_count :]
        found = self._separator.violated(self.matching, cover, self.cuts)
        if self._admits is not None:
            found = found.select(found.clique_sizes > 0, self._admits(found.squares))
        work = tuning.PRICE_ROUND_CALL + tuning.SEPARATOR_STEP * (self._separator.steps - steps)
        if not len(found):
            return work
        fixed = component.vertex_count + len(component.required)
        dual, cliques, squares = np.split(
            self._solver.dual.point, [fixed, fixed + len(self.cuts.clique_sizes)]
        )
        self.cuts = self.cuts.select(cliques > 0, squares > 0) + found
        new_cliques, new_squares = np.zeros(len(found.clique_sizes)), np.zeros(len(found.squares))
        parts = dual, cliques[cliques > 0], new_cliques, squares[squares > 0], new_squares
        primal, balance, size = self.primal, self._solver.balance, self._solver.size
        del self._solver  # Its memory serves the next.
        self._solver = solver = new_solver(component, self.cuts)
        solver.primal.point[:], solver.dual.point[:] = primal, np.concatenate(parts)
        solver.balance = balance
        work += tuning.SEPARATOR_CALL
        return work + tuning.PRICE_REVISION_STEPS * size * tuning.SINGLE_ENTRY


def new_solver(component: Component, cuts: Cuts) -> FirstOrder:
    """Set up the LP, with each vertex half covered and, without weights, priced at a half."""
    program, m, count = new_program(component), component.edge_count, len(cuts.squares)
    cliques = sparse(cuts.clique_sizes, m + cuts.clique_members, np.ones_like(cuts.clique_members))
    members = np.hstack([m + cuts.squares, cuts.square_edges]).ravel()
    squares = sparse(np.full(count, 8), members, np.tile([1] * 4 + [-1] * 4, count))
    rows, cost = program.rows.matrix.above(cliques.above(squares)), program.cost / program.unit
    demand = np.concatenate([program.rows.demand, cuts.clique_sizes - 1, np.full(count, 2)])
    solver = FirstOrder(cost, rows, rows.transposed(len(cost)), demand, program.equations)
    solver.box.lower[:], solver.box.upper[:] = first_state(component) == 1, 1
    solver.primal.point[m:] = 0.5
    solver.dual.point[: component.vertex_count] = 0.5 * (component.weights is None)
    return solver


def take_steps(solver: FirstOrder, steps: int) -> Work[None]:
    """Iterate in slices, then restart."""
    most = 1 + int(tuning.LONGEST_SLICE / (tuning.SINGLE_ENTRY * solver.size))
    for left in range(steps, 0, -most):
        solver.iterate(min(left, most))
        yield min(left, most) * solver.size * tuning.SINGLE_ENTRY
    solver.rebalance()
    solver.restart()


def current_prices(component: Component, cuts: Cuts, solver: FirstOrder) -> Prices:
    """Make prices of the multipliers of a `new_solver`."""
    vertices, rows = np.split(solver.dual.point * _unit(component), [component.vertex_count])
    return feasible_prices(component, cuts, rows, (component.weights is None) - vertices)


def _unit(component: Component) -> float:
    return max(1.0, float(np.abs(component.costs).mean()))
