"""Model (3.1) of Lu, Mizuno and Shi (2018) on HiGHS.

Minimise the value of x subject to A'z + w = 1, c - x <= max(c) a, w <= n (1 - a), Ax = 0 and
0 <= x <= c, where a is binary, n counts the arcs and A is the incidence matrix of the inner nodes.
"""

import numpy as np
from scipy import sparse

from benchmarks.peers.highs import solve_mip


def highs(task, limit):
    arcs, source, sink = task[1]
    tails, heads, capacity = np.array(arcs).T
    n, nodes = len(arcs), max(tails.max(), heads.max(), source, sink) + 1
    entries = np.repeat([1.0, -1.0], n), (np.append(tails, heads), np.tile(np.arange(n), 2))
    incidence = sparse.csr_array(entries, shape=(nodes, n))
    inner, one = incidence[np.setdiff1d(np.arange(nodes), [source, sink])], sparse.eye_array(n)
    m, free = inner.shape[0], np.inf
    blocks = [
        [None, inner.T, one, None],
        [one, None, None, capacity.max() * one],
        [None, None, one, n * one],
        [inner, None, None, None],
    ]
    rows = [(n, 1, 1), (n, capacity, free), (n, -free, n), (m, 0, 0)]
    columns = [(n, 0, capacity), (m + n, -free, free), (n, 0, 1)]
    cost = np.append(incidence[[source]].toarray(), np.zeros(m + 2 * n))
    return solve_mip(cost, blocks, rows, columns, np.arange(len(cost)) >= m + 2 * n, limit)
