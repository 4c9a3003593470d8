"""The search for many small graphs, alone."""

import json
import random

import networkx as nx
import numpy as np
import pytest

import mmtool
from mmtool.batch.small import QUICK_PROBLEMS, SmallGraphs
from mmtool.batch.tasks import Lines
from mmtool.batch.work import Settings
from mmtool.formats.graphs.graph6 import decode_small
from mmtool.formats.options import Options
from mmtool.matching.engines.bitset import many
from reductions.names import TRAITS
from tests.oracles import atlas_optima, least_cost, random_graph


def encoded(G, sparse=False):
    return (nx.to_sparse6_bytes if sparse else nx.to_graph6_bytes)(G, header=False).strip()


def optima(graphs):
    counts, owner, ends = decode_small([encoded(G, i % 3 == 0) for i, G in enumerate(graphs)], 32)
    chosen = many.solve_all(len(graphs), owner, ends)
    assert counts.tolist() == list(map(len, graphs))
    for place, G in enumerate(graphs):
        assert nx.is_maximal_matching(G, set(map(tuple, ends[chosen & (owner == place)].tolist())))
    return np.bincount(owner[chosen], minlength=len(graphs)).tolist()


def test_every_graph_on_up_to_seven_vertices():
    graphs, expected = zip(*atlas_optima(), strict=True)
    assert optima([nx.empty_graph(0), nx.empty_graph(1), *graphs]) == [0, 0, *expected]


def test_uncompiled(monkeypatch):
    monkeypatch.setattr(many, "is_loaded", lambda function: False)
    monkeypatch.setattr(many, "INTERPRETED_EDGES", 10**9)
    graphs, expected = zip(*atlas_optima(5), strict=True)
    assert optima(graphs) == list(expected)


def test_larger_graphs():
    rng = random.Random(9)
    graphs = [nx.Graph(sorted(random_graph(rng, 8, 14).edges)) for _ in range(150)]
    graphs = [nx.convert_node_labels_to_integers(G) for G in graphs]
    assert optima(graphs) == [least_cost(G.edges) for G in graphs]
    graphs = [
        nx.convert_node_labels_to_integers(nx.random_regular_graph(3, 32, s)) for s in range(5)
    ]
    assert optima(graphs) == [mmtool.minimum_maximal_matching(G).value for G in graphs]


def test_a_graph_that_is_too_large_goes_to_the_general_solver():
    task = Lines("g", [1, 2], [encoded(nx.path_graph(2)), encoded(nx.cycle_graph(33))])
    assert Settings().solve(task).counts == {("optimal", 1): 1, ("optimal", 11): 1}


def test_a_wrong_answer_does_not_get_out(monkeypatch):
    monkeypatch.setattr(many, "solve_all", lambda n, owner, ends: owner < 0)
    with pytest.raises(RuntimeError, match="not maximal"):
        Settings().solve(Lines("g", [1], [b"A_"]))


@pytest.mark.bounds
@pytest.mark.filterwarnings("ignore:the graph's loops")
@pytest.mark.parametrize("problem", QUICK_PROBLEMS[1:])
def test_each_other_problem_gets_the_rows_of_the_general_solver(problem):
    graphs = [*nx.graph_atlas_g()[::23], nx.random_regular_graph(3, 32, 1), nx.Graph([(0, 0)])]
    lines = [encoded(G, G is graphs[-1]) for G in graphs[: None if "ind" not in problem else -1]]
    task, settings = Lines("g", list(range(len(lines))), lines), Settings(Options(problem=problem))
    assert len(SmallGraphs(lines).places) == len(graphs) - 1
    for G, line in zip(graphs, settings.solve(task).lines, strict=False):
        row, expected = json.loads(line), mmtool.solve(problem, nx.relabel_nodes(G, str))
        assert row["value"] == expected.value and expected.to_dict().keys() < row.keys()
        assert mmtool.verify(
            problem, expected.graph, row[TRAITS[problem].solution], value=row["value"]
        )
