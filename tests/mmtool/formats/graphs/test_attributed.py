"""GML, GraphML and node-link JSON."""

import json
from decimal import Decimal

import networkx as nx
import pytest

from reductions import InputError
from tests.mmtool.formats.support import arcs, edges, read, terminals, weights

WRITERS = {
    "gml": lambda graph: "\n".join(nx.generate_gml(graph)),
    "graphml": lambda graph: "\n".join(nx.generate_graphml(graph)),
    "json": lambda graph: json.dumps(nx.node_link_data(graph, edges="links"), indent=1),
}
GRAPHML = '<graphml xmlns="http://graphml.graphdrawing.org/xmlns">{}</graphml>'


@pytest.mark.parametrize("format", WRITERS)
def test_graphs_that_networkx_writes(format):
    graph = nx.Graph([("Zoë & <co>", 'a "b"', {"weight": 0.1}), ("c", "Zoë & <co>")])
    graph.add_node("alone")
    found = read(WRITERS[format](graph), weighted=True)
    assert list(found.labels) == list(graph)
    assert weights(found) == {'Zoë & <co>-a "b"': Decimal("0.1"), "Zoë & <co>-c": 1}


@pytest.mark.parametrize("format", WRITERS)
def test_networks_that_networkx_writes(format):
    network = nx.MultiDiGraph([("s", "t", {"capacity": 2}), ("s", "t", {"capacity": 3})])
    found = read(WRITERS[format](network))
    assert (arcs(found), terminals(found)) == ([("s", "t", 2), ("s", "t", 3)], ("s", "t"))
    undirected = nx.Graph([("s", "t", {"capacity": 2})])
    assert arcs(read(WRITERS[format](undirected))) == [("s", "t", 2), ("t", "s", 2)]


def test_gml_without_labels_and_with_repeated_edges():
    edge = "edge [ source 1 target 2 graphics [ width 2 ] ]\n"
    content = f'Creator "x [y]"\n# note\ngraph\n[ node [ id 1 ] node [ id 2 ]\n{edge * 2}]'
    assert edges(read(content)) == ["1-2"]


def test_graphml_defaults_nesting_and_mixed_directions():
    content = GRAPHML.format(
        '<key id="d0" for="edge" attr.name="Capacity"><default>4</default></key>'
        '<graph edgedefault="directed"><edge source="s" target="a"/><node id="s"/>'
        '<node id="t"><graph><node id="a"/></graph></node>'
        '<edge source="a" target="t" directed="false"><data key="d0"> 1 </data></edge></graph>'
    )
    assert arcs(read(content)) == [("s", "a", 4), ("a", "t", 1), ("t", "a", 1)]


def test_d3_links_name_nodes_by_position():
    content = '{"nodes": [{"name": "a"}, {"name": "b"}], "links": [{"source": 0, "target": 1}]}'
    assert edges(read(content)) == ["a-b"]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("graph [\nnode [ id 1 ]\nnode [ id", "line 3: .*cut short"),
        ("graph [\nnode [ id 1 ]\nnode [ id 1 ]\n]", "line 3: a second node"),
        ("graph [\nnode [ id 1 ]\nedge [ source 1 target 2 ]\n]", "line 3: .*'2'"),
        (GRAPHML.format("<graph>\n<node/></graph>"), "line 2: this node has no id"),
        (GRAPHML.format("<graph><hyperedge/></graph>"), "hyperedges"),
        (GRAPHML.format("<graph/>")[:-3], "cut short"),
        ('<?xml version="1.0"?><gxl/>', "not GraphML"),
        ('{"nodes": [],\n"links": [', "line 2: .*cut short"),
        ('{"links": [{"source": 1}]}', "edge 1 needs"),
        ('{"links": [{"source": "s", "target": "t", "capacity": NaN}]}', "edge 1: .*finite"),
        ('{"links": [["s", "a", {"capacity": "x"}], ["a", "t"]]}', "is not a number"),
        ('{"name": "x"}', "node-link"),
    ],
)
def test_faults_name_the_place_and_the_cause(content, message):
    with pytest.raises(InputError, match=message):
        read(content)
