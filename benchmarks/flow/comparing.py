"""What the tables of networks share: the solvers' names, and the race between the peers."""

import statistics
from importlib.util import find_spec

from benchmarks import harness
from benchmarks.flow import instances
from benchmarks.harness import Worker

OURS = "benchmarks.flow.ours:solve"
CUT_PEERS = {"Gurobi": "gurobi", "CP-SAT": "cp_sat", "HiGHS": "highs"}


def cut_workers(stack):
    """Return a worker for each installed peer on the cut model. The stack ends them."""
    return {
        name: stack.enter_context(
            Worker(f"benchmarks.flow.cut_peers:{function}", instances.warm_ups())
        )
        for name, function in CUT_PEERS.items()
        if function != "gurobi" or find_spec("gurobipy")
    }


def fastest_peer(workers, network, ours, limit):
    """Return the best time and whose it is. Each peer gets only the time that it has to beat."""
    winner = None
    for name, worker in workers.items():
        outcome = worker.measure(network, limit)
        if not harness.agree([ours, outcome]):
            raise SystemExit(f"{name} says {outcome}, but mmtool {ours}")
        if outcome.charged(limit) < limit:
            winner, limit = name, outcome.seconds
    return limit, winner


def summary(outcomes, limit):
    times = [outcome.charged(limit) for outcome in outcomes]
    proven = f"{sum(outcome.proven for outcome in outcomes)} of {len(outcomes)}"
    return proven, f"{statistics.median(times):.3f}", f"{max(times):.3f}"
