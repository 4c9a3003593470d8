"""Local search among the vertices that a relaxation leaves in doubt.

On a large graph most of y is whole, and nearly always right. Settling those vertices leaves a much
smaller graph, and keeps the search out of basins that it would never leave by itself.
"""

from __future__ import annotations

import itertools
from collections.abc import Callable

import numpy as np

from mmtool.matching import tuning
from mmtool.matching.core.component import Component
from mmtool.matching.engines.cutting.completion import offer_rounded
from mmtool.matching.engines.local.engine import local_search
from mmtool.runtime.patience import Patience
from mmtool.runtime.portfolio import Engine, limited


def guided_search(
    component: Component, guide: Callable[[], np.ndarray | None], seed: int
) -> Engine:
    """Improve an unweighted component's incumbent. `guide` gives the latest x and y, if any."""
    random, best, m = np.random.default_rng(seed), component.best, component.edge_count
    margins = itertools.cycle(tuning.GUIDED_MARGINS)
    least = tuning.GUIDED_WORK * component.vertex_count
    patience = Patience(tuning.GUIDED_WARM_UP * least, persist=True)
    while not best.proven:
        primal = guide()
        yield tuning.WINDOW_SET_UP + tuning.PASS_PER_EDGE * m
        if primal is None:
            continue
        kept, forced = _doubtful(component, primal[m:], next(margins))
        if not len(kept):
            continue
        vertices, ends = np.unique(component.edges[kept], return_inverse=True)
        rest = Component(ends.reshape(-1, 2), forced[vertices])
        offer_rounded(rest, np.append(primal[kept], primal[m + vertices]))
        search = local_search(rest, int(random.integers(2**31)), persist=True)
        offered, allowed = None, least + tuning.GUIDED_GROWTH * patience.total
        for work in itertools.chain(limited(search, allowed), [0.0]):
            if rest.best.value != offered:
                offered = rest.best.value
                if component.offer(kept[rest.best.solution], "local"):
                    patience.succeeded()
            yield patience.charge(work)


def _doubtful(component: Component, y: np.ndarray, margin: float) -> tuple[np.ndarray, np.ndarray]:
    """Return the edges that are left when the vertices of y near 0 go, and who is then forced."""
    edges, is_low = component.edges, (y < margin) & ~component.forced
    forced = component.forced | (y > 1 - margin)
    forced[edges[is_low[edges[:, ::-1]]]] = True
    return np.flatnonzero(~(is_low & ~forced)[edges].any(axis=1)), forced
