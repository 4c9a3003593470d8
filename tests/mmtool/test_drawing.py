import shutil
import subprocess
from pathlib import Path

import networkx as nx
import numpy as np
import pytest
from matplotlib.figure import Figure

import mmtool
import reductions
from mmtool.drawing import layouts, routing
from mmtool.drawing.figures import rendered
from mmtool.drawing.scenes import scene_of

DIAMOND = [("s", "a", 1), ("s", "b", 1), ("a", "b", 1), ("a", "t", 1), ("b", "t", 1)]


def drawn(subject, **options):
    ax = mmtool.draw(subject, Figure().add_subplot(), **options)
    ax.figure.draw_without_rendering()
    return ax


def legend(ax):
    return [text.get_text() for text in ax.get_legend().get_texts()]


def test_a_matching_and_its_exposed_vertices():
    result = mmtool.minimum_maximal_matching(["ab", "bc", "cd"])
    scene = scene_of(result)
    assert scene.edge_roles.tolist() == ["edge", "matching", "edge"]
    assert [role[0] for role in scene.node_roles] == list("emme")
    ax = drawn(result, pos={label: (x, x % 2) for x, label in enumerate("abcd")})
    assert legend(ax) == ["matching", "exposed vertex", "matched vertex"]
    assert ax.get_title() == "minimum maximal matching: 1 (optimal)"


def test_a_flow_with_its_amounts_and_its_cut():
    result = mmtool.minimum_maximal_flow(DIAMOND, "s", "t")
    scene = scene_of(result)
    assert scene.edge_roles.tolist() == [
        "saturated cut",
        "empty",
        "saturated",
        "empty",
        "saturated cut",
    ]
    assert [text.get_text() for text in drawn(result).texts][:5] == [
        "1/1",
        "0/1",
        "1/1",
        "0/1",
        "1/1",
    ]


def test_a_witness():
    scene = scene_of(["ab", "bc", "cd"], [("a", "b")])
    assert scene.edge_faults.tolist() == [False, False, True]
    assert scene_of(["ab", "bc", "cd"], [("a", "b"), ("a", "d")]).stray_edges == [(0, 3)]
    network = reductions.as_network(DIAMOND, "s", "t")
    assert scene_of(network, [("s", "a", 1)]).node_faults.tolist() == [False, True, False, False]
    assert "witness" in legend(drawn(network, solution={}))


def test_a_large_instance_shows_its_bounds_or_the_witness():
    G = nx.path_graph(3000)
    ax = drawn(mmtool.minimum_maximal_matching(G))
    assert [line.get_ydata()[-1] for line in ax.lines] == [1000, 1000]
    assert "near the witness" in drawn(G, solution=[(0, 1)]).get_title()


@pytest.mark.parametrize(
    "G", [nx.grid_2d_graph(6, 7), nx.dodecahedral_graph(), nx.wheel_graph(7), nx.complete_graph(4)]
)
def test_a_planar_graph_has_no_crossing(G):
    graph = reductions.as_graph(G)
    assert layouts._crossings(layouts.places(graph)[0], graph.edges) == 0
    assert layouts._crossings(
        np.array([[0, 0], [1, 1], [0, 1], [1, 0]]), np.array([[0, 1], [2, 3]])
    )


def test_columns_and_layers():
    points = layouts.places(reductions.as_graph(nx.complete_bipartite_graph(3, 4)))[0]
    assert points[:, 0].tolist() == [0, 0, 0, 1, 1, 1, 1]
    network = mmtool.generate("layered", 4, 3, 2)
    steps = np.diff(layouts.places(network)[0][network.arcs, 0])
    assert (steps == 1).all()


def shapes(ax, gid):
    found = [path for own in ax.collections if own.get_gid() == gid for path in own.get_paths()]
    return [path.transformed(ax.transData) for path in found]


@pytest.mark.parametrize(
    ("subject", "pos"),
    [
        (mmtool.read(Path(__file__).parents[2] / "datasets" / "petersen.g6"), None),
        (nx.karate_club_graph(), None),
        (nx.complete_graph(16), None),
        (nx.complete_graph(8), {v: (v, 0) for v in range(8)}),
        (nx.complete_graph(16), {v: divmod(v, 4) for v in range(16)}),
        (mmtool.generate("general", 14, 70), None),
        (mmtool.generate("acyclic", 20, 60), None),
        (
            reductions.as_network(
                [*DIAMOND, ("a", "a", 1), ("s", "t", 1), ("s", "t", 2)], "s", "t"
            ),
            None,
        ),
    ],
)
@pytest.mark.sampled
def test_no_edge_passes_under_a_node(subject, pos):
    """An edge may touch only the nodes nearest to its two ends, as matplotlib draws them."""
    ax = drawn(subject, pos=pos)
    nodes, edges = shapes(ax, "nodes"), shapes(ax, "edges")
    centres = np.array([node.vertices[:-1].mean(axis=0) for node in nodes])
    assert len(edges) == len(scene_of(subject).ends)
    for edge in edges:
        ends = np.linalg.norm(centres - edge.vertices[[0, -1], None], axis=2).argmin(axis=1)
        touched = {v for v, node in enumerate(nodes) if node.intersects_path(edge, filled=False)}
        assert touched <= set(ends)


def test_an_edge_swerves_through_a_thicket():
    points = np.array([complex(x, y) for x in range(9) for y in range(9)])
    edges = np.array([(0, far) for far in range(1, 81)])
    for (_, far), path in zip(edges, routing.routes(points, edges, 0.5), strict=True):
        assert abs(path[[0, -1]] - points[[0, far]]).max() < 1e-9
        assert routing.distances(np.delete(points, [0, far]), path[:-1], path[1:]).min() > 0.49


def test_long_numbers_are_rounded():
    arcs = [("s", "a", 25900.2), ("a", "t", 4_958_180)]
    assert scene_of(mmtool.minimum_maximal_flow(arcs, "s", "t")).texts == [
        "25.9k/25.9k",
        "25.9k/4.96M",
    ]


def test_a_conversion_shows_what_became_what():
    target = scene_of(reductions.reduce(["ab"], "bipartite-matching")).beside
    assert target.names == ["a", "b", "a-b", "a-b", "a-b"]
    assert target.node_roles.tolist() == ["was a vertex"] * 2 + ["was an edge"] * 3
    assert scene_of(reductions.reduce(["ab"], "lp")).variables == ["a-b", "a", "b"]


def test_tikz_keeps_labels_as_text(tmp_path):
    result = mmtool.minimum_maximal_flow([("s", "\\end{$_%", 1), ("\\end{$_%", "t", 2)], "s", "t")
    picture = rendered(result, "tex").decode()
    assert r"{\textbackslash{}end\{\$\_\%}" in picture
    assert picture.count(r"\draw[") == 2
    if shutil.which("pdflatex"):
        start = r"\documentclass{article}\usepackage{tikz}\begin{document}"
        (tmp_path / "paper.tex").write_text(f"{start}\n{picture}\\end{{document}}")
        subprocess.run(["pdflatex", "-halt-on-error", "paper"], cwd=tmp_path, check=True)
