"""This module derives the hull and its cuts from the model of a proof.

The model stays that of `proofs/flow_model.py`, which knows nothing of the hull. The record of the
branch and cut then needs each row of the program under its number, and the row `@better`.
"""

from __future__ import annotations

import itertools
from collections.abc import Iterable, Iterator

from mmtool.cutting.program import Rows
from mmtool.cutting.record import Record
from mmtool.flow.hull.cover_search import FULL, LOOSE
from mmtool.flow.hull.lemmas import Form, Lemmas, combined, not_negative
from mmtool.flow.hull.model import GETS, ROOM, SENDS
from mmtool.flow.hull.normal_steps import NormalSteps
from mmtool.flow.hull.problem import HullProblem
from mmtool.flow.hull.states import BACK, CUT
from mmtool.flow.hull.terms import NO_COLUMN
from mmtool.flow.witnesses import Witnesses
from mmtool.proofs.log import Step
from mmtool.proofs.steps import by_sum, summed


def record_of(problem: HullProblem, witnesses: Witnesses) -> Record:
    """Return a record for the search, and set the `refuter` of the witnesses to read from it."""
    derivation = _Derivation(problem, witnesses)
    record = Record(witnesses.proof, derivation.names, derivation.cover)

    def refute(bound: int) -> Iterable[Step] | None:
        # The source is always inside, so the steps end in a contradiction.
        tree = record.refutation(bound - problem.offset, derivation.source_is_inside)
        if tree is None:
            return None
        steps = itertools.chain(derivation.program(bound), tree)
        return witnesses.steps.bound(bound, derivation.normal.steps(), steps)

    witnesses.refuter = refute
    return record


class _Derivation:
    """Writes the steps that derive the program and its cuts.

    `names` has the variable of each column, or its bits. The cuts are derived while the search
    runs, and the program when it ends. So the two use separate `Lemmas`.
    """

    def __init__(self, problem: HullProblem, witnesses: Witnesses) -> None:
        self._hull, self._covers, self._nodes = problem.hull, problem.covers, witnesses.nodes
        states, columns = self._hull.states, self._hull.columns
        self.normal = NormalSteps(states, witnesses.steps.model, witnesses.nodes)
        self.source_is_inside = self.normal.on_side(states.flows.source, 1)
        self._for_cuts = Lemmas(states, self.normal)
        self.names = [self.normal.on_side(node, 1) for node in columns.nodes.tolist()]
        self.names += [""] * (columns.count - len(self.names))
        for place, column in enumerate(columns.own.ravel().tolist()):
            if column != NO_COLUMN:
                bits = [f"z{place // 4}"] if place % 4 == CUT else self._for_cuts.bits(place)
                self.names[column] = " ".join(bits)

    def _form(self, terms: Iterable[tuple[int, int]], constant: int) -> Form:
        """Return the form with these columns and factors."""
        form = Form({"": constant})
        for column, factor in terms:
            form.update({bit: factor << j for j, bit in enumerate(self.names[column].split())})
        return form

    def _row(self, rows: Rows, row: int, sign: int = 1) -> str:
        span = slice(*rows.matrix.first[row : row + 2])
        factors = (sign * rows.matrix.value[span]).tolist()
        terms = zip(rows.matrix.column[span].tolist(), factors, strict=True)
        return not_negative(self._form(terms, -sign * int(rows.demand[row])))

    def program(self, bound: int) -> Iterator[str]:
        """Yield the steps to the given rows, and to `@better` from `@below`."""
        hull, lemmas = self._hull, Lemmas(self._hull.states, self.normal)
        yield from lemmas.definitions()
        for row, (kind, subject) in enumerate(zip(hull.kind, hull.subject.tolist(), strict=True)):
            text = self._row(hull.program.rows, row)
            if kind == ROOM:
                lemmas.by_ends(f"@{row}", text, subject // 4)
                yield from lemmas.taken()
            else:
                yield from self._balance(lemmas, f"@{row}", text, subject, kind)
            if row < hull.program.equations:
                converse = self._row(hull.program.rows, row, -1)
                yield from self._balance(lemmas, f"@-{row}", converse, subject, SENDS)
        yield from self._objective(lemmas, bound)

    def _splits(self, lemmas: Lemmas, node: int, side: int, kind: int) -> list[str]:
        """List the rows that turn a node's balance into that of one side, if it is on that side."""
        return [
            lemmas.split(arc, end, side, 1 if end == (kind == GETS) else -1)
            for end in range(2)
            for arc in self.normal.at[end][node]
        ]

    def _balance(self, lemmas: Lemmas, label: str, row: str, side: int, kind: int) -> list[str]:
        """Return the steps that derive the balance of one side of a node, by contradiction.

        If the row failed, the sum would put the node on its other side, where every term of the row
        is 0.
        """
        node = side // 2
        terms = [f"@{'io'[kind]}{self._nodes[node]}", *self._splits(lemmas, node, side % 2, kind)]
        return [*lemmas.taken(), by_sum(label, row, terms)]

    def _objective(self, lemmas: Lemmas, bound: int) -> Iterator[str]:
        """Derive `@better` by adding up the balances of the source's side.

        Only the cut arcs and the back arcs remain in the sum.
        """
        flows, program, at = self._hull.states.flows, self._hull.program, self.normal.at
        terms = ["@below", *self._splits(lemmas, flows.source, 1, GETS)]
        for node in sorted({*at[0], *at[1]} - {flows.source, flows.sink}):
            parts = [
                (2 * end - 1, lemmas.amount(place))
                for end in range(2)
                for arc in at[end][node]
                for place in lemmas.places(arc, end, 1)
            ]
            terms.append(f"@inside{node}")
            yield from self._balance(
                lemmas, terms[-1], not_negative(combined(*parts)), 2 * node + 1, GETS
            )
        direct = [arc for arc in at[1][flows.source] if flows.tails[arc] == flows.sink]
        terms += [lemmas.within_room(4 * arc + BACK) for arc in direct]
        yield from lemmas.taken()
        savings = enumerate((-program.cost).tolist())
        yield by_sum(
            "@better", not_negative(self._form(savings, bound - 1 - self._hull.offset)), terms
        )

    def cover(self, cuts: Rows, cut: int, label: str) -> str:
        """Derive a cut of `covers.py` by contradiction, in the terms of that module.

        Let I be the sum of all b times a / d, rounded down if `a % d` is below the rest and else
        up, less ceil(excess / d) L. The cut is `rest` times I, plus terms that are not negative. So
        if it fails, I is at most -1. But the cut is also the balance plus (d - rest) (-I - L), plus
        other terms that are not negative.
        """
        rounding, lemmas, covers = self._covers.rounding_of(cuts, cut), self._for_cuts, self._covers
        balance, divisor = int(rounding.balance[0]), int(rounding.divisor[0])
        rest = int(rounding.excess[0]) % divisor
        node, side = divmod(int(covers.sides[balance]), 2)
        first = ["@fails"]
        second = [f"@{'-' * int(covers.is_converse[balance])}{covers.rows[balance]}"]
        terms = rounding.place, rounding.room, rounding.way, rounding.coefficient % divisor
        for place, room, way, remainder in zip(*(part.tolist() for part in terms), strict=True):
            if way == LOOSE:
                (first if room > 0 else second).append(lemmas.some_amount(place))
                continue
            (second if room > 0 else first).append(lemmas.within_room(place))
            whole = (
                lemmas.within_side(place, node, side) if way == FULL else lemmas.some_share(place)
            )
            if remainder >= rest:
                second.append(f"{whole} {divisor - remainder} *")
            elif remainder:
                first.append(f"{whole} {remainder} *")
        second += ["@fails", f"{summed(first)} {rest} d {divisor - rest} *"]
        opening = f"{label} pbc {self._row(cuts, cut)} : subproof\n@fails pol -1;"
        return "\n".join([*lemmas.taken(), opening, f"pol {summed(second)};\nrup >= 1;\nqed : -1;"])
