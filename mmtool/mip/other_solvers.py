"""Running a solver other than HiGHS in this process. PuLP 3.3 or 4 writes the model for it.

Some solvers are separate programs. For those PuLP reports no bound, and it may say "Optimal" or
"Infeasible" after a time-out. So such a status is trusted only if three things hold: the program is
one that we have tested, it was asked for a gap of 0, and it returned well before its time limit.
"""

from __future__ import annotations

import math
import os
import tempfile
import time
from typing import Any

import numpy as np
import pulp

from mmtool.mip.job import Job, Listener
from mmtool.mip.model import Model
from mmtool.mip.native import NATIVE, Answer
from mmtool.mip.solvers import interface

# The share of the remaining time that the solver gets, so that its solution arrives in time.
TIME_SHARE = 0.85
# A solver that used more than this share of its limit may have been stopped by it.
TRUSTED_SHARE = 0.8
# About 23 days: GLPK counts milliseconds in 32 bits.
NO_TIME_LIMIT = 2 * 10**6
# The tested programs, and the share of the objective below which each skips an improvement.
_PROVING = {"COIN_CMD": 0.0, "PULP_CBC_CMD": 0.0, "GLPK_CMD": 1e-7}


def run_other_solver(job: Job, tell: Listener) -> None:
    """Solve the job, and pass any solution, bound or failure to `tell`."""
    started, model = time.monotonic(), job.model
    try:
        problem, variables = _translated(model)
        limit, way = _limit(job, time.monotonic() - started), interface(job.solver) or ""
        if way in NATIVE:
            with tempfile.TemporaryDirectory() as folder:
                problem.writeMPS(path := os.path.join(folder, "model.mps"))
                answer = NATIVE[way](path, float(limit), job.threads)
        else:
            answer = _by_program(way, problem, variables, model.cost, limit)
    except Exception as error:
        tell("failure", str(error) or type(error).__name__)
        return
    if answer.values is None:
        if answer.bound == math.inf and job.start is None:
            tell("bound", math.inf)
        return
    values = np.array([answer.values.get(variable.name, 0.0) for variable in variables])
    if model.admits(values):
        tell("solution", values)
        # A solver's bound holds only for solutions that beat its own, so it is capped there.
        if answer.bound > -math.inf:
            tell("bound", min(answer.bound, float(model.cost @ values)))


def _by_program(
    way: str,
    problem: pulp.LpProblem,
    variables: list[pulp.LpVariable],
    cost: np.ndarray,
    limit: int,
) -> Answer:
    gap = {"options": ["--mipgap", "0"]} if way == "GLPK_CMD" else {"gapRel": 0}
    started = time.monotonic()
    status = _status(problem, problem.solve(getattr(pulp, way)(msg=False, timeLimit=limit, **gap)))
    is_proof = way in _PROVING and time.monotonic() - started < TRUSTED_SHARE * limit
    if status not in ("optimal", "feasible"):
        return Answer(None, math.inf if is_proof and status == "infeasible" else -math.inf)
    values = {variable.name: variable.varValue or 0.0 for variable in variables}
    if not (is_proof and status == "optimal"):
        return Answer(values, -math.inf)
    value = float(cost @ list(values.values()))
    return Answer(values, value - _PROVING[way] * abs(value))


def _limit(job: Job, used: float) -> int:
    seconds = TIME_SHARE * (job.seconds - used) - 0.5
    return max(1, int(min(seconds, NO_TIME_LIMIT)))


def _translated(model: Model) -> tuple[pulp.LpProblem, list[pulp.LpVariable]]:
    problem = pulp.LpProblem("mmtool", pulp.LpMinimize)
    bounds = zip(model.lower.tolist(), model.upper.tolist(), model.integer, strict=True)
    variables = [
        problem.add_variable(f"x{column}", lower, upper, "Integer" if integer else "Continuous")
        for column, (lower, upper, integer) in enumerate(bounds)
    ]
    expression = getattr(pulp.LpAffineExpression, "from_list", pulp.LpAffineExpression)
    problem += expression(list(zip(variables, model.cost.tolist(), strict=True)))
    starts, columns, values = (part.tolist() for part in model.matrix())
    terms = [(variables[column], value) for column, value in zip(columns, values, strict=True)]
    sides = zip(model.row_lower.tolist(), model.row_upper.tolist(), strict=True)
    for row, (lower, upper) in enumerate(sides):
        part = terms[starts[row] : starts[row + 1]] or [(variables[0], 0.0)]
        if lower == upper:
            problem += expression(part) == lower
            continue
        if lower > -math.inf:
            problem += expression(part) >= lower
        if upper < math.inf:
            problem += expression(part) <= upper
    return problem, variables


def _status(problem: pulp.LpProblem, outcome: Any) -> str:
    """Return "optimal", "feasible", "infeasible" or "unknown" for the outcome of a PuLP solve.

    In PuLP 4 the outcome is an object with statistics. In PuLP 3 it is a number, and the problem
    holds a second status.
    """
    if hasattr(outcome, "has_solution"):
        if outcome.has_solution:
            return "optimal" if outcome.status.name in ("Optimal", "GapLimit") else "feasible"
        return "infeasible" if outcome.status.name == "Infeasible" else "unknown"
    if outcome == -1:
        return "infeasible"
    return {1: "optimal", 2: "feasible"}.get(problem.sol_status, "unknown")
