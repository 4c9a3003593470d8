"""The other solvers. The baseline model is written out here, sharing no code with mmtool:

minimise the weight of x, where y_v, the sum of x at v, is at most 1, and y_u + y_v - x_uv >= 1.
"""

import networkx as nx
import numpy as np

from benchmarks.harness import rounded


def _split(edges):
    table = np.array(edges)
    return table[:, :2], table[:, 2] if table.shape[1] == 3 else np.ones(len(table), dtype=int)


def highs(edges, limit):
    from scipy import sparse

    from benchmarks.highs import solve_mip

    ends, weights = _split(edges)
    m, n = len(ends), ends.max() + 1
    incidence = sparse.csr_array((np.ones(2 * m), (ends.ravel(), np.repeat(np.arange(m), 2))))
    blocks = [[incidence, -sparse.eye_array(n)], [-sparse.eye_array(m), incidence.T]]
    cost, rows = np.append(weights, np.zeros(n)), [(n, 0, 0), (m, 1, np.inf)]
    return solve_mip(cost, blocks, rows, [(m + n, 0, 1)], np.ones(m + n), limit)


def cp_sat(edges, limit):
    from ortools.sat.python import cp_model

    model = cp_model.CpModel()
    model.minimize(_baseline(edges, lambda: model.new_bool_var(""), model.add, sum))
    solver = cp_model.CpSolver()
    solver.parameters.num_workers, solver.parameters.max_time_in_seconds = 8, limit
    if solver.solve(model) not in (cp_model.OPTIMAL, cp_model.FEASIBLE):
        return {}
    return rounded(solver.objective_value, solver.best_objective_bound)


def gurobi(edges, limit):
    """Its wheel comes with a licence for 2,000 variables and as many constraints."""
    import gurobipy

    model = gurobipy.Model()
    model.Params.OutputFlag, model.Params.MIPGap, model.Params.TimeLimit = 0, 0, limit
    cost = _baseline(edges, lambda: model.addVar(vtype="B"), model.addConstr, gurobipy.quicksum)
    model.setObjective(cost)
    try:
        model.optimize()
    except gurobipy.GurobiError as error:
        if error.errno != gurobipy.GRB.Error.SIZE_LIMIT_EXCEEDED:
            raise
        return {"failure": "no licence"}
    return rounded(model.ObjVal, model.ObjBound) if model.SolCount else {}


def scip(edges, limit):
    import pyscipopt

    model = pyscipopt.Model()
    model.hideOutput()
    model.setParam("limits/time", limit)
    cost = _baseline(edges, lambda: model.addVar(vtype="B"), model.addCons, pyscipopt.quicksum)
    model.setObjective(cost)
    model.optimize()
    return rounded(model.getObjVal(), model.getDualbound()) if model.getNSols() else {}


def _baseline(edges, new_binary, require, total):
    """State the model through a solver's own functions, and return its objective."""
    ends, weights = _split(edges)
    x, y = [new_binary() for _ in ends], [new_binary() for _ in range(ends.max() + 1)]
    at = [[] for _ in y]
    for chosen, (u, v) in zip(x, ends.tolist(), strict=True):
        at[u].append(chosen)
        at[v].append(chosen)
        require(y[u] + y[v] - chosen >= 1)
    for covered, incident in zip(y, at, strict=True):
        require(total(incident) == covered)
    return total(weight * chosen for weight, chosen in zip(weights.tolist(), x, strict=True))


def graphcalc(edges, limit):
    """It has no time limit and no weights; the harness stops it."""
    from graphcalc.graphs import min_maximal_matching_number

    if len(edges[0]) == 3:
        return {"failure": "no weights"}
    value = min_maximal_matching_number(nx.Graph(edges))
    return {"value": value, "bound": value}


def greedy(edges, limit):
    G = nx.Graph()
    G.add_weighted_edges_from((*edge, 1)[:3] for edge in edges)
    return {"value": sum(G.edges[edge]["weight"] for edge in nx.maximal_matching(G))}
