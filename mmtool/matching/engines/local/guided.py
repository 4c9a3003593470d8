"""Local search among the vertices that a relaxation, or a few good solutions, leave in doubt.

On a large graph most of y is whole, and nearly always right. Settling those vertices leaves a much
smaller graph, and keeps the search out of basins that it would never leave by itself. Each try gets
some regions right, so a second one, where the latest tries differ from the best, combines them.
"""

from __future__ import annotations

import itertools
from collections import deque
from collections.abc import Callable

import numpy as np

from mmtool.matching import tuning
from mmtool.matching.core.component import Component
from mmtool.matching.engines.cutting.completion import offer_rounded
from mmtool.matching.engines.local.swaps import BEST, HAS_SPARE, new_swaps, swap
from mmtool.runtime.jit import compiled
from mmtool.runtime.portfolio import Engine, Work


def guided_search(
    component: Component, guide: Callable[[], np.ndarray | None], seed: int
) -> Engine:
    """Improve an unweighted component's incumbent. `guide` gives the latest x and y, if any."""
    tries, margins = _Tries(component, seed), itertools.cycle(tuning.GUIDED_MARGINS)
    covers: deque[np.ndarray] = deque(maxlen=tuning.PARENTS)
    while not component.best.proven:
        primal = guide()
        yield tuning.WINDOW_SET_UP + tuning.PASS_PER_EDGE * component.edge_count
        if primal is not None:
            covers.append((yield from tries.search(primal[component.edge_count :], next(margins))))
            # The leader outweighs the others, so the search starts from it.
            y = (2 * tries.leader + np.mean(covers, axis=0)) / 3
            yield from tries.search(y, tuning.WHOLE)


class _Tries:
    """`leader` is the latest of the best covers. A spare vertex counts as half an edge less."""

    def __init__(self, component: Component, seed: int) -> None:
        self._component, self._random = component, np.random.default_rng(seed)
        self._allowed = tuning.GUIDED_WORK * component.vertex_count
        self.leader, self._cost = component.forced, np.inf

    def search(self, y: np.ndarray, margin: float) -> Work[np.ndarray]:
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
        offer_rounded(rest, np.append(np.zeros(len(kept)), y[vertices]))
        search = new_swaps(rest, rest.mates(), int(self._random.integers(2**31)))
        yield (set_up := tuning.GUIDED_SET_UP.of(len(kept)))
        self._allowed += tuning.GUIDED_GROWTH * (set_up + allowed)
        slices = 1 + int(allowed / tuning.LONGEST_SLICE)
        for _ in range(slices):
            compiled(swap)(search, int(allowed / slices / tuning.GUIDED_STEP), 0)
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
