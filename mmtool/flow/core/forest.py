"""The dynamic trees of Sleator and Tarjan (1983), in the form with splay trees (1985).

Each node but a root has one arc to the next node towards its root, and that arc has a *value*.
Finding the root, finding the least value on the way there and lowering all those values each take
logarithmic time on average, however long the way is.

The forest is cut into paths, and each path is a splay tree in which the root's end is on the left.
`nodes` has a row for each node, with these columns:

- LEFT and RIGHT are its children in the splay tree, or NONE.
- UP is its parent there. At the top of a splay tree, it is the node to which the path leads on.
- OFFSET is its value less its parent's. At the top, it is the value itself.
- DIP is how far the least value in its subtree lies below its own.

A root's own value means nothing, and is never looked at.
"""

import numpy as np

from mmtool.runtime.compiler.jit import inlined, lean

LEFT, RIGHT, UP, OFFSET, DIP = range(5)
NONE = -1


def new_forest(node_count: int, dtype: np.dtype) -> np.ndarray:
    """Return a forest without arcs, for values of this type."""
    nodes = np.zeros((node_count, 5), dtype=dtype)
    nodes[:, :OFFSET] = NONE
    return nodes


@lean
def root_of(nodes: np.ndarray, node: int) -> int:
    """Return the root. Its right subtree then holds exactly the arcs on the way from `node`."""
    _expose(nodes, node)
    while nodes[node, LEFT] != NONE:
        node = nodes[node, LEFT]
    _splay(nodes, node)
    return node


@lean
def link(nodes: np.ndarray, root: int, target: int, value: int) -> None:
    """Give a root an arc to a node of another tree."""
    _splay(nodes, root)
    if nodes[root, RIGHT] != NONE:
        nodes[nodes[root, RIGHT], OFFSET] += nodes[root, OFFSET] - value
    nodes[root, OFFSET], nodes[root, UP] = value, target
    _update(nodes, root)


@lean
def cut(nodes: np.ndarray, node: int) -> int:
    """Remove a node's arc, so that it is a root, and return the value that the arc had."""
    _splay(nodes, node)
    onward = nodes[node, LEFT]
    if onward != NONE:
        nodes[onward, OFFSET] += nodes[node, OFFSET]
        nodes[onward, UP] = nodes[node, UP]
    nodes[node, LEFT] = nodes[node, UP] = NONE
    _update(nodes, node)
    return nodes[node, OFFSET]


@inlined
def least_below(nodes: np.ndarray, root: int) -> int:
    """Return the least value in the right subtree of a root that is at the top of its path."""
    below = nodes[root, RIGHT]
    return nodes[root, OFFSET] + nodes[below, OFFSET] - nodes[below, DIP]


@inlined
def lower_below(nodes: np.ndarray, root: int, amount: int) -> None:
    """Lower all the values in that subtree."""
    nodes[nodes[root, RIGHT], OFFSET] -= amount
    _update(nodes, root)


@inlined
def holder_below(nodes: np.ndarray, root: int) -> int:
    """Return the node nearest to the root among those of least value in that subtree."""
    node = nodes[root, RIGHT]
    while True:
        left = nodes[node, LEFT]
        if left != NONE and nodes[left, DIP] - nodes[left, OFFSET] == nodes[node, DIP]:
            node = left
        elif nodes[node, DIP]:
            node = nodes[node, RIGHT]
        else:
            return node


@inlined
def _expose(nodes: np.ndarray, node: int) -> None:
    """Make one splay tree, with `node` on top, of just the way from `node` to its root."""
    below, current = NONE, node
    while current != NONE:
        _splay(nodes, current)
        if nodes[current, RIGHT] != NONE:
            nodes[nodes[current, RIGHT], OFFSET] += nodes[current, OFFSET]
        if below != NONE:
            nodes[below, OFFSET] -= nodes[current, OFFSET]
        nodes[current, RIGHT] = below
        _update(nodes, current)
        below, current = current, nodes[current, UP]
    _splay(nodes, node)


@lean
def _splay(nodes: np.ndarray, node: int) -> None:
    """Bring a node to the top of its splay tree."""
    while not _is_top(nodes, node):
        parent = nodes[node, UP]
        if not _is_top(nodes, parent):
            is_straight = (nodes[parent, LEFT] == node) == (
                nodes[nodes[parent, UP], LEFT] == parent
            )
            _rotate(nodes, parent if is_straight else node)
        _rotate(nodes, node)


@inlined
def _is_top(nodes: np.ndarray, node: int) -> bool:
    parent = nodes[node, UP]
    return parent == NONE or (nodes[parent, LEFT] != node and nodes[parent, RIGHT] != node)


@inlined
def _rotate(nodes: np.ndarray, node: int) -> None:
    """Let a node and its parent change places, keeping the order and all the values."""
    parent, offset = nodes[node, UP], nodes[node, OFFSET]
    side, above = int(nodes[parent, RIGHT] == node), nodes[parent, UP]
    if not _is_top(nodes, parent):
        nodes[above, int(nodes[above, RIGHT] == parent)] = node
    inner = nodes[node, 1 - side]
    if inner != NONE:
        nodes[inner, UP] = parent
        nodes[inner, OFFSET] += offset
    nodes[parent, side], nodes[node, 1 - side] = inner, parent
    nodes[parent, UP], nodes[node, UP] = node, above
    # The node takes over the parent's whole subtree, and so its least value.
    nodes[node, OFFSET], nodes[node, DIP] = (
        offset + nodes[parent, OFFSET],
        offset + nodes[parent, DIP],
    )
    nodes[parent, OFFSET] = -offset
    _update(nodes, parent)


@inlined
def _update(nodes: np.ndarray, node: int) -> None:
    dip = 0
    for side in range(2):
        child = nodes[node, side]
        if child != NONE:
            dip = max(dip, nodes[child, DIP] - nodes[child, OFFSET])
    nodes[node, DIP] = dip
