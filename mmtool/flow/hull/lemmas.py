"""This module splits the amounts of a proof's model by state, and derives facts about one arc.

Bit j of the amount in a state is a new variable: bit j of the arc's amount, and both ends on those
sides. A cut arc needs no such bits, since its amount is its capacity times z. Once the sides of an
arc's ends are set, unit propagation sets all its bits that matter. So each fact follows by cases.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator

from mmtool.flow.hull.normal_steps import NormalSteps
from mmtool.flow.hull.states import BACK, CUT, States
from mmtool.flow.hull.terms import SHARES
from mmtool.proofs.steps import by_cases, clause, summed

# A linear form has a factor for each variable, and under "" its constant.
Form = Counter[str]


def combined(*parts: tuple[int, Form]) -> Form:
    """Return a sum of multiples of forms."""
    total = Form()
    for factor, form in parts:
        total.update({name: factor * value for name, value in form.items()})
    return total


def not_negative(form: Form) -> str:
    """Return the row that says that a form is at least 0."""
    return (
        "".join(f"{value} {name} " for name, value in form.items() if name and value)
        + f">= {-form['']}"
    )


class Lemmas:
    """Derives facts about single arcs on demand.

    A method that returns the label of a row first derives that row, unless it has done so before.
    The steps collect until `taken` is called. A `place` is 4a + state for a state of the arc a. An
    `end` is 0 for the arc's tail and 1 for its head.
    """

    def __init__(self, states: States, normal: NormalSteps) -> None:
        self._normal, flows = normal, states.flows
        self._ends: list[list[int]] = flows.network.arcs.tolist()
        self._capacity: list[int] = flows.capacity.tolist()
        self._room: list[int] = states.room.ravel().tolist()
        self._occurs: list[list[bool]] = states.occurs.tolist()
        self._constants = {flows.source: Form({"": 1}), flows.sink: Form()}
        self._steps: list[str] = []
        self._known: set[str] = set()

    def taken(self) -> list[str]:
        """Return the steps since the last call."""
        steps, self._steps = self._steps, []
        return steps

    def side(self, node: int, side: int) -> Form:
        """Return the form that is 1 if a node is on a side."""
        inside = self._constants.get(node, Form({self._normal.on_side(node, 1): 1}))
        return combined((2 * side - 1, inside), (1 - side, Form({"": 1})))

    def share(self, place: int) -> Form:
        """Return the share of a state that occurs, as the program has it."""
        arc, state = divmod(place, 4)
        tail, head = (self.side(node, 1) for node in self._ends[arc])
        cut = Form({f"z{arc}": 1}) if self._occurs[arc][BACK] else combined((1, tail), (-1, head))
        forms = Form({"": 1}), tail, head, cut if self._occurs[arc][CUT] else Form()
        return combined(*zip(SHARES[state].tolist(), forms, strict=True))

    def amount(self, place: int) -> Form:
        """Return the amount in a state."""
        if place % 4 == CUT:
            return combined((self._room[place], self.share(place)))
        return Form({bit: 1 << number for number, bit in enumerate(self.bits(place))})

    def bits(self, place: int) -> list[str]:
        """Name the bits of the amount in a state other than `CUT`."""
        return [f"y{place}_{number}" for number in range(self._room[place].bit_length())]

    def definitions(self) -> Iterator[str]:
        """Yield the steps that introduce the bits of all amounts."""
        on_side = self._normal.on_side
        for place in range(len(self._room)):
            (arc, state), bits = divmod(place, 4), self.bits(place)
            (tail, head), (near, far) = self._ends[arc], divmod(state, 2)
            both = f"1 {on_side(tail, near)} 1 {on_side(head, far)}"
            not_both = f"1 {on_side(tail, 1 - near)} 1 {on_side(head, 1 - far)}"
            for number, bit in enumerate(bits if state != CUT else []):
                yield f"red 3 ~{bit} 1 x{arc}_{number} {both} >= 3 : {bit} -> 0;"
                yield f"red 1 {bit} 1 ~x{arc}_{number} {not_both} >= 1 : {bit} -> 1;"

    def by_ends(self, label: str, row: str, arc: int) -> str:
        """Derive a row that propagation confirms once the sides of an arc's ends are set."""
        if label not in self._known:
            self._known.add(label)
            literals = [self._normal.on_side(node, 1) for node in self._ends[arc]]
            self._steps.append(by_cases(label, row, literals))
        return label

    def within_room(self, place: int) -> str:
        """Return the label of the row that an amount is at most its room times its share."""
        form = combined((self._room[place], self.share(place)), (-1, self.amount(place)))
        return self.by_ends(f"@room{place}", not_negative(form), place // 4)

    def some_amount(self, place: int) -> str:
        """Return a term for a `pol` sum, which says that an amount is not negative."""
        if place % 4 == CUT:
            return f"{self.some_share(place)} {self._room[place]} *"
        self._steps.append(f"@amount{place} rup {not_negative(self.amount(place))};")
        return f"@amount{place}"

    def some_share(self, place: int) -> str:
        """Return the label of the row that a share is not negative."""
        return self.by_ends(f"@share{place}", not_negative(self.share(place)), place // 4)

    def within_side(self, place: int, node: int, side: int) -> str:
        """Return the label of the row that a state's share is 0 unless `node` is on `side`."""
        form = combined((1, self.side(node, side)), (-1, self.share(place)))
        return self.by_ends(f"@side{place}_{node}", not_negative(form), place // 4)

    def places(self, arc: int, end: int, side: int) -> list[int]:
        """List the states of an arc that carry something and have one of its ends on a side."""
        states = [2 * other + side if end else 2 * side + other for other in range(2)]
        return [4 * arc + state for state in states if self._room[4 * arc + state]]

    def split(self, arc: int, end: int, side: int, sign: int) -> str:
        """Return the label of a row that compares an arc's amount with the total of its `places`.

        With the `sign` -1, the total is at most the arc's amount. With 1, it is at least the arc's
        amount if the end is on the side. Both hold bit by bit, where z stands for the bits of a cut
        arc.
        """
        label = f"@split{arc}_{end}{side}{sign + 1}"
        if label in self._known:
            return label
        self._known.add(label)
        places, capacity, terms = self.places(arc, end, side), self._capacity[arc], []
        elsewhere = self._normal.on_side(self._ends[arc][end], 1 - side)
        for number in range(max(capacity.bit_length(), 1)):
            whole, name = f"x{arc}_{number}", f"@bit{number}"
            parts = [f"z{arc}" for place in places if place % 4 == CUT and capacity >> number & 1]
            parts += [
                f"y{place}_{number}"
                for place in places
                if place % 4 != CUT and self._room[place] >> number
            ]
            if sign > 0:
                self._steps.append(f"{name} rup {clause([elsewhere, f'~{whole}', *parts])};")
            else:
                self._steps.append(_at_most(name, parts, whole))
            terms.append(f"{name} {1 << number} *")
        if 4 * arc + CUT in places and not self._occurs[arc][BACK]:
            form = combined((1, self.share(4 * arc + CUT)), (-1, Form({f"z{arc}": 1})))
            link = self.by_ends(f"@cut{arc}", not_negative(form), arc) if sign > 0 else f"@z{arc}"
            terms.append(f"{link} {capacity} *")
        self._steps.append(f"{label} pol {summed(terms)};")
        return label


def _at_most(label: str, parts: list[str], whole: str) -> str:
    """Derive that the sum of up to two bits, which exclude each other, is at most a third."""
    unset = "".join(f"1 ~{part} " for part in parts)
    if len(parts) < 2:
        return f"{label} rup {unset}1 {whole} >= {len(parts)};"
    return f"rup {unset}>= 1;\nrup {unset}2 {whole} >= 2;\n{label} pol -1 -2 + 2 d;"
