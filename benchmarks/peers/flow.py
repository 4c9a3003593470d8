"""The cut model for minimum maximal flow.

Minimise the value of a flow x, where p is binary, p_s = 1, p_t = 0 and x_uv >= c_uv (p_u - p_v).
"""

from collections import defaultdict
from functools import partial

from benchmarks.peers import general


def highs(task, limit):
    import numpy as np
    from scipy import sparse

    from benchmarks.peers.highs import solve_mip

    arcs, source, sink = task[1]
    tails, heads, capacity = np.array(arcs).T
    m, nodes = len(arcs), np.arange(max(tails.max(), heads.max(), source, sink) + 1)
    entries = np.repeat([1.0, -1.0], m), (np.append(tails, heads), np.tile(np.arange(m), 2))
    incidence = sparse.csr_array(entries, shape=(len(nodes), m))
    inner = incidence[np.setdiff1d(nodes, [source, sink])]
    blocks = [[inner, None], [sparse.eye_array(m), -(incidence * capacity).T]]
    rows = [(inner.shape[0], 0, 0), (m, 0, np.inf)]
    columns = [(m, 0, capacity), (len(nodes), nodes == source, nodes != sink)]
    cost = np.append(incidence[[source]].toarray(), 0 * nodes)
    return solve_mip(cost, blocks, rows, columns, np.arange(len(cost)) >= m, limit)


def _model(task, new_binary, new_amount, require, total):
    arcs, source, sink = task[1]
    side, outflow = defaultdict(new_binary, {source: 1, sink: 0}), defaultdict(list)
    for tail, head, capacity in arcs:
        amount = new_amount(capacity)
        require(amount >= capacity * (side[tail] - side[head]))
        outflow[tail].append(amount)
        outflow[head].append(-amount)
    for node in outflow.keys() - {source, sink}:
        require(total(outflow[node]) == 0)
    return total(outflow[source])


gurobi, cp_sat = partial(general.gurobi, _model), partial(general.cp_sat, _model)
