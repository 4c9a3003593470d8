"""Moving a rounded flow to an exact one nearby.

Nothing here is trusted: the verifier checks the outcome exactly, and how far each amount moved.
"""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np

from reductions.exact import Exact, integer_array
from reductions.problems.network import Network
from reductions.problems.tolerance import allowances, noise_floor


@dataclass(frozen=True, eq=False)
class Leeway:
    """A claimed flow, with the error that each of its amounts may have.

    `capacity` and `error` have an entry for each arc, in the units of `amounts`.
    """

    amounts: Exact
    capacity: np.ndarray
    error: np.ndarray

    @classmethod
    def of(cls, network: Network, flow: Exact, tolerance: float) -> Leeway:
        """Allow each amount an error of `tolerance` times its size. Whole flows get no error.

        The size is the amount, raised to at least the `noise_floor` and then capped at the
        capacity.
        """
        scale = math.lcm(network.capacities.scale, flow.scale)
        amounts = Exact(flow.on_scale(scale), scale, flow.kind)
        capacity = network.capacities.on_scale(scale)
        if not tolerance or flow.scale == 1:
            return cls(amounts, capacity, np.zeros(len(flow), dtype=np.int64))
        floor = int(noise_floor(amounts) * scale)
        sizes = np.minimum(np.maximum(amounts.units.astype(object), floor), capacity)
        return cls(amounts, capacity, allowances(amounts, sizes, tolerance))

    @property
    def room(self) -> np.ndarray:
        """The capacity of each arc, less its claimed amount."""
        return self.capacity - self.amounts.units

    def moves(self, flow: Exact) -> tuple[Exact, np.ndarray]:
        """Return how far each amount is from another flow's, and the mask of those too far."""
        scale = math.lcm(self.amounts.scale, flow.scale)
        gaps = np.abs(self.amounts.on_scale(scale).astype(object) - flow.on_scale(scale))
        limits = self.amounts.like(self.error).on_scale(scale)
        return Exact(integer_array(gaps), scale, self.amounts.kind), gaps > limits


def balanced(network: Network, leeway: Leeway) -> Exact:
    """Return amounts within the leeway and the capacities that balance at each node, if possible.

    An arc that could be saturated within its leeway is filled. It is lowered again only if changes
    on the other arcs cannot restore the balance.
    """
    claimed, error = leeway.amounts.units.astype(object), leeway.error
    low, high = np.maximum(claimed - error, 0), np.minimum(claimed + error, leeway.capacity)
    full = high == leeway.capacity
    units = np.where(full, high, np.maximum(claimed, 0))
    for lowest in (np.where(full, high, low), low):
        for sign in (1, -1):
            units = units + _rerouting(network, units, high - units, units - lowest, sign)
    return leeway.amounts.like(units)


def _rerouting(
    network: Network, units: np.ndarray, rise: np.ndarray, fall: np.ndarray, sign: int
) -> np.ndarray:
    """Return changes of the amounts that clear as much of the nodes' surpluses as possible.

    With `sign` -1 they clear the shortages instead. Each arc may go up by `rise`, or down by
    `fall`.
    """
    surplus = np.zeros(network.node_count, dtype=object)
    np.add.at(surplus, network.arcs, np.outer(units, [-sign, sign]))
    surplus[[network.source, network.sink]] = 0
    changes = 0 * units
    if not (surplus > 0).any():
        return changes
    import networkx as nx

    # Half-arc 2a raises arc a and half-arc 2a + 1 lowers it.
    halves = np.column_stack([network.arcs, network.arcs[:, ::-1]]).reshape(-1, 2)[:, ::sign]
    rooms = np.column_stack([rise, fall]).ravel()
    open_halves = np.flatnonzero(rooms > 0).tolist()
    graph, ends = nx.DiGraph(), halves.tolist()
    for half in open_halves:
        parallel = graph.get_edge_data(*ends[half], {"capacity": 0})["capacity"]
        graph.add_edge(*ends[half], capacity=parallel + rooms[half])
    for node in np.flatnonzero(surplus).tolist():
        step = ("from", node) if surplus[node] > 0 else (node, "to")
        graph.add_edge(*step, capacity=abs(surplus[node]))
    graph.add_edges_from(
        [(network.source, "to"), (network.sink, "to")], capacity=abs(surplus).sum()
    )
    sent = nx.maximum_flow(graph, "from", "to", flow_func=nx.flow.boykov_kolmogorov)[1]
    for half in open_halves:
        tail, head = ends[half]
        amount = min(rooms[half], sent[tail][head])
        sent[tail][head] -= amount
        changes[half >> 1] += -amount if half & 1 else amount
    return changes
