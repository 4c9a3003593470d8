"""Both ways of filling cycles, and the hand-over from the first to the second."""

import random

import numpy as np
import pytest

import mmtool
from mmtool.flow.core.flows import Flows
from mmtool.flow.uflow.solve import widening_paths
from reductions import as_network
from reductions.problems import flow
from reductions.problems.walks import directed_cycle
from tests.oracles import random_arcs


def flows_of(arcs):
    return Flows(as_network(arcs, 0, 1), np.zeros(1, dtype=np.int64))


@pytest.mark.bounds
@pytest.mark.parametrize("steps", [-1, 0, 7, 10**9])
@pytest.mark.parametrize("unit", [1, 10**30])
def test_the_flow_is_maximal_whenever_the_trees_take_over(steps, unit, monkeypatch):
    monkeypatch.setattr("mmtool.flow.core.flows.LEAST_STEPS", steps)
    monkeypatch.setattr("mmtool.flow.core.flows.WALKED_STEPS", 0)
    rng = random.Random(steps)
    for _ in range(150):
        nodes = rng.choice([3, 5, 12, 60])
        capacities = [unit * c for c in range(rng.choice([2, 4, 1000]))]
        flows = flows_of(random_arcs(rng, nodes, nodes * rng.randint(1, 5), capacities))
        amounts = flows.complete(np.zeros_like(flows.capacity))
        assert flow.check(flows.network, flows.network.capacities.like(amounts))
        rest = flows.without_cycles(amounts)
        assert directed_cycle(flows.node_count, flows.network.arcs[rest > 0]) is None
        assert (rest >= 0).all() and not flows.net_outflow(amounts - rest).any()


def test_the_widest_path_is_found():
    arcs = [(0, 2, 9), (2, 3, 4), (3, 1, 8), (2, 1, 3), (0, 1, 2), (1, 0, 7)]
    widths = list(widening_paths(flows_of(arcs)))
    assert widths == sorted(widths) and widths[-1] == 4
    assert not list(widening_paths(flows_of([(1, 0, 7)])))


@pytest.mark.parametrize("limit", [0, None])
def test_a_large_network_starts_from_a_maximum_flow(limit, monkeypatch):
    networks = [mmtool.generate("general", 7, 20, seed=seed) for seed in range(10)]
    optima = [mmtool.minimum_maximal_uflow(network).value for network in networks]
    monkeypatch.setattr("mmtool.flow.uflow.solve.MOST_ARCS_FOR_PATHS_FIRST", 0)
    for network, optimum in zip(networks, optima, strict=True):
        result = mmtool.minimum_maximal_uflow(network, time_limit=limit, progress=lambda _: None)
        assert result.lower_bound <= optimum <= result.value
        assert result.status == "optimal" or limit == 0
