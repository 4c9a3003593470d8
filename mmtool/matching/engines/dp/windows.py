"""This engine solves a ball of vertices again, while the matching outside it stays as it is."""

from __future__ import annotations

import threading

import numpy as np

from mmtool.matching.core.adjacency import Adjacency
from mmtool.matching.core.component import Component
from mmtool.matching.engines.dp.engine import dynamic_program
from mmtool.matching.orders.decomposition import Decomposition
from mmtool.matching.workbench import Workbench
from mmtool.runtime.engine import Engine, Gives
from mmtool.runtime.regions import FIRST_REGION, next_region
from mmtool.runtime.work import CALL, LONGEST_SLICE, LOOKUP, Worker, tuned

# A window gets this much work for each vertex. More lets the windows grow larger, and tries fewer.
WINDOW_WORK = tuned(6e-5)


def windows(component: Component, seed: int) -> Worker:
    """Improve the incumbent one random window at a time."""
    random, best = np.random.default_rng(seed), component.best
    size = FIRST_REGION
    while not best.proven:
        mate, gained, spent = component.mates(), False, 0.0
        # Publishing takes a pass over the edges, so a large graph gets several windows at a time.
        while spent <= 15 * LOOKUP * component.edge_count:
            centre = int(random.integers(component.vertex_count))
            inside = _ball(component.adjacency, mate, centre, int(size))
            work, solved, better = _resolve(component, mate, inside, random)
            size = np.clip(next_region(size, solved), 2, component.vertex_count)
            gained, spent = gained or better, spent + work
            yield work
        if gained:
            component.offer_mates(mate, "local")


WINDOWS = Engine[Workbench](
    "windows",
    Gives.SOLUTIONS,
    lambda bench, run: [windows(bench.component, run.seed)],
    set_up=lambda bench: LONGEST_SLICE + WINDOW_WORK * bench.component.vertex_count / 10,
)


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
        return 50 * CALL, True, False
    vertices, edge_ids = inside[used], graph.edge[places[once]]
    weights = None if component.weights is None else component.weights[edge_ids]
    window = Component(ends.reshape(-1, 2), forced[used], weights)

    current = np.flatnonzero(mate[vertices[window.edges[:, 0]]] == vertices[window.edges[:, 1]])
    before = int(window.costs[current].sum()) + np.count_nonzero(mate[vertices] == vertices)
    window.offer(current, "local")
    seed, work = int(random.integers(2**31)), 50 * CALL
    for done in dynamic_program(
        Workbench(window), Decomposition(window, seed), seed, threading.Semaphore()
    ):
        if (work := work + (done or 0.0)) > WINDOW_WORK * (FIRST_REGION + len(vertices)):
            break
    if window.best.value < before:
        local = window.mates()
        mate[vertices] = np.where(local < 0, -1, vertices[local])
    return work, window.best.proven, bool(window.best.value < before)
