"""Finding out which MIP solvers are installed, without making any of them print its banner."""

from __future__ import annotations

import warnings
from functools import cache
from importlib.util import find_spec

from mmtool.methods import SOLVERS
from reductions.errors import InputError

# Each solver's own Python module, and PuLP's interfaces to its program.
_MODULES = {
    "scip": "pyscipopt",
    "gurobi": "gurobipy",
    "cplex": "cplex",
    "xpress": "xpress",
    "copt": "coptpy",
}
_PROGRAMS = {
    "cbc": ("COIN_CMD", "PULP_CBC_CMD"),
    "scip": ("SCIP_CMD",),
    "gurobi": ("GUROBI_CMD",),
    "cplex": ("CPLEX_CMD",),
    "xpress": ("XPRESS_CMD",),
    "glpk": ("GLPK_CMD",),
}
_PACKAGES = {"cbc": "pulp[cbc]", **_MODULES}


def available_solver(name: str) -> str:
    """Return our name for a solver that is installed. PuLP's names are understood too."""
    ours = (ours for ours, theirs in _PROGRAMS.items() if str(name).upper() in theirs)
    solver = next(ours, str(name).lower().removesuffix("_py"))
    if solver == "highs" or interface(solver) is not None:
        return solver
    found = ", ".join(other for other in SOLVERS if other == "highs" or interface(other))
    if solver not in SOLVERS:
        raise InputError(f"unknown solver {name!r}; available here: {found}")
    advice = f" (pip install '{_PACKAGES[solver]}')" if solver in _PACKAGES else ""
    raise InputError(f"the solver {solver} is not installed{advice}; available here: {found}")


@cache
def interface(solver: str) -> str | None:
    """Return the name of the solver's Python module or else of its PuLP class, if installed."""
    if solver in _MODULES and find_spec(_MODULES[solver]) is not None:
        return _MODULES[solver]
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        import pulp

        for name in _PROGRAMS.get(solver, ()):
            try:
                if getattr(pulp, name)(msg=False).available():
                    return name
            except Exception:  # Each interface has its own way to miss a library or a licence.
                continue
    return None
