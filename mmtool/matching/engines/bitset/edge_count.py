"""This engine bounds a weighted component by the number of edges that it needs.

If every maximal matching has at least k edges, none weighs less than the k lightest. Where weights
are nearly equal that is often the optimum, and in a dense graph the search without weights finds k
long before a weighted one ends. The bound stays out of the LP, whose steps such a long row slows.
"""

from __future__ import annotations

import itertools

import numpy as np

from mmtool.matching.core.component import Component
from mmtool.matching.engines.bitset.engine import BITSET, branch_and_bound
from mmtool.matching.orders.by_degree import MOST_VERTICES
from mmtool.matching.workbench import Workbench
from mmtool.runtime.engine import Engine, Gives
from mmtool.runtime.work import CALL, Worker


def count_edges(component: Component) -> Worker:
    """Search without the weights, while that is promising and its result could raise the bound."""
    plain, best = Workbench(Component(component.edges, component.forced)), component.best
    # The least weight of k or more edges is at place k.
    least = np.minimum.accumulate(np.cumsum(np.append(0, np.sort(component.costs)))[::-1])[::-1]
    for work in itertools.chain([CALL], branch_and_bound(plain)[0]):
        best.raise_bound(least[plain.best.bound], "branch")
        if plain.best.proven:
            component.offer(plain.best.solution, "branch")
        yield work
        if least[plain.best.value] <= best.bound or not plain.is_promising:
            return


EDGE_COUNT = Engine[Workbench](
    "count",
    Gives.BOUNDS,
    lambda bench, run: [count_edges(bench.component)],
    fits=lambda bench: bench.is_weighted and bench.free_count <= MOST_VERTICES,
    set_up=BITSET.set_up,
)
