"""`solve`, and the commands that take any problem."""

import json

import networkx as nx
import pytest
from typer.testing import CliRunner

import mmtool
import reductions
from mmtool.cli.app import app
from mmtool.methods import VERTEX_METHODS
from reductions.names import SOLVABLE, TRAITS

VERTEX_PROBLEMS = [name for name in SOLVABLE if TRAITS[name].solution == "vertices"]


def run(*arguments):
    return CliRunner().invoke(app, list(map(str, arguments)))


def optimum(problem, G):
    """By networkx alone."""
    subsets = [{v for v in G if bits >> v & 1} for bits in range(1 << len(G))]
    if "independent" in problem:
        subsets = [S for S in subsets if not any(u in S and v in S for u, v in G.edges)]
    if "dominating" in problem:
        subsets = [S for S in subsets if nx.is_dominating_set(G, S)]
    if problem == "vertex-cover":
        subsets = [S for S in subsets if all(u in S or v in S for u, v in G.edges)]
    return (max if problem == "independent-set" else min)(map(len, subsets))


@pytest.mark.parametrize("method", ["auto", "branch", "cutting", "mip"])
@pytest.mark.parametrize("problem", VERTEX_PROBLEMS)
@pytest.mark.parametrize("every", [17, pytest.param(1, marks=pytest.mark.exhaustive)])
@pytest.mark.sampled
def test_each_method_agrees_with_exhaustive_search(problem, method, every):
    for G in nx.graph_atlas_g()[: 209 if method == "mip" else None : every]:
        result, best = mmtool.solve(problem, G, method=method), optimum(problem, G)
        assert (len(result.vertices), result.lower_bound, result.upper_bound) == (best,) * 3


@pytest.mark.parametrize("problem", VERTEX_PROBLEMS)
@pytest.mark.parametrize("count", [3, pytest.param(40, marks=pytest.mark.exhaustive)])
def test_the_methods_agree_behind_the_kernel(problem, count):
    for seed in range(count):
        pieces = nx.gnm_random_graph(45, 60 + 5 * seed, seed), nx.cycle_graph(5 + seed % 4)
        G = nx.disjoint_union_all([*pieces, nx.petersen_graph()])
        results = [mmtool.solve(problem, G, method=method) for method in VERTEX_METHODS]
        assert len({result.value for result in results}) == 1
        assert sum(result.status == "optimal" for result in results) >= len(results) - 1


@pytest.mark.parametrize("problem", SOLVABLE)
@pytest.mark.exhaustive
def test_every_problem_is_solved_stored_verified_and_swept(problem, tmp_path):
    path, answer = tmp_path / "instance.txt", tmp_path / "answer.txt"
    is_network = TRAITS[problem].instance == "network"
    path.write_text("s a 1\ns b 1\na b 1\na t 1\nb t 1\n" if is_network else "a b\nc b\nc d\n")
    assert run("solve", path, "--problem", problem, "-o", answer).exit_code == 0
    assert "proven optimal" in run("verify", path, answer, "--problem", problem, "--optimal").stdout
    (swept,) = mmtool.sweep(path, problem)
    for name in ("rows.csv", "rows.jsonl"):
        for flags in ([], ["--resume"]):
            done = run(
                "batch", path, "--problem", problem, "-o", tmp_path / name, "--threads=1", *flags
            )
            assert f"value {swept.value}: 1" in done.stdout
    assert mmtool.verify(problem, swept.instance, swept, optimal=True)


def test_an_independent_set_has_an_upper_bound(tmp_path):
    G, seen = nx.random_regular_graph(5, 400, 1), []
    result = mmtool.solve("independent-set", G, time_limit=0.1, progress=seen.append)
    assert result.status == "feasible"
    assert result.value == result.lower_bound < result.upper_bound
    assert seen[-1].upper_bound >= result.upper_bound
    assert "lower_bound" not in result.to_dict()
    mmtool.write(result, tmp_path / "set.txt")
    assert "below the maximum)\n# upper bound" in (tmp_path / "set.txt").read_text()
    verdict = mmtool.verify("independent-set", nx.path_graph(3), [1], optimal=True)
    assert (bool(verdict), verdict.upper_bound, verdict.witness["value"]) == (False, 2, 2)


@pytest.mark.parametrize(
    ("problem", "options", "message"),
    [
        ("qubo", {}, "is an export"),
        ("bipartite-matching", {}, "odd cycle"),
        ("dominating-set", {"method": "dp"}, "unknown method"),
        ("dominating-set", {"weight": "w"}, "chooses vertices"),
    ],
)
def test_refusals(problem, options, message):
    with pytest.raises(mmtool.InputError, match=message):
        mmtool.solve(problem, nx.cycle_graph(3), **options)


def test_convert_and_lift_through_a_chosen_rule(tmp_path):
    graph, target, answer, places = (tmp_path / n for n in ("g.txt", "t.txt", "a.json", "m.json"))
    graph.write_text("a b\nb c\nc a\nc d\nd e\n")
    flags = ["--problem", "vc", "--via", "cover-to-bipartite"]
    run("convert", graph, "--to", "matching", "-o", target, "--map", places, *flags)
    leaf = json.loads(places.read_text())["origins"][8]
    assert (leaf["name"], leaf["role"], leaf["source"]) == ("9", "leaf", ["a", "b"])
    run("match", target, "-o", answer)
    lift = ["lift", graph, answer, "--from", "matching", "--json", *flags]
    assert json.loads(run(*lift).stdout)["status"] == "feasible"
    proven = json.loads(run(*lift, "--optimal").stdout)
    assert (proven["status"], len(proven["vertices"])) == ("optimal", 3)
    reduced = reductions.reduce(mmtool.read(graph), "matching", problem="vc", via=flags[-1])
    answer.write_text(json.dumps({"matching": reduced.push("abcd")}))
    assert run(*lift, "--optimal").exit_code == 1


@pytest.mark.parametrize("name", ["rows.csv", "rows.jsonl"])
@pytest.mark.sampled
def test_retry_replaces_only_the_unsettled_rows(name, tmp_path):
    stream, broken, rows = tmp_path / "g.g6", tmp_path / "broken.gml", tmp_path / name
    graphs = [nx.empty_graph(2), nx.random_regular_graph(3, 90, 1), nx.empty_graph(3)]
    stream.write_bytes(b"".join(nx.to_graph6_bytes(G, header=False) for G in graphs) + b"C!\n")
    broken.write_text("graph [ node [")
    sweep = ["batch", stream, broken, "--problem", "ds", "-o", rows, "--threads", 1]
    assert "needs the stored sweep" in run(*sweep, "--retry").stderr
    assert "2 optimal, 1 feasible, 2 errors" in run(*sweep, "--time-limit", 0).stdout
    before = rows.read_text().splitlines()[-5:]
    mmtool.write(nx.path_graph(3), broken)
    assert "4 optimal, 0 feasible, 1 error" in run(*sweep, "--retry").stdout
    after = rows.read_text().splitlines()[-5:]
    assert [old == new for old, new in zip(before, after, strict=True)] == [1, 0, 1, 1, 0]
    assert "4 optimal, 0 feasible, 1 error" in run(*sweep, "--resume").stdout
