"""Values that one float stands for are still told apart."""

import subprocess
from dataclasses import replace

import pytest

import mmtool
import reductions
from mmtool.proofs import checker
from reductions import Construction
from tests.veripb import program

# The edges, a lightest maximal matching, and a heavier one whose weight rounds to the same float.
CASES = [
    (
        [("x", "y", 1e17), ("a", "b", 1.0), ("b", "c", 1.0), ("c", "d", 1.0)],
        ["xy", "bc"],
        ["xy", "ab", "cd"],
    ),
    ([("x", "y", 1000.0), ("a", "b", 0.1 + 0.2), ("b", "c", 0.3)], ["xy", "bc"], ["xy", "ab"]),
]
DIAMOND = [("s", "a", 1.0), ("s", "b", 1.0), ("a", "b", 1.0), ("a", "t", 1.0), ("b", "t", 1.0)]
NETWORK = {"instance": [*DIAMOND, ("s", "t", 1e17)], "source": "s", "sink": "t"}
LEAST = [("s", "a", 1.0), ("a", "b", 1.0), ("b", "t", 1.0), ("s", "t", 1e17)]
MOST = [arc for arc in NETWORK["instance"] if arc[:2] != ("a", "b")]


@pytest.mark.parametrize(("edges", "lightest", "heavier"), CASES)
def test_a_heavier_matching_is_not_optimal(edges, lightest, heavier):
    good, bad = (
        mmtool.verify("matching", edges, M, True, weight=True) for M in (lightest, heavier)
    )
    assert good.value == bad.value and type(good.value) is type(good.lower_bound) is float
    assert good and "proven optimal" in good.reason
    assert not bad and bad.decided and bad.witness["kind"] == "better_solution"


@pytest.mark.parametrize(("edges", "lightest", "heavier"), CASES)
def test_a_proof_does_not_cover_a_heavier_matching(edges, lightest, heavier, tmp_path):
    program()
    mmtool.minimum_maximal_matching(edges, True, proof=(proof := tmp_path / "x.pbp"))
    assert mmtool.verify("matching", edges, lightest, proof=proof, weight=True)
    assert not mmtool.verify("matching", edges, heavier, proof=proof, weight=True)


@pytest.mark.parametrize("problem", ["flow", "uflow"])
def test_a_greater_flow_is_not_optimal(problem):
    assert mmtool.verify(problem, solution=LEAST, optimal=True, **NETWORK)
    verdict = mmtool.verify(problem, solution=MOST, optimal=True, **NETWORK)
    assert verdict.reason.endswith("00002), but there is one of value 100000000000000001")


def test_a_proof_does_not_cover_a_greater_flow(tmp_path):
    program()
    mmtool.minimum_maximal_flow(NETWORK["instance"], "s", "t", proof=(proof := tmp_path / "x.pbp"))
    assert mmtool.verify("flow", solution=LEAST, proof=proof, **NETWORK)
    assert not mmtool.verify("flow", solution=MOST, proof=proof, **NETWORK)


def test_a_claimed_value_may_be_exact_or_the_float_that_was_returned():
    edges, lightest, _ = CASES[0]
    claims = (10**17 + 1, 1e17, 10**17 + 2)
    verdicts = [mmtool.verify_matching(edges, lightest, value, weight=True) for value in claims]
    assert list(map(bool, verdicts)) == [True, True, False]


def test_a_verdict_that_is_copied_with_another_value_is_judged_by_that():
    def doubled(graph, edges):
        verdict = reductions.verify("matching", graph, edges)
        return replace(verdict, value=2 * verdict.value)

    problem = reductions.Problem("doubled", doubled, lambda graph: [])
    graph = reductions.as_graph([("a", "b", 1.5)], True)
    assert [bool(problem.verify(graph, ["ab"], value)) for value in (1.5, 3)] == [False, True]


def test_a_rule_that_loses_a_small_weight_is_refuted():
    @reductions.rule("matching", "matching", size=None)
    def only_the_first_edge(graph):
        return Construction(reductions.as_graph([("x", "y", 1e17)], True), None, None)

    report = reductions.check(only_the_first_edge, [reductions.as_graph(CASES[0][0], True)])
    assert not report and "100000000000000001" in report.reason


@pytest.mark.parametrize(
    ("version", "is_taken"), [("2.2.2", 0), ("3.0.1", 0), ("3.0.2", 1), ("3.0.10", 1), ("", 0)]
)
def test_the_checker_must_be_recent(version, is_taken, monkeypatch):
    monkeypatch.setattr(checker.shutil, "which", lambda *_, **__: "veripb")
    done = subprocess.CompletedProcess([], 0, f"veripb {version}\n", "")
    monkeypatch.setattr(checker, "_run", lambda command: done)
    if is_taken:
        assert checker.find_checker() == "veripb"
    else:
        with pytest.raises(mmtool.InputError, match=r"3\.0\.2 or later"):
            checker.find_checker()
