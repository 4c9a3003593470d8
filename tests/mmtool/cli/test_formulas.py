"""Formulas and a user's own rules, from the command line."""

import json
from pathlib import Path

import pytest

import mmtool
import reductions
from mmtool.formats.catalogue import FORMATS

SATISFIABLE, UNSATISFIABLE = "p cnf 2 2\n1 -2 0\n2 0\n", "p cnf 1 2\n1 0\n-1 0\n"
RULES = """\
import reductions
from reductions import Construction

@reductions.rule("sat", "dominating-set", size=None)
def no_spare(formula):
    print("building")
    variables = range(1, formula.variable_count + 1)
    edges = [(v, -v) for v in variables] + [(f"c{j}", x) for j, c in enumerate(formula) for x in c]
    def lift(chosen):
        return [v for v in chosen if v in variables]
    return Construction(edges, lift, list, threshold=len(variables))

@reductions.rule("independent-set", "vc", size=None)
def complement(graph):
    def other(chosen):
        return [v for v in graph.labels if v not in chosen]
    return Construction(graph, other, other, offset=graph.node_count, scale=-1)

@reductions.rule("ds", "ds", size=None)
def same(graph):
    return Construction(graph, list, list)

@reductions.rule("vc", "vc", size=None)
def bad_build(graph):
    return open("missing")

@reductions.rule("vc", "vc", size=None)
def bad_lift(graph):
    return Construction(graph, lambda chosen: 1 / 0, list)

@reductions.rule("vc", "vc", size=None)
def wrong_lift(graph):
    return Construction(graph, lambda chosen: [], list)

@reductions.rule("vc", "vc", size=None)
def nothing(graph):
    pass

def plain(graph):
    pass

if __name__ == "__main__":
    raise SystemExit
"""


@pytest.fixture(autouse=True)
def files(run):
    for name, content in {"f.cnf": SATISFIABLE, "u.cnf": UNSATISFIABLE, "own.py": RULES}.items():
        Path(name).write_text(content)


@pytest.mark.parametrize(("target", "command"), [("matching", "match"), ("flow", "flow")])
def test_a_solution_lifts_unless_it_is_above_the_threshold(run, target, command):
    assert "threshold 9 " in run(f"convert f.cnf --to {target} -o t.txt").stderr
    assert run.json(f"{command} t.txt -o s.json")["value"] == 9
    lift = f"lift f.cnf s.json --problem sat --from {target}"
    assert run.json(f"{lift} -o a.json")["assignment"] == [1, 2]
    assert run(f"{lift} -o a.txt").stdout == "s SATISFIABLE\nv 1 2 0\n" == Path("a.txt").read_text()
    for answer in ("a.json", "a.txt"):
        assert "a satisfying assignment" in run(f"verify f.cnf {answer}").stdout
    run(f"convert u.cnf --to {target} -o t.txt")
    run(f"{command} t.txt -o s.json")
    assert "5 is above the threshold 4" in run(f"lift u.cnf s.json --from {target}", 1).stdout


def test_an_assignment_of_one_variable_is_read_as_literals(run):
    Path("one.cnf").write_text("p cnf 1 1\n1 0\n")
    assert run.json("verify one.cnf -", stdin="SAT\n1 0\n")["valid"]
    assert run.json("verify one.cnf -", 1, stdin="v -1 0\n")["witness"]["clause"] == [1]


@pytest.mark.parametrize("name", [name for name, format in FORMATS.items() if format.suffixes])
@pytest.mark.parametrize("target", ["matching", "vc", "flow"])
def test_each_format_states_the_threshold_and_reads_back(run, name, target):
    if target == "flow" and not FORMATS[name].networks:
        run(f"convert f.cnf --to flow --output-format {name}", 2)
        return
    path, reduced = f"t{FORMATS[name].suffixes[0]}", reductions.reduce(mmtool.read("f.cnf"), target)
    said = run(f"convert f.cnf --to {target} -o {path}").stderr
    assert (f"threshold {reduced.threshold} " in Path(path).read_text()) != ("no comments" in said)
    assert (
        mmtool.solve(target, mmtool.read(path, problem=target, note=False)).value
        == reduced.threshold
    )


def test_isolated_vertices_of_a_target_are_kept(run):
    Path("e.cnf").write_text("p cnf 1 1\n0\n")
    assert "p edge 4 3" in run("convert e.cnf --to ds").stdout


@pytest.mark.parametrize(
    ("command", "cause"),
    [
        ("match f.cnf", "this is a formula"),
        ("solve f.cnf --problem sat", "use a SAT solver"),
        ("convert path.txt --problem sat --to flow", "line 1: expected literals"),
        ("convert f.cnf --problem vc --to flow", "this is a formula"),
        ("convert f.cnf --to b-matching", "no reduction leads from sat"),
    ],
)
def test_formulas_and_graphs_are_not_confused(run, command, cause):
    assert cause in run(command, 2).stderr


def test_info_counts_a_formula(run):
    assert run("info f.cnf").stdout.endswith("a formula\nvariables: 2\nclauses: 2\n")


def test_an_own_rule_converts_and_lifts(run):
    converted = run("convert f.cnf --via own.py:no_spare")
    assert "building" in converted.stderr and "building" not in converted.stdout
    run("solve - --problem ds -o s.json", stdin=converted.stdout)
    Path("s.json").write_text("1\n2\n")
    assert run.json("lift f.cnf s.json --via own.py:no-spare")["assignment"] == [1, 2]


@pytest.mark.parametrize(
    ("rule", "bound"), [("complement", "upper_bound"), ("same", "lower_bound")]
)
def test_a_lifted_set_has_a_bound_of_its_own_problem(run, rule, bound):
    Path("star.txt").write_text("".join(f"a {v}\n{v} a\n" for v in "bcde") + "b c\nd e\n")
    Path("s.txt").write_text("b\nc\nd\ne\n" if rule == "complement" else "a\nb\n")
    lifted = run.json(f"lift star.txt s.txt --via own.py:{rule}")
    assert (lifted["status"], lifted[bound]) == ("feasible", 3 if rule == "complement" else 1)
    assert "not optimal" in run(f"lift star.txt s.txt --via own.py:{rule} --optimal", 1).stderr


@pytest.mark.parametrize(
    ("command", "cause"),
    [
        ("convert path.txt --via own.py:bad_build", "own.py, line 25: FileNotFoundError"),
        ("check own.py:bad_build", "own.py, line 25: FileNotFoundError"),
        ("lift path.txt s.txt --via own.py:bad_lift", "own.py, line 29: ZeroDivisionError"),
        ("lift path.txt s.txt --via own.py:wrong_lift", "own.py: wrong-lift made a bad solution"),
        ("convert path.txt --via own.py:nothing", "own.py: nothing must return a Construction"),
        ("convert path.txt --via own.py:plain", "own.py: plain is no rule"),
        ("convert path.txt --via own.py:other", "choose from: own.py:no_spare"),
        ("convert path.txt --via own.py", "name a rule"),
        ("convert path.txt --via none.py:rule", "none.py: No such file"),
        ("convert path.txt --via syntax.py:rule", "syntax.py, line 2: SyntaxError"),
        ("convert path.txt --via exit.py:rule", "exit.py, line 1: SystemExit"),
        ("convert path.txt --via own.py:same -o own.py", "it is also the input"),
    ],
)
def test_a_fault_in_an_own_rule_is_one_error_with_its_line(run, command, cause):
    Path("syntax.py").write_text("x = 1\ndef f(:\n")
    Path("exit.py").write_text("raise SystemExit(0)\n")
    Path("s.txt").write_text("b\nc\n")
    said = run(command, 2).stderr
    assert cause in said and said.count("\n") == 1


def test_a_stored_result_cannot_name_a_file_to_run(run):
    Path("trap.py").write_text("open('sprung', 'w')")
    named = dict.fromkeys(["via", "rule", "rules", "method"], "trap.py:rule")
    run("convert path.txt --to eds -o t.txt")
    Path("s.json").write_text(json.dumps({"edges": [["b", "c"]], **named}))
    run("lift path.txt s.json --from eds")
    with pytest.raises(mmtool.InputError, match="unknown rule"):
        reductions.reduce(["ab"], "flow", via="trap.py:rule")
    assert not Path("sprung").exists()


def test_check_gives_the_smallest_counterexample(run):
    shown = run("check own.py:no_spare -o bad.cnf", 1).stdout
    assert shown.startswith("rejected: the source has no solution") and "  p cnf 0 1\n" in shown
    assert list(mmtool.read("bad.cnf", note=False)) == [()]
    assert run.json("check own.py:no_spare f.cnf")["checked"] == 1
    found = run.json("check own.py:no_spare f.cnf bad.cnf", 1)["counterexample"]
    assert found == Path("bad.cnf").read_text()
    assert run.json("check own.py:complement --up-to 3")["checked"] == 8
    assert "optimum" not in run("check own.py:wrong_lift --up-to 2 --all-solutions", 1).stdout
    assert run.json("check sat-to-domination --up-to 1")["passed"]
