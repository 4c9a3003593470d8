"""From satisfiability to sets of vertices, each with a threshold.

For a cover, each variable is an edge between its two literals, and each clause is a clique whose
members are joined to their literals (Garey and Johnson 1979). A cover needs one vertex for each
variable, and all but one of each clique. With no more than that, its literals are an assignment,
and the member that each clique leaves out is a true literal. An empty clause lowers the threshold
by 1, so that no cover meets it. An independent set is what a cover leaves.

For domination, each variable is a triangle of its two literals and a spare vertex, and each clause
is a vertex that is joined to its literals. The spare vertices need one vertex of each triangle.
With no more than that, each clause has a chosen literal.

The numberings are stored formats. Vertices count from 1. Each variable in turn has its positive
literal, its negative one and any spare vertex, and the members of the clauses, or the clauses,
follow in order. The edges of the variables come first, and then those of each clause in turn.
"""

from __future__ import annotations

from dataclasses import replace
from itertools import combinations

import numpy as np

from reductions.defining import Indexed, rule
from reductions.problems.graph import Graph
from reductions.problems.models.cnf import Cnf
from reductions.rules.common import numbered
from reductions.tracing import EDGE, NODE, Link, links

_LITERALS = "positive literal", "negative literal"
_CLIQUES = "an edge for each variable and a clique for each clause (Garey and Johnson 1979)"


def _place(literal: int, width: int) -> int:
    """Return the vertex of a literal, in a graph with `width` vertices for each variable."""
    return width * (abs(literal) - 1) + (literal < 0)


def _graph(count: int, edges: list[tuple[int, int]]) -> Graph:
    return Graph(numbered(count), np.array(edges, dtype=np.int64).reshape(-1, 2))


def _truth(vertices: np.ndarray, variable_count: int, width: int) -> np.ndarray:
    """Return the assignment that makes a variable true if `vertices` has its positive literal."""
    return np.isin(width * np.arange(variable_count), vertices)


def _cover_size(formula: Cnf) -> tuple[int, int]:
    n, lengths = formula.variable_count, list(map(len, formula))
    return 2 * n + sum(lengths), n + sum(k * (k + 1) // 2 for k in lengths)


def _cover(formula: Cnf) -> Indexed:
    n, cliques = formula.variable_count, []
    edges, count = [(2 * variable, 2 * variable + 1) for variable in range(n)], 2 * n
    for clause in formula:
        members = {count + place: _place(literal, 2) for place, literal in enumerate(clause)}
        edges += [*combinations(members, 2), *members.items()]
        cliques.append(members)
        count += len(clause)

    def push(truth: np.ndarray) -> np.ndarray:
        inside = np.ones(count, dtype=bool)
        inside[2 * np.arange(n) + truth] = False
        for members in cliques:
            inside[next(member for member, literal in members.items() if inside[literal])] = False
        return np.flatnonzero(inside)

    def node_links() -> list[Link]:
        own = [Link(EDGE, j, f"literal {x}") for j, clause in enumerate(formula) for x in clause]
        return links(NODE, n, *_LITERALS) + own

    return Indexed(
        _graph(count, edges),
        lambda cover: _truth(cover, n, 2),
        push,
        node_links=node_links,
        threshold=count - n - len(formula),
    )


@rule(
    "sat",
    "vertex-cover",
    size=_cover_size,
    growth="2n + L vertices, for n variables and L literals in m clauses; threshold n + L - m",
    reference=_CLIQUES,
)
def sat_to_cover(formula: Cnf) -> Indexed:
    """Build the graph."""
    return _cover(formula)


@rule(
    "sat",
    "independent-set",
    size=_cover_size,
    growth="the graph of sat-to-cover; threshold n + m, which the optimum must reach",
    reference=_CLIQUES,
)
def sat_to_independence(formula: Cnf) -> Indexed:
    """Build the same graph."""
    cover = _cover(formula)
    everything = np.arange(cover.target.node_count)
    return replace(
        cover,
        lift=lambda chosen: cover.lift(np.setdiff1d(everything, chosen)),
        push=lambda truth: np.setdiff1d(everything, cover.push(truth)),
        threshold=len(everything) - cover.threshold,
    )


def _domination_size(formula: Cnf) -> tuple[int, int]:
    corners = 3 * formula.variable_count
    return corners + len(formula), corners + sum(map(len, formula))


@rule(
    "sat",
    "dominating-set",
    size=_domination_size,
    growth="3n + m vertices, 3n + L edges; threshold n",
    reference="a triangle for each variable, and for each clause a vertex next to its literals",
)
def sat_to_domination(formula: Cnf) -> Indexed:
    """Build the graph."""
    n, m = formula.variable_count, len(formula)
    edges = [
        pair for first in range(0, 3 * n, 3) for pair in combinations(range(first, first + 3), 2)
    ]
    edges += [(3 * n + j, _place(x, 3)) for j, clause in enumerate(formula) for x in clause]
    return Indexed(
        _graph(3 * n + m, edges),
        lambda chosen: _truth(chosen, n, 3),
        lambda truth: 3 * np.arange(n) + ~truth,
        node_links=lambda: links(NODE, n, *_LITERALS, "spare vertex") + links(EDGE, m),
        threshold=n,
    )
