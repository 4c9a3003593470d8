"""Writing down what the searches learn, as the steps of a proof."""

from __future__ import annotations

import itertools

import numpy as np

from mmtool.flow.engines.learning.clauses import BORN, GLUE, HEADER, LENGTH
from mmtool.flow.engines.learning.formula import Formula
from mmtool.flow.engines.learning.state import NODE_SET
from mmtool.flow.witnesses import Witnesses


def literal_names(formula: Formula, nodes: np.ndarray) -> list[str]:
    """Return the term of each literal. The last arc is not in the model, and has none."""
    arcs = formula.arc_order.tolist()
    variables = [*(f"z{arc}" for arc in arcs), "", *(f"p{node}" for node in nodes.tolist())]
    return [f"1 {sign}{name}" if name else "" for name in variables for sign in ("", "~")]


class Witness:
    """Writes the proof steps of one search to its own `stream`.

    What the search learnt at higher targets holds at its last one, so the steps name no target. A
    clause is labelled by the conflict at which it was learnt, and a knapsack by a running count.
    `_pool` has the labels of the knapsacks in use.
    """

    def __init__(self, witnesses: Witnesses, names: list[str]) -> None:
        self._steps, self.stream, self._names = witnesses.steps, witnesses.proof.stream(), names
        self._node_count = len(witnesses.nodes)
        self._pool, self._numbers, self._units = list[str](), itertools.count(), 0

    def learnt(self, records: np.ndarray) -> None:
        """Write the steps for a journal."""
        numbers, lines, end, name = records.tolist(), [], 0, self._names.__getitem__
        while end < len(numbers):
            start, end = end, end + HEADER + numbers[end + LENGTH]
            if numbers[start + GLUE] == NODE_SET:
                self._pool.append(f"@h{next(self._numbers)}")
                lines.append(f"{self._pool[-1]} {self._hoffman(records[start + HEADER : end])}\n")
            else:
                terms = " ".join(map(name, numbers[start + HEADER : end]))
                lines.append(f"@k{numbers[start + BORN]} rup {terms} >= 1;\n")
        self.stream.write("".join(lines))

    def overloaded(self, nodes: np.ndarray) -> None:
        """Write the condition for a set of nodes that was found outside the search."""
        self.stream.write(f"{self._hoffman(nodes)}\n")

    def settled(self, literals: np.ndarray) -> None:
        """Write down what holds at level 0, before the reasons for it are forgotten."""
        terms = filter(None, map(self._names.__getitem__, literals[self._units :].tolist()))
        self.stream.write("".join(f"rup {term} >= 1;\n" for term in terms))
        self._units = len(literals)

    def forgot_clauses(self, births: np.ndarray) -> None:
        """Delete from the proof the clauses that were learnt at these conflicts."""
        self._delete([f"@k{birth}" for birth in births.tolist() if birth])

    def kept_knapsacks(self, kept: np.ndarray) -> None:
        """Delete from the proof the knapsacks outside this mask."""
        self._delete(list(itertools.compress(self._pool, ~kept)))
        self._pool = list(itertools.compress(self._pool, kept))

    def _delete(self, labels: list[str]) -> None:
        if labels:
            self.stream.write(f"del id {' '.join(labels)};\n")

    def _hoffman(self, nodes: np.ndarray) -> str:
        inside = np.zeros(self._node_count, dtype=bool)
        inside[nodes] = True
        return f"pol {self._steps.hoffman(inside)}"
