"""Networks of matching shape are proven by the matching engines, in the model of flows."""

import random

import networkx as nx
import pytest

import mmtool
from tests.veripb import checked_bounds


def network(side, density, seed):
    rng, G = random.Random(seed), nx.bipartite.random_graph(side, side, density, seed)
    arcs = [(u, v, 1) for u, v in G.edges]
    arcs += [("s", v, 1) if v < side else (v, "t", 1) for v in G]
    arcs += [(*rng.choices(["s", "t", "idle", *G], k=2), 0) for _ in range(seed % 3 * 6)]
    rng.shuffle(arcs)
    return G, arcs


@pytest.mark.parametrize("solve", [mmtool.minimum_maximal_flow, mmtool.minimum_maximal_uflow])
@pytest.mark.parametrize(("side", "density"), [(2, 0.0), (3, 0.5), (8, 0.3), (25, 0.12)])
def test_the_checker_accepts_the_optimum_of_the_graph(tmp_path, solve, side, density):
    for seed in range(3):
        G, arcs = network(side, density, seed)
        result = solve(arcs, "s", "t", threads=1, proof=tmp_path / "x.pbp")
        optimum = mmtool.minimum_maximal_matching(G).value
        assert checked_bounds(tmp_path / "x.pbp") == (optimum, optimum)
        assert result.lower_bound == optimum
        assert result.method == "matching" or solve is mmtool.minimum_maximal_uflow


def test_parallel_arcs_go_to_the_flow_engine(tmp_path):
    G, arcs = network(6, 0.4, 0)
    arcs.append((*next(iter(G.edges)), 1))
    result = mmtool.minimum_maximal_flow(arcs, "s", "t", proof=tmp_path / "x.pbp")
    assert checked_bounds(tmp_path / "x.pbp") == (result.value, result.value)


@pytest.mark.parametrize("seconds", [0, 0.1])
def test_a_time_limit_leaves_a_proof_of_the_bound_reached(tmp_path, seconds):
    arcs = network(70, 0.3, 1)[1]
    result = mmtool.minimum_maximal_flow(
        arcs, "s", "t", time_limit=seconds, proof=tmp_path / "x.pbp"
    )
    assert checked_bounds(tmp_path / "x.pbp") == (result.lower_bound, result.value)
