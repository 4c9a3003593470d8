"""Calls of the solvers that have a Python interface of their own. Each reads an MPS file.

PuLP's interfaces to these solvers are not used. They drop a requested gap of 0, the time limit of
Xpress, and the solution that was found before a time-out. They also report no bound. The functions
here read the bound from the solver, and do not infer it from the status.
"""

from __future__ import annotations

import math
from collections.abc import Callable
from typing import NamedTuple


class Answer(NamedTuple):
    """A solver's best point, by the names of the variables, and its lower bound.

    `values` is None if no point was found. `bound` is inf if the model is infeasible, and -inf if
    the solver gave no bound that can be trusted.
    """

    values: dict[str, float] | None
    bound: float


def _gurobi(path: str, seconds: float, threads: int) -> Answer:
    import gurobipy

    model = gurobipy.read(path)
    for name, value in {"MIPGap": 0, "TimeLimit": seconds, "Threads": threads}.items():
        model.setParam(name, value)
    model.optimize()
    if model.Status == gurobipy.GRB.INFEASIBLE:
        return Answer(None, math.inf)
    if not model.SolCount:
        return Answer(None, -math.inf)
    is_sound = model.Status in (gurobipy.GRB.OPTIMAL, gurobipy.GRB.TIME_LIMIT)
    values = {variable.VarName: variable.X for variable in model.getVars()}
    return Answer(values, model.ObjBound if is_sound else -math.inf)


def _copt(path: str, seconds: float, threads: int) -> Answer:
    import coptpy

    model = coptpy.Envr().createModel()
    model.read(path)
    for name, value in {"RelGap": 0.0, "TimeLimit": seconds, "Threads": threads}.items():
        model.setParam(name, value)
    model.solve()
    if model.status == coptpy.COPT.INFEASIBLE:
        return Answer(None, math.inf)
    if not model.hasmipsol:
        return Answer(None, -math.inf)
    is_sound = model.status in (coptpy.COPT.OPTIMAL, coptpy.COPT.TIMEOUT)
    values = {variable.name: variable.x for variable in model.getVars()}
    return Answer(values, model.bestbnd if is_sound else -math.inf)


def _cplex(path: str, seconds: float, threads: int) -> Answer:
    import cplex

    model = cplex.Cplex(path)
    model.parameters.mip.tolerances.mipgap.set(0)
    model.parameters.timelimit.set(seconds)
    model.parameters.threads.set(threads)
    model.solve()
    found, statuses = model.solution, model.solution.status
    if found.get_status() == statuses.MIP_infeasible:
        return Answer(None, math.inf)
    if not found.is_primal_feasible():
        return Answer(None, -math.inf)
    sound = statuses.MIP_optimal, statuses.optimal_tolerance, statuses.MIP_time_limit_feasible
    bound = found.MIP.get_best_objective() if found.get_status() in sound else -math.inf
    return Answer(dict(zip(model.variables.get_names(), found.get_values(), strict=True)), bound)


def _xpress(path: str, seconds: float, threads: int) -> Answer:
    import xpress

    model = xpress.problem()
    (getattr(model, "readProb", None) or model.read)(path)
    # Apart from its gap, Xpress by default skips all that improves a solution by less than 0.01%.
    model.setControl({"miprelstop": 0, "miprelcutoff": 0, "timelimit": seconds, "threads": threads})
    ending, found = model.optimize()
    is_sound = ending in (xpress.SolveStatus.COMPLETED, xpress.SolveStatus.STOPPED)
    if found == xpress.SolStatus.INFEASIBLE and ending == xpress.SolveStatus.COMPLETED:
        return Answer(None, math.inf)
    if found not in (xpress.SolStatus.OPTIMAL, xpress.SolStatus.FEASIBLE):
        return Answer(None, -math.inf)
    names = [variable.name.strip() for variable in model.getVariable()]
    values = dict(zip(names, model.getSolution(), strict=True))
    return Answer(values, model.attributes.bestbound if is_sound else -math.inf)


def _scip(path: str, seconds: float, threads: int) -> Answer:
    import pyscipopt

    model = pyscipopt.Model()
    model.readProblem(path)
    model.setParams({"limits/gap": 0.0, "limits/time": seconds})
    model.optimize()
    if model.getStatus() == "infeasible":
        return Answer(None, math.inf)
    if not model.getNSols():
        return Answer(None, -math.inf)
    is_sound = model.getStatus() in ("optimal", "timelimit")
    values = {variable.name: model.getVal(variable) for variable in model.getVars()}
    return Answer(values, model.getDualbound() if is_sound else -math.inf)


# The function for each solver, by the name of the solver's Python module.
NATIVE: dict[str, Callable[[str, float, int], Answer]] = {
    "gurobipy": _gurobi,
    "coptpy": _copt,
    "cplex": _cplex,
    "xpress": _xpress,
    "pyscipopt": _scip,
}
