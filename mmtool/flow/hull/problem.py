"""This module gives the hull to the branch and cut, and turns its points into flows."""

from __future__ import annotations

from collections import deque

import numpy as np

from mmtool.cutting.cuts.finder import Separator
from mmtool.cutting.cuts.parity import PARITY
from mmtool.cutting.problem import METHOD, Problem
from mmtool.cutting.program import LOWER, UPPER, Point
from mmtool.flow.core.best_flow import offer_flow
from mmtool.flow.core.descent import Descent
from mmtool.flow.hull.covers import Covers
from mmtool.flow.hull.model import Hull
from mmtool.proofs.flow_steps import FlowSteps
from mmtool.runtime.incumbent import Incumbent
from mmtool.runtime.work import Slices, tuned

# An LP of the hull takes so many steps. More suits deep networks, and leaves time for fewer nodes.
HULL_STEPS = tuned(100)
# A node on which the LP and the incumbent agree is in doubt by this much, against 1 where they are
# opposed. More lets a region stray further from what the LP suggests.
LEAST_DOUBT = tuned(0.05)


class HullProblem(Problem):
    """The problem branches on the sides of the nodes, first where most can flow through.

    Once all sides are fixed, `settle` computes the least flow exactly. If a proof is being written,
    `logged` supplies the step that shows that no flow is less.
    """

    def __init__(
        self, hull: Hull, best: Incumbent, seed: int, logged: FlowSteps | None = None
    ) -> None:
        flows, columns = hull.states.flows, hull.columns
        super().__init__(hull.program, best, slice(len(columns.nodes)))
        self.offset, self.grain, self.splittable = hull.offset, hull.grain, len(columns.nodes)
        self.hull, self.covers = hull, Covers(hull)
        self._flows, self._nodes, self._seed, self._logged = flows, columns.nodes, seed, logged
        self._separators = [Separator(self.covers.find, is_cheap=True)]
        self.separators, self.steps = self._separators, HULL_STEPS
        self._idle_descents = deque[Descent]()
        most = hull.up.reshape(-1, 4).max(axis=1).repeat(2)
        self._through = np.bincount(flows.network.arcs.ravel(), most, flows.node_count) + 1
        self.weights[:] = self._through[self._nodes]

    def start(self) -> Point:
        """Every node starts half inside, and nothing flows."""
        point = super().start()
        point.primal[self.splittable :] = 0
        return point

    def study(self, work: float) -> Slices[None]:
        """Switch on parity cuts. They help on lattices, but slow most networks' small trees."""
        self._separators.append(PARITY)
        yield from ()

    def settle(self, bounds: np.ndarray) -> str:
        """Offer the least flow that saturates the cut, and return the reason why none is less."""
        flows = self._flows
        cut = flows.leaving(self.side(bounds[LOWER]))
        least = flows.least_flow(cut)
        if least is not None:
            offer_flow(flows, self.best, least, METHOD)
        return self._logged.hoffman(flows.overloaded(cut, least)) if self._logged else ""

    def round(self, primal: np.ndarray) -> Slices[None]:
        """Run a descent from the cut that is nearest to a fractional point.

        Descents are reused, so each starts from its last flow. No two threads use one at once.
        """
        try:
            descent = self._idle_descents.pop()
        except IndexError:
            descent = Descent(self._flows, self.best, self._seed, METHOD)
        yield from descent.descend(self.side(primal))
        self._idle_descents.append(descent)

    def confine(
        self, bounds: np.ndarray, primal: np.ndarray, size: int, random: np.random.Generator
    ) -> None:
        """Fix most nodes in `bounds` to their sides in the incumbent, to prepare a dive.

        `size` random nodes stay free. The draw favours heavy nodes, which much can flow through,
        and those on which the LP point `primal` disagrees with the incumbent. Their lighter
        neighbours stay free too, because a node can seldom change its side unless those follow.
        """
        flows, nodes, count = self._flows, self._nodes, self.splittable
        inside = self.hull.states.normal_side(self.best.solution)[nodes]
        doubt = (
            (np.abs(primal[:count] - inside) + LEAST_DOUBT) * self.weights * random.random(count)
        )
        is_free = np.zeros(flows.node_count, dtype=np.bool_)
        is_free[nodes[np.argsort(-doubt)[:size]]] = True
        is_free[flows.source] = False
        pairs = np.vstack([flows.network.arcs, flows.network.arcs[:, ::-1]])
        near, far = pairs[is_free[pairs[:, 0]]].T
        is_free[far[self._through[far] < self._through[near]]] = True
        fixed = np.flatnonzero(~is_free[nodes] & (bounds[LOWER] < bounds[UPPER])[:count])
        bounds[:, fixed] = inside[fixed]

    def side(self, point: np.ndarray) -> np.ndarray:
        """Return the source's side that is nearest to a point."""
        inside = np.zeros(self._flows.node_count, dtype=np.bool_)
        inside[self._nodes] = point[: self.splittable] > 0.5
        return inside | self._flows.is_source
