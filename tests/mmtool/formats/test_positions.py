"""Coordinates: in a file of their own, and in an instance."""

import networkx as nx
import numpy as np
import openpyxl
import pytest

import mmtool
import reductions
from mmtool.formats.places.positions import read_positions

PATH = reductions.as_graph([("1", "2"), ("2", "3")])
PLACES = [[0, 0], [1.5, 2], [-3, 4]]


@pytest.fixture
def saved(tmp_path):
    def save(content, name="places.txt"):
        (tmp_path / name).write_text(content)
        return tmp_path / name

    return save


@pytest.mark.parametrize(
    "content",
    [
        "# a comment\n3 -3 4\n1 0 0\n2 1.5 2\nNew York 9 9\n",
        "stop,east,north\n1,0,0\n2,1.5,2\n3,-3,4\n",
        "Our stops\nY (m);X (m);kind;id\n0;0;a;1\n2;1,5;;2\n4;-3;b;3\n",
        ",stop,x_coord,y_coord\n0,1,0,0\n1,2,1.5,2\n2,3,-3,4\n",
        '"x" "y"\n"1" 0 0\n"2" 1.5 2\n"3" -3 4\n',
        "Node\tX\tY\t;\n1\t0\t0\t;\n2\t1.5\t2\t;\n3\t-3\t4\t;\n",
        "c roads\np aux sp co 3\nv 1 0 0\nv 2 1500000 2000000\nv 3 -3000000 4000000\n",
        '{"1": [0, 0], "2": {"y": 2, "x": 1.5}, "3": [-3, 4]}',
        "[[1, 0, 0], [2, 1.5, 2], [3, -3, 4]]",
    ],
)
def test_each_form_of_a_file(saved, content):
    assert read_positions(saved(content)).of(PATH).tolist() == PLACES


def test_a_workbook(tmp_path):
    book = openpyxl.Workbook()
    book.active.append(["from", "to"])
    sheet = book.create_sheet("Nodes")
    for node, place in enumerate(PLACES, 1):
        sheet.append([node, *place])
    book.save(tmp_path / "book.xlsx")
    assert read_positions(tmp_path / "book.xlsx").of(PATH).tolist() == PLACES


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("1 0 0\n2 0 y\n", ", line 2: for the node '2', the coordinate 'y' is not a number"),
        ("1 nan 0\n", ", line 1: for the node '1', the coordinate 'nan' is not a finite number"),
        ("1 1e200 0\n", ", line 1: for the node '1', the coordinate '1e200' is too large"),
        ("1 0 0\n\n1 2 2\n", ", line 3: the node '1' has two places, first on line 1"),
        ('{"1": [0, 0], "1": [1, 1]}', ": the node '1' has two places"),
        ('{"1": 5}', ": expected 'node x y', not '1 5'"),
        ("1 0 0\n2 0\n", ", line 2: expected 'node x y', not '2 0'"),
        ("1 0 0 0\n", ", line 1: expected 'node x y', not '1 0 0 0'"),
        ("id,x,y\n1,0,5,2\n", ", line 2: this row has 4 fields, but the header has 3"),
        ("id,x,y\n", ": the file holds no positions; expected lines of 'node x y'"),
        ("1 0 0\n", ": the node '2' has no place, like 1 other"),
    ],
)
def test_a_fault_has_its_file_line_and_cause(saved, content, message):
    with pytest.raises(mmtool.InputError) as caught:
        read_positions(path := saved(content)).of(PATH)
    assert str(caught.value) == f"{path}{message}"


def test_a_label_of_both_sides_needs_two_places(saved):
    graph = mmtool.read(saved("1 1\n1 2\n", "graph.txt"), two_sided=True)
    places = saved("1 1.5 2 right\n1 0 0 left\n2 -3 4\n")
    assert read_positions(places).of(graph).tolist() == PLACES
    with pytest.raises(mmtool.InputError, match="both sides have it"):
        read_positions(saved("1 0 0\n2 1 1\n")).of(graph)


@pytest.mark.parametrize(
    ("content", "width"),
    [
        ("id lat lon\n1 59 10\n2 61 12\n3 60 11\n", 1),
        ("1 10 59.5\n2 12 60.5\n3 11 60\n", 1),
        ("1 10 59\n2 12 61\n3 11 60\n", 2),
        ("1 10 0.5\n2 12 80\n3 11 60\n", 2),
    ],
)
def test_only_degrees_of_longitude_are_shortened(saved, content, width):
    assert np.ptp(read_positions(saved(content)).of(PATH)[:, 0]) == pytest.approx(width)


def each(pattern, sign=1):
    return "".join(pattern.format(v, x, sign * y) for v, (x, y) in enumerate(PLACES, 1))


GRAPHML = (
    '<graphml><key id="a" attr.name="x"/><key id="b" attr.name="y"/><graph>{}</graph></graphml>'
)
HELD = {
    "drawn.gml": "graph [" + each("node [ id {} graphics [ x {} y {} ] ]") + "]",
    "yed.gml": 'Creator "yFiles" graph [' + each("node [ id {} graphics [ x {} y {} ] ]", -1) + "]",
    "plain.gml": "graph [" + each("node [ id {} x {} y {} ]") + "]",
    "plain.graphml": GRAPHML.format(
        each('<node id="{}"><data key="a">{}</data><data key="b">{}</data></node>')
    ),
    "yed.graphml": GRAPHML.format(
        each('<node id="{}"><data key="c"><y:Geometry x="{}" y="{}"/></data></node>', -1)
    ),
    "g.gexf": "<gexf>" + each('<node id="{}"><viz:position x="{}" y="{}"/></node>') + "</gexf>",
    "g.dot": "graph {" + each('{} [pos="{},{}!"];') + "}",
    "g.json": '{"edges": [], "nodes": [' + each('{{"id": {}, "pos": [{}, {}]}},')[:-1] + "]}",
    "g.net": "*Vertices 3\n" + each('{0} "stop {0}" {1} {2} 0.5\n') + "*Edges\n1 2\n",
    "g.stp": "33D32945 STP File\nSECTION Graph\nNodes 3\nE 1 2 1\nEND\nSECTION Coordinates\n"
    + each("DD {} {} {}\n")
    + "END\n",
    "g.hcp": "TYPE : HCP\nDIMENSION : 3\nEDGE_DATA_SECTION\n1 2\n-1\nDISPLAY_DATA_SECTION\n"
    + each("{} {} {}\n"),
}


@pytest.mark.filterwarnings("ignore::UserWarning")
@pytest.mark.parametrize("name", HELD)
def test_an_instance_keeps_its_coordinates_unless_one_is_unusable(saved, name):
    assert mmtool.read(saved(HELD[name], name)).coordinates.tolist() == PLACES
    assert mmtool.read(saved(HELD[name].replace("1.5", "NaN"), name)).coordinates is None


def test_coordinates_of_networkx_reach_the_result():
    G = nx.DiGraph([(1, 2, {"capacity": 1}), (2, 3, {"capacity": 1})])
    nx.set_node_attributes(G, dict(enumerate(PLACES, 1)), "pos")
    assert mmtool.minimum_maximal_matching(G, capacity=2).graph.coordinates.tolist() == PLACES
    network = reductions.as_network(G, 1, 2)
    assert mmtool.minimum_maximal_flow(network, 1, 3).network.coordinates.tolist() == PLACES
    for unusable in ((0, 0), None, "ab", (1,), (10**400, 0)):
        nx.set_node_attributes(G, unusable, "pos")
        assert reductions.as_graph(G).coordinates is None
