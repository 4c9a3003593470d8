"""VeriPB accepts the proofs for sets of vertices, and their models say what the definitions do."""

import itertools
import json
import random
import re

import networkx as nx
import pytest

import mmtool
from mmtool.proofs.models import build_model
from reductions import as_graph, verify
from tests.mmtool.test_loops import with_loops
from tests.mmtool.test_problems import VERTEX_PROBLEMS, optimum, run
from tests.veripb import checked_bounds, program

each_problem = pytest.mark.parametrize("problem", VERTEX_PROBLEMS)


def proven(problem, G, path, **options):
    """Solve with a proof, and require that VeriPB confirms both bounds."""
    result = mmtool.solve(problem, G, proof=path, threads=1, **options)
    bounds = result.lower_bound, result.upper_bound
    if problem == "independent-set":
        bounds = -result.upper_bound, -result.lower_bound
    assert checked_bounds(path) == bounds
    return result


@each_problem
def test_a_model_has_the_solutions_and_the_values_of_its_problem(problem):
    rng = random.Random(0)
    for G in (with_loops(G, rng) for G in nx.graph_atlas_g()[1:53:2]):
        text = "\n".join(build_model(problem, as_graph(G)).lines())
        rows = re.findall(r"(?m)^@\S+ (.*) >= 1 ;$", text)
        assert f"#constraint= {len(rows)}\n" in text
        for bits in itertools.product([0, 1], repeat=len(G)):

            def total(row, bits=bits):
                terms = re.findall(r"([-+]1) (~?)x(\d+)", row)
                return sum(int(cost) * (bits[int(v)] ^ bool(no)) for cost, no, v in terms)

            is_complement = problem == "independent-set"
            chosen = [v for v in G if bits[v] != is_complement]
            assert bool(verify(problem, G, chosen)) == all(map(total, rows))
            assert total(re.search("min:.*", text)[0]) == len(chosen) * (-1) ** is_complement


@each_problem
@pytest.mark.parametrize("count", [12, pytest.param(250, marks=pytest.mark.exhaustive)])
def test_random_small_graphs(problem, count, tmp_path):
    rng = random.Random(count)
    for seed in range(count):
        n = seed % 11
        G = nx.gnm_random_graph(n, rng.randint(n // 2, 3 * n), seed)
        G = with_loops(G, rng) if seed % 3 == 0 else G
        try:
            best = optimum(problem, G)
        except ValueError:
            with pytest.raises(mmtool.InputError, match="has no independent"):
                proven(problem, G, tmp_path / "x.pbp")
        else:
            result = proven(problem, G, tmp_path / "x.pbp")
            assert (result.status, result.value) == ("optimal", best)


@each_problem
@pytest.mark.parametrize("seeds", [1, pytest.param(8, marks=pytest.mark.exhaustive)])
def test_trees_with_cuts_and_several_parts(problem, seeds, tmp_path):
    seen = set()
    for seed in range(seeds):
        pieces = (
            nx.random_regular_graph(4, 44 if "dom" in problem else 90, seed),
            nx.gnp_random_graph(30, 0.35, seed),
        )
        G = nx.disjoint_union_all([*pieces, nx.random_geometric_graph(50, 0.2, seed=seed)])
        result = proven(problem, G, path := tmp_path / "x.pbp")
        assert result.status == "optimal" and result.value == mmtool.solve(problem, G).value
        seen |= set(re.findall(r"@s2_|% Part 1|red 1 ~x| 2 c;", path.read_text()))
    assert len(seen) == 4


@each_problem
@pytest.mark.parametrize("limit", [0, 0.1])
@pytest.mark.sampled
def test_a_solve_that_is_cut_short_proves_its_bound(problem, limit, tmp_path, monkeypatch):
    monkeypatch.setattr("mmtool.vertex_sets.solve.HUGE_EDGES", 100)
    G = nx.gnm_random_graph(300, 1500, 1)
    assert proven(problem, G, tmp_path / "x.pbp", time_limit=limit).status == "feasible"


@each_problem
def test_the_commands_accept_only_a_proof_of_the_claimed_value(problem, tmp_path):
    program()
    graph, answer, proof = (tmp_path / name for name in ("g.txt", "x.json", "x.pbp"))
    mmtool.write(nx.wheel_graph(8), graph)
    assert run("solve", graph, "--problem", problem, "--proof", proof, "-o", answer).exit_code == 0
    verdict = json.loads(run("verify", graph, answer, "--proof", proof, "--json").stdout)
    bound = "upper_bound" if problem == "independent-set" else "lower_bound"
    assert verdict["valid"] and verdict[bound] == verdict["value"]
    worse = {"vertex-cover": "01234567", "independent-set": "0"}.get(problem, "135")
    answer.write_text("\n".join(worse))
    assert run("verify", graph, answer, "--problem", problem, "--proof", proof).exit_code == 3
    other = "dominating-set" if "dominating" not in problem else "independent-set"
    answer.write_text("0\n")
    assert run("verify", graph, answer, "--problem", other, "--proof", proof).exit_code == 1


def test_what_has_no_proof_is_refused(tmp_path):
    with pytest.raises(mmtool.InputError, match="branch cannot write a proof"):
        mmtool.solve("ds", ["ab"], method="branch", proof=tmp_path / "x.pbp")
    with pytest.raises(mmtool.InputError, match="not for edge-dominating-set"):
        mmtool.solve("eds", ["ab"], proof=tmp_path / "x.pbp")
    assert not list(tmp_path.iterdir())
