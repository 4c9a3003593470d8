"""The usable arcs of a network with parallel ones added up, and walks along them."""

from __future__ import annotations

import math
import random
from collections.abc import Iterator
from fractions import Fraction

import numpy as np

from mmtool.flow.core.flows import Flows
from mmtool.flow.core.shrink import lower_capacities, merge_parallel
from mmtool.flow.uflow.limits import path_limits
from mmtool.runtime.work import tuned
from reductions.exact import Exact, Rational, integer_array
from reductions.problems.amounts.paths import Paths, TooLongError
from reductions.problems.network import Network
from reductions.problems.walks import without_idle_nodes

# A refilling takes so many steps on wandering paths before it takes short ones. More wastes more
# capacity, which is the aim, and takes longer.
WANDERING_STEPS = tuned(50_000)

# Amounts, in units of the capacities, by the arcs of each path.
UFlow = dict[tuple[int, ...], Rational]


class Roads:
    """The network on which the u-flow engines work, with its arcs also as Python lists.

    `original` gives each node's index in the `usable` network. One unit here is `unit` units of
    that network.

    With `may_shrink`, the arcs that plainly lie on no simple path are dropped, such as those of
    dead ends. The capacities are also divided by their greatest common divisor, so that no engine
    can tell in which unit they were written down. Last, each unit is split into `parts` smaller
    ones.
    """

    def __init__(
        self, usable: Network, halt: np.ndarray, may_shrink: bool = False, parts: int = 1
    ) -> None:
        nodes, network = _with_arcs(usable, usable.is_open)
        flows, divisor = merge_parallel(Flows(network, halt))[0], 1
        if may_shrink:
            is_used = path_limits(flows, int(flows.capacity.sum())) > 0
            kept, network = _with_arcs(flows.network, is_used)
            nodes, (flows, divisor) = nodes[kept], lower_capacities(Flows(network, halt))
        self.flows = flows.with_capacities(integer_array(flows.capacity.astype(object) * parts))
        self.unit = Fraction(divisor, parts)
        self.original, self._numbers = nodes.tolist(), usable.capacities
        self.capacity: list[int] = self.flows.capacity.tolist()
        self.heads: list[int] = self.flows.heads.tolist()
        self.source, self.sink = network.source, network.sink
        self.leaving: list[list[int]] = [[] for _ in nodes]
        self.arc_between: dict[tuple[int, int], int] = {}
        for arc, (tail, head) in enumerate(self.flows.network.arcs.tolist()):
            self.leaving[tail].append(arc)
            self.arc_between[tail, head] = arc

    def loads(self, uflow: UFlow) -> list[Rational]:
        """Return the amount on each arc."""
        loads: list[Rational] = [0] * len(self.capacity)
        for path, amount in uflow.items():
            for arc in path:
                loads[arc] += amount
        return loads

    def as_paths(self, uflow: UFlow) -> Paths:
        """Return the paths in the terms of the original network."""
        original, numbers = self.original, self._numbers
        nodes = [
            tuple(original[v] for v in (self.source, *(self.heads[a] for a in p))) for p in uflow
        ]
        amounts = Exact.of(Fraction(amount) * self.unit for amount in uflow.values())
        return Paths(nodes, Exact(amounts.units, amounts.scale * numbers.scale, numbers.kind))

    def filled(
        self, uflow: UFlow, rng: random.Random | None = None, most_steps: float = math.inf
    ) -> tuple[UFlow, int]:
        """Add paths until the u-flow blocks. Return the new u-flow and the steps taken.

        With `rng`, the first paths wander at random, and so use up much capacity for what they
        carry. Shortest paths then finish the job quickly. Raise `TooLongError` if finding the paths
        takes more than `most_steps` steps.
        """
        slack = [c - load for c, load in zip(self.capacity, self.loads(uflow), strict=True)]
        uflow, steps = dict(uflow), 0

        def add(path: tuple[int, ...]) -> None:
            nonlocal most_steps
            if (most_steps := most_steps - len(path)) < 0:
                raise TooLongError
            amount = min(slack[arc] for arc in path)
            uflow[path] = uflow.get(path, 0) + amount
            for arc in path:
                slack[arc] -= amount

        while rng is not None and steps < WANDERING_STEPS:
            path, visits = self._wandering_path(slack, rng)
            steps += visits
            if not path:
                return uflow, steps
            add(path)
        while self.sink in (onward := self._layers(slack)):
            steps += len(onward) // 2
            most_steps -= len(onward)
            for path in self._paths_through(onward, slack):
                steps += len(path) // 4
                add(path)
        return uflow, steps

    def _layers(self, slack: list[Rational]) -> dict[int, list[int]]:
        """Search breadth first up to the sink. Map each node to its open arcs to the next layer."""
        distance, queue, onward = {self.source: 0}, [self.source], dict[int, list[int]]()
        for node in queue:
            onward[node] = []
            if node == self.sink:
                break
            for arc in filter(slack.__getitem__, self.leaving[node]):
                if self.heads[arc] not in distance:
                    distance[self.heads[arc]] = distance[node] + 1
                    queue.append(self.heads[arc])
                if distance[self.heads[arc]] > distance[node]:
                    onward[node].append(arc)
        return onward

    def _paths_through(
        self, onward: dict[int, list[int]], slack: list[Rational]
    ) -> Iterator[tuple[int, ...]]:
        """Yield s-t paths with slack, which the caller fills. Spent arcs leave `onward`."""
        walk: list[int] = []
        while True:
            node = self.heads[walk[-1]] if walk else self.source
            arcs = onward.get(node, [])
            if node == self.sink:
                yield tuple(walk)
                del walk[next(step for step, arc in enumerate(walk) if not slack[arc]) :]
            elif arcs and slack[arcs[-1]]:
                walk.append(arcs[-1])
            elif arcs:
                arcs.pop()
            elif walk:
                walk.pop()
                onward[self.heads[walk[-1]] if walk else self.source].pop()
            else:
                return

    def _wandering_path(
        self, slack: list[Rational], rng: random.Random
    ) -> tuple[tuple[int, ...], int]:
        def choices(node: int) -> Iterator[int]:
            arcs = [arc for arc in self.leaving[node] if slack[arc]]
            return iter(sorted(arcs, key=lambda arc: rng.random() + (self.heads[arc] == self.sink)))

        walk: list[int] = []
        visited, options = {self.source}, [choices(self.source)]
        while options and self.sink not in visited:
            arc = next(options[-1], None)
            if arc is None:
                options.pop()
                del walk[-1:]
            elif self.heads[arc] not in visited:
                walk.append(arc)
                visited.add(self.heads[arc])
                options.append(choices(self.heads[arc]))
        return tuple(walk), len(visited)


def _with_arcs(network: Network, kept: np.ndarray) -> tuple[np.ndarray, Network]:
    """Return the nodes that the arcs in a mask touch, with the terminals, and their network."""
    nodes, arcs = without_idle_nodes(network.arcs[kept], network.source, network.sink)
    source, sink = np.searchsorted(nodes, [network.source, network.sink]).tolist()
    capacities = Exact(network.capacities.units[kept])
    return nodes, Network(range(len(nodes)), arcs, capacities, source, sink)
