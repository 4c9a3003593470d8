"""This module writes the kernel's rules as `red` steps for VeriPB.

A `red` step adds a row. Its *witness* is a substitution that turns any solution into one that obeys
the row and costs no more. Every variable of a removed vertex or edge is fixed afterwards, at least
by propagation, so a later step can speak of the remaining graph alone.

If VeriPB has to propagate from the negation of a step, it then propagates all that is fixed anew,
which takes quadratic time in all. So whatever a step must show is made to be a row that exists, or
part of the negation itself.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator

import numpy as np

from mmtool.matching.kernel.state import CROWN, DOMINATES, LEAVES, MEMBER
from mmtool.proofs.matching_rows import connected_parts, odd_set
from mmtool.proofs.steps import all_of, clause, summed
from reductions.problems.graph import Graph


def kernel_steps(graph: Graph, journal: np.ndarray) -> Iterator[str]:
    """Yield the steps for each rule in the journal."""
    replay = _Replay(graph)
    mates: dict[int, int] = {}
    for rule, u, v in journal.tolist():
        if rule == MEMBER:
            mates[u] = v
        elif rule == DOMINATES:
            yield from replay.exchange(u, v)
        elif rule == LEAVES:
            yield from replay.expose(u)
        else:
            yield from replay.crown(mates) if rule == CROWN else replay.overload(mates, u)
            mates = {}


class _Replay:
    """Replays the journal on a copy of the graph, and writes the steps for each rule.

    `_given[u][v]` is the variable of the edge uv. `_remaining` is the same without removed
    vertices.
    """

    def __init__(self, graph: Graph) -> None:
        self._given: dict[int, dict[int, str]] = {v: {} for v in np.unique(graph.edges).tolist()}
        for edge, (u, v) in enumerate(graph.edges.tolist()):
            self._given[u][v] = self._given[v][u] = f"x{edge}"
        self._remaining = {v: dict(edges) for v, edges in self._given.items()}

    def expose(self, u: int) -> Iterator[str]:
        """Fix u as exposed. All its neighbours are covered, so by its row it saves nothing."""
        if u in self._given:
            yield f"red 1 ~y{u} >= 1 : y{u} 0{_set_to(0, self._given[u].values())};"
            self._remove([u])

    def exchange(self, u: int, v: int) -> Iterator[str]:
        """Force u, which dominates v. If u is exposed, the witness puts it in the place of v."""
        at_u, moved = self._given[u], {w: x for w, x in self._remaining[v].items() if w != u}
        swaps = "".join([f" {x} {at_u[w]} {at_u[w]} {x}" for w, x in moved.items()])
        unused = _set_to(0, [x for w, x in at_u.items() if w not in moved])
        covered = [f"~y{w}" for w in [v, *self._given[v]] if w != u]
        otherwise = [*covered, *at_u.values(), *self._removed_edges([v])]
        yield f"@b ia{_minus(moved.values())} >= -1 : @v{v};"
        yield _force(u, otherwise, f" y{u} 1 y{v} 0{swaps}{unused}")

    def crown(self, mates: dict[int, int]) -> Iterator[str]:
        """Fix the matching on pieces, whose vertices are the keys of `mates`, and their barrier."""
        barrier, chosen = self._barrier(mates)
        if chosen:
            cost, witness = self._rematched(mates, barrier, chosen)
            row = all_of(chosen)
            if len(chosen) == 1:
                row = clause([*chosen, *self._premises(mates, barrier)])
            yield f"{cost}\nred {row} :{witness};"
            yield from (f"rup 1 y{v} >= 1;" for v in barrier)
        self._remove([*mates, *barrier])

    def overload(self, mates: dict[int, int], u: int) -> Iterator[str]:
        """Force u. If u is exposed, the witness matches it at no cost to the unmatched member."""
        mates = {member: u if mate < 0 else mate for member, mate in mates.items()}
        barrier, chosen = self._barrier(mates)
        cost, witness = self._rematched(mates, barrier, chosen)
        yield cost
        yield _force(u, self._premises(mates, barrier), witness)

    def _barrier(self, mates: dict[int, int]) -> tuple[list[int], list[str]]:
        """Return the mates outside the pieces, and all the edges of the matching."""
        chosen = dict.fromkeys([self._remaining[u][v] for u, v in mates.items() if v >= 0])
        return [v for v in mates.values() if v >= 0 and v not in mates], list(chosen)

    def _rematched(
        self, mates: dict[int, int], barrier: list[int], chosen: list[str]
    ) -> tuple[str, str]:
        """Return the steps to the row `@b`, and the witness that takes the edges `chosen`.

        `@b` says that no solution costs less than those edges on the pieces and their barrier.
        """
        edges = dict.fromkeys([x for v in [*mates, *barrier] for x in self._remaining[v].values()])
        covers, reasons = [f"y{v}" for v in barrier], [f"@v{v}" for v in barrier]
        pieces = connected_parts(self._remaining, mates)
        reasons += [odd_set(piece) for piece in pieces if len(piece) > 1]
        cost = "".join([f" 1 {y}" for y in covers]) + _minus(edges)
        least = len(covers) - len(chosen)
        steps = f"@a pol {summed(reasons)};\n@b ia{cost} >= {least} : @a;\ndel id @a;"
        for x in chosen:
            del edges[x]
        return steps, _set_to(1, [*covers, *chosen]) + _set_to(0, edges)

    def _premises(self, mates: dict[int, int], barrier: list[int]) -> list[str]:
        """Return the negations of what is known: pieces are covered, and removed edges unused."""
        return [f"~y{v}" for v in mates] + self._removed_edges([*mates, *barrier])

    def _removed_edges(self, vertices: list[int]) -> list[str]:
        given, remaining = self._given, self._remaining
        return [x for v in vertices for w, x in given[v].items() if w not in remaining]

    def _remove(self, vertices: Iterable[int]) -> None:
        for vertex in vertices:
            for other in self._remaining.pop(vertex):
                del self._remaining[other][vertex]


def _force(u: int, otherwise: list[str], witness: str) -> str:
    """Return the steps that force u, and then delete the row `@b`.

    The literals `otherwise` must all be false if u is exposed.
    """
    row = clause([f"y{u}", *otherwise])
    return f"@a red {row} :{witness};\nrup 1 y{u} >= 1;\ndel id @a @b;"


def _set_to(value: int, variables: Iterable[str]) -> str:
    return "".join([f" {variable} {value}" for variable in variables])


def _minus(variables: Iterable[str]) -> str:
    return "".join([f" -1 {variable}" for variable in variables])
