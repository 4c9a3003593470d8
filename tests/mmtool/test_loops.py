"""A vertex with a loop is in every cover and in no independent set."""

import json
import random

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from scipy import sparse

import mmtool
import reductions
from mmtool.drawing.scenes import scene_of
from mmtool.formats.catalogue import FORMATS
from mmtool.vertex_sets.solve import VertexSetSearch
from tests.mmtool.formats.support import read
from tests.mmtool.test_problems import VERTEX_PROBLEMS, optimum, run

EDGES = [("a", "b"), ("b", "c"), ("d", "d")]


def with_loops(G, rng):
    return nx.compose(G, nx.Graph((v, v) for v in G if rng.random() < 0.3))


@pytest.mark.parametrize("method", ["auto", "branch", "mip"])
@pytest.mark.parametrize("problem", VERTEX_PROBLEMS)
@pytest.mark.sampled
def test_each_method_agrees_with_exhaustive_search(problem, method):
    rng, without_solution = random.Random(0), 0
    for G in (with_loops(G, rng) for G in nx.graph_atlas_g()[1:209:3]):
        try:
            best = optimum(problem, G)
        except ValueError:
            without_solution += 1
            with pytest.raises(mmtool.InputError, match="has no independent dominating set"):
                mmtool.solve(problem, G, method=method)
        else:
            result = mmtool.solve(problem, G, method=method)
            assert (result.lower_bound, result.upper_bound) == (best, best)
    assert bool(without_solution) == (problem == "independent-dominating-set")


def test_to_find_no_independent_dominating_set_in_time_is_undecided(tmp_path, monkeypatch):
    monkeypatch.setattr(VertexSetSearch, "work", lambda self: None)
    (path := tmp_path / "g.txt").write_text("a b\nb c\nc d\nd a\nc c\n")
    (claim := tmp_path / "claim.txt").write_text("b\nd\n")
    assert run("verify", path, claim, "--problem", "ids").exit_code == 0
    assert run("verify", path, claim, "--problem", "ids", "--optimal").exit_code == 3
    assert run("solve", path, "--problem", "ids").exit_code == 3
    with pytest.raises(TimeoutError, match="no independent dominating set was found in time"):
        mmtool.solve("ids", mmtool.read(path))


def test_a_picture_shows_the_loops_that_count(tmp_path):
    assert scene_of(mmtool.solve("vc", EDGES)).ends.tolist() == [[0, 1], [1, 2], [3, 3]]
    assert len(scene_of(mmtool.minimum_maximal_matching(EDGES)).ends) == 2
    assert scene_of(EDGES, ["b"], "vc").edge_faults.tolist() == [False, False, True]
    (path := tmp_path / "g.txt").write_text("a b\nb c\nd d\n")
    assert run("solve", path, "--problem", "vc", "--plot", tmp_path / "g.tex").exit_code == 0


def test_the_verifiers_show_the_loop():
    assert mmtool.verify("vertex-cover", EDGES, "b").witness["edge"] == ("d", "d")
    assert mmtool.verify("independent-set", EDGES, "acd").witness["edge"] == ("d", "d")
    assert mmtool.verify("vertex-cover", EDGES, "bd", optimal=True)
    assert mmtool.verify("dominating-set", EDGES, "bd", optimal=True)
    assert mmtool.verify("matching", EDGES, ["ab"], optimal=True)


@pytest.mark.filterwarnings("error")
def test_commands_and_files(tmp_path):
    path, answer = tmp_path / "g.txt", tmp_path / "answer.graphml"
    path.write_text("a b\nb c\nd d\n")
    solved = run("solve", path, "--problem", "vc", "--json", "-o", answer)
    assert json.loads(solved.stdout)["vertices"] == ["b", "d"] and "kept 1 loop" in solved.stderr
    assert run("verify", path, answer, "--optimal").exit_code == 0
    assert nx.number_of_selfloops(nx.read_graphml(answer)) == 1
    assert "dropped 1 loop" in run("match", path, "-o", answer).stderr
    assert run("verify", path, answer, "--optimal").exit_code == 0
    assert mmtool.solve("vc", mmtool.read(path)).value == 2
    assert mmtool.solve("vc", mmtool.read(path).to_networkx()).value == 2
    assert "value 2: 1" in run("batch", path, "--problem", "vc", "--threads=1").stderr
    assert "d d" in run("convert", path, "--problem", "vc").stdout
    assert "d d" not in run("convert", path).stdout


@pytest.mark.parametrize("name", [name for name, format in FORMATS.items() if format.suffixes])
def test_a_written_graph_keeps_its_loops_or_says_so(name, tmp_path):
    path, notes = tmp_path / f"graph{FORMATS[name].suffixes[0]}", []
    mmtool.write(EDGES, path, note=notes.append)
    is_dropped = any("dropped 1 loop" in note for note in notes)
    assert is_dropped == (name in ("metis", "mtx", "graph6"))
    assert mmtool.solve("vc", mmtool.read(path, note=False)).value == 2 - is_dropped


@pytest.mark.parametrize(
    "content",
    [
        "%%MatrixMarket matrix coordinate pattern symmetric\n3 3 2\n2 1\n3 3\n",
        ",a,b,c\na,0,1,0\nb,1,0,0\nc,0,0,1\n",
        "*Vertices 3\n*Matrix\n0 1 0\n1 0 0\n0 0 1\n",
        "dl n=3\ndata:\n0 1 0\n1 0 0\n0 0 1\n",
    ],
)
def test_the_diagonal_of_a_stored_matrix_is_no_loop(content):
    assert mmtool.solve("vc", read(content, problem="vc")).value == 1


def test_the_diagonal_of_a_matrix_is_no_loop(tmp_path):
    cells = np.array([[0, 1, 0], [1, 0, 0], [0, 0, 1]])
    sparse.save_npz(tmp_path / "m.npz", sparse.csr_array(cells))
    frame = pd.DataFrame(cells, list("abc"), list("abc"))
    for matrix in (sparse.csr_array(cells), frame, mmtool.read(tmp_path / "m.npz")):
        assert mmtool.solve("vc", matrix).value == 1


@pytest.mark.parametrize("via", ["cover-to-matching", "cover-to-bipartite"])
def test_a_rule_that_cannot_take_loops_refuses_them(via):
    with pytest.raises(reductions.NotApplicableError, match=f"{via} cannot take loops") as refusal:
        reductions.reduce(EDGES, "matching", problem="vc", via=via)
    assert refusal.value.witness == {"kind": "loop", "vertex": "d"}


def test_a_rule_from_a_problem_without_loops_sees_none():
    @reductions.rule("matching", "vertex-cover", size=None)
    def same_graph(graph):
        return reductions.Construction(graph.to_networkx(), None, None)

    assert same_graph(EDGES).target.loops is None
