"""`--proof`, in both directions."""

import errno
import os
import re
import tempfile
from pathlib import Path

import networkx as nx
import pytest

import mmtool
from tests.veripb import checked_bounds, program

CUBIC = list(nx.random_regular_graph(3, 40, 1).edges)


def write_edges(name, edges):
    Path(name).write_text("".join(f"{u} {v}\n" for u, v in edges))


def edit(name, pattern, replacement):
    text, count = re.subn(pattern, replacement, Path(name).read_text(), count=1, flags=re.M)
    assert count
    Path(name).write_text(text)


@pytest.fixture
def optimum(run):
    program()
    write_edges("g.txt", CUBIC)
    return run.json("match g.txt --threads 1 --proof x.pbp -o x.json")["value"]


def test_verify_solves_nothing_and_needs_no_stored_model(run, optimum, monkeypatch):
    assert checked_bounds("x.pbp") == (optimum, optimum)
    Path("x.opb").unlink()
    monkeypatch.setattr("mmtool.runtime.run.Run.supervise", None)
    verdict = run.json("verify g.txt x.json --proof x.pbp")
    assert verdict["valid"] and verdict["lower_bound"] == optimum


@pytest.mark.parametrize(
    ("pattern", "replacement"),
    [
        (r"BOUNDS (\d+)", lambda found: f"BOUNDS {int(found[1]) + 1}"),
        (r"^@holds .*\n", ""),
        (r"^rup 1 ~b0 >= 1;\n(?s:.*)(?=^output)", ""),
        (r"^output(?s:.*)", ""),
        (r"\A.*", "hello"),
    ],
    ids=["raised bound", "dropped step", "dropped ending", "cut short", "no proof"],
)
def test_a_damaged_proof_is_rejected(run, optimum, pattern, replacement):
    edit("x.pbp", pattern, replacement)
    assert checked_bounds("x.pbp") is None
    assert run.json("verify g.txt x.json --proof x.pbp", 1)["witness"]["kind"] == "invalid_proof"


def test_a_bound_cannot_be_raised_to_a_worse_solution(run):
    program()
    run("match path.txt --proof x.pbp")
    Path("worse.txt").write_text("a b\nc d\n")
    assert run.json("verify path.txt worse.txt --proof x.pbp", 3)["lower_bound"] == 1
    edit("x.pbp", r"BOUNDS .*", "BOUNDS 1 2 : x0 ~x1 x2 y0 y1 y2 y3;")
    assert checked_bounds("x.pbp") == (1, 2)
    edit("x.pbp", "BOUNDS 1", "BOUNDS 2")
    run("verify path.txt worse.txt --proof x.pbp", 1)


def test_an_assumption_is_no_proof(run, optimum):
    objective = re.search(r"^min: (.*);", Path("x.opb").read_text(), re.M)[1]
    edit("x.pbp", r"^% The kernel(?s:.*)(?=^output)", f"a {objective} >= {optimum};\n")
    assert "assumptions" in run("verify g.txt x.json --proof x.pbp", 1).stdout


def test_a_changed_edge_is_rejected_whatever_the_stored_model_says(run, optimum):
    matching = {
        frozenset(map(int, pair))
        for pair in run.json("match g.txt --threads 1 --proof x.pbp -o x.json")["matching"]
    }
    covered = set().union(*matching)
    place = max(i for i, edge in enumerate(CUBIC) if frozenset(edge) not in matching)
    u = CUBIC[place][0]
    v = min(covered - {u} - set(nx.Graph(CUBIC)[u]))
    write_edges("h.txt", [*CUBIC[:place], (u, v), *CUBIC[place + 1 :]])
    assert "another instance" in run("verify h.txt x.json --proof x.pbp", 1).stdout
    edit("x.pbp", r"^% model .*\n", "")
    assert "veripb says" in run("verify h.txt x.json --proof x.pbp", 1).stdout
    run("verify g.txt x.json --proof x.pbp")


def test_the_library_has_both_directions(run):
    program()
    edges = [("a", "b", 0.1), ("b", "c", 0.7), ("c", "d", 0.2)]
    result = mmtool.minimum_maximal_matching(edges, True, proof="x.pbp")
    assert mmtool.verify("matching", edges, result, proof="x.pbp", weight=True).lower_bound == 0.3
    assert not mmtool.verify("matching", edges, [("b", "c")], proof="x.pbp", weight=True).decided
    assert not mmtool.verify("matching", edges, [("a", "b")], proof="x.pbp", weight=True)


def test_without_the_checker_it_says_how_to_install_it(run, monkeypatch):
    run("match path.txt --proof x.pbp -o x.json")
    monkeypatch.setenv("PATH", ".")
    monkeypatch.setenv("CARGO_HOME", ".")
    assert "cargo install veripb" in run("verify path.txt x.json --proof x.pbp", 2).stderr


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        ("--proof x.opb", "the model takes that name"),
        ("--proof path.txt", "also the input"),
        ("--proof x.json -o x.json", "another output"),
        ("--proof missing/x.pbp", "No such file"),
        ("--proof -", "goes to a file"),
        ("--proof x.pbp --method mip", "cannot write a proof"),
    ],
)
def test_what_cannot_be_written_is_refused_first(run, flags, cause):
    before = set(os.listdir())
    assert cause in run(f"match path.txt {flags}", 2).stderr
    assert set(os.listdir()) == before


@pytest.mark.parametrize("victim", [(tempfile.SpooledTemporaryFile, "write"), (os, "fsync")])
def test_a_full_disk_costs_only_the_proof(run, monkeypatch, victim):
    def full(*_):
        raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))

    write_edges("g.txt", CUBIC)
    run("match path.txt --proof x.pbp")
    before = {path: path.read_bytes() for path in Path().iterdir()}
    monkeypatch.setattr(*victim, full)
    done = run("match g.txt --method cutting --proof x.pbp", 2)
    assert "optimal" in done.stdout and "x.pbp: No space left" in done.stderr
    with pytest.warns(RuntimeWarning, match="No space left"):
        result = mmtool.minimum_maximal_matching(CUBIC, method="cutting", proof="x.pbp")
    assert result.status == "optimal"
    assert {path: path.read_bytes() for path in Path().iterdir()} == before
