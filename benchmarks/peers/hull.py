"""The hull of each node as a mixed-integer model on HiGHS.

Each arc has a cut variable z, and an amount for each other pair of sides of its ends. Flow is
conserved on each side of each node. Capacities are first lowered to what the ends can pass.
"""

from collections import Counter

import numpy as np
from scipy import sparse

from benchmarks.peers.highs import solve_mip


def highs(task, limit):
    arcs, source, sink = task[1]
    tails, heads, capacity = np.array(arcs).T
    m, nodes = len(arcs), np.arange(max(tails.max(), heads.max()) + 1)
    room = np.array(_rooms(arcs, (source, sink)))
    tail, head = (
        sparse.csr_array((np.ones(m), (ends, np.arange(m))), shape=(len(nodes), m))
        for ends in (tails, heads)
    )
    inner = np.setdiff1d(nodes, [source, sink])
    out, into, r, one = (
        tail[inner],
        head[inner],
        sparse.diags_array(room * 1.0),
        sparse.eye_array(m),
    )
    # The columns are the sides, then z, and the amounts for the sides 11, 01 and 00.
    blocks = [
        [None, out @ r, out - into, -into, None],
        [None, -into @ r, None, out, out - into],
        [r @ tail.T, -r, -one, None, None],
        [r @ (head - tail).T, r, None, -one, None],
        [r @ head.T, r, None, None, one],
    ]
    rows = [(2 * len(inner), 0, 0), (2 * m, 0, np.inf), (m, -np.inf, room)]
    columns = [(len(nodes), nodes == source, nodes != sink), (m, 0, room == capacity)]
    columns += [(m, 0, room)] * 3
    gain = (tails == source) * 1.0 - (heads == source)
    cost = np.concatenate([0 * nodes, gain * room, gain, gain, gain])
    return solve_mip(cost, blocks, rows, columns, np.arange(len(cost)) < len(nodes), limit)


def _rooms(arcs, terminals):
    rooms = [capacity for _, _, capacity in arcs]
    for _ in range(10):
        entering, leaving = Counter(), Counter()
        for (tail, head, _), room in zip(arcs, rooms, strict=True):
            entering[head] += room
            leaving[tail] += room
        for terminal in terminals:
            entering[terminal] = leaving[terminal] = sum(rooms)
        rooms = [min(r, entering[u], leaving[v]) for (u, v, _), r in zip(arcs, rooms, strict=True)]
    return rooms
