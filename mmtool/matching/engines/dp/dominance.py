"""This module drops *dominated* states: those that another state can imitate at no more cost.

Without weights, it is better for a vertex to be covered than neither covered nor needy, and needy
is worst. One more edge can cover any vertex. So a state is dominated if another costs less by at
least the number of vertices at which that other is worse. With weights no edge may be added. The
other state must then cover the same vertices, be worse at none, and cost no more.

The relation is transitive, and two different states never dominate each other, so every state with
a dominator can go. Dominators are looked for in a tree that splits the states by one bit at a time.
"""

from __future__ import annotations

import numpy as np

from mmtool.matching.engines.dp.estimate import ENDLESS
from mmtool.runtime.compiler.bits import lowest_bit, popcount, widen
from mmtool.runtime.compiler.jit import inlined, lean
from mmtool.runtime.work import tuned

# A leaf of the tree has at most so many states. More makes the tree quicker to build, and slower to
# search.
LEAF_SIZE = tuned(12)
# Keeping a state is always safe, so the search for a dominator gives up after so many nodes. More
# keeps the tables smaller, and takes longer for each state.
MAX_VISITS = tuned(32)

# A node has the states from `start` up to `end`. Its children are `left` and `left + 1`, unless
# `left` is 0. It also has the least cost and waste of its states, and the bits that any or all of
# them have.
NODE = np.dtype(
    [
        *((name, np.int64) for name in ("any_covered", "all_covered", "all_needy")),
        *((name, np.int64) for name in ("cost", "waste")),
        *((name, np.int32) for name in ("start", "end", "left", "parent")),
    ]
)


@lean
def drop_dominated(
    states: np.ndarray, count: int, nodes: np.ndarray, stack: np.ndarray, strict: int
) -> int:
    """Give dominated states ENDLESS waste, and return the steps taken.

    `strict` is -1 with weights and 0 without. The last entry of `states` is scratch space.
    """
    steps = 0
    for leaf in range(_build_tree(states, count, nodes)):
        if nodes[leaf]["left"]:
            continue
        for place in range(nodes[leaf]["start"], nodes[leaf]["end"]):
            steps += _search(states, nodes, stack, leaf, place, strict)
    return steps


@inlined
def _imitates(state: np.void, best: int, worst: int, needy: int, cost: int, strict: int) -> bool:
    """Say whether a rival with these `needy` bits and this `cost` may dominate `state`.

    The covered bits of the rival include `worst`, and lie within `best`.
    """
    worse = state["covered"] & ~best | needy & ~state["needy"] | worst & ~state["covered"] & strict
    margin = state["cost"] - cost
    return (margin >= 0) & (popcount(worse) <= margin & ~strict)


@inlined
def _search(
    states: np.ndarray, nodes: np.ndarray, stack: np.ndarray, leaf: int, place: int, strict: int
) -> int:
    """Look for a dominator in the state's own leaf, then in ever more distant subtrees."""
    state, top, climbed, visits = states[place], 1, leaf, 0
    stack[0] = leaf
    while visits < MAX_VISITS and (top or climbed):
        if not top:
            stack[0], top = ((climbed - 1) ^ 1) + 1, 1
            climbed = nodes[climbed]["parent"]
        top, visits = top - 1, visits + 1
        node = nodes[stack[top]]
        if node["waste"] > state["waste"] or not _imitates(
            state, node["any_covered"], node["all_covered"], node["all_needy"], node["cost"], strict
        ):
            continue
        if node["left"]:
            stack[top], stack[top + 1] = node["left"], node["left"] + 1
            top += 2
            continue
        for other in range(node["start"], node["end"]):
            rival = states[other]
            covered, needy = rival["covered"], rival["needy"]
            if _imitates(state, covered, covered, needy, rival["cost"], strict) and other != place:
                state["waste"] = ENDLESS
                return visits
    return visits


@lean
def _build_tree(states: np.ndarray, count: int, nodes: np.ndarray) -> int:
    """Reorder the states into a tree, and return its number of nodes."""
    nodes[0]["start"], nodes[0]["end"] = 0, count
    size, done = 1, 0
    while done < size:
        node = nodes[done]
        varied_covered, varied_needy = _summarise(states, node)
        node["left"] = 0
        if node["end"] - node["start"] > LEAF_SIZE and size + 2 <= len(nodes):
            bit = 1 << lowest_bit(varied_covered | varied_needy)
            covered_bit = bit & varied_covered
            middle = _partition(states, node, covered_bit, bit ^ covered_bit)
            left, right = nodes[size], nodes[size + 1]
            left["start"], left["end"], left["parent"] = node["start"], middle, done
            right["start"], right["end"], right["parent"] = middle, node["end"], done
            node["left"], size = size, size + 2
        done += 1
    return size


@inlined
def _summarise(states: np.ndarray, node: np.void) -> tuple[int, int]:
    """Fill in a node, and return the covered and the needy bits that vary within it."""
    any_covered, all_covered, any_needy, all_needy = 0, -1, 0, -1
    cost = waste = ENDLESS
    for place in range(node["start"], node["end"]):
        state = states[place]
        any_covered, all_covered = any_covered | state["covered"], all_covered & state["covered"]
        any_needy, all_needy = any_needy | state["needy"], all_needy & state["needy"]
        cost, waste = min(cost, state["cost"]), min(waste, state["waste"])
    node["any_covered"], node["all_covered"], node["all_needy"] = (
        any_covered,
        all_covered,
        all_needy,
    )
    node["cost"], node["waste"] = cost, waste
    return any_covered ^ all_covered, any_needy ^ all_needy


@inlined
def _partition(states: np.ndarray, node: np.void, covered_bit: int, needy_bit: int) -> int:
    """Move the states that are worse at the given bit to the front, and return where they end."""
    middle, spare = widen(node["start"]), len(states) - 1
    for place in range(node["start"], node["end"]):
        worse = (~states[place]["covered"] & covered_bit | states[place]["needy"] & needy_bit) != 0
        states[spare] = states[place]
        states[place] = states[middle]
        states[middle] = states[spare]
        middle += worse
    return middle
