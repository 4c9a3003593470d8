"""Other libraries' objects are read as what they stand for, or refused."""

import igraph
import networkx as nx
import numpy as np
import pandas as pd
import pytest
import rustworkx
from scipy.sparse import coo_array

from reductions import InputError, as_graph, as_network

ARCS = [("s", "a", 2), ("a", "t", 3), ("t", "b", 5)]
BOTH_WAYS = sorted(ARCS + [(v, u, x) for u, v, x in ARCS])


def arcs_of(source, s="s", t="t", **options):
    network = as_network(source, s, t, **options)
    return sorted((*network.ends(i), x) for i, x in enumerate(network.capacities.numbers()))


@pytest.mark.parametrize("kind", [nx.Graph, nx.MultiGraph, nx.DiGraph, nx.MultiDiGraph])
def test_an_edge_view_keeps_its_graphs_directions(kind):
    G = kind([(u, v, {"capacity": x}) for u, v, x in ARCS])
    views = [G.edges, G.edges(), G.edges(data=True), G.edges.data("capacity"), G.edges(list(G))]
    views += (
        [G.edges(keys=True, data=True), G.edges(list(G), keys=True)] if G.is_multigraph() else []
    )
    for view in views:
        assert arcs_of(view) == (sorted(ARCS) if G.is_directed() else BOTH_WAYS)
    assert as_graph(G.edges("s", data=True)).pairs() == [("s", "a")]


@pytest.mark.parametrize("names", [["u", "v", "w"], ["x", "y", "capacity"], ["From", "To", "cars"]])
def test_data_frames_and_their_tuples(names):
    frame = pd.DataFrame(ARCS, columns=names)
    for source in (frame, frame.itertuples(), frame.itertuples(index=False)):
        assert arcs_of(source) == sorted(ARCS)
    assert as_graph(frame[names[:2]].itertuples()).pairs() == [arc[:2] for arc in ARCS]
    assert as_graph(frame, weight=True).weights.numbers() == [2, 3, 5]


def test_a_data_frames_columns_go_by_name():
    frame = pd.DataFrame({"km": [7, 8], "target": [1, 2], "source": [0, 1], "cars": [0.5, 2]})
    assert arcs_of(frame, 0, 2, capacity="cars") == [(0, 1, 0.5), (1, 2, 2)]
    with pytest.raises(InputError, match="the attributes are 'km', 'cars'"):
        as_graph(frame, weight=True)


def test_an_adjacency_frame_is_a_matrix():
    G = nx.DiGraph([(u, v, {"weight": x}) for u, v, x in ARCS])
    assert arcs_of(nx.to_pandas_adjacency(G)) == sorted(ARCS)
    assert as_graph(nx.to_pandas_adjacency(nx.petersen_graph())).edge_count == 15


@pytest.mark.parametrize("directed", [False, True])
def test_igraph_and_rustworkx(directed):
    expected = sorted(ARCS) if directed else BOTH_WAYS
    assert arcs_of(igraph.Graph.TupleList(ARCS, directed, edge_attrs="capacity")) == expected
    assert as_graph(igraph.Graph(4, [(0, 1)], directed)).node_count == 4
    G = rustworkx.PyDiGraph() if directed else rustworkx.PyGraph()
    G.add_nodes_from(range(5))
    G.remove_node(0)
    G.add_edges_from([(" satb".index(u), " satb".index(v), x) for u, v, x in ARCS])
    assert sorted((" satb"[u], " satb"[v], x) for u, v, x in arcs_of(G, 1, 3)) == expected


@pytest.mark.parametrize(
    ("source", "message"),
    [
        ([(0, "a", "b")], "third field"),
        (pd.DataFrame(np.eye(3)), "could be a matrix"),
        (pd.DataFrame([[2, 0], [3, 4], [0, 5]], list("abc"), list("xy")), "could be a matrix"),
        (pd.DataFrame({"u": ["a", None], "v": ["b", "c"]}), "lacks an end"),
        (pd.DataFrame({"u": [1]}), "two columns"),
        (coo_array(np.array([1, 0, 2])), "shape"),
    ],
)
def test_what_could_be_misread_is_refused(source, message):
    for adapt in (as_graph, as_network):
        with pytest.raises(InputError, match=message):
            adapt(source)
