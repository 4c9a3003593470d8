"""Each command's job, done with public names."""

import ast
import inspect
import itertools
import pickle
import re
import signal
from decimal import Decimal
from pathlib import Path

import networkx as nx
import pytest

import mmtool
import reductions
from mmtool.api.wording import as_arguments
from mmtool.flow import classic
from tests.oracles import atlas_optima

PATH = nx.path_graph(4)
RETURN = [(0, 1, 2), (1, 0, 1)]
ROOT = Path(__file__).parents[2]


@pytest.fixture(autouse=True)
def in_own_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.mark.parametrize(
    ("problem", "best", "worse"),
    [
        ("matching", [(1, 2)], [(0, 1), (2, 3)]),
        ("eds", [(1, 2)], [(0, 1), (1, 2)]),
        ("vertex-cover", [1, 2], [0, 1, 2]),
    ],
)
def test_verify_judges_optimality(problem, best, worse):
    assert mmtool.verify(problem, PATH, best, True).lower_bound == len(best)
    assert mmtool.verify(problem, PATH, worse)
    assert not mmtool.verify(problem, PATH, worse, value=1)
    verdict = mmtool.verify(problem, PATH, worse, optimal=True)
    assert (verdict.valid, verdict.decided, verdict.witness["value"]) == (False, True, len(best))


def test_verify_is_undecided_at_the_limit_and_on_ctrl_c():
    G = nx.gnp_random_graph(200, 0.05, 1)
    quick = mmtool.minimum_maximal_matching(G, time_limit=0)
    assert not mmtool.verify("matching", G, quick, True, time_limit=0)
    presses = iter([signal.SIGINT])
    with pytest.raises(mmtool.Interrupted) as interrupt:
        mmtool.verify(
            "matching", G, quick, True, progress=lambda _: list(map(signal.raise_signal, presses))
        )
    verdict = pickle.loads(pickle.dumps(interrupt.value)).verdict
    assert not verdict and verdict.lower_bound < quick.value


@pytest.mark.parametrize("name", ["x.json", "x.txt", "x.gml", "x.graphml"])
def test_a_stored_result_is_verified_in_the_callers_labels_and_setting(name):
    G = nx.Graph([((0, 0), 1, {"weight": 1}), (1, 2, {"weight": 5}), (2, "x", {"weight": 1})])
    mmtool.write(mmtool.minimum_maximal_matching(G, "weight"), name)
    claim = mmtool.read_solution(name)
    assert mmtool.verify("matching", G, claim, optimal=True).value == 2
    G.add_edge(7, 8)
    assert mmtool.verify("matching", G, claim).witness["edge"] == (7, 8)
    mmtool.write(mmtool.minimum_maximal_flow(RETURN, 0, 1, no_return=True), name)
    assert mmtool.verify("flow", iter(RETURN), mmtool.read_solution(name), True).value == 2
    mmtool.write(mmtool.minimum_maximal_uflow(RETURN, 0, 1), name)
    assert mmtool.verify("uflow", RETURN, mmtool.read_solution(name), True).value == 2


def test_files_are_lifted_also_by_numbers_and_from_exports():
    reduced = reductions.reduce(PATH, "flow")
    mmtool.write(reduced.target, "target.max")
    mmtool.write(mmtool.minimum_maximal_flow(mmtool.read("target.max")), "flow.json")
    assert reduced.lift(mmtool.read_solution("flow.json")) == [(1, 2)]
    Path("answer").write_text("x2 1\ny2 1\ny3 1\n")
    assert reductions.reduce(PATH, "lp").lift(mmtool.read_solution("answer")) == [(1, 2)]
    Path("answer").write_text("value: 0\n")
    with pytest.raises(reductions.InvalidSolutionError, match="not maximal"):
        reduced.lift(mmtool.read_solution("answer"))


def test_networkx_graphs_are_written_and_come_back():
    G = nx.Graph([("a", "b", {"weight": Decimal("0.1")})])
    G.add_node("alone")
    mmtool.write(G, "g.graphml")
    assert nx.utils.graphs_equal(mmtool.read("g.graphml", weighted=True).to_networkx(), G)
    N = nx.MultiDiGraph([("a", "b", {"capacity": 2}), ("a", "b", {"capacity": 3})])
    with pytest.raises(mmtool.InputError, match="name the source"):
        mmtool.write(N, "n.gml")
    mmtool.write(N, "n.gml", source="a", sink="b")
    back = mmtool.read("n.gml").to_networkx()
    assert list(back.edges(data=True)) == list(N.edges(data=True))
    assert mmtool.minimum_maximal_flow(back).value == 5


def test_two_sides_that_share_labels_stay_apart_in_networkx():
    Path("g.txt").write_text("a a\nb a\n")
    G = mmtool.read("g.txt", two_sided=True).to_networkx()
    assert dict(G.nodes(data="bipartite")) == {(0, "a"): 0, (0, "b"): 0, (1, "a"): 1}
    assert G.degree[1, "a"] == 2


def test_an_object_is_described_as_its_file_is():
    for instance in (PATH, nx.wheel_graph(5), mmtool.generate("layered", 2, 2, 1).to_networkx()):
        mmtool.write(instance, "x.gml")
        assert mmtool.describe("x.gml") == mmtool.describe(instance) | {"format": "gml"}


def test_a_sweep_gives_the_optima_in_order():
    graphs, optima = zip(*atlas_optima(6), strict=True)
    large = nx.cycle_graph(60)
    results = list(mmtool.sweep([*graphs[:9], large, *graphs[9:]]))
    assert results.pop(9).value == 20
    assert [result.value for result in results] == list(optima)
    assert all(map(nx.is_maximal_matching, graphs, (set(r.matching) for r in results)))


def test_a_sweep_is_lazy():
    sizes = itertools.count(2)
    first = itertools.islice(mmtool.sweep(map(nx.path_graph, sizes)), 4)
    assert [result.value for result in first] == [1, 1, 1, 2]
    assert next(sizes) <= 10


@pytest.mark.parametrize("workers", [1, 2])
@pytest.mark.sampled
def test_a_sweep_takes_lines_and_files_and_reports_bad_instances(workers):
    Path("g.g6").write_text("Bw\nC!\nCh\n")
    errors, items = [], [b"Bw\n", "g.g6", 5, "missing", PATH]
    results = mmtool.sweep(items, workers=workers, on_error=errors.append)
    assert [result.graph.node_count for result in results] == [3, 3, 4, 4]
    assert [str(error).split(":")[0] for error in errors] == [
        "g.g6, line 2",
        "instance 3",
        "missing",
    ]
    with pytest.raises(mmtool.InputError, match="line 2"):
        list(mmtool.sweep("g.g6"))


@pytest.mark.exhaustive
def test_a_sweep_on_a_cluster():
    from distributed import LocalCluster

    local = {"host": "127.0.0.1", "protocol": "tcp://", "dashboard_address": None}
    with LocalCluster(n_workers=1, processes=False, **local) as cluster:
        results = mmtool.sweep([PATH, nx.cycle_graph(60)], scheduler=cluster.scheduler_address)
        assert [result.value for result in results] == [1, 20]


def test_a_sweep_of_networks_and_of_weights():
    assert [r.value for r in mmtool.sweep([RETURN], "flow", source=0, sink=1)] == [1]
    assert [r.value for r in mmtool.sweep([[(0, 1, 1), (1, 2, 5), (2, 3, 1)]], weight=True)] == [2]
    with pytest.raises(mmtool.InputError, match="unknown method"):
        mmtool.sweep([], "flow", method="dp")


def test_errors_and_notes_name_arguments():
    Path("a--sink.txt").write_text("a b 1\nb a 2\n")
    with pytest.raises(mmtool.InputError, match=r"^a--sink.txt: .* give source= and sink=$"):
        mmtool.read("a--sink.txt", problem="flow")
    notes = []
    mmtool.read("a--sink.txt", note=notes.append)
    assert "(weighted=True uses it)" in notes[0]


def test_every_flag_in_the_readers_advice_has_an_argument():
    files = [path for path in (ROOT / "mmtool/formats").rglob("*.py") if path.stem != "recorded"]
    nodes = (node for path in files for node in ast.walk(ast.parse(path.read_text())))
    texts = [n.value for n in nodes if isinstance(n, ast.Constant) and isinstance(n.value, str)]
    advice = [text for text in texts if re.search(r"(^|[ (])--[a-z]", text)]
    assert len(advice) > 20
    assert [text for text in advice if re.search("--[a-z]", as_arguments(text))] == []


@pytest.mark.parametrize("package", [mmtool, reductions, classic])
def test_every_public_name_has_an_example_and_describes_its_parameters(package):
    for thing in filter(callable, (getattr(package, name) for name in package.__all__)):
        text = inspect.getdoc(thing)
        assert "Examples\n--------\n>>>" in text, thing
        if inspect.isfunction(thing):
            heads = re.findall(r"(?m)^\S[^:\n]*", text.partition("Parameters\n")[2])
            assert set(inspect.signature(thing).parameters) <= set(
                re.findall(r"\w+", " ".join(heads))
            )


def test_no_folder_holds_more_than_20_files():
    for package in ("mmtool", "reductions"):
        for marker in (ROOT / package).rglob("__init__.py"):
            assert sum(path.is_file() for path in marker.parent.iterdir()) <= 20, marker.parent
