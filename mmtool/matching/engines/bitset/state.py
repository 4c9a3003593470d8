"""The stack of subproblems, and their evaluation, for `colouring.py` and `two_sided.py`."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from mmtool.matching.core.adjacency import Adjacency
from mmtool.matching.core.blossom import FORCED, GONE, IMPOSSIBLE, Forest, match, unmatch_gone
from mmtool.runtime.compiler.bits import lowest_bit
from mmtool.runtime.compiler.jit import inlined, lean

RUNNING, IMPROVED, EXHAUSTED = 0, 1, 2
# Places in `Stack.tally`. ENTERING is set while the subproblem at DEPTH is still to be expanded.
# Of the options at the root, a search follows those that are PART modulo PARTS.
DEPTH, ENTERING, WORK, PART, PARTS = range(5)


class Stack(NamedTuple):
    """The state of a depth-first search, which can pause and go on.

    Level d has exposed `chosen[:d]`. It had `listed[d]` options, and has yet to try
    `options[d][:pending[d]]`, the last first. `scores` has a number for each option.

    Bit b of a set stands for vertex `vertex_of[b]`. `open_set[d]` holds the vertices that may still
    be exposed. `passed[d]` holds those that could be exposed, but whose own branches have been
    searched. `conflicts[i]` holds those that exposing option i rules out.

    The loops index twice, as in `a[i][j]`, so that they also run on lists.
    """

    vertex_of: np.ndarray
    conflicts: np.ndarray
    open_set: np.ndarray
    passed: np.ndarray
    options: np.ndarray
    scores: np.ndarray
    pending: np.ndarray
    listed: np.ndarray
    chosen: np.ndarray
    role: np.ndarray
    tally: np.ndarray


def new_stack(n: int, vertex_of: np.ndarray, conflicts: np.ndarray, levels: int) -> Stack:
    """Return a stack at its root. The mask `conflicts` has a row per option, a column per bit."""
    options, bits = conflicts.shape
    open_set = np.zeros((levels + 3, bits // 64 + 1), dtype=np.int64)
    open_set[0] = _packed(np.ones((1, bits), dtype=bool))
    return Stack(
        vertex_of,
        _packed(conflicts),
        open_set,
        np.zeros_like(open_set),
        np.zeros((levels + 1, options + 1), dtype=np.int32),
        np.zeros((levels + 1, options + 1), dtype=np.int32),
        np.zeros(levels + 1, dtype=np.int64),
        np.zeros(levels + 1, dtype=np.int64),
        np.zeros(levels + 1, dtype=np.int64),
        np.zeros(n, dtype=np.int8),
        np.array([0, 1, 0, 0, 1]),
    )


def share_done(stack: Stack) -> float:
    """Estimate how much of the search is done, as if all options of a level were equally large."""
    done, size = 0.0, 1.0
    for depth in range(stack.tally[DEPTH]):
        size /= stack.listed[depth]
        done += size * (stack.listed[depth] - stack.pending[depth] - 1)
    return done


def _packed(rows: np.ndarray) -> np.ndarray:
    padded = np.pad(rows, ((0, 0), (0, 64 - rows.shape[1] % 64)))
    return np.ascontiguousarray(np.packbits(padded, axis=1, bitorder="little")).view("<i8")


@inlined
def descend(stack: Stack, depth: int, option: int) -> None:
    """Go down a level, where the vertices in conflict with `option` are no longer open."""
    if depth or option % stack.tally[PARTS] == stack.tally[PART]:
        here, below = stack.open_set[depth], stack.open_set[depth + 1]
        for word in range(len(here)):
            below[word] = here[word] & ~stack.conflicts[option][word]
            stack.passed[depth + 1][word] = (
                stack.passed[depth][word] & ~stack.conflicts[option][word]
            )
        stack.tally[DEPTH], stack.tally[ENTERING] = depth + 1, 1


@inlined
def assign_roles(stack: Stack, depth: int, open_role: int) -> None:
    """Mark the chosen vertices as gone, the open ones with `open_role`, and the rest as forced."""
    for vertex in range(len(stack.role)):
        stack.role[vertex] = FORCED
    for word in range(len(stack.open_set[depth])):
        bits = stack.open_set[depth][word]
        while bits:
            bit = lowest_bit(bits)
            bits ^= 1 << bit
            stack.role[stack.vertex_of[64 * word + bit]] = open_role
    for level in range(depth):
        stack.role[stack.chosen[level]] = GONE
    stack.tally[WORK] += len(stack.role)


@lean
def misses_at_most(graph: Adjacency, role: np.ndarray, forest: Forest, allowed: int) -> bool:
    """Whether some matching misses at most `allowed` forced vertices; if so, `forest` holds one.

    The sets that a matching can cover form a matroid, so one try per vertex is enough, and the
    matching of the previous call is a valid start.
    """
    unmatch_gone(role, forest)
    for vertex in range(len(role)):
        if allowed >= 0 and role[vertex] == FORCED and forest.mate[vertex] < 0:
            allowed -= match(graph, role, forest, vertex, 1 << 60) == IMPOSSIBLE
    return allowed >= 0
