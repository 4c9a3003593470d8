"""This engine is the bitset search without weights, in a form that logs each subproblem.

A solution that beats the incumbent must expose a certain number of vertices, which the row `@room`
states. A clique has at most one of them, and this refutes most subproblems. An exposed set that is
large enough is refuted by a barrier (see `core/blossom.py`), whose odd pieces keep the other
vertices from all being matched.

The checker takes as long over a subproblem as the interpreter does. So this loop is not compiled,
and a small graph needs no compiler.
"""

from __future__ import annotations

from functools import lru_cache

import numpy as np

from mmtool.matching.core.bitsets import cover_by_cliques, members
from mmtool.matching.core.blossom import FORCED, GONE, IMPOSSIBLE, SIZE, match, new_forest
from mmtool.matching.core.component import Component
from mmtool.matching.orders.by_degree import MOST_VERTICES, busiest_last
from mmtool.matching.workbench import Workbench
from mmtool.proofs.matching_rows import connected_parts, odd_set
from mmtool.proofs.steps import clause, summed
from mmtool.runtime.compiler.jit import as_lists
from mmtool.runtime.engine import Engine, Gives
from mmtool.runtime.run import Run
from mmtool.runtime.work import CALL, LOOKUP, WAIT, Worker

# The derivations of so many cliques are kept.
_KEPT_CLIQUES = 1 << 16


def _once_the_optimum_is_known(bench: Workbench, _run: Run) -> list[Worker]:
    """Return a worker that waits until another engine has proven the optimum, and then logs it.

    Where no compiled search finds the optimum, this far slower one has no hope.
    """

    def search() -> Worker:
        while not bench.best.proven:
            yield WAIT
        yield from Enumeration(bench.component).search()

    return [search()]


def _fits(bench: Workbench) -> bool:
    """In a bipartite graph the cliques are mere edges, and branch and cut does far better."""
    is_small = bench.free_count <= MOST_VERTICES
    return is_small and not bench.is_weighted and bench.component.left is None


ENUMERATION = Engine("enumeration", Gives.LOGGED_BOUNDS, _once_the_optimum_is_known, _fits)
BRIEF_ENUMERATION = Engine[Workbench](
    "enumeration", Gives.LOGGED_BOUNDS, lambda bench, run: [Enumeration(bench.component).search()]
)


class Enumeration:
    """An enumeration proves the incumbent of a component with a log optimal, or proves nothing."""

    def __init__(self, component: Component) -> None:
        assert component.log is not None
        self._component, self._log = component, component.log
        self._subgraph = component.log.subgraph
        self._clique = lru_cache(_KEPT_CLIQUES)(self._derive_clique)
        vertices, adjacent = busiest_last(component)
        self._vertex_of: list[int] = vertices.tolist()
        rows = np.packbits(adjacent, axis=1, bitorder="little")
        self._conflicts = [int.from_bytes(row.tobytes(), "little") for row in rows]

    def search(self) -> Worker:
        """Search to the end.

        Level d has exposed `chosen[:d]`, and has `counts[d]` clauses, called `@n{d}_{i}`.
        """
        component, best = self._component, self._component.best
        stream = self._log.proof.stream()
        names = self._subgraph.names[component.edge_count :]
        rows = summed(f"@v{v}" for v in self._subgraph.vertices.tolist())
        lines = [f"@room pol {rows} @better 2 * +;\n"]
        chosen: list[int] = []
        open_sets, counts = [(1 << len(self._vertex_of)) - 1], [0]
        covers = [cover_by_cliques(open_sets[0], self._conflicts)]
        while covers:
            if len(lines) >= 100:
                stream.write("".join(lines))
                yield len(lines) * (CALL / 2 + 5 * LOOKUP * len(self._vertex_of))
                lines = []
            cliques, depth = covers[-1], len(chosen)
            if depth + len(cliques) < component.vertex_count - 2 * (best.value - 1):
                sums = [self._clique(clique) for clique in cliques if clique.bit_count() > 1]
                reason = f"{summed(sums)} @room +" if sums else "@room"
            elif cliques:
                bit = cliques[-1].bit_length() - 1
                cliques[-1] ^= 1 << bit
                if not cliques[-1]:
                    cliques.pop()
                open_sets[-1] ^= 1 << bit
                chosen.append(self._vertex_of[bit])
                open_sets.append(open_sets[-1] & ~self._conflicts[bit])
                covers.append(cover_by_cliques(open_sets[-1], self._conflicts))
                counts.append(0)
                continue
            else:
                reason = self._evaluate(chosen)
                yield 5 * CALL + 50 * LOOKUP * component.edge_count
            path = clause([f"~{self._log.flag}", *(names[v] for v in chosen)])
            children = "".join([f" @n{depth}_{i}" for i in range(counts.pop())])
            label = f"@n{depth - 1}_{counts[-1]} " if depth else ""
            lines.append(f"@a pol {reason};\n{label}rup {path};\ndel id @a{children};\n")
            del covers[-1], open_sets[-1]
            if depth:
                chosen.pop()
                counts[-1] += 1
        stream.write("".join(lines))
        self._log.refuters.append(lambda bound: stream.blocks())
        best.rule_out_better("branch", is_logged=True)

    def _derive_clique(self, bits: int) -> str:
        return self._subgraph.clique([self._vertex_of[bit] for bit in members(bits)])

    def _evaluate(self, exposed: list[int]) -> str:
        """Offer the best solution that exposes just these vertices. Derive that none costs less."""
        component, subgraph = self._component, self._subgraph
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
        numbers = subgraph.vertices.tolist()
        terms = [f"@v{v}" + " 2 *" * (i in barrier) for i, v in enumerate(numbers) if i not in even]
        for part in connected_parts(subgraph.rows_between, even):
            terms.append(f"{odd_set([numbers[vertex] for vertex in part])} 2 *")
        return summed([*terms, "@better 2 *"])
