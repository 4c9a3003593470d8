"""Several terminals, unlimited arcs and reading flags, through every command."""

from pathlib import Path

import pytest

ENDS = "--source p --source q --sink y --sink z"


@pytest.fixture
def run(run):
    Path("n.csv").write_text("from,to,capacity\np,a,2\nq,a,3\na,y,inf\na,z,1\nq,z,1\n")
    return run


@pytest.mark.parametrize("command", ["flow", "uflow"])
@pytest.mark.parametrize("suffix", ["json", "txt", "gml", "graphml"])
@pytest.mark.sampled
def test_a_stored_result_knows_its_terminals(run, command, suffix):
    result = run.json(f"{command} n.csv {ENDS} -o r.{suffix}")
    assert (result["value"], result["source"], result["sink"]) == (6, ["p", "q"], ["y", "z"])
    assert "from p, q to y, z" in run(f"verify n.csv r.{suffix} --optimal").stdout


@pytest.mark.parametrize(
    "suffix", ["txt", "csv", "max", "gml", "graphml", "json", "net", "dot", "gexf"]
)
@pytest.mark.sampled
def test_a_converted_network_is_the_same(run, suffix):
    run(f"convert n.csv {ENDS} -o m.{suffix}")
    facts = run.json(f"info m.{suffix}")
    assert (len(facts["source"]), len(facts["sink"]), facts["capacities"]) == (2, 2, [1, "inf"])
    assert run.json(f"flow m.{suffix}")["value"] == 6


def test_lift_batch_and_pictures(run):
    run(f"convert n.csv {ENDS} --to uflow -o u.max")
    run("uflow u.max -o u.json --plot u.svg")
    assert "inf" in Path("u.svg").read_text()
    assert run.json(f"lift n.csv u.json {ENDS} --from uflow")["value"] == 6
    assert '"value": 6' in run(f"batch n.csv {ENDS} --threads 1").stdout


def test_an_unlimited_path_is_shown(run):
    shown = run("flow n.csv --source a --sink y", status=2).stderr
    assert "n.csv: no flow is maximal: every arc of the path a -> y is unlimited" in shown


@pytest.mark.parametrize("suffix", ["json", "txt", "gml", "graphml"])
def test_unit_and_ends_are_recorded(run, suffix):
    Path("l.csv").write_text("from,to,via\ns,x,a\na,x,t\n")
    assert "--unit" in run("flow l.csv", status=2).stderr
    assert run.json(f"flow l.csv --unit --ends from,via -o r.{suffix}")["value"] == 1
    assert run.json(f"verify l.csv r.{suffix}")["valid"]


@pytest.mark.parametrize(
    "typed", ["M = {(a,b), (c,d)}", "a b; c d", '"a b; c d"', "a,b; c,d", "M = {a-b, c-d}"]
)
def test_typed_sets(run, typed):
    assert run.json("verify path.txt -", stdin=typed)["value"] == 2


def test_typed_flows_and_paths_between_semicolons(run):
    assert run.json("verify diamond.txt -", stdin="s a 1; a b 1; b t 1")["value"] == 1
    paths = "path: s -> a -> t 1; path: s -> b -> t 1"
    assert run.json("verify diamond.txt -", stdin=paths)["value"] == 2
