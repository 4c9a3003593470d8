"""The mathematics of mmtool: problems, their verifiers, and the reductions between them."""

from importlib import import_module
from typing import TYPE_CHECKING

from reductions.errors import BrokenRuleError, InputError, InvalidSolutionError, NotApplicableError

if TYPE_CHECKING:
    from reductions.chain import RULES, reduce, route
    from reductions.checking import Report, check
    from reductions.defining import Construction, Rule, rule
    from reductions.problems.adapters import as_graph, as_network
    from reductions.problems.catalogue import maximal_matchings, solutions, verify
    from reductions.problems.graph import Graph
    from reductions.problems.models.cnf import Cnf
    from reductions.problems.network import Network
    from reductions.problems.problem import Problem
    from reductions.problems.verdict import Verdict
    from reductions.reduced import Reduced
    from reductions.small import small_formulas, small_graphs, small_matrices, small_networks
    from reductions.tracing import Origin

__all__ = [
    "RULES",
    "BrokenRuleError",
    "Cnf",
    "Construction",
    "Graph",
    "InputError",
    "InvalidSolutionError",
    "Network",
    "NotApplicableError",
    "Origin",
    "Problem",
    "Reduced",
    "Report",
    "Rule",
    "Verdict",
    "as_graph",
    "as_network",
    "check",
    "maximal_matchings",
    "reduce",
    "route",
    "rule",
    "small_formulas",
    "small_graphs",
    "small_matrices",
    "small_networks",
    "solutions",
    "verify",
]

# Loaded on first use, so that importing the errors does not import numpy.
_HOMES = {
    "Cnf": "problems.models.cnf",
    "Construction": "defining",
    "Graph": "problems.graph",
    "Network": "problems.network",
    "Origin": "tracing",
    "Problem": "problems.problem",
    "RULES": "chain",
    "Reduced": "reduced",
    "Report": "checking",
    "Rule": "defining",
    "Verdict": "problems.verdict",
    "as_graph": "problems.adapters",
    "as_network": "problems.adapters",
    "check": "checking",
    "maximal_matchings": "problems.catalogue",
    "reduce": "chain",
    "route": "chain",
    "rule": "defining",
    "small_formulas": "small",
    "small_graphs": "small",
    "small_matrices": "small",
    "small_networks": "small",
    "solutions": "problems.catalogue",
    "verify": "problems.catalogue",
}


if not TYPE_CHECKING:  # A type checker that saw this would accept any name.

    def __getattr__(name: str) -> object:
        if name not in _HOMES:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        return getattr(import_module(f"{__name__}.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return __all__
