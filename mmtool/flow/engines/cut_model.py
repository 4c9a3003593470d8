"""The cut model: the least value of a flow that saturates some s-t cut.

Filling the cycles and t-s paths of such a blocking flow makes it maximal without raising its value,
and every maximal flow is blocking, so the two minima agree. The first columns are one binary per
node, 1 on the source's side, and then comes the flow on each arc.
"""

from __future__ import annotations

from typing import Any

import numpy as np

from mmtool.flow.core.flows import Flows
from mmtool.mip.model import Model


def cut_model(
    flows: Flows,
    limit: np.ndarray,
    unit: int,
    inside: np.ndarray,
    outside: np.ndarray,
    core: np.ndarray,
) -> Model:
    """Build the model with the nodes `inside` and `outside` fixed, and flows of at most `limit`.

    Two things relax it, so that its bound always holds. Nodes outside the `core`, which holds the
    terminals, conserve flow only all together, and the arcs between them are left out. And in a
    `unit` above 1, limits are rounded up and what counts as saturated is rounded down.
    """
    arcs = np.flatnonzero(core[flows.tails] | core[flows.heads])
    tails, heads, gain = flows.tails[arcs], flows.heads[arcs], flows.gain[arcs]
    capacity, limit = flows.capacity[arcs], limit[arcs]
    model = Model()
    side = model.add_columns(flows.node_count, lower=inside, upper=~outside)
    flow = model.add_columns(len(arcs), gain, upper=-(-limit // unit), integer=False)

    group = np.where(core, core.cumsum(), 0)
    freedom = np.append(0, np.where((flows.is_source | flows.is_sink)[core], np.inf, 0))
    balance = model.add_rows(len(freedom), -freedom, freedom)
    model.add_entries(balance[group[tails]], flow, 1)
    model.add_entries(balance[group[heads]], flow, -1)

    # An arc that leaves the source's side is saturated; one that cannot be must not leave it.
    saturable = limit >= capacity
    demand = np.where(saturable, capacity // unit, 1)
    saturation = model.add_rows(len(arcs), lower=0)
    model.add_entries(saturation[saturable], flow[saturable])
    model.add_entries(saturation, side[tails], -demand)
    model.add_entries(saturation, side[heads], demand)

    if unit == 1:  # The row of `balance_bound`.
        row = model.add_rows(1, lower=0)
        model.add_entries(row, flow, gain)
        model.add_entries(row, side, -flows.net_outflow(flows.capacity))
    return model


def split_by_side(model: Model, flows: Flows, limit: np.ndarray) -> None:
    """Strengthen a whole model in unit 1 by making each side conserve its own flow.

    An arc runs within the source's side, within the sink's, or across in either direction. Each
    case gets a share of the arc, and carries at most that share of its limit. A node that is partly
    on both sides can then no longer pass flow from one to the other for free.
    """
    m, capacity = flows.arc_count, flows.capacity
    tail, head, flow = flows.tails, flows.heads, flows.node_count + np.arange(m)
    across = model.add_columns(m, upper=limit >= capacity, integer=False)
    within, back = (model.add_columns(m, upper=limit, integer=False) for _ in range(2))
    beyond: list[tuple[np.ndarray, Any]] = [
        (flow, 1),
        (across, -capacity),
        (within, -1),
        (back, -1),
    ]
    rows: list[tuple[Any, list[Any]]] = [
        (0, [(within, -1), (tail, limit), (across, -limit)]),
        (0, [(back, -1), (across, limit), (tail, -limit), (head, limit)]),
        (0, beyond),
        (-limit, [*((column, -sign) for column, sign in beyond), (head, -limit), (across, -limit)]),
    ]
    for lower, terms in rows:
        added = model.add_rows(m, lower)
        for columns, values in terms:
            model.add_entries(added, columns, values)

    freedom = np.where(flows.is_source | flows.is_sink, np.inf, 0)
    balance = model.add_rows(flows.node_count, -freedom, freedom)
    model.add_entries(balance[head], within)
    model.add_entries(balance[head], back)
    model.add_entries(balance[tail], within, -1)
    model.add_entries(balance[tail], across, -capacity)
