"""`verify`."""

import json
from dataclasses import replace
from pathlib import Path

import pytest

import mmtool


@pytest.mark.parametrize("name", ["x.json", "x.txt", "x.csv", "x.tsv", "x.json.gz", None])
@pytest.mark.parametrize("command", ["match path.txt", "flow diamond.txt"])
@pytest.mark.sampled
def test_every_output_verifies(run, command, name):
    if name is None:
        Path(name := "printed").write_text(run(command).stdout)
    else:
        run(f"{command} -o {name}")
    assert run.json(f"verify {command.split()[1]} {name} --optimal")["value"] == 1


@pytest.mark.parametrize("name", ["x.json", "x.txt"])
@pytest.mark.parametrize(
    "command",
    [
        "match weighted.txt --weighted",
        "match path.txt --two-sided",
        "flow return.txt --no-return",
        "flow diamond.txt --source a --sink b",
    ],
)
@pytest.mark.sampled
def test_a_result_remembers_the_flags_of_its_problem(run, command, name):
    value = run.json(f"{command} -o {name}")["value"]
    assert run.json(f"verify {command.split()[1]} {name} --optimal")["value"] == value


@pytest.mark.parametrize(
    ("arguments", "solution", "kind"),
    [
        ("path.txt", "a b", "addable_edge"),
        ("path.txt", "a b\nb c", "vertex_used_twice"),
        ("path.txt", "a d", "not_an_edge"),
        ("path.txt", "x y\nb c", "unknown_vertex"),
        ("path.txt", "value: 2\nb c", "wrong_value"),
        ("path.txt --value 2", "b c", "wrong_value"),
        ("path.txt", '{"matching": [["b", "c"]], "value": 2}', "wrong_value"),
        ("diamond.txt", "s a 1", "out_of_balance"),
        ("diamond.txt", "s a 2\na t 2", "over_capacity"),
        ("diamond.txt", "s a 1\na t 1", "unsaturated_path"),
        ("return.txt --no-return", "s t 2\nt s 1", "over_capacity"),
    ],
)
def test_a_rejection_has_a_witness(run, arguments, solution, kind):
    verdict = run.json(f"verify {arguments} -", status=1, stdin=solution)
    assert (verdict["valid"], verdict["witness"]["kind"]) == (False, kind)


def test_tolerance(run):
    rounded = "s t 1.9999\nt s 1"
    run("verify return.txt -", status=1, stdin=rounded)
    assert "tolerance" in run("verify return.txt - --tolerance 1e-3", stdin=rounded).stdout
    run("verify return.txt - --tolerance 1e-3 --optimal", stdin="s t 2\nt s 0.9999")


def test_optimal_ignores_the_files_status_and_shows_a_better_solution(run):
    boast = {"matching": [["a", "b"], ["c", "d"]], "status": "optimal", "lower_bound": 2}
    run("verify path.txt -", stdin=json.dumps(boast))
    witness = run.json("verify path.txt - --optimal", 1, json.dumps(boast))["witness"]
    assert witness == {"kind": "better_solution", "value": 1, "matching": [["b", "c"]]}


def test_optimal_allows_no_tolerance_between_exact_values(run):
    Path("g.txt").write_text("a b 0.5\nb c 1.000000000001\nc d 0.5\n")
    run("verify g.txt - --weighted --optimal", status=1, stdin="b c")


def test_optimal_is_undecided_while_a_gap_remains(run, monkeypatch):
    real = mmtool.minimum_maximal_matching

    def unproven(graph, weight, **settings):
        return replace(real(graph), status="feasible", lower_bound=0)

    monkeypatch.setattr("mmtool.api.solving.minimum_maximal_matching", unproven)
    assert run.json("verify path.txt - --optimal", status=3, stdin="b c")["valid"] is None


@pytest.mark.parametrize(
    ("arguments", "solution", "message"),
    [
        ("- -", "b c", "only one"),
        ("path.txt -", "b", "standard input, line 1"),
        ("path.txt - --value many", "b c", "not a number"),
        ("diamond.txt - --source s", "s a", "tail head amount"),
        ("diamond.txt - --weighted", '{"flow": []}', "holds a solution of flow"),
        ("diamond.txt - --tolerance 2", "s a 1", "tolerance"),
    ],
)
def test_bad_input_is_no_rejection(run, arguments, solution, message):
    assert message in run(f"verify {arguments}", status=2, stdin=solution).stderr


@pytest.mark.parametrize("output", ["out.json", "out.txt"])
@pytest.mark.parametrize(
    ("content", "flag"),
    [("Ch\nC~\n", "--index 2"), ("Student,Course\nAnn,Math\nBob,Math\nBob,Art\n", "--header")],
)
def test_a_result_records_how_its_instance_was_read(run, content, flag, output):
    Path("in").write_text(content)
    run(f"match in {flag} -o {output}")
    verified = run(f"verify in {output} --optimal")
    assert flag in verified.stdout
    assert flag in verified.stderr


def test_a_result_for_another_reading_is_pointed_out(run):
    Path("in").write_text("a b c\nb c d\n")
    run("match in --format adjlist -o out.json")
    assert run("verify in out.json --format adjlist").stderr == ""
    assert "the solution is for 4 and 4" in run("verify - out.json", 1, stdin="x y").stderr


def test_each_row_of_a_sweep_is_checked_against_its_own_graph(run):
    Path("many.g6").write_text("Ch\n\nC~\nC\\\n")
    Path("other.g6").write_text("A_\nBw\n")
    for index, row in enumerate(run("batch many.g6").stdout.splitlines(), 1):
        assert run.json("verify many.g6 - --optimal", stdin=row)["index"] == index
        assert "does not hold" in run("verify other.g6 -", 2, stdin=row).stderr
    assert index == 3


@pytest.mark.parametrize(
    ("instance", "typed", "status"),
    [
        ("path.txt", "a-b, c-d", 0),
        ("path.txt", "{'b': 'c', 'c': 'b'}", 0),
        ("path.txt", "a b 0\nb c 1\nc d 0", 0),
        ("path.txt", "a b 1\nc d 0", 1),
        ("diamond.txt", "{'s': {'a': 1, 'b': 0}, 'a': {'b': 1.0}, 'b': {'t': 1}, 't': {}}", 0),
        ("diamond.txt", "s -> a -> b -> t 1", 0),
        ("diamond.txt", "s -> a -> t 1", 1),
        ("numbers.txt", "{2: 3, 3: 2}", 0),
    ],
)
def test_pasted_solutions(run, instance, typed, status):
    Path("numbers.txt").write_text("1 2\n2 3\n3 4\n")
    verdict = run.json(f"verify {instance} -", status, stdin=typed)
    assert verdict["valid"] or "not maximal" in verdict["reason"]


def test_a_value_below_the_optimum_is_never_called_optimal(run):
    Path("eddy.txt").write_text("s a 5\na t 5\na b 1000000000000\nb a 1000000000000\n")
    Path("claim.txt").write_text("s a 0.5\na t 5\na b 1000000000000\nb a 1000000000000\n")
    assert "out of balance" in run("verify eddy.txt claim.txt --optimal", status=1).stdout
    Path("claim.txt").write_text("s a 4.999999999\na t 5\na b 1000000000000\nb a 1000000000000\n")
    verdict = run.json("verify eddy.txt claim.txt --optimal")
    assert verdict["value"] == verdict["lower_bound"] == 5
