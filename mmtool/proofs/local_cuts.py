"""This module proves an upper bound on the weight of a patch's solutions, by dynamic programming.

A *patch* is a small part of the graph. An *item* is a chosen edge or an exposed vertex, and has a
column of a `Subgraph`. The items come in *layers*. The items of a layer share a vertex, so a
solution takes at most one item from each layer.

A *lemma* is about a set of items from one layer and the later ones. It says that the taken items of
the set weigh at most a number, the lemma's *room*. A lemma follows from lemmas of the next layer by
cases. There is a case for each item of the layer that could be taken, whose lemma leaves out the
items that clash with it. One more case is that no item of the layer is taken.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from mmtool.proofs.matching_rows import Subgraph

# Each lemma is compared with this many others of no more room, in search of one that implies it.
COMPARED = 40


class Item(NamedTuple):
    """An item that a solution may take.

    A set of items is an integer with the `bit` of each member set. `literal` is true if the item is
    not taken. Taking the item rules out the set `clashes`, and `rows` has the labels of the model's
    rows that show this.
    """

    bit: int
    weight: int
    literal: str
    clashes: int
    rows: str


# The lemmas of one layer, as a map from each lemma's set of items to its room.
Lemmas = dict[int, int]


def local_cut(
    subgraph: Subgraph, label: str, layers: Sequence[Sequence[tuple[int, int]]], most: int
) -> Iterator[str]:
    """Yield the steps that derive the row `label`: the taken items weigh at most `most`.

    Each layer lists pairs of a column and its weight, which is at least 0. It is an internal error
    if some solution weighs more than `most`.
    """
    items = _items(subgraph, [[pair for pair in layer if pair[1]] for layer in layers])
    terms = _Terms([item for layer in items for item in layer])
    everything = sum(item.bit for layer in items for item in layer)
    lemmas: list[Lemmas] = [{everything: most}]
    stand_ins: list[dict[int, int]] = []
    for layer in items:
        needed = _needed(lemmas[-1], layer)
        stand_ins.append(_stand_ins(needed))
        lemmas.append({kept: needed[kept] for kept in stand_ins[-1].values()})
    if lemmas[-1][0] < 0:
        raise RuntimeError("internal error: a local cut does not hold")
    labels: dict[int, str] = {}
    for depth in reversed(range(len(items))):
        below, labels, pieces = labels, {}, []
        uses = {wanted: below.get(kept) for wanted, kept in stand_ins[depth].items()}
        for members, room in lemmas[depth].items():
            text, weight = terms.of(members)
            if weight > room:
                labels[members] = f"@l{depth % 2}_{len(labels)}"
                steps = _by_cases(members, items[depth], uses)
                lemma = f"{labels[members]} pbc {text}>= {weight - room}"
                pieces.append(f"{lemma} : subproof\n{steps}qed : -1;\n")
        yield "".join(pieces) + (f"del id {' '.join(below.values())};\n" if below else "")
    yield f"{label} pol {labels[everything]};\n" if labels else f"{label} rup >= 0;\n"


def _items(subgraph: Subgraph, layers: list[list[tuple[int, int]]]) -> list[list[Item]]:
    """Return the `Item`s of each layer, and leave out the empty layers."""
    m, columns = len(subgraph.ends), [column for layer in layers for column, _ in layer]
    bit = {column: 1 << place for place, column in enumerate(columns)}
    ends = {c: subgraph.ends[c].tolist() if c < m else [c - m] for c in columns}
    at_vertex: dict[int, int] = {}
    for column in columns:
        for vertex in ends[column]:
            at_vertex[vertex] = at_vertex.get(vertex, 0) | bit[column]

    def item(column: int, weight: int) -> Item:
        clashes, rows = 0, [f"@v{subgraph.vertices[vertex]}" for vertex in ends[column]]
        for vertex in ends[column]:
            clashes |= at_vertex[vertex]
        for other, row in subgraph.rows_between[column - m].items() if column >= m else ():
            if bit.get(m + other, 0) > bit[column]:
                clashes, rows = clashes | bit[m + other], [*rows, row]
        literal = "~" * (column < m) + subgraph.names[column]
        return Item(bit[column], weight, literal, clashes, " ".join(rows))

    return [[item(*pair) for pair in layer] for layer in layers if layer]


def _needed(lemmas: Lemmas, layer: list[Item]) -> Lemmas:
    """Return the lemmas of the next layer from which these follow."""
    own = sum(item.bit for item in layer)
    needed: Lemmas = {}
    for members, room in lemmas.items():
        cases = [(item.clashes, item.weight) for item in layer if members & item.bit]
        for lost, weight in (own, 0), *cases:
            rest = members & ~lost
            needed[rest] = min(room - weight, needed.get(rest, room))
    return needed


def _stand_ins(lemmas: Lemmas) -> dict[int, int]:
    """Map each lemma to one that implies it, which may be the lemma itself.

    A lemma implies another if it has all the other's items and no more room.
    """
    kept: list[int] = []
    found = {}
    for members in sorted(lemmas, key=lambda members: (lemmas[members], -members)):
        stronger = (other for other in reversed(kept[-COMPARED:]) if other & members == members)
        found[members] = next(stronger, members)
        if found[members] == members:
            kept.append(members)
    return found


def _by_cases(members: int, layer: list[Item], uses: dict[int, str | None]) -> str:
    """Return the steps that refute the negation of the lemma on the set `members`.

    `uses` gives the label of the next layer's lemma for each set of items. The label is None for a
    lemma that holds whatever is taken.
    """
    steps, excluded, own = ["@n pol -1;\n"], "", sum(item.bit for item in layer)
    for number, item in enumerate(item for item in layer if members & item.bit):
        lemma = uses[members & ~item.clashes]
        steps.append(f"pol @n {lemma} +;\n" if lemma else "pol @n;\n")
        steps.append(f"@u{number} rup 1 {item.literal} >= 1 : {item.rows} -1;\n")
        excluded += f"@u{number} "
    lemma = uses[members & ~own]
    steps.append(f"pol @n {lemma} +;\n" if lemma else "pol @n;\n")
    return "".join(steps) + f"rup >= 1 : {excluded}-1;\n"


class _Terms:
    """Writes sets of items as the terms of a row.

    Most sets differ only in their first few items, so the text of each set's tails is cached.
    """

    def __init__(self, items: list[Item]) -> None:
        self._items, self._known = items, {0: ("", 0)}

    def of(self, members: int) -> tuple[str, int]:
        """Return the terms that say how much of a set is not taken, and the weight of the set."""
        first_ones = []
        while members not in self._known:
            first_ones.append(members)
            members &= members - 1
        text, weight = self._known[members]
        for members in reversed(first_ones):
            item = self._items[(members & -members).bit_length() - 1]
            text, weight = f"{item.weight} {item.literal} {text}", weight + item.weight
            self._known[members] = text, weight
        return text, weight
