"""mmtool beside general solvers. Each task goes to all of them in turn."""

from contextlib import ExitStack
from importlib.util import find_spec

from benchmarks import harness, ours
from benchmarks.instances import suites

LIMIT = 5.0
LIBRARY, COMMAND = "mmtool", "mmtool command"
# For each kind of task, the function of each peer in `benchmarks.peers`.
PEERS = {
    "matching": {
        "Gurobi": "matching:gurobi",
        "CP-SAT": "matching:cp_sat",
        "SCIP": "matching:scip",
        "HiGHS": "matching:highs",
    },
    "flow": {
        "Gurobi": "flow:gurobi",
        "CP-SAT": "flow:cp_sat",
        "HiGHS": "flow:highs",
        "HiGHS, hull": "hull:highs",
        "HiGHS, big M": "complementarity:highs",
    },
    "vertex-sets": {"Gurobi": "vertex_sets:gurobi", "HiGHS": "vertex_sets:highs"},
}
# These peers are left out if their package is missing.
OPTIONAL = {"Gurobi": "gurobipy", "SCIP": "pyscipopt"}
# These models were made for certain groups of networks, and run only on those.
GROUPS_OF = {"HiGHS, hull": ("Allocations", "Supply and demand"), "HiGHS, big M": ("With cycles",)}


def rows(kind, cases, limit):
    """Yield a row for each solver on each case."""
    cases = list(cases)
    with ExitStack() as stack:
        workers = {LIBRARY: harness.Worker(ours.SOLVER, suites.warm_ups())}
        for peer, function in PEERS[kind].items():
            if peer not in OPTIONAL or find_spec(OPTIONAL[peer]):
                warm_ups = suites.small_warm_ups(cases[0].task[0])
                workers[peer] = harness.Worker(f"benchmarks.peers.{function}", warm_ups)
        for worker in workers.values():
            stack.enter_context(worker)
        for group, name, task in cases:
            outcomes = {}
            for solver, worker in workers.items():
                if group in GROUPS_OF.get(solver, [group]):
                    outcomes[solver] = worker.median(task, limit)
                if solver == LIBRARY:
                    outcomes[COMMAND] = ours.command(task, limit)
            harness.log(name, *(outcome.cell() for outcome in outcomes.values()))
            harness.require_agreement(name, list(outcomes.values()))
            if outcomes[LIBRARY].failure:
                raise SystemExit(f"mmtool crashed on {name}")
            for solver, outcome in outcomes.items():
                yield {"group": group, "instance": name, "solver": solver, **outcome.row()}
