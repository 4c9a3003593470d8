"""This engine solves one patch after another exactly, while the rest of a solution stays as it is.

Noise on the profits lets such a *sweep* leave a local optimum. The noise falls over a round of
sweeps, whose result is then fused with the best solution before it.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from mmtool.matching.core.adjacency import Adjacency
from mmtool.matching.core.component import Component
from mmtool.matching.core.fusion import fused, fusion_work
from mmtool.matching.engines.patches.diagram import Bundle
from mmtool.matching.engines.patches.growth import (
    BUDGET_GROWTH,
    FIRST_BUDGET,
    MOST_ARCS,
    cover_with_patches,
)
from mmtool.matching.engines.patches.passes import trace, weigh
from mmtool.matching.workbench import Workbench
from mmtool.runtime.compiler.bits import random_below
from mmtool.runtime.compiler.jit import compiled, inlined, lean
from mmtool.runtime.engine import Engine, Gives
from mmtool.runtime.work import CALL, LONGEST_SLICE, LOOKUP, STEP, Slices, Worker, tuned

# NOISES has the noise of each sweep in a round, as a share of the heaviest edge. More leaves deeper
# local optima, and spoils more. A patch has at most LAST_BUDGET arcs. More means fewer sweeps.
NOISES, LAST_BUDGET = tuned((np.geomspace(0.3, 0.05, 15), 30_000))
# The heaviest edge costs EDGE. With weights a vertex must be exposed or matched, so either brings
# the profit USED, which exceeds all the costs in a patch.
EDGE, USED = 2**30, 2**40


class Packing(NamedTuple):
    """A packing is a solution that a sweep changes. `mate` is as in `Component.mates`.

    `guards` counts the exposed neighbours of each vertex.
    """

    graph: Adjacency
    ends: np.ndarray
    mate: np.ndarray
    guards: np.ndarray
    random: np.ndarray


def improve_by_patches(component: Component, seed: int, room: int = MOST_ARCS) -> Worker:
    """Improve the incumbent. Once a set of patches has stopped paying, make a larger one."""
    random, best, budget = np.random.default_rng(seed), component.best, FIRST_BUDGET
    mate, link = component.mates(), np.ones(component.edge_count)
    while bundles := (yield from cover_with_patches(component, link, budget, random, room)):
        rounds = last_gain = 0
        while rounds <= 2 * last_gain + 8:
            before, rounds = best.value, rounds + 1
            mate = yield from polish(component, mate, bundles, NOISES, random)
            if best.value < before:
                last_gain = rounds
        budget = min(budget * BUDGET_GROWTH, LAST_BUDGET)


def _set_up(bench: Workbench) -> float:
    return LONGEST_SLICE + FIRST_BUDGET * STEP / 2 * bench.component.edge_count


SWEEPS = Engine[Workbench](
    "sweeps",
    Gives.SOLUTIONS,
    # Most of the memory for patches is left to those that give bounds.
    lambda bench, run: [
        improve_by_patches(bench.component, run.seed, MOST_ARCS // 4 // bench.sharers)
    ],
    set_up=_set_up,
)


def _profits(component: Component) -> np.ndarray:
    n, weights = component.vertex_count, component.weights
    if weights is None:
        return np.full(component.edge_count + n, EDGE)
    costs = weights * (EDGE / max(np.abs(weights).max(), 1))
    return np.append(2 * USED - costs.astype(np.int64), np.full(n, USED))


def polish(
    component: Component,
    mate: np.ndarray,
    bundles: list[Bundle],
    noises: np.ndarray,
    random: np.random.Generator,
) -> Slices[np.ndarray]:
    """Sweep from a solution with each noise in turn. Offer the outcome, and return it.

    Before that, the outcome is fused with the starting solution and with the incumbent.
    """
    packing = new_packing(component, mate.copy(), int(random.integers(2**62)))
    profit = _profits(component)
    for noise in (1 + EDGE * noises).astype(np.int64).tolist():
        for bundle in bundles:
            sweep(packing, bundle, profit, noise)
            yield CALL + STEP * len(bundle.child) / 8 + 2 * LOOKUP * len(bundle.column)
    mate = fused(component, component.mates(), fused(component, mate, packing.mate))
    component.offer_if_cheaper(mate, "local")
    yield 3 * fusion_work(component)
    return mate


def new_packing(component: Component, mate: np.ndarray, seed: int) -> Packing:
    """Return a packing that changes this solution in place."""
    ends = component.edges
    guards = np.bincount(ends[mate[ends[:, ::-1]] < 0], minlength=len(mate))
    return Packing(component.adjacency, ends, mate, guards, np.array([seed], dtype=np.int64))


def sweep(packing: Packing, bundle: Bundle, profit: np.ndarray, noise: int) -> None:
    """Give each patch its most profitable items, with each profit moved by up to half the noise."""
    value = np.empty(bundle.most_in_a_patch(bundle.first_node), dtype=np.int64)
    weights, is_taken = np.empty_like(bundle.column), np.empty(len(bundle.column), dtype=np.bool_)
    compiled(_sweep)(packing, bundle, profit, noise, weights, value, is_taken)


@lean
def _sweep(
    packing: Packing,
    bundle: Bundle,
    profit: np.ndarray,
    noise: int,
    weights: np.ndarray,
    value: np.ndarray,
    is_taken: np.ndarray,
) -> None:
    """Take the items of each patch out of the solution, and put in the heaviest that fit.

    An item that clashes with one outside its patch gets no weight, and so is not taken.
    """
    for patch in range(len(bundle.first_layer) - 1):
        start = bundle.first_item[bundle.first_layer[patch]]
        end = bundle.first_item[bundle.first_layer[patch + 1]]
        for item in range(start, end):
            _drop(packing, bundle.column[item])
        for item in range(start, end):
            column, weights[item] = bundle.column[item], 0
            if _fits(packing, column):
                weights[item] = profit[column] + random_below(packing.random, noise) - noise // 2
        weigh(bundle, patch, weights, value)
        trace(bundle, patch, weights, value, is_taken)
        for item in range(start, end):
            if is_taken[item]:
                _take(packing, bundle.column[item])


@inlined
def _fits(packing: Packing, column: int) -> bool:
    mate, vertex = packing.mate, column - len(packing.ends)
    if vertex >= 0:
        return mate[vertex] == vertex and not packing.guards[vertex]
    u, v = packing.ends[column, 0], packing.ends[column, 1]
    return mate[u] == u and mate[v] == v


@inlined
def _take(packing: Packing, column: int) -> None:
    mate, vertex = packing.mate, column - len(packing.ends)
    if vertex >= 0:
        mate[vertex] = -1
        _guard_neighbours(packing, vertex, 1)
    else:
        u, v = packing.ends[column, 0], packing.ends[column, 1]
        mate[u], mate[v] = v, u


@inlined
def _drop(packing: Packing, column: int) -> None:
    """Take an item out of the solution, if it is in."""
    mate, vertex = packing.mate, column - len(packing.ends)
    if vertex < 0:
        u, v = packing.ends[column, 0], packing.ends[column, 1]
        if mate[u] == v:
            mate[u], mate[v] = u, v
    elif mate[vertex] < 0:
        mate[vertex] = vertex
        _guard_neighbours(packing, vertex, -1)


@inlined
def _guard_neighbours(packing: Packing, vertex: int, change: int) -> None:
    for place in range(packing.graph.first[vertex], packing.graph.first[vertex + 1]):
        packing.guards[packing.graph.neighbour[place]] += change
