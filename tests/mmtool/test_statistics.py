"""Every solver says what each of its engines cost and achieved."""

import json
import pickle

import networkx as nx
import pytest

import mmtool
from mmtool.methods import FLOW_METHODS, MATCHING_METHODS
from tests.mmtool.test_problems import run

CUBIC = nx.random_regular_graph(3, 60, seed=1)
KEYS = ["name", "seconds", "solutions", "bounds", "failure"]


def by_name(result):
    assert len({engine.name for engine in result.statistics}) == len(result.statistics)
    return {engine.name: engine for engine in result.statistics}


@pytest.mark.parametrize("method", ["dp", "cutting", "mip"])
def test_the_engine_that_proves_a_matching_gets_the_credit(method):
    result = mmtool.minimum_maximal_matching(nx.grid_2d_graph(5, 7), method=method, threads=1)
    engines = by_name(result)
    assert engines[method].bounds >= 1 and engines[method].seconds > 0
    assert sum(engine.seconds for engine in engines.values()) <= result.seconds
    assert pickle.loads(pickle.dumps(result)).statistics == result.statistics


def test_one_thread_repeats_its_counts():
    runs = [mmtool.minimum_maximal_matching(CUBIC, threads=1).statistics for _ in range(2)]
    one, other = ([(e.name, e.solutions, e.bounds) for e in engines] for engines in runs)
    assert one == other and len(one) > 4


def test_every_method_and_problem_has_statistics():
    network, path = mmtool.generate("type1", 10), nx.path_graph(3)
    results = [mmtool.minimum_maximal_flow(network, method=method) for method in FLOW_METHODS]
    results += [mmtool.minimum_maximal_matching(path, method=m) for m in list(MATCHING_METHODS)[:7]]
    results += [mmtool.solve(problem, CUBIC) for problem in ("ds", "eds")]
    results += [mmtool.minimum_maximal_uflow(mmtool.generate("general", 8, 30))]
    results += mmtool.sweep([path], workers=1)
    for result in results:
        assert sum(engine.solutions for engine in by_name(result).values()) >= 1, result


def test_an_engine_that_the_deadline_cuts_short_still_shows_its_time(monkeypatch):
    def hang(job, on_solution, on_bound, should_stop):
        while not released:
            pass

    released = False
    monkeypatch.setattr("mmtool.matching.engines.integer_program.solve_model", hang)
    result = mmtool.minimum_maximal_matching(CUBIC, method="mip", time_limit=0.5)
    released = True
    assert by_name(result)["mip"].seconds > 0.5


def test_a_lost_engine_has_its_failure(monkeypatch):
    def no_room(*_):
        raise MemoryError

    monkeypatch.setattr("mmtool.matching.engines.dp.engine.Decomposition", no_room)
    with pytest.warns(RuntimeWarning, match="the engine dp was lost"):
        result = mmtool.minimum_maximal_matching(nx.grid_2d_graph(11, 11, True), threads=1)
    failures = {engine.name: engine.failure for engine in result.statistics if engine.failure}
    assert failures["dp"] == "it ran out of memory" and "cutting" not in failures


@pytest.mark.parametrize("command", [["match"], ["flow"], ["uflow"], ["solve", "--problem", "ds"]])
@pytest.mark.sampled
def test_the_flag_adds_the_table_and_the_key(command, tmp_path):
    is_flow = "flow" in command[0]
    path, stored = tmp_path / ("x.max" if is_flow else "x.txt"), tmp_path / "answer.json"
    mmtool.write(mmtool.generate("layered", 4, 6, 3) if is_flow else CUBIC, path)
    assert "engines" not in json.loads(run(*command, path, "--json").stdout)
    engines = json.loads(run(*command, path, "--json", "--statistics").stdout)["engines"]
    assert len(engines) > 1 and all(list(engine) == KEYS for engine in engines)
    assert "\nengine: greedy " in run(*command, path, "--statistics", "-o", stored).stdout
    assert run("verify", path, stored).exit_code == 0
    (printed := tmp_path / "printed.txt").write_text(run(*command, path, "--statistics").stdout)
    assert run("verify", path, printed).exit_code == 0
