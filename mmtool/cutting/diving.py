"""This module looks for solutions by following a few nodes of a tree down to its leaves.

A tree that takes the least bound first stays near its root, where the LP says little about whole
solutions. A *dive* keeps only as many nodes as one batch holds, those of the least value, and drops
the others. So a dive proves nothing, and gives the tree only solutions and branching history. Each
dive is confined to a *region*: the columns that are not fixed to their values in the incumbent.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from mmtool.cutting.frontier import Node
from mmtool.cutting.search import Explorer
from mmtool.cutting.tree import Tree
from mmtool.runtime.regions import FIRST_REGION, next_region
from mmtool.runtime.work import Slices, Worker, tuned

# A region grows while its dives are shorter than this. More allows larger changes, and fewer tries.
LEVELS = tuned(30)

# `confine(bounds, primal, size, random)` fixes the columns in `bounds` to their values in the
# incumbent, but for a region of about `size`. `primal` is the LP solution of the root.
Confine = Callable[[np.ndarray, np.ndarray, int, np.random.Generator], None]


def dives(tree: Tree, confine: Confine, seed: int) -> Worker:
    """Dive from the root of an open tree again and again, in regions around the incumbent."""
    explorer, random = Explorer(tree, is_diving=True), np.random.default_rng(seed)
    root, size = replace(tree.frontier.root, trace=None), FIRST_REGION
    while True:
        bounds = root.bounds.copy()
        confine(bounds, root.start.primal, int(size), random)
        levels = yield from _dive(explorer, replace(root, bounds=bounds))
        size = min(next_region(size, levels < LEVELS), len(tree.problem.branching))


def _dive(explorer: Explorer, start: Node) -> Slices[int]:
    """Dive until no node is left, and return the number of levels that this took."""
    nodes, levels = [start], 0
    while nodes:
        successors = yield from explorer.expand(nodes)
        nodes = sorted(successors, key=lambda node: node.value)[: explorer.lanes]
        levels += 1
    yield explorer.batch.step_work  # Even a dive that ends at once must count as work.
    return levels
