"""Each rule for sharing the time, on engines that do nothing else."""

import itertools
import threading
from collections import Counter
from types import SimpleNamespace

import pytest

from mmtool.runtime import scheduler, shares
from mmtool.runtime.engine import Engine, Gives, take_turn
from mmtool.runtime.incumbent import Incumbent
from mmtool.runtime.run import Run
from mmtool.runtime.scheduler import run_schedule
from mmtool.runtime.shares import LAST, Schedule
from mmtool.runtime.work import FIRST_SLICE, WAIT


def new_goal():
    return SimpleNamespace(best=Incumbent(None, 10**6, 0, ""), slices=[])


def steady(name, gives=Gives.BOUNDS, count=None, act=lambda goal: None, set_up=0.0):
    """Each slice is one unit of work, and notes the engine's name."""

    def worker(goal):
        for _ in itertools.repeat(None, count) if count else itertools.count():
            goal.slices.append(name)
            act(goal)
            yield 1.0

    return Engine(name, gives, lambda goal, run: [worker(goal)], set_up=lambda goal: set_up)


def slices_of(table, most_work=float("inf"), threads=1, goal=None, **options):
    goal = goal or new_goal()
    schedule = (
        table if isinstance(table, Schedule) else Schedule({e: [s] for e, s in table.items()})
    )
    run_schedule(schedule, [goal], Run(threads=threads), most_work, **options)
    return goal.slices


def test_work_follows_the_shares():
    counts = Counter(slices_of({steady("a"): 1, steady("b"): 3}, 400))
    assert counts == {"a": 100, "b": 300}


def test_short_steps_are_taken_together_until_they_fill_a_slice():
    def stepping(name):
        def worker(goal):
            while True:
                goal.slices.append(name)
                yield FIRST_SLICE / 9.5

        return Engine(name, Gives.BOUNDS, lambda goal, run: [worker(goal)])

    slices = slices_of({stepping("a"): 1, stepping("b"): 1}, 2 * FIRST_SLICE)
    assert slices == ["a"] * 10 + ["b"] * 10


def test_the_column_follows_the_kind():
    table = {steady("a"): [1, 9], steady("b"): [9, 1]}
    schedule = Schedule(table, ("early", "late"), lambda g: "late" if g.slices[99:] else "early")
    slices = slices_of(schedule, 1000)
    assert (slices[:100].count("a"), slices.count("a")) == (10, 900)


@pytest.mark.parametrize("threads", [1, 2])
def test_an_engine_starts_once_the_others_have_matched_its_set_up(threads):
    table = {steady("cheap", count=80): 1, steady("costly", count=5, set_up=50): 1000}
    assert slices_of(table, threads=threads).index("costly") >= 50
    assert slices_of({steady("costly", count=5, set_up=50): 1}, threads=threads) == ["costly"] * 5


def test_a_heuristic_loses_share_without_success_and_gains_with_it():
    def improve(goal):
        goal.best.offer(None, goal.best.value - 1, "")

    for act, ratio in [(lambda goal: None, shares.MOST_SLOWDOWN), (improve, 1 / shares.LEAD)]:
        table = {steady("exact"): 1, steady("heuristic", Gives.SOLUTIONS, act=act, set_up=0.1): 1}
        counts = Counter(slices_of(table, 900))
        assert counts["exact"] / counts["heuristic"] == pytest.approx(ratio, rel=0.05)


def test_a_heuristic_that_is_left_alone_gives_up_unless_it_is_to_persist():
    table = {steady("heuristic", Gives.SOLUTIONS, set_up=1): 1}
    assert len(slices_of(table)) == shares.WARM_UP * shares.MOST_SLOWDOWN
    assert len(slices_of(table, 500, persist=True)) == 500


def test_the_engine_that_leads_the_bound_gains_share():
    table = {steady("a"): 1, steady("b", act=lambda goal: goal.best.raise_bound(1, "")): 1}
    counts = Counter(slices_of(table, 500))
    assert counts["b"] / counts["a"] == pytest.approx(shares.LEAD, rel=0.05)


@pytest.mark.parametrize("threads", [1, 2])
def test_the_last_engine_waits_for_those_above_it(threads):
    table = {steady("a", count=30): 1, steady("b", count=2): LAST}
    assert slices_of(table, threads=threads) == ["a"] * 30 + ["b"] * 2


def test_with_a_log_only_the_engines_that_log_go_on_once_the_optimum_is_known():
    def log(goal):
        if len(goal.slices) == 20:
            goal.best.rule_out_better("", is_logged=True)

    goal = new_goal()
    goal.best.logged = 0
    silent = steady("silent", act=lambda goal: goal.best.rule_out_better(""))
    slices = slices_of({silent: 1, steady("logging", Gives.LOGGED_BOUNDS, act=log): 1}, goal=goal)
    assert Counter(slices) == {"silent": 1, "logging": 19} and goal.best.is_settled


@pytest.mark.parametrize("threads", [1, 3])
def test_workers_that_all_wait_end_the_schedule(threads):
    waiting = Engine("waiting", Gives.BOUNDS, lambda goal, run: [itertools.repeat(WAIT)] * 2)
    assert slices_of({waiting: 9, steady("a", count=7): 1}, threads=threads) == ["a"] * 7


def test_an_engine_whose_goal_another_has_proven_gives_up_its_turn():
    turn, (first, second) = threading.Semaphore(), (new_goal() for _ in range(2))

    def holder(goal):
        with (yield from take_turn(turn)):
            while goal is first:
                yield 1.0
            goal.best.rule_out_better("")

    def prove_the_first(goal):
        if goal is first and len(goal.slices) == 5:
            goal.best.rule_out_better("")

    holding = Engine("holder", Gives.BOUNDS, lambda goal, run: [holder(goal)])
    table = {holding: [1], steady("prover", count=50, act=prove_the_first): [1]}
    run_schedule(Schedule(table), [first, second], Run(threads=1))
    assert second.best.proven and 3 < len(second.slices) < 50


def test_an_engine_can_be_left_out(monkeypatch):
    monkeypatch.setattr(scheduler, "LEFT_OUT", {"a"})
    assert set(slices_of({steady("a"): 1, steady("b"): 1}, 10)) == {"b"}
