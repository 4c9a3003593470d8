"""Branch and bound with weights, on Python integers: for small graphs, and weights of any width."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from mmtool.matching.core.component import Component
from mmtool.runtime.portfolio import Engine

SECONDS_PER_VERTEX = 8e-7
MAX_REMEMBERED = 500_000

# For each vertex its (weight, neighbour's bit, edge), lightest first.
Choices = list[list[tuple[int, int, int]]]


def weighted_search(component: Component) -> Engine:
    """Search to the end, which proves the incumbent optimal.

    A subproblem is the set of undecided vertices and those of them that must be matched. One vertex
    is matched in each possible way or, if it may be, exposed.
    """
    choices: Choices = [[] for _ in range(component.vertex_count)]
    for edge, ((u, v), weight) in enumerate(
        zip(component.edges.tolist(), component.costs.tolist(), strict=True)
    ):
        choices[u].append((weight, 1 << v, edge))
        choices[v].append((weight, 1 << u, edge))
    choices = [sorted(options) for options in choices]
    near = [sum(bit for _, bit, _ in options) for options in choices]
    best, cheapest = component.best, dict[tuple[int, int], int]()
    stack: list[tuple[int, int, int, tuple[int, ...]]] = [((1 << len(near)) - 1, 0, 0, ())]
    work = 0.0
    while stack:
        if work > 0.002:
            yield work
            work = 0.0
        undecided, needy, cost, chosen = stack.pop()
        if cheapest.get((undecided, needy), cost + 1) <= cost:
            continue
        if len(cheapest) < MAX_REMEMBERED:
            cheapest[undecided, needy] = cost
        work += SECONDS_PER_VERTEX * (5 + undecided.bit_count())
        outlook = _outlook(choices, near, undecided, needy)
        if outlook is None or 2 * cost + outlook[0] > 2 * best.value - 2:
            continue
        vertex = outlook[1]
        if vertex < 0:
            component.offer(np.array(chosen, dtype=np.int64), "branch")
            continue
        rest = undecided & ~(1 << vertex)
        for weight, bit, edge in reversed(choices[vertex]):
            if rest & bit:
                stack.append((rest ^ bit, needy & (rest ^ bit), cost + weight, (*chosen, edge)))
        if not needy >> vertex & 1:
            stack.append((rest, needy | near[vertex] & rest, cost, chosen))
    best.raise_bound(best.value, "branch")


def _members(mask: int) -> Iterator[int]:
    while mask:
        lowest = mask & -mask
        yield lowest.bit_length() - 1
        mask ^= lowest


def _outlook(
    choices: Choices, near: list[int], undecided: int, needy: int
) -> tuple[int, int] | None:
    """Return twice a bound on the remaining cost, and the vertex to branch on (-1 if done).

    A matched vertex costs at least half its lightest edge, and a clique has one exposed vertex at
    most. Return None if a needy vertex has no partner left.
    """
    total, optional, lightest = 0, 0, {}
    chosen, urgency = -1, 0.0
    for vertex in _members(undecided):
        degree, is_needy = (near[vertex] & undecided).bit_count(), needy >> vertex & 1
        if not degree:
            if is_needy:
                return None
            continue
        for weight, bit, _ in choices[vertex]:  # noqa: B007 - the first that fits is wanted.
            if undecided & bit:
                break
        if is_needy or weight <= 0:
            total += weight
        else:
            optional |= 1 << vertex
            lightest[vertex] = weight
        # First a needy vertex with little choice, then a free one with many neighbours.
        score = degree if not is_needy else 4 * len(near) - degree if degree <= 2 else 0.5 / degree
        if score > urgency:
            chosen, urgency = vertex, score
    while optional:
        fitting, dearest = optional, 0
        while fitting:
            vertex = fitting.bit_length() - 1
            optional ^= 1 << vertex
            fitting &= near[vertex]
            total, dearest = total + lightest[vertex], max(dearest, lightest[vertex])
        total -= dearest
    return total, chosen
