"""Minimum-cost circulation by the network simplex method, which resumes quickly when costs change.

The spanning tree is kept strongly feasible (Cunningham 1976): every node can send flow up to the
root, which rules out cycling. An arc outside the tree need not be at a bound, so any flow can be
the start. All arithmetic is in integers.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from mmtool.flow.core.flows import Flows
from mmtool.runtime.compiler.bits import widen
from mmtool.runtime.compiler.jit import inlined, lean

# Places in `Tree.tally`.
CURSOR, STEPS = 0, 1


class Tree(NamedTuple):
    """`room` and `head` are per half-arc, and `cost` is per arc.

    Node v hangs from its parent by the half-arc `up[v]`, which leaves v; the root and the merged
    sink have -1. Children are linked through `child`, `after` and `before`. A tree arc's cost
    equals the potential of its head less that of its tail.
    """

    head: np.ndarray
    room: np.ndarray
    cost: np.ndarray
    potential: np.ndarray
    up: np.ndarray
    depth: np.ndarray
    child: np.ndarray
    after: np.ndarray
    before: np.ndarray
    tally: np.ndarray


def new_tree(flows: Flows, room: np.ndarray) -> Tree:
    """Start from a residual network in which every node can reach the merged terminals."""
    n = flows.node_count
    via = flows.search(room, flows.is_source, backward=True, merged=True)
    tree = Tree(
        flows.merged.head,
        room,
        np.zeros(flows.arc_count, dtype=np.int64),
        np.zeros(n, dtype=np.int64),
        np.where(via >= 0, via ^ 1, -1),
        np.zeros(n, dtype=np.int64),
        np.full(n, -1),
        np.full(n, -1),
        np.full(n, -1),
        np.zeros(2, dtype=np.int64),
    )
    flows.routine(_hang_all)(tree)
    return tree


@lean
def _hang_all(tree: Tree) -> None:
    for node in range(len(tree.up)):
        if tree.up[node] >= 0:
            _hang(tree, node, tree.up[node])


@lean
def optimise(tree: Tree, root: int, block: int, step_limit: int) -> bool:
    """Pivot on the best arc of each `block`; return False if `step_limit` came first."""
    tree.tally[STEPS] = 0
    _refresh(tree, root)
    arc, unseen = tree.tally[CURSOR], len(tree.cost)
    while unseen > 0 and tree.tally[STEPS] < step_limit:
        entering, steepest = -1, 0
        for _ in range(block):
            arc = arc + 1 if arc + 1 < len(tree.cost) else 0
            tail, head = tree.head[2 * arc + 1], tree.head[2 * arc]
            reduced = tree.cost[arc] + tree.potential[tail] - tree.potential[head]
            half = 2 * arc + (reduced > 0)
            if abs(reduced) > steepest and tree.room[half] > 0:
                entering, steepest = half, abs(reduced)
        tree.tally[STEPS] += block
        unseen -= block
        if entering >= 0:
            _pivot(tree, entering)
            unseen = len(tree.cost)
    tree.tally[CURSOR] = arc
    return unseen <= 0


@lean
def _pivot(tree: Tree, entering: int) -> None:
    """Push flow round the cycle that the half-arc `entering` closes, and update the tree.

    The arc that leaves the tree is the last blocking one on the way round the cycle from its top.
    """
    start, end = widen(tree.head[entering ^ 1]), widen(tree.head[entering])
    descending, ascending = start, end
    amount, leaving, below_end = tree.room[entering], -1, False
    while descending != ascending:
        if tree.depth[descending] > tree.depth[ascending]:
            if tree.room[tree.up[descending] ^ 1] < amount:
                amount, leaving, below_end = tree.room[tree.up[descending] ^ 1], descending, False
            descending = tree.head[tree.up[descending]]
        else:
            if tree.room[tree.up[ascending]] <= amount:
                amount, leaving, below_end = tree.room[tree.up[ascending]], ascending, True
            ascending = tree.head[tree.up[ascending]]
        tree.tally[STEPS] += 3
    if amount > 0:
        _send(tree, entering, amount)
        for node, way in ((start, 1), (end, 0)):
            while node != descending:
                _send(tree, tree.up[node] ^ way, amount)
                node = tree.head[tree.up[node]]
    if leaving < 0:
        return
    top = node = end if below_end else start
    half, previous = entering ^ 1 if below_end else entering, -1
    while previous != leaving:
        former = tree.up[node]
        _unhang(tree, node)
        _hang(tree, node, half)
        previous, node, half = node, tree.head[former], former ^ 1
    _refresh(tree, top)


@inlined
def _send(tree: Tree, half: int, amount: int) -> None:
    tree.room[half] -= amount
    tree.room[half ^ 1] += amount


@inlined
def _hang(tree: Tree, node: int, half: int) -> None:
    parent = tree.head[half]
    tree.up[node], tree.before[node], tree.after[node] = half, -1, tree.child[parent]
    if tree.child[parent] >= 0:
        tree.before[tree.child[parent]] = node
    tree.child[parent] = node


@inlined
def _unhang(tree: Tree, node: int) -> None:
    if tree.before[node] >= 0:
        tree.after[tree.before[node]] = tree.after[node]
    else:
        tree.child[tree.head[tree.up[node]]] = tree.after[node]
    if tree.after[node] >= 0:
        tree.before[tree.after[node]] = tree.before[node]


@lean
def _refresh(tree: Tree, top: int) -> None:
    """Recompute the depths and potentials of a subtree, in preorder."""
    node = top
    while True:
        half = tree.up[node]
        if half >= 0:
            parent, cost = tree.head[half], tree.cost[half >> 1]
            tree.depth[node] = tree.depth[parent] + 1
            tree.potential[node] = tree.potential[parent] + (cost if half & 1 else -cost)
        tree.tally[STEPS] += 3
        if tree.child[node] >= 0:
            node = tree.child[node]
            continue
        while node != top and tree.after[node] < 0:
            node = tree.head[tree.up[node]]
        if node == top:
            return
        node = tree.after[node]
