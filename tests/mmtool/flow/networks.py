"""Networks for the tests of the flow engines, and the optimum by trying every cut."""

import itertools

import numpy as np

import mmtool
from mmtool.flow.core.flows import Flows
from reductions import as_network
from tests.oracles import random_arcs


def all_sides(flows):
    sides = np.array(list(itertools.product([False, True], repeat=flows.node_count)))
    return sides[sides[:, flows.source] & ~sides[:, flows.sink]]


def least_over_all_cuts(network):
    flows = Flows(network, np.zeros(1, np.int64))
    found = (flows.least_flow(flows.leaving(inside)) for inside in all_sides(flows))
    return min(flows.value(flow) for flow in found if flow is not None)


def on_four_nodes():
    """Yield the arcs of every network on four nodes with capacities of 1."""
    pairs = list(itertools.permutations(range(4), 2))
    for present in itertools.product([0, 1], repeat=len(pairs)):
        yield [(0, 1, 0)] + [(*pair, 1) for pair in itertools.compress(pairs, present)]


def mid_size(rng):
    """Cyclic with parallel arcs and returns, or acyclic."""
    nodes = rng.randint(8, 20)
    arcs = random_arcs(rng, nodes, rng.randint(2 * nodes, 5 * nodes), range(1, rng.choice([3, 99])))
    if rng.random() < 0.5:
        rank = [0, nodes, *range(2, nodes)].__getitem__
        arcs = [(*sorted(arc[:2], key=rank), arc[2]) for arc in arcs]
    return as_network(arcs, 0, 1)


def shallow_arcs(rng, size, strays=0):
    """Return a network of a few layers from 0 to 1, with some arcs added anywhere."""
    family = rng.choice(
        [
            ("market", 2 * size, size, 3, 4),
            ("courses", size, size, 3, 4, 3),
            ("projects", size, size, 3, 2),
            ("transport", size, size, min(size, 3)),
            ("layered", 3, size, 2),
        ]
    )
    network = mmtool.generate(*family, seed=rng.randrange(10**9))
    name = np.arange(network.node_count) + 1
    name[[0, -1]] = 0, 1
    arcs = zip(*name[network.arcs].T.tolist(), network.capacities.units.tolist(), strict=True)
    more = [(*rng.choices(range(len(name)), k=2), rng.randint(0, 9)) for _ in range(strays)]
    return [*arcs, *more]


def shallow(rng, size):
    return as_network(shallow_arcs(rng, size, rng.choice([0, 0, 1, 4])), 0, 1)
