"""These passes over a diagram find the heaviest solution of a patch, exactly or softly.

The *value* of a node is the weight of the heaviest path from it to the end. The soft pass rounds
off the corner of each maximum. The value then has a gradient in the weights, which is a mix of the
solutions that are nearly the heaviest.
"""

from __future__ import annotations

import numpy as np

from mmtool.matching.engines.patches.diagram import DEAD, Bundle
from mmtool.runtime.compiler.jit import compiled, inlined, lean

# This is the value of DEAD. The weights of one patch must add up to less than its magnitude.
NEVER = -(2**61)
# The soft maximum of two numbers is the plain one if they differ by this much.
REACH = 6
# A smaller part of the mix is not followed. It is about the precision of the soft pass.
FAINT = 1e-6


def heaviest(bundle: Bundle, weights: np.ndarray) -> np.ndarray:
    """Return the weight of the heaviest solution of each patch. The weights are whole numbers."""
    totals = np.empty(len(bundle.first_layer) - 1, dtype=np.int64)
    value = np.empty(bundle.most_in_a_patch(bundle.first_node), dtype=np.int64)
    compiled(_weigh_all)(bundle, weights, value, totals)
    return totals


def mix_softly(bundle: Bundle, weights: np.ndarray, shares: np.ndarray) -> None:
    """Store in `shares` the part of its patch's mix that has each item. Arrays are float32."""
    value = np.empty(bundle.most_in_a_patch(bundle.first_node), dtype=np.float32)
    chance = np.empty(bundle.most_in_a_patch(bundle.first_arc), dtype=np.float32)
    compiled(_mix_all)(bundle, weights, value, chance, shares)


@inlined
def _start(bundle: Bundle, patch: int, layer: int) -> int:
    """Return the place of this layer's DEAD among the nodes of its patch."""
    return bundle.first_node[layer] - bundle.first_node[bundle.first_layer[patch]]


@inlined
def _width(bundle: Bundle, layer: int) -> int:
    return bundle.first_node[layer + 1] - bundle.first_node[layer] - 1


@inlined
def _block(bundle: Bundle, layer: int, item: int) -> int:
    """Return where the arcs for an item of the layer start."""
    return bundle.first_arc[layer] + (item - bundle.first_item[layer] + 1) * _width(bundle, layer)


@lean
def _weigh_all(bundle: Bundle, weights: np.ndarray, value: np.ndarray, totals: np.ndarray) -> None:
    for patch in range(len(totals)):
        totals[patch] = weigh(bundle, patch, weights, value)


@lean
def weigh(bundle: Bundle, patch: int, weights: np.ndarray, value: np.ndarray) -> int:
    """Compute the value of each node of a patch, and return that of the first."""
    end = bundle.first_layer[patch + 1]
    below = value[_start(bundle, patch, end) :]
    below[DEAD], below[1] = NEVER, 0
    for layer in range(end - 1, bundle.first_layer[patch] - 1, -1):
        here, width = value[_start(bundle, patch, layer) :], _width(bundle, layer)
        nodes, children = here[1:], bundle.child[bundle.first_arc[layer] :]
        for node in range(width):
            nodes[node] = below[children[node]]
        for item in range(bundle.first_item[layer], bundle.first_item[layer + 1]):
            weight, children = weights[item], bundle.child[_block(bundle, layer, item) :]
            for node in range(width if weight > 0 else 0):
                nodes[node] = max(nodes[node], weight + below[children[node]])
        here[DEAD], below = NEVER, here
    return below[1]


@lean
def trace(
    bundle: Bundle, patch: int, weights: np.ndarray, value: np.ndarray, is_taken: np.ndarray
) -> None:
    """After `weigh`, mark the items of a heaviest solution, and unmark the patch's other items."""
    node = 1
    for layer in range(bundle.first_layer[patch], bundle.first_layer[patch + 1]):
        below = value[_start(bundle, patch, layer + 1) :]
        wanted = value[_start(bundle, patch, layer) + node]
        successor = bundle.child[bundle.first_arc[layer] + node - 1]
        is_found = below[successor] == wanted
        for item in range(bundle.first_item[layer], bundle.first_item[layer + 1]):
            child = bundle.child[_block(bundle, layer, item) + node - 1]
            is_taken[item] = not is_found and weights[item] + below[child] == wanted
            if is_taken[item]:
                successor, is_found = child, True
        node = successor


@lean
def _mix_all(
    bundle: Bundle, weights: np.ndarray, value: np.ndarray, chance: np.ndarray, shares: np.ndarray
) -> None:
    for patch in range(len(bundle.first_layer) - 1):
        _weigh_softly(bundle, patch, weights, value, chance)
        _spread(bundle, patch, value, chance, shares)


@lean
def _weigh_softly(
    bundle: Bundle, patch: int, weights: np.ndarray, value: np.ndarray, chance: np.ndarray
) -> None:
    """Do as `weigh`. Note the `chance` that each arc wins against the node's earlier arcs."""
    start, end = bundle.first_layer[patch], bundle.first_layer[patch + 1]
    below = value[_start(bundle, patch, end) :]
    below[DEAD], below[1] = NEVER, 0
    for layer in range(end - 1, start - 1, -1):
        here, width = value[_start(bundle, patch, layer) :], _width(bundle, layer)
        nodes, children = here[1:], bundle.child[bundle.first_arc[layer] :]
        for node in range(width):
            nodes[node] = below[children[node]]
        for item in range(bundle.first_item[layer], bundle.first_item[layer + 1]):
            block = _block(bundle, layer, item)
            children, rivals = bundle.child[block:], chance[block - bundle.first_arc[start] :]
            for node in range(width):
                rivals[node] = below[children[node]]
            _take_soft_maxima(nodes, rivals, weights[item], width)
        here[DEAD], below = NEVER, here


@inlined
def _take_soft_maxima(nodes: np.ndarray, rivals: np.ndarray, weight: float, width: int) -> None:
    """Raise each value by its rival plus the weight, and replace the rival by its chance.

    The polynomial is close to log(exp(a) + exp(b)), and needs only vector instructions.
    """
    zero, half, one = np.float32(0), np.float32(0.5), np.float32(1)
    for node in range(width):
        held, rival = nodes[node], weight + rivals[node]
        closeness = max(one - abs(held - rival) * np.float32(1 / REACH), zero)
        upset = half * closeness * closeness * closeness
        nodes[node] = max(held, rival) + np.float32(REACH / 4) * upset * closeness
        rivals[node] = upset if rival < held else one - upset


@lean
def _spread(
    bundle: Bundle, patch: int, flow: np.ndarray, chance: np.ndarray, shares: np.ndarray
) -> None:
    """Send one unit from the first node along the arcs, by their chances."""
    start, end = bundle.first_layer[patch], bundle.first_layer[patch + 1]
    for node in range(bundle.first_node[end] - bundle.first_node[start] + 2):
        flow[node] = 0
    flow[1] = 1
    for layer in range(start, end):
        nodes, width = flow[_start(bundle, patch, layer) + 1 :], _width(bundle, layer)
        below = flow[_start(bundle, patch, layer + 1) :]
        children = bundle.child[bundle.first_arc[layer] :]
        chances = chance[bundle.first_arc[layer] - bundle.first_arc[start] :]
        totals = shares[bundle.first_item[layer] : bundle.first_item[layer + 1]]
        for item in range(len(totals)):
            totals[item] = 0
        for node in range(width):
            rest = nodes[node]
            if rest > FAINT:
                for item in range(len(totals) - 1, -1, -1):
                    arc = (item + 1) * width + node
                    part = rest * chances[arc]
                    below[children[arc]] += part
                    totals[item] += part
                    rest -= part
                below[children[node]] += rest
