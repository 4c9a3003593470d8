"""DOT, GEXF, the kinds of JSON, and the small formats of particular programs."""

import io
import json

import networkx as nx
import pytest

from reductions import InputError
from tests.mmtool.formats.support import arcs, edges, read, weights

PATH = {"a-b": 2, "b-c": 5}
NUMBERED = {"1-2": 2, "2-3": 5}
G = nx.Graph([("a", "b", {"weight": 2}), ("b", "c", {"weight": 5})])
YED = """<graphml xmlns:y="y"><key id="d" for="edge" yfiles.type="edgegraphics"/><graph>
<node id="a"/><node id="b"/><node id="c"/>{}</graph></graphml>"""
YED_EDGE = """<edge source="{}" target="{}"><data key="d"><y:PolyLineEdge><y:EdgeLabel>{}
<y:LabelModel> </y:LabelModel></y:EdgeLabel></y:PolyLineEdge></data></edge>"""


@pytest.mark.parametrize(
    ("content", "expected"),
    [
        ('/* x */ strict graph "G 1" { edge [weight=2] a:n -- b; b -- c [weight=5] c--b }', PATH),
        ('graph {\n a -- b [label="2", penwidth=9]\n b -- c [label=5] // five\n}', PATH),
        ("\n".join(nx.generate_gexf(G)), PATH),
        (json.dumps(nx.adjacency_data(G)), PATH),
        (json.dumps(nx.cytoscape_data(G)), PATH),
        ('{"links": [{"source": 1, "target": 2, "id": 7, "data": 2}]}', {"1-2": 2}),
        ('{"links": [{"source": 1, "target": 2, "data": {"cost": "2"}}]}', {"1-2": 2}),
        (YED.format(YED_EDGE.format("a", "b", 2) + YED_EDGE.format("b", "c", 5)), PATH),
        (
            "graph [ node [ ID 9 id 1 ] node [ id 2 Id 8 ] edge [ Source 2 source 1 target 2 "
            'LabelGraphics [ text "2" ] ] ]',
            {"1-2": 2},
        ),
        ("1 a\n2 b\n3 c\n#\n1 2 2\n2 3 5\n", PATH),
        ("# a\nb 2\n# b\nc 5\n", PATH),
        ("dl n=3 format=el1\nlabels:\na,b,c\ndata:\n1 2 2\n2 3 5\n", PATH),
        ("DL N=3\nlabels embedded\ndata:\na b c\na 0 2 0\nb 2 0 5\nc 0 5 0\n", PATH),
        ("DL\nN=3\nFORMAT = FULLMATRIX DIAGONAL ABSENT\nDATA:\n2 0\n2 5\n0 5\n", NUMBERED),
        ("SECTION Graph\nNodes 3\nEdges 2\nE 1 2 2\nE 2 3 5\nEND\n\nEOF\n", NUMBERED),
        ("%%MatrixMarket matrix coordinate real general\n3 3 3\n1 2 .5\n2 3 5\n1 2 1.5", NUMBERED),
        (
            "%%MatrixMarket matrix coordinate unsigned-integer general\n% 3 3 2\n1 2 2\n2 3 5",
            NUMBERED,
        ),
    ],
)
def test_weights_are_found_without_an_extension(content, expected):
    assert weights(read(content, weighted=True)) == expected


@pytest.mark.parametrize(
    ("content", "expected", "count"),
    [
        ("graph { {a b} -- subgraph x {c; d}; e [label=<<b>e</b>>] }", "a-c a-d b-c b-d", 5),
        ("a pp b c\nb pd c\nz\n", "a-b a-c b-c", 4),
        ("a\tbinds to\tb c\td\nd\tbinds to\tb c\n", "a-b_c a-d b_c-d", 3),
        ("# a\nb\nc\n# b\nc\n# z\n", "a-b a-c b-c", 4),
        ("dl nr=2, nc=2, format=nodelist2\ndata:\n1 1 2\n2 1\n", "1-1 1-2 2-1", 4),
        (
            "NAME: x\nTYPE: HCP\nDIMENSION: 4\nEDGE_DATA_FORMAT: ADJ_LIST\nEDGE_DATA_SECTION\n"
            "1 2 3 -1\n2 3 -1\n-1\nEOF\n",
            "1-2 1-3 2-3",
            4,
        ),
    ],
)
def test_edges_and_isolated_vertices(content, expected, count):
    graph = read(content)
    assert edges(graph) == [edge.replace("_", " ") for edge in expected.split()]
    assert graph.node_count == count


def test_an_arc_of_dot_is_as_it_is_drawn():
    content = "digraph { edge [capacity=1]; a -> s [dir=back]; a -> t [dir=both, capacity=2] }"
    assert arcs(read(content)) == [("s", "a", 1), ("a", "t", 2), ("t", "a", 2)]


def test_networkx_reads_our_gexf(tmp_path):
    import mmtool

    mmtool.write(G, tmp_path / "g.gexf")
    back = nx.read_gexf(io.BytesIO((tmp_path / "g.gexf").read_bytes()), relabel=True)
    assert list(back.edges(data="weight")) == list(G.edges(data="weight"))


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("graph {\n a -> b\n}", "line 2: expected '--'"),
        ("graph {\n a -- b\n", "cut short"),
        ("graph " + "{" * 200, "nested"),
        ('<!DOCTYPE gexf [<!ENTITY a "b">]><gexf/>', "entities"),
        ("dl n=2\ndata:\n0 1 1", "needs 4 fields"),
        ("NAME: x\nTYPE: TSP\nDIMENSION: 2\nNODE_COORD_SECTION\n1 0 0\n2 1 1", "TSPLIB"),
        ("NAME: x\nDIMENSION: 3\nEDGE_DATA_SECTION\n1 2\n", "cut short"),
        ("SECTION Graph\nNodes 3\nEdges 2\nE 1 2 2\nEND\n", "declares 2 edges"),
        ("nodedef>name\na\nedgedef>node1,node2\na,a", "GDF"),
        ("title\n 2 1 1 0\nrua 2 2 1 0\n(9I8) (9I8)\n1 2 2\n2", "Boeing"),
        ("IGRAPH 1a2b3c4 UN-- 2 1 --\n+ edges:\na--b", "igraph"),
        ('<graph xmlns="http://www.cs.rpi.edu/XGMML"/>', "XGMML"),
        ("# a graph\nLEDA.GRAPH\nvoid\nvoid\n0\n0", "LEDA"),
        ("@nodes\nlabel\n1\n@arcs\n", "LEMON"),
        ("x 1\ny {'weight': 2}\ny 0", "multiline"),
        ("graph TD\n A --> B\n", "Mermaid"),
        ("Graph with 3 nodes and 2 edges", "description"),
        (b"\x80\x04\x95abc", "pickle"),
    ],
)
def test_faults_and_other_formats_are_named(content, cause):
    with pytest.raises(InputError, match=cause):
        read(content)
