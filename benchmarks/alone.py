"""mmtool without a peer: on large instances, on published optima, and with its other methods."""

import mmtool
import reductions
from benchmarks import harness, ours
from benchmarks.instances import networks, suites

LARGE_LIMIT, PUBLISHED_LIMIT, CLASSIC_LIMIT = 20.0, 60.0, 1.0
CLASSIC_METHODS = ["auto", "complementarity", "level-descent", "cutting-plane"]
CLASSIC_METHODS += ["outer-approximation", "simplicial", "dca"]


def large(cases, limit):
    for _, name, task in cases:
        outcome, (problem, data) = ours.command(task, limit), task
        harness.log(name, outcome.cell())
        size = len(data if problem == "matching" else data[0])
        yield {"instance": name, "problem": problem, "size": size, **outcome.row()}


def published(cases, limit):
    with harness.Worker(ours.SOLVER, suites.warm_ups()) as worker:
        for case, optimum in cases:
            outcome = worker.measure(case.task, limit)
            harness.log(case.name, outcome.cell())
            known = harness.Outcome(0, value=optimum, bound=optimum)
            harness.require_agreement(case.name, [outcome, known])
            yield {"instance": case.name, "published": optimum, **outcome.row()}


def classic(seed, limit):
    """Run each published method on families of Shi and Yamamoto (1997) and Lu et al. (2018)."""
    recipes = [("type1", 10), ("type1", 14), ("type2", 10), ("type2", 6), ("type3", 5)]
    recipes += [("type3", 8), *(("general", 16, arcs) for arcs in (20, 32, 48, 76))]
    warm_ups = [(method, _classic_network(1, "type3", 4)) for method in CLASSIC_METHODS]
    warm_ups.append(("descent", _classic_network(1, "layered", 4, 8, 5)))
    with harness.Worker(f"{__name__}:by_method", warm_ups) as worker:
        for recipe in recipes:
            name, network = " ".join(map(str, recipe)), _classic_network(seed, *recipe)
            outcomes = {m: worker.median((m, network), limit) for m in CLASSIC_METHODS}
            harness.log(name, *(outcome.cell() for outcome in outcomes.values()))
            harness.require_agreement(name, list(outcomes.values()))
            for method, outcome in outcomes.items():
                yield {"instance": name, "method": method, **outcome.row()}


def _classic_network(seed, family, *parameters):
    made = mmtool.generate(family, *parameters, seed=seed)
    return networks.plain(reductions.reduce(made, to="flow").target if family == "type3" else made)


def by_method(task, limit):
    method, network = task
    try:
        return ours.solve(("flow", network), limit, method=method)
    except mmtool.InputError:
        return {"failure": "refused"}
