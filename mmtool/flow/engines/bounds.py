"""Lower bounds that need no search."""

from __future__ import annotations

import numpy as np

from mmtool.flow.core.best_flow import offer_cut
from mmtool.flow.core.flows import Flows
from mmtool.flow.workbench import FlowWorkbench
from mmtool.runtime.engine import Engine, Gives
from mmtool.runtime.work import CALL, LOOKUP, Worker

# The split of the terminals' arcs is solved exactly if its table has at most so many cells.
MAX_TABLE = 100_000


def _quick_bounds(bench: FlowWorkbench) -> Worker:
    """Raise the bound, and try the cut that it suggests."""
    flows, best = bench.flows, bench.best
    bound, inside = terminal_bound(flows)
    best.raise_bound(max(bound, return_bound(flows), balance_bound(flows)), "bounds")
    if not best.proven:
        offer_cut(flows, best, inside, "bounds")
    yield 30 * CALL + 20 * LOOKUP * flows.arc_count


BOUNDS = Engine[FlowWorkbench]("bounds", Gives.BOUNDS, lambda bench, run: [_quick_bounds(bench)])


def return_bound(flows: Flows) -> int:
    """Return the capacity of the arcs from s to t, less the most that t can send to s.

    No maximal flow has a lower value.
    """
    direct = (flows.tails == flows.source) & (flows.heads == flows.sink)
    back = flows.push(flows.room(flows.capacity), flows.sink, flows.source)
    return int(flows.capacity[direct].sum()) - back


def balance_bound(flows: Flows) -> int:
    """Return a bound from the nodes that have more capacity in than out.

    The value is the capacity leaving the source's side S less the flow entering it. That is at
    least capacity out less capacity in, which is a sum over the nodes of S.
    """
    net = flows.net_outflow(flows.capacity)
    return int(net[flows.source] + np.minimum(net[~flows.is_terminal], 0).sum())


def terminal_bound(flows: Flows) -> tuple[int, np.ndarray]:
    """Return a bound from the arcs at the terminals, and a source's side that it suggests.

    A node with an arc from s and an arc to t saturates one of the two. The value is at least what
    leaves s less all that can enter s, and likewise at t. So the bound is the best way to balance
    the load on s against the load on t. The side also takes each other node without an arc to t, if
    it has an arc from s or more capacity in than out.
    """
    capacity, tails, heads = flows.capacity, flows.tails, flows.heads
    from_s = flows.total_at(heads, np.where(tails == flows.source, capacity, 0))
    to_t = flows.total_at(tails, np.where(heads == flows.sink, capacity, 0))
    at_s = int(from_s[flows.sink] - capacity[heads == flows.source].sum())
    at_t = int(to_t[flows.source] - capacity[tails == flows.sink].sum())
    between = np.flatnonzero((from_s > 0) & (to_t > 0) & ~flows.is_terminal)
    bound, outside = _balance_loads(at_s, from_s[between].tolist(), at_t, to_t[between].tolist())

    inside = ((flows.net_outflow(capacity) < 0) | (from_s > 0)) & ~(to_t > 0)
    inside[between] = ~outside
    return bound, (inside | flows.is_source) & ~flows.is_sink


def _balance_loads(
    at_s: int, loads_s: list[int], at_t: int, loads_t: list[int]
) -> tuple[int, np.ndarray]:
    """Put each item on s or on t. Return the least larger total, and a mask of the items on s.

    Items that are too large for the table are rounded down, which keeps the bound valid.
    """
    unit = 1 + (sum(loads_s) + sum(loads_t)) * len(loads_s) // MAX_TABLE
    loads_s, loads_t = ([load // unit for load in loads] for loads in (loads_s, loads_t))
    # least[i][k] is the least that the first i items put on t, if they put at most k on s.
    least = [np.zeros(sum(loads_s) + 1, dtype=np.int64)]
    for on_s, on_t in zip(loads_s, loads_t, strict=True):
        row = least[-1] + on_t
        row[on_s:] = np.minimum(row[on_s:], least[-1][: len(row) - on_s])
        least.append(row)
    totals = [max(at_s + unit * k, at_t + unit * on_t) for k, on_t in enumerate(least[-1].tolist())]
    bound, on_source = min(totals), np.zeros(len(loads_s), dtype=bool)
    budget = totals.index(bound)
    for item in reversed(range(len(loads_s))):
        on_source[item] = least[item + 1][budget] < least[item][budget] + loads_t[item]
        budget -= loads_s[item] * int(on_source[item])
    return bound, on_source
