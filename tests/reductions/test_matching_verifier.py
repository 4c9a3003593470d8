import itertools

import networkx as nx
import numpy as np
import pytest
from scipy.sparse import coo_array

from reductions import Graph, InputError, as_graph
from reductions.problems.catalogue import named
from tests.oracles import atlas

PATH = as_graph(["ab", "bc", "cd"])
verify = named("matching").verify


def test_every_set_of_edges_is_judged_as_networkx_judges_it():
    for G in atlas(5):
        graph = as_graph(G)
        for size in range(4):
            for pairs in itertools.combinations(G.edges, size):
                assert bool(verify(graph, pairs)) == nx.is_maximal_matching(G, set(pairs))


@pytest.mark.parametrize(
    ("pairs", "witness"),
    [
        (["ab"], {"kind": "addable_edge", "edge": ("c", "d")}),
        (["ac"], {"kind": "not_an_edge", "edge": ("a", "c")}),
        (["aa"], {"kind": "not_an_edge", "edge": ("a", "a")}),
        (["az"], {"kind": "unknown_vertex", "vertex": "z"}),
        (
            ["ab", "cb"],
            {"kind": "vertex_used_twice", "vertex": "b", "edges": [("a", "b"), ("b", "c")]},
        ),
    ],
)
def test_a_rejection_has_its_witness(pairs, witness):
    assert verify(PATH, pairs).witness == witness


def test_an_edge_listed_twice_is_not_a_matching():
    assert verify(PATH, ["bc", "cb"]).witness["kind"] == "vertex_used_twice"


def test_the_claimed_value_is_checked():
    assert verify(PATH, ["bc"], 1)
    assert verify(PATH, ["bc"], 2).witness == {"kind": "wrong_value", "claimed": 2, "actual": 1}
    weighted = as_graph([(1, 2, 0.1), (3, 4, 0.2)], weight=True)
    assert verify(weighted, [(1, 2), (3, 4)], 0.1 + 0.2)
    assert not verify(weighted, [(1, 2), (3, 4)], 0.3001)


def test_a_mate_dict_is_a_matching():
    assert verify(PATH, {"b": "c", "c": "b"}).value == 1


def test_two_sides_may_share_labels():
    graph = as_graph(coo_array(np.array([[1, 1, 0], [0, 0, 1]])))
    assert verify(graph, [(0, 0), (1, 2)])
    assert verify(graph, [(0, 1), (2, 1)])
    assert verify(graph, [(1, 0), (1, 2)]).witness["kind"] == "not_an_edge"


def test_loops_go_and_the_lightest_parallel_edge_stays():
    graph = as_graph([(1, 2, 5), (2, 1, 3), (2, 2, -9), (2, 3, 1)], weight=True)
    assert (graph.pairs(), graph.weights.numbers()) == ([(2, 1), (2, 3)], [3, 1])
    assert Graph.simple("ab", []).edge_count == 0


@pytest.mark.parametrize("bad", ["graph.txt", 5, [(1,)], [(1, 2, 3, 4)], [([], 1)], np.eye(3)])
def test_what_is_no_graph_is_refused(bad):
    with pytest.raises(InputError):
        as_graph(bad)
