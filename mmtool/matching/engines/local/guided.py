"""This engine searches among the vertices that a relaxation or good solutions leave in doubt.

On a large graph most of y is whole, and nearly always right. Settling those vertices leaves a much
smaller graph, and keeps the search out of basins that it would never leave by itself. Each try gets
some regions right, so a second one, where the latest try differs from the best, combines them.
"""

from __future__ import annotations

import itertools
from collections.abc import Callable

import numpy as np

from mmtool.cutting.branching import WHOLE
from mmtool.matching.core.component import Component
from mmtool.matching.engines.local.swaps import BEST, HAS_SPARE, new_swaps, set_up_work, swap
from mmtool.matching.model.rounding import offer_rounded
from mmtool.matching.workbench import Workbench
from mmtool.runtime.compiler.jit import compiled
from mmtool.runtime.engine import Engine, Gives
from mmtool.runtime.run import Run
from mmtool.runtime.work import CALL, LONGEST_SLICE, STEP, WAIT, Slices, Worker, tuned

# A y within this of 0 or 1 counts as settled, or in turn within a half or a quarter of it. More
# leaves a smaller graph to search, and settles more vertices wrongly.
MARGIN = tuned(0.2)
# A try gets so many steps per vertex. More makes each try better, and leaves time for fewer.
STEPS_PER_VERTEX = tuned(4500)


def guided_search(
    component: Component, guide: Callable[[], np.ndarray | None], seed: int
) -> Worker:
    """Improve an unweighted component's incumbent. `guide` gives the latest x and y, if any."""
    tries, margins = _Tries(component, seed), itertools.cycle([MARGIN, MARGIN / 2, MARGIN / 4])
    while not component.best.proven:
        if (primal := guide()) is None:
            yield WAIT
            continue
        yield set_up_work(component)
        leader = tries.leader
        cover = yield from tries.search(primal[component.edge_count :], next(margins))
        # The better of the two outweighs the other, so the search starts from it.
        yield from tries.search((1.0 * leader + cover + tries.leader) / 3, WHOLE)


def _workers(bench: Workbench, run: Run) -> list[Worker]:
    return [guided_search(bench.component, lambda: bench.guide, run.seed)]


GUIDED = Engine(
    "guided",
    Gives.SOLUTIONS,
    _workers,
    fits=lambda bench: not bench.is_weighted,
    set_up=lambda bench: LONGEST_SLICE + STEPS_PER_VERTEX * STEP * bench.component.vertex_count,
)


class _Tries:
    """The tries of one guided search remember their best cover.

    `leader` is the latest of the best covers. A spare vertex counts as half an edge less.
    """

    def __init__(self, component: Component, seed: int) -> None:
        self._component, self._random = component, np.random.default_rng(seed)
        self._allowed = STEPS_PER_VERTEX * STEP * component.vertex_count
        self.leader, self._cost = component.forced, np.inf

    def search(self, y: np.ndarray, margin: float) -> Slices[np.ndarray]:
        """Search where y is not within `margin` of 0 or 1, and return the best cover found."""
        component, allowed = self._component, self._allowed
        if component.best.value < self._cost:
            self.leader, self._cost = component.mates() >= 0, component.best.value
        kept, cover = _doubtful(component, y, margin)
        if not len(kept):
            return cover
        vertices, ends = np.unique(component.edges[kept], return_inverse=True)
        rest = Component(ends.reshape(-1, 2), cover[vertices])
        alone = np.count_nonzero(cover) - np.count_nonzero(rest.forced)
        offer_rounded(rest, np.append(np.zeros(len(kept)), y[vertices]), "local")
        search = new_swaps(rest, rest.mates(), int(self._random.integers(2**31)))
        yield 50 * CALL + set_up_work(rest)
        slices = 1 + int(allowed / LONGEST_SLICE)
        for _ in range(slices):
            compiled(swap)(search, int(allowed / slices / (2 * STEP)), 0)
            if alone + search.tally[BEST] < component.best.value:
                rest.offer_mates(search.best_mate, "local")
                component.offer(kept[rest.best.solution], "local")
            yield allowed / slices
        cover[vertices] = search.best_mate >= 0
        cost = alone + search.tally[BEST] - search.tally[HAS_SPARE] / 2
        if cost <= self._cost:
            self.leader, self._cost = cover, cost
        return cover


def _doubtful(component: Component, y: np.ndarray, margin: float) -> tuple[np.ndarray, np.ndarray]:
    """Return the edges that are left when the vertices of y near 0 go, and who is then forced."""
    edges, is_low = component.edges, (y < margin) & ~component.forced
    forced = component.forced | (y > 1 - margin)
    forced[edges[is_low[edges[:, ::-1]]]] = True
    return np.flatnonzero(~(is_low & ~forced)[edges].any(axis=1)), forced
