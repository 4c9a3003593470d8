from pathlib import Path

import pytest

from mmtool.api import comparing
from mmtool.cli import solve_and_print
from mmtool.result import Interrupted

NETWORK = "diamond.txt --source s --sink t"


@pytest.mark.parametrize("command", ["match path.txt", f"flow {NETWORK}", f"uflow {NETWORK}"])
def test_the_keys_and_the_lines_and_both_can_be_verified(run, command):
    found = run.json(f"{command} --compare -o answer.json")
    assert (found["worst"], found["maximum"], found["ratio"]) == (1, 2, 0.5)
    assert found["typical"] | {"mean": 0} == {"mean": 0, "least": 1, "most": 2, "samples": 1000}
    text = run(f"{command} --compare").stdout
    assert "best case: 2 (proven)\nworst to best: 0.5 (1 to 2)\n" in text
    Path("answer.txt").write_text(text)
    for answer in ("answer.json", "answer.txt"):
        run(f"verify {command.split()[1]} {answer}")


def test_a_negative_worst_case_has_no_ratio(run):
    text = run("match - --weighted --compare", stdin="a b -0.5\nb c 0\n").stdout
    assert "best case: 0 (proven)\nworst to best: no ratio (-0.5 to 0)" in text


@pytest.mark.parametrize("suffix", ["svg", "tex"])
def test_the_picture_is_the_histogram(run, suffix):
    run(f"match weighted.txt --weighted --compare --plot out.{suffix}")
    picture = Path(f"out.{suffix}").read_text()
    assert all(text in picture for text in ("worst: 0.3", "mean: 0.4", "best: 0.7"))


def test_the_solve_leaves_time_and_ctrl_c_in_it_keeps_both_answers(run, monkeypatch):
    solve, limits = solve_and_print.solve_problem, []

    def interrupted(*arguments):
        limits.append(arguments[4]["time_limit"])
        raise Interrupted(solve(*arguments))

    monkeypatch.setattr(solve_and_print, "solve_problem", interrupted)
    found = run.json("match path.txt --compare --time-limit 100", status=130)
    assert limits[0] <= 75 and found["value"] == 1 and found["typical"]["samples"] > 0


def test_ctrl_c_in_the_comparison_keeps_the_answer(run, monkeypatch):
    def interrupted(*_):
        raise KeyboardInterrupt

    monkeypatch.setattr(comparing, "ComparisonSearch", interrupted)
    assert run.json("match path.txt --compare", status=130)["matching"] == [["b", "c"]]


@pytest.mark.parametrize("flag", ["-o", "--proof"])
def test_no_output_replaces_the_positions(run, flag):
    Path("at.txt").write_text(places := "a 0 0\nb 1 0\nc 2 0\nd 3 0\n")
    refusal = run(f"match path.txt --plot out.tex --positions at.txt {flag} at.txt", status=2)
    assert "also the input" in refusal.stderr and Path("at.txt").read_text() == places
