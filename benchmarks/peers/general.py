"""Gurobi, CP-SAT and SCIP, with their defaults but for the gap and CP-SAT's workers.

A `model` is a function that states a task through a solver's own functions: for a new binary, a new
amount with its upper bound, a constraint and a sum. It returns the objective to minimise.
"""

import math

# Every optimum is whole, which a solver cannot tell if amounts are continuous. So it may stop at
# this gap.
WHOLE_GAP = 0.999


def gurobi(model, task, limit):
    import gurobipy

    solver = new_gurobi(limit)
    variables = lambda: solver.addVar(vtype="B"), lambda most: solver.addVar(ub=most)
    solver.setObjective(model(task, *variables, solver.addConstr, gurobipy.quicksum))
    return run_gurobi(solver)


def new_gurobi(limit):
    import gurobipy

    solver = gurobipy.Model()
    solver.Params.OutputFlag, solver.Params.TimeLimit = 0, limit
    solver.Params.MIPGap, solver.Params.MIPGapAbs = 0, WHOLE_GAP
    return solver


def run_gurobi(solver):
    """Gurobi's wheel comes with a licence for 2,000 variables and as many constraints."""
    import gurobipy

    try:
        solver.optimize()
    except gurobipy.GurobiError as error:
        if error.errno != gurobipy.GRB.Error.SIZE_LIMIT_EXCEEDED:
            raise
        return {"failure": "no licence"}
    return _rounded(solver.ObjVal, solver.ObjBound) if solver.SolCount else {}


def cp_sat(model, task, limit):
    from ortools.sat.python import cp_model

    stated = cp_model.CpModel()
    variables = lambda: stated.new_bool_var(""), lambda most: stated.new_int_var(0, most, "")
    stated.minimize(model(task, *variables, stated.add, cp_model.LinearExpr.sum))
    solver = cp_model.CpSolver()
    # CP-SAT runs its full range of strategies only with eight workers or more.
    solver.parameters.num_workers, solver.parameters.max_time_in_seconds = 8, limit
    if solver.solve(stated) not in (cp_model.OPTIMAL, cp_model.FEASIBLE):
        return {}
    return _rounded(solver.objective_value, solver.best_objective_bound)


def scip(model, task, limit):
    import pyscipopt

    solver = pyscipopt.Model()
    solver.hideOutput()
    solver.setParam("limits/time", limit)
    variables = lambda: solver.addVar(vtype="B"), lambda most: solver.addVar(ub=most)
    solver.setObjective(model(task, *variables, solver.addCons, pyscipopt.quicksum))
    solver.optimize()
    return _rounded(solver.getObjVal(), solver.getDualbound()) if solver.getNSols() else {}


def _rounded(value, bound):
    return {
        "value": math.floor(value + 1e-4),
        "bound": math.ceil(bound - 1e-6) if bound > -1e19 else None,
    }
