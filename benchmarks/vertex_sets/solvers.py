"""The solvers. Each takes a task, which is a problem, a list of edges and a number of threads."""

import numpy as np

from benchmarks.harness import rounded


def ours(task, limit):
    import mmtool

    problem, edges, threads = task
    result = mmtool.solve(problem, edges, time_limit=limit, threads=threads)
    return {"value": result.value, "bound": result.lower_bound}


def gurobi(task, limit):
    """Solve the textbook model. The wheel's licence allows 2,000 variables and as many rows."""
    import gurobipy
    from scipy import sparse

    problem, edges, threads = task
    ends = np.unique(edges, return_inverse=True)[1].reshape(-1, 2)
    m, n = len(ends), int(ends.max()) + 1
    incidence = sparse.csr_array((np.ones(2 * m), (np.repeat(np.arange(m), 2), ends.ravel())))
    model = gurobipy.Model()
    model.Params.OutputFlag, model.Params.MIPGap = 0, 0
    model.Params.TimeLimit, model.Params.Threads = limit, threads
    chosen = model.addMVar(n, vtype="B", obj=1)
    if problem == "vertex-cover":
        model.addConstr(incidence @ chosen >= 1)
    else:
        model.addConstr((incidence.T @ incidence).sign() @ chosen >= 1)
    if problem == "independent-dominating-set":
        model.addConstr(incidence @ chosen <= 1)
    try:
        model.optimize()
    except gurobipy.GurobiError as error:
        if error.errno != gurobipy.GRB.Error.SIZE_LIMIT_EXCEEDED:
            raise
        return {"failure": "no licence"}
    return rounded(model.ObjVal, model.ObjBound) if model.SolCount else {}
