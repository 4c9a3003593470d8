"""The bitset search without weights, in a form that writes a step for each subproblem.

A solution below the incumbent must expose `wanted` vertices (the row `@room`), and a clique has at
most one of them. A set that is large enough is refuted by a barrier: the odd pieces that keep its
cover from being matched. The checker takes as long over a subproblem as the interpreter does, so
this loop is not compiled, and a small graph needs no compiler.
"""

from __future__ import annotations

from collections.abc import Iterator
from functools import lru_cache

import numpy as np

from mmtool.matching import tuning
from mmtool.matching.core.blossom import FORCED, GONE, IMPOSSIBLE, SIZE, match, new_forest
from mmtool.matching.core.component import Component
from mmtool.matching.engines.bitset.colouring import start_colouring
from mmtool.proofs.log import Proof
from mmtool.proofs.matching_rows import Piece, clause, connected_parts, odd_set, summed
from mmtool.runtime.jit import as_lists
from mmtool.runtime.portfolio import Engine

# Open vertices as bits, in cliques; the last vertex of the last clique is exposed first.
Cliques = list[list[int]]


class Enumeration:
    """`engine` proves the incumbent optimal, or nothing. Its steps derive `~flag`."""

    def __init__(self, component: Component, piece: Piece, flag: str, proof: Proof) -> None:
        self._component, self._piece, self._flag = component, piece, flag
        self._part, self._is_done = proof.part(), False
        self._clique = lru_cache(tuning.KEPT_CLIQUES)(self._derive_clique)
        self.engine = self._search()

    def refutation(self) -> Iterator[bytes] | None:
        """Return the steps, if the search is complete."""
        return self._part.blocks() if self._is_done else None

    def _search(self) -> Engine:
        """Level d has exposed `chosen[:d]`. It has `counts[d]` clauses, called `@n{d}_{i}`."""
        component, best = self._component, self._component.best
        stack = start_colouring(component)[0]
        self._vertex_of: list[int] = stack.vertex_of.tolist()
        self._conflicts = [int.from_bytes(row.tobytes(), "little") for row in stack.conflicts]
        names = self._piece.names[component.edge_count :]
        rows = summed(f"@v{v}" for v in self._piece.vertices.tolist())
        lines = [f"@room pol {rows} @better 2 * +;\n"]
        chosen: list[int] = []
        open_sets, counts = [(1 << len(self._vertex_of)) - 1], [0]
        covers = [self._cover(open_sets[0])]
        while covers:
            if len(lines) >= tuning.LINES_PER_SLICE:
                self._part.write("".join(lines))
                yield len(lines) * tuning.LINE_WORK.of(len(self._vertex_of))
                lines = []
            cliques, depth = covers[-1], len(chosen)
            if depth + len(cliques) < component.vertex_count - 2 * (best.value - 1):
                sums = [self._clique(*clique) for clique in cliques if len(clique) > 1]
                reason = f"{summed(sums)} @room +" if sums else "@room"
            elif cliques:
                bit = cliques[-1].pop()
                if not cliques[-1]:
                    cliques.pop()
                open_sets[-1] ^= 1 << bit
                chosen.append(self._vertex_of[bit])
                open_sets.append(open_sets[-1] & ~self._conflicts[bit])
                covers.append(self._cover(open_sets[-1]))
                counts.append(0)
                continue
            else:
                reason = self._evaluate(chosen)
                yield tuning.BARRIER_WORK.of(component.edge_count)
            path = clause([f"~{self._flag}", *(names[v] for v in chosen)])
            children = "".join([f" @n{depth}_{i}" for i in range(counts.pop())])
            label = f"@n{depth - 1}_{counts[-1]} " if depth else ""
            lines.append(f"@a pol {reason};\n{label}rup {path};\ndel id @a{children};\n")
            del covers[-1], open_sets[-1]
            if depth:
                chosen.pop()
                counts[-1] += 1
        self._part.write("".join(lines))
        self._is_done = True
        best.rule_out_better("branch")

    def _cover(self, left: int) -> Cliques:
        cliques, conflicts = [], self._conflicts
        while left:
            clique, fitting = [], left
            while fitting:
                lowest = fitting & -fitting
                bit = lowest.bit_length() - 1
                clique.append(bit)
                left ^= lowest
                fitting &= conflicts[bit]
            cliques.append(clique)
        return cliques

    def _derive_clique(self, *bits: int) -> str:
        return self._piece.clique([self._vertex_of[bit] for bit in bits])

    def _evaluate(self, exposed: list[int]) -> str:
        """Offer the best solution that covers all the others, and derive that none costs less."""
        component, piece = self._component, self._piece
        roles = np.full(component.vertex_count, FORCED)
        roles[exposed] = GONE
        graph, role, forest = map(as_lists, (component.adjacency, roles, new_forest(len(roles))))
        even: set[int] = set()
        for vertex in range(len(role)):
            is_due = role[vertex] == FORCED and forest.mate[vertex] < 0
            if is_due and match(graph, role, forest, vertex, 1 << 60) == IMPOSSIBLE:
                even.update(forest.even[: forest.tally[SIZE]])
        component.offer_mates(np.array(forest.mate), "branch")
        barrier = {forest.mate[vertex] for vertex in even} - even
        numbers = piece.vertices.tolist()
        terms = [f"@v{v}" + " 2 *" * (i in barrier) for i, v in enumerate(numbers) if i not in even]
        for part in connected_parts(piece.rows_between, even):
            terms.append(f"{odd_set([numbers[vertex] for vertex in part])} 2 *")
        return summed([*terms, "@better 2 *"])
