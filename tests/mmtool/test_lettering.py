"""Labels, maps and capacities in pictures."""

import itertools

import networkx as nx
import numpy as np
import pytest
from matplotlib.figure import Figure
from matplotlib.transforms import Bbox

import mmtool
import reductions
from mmtool.drawing.figures import rendered
from mmtool.drawing.page import inches
from mmtool.drawing.scenes import scene_of
from tests.mmtool.test_drawing import drawn, legend, shapes

STUDENTS = [f"Hannelore Müller-Wojciechowski {k}" for k in range(30)]
CLINICS = [f"WESTMEAD General Hospital, ward {k}" for k in range(30)]
MARKET = [(STUDENTS[k], CLINICS[(k + step) % 30]) for k in range(30) for step in (0, 7)]
ARCS = [*(("s", v) for v in STUDENTS), *MARKET, *((v, "t") for v in CLINICS)]


@pytest.mark.parametrize(
    ("subject", "count"),
    [
        (MARKET, 60),
        (reductions.as_network([(*arc, 1) for arc in ARCS], "s", "t"), 62),
        (nx.relabel_nodes(nx.gnm_random_graph(16, 30, seed=1), STUDENTS.__getitem__), 16),
    ],
)
@pytest.mark.sampled
def test_long_labels_cover_neither_each_other_nor_a_node(subject, count):
    ax = mmtool.draw(subject, Figure(figsize=inches(scene_of(subject))).add_subplot())
    ax.apply_aspect()
    boxes = [text.get_window_extent() for text in ax.texts]
    assert len({text.get_text() for text in ax.texts}) == count
    assert min(text.get_fontsize() for text in ax.texts) > 6.5
    assert not any(one.overlaps(other) for one, other in itertools.combinations(boxes, 2))
    nodes = [Bbox([node.vertices.min(0), node.vertices.max(0)]) for node in shapes(ax, "nodes")]
    assert not any(box.count_overlaps(nodes) for box in boxes)


def test_labels_without_room_are_counted():
    ax = mmtool.draw(MARKET, Figure(figsize=(3, 2)).add_subplot())
    assert ax.get_title().endswith(f"(no room for {60 - len(ax.texts)} labels)")


def test_no_labels():
    assert not drawn(reductions.as_network([("s", "t", 5)], "s", "t"), labels=False).texts


def test_pos_comes_before_the_coordinates_of_the_graph(tmp_path):
    def places(**options):
        ax = mmtool.draw(G, Figure().add_subplot(), **options)
        return np.round([text.xy for text in ax.texts], 9).tolist()

    G = nx.Graph(["ab"])
    G.add_nodes_from([("a", {"x": 1, "y": 2}), ("b", {"x": 3, "y": 5})])
    (tmp_path / "places.csv").write_text("b,0,1\na,7,0\n")
    assert places() == [[1, 2], [3, 5]]
    assert places(pos=tmp_path / "places.csv") == [[7, 0], [0, 1]]
    for pos in ({"a": (0, 0)}, {"a": (0, 0), "b": (np.nan, 1)}, {"a": 1, "b": 2}, 5, "missing"):
        with pytest.raises(mmtool.InputError):
            places(pos=pos)


def test_a_large_graph_with_coordinates_is_a_map():
    G = nx.grid_2d_graph(21, 21)
    nx.set_node_attributes(G, {node: node for node in G}, "pos")
    ax = mmtool.draw(G, Figure().add_subplot())
    assert (len(shapes(ax, "nodes")), len(shapes(ax, "edges"))) == (441, 840)
    assert rendered(G, "tex").count(rb"\draw[") == 840


def test_a_b_matching_shows_its_loads():
    star = reductions.as_graph(["ab", "ac", "ad"], capacity={"a": 2, "b": 3})
    scene = scene_of(star, [("a", "b"), ("a", "c")])
    roles = ["full vertex", "partly used vertex", "full vertex", "unused vertex"]
    assert (scene.node_roles.tolist(), scene.loads) == (roles, {0: "2/2", 1: "1/3"})
    ax = drawn(star, solution=star.pairs())
    assert {"over capacity", "witness"} <= set(legend(ax))
    assert "3/2" in [text.get_text() for text in ax.texts]


def test_arcs_that_are_not_forward_appear_only_as_a_witness():
    arcs = [("s", "a", 1), ("a", "s", 1), ("a", "t", 1), ("t", "a", 1)]
    network = reductions.as_network(arcs, "s", "t", forward=True)
    assert len(shapes(drawn(network), "edges")) == 2
    assert scene_of(network, [("a", "s", 1)]).is_drawn.tolist() == [True, True, True, False]
