"""The cut model on three general solvers, sharing no code with mmtool.

Minimise the value of a flow x, where p is binary, p_s = 1, p_t = 0 and x_uv >= c_uv (p_u - p_v).
"""

from collections import defaultdict

from benchmarks.harness import WHOLE_GAP, rounded


def gurobi(network, limit):
    """Its wheel comes with a licence for 2,000 variables and as many constraints."""
    import gurobipy

    model = gurobipy.Model()
    model.Params.OutputFlag, model.Params.MIPGap, model.Params.TimeLimit = 0, 0, limit
    model.Params.MIPGapAbs = WHOLE_GAP
    variables = lambda: model.addVar(vtype="B"), lambda most: model.addVar(ub=most)
    model.setObjective(_cut_model(network, *variables, model.addConstr, gurobipy.quicksum))
    try:
        model.optimize()
    except gurobipy.GurobiError as error:
        if error.errno != gurobipy.GRB.Error.SIZE_LIMIT_EXCEEDED:
            raise
        return {"failure": "no licence"}
    return rounded(model.ObjVal, model.ObjBound) if model.SolCount else {}


def cp_sat(network, limit):
    from ortools.sat.python import cp_model

    model = cp_model.CpModel()
    variables = lambda: model.new_bool_var(""), lambda most: model.new_int_var(0, most, "")
    model.minimize(_cut_model(network, *variables, model.add, sum))
    solver = cp_model.CpSolver()
    solver.parameters.num_workers, solver.parameters.max_time_in_seconds = 8, limit
    if solver.solve(model) not in (cp_model.OPTIMAL, cp_model.FEASIBLE):
        return {}
    return rounded(solver.objective_value, solver.best_objective_bound)


def highs(network, limit):
    import numpy as np
    from scipy import sparse

    from benchmarks.highs import solve_mip

    arcs, source, sink = network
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


def _cut_model(network, new_binary, new_amount, require, total):
    """State the model through a solver's own functions, and return its objective."""
    arcs, source, sink = network
    side, outflow = defaultdict(new_binary, {source: 1, sink: 0}), defaultdict(list)
    for tail, head, capacity in arcs:
        amount = new_amount(capacity)
        require(amount >= capacity * (side[tail] - side[head]))
        outflow[tail].append(amount)
        outflow[head].append(-amount)
    for node in outflow.keys() - {source, sink}:
        require(total(outflow[node]) == 0)
    return total(outflow[source])
