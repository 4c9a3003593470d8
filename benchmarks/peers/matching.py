"""The baseline model for minimum maximal matching.

Minimise the weight of x, where y_v, the sum of x at v, is at most 1, and y_u + y_v - x_uv >= 1.
"""

from functools import partial

import numpy as np

from benchmarks.peers import general


def _split(edges):
    table = np.array(edges)
    return table[:, :2], table[:, 2] if table.shape[1] == 3 else np.ones(len(table), dtype=int)


def highs(task, limit):
    from scipy import sparse

    from benchmarks.peers.highs import solve_mip

    ends, weights = _split(task[1])
    m, n = len(ends), ends.max() + 1
    incidence = sparse.csr_array((np.ones(2 * m), (ends.ravel(), np.repeat(np.arange(m), 2))))
    blocks = [[incidence, -sparse.eye_array(n)], [-sparse.eye_array(m), incidence.T]]
    cost, rows = np.append(weights, np.zeros(n)), [(n, 0, 0), (m, 1, np.inf)]
    return solve_mip(cost, blocks, rows, [(m + n, 0, 1)], np.ones(m + n), limit)


def _model(task, new_binary, _new_amount, require, total):
    ends, weights = _split(task[1])
    x, y = [new_binary() for _ in ends], [new_binary() for _ in range(ends.max() + 1)]
    at = [[] for _ in y]
    for chosen, (u, v) in zip(x, ends.tolist(), strict=True):
        at[u].append(chosen)
        at[v].append(chosen)
        require(y[u] + y[v] - chosen >= 1)
    for covered, incident in zip(y, at, strict=True):
        require(total(incident) == covered)
    return total([weight * chosen for weight, chosen in zip(weights.tolist(), x, strict=True)])


gurobi, cp_sat = partial(general.gurobi, _model), partial(general.cp_sat, _model)
scip = partial(general.scip, _model)
