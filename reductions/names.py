"""The names of the problems. This module imports nothing slow, because `--help` needs it."""

from __future__ import annotations

from collections.abc import Collection
from typing import NamedTuple

from reductions.errors import InputError


class Traits(NamedTuple):
    """A problem's name in full, what its instance is, and what its solution is made of."""

    title: str
    instance: str
    solution: str
    maximised: bool = False

    @property
    def bound(self) -> str:
        """The key of the proven bound in a result."""
        return "upper_bound" if self.maximised else "lower_bound"


TRAITS = {
    "matching": Traits("minimum maximal matching", "graph", "edges"),
    "bipartite-matching": Traits("minimum maximal matching in a bipartite graph", "graph", "edges"),
    "b-matching": Traits("minimum maximal b-matching", "graph", "edges"),
    "flow": Traits("minimum maximal flow", "network", "amounts"),
    "integral-flow": Traits("minimum maximal flow in whole numbers", "network", "amounts"),
    "uflow": Traits("minimum maximal u-flow", "network", "amounts"),
    "edge-dominating-set": Traits("minimum edge dominating set", "graph", "edges"),
    "vertex-cover": Traits("minimum vertex cover", "graph", "vertices"),
    "independent-dominating-set": Traits("minimum independent dominating set", "graph", "vertices"),
    "dominating-set": Traits("minimum dominating set", "graph", "vertices"),
    "independent-set": Traits("maximum independent set", "graph", "vertices", maximised=True),
    "matrix-domination": Traits("minimum matrix domination", "graph", "edges"),
    "maximum-matching": Traits("maximum matching", "graph", "edges", maximised=True),
    "sat": Traits("satisfiability", "formula", "variables"),
    "lp": Traits("integer program in LP format", "export", "variables"),
    "mps": Traits("integer program in MPS format", "export", "variables"),
    "wcnf": Traits("weighted partial MaxSAT", "export", "variables"),
    "qubo": Traits("quadratic unconstrained binary optimisation", "export", "variables"),
}
# The problems whose instances can be read from a file. All but "sat" can be solved too.
READABLE = tuple(name for name, traits in TRAITS.items() if traits.instance != "export")
SOLVABLE = tuple(name for name in READABLE if name != "sat")
# The problems that ask for a smallest maximal matching.
MATCHINGS = ("matching", "bipartite-matching", "b-matching")

# The problems for which a loop counts: its vertex is in every cover, and in no independent set.
WITH_LOOPS = ("vertex-cover", "independent-set", "independent-dominating-set")

# In the name of a chain, this follows a step that is not always taken.
IF_NOT_BIPARTITE = " if not bipartite"

_ALIASES = {
    "bipartite": "bipartite-matching",
    "u-flow": "uflow",
    "eds": "edge-dominating-set",
    "edge-domination": "edge-dominating-set",
    "vc": "vertex-cover",
    "ids": "independent-dominating-set",
    "independent-domination": "independent-dominating-set",
    "ds": "dominating-set",
    "domination": "dominating-set",
    "independence": "independent-set",
    "matrix": "matrix-domination",
    "satisfiability": "sat",
    "cnf": "sat",
    "maxsat": "wcnf",
}


def canonical(name: str, among: Collection[str] = TRAITS) -> str:
    """Return the one name of a problem that may be given by an alias or in another case."""
    plain = str(name).lower().replace("_", "-").replace(" ", "-")
    plain = _ALIASES.get(plain, plain)
    if plain not in among:
        raise InputError(f"unknown problem {name!r}; choose from: {', '.join(among)}")
    return plain
