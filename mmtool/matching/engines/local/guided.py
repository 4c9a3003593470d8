"""This engine runs the swap search on the vertices that the LP or good solutions leave in doubt.

The LP has a variable y for each vertex, which is 1 if the vertex is covered. On a large graph most
of these are 0 or 1, and those are nearly always right. Fixing them leaves a much smaller graph, and
keeps the search out of local optima that it would never leave by itself.

One search of such a smaller graph is a *try*. Each try gets some regions right. A second try then
combines it with the best cover so far, by searching only where the two differ.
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

# A y within this of 0 or 1 is fixed. The tries take turns with this margin, a half and a quarter of
# it. More leaves a smaller graph to search, and fixes more vertices wrongly.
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
    """The tries of one guided search. `leader` is their best cover, and the latest in a tie.

    A cover counts as half an edge cheaper if it has a spare vertex, as `Swaps` defines it.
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
    """Remove the vertices whose y is near 0. Return the edges left, and the forced vertices.

    A vertex becomes forced if its y is near 1, or if that of a free neighbour is near 0. A forced
    vertex is never removed.
    """
    edges, is_low = component.edges, (y < margin) & ~component.forced
    forced = component.forced | (y > 1 - margin)
    forced[edges[is_low[edges[:, ::-1]]]] = True
    return np.flatnonzero(~(is_low & ~forced)[edges].any(axis=1)), forced
