import threading

from mmtool.runtime.incumbent import Incumbent
from mmtool.runtime.portfolio import Task, limited, run_portfolio, take_turn
from mmtool.runtime.run import Run


def test_an_engine_whose_goal_another_has_proven_gives_up_its_turn():
    turn, (first, second) = threading.Semaphore(), (Incumbent(None, 1, 0, "") for _ in range(2))

    def holder():
        with (yield from take_turn(turn)):
            while True:
                yield 1.0

    def prover():
        first.raise_bound(1, "")
        yield 1.0

    def waiter():
        with (yield from take_turn(turn)):
            second.raise_bound(1, "")

    tasks = [Task(holder(), first), Task(prover(), first), Task(limited(waiter(), 20), second)]
    run_portfolio(tasks, Run(None, 1, 0))
    assert second.proven
