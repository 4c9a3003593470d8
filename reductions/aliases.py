"""Names for the types that depend on the problem, or on the caller's libraries.

Users add problems of their own, so these stay open: each says what a value is for, and the adapters
and verifiers check it when it arrives.
"""

from collections.abc import Hashable, Iterable
from typing import Any, TypeAlias

# A graph or network of any library, a matrix, a data frame or edges: what `as_graph` takes.
GraphLike: TypeAlias = Any
# What a problem's `adapt` returns: a `Graph`, a `Network`, an export, or a user's own.
Instance: TypeAlias = Any
# A solution in the caller's labels: pairs, vertices, a flow dict, rows, paths or a result.
Solution: TypeAlias = Any
# A solution in its problem's inner form: an array of indices, an `Exact` or `Paths`.
Encoded: TypeAlias = Any
# A `kind`, and the labels and numbers that show a fault.
Witness: TypeAlias = dict[str, Any]
# An object that `--json` prints or a file holds. Its numbers may be Decimals and Fractions.
JsonObject: TypeAlias = dict[str, Any]
# The capacities of vertices: a number for all, a mapping, or the name of a node attribute.
Capacities: TypeAlias = Any
# A node, several nodes, or None for the network's own.
Terminals = Hashable | Iterable[Hashable] | None
