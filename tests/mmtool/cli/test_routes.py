"""Every route from the command line: convert, solve the file with a real solver, lift, verify."""

import itertools
import json
import subprocess
from pathlib import Path

import highspy
import networkx as nx
import numpy as np
import pulp
import pytest
from pysat.examples.rc2 import RC2
from pysat.formula import WCNF

import mmtool
import reductions
from mmtool.mip.solvers import interface
from reductions.chain import steps_between
from reductions.names import SOLVABLE, TRAITS

UNIT_NETWORK = "s a 1\ns c 1\na b 1\nc b 1\nc d 1\nb t 1\nd t 1\n"
TRIANGLE_WITH_TAIL = "a b\nb c\nc a\nc d\n"
INSTANCES = {
    "matching": TRIANGLE_WITH_TAIL,
    "b-matching": TRIANGLE_WITH_TAIL,
    "bipartite-matching": "a b\nb c\nc d\n",
    "edge-dominating-set": TRIANGLE_WITH_TAIL,
    "vertex-cover": "a b\n",
    "matrix-domination": "1 1\n2 1\n2 2\n",
    **dict.fromkeys(("flow", "integral-flow", "uflow"), UNIT_NETWORK),
}
SUFFIXES = {"graph": "gml", "network": "max"}


def solve_program(path, style=0):
    highs = highspy.Highs()
    highs.setOptionValue("output_flag", False)
    assert highs.readModel(path) == highspy.HighsStatus.kOk
    highs.run()
    highs.writeSolution("answer", style)
    return highs.getInfo().objective_function_value


def solve_formula(path):
    with RC2(WCNF(from_file=path)) as solver:
        model = solver.compute()
        Path("answer").write_text(
            f"o {solver.cost}\ns OPTIMUM FOUND\nv {' '.join(map(str, model))}\n"
        )
        return solver.cost


def solve_qubo(path):
    """Try every assignment, in two halves, of the file as it is written."""
    header, *entries = (line.split() for line in Path(path).read_text().splitlines())
    count, matrix = int(header[3]), np.zeros((int(header[3]),) * 2, dtype=np.float32)
    assert len(entries) == int(header[4]) + int(header[5])
    for i, j, weight in entries:
        matrix[int(i), int(j)] += int(weight)
    half = count // 2
    a, b = (
        np.array([*itertools.product((0, 1), repeat=k)], np.float32) for k in (half, count - half)
    )
    energy = a @ matrix[:half, half:] @ b.T
    energy += (a @ matrix[:half, :half] * a).sum(1)[:, None] + (b @ matrix[half:, half:] * b).sum(1)
    i, j = np.unravel_index(energy.argmin(), energy.shape)
    Path("answer").write_text("".join(str(int(bit)) for bit in [*a[i], *b[j]]))
    return int(energy.min())


def solve_file(run, target, path):
    """Write an optimal solution to the file `answer`, and return its value."""
    if target in ("lp", "mps"):
        return round(solve_program(path), 6)
    if target in ("wcnf", "qubo"):
        return (solve_formula if target == "wcnf" else solve_qubo)(path)
    if target == "independent-dominating-set":
        chosen = min(nx.find_cliques(nx.complement(nx.read_gml(path))), key=len)
        Path("answer").write_text("\n".join(chosen))
        return len(chosen)
    command = "match" if TRAITS[target].instance == "graph" else target.removeprefix("integral-")
    return run.json(f"{command} {path} -o answer")["value"]


ROUTES = [(s, t, steps_between(s, t)) for s in SOLVABLE for t in TRAITS if steps_between(s, t)]


@pytest.mark.parametrize(
    ("source", "target"),
    [
        pytest.param(s, t, marks=[pytest.mark.exhaustive] * (len(steps) > 1))
        for s, t, steps in ROUTES
    ],
)
@pytest.mark.sampled
def test_each_route_round_trips(run, source, target):
    Path("instance").write_text(INSTANCES[source])
    path = f"converted.{SUFFIXES.get(TRAITS[target].instance, target)}"
    run(f"convert instance --problem {source} --to {target} -o {path}")
    optimum = solve_file(run, target, path)
    reduced = reductions.reduce(mmtool.read("instance", problem=source), target, problem=source)
    assert reduced.value(optimum) == 1
    for output in ("lifted.json", "lifted.txt"):
        lifted = run.json(f"lift instance answer --problem {source} --from {target} -o {output}")
        assert lifted["value"] == 1
        run(f"verify instance {output}")
    run(f"verify instance lifted.json --problem {source} --optimal")


@pytest.mark.parametrize("target", ["lp", "mps", "wcnf", "qubo"])
def test_weights_survive_an_export(run, target):
    Path("w").write_text("a b 10\nb c 0.25\nc d -1\nd e 10\nb d 0\n")
    run(f"convert w --weighted -o model.{target}")
    optimum = solve_file(run, target, f"model.{target}")
    lifted = run.json(f"lift w answer --weighted --from {target}")
    reduced = reductions.reduce(mmtool.read("w", weighted=True), target)
    assert lifted["value"] == run.json("match w --weighted")["value"] == reduced.value(optimum)


@pytest.mark.parametrize("target", ["lp", "mps"])
@pytest.mark.exhaustive
def test_highs_solves_exported_networks(run, target):
    for seed in range(12):
        run(f"generate general 7 18 --seed {seed} --numbers real -o n.max")
        run(f"convert n.max --to {target} -o model.{target}")
        optimum = solve_program(f"model.{target}", style=(0, 1, 4)[seed % 3])
        lifted = run.json(f"lift n.max answer --from {target}")["value"]
        assert lifted == run.json("flow n.max")["value"]
        assert float(lifted) == pytest.approx(optimum, abs=1e-4)


@pytest.mark.parametrize("target", ["lp", "mps"])
def test_cbc_reads_the_file_and_its_answer_lifts(run, target):
    run("generate layered 3 3 2 -o n.max")
    run(f"convert n.max --to {target} -o model.{target}")
    cbc = getattr(pulp, interface("cbc"))(msg=False).path
    subprocess.run([cbc, f"model.{target}", "solve", "solution", "answer"], capture_output=True)
    assert (
        run.json(f"lift n.max answer --from {target}")["value"] == run.json("flow n.max")["value"]
    )


@pytest.mark.parametrize(
    ("target", "answer"),
    [
        ("lp", "objective value: 1\nx2   1 \t(obj:1)\ny2 1 (obj:0)\ny3 1 (obj:0)\n"),
        ("lp", "# Objective value = 1\nx1 -0\nx2 0.9999999\ny2 1\ny3 1e0\n"),
        (
            "lp",
            "".join(f'<variable name="{n}" index="0" value="1"/>\n' for n in ("x2", "y2", "y3")),
        ),
        ("lp", '{"x2": 1.0, "y2": 1, "y3": 1}'),
        ("lp", "[0, 1, 0, 0, 1, 1, 0]"),
        ("wcnf", "c comment\ns OPTIMUM FOUND\nv 010001110\n"),
        ("wcnf", "v -1 2 -3 -4 -5\nv 6 7 8 -9 0\n"),
        ("wcnf", "[2, 6, 7, 8]"),
        ("qubo", "3 bits,  find Min, SubMatrix= 47\n010\n-5.00000 Energy of solution\n"),
        ("qubo", "0 1 0\n"),
        ("qubo", "0 0\n1 1\n2 0\n"),
        ("qubo", '{"0": 0, "1": 1, "2": 0}'),
    ],
)
def test_solvers_spell_their_answers_differently(run, target, answer):
    assert run.json(f"lift path.txt - --from {target}", stdin=answer)["matching"] == [["b", "c"]]


@pytest.mark.parametrize(
    ("target", "answer", "kind"),
    [
        ("lp", "x9 1\n", "unknown_variable"),
        ("lp", "x1 1\ny1 1\ny2 1\n", "broken_constraint"),
        ("lp", "x2 0.5\n", "bad_variable"),
        ("wcnf", "v 1 -2 -3\n", "false_clause"),
        ("wcnf", "v 2 6 7 8 12\n", "unknown_variable"),
        ("qubo", "0100\n", "wrong_length"),
        ("independent-dominating-set", "1\n", "undominated_vertex"),
        ("edge-dominating-set", "a z\n", "unknown_vertex"),
    ],
)
def test_an_answer_to_another_instance_is_rejected(run, target, answer, kind):
    verdict = run.json(f"lift path.txt - --from {target}", status=1, stdin=answer)
    assert verdict["witness"]["kind"] == kind


@pytest.mark.parametrize(
    ("command", "stdin", "message"),
    [
        ("lift path.txt - --from wcnf", "s UNSATISFIABLE\n", "line 1: the solver found no model"),
        ("lift path.txt - --from lp", "Infeasible\n", "no line with a variable"),
        ("lift path.txt - --from qubo", "0 2 1\n", "line 1: expected 0 or 1"),
        ("convert - --problem bipartite --to flow", TRIANGLE_WITH_TAIL, "odd cycle through"),
        ("convert path.txt --to matching", None, "--problem says what to reduce"),
        ("convert path.txt --problem ids --to flow", None, "no reduction leads"),
        ("convert path.txt --to lp -o model.gml", None, "name the file .lp"),
        ("convert - --to ids -o line.txt", "a b\nc d\n", "isolated vertices"),
        ("verify path.txt - --problem vertex-cover", '{"matching": []}', "vertex-cover is needed"),
        ("reductions qubo flow", None, "no reduction leads"),
    ],
)
def test_errors(run, command, stdin, message):
    assert message in run(command, status=2, stdin=stdin).stderr


@pytest.mark.parametrize(
    "cover",
    [
        "b c",
        "b\nc\n",
        "b,c",
        '["b", "c"]',
        "{'b', 'c'}",
        "vertex\nb\nc\n",
        "2\nb\nc\n",
        "s vc 4 2\nb\nc",
    ],
)
def test_a_set_of_vertices_as_people_type_it(run, cover):
    assert run.json("verify path.txt - --problem vertex-cover --optimal", stdin=cover)["value"] == 2


@pytest.mark.parametrize(
    ("problem", "solution"),
    [("vc", "a b c"), ("eds", "a b\nb c\n"), ("independent-domination", "b\nd")],
)
def test_a_valid_set_may_not_be_the_smallest(run, problem, solution):
    Path("star").write_text("a b\nb c\nc d\n" if problem in ("vc", "eds") else "a b\na d\n")
    run(f"verify star - --problem {problem}", stdin=solution)
    verdict = run.json(f"verify star - --problem {problem} --optimal", status=1, stdin=solution)
    assert verdict["witness"]["kind"] == "better_solution"
    assert "rejected" in run(f"verify star - --problem {problem} --optimal", 1, solution).stdout


@pytest.mark.parametrize("problem", ["integral-flow", "uflow"])
def test_a_rounded_fractional_flow_lifts(run, problem):
    Path("n").write_text("s a 1\na b 1\na c 1\nb t 1\nc t 1\n")
    third = "0.333333333333"
    thirds = f"s a 1\na b {third}\na c 0.666666666666\nb t {third}\nc t 0.666666666667\n"
    lifted = run.json(f"lift n - --problem {problem} --from flow", stdin=thirds)
    assert sorted(amount for *_, amount in lifted["flow"]) == [0, 0, 1, 1, 1]


def test_a_negative_bound_stays_negative(run):
    Path("n").write_text("s t 1\nt s 5\n")
    run("flow n -o n.json")
    assert (
        run.json("lift n n.json --problem flow --from integral-flow")["claimed_lower_bound"] == -4
    )


def test_the_catalogue(run):
    listed = json.loads(run("reductions --json").stdout)["rules"]
    assert [rule["name"] for rule in listed] == list(reductions.RULES)
    assert "to qubo: cover-to-matching, then matching-to-qubo" in run("reductions vc").stdout
    assert "subdivision if not bipartite: matching" in run("reductions matching flow").stdout
