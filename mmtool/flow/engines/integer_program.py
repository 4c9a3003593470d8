"""Uses of the cut model: on a core for a bound or a hint, on a neighbourhood, and whole.

Only the solver's cuts are used. Each flow is recomputed from its cut in exact arithmetic.
"""

from __future__ import annotations

import contextlib
import math
from typing import Any

import numpy as np

from mmtool.flow.core.best_flow import offer_cut
from mmtool.flow.core.flows import Flows, Stopped
from mmtool.flow.core.shrink import carriable
from mmtool.flow.engines.cut_model import cut_model, split_by_side
from mmtool.mip.job import NO_NODE_LIMIT, Job
from mmtool.mip.model import Model, coarse_unit
from mmtool.mip.solve import solve_model
from mmtool.runtime.incumbent import Incumbent
from mmtool.runtime.run import Run

# The split model is there for its bound, and simplex is slow on its first LP.
SPLIT_OPTIONS = {
    "mip_lp_solver": "ipm",
    "mip_heuristic_effort": 0.0,
    "mip_heuristic_run_rins": False,
    "mip_heuristic_run_rens": False,
    "mip_heuristic_run_root_reduced_cost": False,
}


class CutProgram:
    """Solves cut models of one network against its incumbent."""

    def __init__(self, flows: Flows, best: Incumbent, run: Run) -> None:
        self.flows, self.best, self.run = flows, best, run
        self._limit, self._unit = carriable(flows), coarse_unit(flows.capacity)
        self._everyone = np.ones(flows.node_count, dtype=bool)

    def solve_whole(self, split: bool = False, node_limit: int = NO_NODE_LIMIT) -> None:
        """Work on both bounds, with the stronger and larger model if `split`."""
        model, split = self._model(self._everyone), split and self._unit == 1
        if split:
            split_by_side(model, self.flows, self._limit)
        self._solve(
            model, node_limit, proves=True, whole=True, options=SPLIT_OPTIONS if split else {}
        )

    def solve_core(self, core: np.ndarray, node_limit: int) -> None:
        """Raise the lower bound by a model of only the arcs at the nodes of `core`."""
        model = self._model(core | self.flows.is_source | self.flows.is_sink)
        self._solve(model, node_limit, proves=True, whole=False)

    def nearest_cut(
        self, core: np.ndarray, inside: np.ndarray, node_limit: int
    ) -> np.ndarray | None:
        """Return a cut that meets the lower bound on the core, and moves the fewest nodes."""
        flows, found = self.flows, list[np.ndarray]()
        model = self._model(core | flows.is_source | flows.is_sink)
        value = model.add_rows(1, upper=-(-self.best.bound // self._unit))
        model.add_entries(value, np.flatnonzero(model.cost), model.cost[model.cost != 0])
        model.cost[:] = 0
        model.cost[: flows.node_count] = np.where(inside, -1, 1)
        job = Job.within(self.run, model, None, node_limit, {"mip_abs_gap": 3.0})
        solve_model(job, found.append, lambda bound: None, self._is_over)
        return found[-1][: flows.node_count] > 0.5 if found else None

    def solve_around(self, free: np.ndarray, node_limit: int) -> None:
        """Improve the incumbent by moving only the nodes of `free` across its cut."""
        side = self.flows.source_side(self.best.solution)
        model = self._model(self._everyone, side & ~free, ~side & ~free)
        self._solve(model, node_limit, proves=False, whole=True)

    def _model(
        self,
        core: np.ndarray,
        inside: np.ndarray | bool = False,
        outside: np.ndarray | bool = False,
    ) -> Model:
        fixed = self.flows.is_source | inside, self.flows.is_sink | outside
        return cut_model(self.flows, self._limit, self._unit, *fixed, core)

    @property
    def is_rounded(self) -> bool:
        """Whether the capacities are too wide for the model, which then cannot close every gap."""
        return self._unit > 1

    def _is_over(self) -> bool:
        return self.run.stopped or self.best.proven

    def _solve(
        self,
        model: Model,
        node_limit: int,
        proves: bool,
        whole: bool,
        options: dict[str, Any] | None = None,
    ) -> None:
        flows, best, run = self.flows, self.best, self.run
        cuts: list[np.ndarray] = []

        def on_solution(values: np.ndarray) -> None:
            if whole:
                cuts.append(values[: flows.node_count] > 0.5)

        def on_bound(bound: float) -> None:
            if proves and math.isfinite(bound):
                best.raise_bound(int(bound) * self._unit, "cut")

        def offer_cuts_and_poll() -> bool:
            # This may run inside a callback of HiGHS, which nothing must be raised through.
            while cuts and not run.stopped:
                with contextlib.suppress(Stopped):
                    offer_cut(flows, best, cuts.pop(), "cut")
            return self._is_over()

        job = Job.within(run, model, flows.source_side(best.solution), node_limit, options)
        solve_model(job, on_solution, on_bound, offer_cuts_and_poll)
        offer_cuts_and_poll()
