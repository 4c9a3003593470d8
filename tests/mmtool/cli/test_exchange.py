"""Files for and from other programs, and input that is out of proportion."""

import json
from pathlib import Path

import highspy
import networkx as nx
import pytest
from pysat.examples.rc2 import RC2
from pysat.formula import WCNF

from mmtool.formats.records import Numbered


@pytest.mark.parametrize("suffix", ["gml", "graphml"])
@pytest.mark.parametrize(
    "command",
    [
        "match path.txt",
        "match weighted.txt --weighted --no-header",
        "match diamond.txt --two-sided",
        "flow return.txt --no-return",
        "uflow diamond.txt",
    ],
)
@pytest.mark.sampled
def test_a_marked_graph_is_verified(run, command, suffix):
    solved = run.json(f"{command} -o x.{suffix}")
    for instance in (command.split()[1], f"x.{suffix}"):
        verdict = run.json(f"verify {instance} x.{suffix} --optimal")
        assert (verdict["problem"], verdict["value"]) == (solved["problem"], solved["value"])


@pytest.mark.parametrize("suffix", ["gml", "graphml"])
def test_networkx_reads_the_marks_and_may_change_them(run, suffix):
    run(f"match path.txt -o x.{suffix}")
    G = getattr(nx, f"read_{suffix}")(f"x.{suffix}")
    assert list(G.edges(data="chosen")) == [("a", "b", 0), ("b", "c", 1), ("c", "d", 0)]
    G.edges["a", "b"]["chosen"] = 1
    getattr(nx, f"write_{suffix}")(G, f"x.{suffix}")
    assert run.json(f"verify path.txt x.{suffix}", 1)["witness"]["kind"] == "vertex_used_twice"
    run(f"convert path.txt -o bare.{suffix}")
    assert "marks no solution" in run(f"verify path.txt bare.{suffix}", 2).stderr


def test_a_vertex_set_is_marked(run):
    run("convert path.txt --problem vertex-cover --to matching -o big.txt")
    run("match big.txt -o big.gml")
    run("lift path.txt big.gml --problem vertex-cover --from matching -o cover.graphml")
    assert run.json("verify path.txt cover.graphml --optimal")["value"] == 2


@pytest.mark.parametrize("instance", ["path.txt", "diamond.txt --problem flow"])
@pytest.mark.parametrize("style", range(-1, 5))
def test_every_solution_style_of_highs_is_lifted(run, instance, style):
    run(f"convert {instance} -o model.lp")
    highs = highspy.Highs()
    highs.setOptionValue("output_flag", False)
    highs.readModel("model.lp")
    highs.run()
    highs.writeSolution("answer", style)
    assert run.json(f"lift {instance} answer --from lp")["value"] == 1


GUROBI = {"SolutionInfo": {}, "Vars": [{"VarName": name, "X": 1} for name in ("x2", "y2", "y3")]}
GLPK = "c Problem:\ns mip 7 7 {} 1\ni 1 0\nj 1 0\nj 2 1\nj 3 0\nj 4 0\nj 5 1\nj 6 1\nj 7 0\ne o f\n"


@pytest.mark.parametrize(
    ("instance", "answer"),
    [
        ("path.txt", json.dumps(GUROBI)),
        ("path.txt", GLPK.format("o")),
        ("diamond.txt --problem flow", "# MIP start\np2 0\np3 1\n"),
    ],
)
def test_answers_of_gurobi_and_glpk_are_lifted(run, instance, answer):
    assert run.json(f"lift {instance} - --from lp", stdin=answer)["value"] == 1


@pytest.mark.parametrize("answer", ['{"SolutionInfo": {"SolCount": 0}}', GLPK.format("u")])
def test_an_answer_without_a_solution_says_so(run, answer):
    assert "found no solution" in run("lift path.txt - --from lp", 2, answer).stderr


def test_wcnf_in_both_forms(run):
    run("convert weighted.txt --weighted -o old.wcnf")
    run("convert weighted.txt --weighted -o new.wcnf --output-format wcnf2022")
    assert [Path(f"{form}.wcnf").read_text()[:2] for form in ("old", "new")] == ["p ", "h "]
    old, new = WCNF("old.wcnf"), WCNF("new.wcnf")
    assert (old.hard, old.soft, old.wght) == (new.hard, new.soft, new.wght)
    lifted = run.json("lift weighted.txt - --weighted --from wcnf", stdin=str(RC2(new).compute()))
    assert str(lifted["value"]) == "0.3"


@pytest.mark.parametrize("form", ["wcnf", "wcnf2022"])
def test_weights_that_maxsat_solvers_cannot_read_are_refused(run, form):
    Path("g.txt").write_text(f"a b {2**62}\nb c {2**62}\n")
    assert "2^63" in run(f"convert g.txt --weighted -o g.wcnf --output-format {form}", 2).stderr
    assert not Path("g.wcnf").exists()


@pytest.mark.parametrize(
    ("command", "content", "message"),
    [
        ("match big", "a b\n" + "x" * 2**20 + " b\n", "line 2: the line is longer"),
        ("verify path.txt big", "a b " * 2**19, "line 1: the line is longer"),
        ("match big", "a b\n" + "x" * 10_001 + " b\n", "line 2: the label"),
        ("match big", f'graph [\nnode [ id 1 label "{"x" * 10_001}" ] ]', "line 2: the label"),
    ],
    ids=["line", "solution", "label", "gml"],
)
def test_a_line_or_label_beyond_the_limit_is_refused(run, command, content, message):
    Path("big").write_text(content)
    assert message in run(command, 2).stderr


def test_an_adjacency_list_may_have_long_lines(run):
    Path("star").write_text(" ".join(f"{v:0100}" for v in range(11_000)))
    assert run.json("info star --format adjlist")["edges"] == 10_999


def test_idle_nodes_get_no_labels(run, monkeypatch):
    monkeypatch.setattr(Numbered, "__iter__", None)
    Path("g.col").write_text("p edge 500000 1\ne 1 500000\n")
    Path("g.max").write_text("p max 500000 1\nn 1 s\nn 2 t\na 1 2 3\n")
    for command, name in (("match", "g.col"), ("flow", "g.max"), ("uflow", "g.max")):
        assert run.json(f"info {name}")["isolated"] == 499_998
        run(f"{command} {name} -o answer.csv")
        run(f"verify {name} answer.csv")
