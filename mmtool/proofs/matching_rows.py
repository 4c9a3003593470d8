"""The text of proof steps that derive rows from the matching model.

The numbers in the names of variables and in the model's labels are those of the whole graph.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping, Sequence
from functools import cached_property

import numpy as np

from mmtool.proofs.steps import clique, summed


def odd_set(vertices: Sequence[int]) -> str:
    """Derive that a matching has at most (k - 1) / 2 edges among k vertices, for odd k."""
    weakened = " ".join(f"y{v} w" for v in vertices)
    return f"{summed(f'@v{v}' for v in vertices)} {weakened} 2 c"


def connected_parts(
    neighbours: Mapping[int, Iterable[int]] | Sequence[Iterable[int]], members: Iterable[int]
) -> Iterator[list[int]]:
    """Yield the components of the subgraph on some vertices."""
    unseen = set(members)
    while unseen:
        part = [unseen.pop()]
        for vertex in part:
            reached = [other for other in neighbours[vertex] if other in unseen]
            unseen.difference_update(reached)
            part += reached
        yield part


class Subgraph:
    """Some edges of the graph, together with their ends.

    The *columns* of a subgraph are its edges, followed by its vertices. `ends` gives the ends of
    each edge as places in `vertices`. The objective is that of the model, restricted to the
    columns.
    """

    def __init__(self, all_ends: np.ndarray, edge_ids: np.ndarray) -> None:
        self.edge_ids = edge_ids
        self.vertices, ends = np.unique(all_ends[edge_ids], return_inverse=True)
        self.ends = ends.reshape(-1, 2)

    @cached_property
    def names(self) -> list[str]:
        """The variable of each column."""
        return [f"x{e}" for e in self.edge_ids.tolist()] + [f"y{v}" for v in self.vertices.tolist()]

    @cached_property
    def rows_between(self) -> list[dict[int, str]]:
        """`rows_between[u][v]` is the label of the model's row for the edge between u and v."""
        rows: list[dict[int, str]] = [{} for _ in self.vertices]
        for edge, (u, v) in zip(self.edge_ids.tolist(), self.ends.tolist(), strict=True):
            rows[u][v] = rows[v][u] = f"@e{edge}"
        return rows

    def at_least(self, weights: np.ndarray | None, bound: int) -> str:
        """Return the row that bounds the objective."""
        costs = [-1] * len(self.ends) + [1] * len(self.vertices)
        terms = zip(costs if weights is None else weights.tolist(), self.names, strict=False)
        return "".join(f"{cost} {name} " for cost, name in terms) + f">= {bound}"

    def given_rows(self, is_weighted: bool, required: np.ndarray) -> Iterator[str]:
        """Derive the rows of a component's program, which has these `required` edges."""
        yield from self.vertex_rows(is_weighted)
        yield from self.edge_rows(required)

    def pooled_rows(
        self, is_pooled: np.ndarray, kept: np.ndarray, required: np.ndarray
    ) -> Iterator[str]:
        """Derive the rows of the relaxation in `matching/model/pooled.py`, on the `kept` edges.

        `@better` is rewritten as a bound on the cost of that relaxation, which counts half edges.
        """
        yield from self.vertex_rows(is_weighted=False)
        slacks = (f"@{place}" for place in np.flatnonzero(is_pooled).tolist())
        yield f"@better pol {summed(['@better 2 *', *slacks])};"
        yield from self.vertex_rows(is_weighted=False, edges=kept)
        yield from self.edge_rows(required)

    def vertex_rows(
        self, is_weighted: bool, edges: np.ndarray | slice = slice(None)
    ) -> Iterator[str]:
        """Derive the row of the vertex at each place i, with the label `@i`.

        Without weights the row has only these `edges`. With weights it is the model's own row, and
        its converse gets the label `@-i`.
        """
        terms = [f"1 y{v}" for v in self.vertices.tolist()]
        for edge, (u, v) in zip(
            self.edge_ids[edges].tolist(), self.ends[edges].tolist(), strict=True
        ):
            terms[u] += f" -1 x{edge}"
            terms[v] += f" -1 x{edge}"
        for place, v in enumerate(self.vertices.tolist()):
            if is_weighted:
                yield f"@{place} pol @v{v};\n@-{place} pol @w{v};"
            else:
                yield f"@{place} ia {terms[place]} >= 0 : @v{v};"

    def edge_rows(self, edges: np.ndarray) -> Iterator[str]:
        """Derive y_u + y_v - x_uv >= 1 for these edges. Their labels follow the vertex rows'."""
        ends = self.vertices[self.ends[edges]].tolist()
        pairs = zip(self.edge_ids[edges].tolist(), ends, strict=True)
        for row, (e, (u, v)) in enumerate(pairs, len(self.vertices)):
            yield (
                f"@a ia 1 y{u} 1 ~x{e} >= 1 : @v{u};\n@b ia 1 y{v} 1 ~x{e} >= 1 : @v{v};\n"
                f"@{row} pol @a @b + @e{e} + 2 d;\ndel id @a @b;"
            )

    def clique(self, members: Sequence[int]) -> str:
        """Derive that at most one vertex of a clique is exposed."""
        rows = self.rows_between
        return clique(members, lambda u, v: rows[u][v])

    def biclique(self, label: str, one: Sequence[int], other: Sequence[int]) -> str:
        """Derive y(A) + y(B) - x(A, B) >= k for two sides of k vertices that are joined in full.

        If the row fails, the vertex rows of each side show that the other has an exposed vertex.
        Exposing any vertex of B would cover A, so B is covered, which is the contradiction.
        """
        xs = [[f"x{self.rows_between[a][b].removeprefix('@e')}" for b in other] for a in one]
        ys = [[f"y{v}" for v in self.vertices[list(side)].tolist()] for side in (one, other)]
        terms = [f"1 {y}" for y in ys[0] + ys[1]] + [f"-1 {x}" for row in xs for x in row]
        steps = [f"{label} pbc {' '.join(terms)} >= {len(one)} : subproof\n@n pol -1;"]
        for side, edges in (ys[0], xs), (ys[1], [list(row) for row in zip(*xs, strict=True)]):
            for place, (y, own) in enumerate(zip(side, edges, strict=True)):
                steps.append(f"@a{place} ia 1 {y} -1 {' -1 '.join(own)} >= 0 : @v{y[1:]};")
            steps.append(f"pol {summed(['@n', *(f'@a{place}' for place in range(len(side)))])};")
        steps += [f"rup 1 {y} >= 1;" for y in ys[1]]
        return "\n".join([*steps, "rup >= 1;", "qed : -1;"])

    def half_of(self, disjoint: np.ndarray) -> str:
        """Derive that twice the unweighted objective is at least the number of covered vertices.

        The sum also uses that each of the `disjoint` edges has a covered end. Any other vertex that
        must be covered is left to unit propagation.
        """
        rows = [f"@v{v}" for v in self.vertices.tolist()]
        return summed(rows + [f"@e{e}" for e in self.edge_ids[disjoint].tolist()])
