"""A decision diagram has one path for each solution of a patch (Bergman et al. 2016).

It has a *layer* for each vertex, in some order. The items of a layer are its vertex and the edges
from there to later vertices. They all clash, so a path takes one of them or none. A *node* stands
for all the paths so far that rule out the same later items. There are at most three cases for each
vertex on the border between the earlier and the later ones, so a narrow patch has few nodes.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from mmtool.matching.core.adjacency import Adjacency
from mmtool.runtime.compiler.bits import lowest_bit, scrambled, widen
from mmtool.runtime.compiler.jit import compiled, inlined, lean

# A vertex on the border has two bits of a state: it may not be exposed, and it may not be matched.
NOT_EXPOSED, NOT_MATCHED = 1, 2
# So many vertices fit the bits of a state.
MAX_BORDER = 30
# The nodes of a layer are numbered from 1, in 16 bits. An arc to DEAD is an item that is ruled out.
DEAD, MAX_NODES = 0, 2**16 - 1
# The fields of an item: its column, the bit of a state that rules it out, and the bits it sets.
ITEM = np.dtype([(name, np.int64) for name in ("column", "needs", "blocks")])


class Diagram(NamedTuple):
    """Layer i has `nodes[i]` nodes and `items[i]` items, whose columns follow in `column`.

    For each layer in turn, `child` has a block with the successor of each node if no item is
    taken, and then such a block for each item. Those are the *arcs*.
    """

    nodes: np.ndarray
    items: np.ndarray
    column: np.ndarray
    child: np.ndarray


class Bundle(NamedTuple):
    """Several diagrams in one set of arrays.

    The layers of patch p start at `first_layer[p]`. The other `first_` arrays say where the items,
    nodes and arcs of each layer start. `first_node` leaves room for DEAD in each layer. A diagram
    starts and ends with a single node, so the last node of a patch shares its place with the first
    node of the next patch.
    """

    first_layer: np.ndarray
    first_item: np.ndarray
    first_node: np.ndarray
    first_arc: np.ndarray
    column: np.ndarray
    child: np.ndarray

    def most_in_a_patch(self, first: np.ndarray) -> int:
        """Return the room for the nodes or the arcs of any one patch, given where they start."""
        return int(np.diff(first[self.first_layer]).max()) + 2


def bundled(diagrams: Sequence[Diagram]) -> Bundle:
    """Put diagrams together."""
    nodes, items, column, child = map(np.concatenate, zip(*diagrams, strict=True))
    layers = [len(diagram.nodes) for diagram in diagrams]
    counts = layers, items, nodes + 1, nodes * (items + 1)
    first_layer, first_item, first_node, first_arc = (np.cumsum(np.append(0, c)) for c in counts)
    return Bundle(first_layer, first_item, first_node, first_arc, column, child)


class Table(NamedTuple):
    """A table numbers the states of one layer from 1. `number` is a hash table into `states`."""

    states: np.ndarray
    number: np.ndarray
    size: np.ndarray


class Builder:
    """A builder makes diagrams of at most `most_arcs` arcs."""

    def __init__(self, most_arcs: int) -> None:
        self._child = np.empty(most_arcs, dtype=np.uint16)
        self._current = np.empty(MAX_NODES + 1, dtype=np.int64)
        number = np.empty(4 * (MAX_NODES + 1), dtype=np.uint16)
        self._table = Table(np.empty_like(self._current), number, np.zeros(1, dtype=np.int64))

    def diagram(self, patch: Adjacency, exposure: np.ndarray, order: np.ndarray) -> Diagram | None:
        """Return the diagram of a patch for this order of its vertices, or None if it is too large.

        `patch.edge` has the column of each edge. `exposure` has the column of each vertex, or -1 if
        the vertex is not an item. The order's border must stay below MAX_BORDER vertices.
        """
        size = len(order)
        listed = np.empty(size + patch.first[size] // 2, dtype=ITEM)
        nodes, items, kept, position, shift = np.full((5, size), -1)
        position[order] = np.arange(size)
        count = compiled(_list_items)(patch, exposure, order, position, shift, listed, items, kept)
        arcs = compiled(_link)(listed, items, kept, self._table, self._current, nodes, self._child)
        if arcs < 0:
            return None
        return Diagram(nodes, items, listed["column"][:count].copy(), self._child[:arcs].copy())


@lean
def _list_items(
    patch: Adjacency,
    exposure: np.ndarray,
    order: np.ndarray,
    position: np.ndarray,
    shift: np.ndarray,
    listed: np.ndarray,
    items: np.ndarray,
    kept: np.ndarray,
) -> int:
    """Fill in the items, and for each layer their number and the bits that are `kept` after it.

    Invariant: a vertex on the border has its two bits at `shift`, and `border` has all those bits.
    """
    border = count = 0
    for layer in range(len(order)):
        vertex, start, exposure_blocks = order[layer], count, 0
        own = shift[vertex] if shift[vertex] >= 0 else 2 * MAX_BORDER  # These bits are never set.
        for place in range(patch.first[vertex], patch.first[vertex + 1]):
            other = widen(patch.neighbour[place])
            if position[other] > layer:
                if shift[other] < 0:
                    shift[other] = lowest_bit(~border)
                    border |= 3 << shift[other]
                # A bit that no item needs would only tell equal nodes apart.
                covers = (NOT_EXPOSED if exposure[other] >= 0 else 0) << shift[other]
                taken, item = NOT_MATCHED << shift[other], listed[count]
                item["column"], item["blocks"] = patch.edge[place], taken | covers
                item["needs"] = taken | NOT_MATCHED << own
                count, exposure_blocks = count + 1, exposure_blocks | covers
        if exposure[vertex] >= 0:
            item = listed[count]
            item["column"], item["blocks"] = exposure[vertex], exposure_blocks
            item["needs"], count = NOT_EXPOSED << own, count + 1
        border &= ~(3 << own)
        items[layer], kept[layer] = count - start, border
    return count


@lean
def _link(
    listed: np.ndarray,
    items: np.ndarray,
    kept: np.ndarray,
    table: Table,
    current: np.ndarray,
    nodes: np.ndarray,
    child: np.ndarray,
) -> int:
    """Make the arcs layer by layer, and return their number, or -1 if there are too many.

    Invariant: `current[:width]` has the states of the layer's nodes.
    """
    current[0], width, arcs, first_item = 0, 1, 0, 0
    for layer in range(len(items)):
        nodes[layer], more = width, width * (items[layer] + 1)
        if arcs + more > len(child):
            return -1
        mask = _clear(table, more)
        for item in range(first_item - 1, first_item + items[layer]):
            needs = listed[item]["needs"] if item >= first_item else 0
            blocks = listed[item]["blocks"] if item >= first_item else 0
            for node in range(width):
                if table.size[0] == MAX_NODES:
                    return -1
                state = (current[node] | blocks) & kept[layer]
                child[arcs] = DEAD if current[node] & needs else _number(table, state, mask)
                arcs += 1
        width, first_item = table.size[0], first_item + items[layer]
        for node in range(width):
            current[node] = table.states[node + 1]
    return arcs


@inlined
def _clear(table: Table, most: int) -> int:
    """Make room for so many states, and return the mask of the places in use."""
    size = 4
    while size < min(2 * most, len(table.number)):
        size *= 2
    for place in range(size):
        table.number[place] = DEAD
    table.size[0] = 0
    return size - 1


@inlined
def _number(table: Table, state: int, mask: int) -> int:
    place = scrambled(state) & mask
    while table.number[place] != DEAD and table.states[table.number[place]] != state:
        place = (place + 1) & mask
    if table.number[place] == DEAD:
        table.size[0] += 1
        table.number[place], table.states[table.size[0]] = table.size[0], state
    return widen(table.number[place])
