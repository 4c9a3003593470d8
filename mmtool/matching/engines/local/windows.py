"""Re-solving a ball of vertices exactly while the matching outside it stays as it is."""

from __future__ import annotations

import numpy as np

from mmtool.matching import tuning
from mmtool.matching.core.adjacency import Adjacency
from mmtool.matching.core.component import Component
from mmtool.matching.engines.dp.engine import Decomposition, dynamic_program, path_order, tree_order
from mmtool.runtime.patience import Patience
from mmtool.runtime.portfolio import Engine, limited


def windows(component: Component, seed: int, persist: bool = False) -> Engine:
    """Improve the incumbent one random window at a time."""
    random, best = np.random.default_rng(seed), component.best
    size = float(tuning.FIRST_WINDOW)
    patience = Patience(tuning.WINDOW_WARM_UP.of(component.vertex_count), persist)
    while not (patience.exhausted or best.proven):
        mate, gained, start = component.mates(), False, patience.total
        # Publishing takes a pass over the edges, so a large graph gets several windows at a time.
        while patience.total - start <= 3 * tuning.PASS_PER_EDGE * component.edge_count:
            centre = int(random.integers(component.vertex_count))
            inside = _ball(component.adjacency, mate, centre, int(size))
            work, solved, better = _resolve(component, mate, inside, random)
            size *= tuning.WINDOW_GROWTH if solved else tuning.WINDOW_SHRINKAGE
            size = np.clip(size, tuning.SMALLEST_WINDOW, component.vertex_count)
            gained = gained or better
            yield patience.charge(work)
        if gained and component.offer_mates(mate, "local"):
            patience.succeeded()


def _places(graph: Adjacency, vertices: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Return the adjacency places of these vertices, and the index of the vertex for each."""
    starts = graph.first[vertices]
    counts = graph.first[vertices + 1] - starts
    owner = np.repeat(np.arange(len(vertices)), counts)
    return np.arange(len(owner)) + (starts - counts.cumsum() + counts)[owner], owner


def _ball(graph: Adjacency, mate: np.ndarray, centre: int, size: int) -> np.ndarray:
    """Return, sorted, about `size` vertices near the centre, and their partners."""
    ball = layer = np.array([centre])
    while len(layer) and len(ball) < size:
        layer = np.setdiff1d(graph.neighbour[_places(graph, layer)[0]], ball)[: size - len(ball)]
        ball = np.concatenate([ball, layer])
    return np.union1d(ball, mate[ball][mate[ball] >= 0])


def _resolve(
    component: Component,
    mate: np.ndarray,
    inside: np.ndarray,
    random: np.random.Generator,
) -> tuple[float, bool, bool]:
    """Update `mate`; return the work, whether the window was solved, and whether it improved."""
    graph = component.adjacency
    places, owner = _places(graph, inside)
    other = graph.neighbour[places]
    index = np.minimum(np.searchsorted(inside, other), len(inside) - 1)
    inner = inside[index] == other
    forced = component.forced[inside]
    forced[owner[~inner & (mate[other] < 0)]] = True
    once = inner & (owner < index)
    used, ends = np.unique(np.column_stack([owner[once], index[once]]), return_inverse=True)
    if not len(used):
        return tuning.WINDOW_SET_UP, True, False
    vertices, edge_ids = inside[used], graph.edge[places[once]]
    weights = None if component.weights is None else component.weights[edge_ids]
    window = Component(ends.reshape(-1, 2), forced[used], weights)

    current = np.flatnonzero(mate[vertices[window.edges[:, 0]]] == vertices[window.edges[:, 1]])
    before = int(window.costs[current].sum()) + np.count_nonzero(mate[vertices] == vertices)
    window.offer(current, "local")
    seed, ordering = int(random.integers(2**31)), (tree_order, path_order)[random.integers(2)]
    engine = dynamic_program(window, Decomposition(window, ordering, seed), seed)
    work = tuning.WINDOW_SET_UP + sum(limited(engine, tuning.WINDOW_WORK.of(len(vertices))))
    if window.best.value < before:
        local = window.mates()
        mate[vertices] = np.where(local < 0, -1, vertices[local])
    return work, window.best.proven, bool(window.best.value < before)
