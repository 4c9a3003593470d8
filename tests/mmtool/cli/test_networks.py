"""`uflow`, `generate`, and what `flow` says beside its value."""

import json
from pathlib import Path

import pytest

CROSSING = "s a 1\ns b 1\na b 1\nb a 1\na t 1\nb t 1\n"


def test_the_maximum_flow_and_the_cut_stand_beside_the_value(run):
    result = run.json("flow diamond.txt")
    assert (result["value"], result["maximum_flow"]) == (1, 2)
    assert result["cut"] == [["s", "a"], ["b", "t"]]
    shown = run("flow diamond.txt")
    assert "maximum flow: 2\nsaturated cut: 2 arcs (s -> a, b -> t)" in shown.stdout
    assert "--no-return" not in shown.stderr


def test_a_value_lowered_by_return_flow_is_explained(run):
    Path("back.txt").write_text("s t 1\nt s 1\n")
    (line,) = [line for line in run("flow back.txt").stderr.splitlines() if "--no-return" in line]
    assert "uflow" in line


@pytest.mark.parametrize("name", ["u.json", "u.txt"])
def test_a_stored_uflow_verifies(run, name):
    Path("net.txt").write_text(CROSSING)
    run(f"uflow net.txt -o {name}")
    verdict = run.json(f"verify net.txt {name} --optimal")
    assert (verdict["problem"], verdict["value"]) == ("uflow", 2)
    assert verdict["reason"].startswith("a maximal u-flow")


def test_the_uflow_object(run):
    result = run.json("uflow diamond.txt")
    assert result["paths"] == [{"nodes": ["s", "a", "b", "t"], "amount": 1}]
    assert (result["problem"], result["maximal"], len(result["flow"])) == ("uflow", True, 5)
    result["flow"][1][2] = 1
    verdict = run.json("verify diamond.txt -", 1, json.dumps(result, default=float))
    assert verdict["witness"]["kind"] == "paths_disagree"


def test_typed_paths_with_fractions(run):
    typed = "value: 5/3\npath: s a b t 1/3\npath: s -> a -> t 2/3\npath: s b t 2/3\n"
    assert run.json("verify diamond.txt -", stdin=typed)["value"] == "5/3"
    better = run.json("verify diamond.txt - --optimal", 1, typed)["witness"]
    assert better["paths"][0]["nodes"] == ["s", "a", "b", "t"]
    assert "line 1" in run("verify diamond.txt -", 2, "path: s t\n").stderr


def test_amounts_alone_as_a_uflow(run, monkeypatch):
    Path("net.txt").write_text(CROSSING)
    run("verify net.txt - --problem uflow", stdin=CROSSING)
    monkeypatch.setattr("mmtool.flow.uflow.listing.MAX_PATHS", 0)
    assert run.json("verify net.txt - --problem uflow", 3, CROSSING)["valid"] is None


def test_generated_instances_feed_the_solvers(run):
    assert run.json("match -", stdin=run("generate grid 4 4").stdout)["value"] == 6
    run("generate special 20 60 --seed 2 --numbers real -o net.max")
    assert run.json("flow net.max")["instance"] == {"nodes": 20, "edges": 60}
    assert "grid takes ROWS COLUMNS" in run("generate grid 4", 2).stderr
    assert "layered LAYERS WIDTH DEGREE" in run("generate --help").stdout
