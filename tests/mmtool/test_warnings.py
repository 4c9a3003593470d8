"""A caller of the library is warned wherever something is dropped that could change the value."""

import igraph
import networkx as nx
import numpy as np
import pandas as pd
import pytest
import rustworkx
from scipy import sparse

import mmtool
from tests.mmtool.test_problems import run

pytestmark = pytest.mark.filterwarnings("error")
match, flow = mmtool.minimum_maximal_matching, mmtool.minimum_maximal_flow
LOPSIDED = np.array([[0, 1, 1], [0, 0, 1], [1, 0, 0]])
WITH_ZERO = sparse.coo_array(([0, 0, 2, 2], ([0, 1, 1, 2], [1, 0, 2, 1])))


def path(**on_nodes):
    G = nx.path_graph(3, nx.DiGraph)
    nx.set_edge_attributes(G, 5, "capacity")
    G.nodes[1].update(on_nodes)
    return G


def of_rustworkx():
    G = rustworkx.PyGraph()
    G.add_edge(*G.add_nodes_from([{"weight": 2}, {"weight": 3}]), None)
    return G


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda: mmtool.solve("vc", path(weight=9)), "nodes' attribute 'weight'"),
        (lambda: match(path(Capacity=2)), "nodes' attribute 'Capacity'"),
        (lambda: mmtool.verify_matching(path(capacity=2), [(0, 1)]), "nodes' attribute"),
        (lambda: match(igraph.Graph([(0, 1)], vertex_attrs={"weight": [1, 2]})), "nodes' attr"),
        (lambda: match(of_rustworkx()), "nodes' attribute"),
        (lambda: flow(path(capacity=1), 0, 2), "split it in two"),
        (lambda: flow(path(demand=1), 0, 2), "only the terminals"),
        (lambda: flow([(0, 1, {"capacity": 2, "lower": 1})], 0, 1), "arcs' attribute 'lower'"),
        (lambda: flow([(0, 1, {"capacity": 2}), (1, 2, {})], 0, 2), "unlimited"),
        (lambda: match([(0, 1, {"w": 2}), (1, 2, {})], "w"), "weighs 1"),
        (lambda: match(WITH_ZERO, True), "2 stored zeros"),
        (lambda: match(sparse.csr_array(LOPSIDED)), "not symmetric"),
        (lambda: match(pd.DataFrame(LOPSIDED, list("abc"), list("abc"))), "not symmetric"),
        (lambda: mmtool.solve("eds", ["ab", "cc"]), "loops are ignored"),
    ],
)
def test_a_warning_points_at_the_call(call, words):
    with pytest.warns(UserWarning, match=words) as caught:
        call()
    assert [warning.filename for warning in caught] == [__file__]


@pytest.mark.parametrize(
    ("call", "value"),
    [
        (lambda: match(nx.karate_club_graph()), 7),
        (lambda: match(path(weight=1, colour="red")), 1),
        (lambda: match(["ab", "ba", "cc"]), 1),
        (lambda: match(WITH_ZERO), 1),
        (lambda: match(sparse.csr_array(LOPSIDED + LOPSIDED.T), True), 1),
        (lambda: match(sparse.csr_array(LOPSIDED[:2])), 1),
        (lambda: flow(sparse.csr_array(LOPSIDED), 0, 2), 1),
        (lambda: flow(path(demand=0), 0, 2), 5),
        (lambda: flow(mmtool.read("datasets/streets.csv")), 3.5),
    ],
)
def test_nothing_is_said_where_nothing_is_lost(call, value):
    assert call().value == value


@pytest.mark.parametrize(
    ("content", "words"),
    [
        ("a b 2\nb c 3\n", "ignored column 3"),
        ("graph [ node [ id 1 weight 4 ] node [ id 2 ] edge [ source 1 target 2 ] ]", "nodes' 'w"),
        ("graph { a [capacity=2]; a -- b }", "nodes' 'capacity'"),
        ("graph { a [demand=1]; a -- b }", "nodes' 'demand'"),
        ("*Vertices 2\n*Edges\n1 2\n*Vector w\n*Vertices 2\n4\n5\n", "Vector"),
        ("%%MatrixMarket matrix coordinate pattern general\n3 3 2\n1 2\n2 3\n", "not symmetric"),
        ("%%MatrixMarket matrix coordinate real symmetric\n3 3 2\n2 1 0\n3 2 1\n", "stored zero"),
    ],
)
def test_a_note_of_the_command_is_a_warning_of_the_library(content, words, tmp_path):
    (file := tmp_path / "input").write_text(content)
    assert words in run("match", file).stderr
    for reader in (mmtool.read, mmtool.describe, lambda file: list(mmtool.sweep(file))):
        with pytest.warns(UserWarning, match=words):
            reader(file)
    notes = []
    mmtool.read(file, note=notes.append)
    mmtool.read(file, note=False)
    assert any(words in note for note in notes)


def test_a_harmless_note_is_no_warning(tmp_path, capsys):
    (file := tmp_path / "input").write_text("a b\nb a\nc c\n")
    assert mmtool.read(file).edge_count == 1
    mmtool.read(file, note=True)
    assert "1 repeated" in capsys.readouterr().err


def test_writing_warns_of_what_the_format_loses(tmp_path):
    with pytest.warns(UserWarning, match="cannot hold the weights"):
        mmtool.write([("a", "b", 2)], tmp_path / "graph.g6")
