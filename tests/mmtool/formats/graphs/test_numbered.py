"""DIMACS, PACE, METIS, Matrix Market, Pajek, graph6 and TNTP."""

import io

import networkx as nx
import numpy as np
import pytest
import scipy.io
import scipy.sparse

from mmtool.formats.loading import load
from mmtool.formats.options import Options
from reductions import InputError
from tests.mmtool.formats.support import arcs, edges, read, terminals, weights

BANNER = "%%MatrixMarket matrix coordinate pattern general\n"
TNTP = (
    "<NUMBER OF ZONES> 3\n<NUMBER OF NODES> 4\n<FIRST THRU NODE> 4\n<NUMBER OF LINKS> 4\n"
    "<END OF METADATA>\n\n~ tail head capacity length ;\n"
    "\t1\t4\t2.5\t1\t;\n\t4\t2\t3\tinf;\n\t1\t3\t9\t1\t;\n\t3\t2\t9\t1\t;\n"
)


@pytest.mark.parametrize(
    "content",
    [
        "c note\np edge 4 2\nn 1 7\ne 1 2\ne 3 2\n",
        "p col 4 4\ne 1 2\ne 2 1\ne 2 3\ne 3 2\n",
        "p sp 4 2\na 1 2 9\na 2 3 9\n",
        "c note\np td 4 2\n1 2\nc more\n2 3\n",
        "% note\n4 2\n2\n1 3\n% more\n2\n\n",
        "4 2 011 2\n5 5 2 7\n5 5 1 7 3 8\n5 5 2 8\n5 5\n",
        "4 2 100\n9 2\n9 1 3\n9 2\n9\n",
        BANNER + "4 4 3\n1 2\n2 1\n2 3\n",
        "\n%MatrixMarket matrix coordinate real symmetric\n%\n4 4 3\n2 1 -1e3\n3 2 .5\n4 1 0\n",
        "%%MatrixMarket matrix coordinate complex hermitian\n4 4 2\n2 1 0 1\n3 2 1 0\n",
        "%%MatrixMarket matrix array integer skew-symmetric\n4 4\n1\n0\n0\n1\n0\n0\n",
        '*Vertices 4\n*Arcs :1 "likes"\n1 2\n*Arcs :2 "helps"\n3 2 1 c Red\n',
        "*vertices 4\n*edgeslist\n2 1 3\n4\n",
        "*Network n\n*Vertices 4\n*Matrix\n0 1 0 0\n0 0 1 0\n0 0 0 0\n0 0 0 0\n"
        "*Partition p\n*Vertices 4\n1\n1\n2\n2\n",
    ],
)
def test_a_path_and_an_isolated_vertex(content):
    graph = read(content, name="misleading.csv")
    assert (graph.node_count, edges(graph)) == (4, ["1-2", "2-3"])


def test_metis_edge_weights():
    assert weights(read("3 2 1\n2 7\n1 7 3 8\n2 8\n", weighted=True)) == {"1-2": 7, "2-3": 8}


def test_dimacs_network_keeps_every_arc_and_its_terminals_can_be_overruled():
    content = "p max 3 4\nn 3 s\nn 1 t\na 3 2 4\na 3 2 0\na 2 2 1\na 2 1 5\n"
    assert arcs(read(content)) == [("3", "2", 4), ("3", "2", 0), ("2", "2", 1), ("2", "1", 5)]
    assert terminals(read(content)) == ("3", "1")
    assert terminals(read(content, sink=2)) == ("3", "2")


def test_rectangular_and_two_sided_matrices():
    assert edges(read(BANNER + "2 3 2\n1 1\n2 3\n")) == ["1-1", "2-3"]
    symmetric = BANNER.replace("general", "symmetric") + "2 2 2\n1 1\n2 1\n"
    assert edges(read(symmetric)) == ["1-2"]
    assert edges(read(symmetric, two_sided=True)) == ["1-1", "1-2", "2-1"]


@pytest.mark.parametrize("layout", [np.array, scipy.sparse.coo_array])
@pytest.mark.parametrize("symmetric", [False, True])
def test_matrices_that_scipy_writes(layout, symmetric):
    matrix = np.random.default_rng(1).integers(0, 3, (6, 6))
    matrix = matrix * matrix.T if symmetric else matrix[:4]
    file = io.BytesIO()
    scipy.io.mmwrite(file, layout(matrix))
    expected = {f"{i + 1}-{j + 1}": matrix[i, j] for i, j in np.argwhere(matrix)}
    assert weights(read(file.getvalue(), two_sided=True, weighted=True)) == expected


def test_pajek_two_mode_matrix():
    graph = read('*Vertices 3 1\n1 "New York" 0.1 0.2\n2 x\n3 "New York"\n*Matrix\n1 1\n')
    assert edges(graph) == ["New York-New York", "New York-x"]


def test_pajek_vertices_that_share_a_label_stay_apart():
    assert edges(read('*Vertices 3\n1 "a"\n2 "a"\n3 "b"\n*Edges\n1 2\n')) == ["1-2"]


@pytest.mark.parametrize("encode", [nx.to_graph6_bytes, nx.to_sparse6_bytes])
def test_graph6_and_sparse6_agree_with_networkx(encode, tmp_path):
    sizes = [1, 2, 3, 4, 5, 8, 16, 17, 62, 63, 64]
    graphs = [nx.gnp_random_graph(n, p, seed=n) for n in sizes for p in (0.05, 0.3, 1)]
    graphs += [nx.disjoint_union(nx.path_graph(n - 1), nx.empty_graph(1)) for n in (4, 8, 16)]
    path = tmp_path / "many"
    path.write_bytes(b"".join(encode(g, header=g is graphs[0]) for g in graphs))
    for index, expected in enumerate(graphs, 1):
        graph = load(path, Options(index=index)).instance(Options())
        assert graph.node_count == len(expected)
        assert sorted(graph.edges.tolist()) == sorted(map(sorted, expected.edges))


def test_one_of_many_graphs_is_announced_and_another_can_be_picked():
    notes = []
    assert edges(read(":An\nBw\n", notes=notes)) == ["0-1"]
    assert "2 graphs; took the first (index=N" in notes[0]
    assert edges(read(":An\nBw\n", index=2)) == ["0-1", "0-2", "1-2"]


def test_digraph6():
    assert edges(read("&DI?AO?\n")) == ["0-2", "0-4", "1-3", "3-4"]


def test_tntp_closes_the_arcs_of_other_zones():
    network = read(TNTP, source=1, sink=2)
    assert arcs(network) == [("1", "4", 2.5), ("4", "2", 3), ("1", "3", 0), ("3", "2", 0)]


def test_tntp_ids_may_exceed_the_number_of_nodes():
    content = "<NUMBER OF NODES> 2\n<NUMBER OF LINKS> 1\n2146237932 75 4 1;\n"
    assert arcs(read(content)) == [("2146237932", "75", 4)]


@pytest.mark.parametrize(
    ("content", "name", "message"),
    [
        ("p edge 3 3\ne 1 2\ne 2 3\n", "g", "line 1: .*cut short"),
        ("p edge 3 2\ne 1 2\n", "g", "line 1: .*cut short"),
        ("p edge 3 1\ne 1 4\n", "g", "line 2: .*outside 1..3"),
        ("p edge 3 1\ne 1\n", "g", "line 2: .*missing"),
        ("p edge 3 1\nq 1 2\n", "g", "line 2: unexpected"),
        ("p edge x y\ne 1 2\n", "g", "line 1: .*whole number"),
        ("e 1 2\ne 2 3\n", "g", "no problem line"),
        ("p max 2 1\nn 1 s\nn 1 t\na 1 2 1\n", "g", "same node"),
        ("p max 2 1\nn 1 s\nn 2 t\na 1 2\n", "g", "line 4"),
        ("p min 2 1\na 1 2 0 4 1\n", "g", "minimum-cost"),
        ("p tw 3 2\n1 2\n", "g", "line 1: .*cut short"),
        ("4 3\n2\n1 3\n", "g.graph", "line 1: .*cut short"),
        ("5 7\n2 3 4\n1 3\n1 2 4 5\n1 3 5\n", "g", "cut short"),
        ("3 1\n2\n3\n\n", "g.graph", "line 2: .*in return"),
        (BANNER + "3 3 2\n1 2\n", "g", "line 2: .*cut short"),
        (BANNER + "3 3 1\n0 2\n", "g", "line 3: .*outside"),
        (BANNER, "g", "cut short"),
        ('*Vertices 3\n1 "a"\n2 "b"\n', "g", "ends inside"),
        ("*Vertices 2\n*Matrix\n0 1\n1\n", "g", "line 2: .*4 entries, not 3"),
        ("I????\n", "g.g6", "line 1: 10 vertices need 8"),
        (TNTP.rpartition("\t3\t2")[0], "g", "line 4: .*cut short"),
        (TNTP[:-5], "g", "line 11: .*cut short"),
    ],
)
def test_faults_name_the_line_and_the_cause(content, name, message):
    with pytest.raises(InputError, match=message):
        read(content, name)
