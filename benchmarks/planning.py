"""The planners' questions: `what_if`, `compare`, and matchings with capacities."""

import random
import statistics

import networkx as nx

import mmtool
import reductions
from benchmarks import harness
from benchmarks.harness import timed
from benchmarks.instances.networks import allocation
from mmtool.api.what_if import survey_of
from mmtool.formats.options import Options

# So many of the changes are solved afresh, and stand for all.
SAMPLE = 30
MIP_LIMIT = 5


def rows(seed):
    """Yield a row for each call. All of them run in this process, once it is warm."""
    for part in (_changes, _comparisons, _capacities):
        for call, given, seconds, remark in part(seed):
            harness.log(call, given, seconds, remark)
            figures = {"seconds": round(seconds, 2), "megabytes": ""}
            yield {"command": call, "input": given, **figures, "remark": remark}


def _market(seed, applicants, places, seats):
    arcs = allocation(random.Random(seed), applicants, places, 4, seats)
    return reductions.as_network(arcs, "s", "t")


def _changes(seed):
    network = _market(seed, 160, 50, (1, 5))
    graph = reductions.reduce(_market(seed, 150, 150, (1, 1)), "b-matching").target
    cases = [("flow", network, "market 160+50"), ("matching", graph, "graph 150+150")]
    for problem, instance, given in cases:
        mmtool.what_if(problem, instance, time_limit=1)
        for change in ("remove", "raise"):
            _, seconds = timed(mmtool.what_if, problem, instance, change)
            gain = _afresh(problem, instance, change) / seconds
            yield f"what_if, {change}", given, seconds, f"{gain:.0f} times as fast as afresh"


def _afresh(problem, instance, change):
    """Estimate the seconds for solving every change on its own. Building it is not counted."""
    survey = survey_of(problem, instance, change, None, False, Options(), print)
    count = len(survey.values)
    changed = [survey.changed(k)[0] for k in random.Random(0).sample(range(count), SAMPLE)]
    return count * statistics.mean(timed(mmtool.solve, survey.problem, one)[1] for one in changed)


def _comparisons(seed):
    """How well the worst case is solved plays no part in the time of a comparison."""
    graph = nx.gnm_random_graph(3000, 10_000, seed=seed)
    network = mmtool.generate("layered", 20, 170, 3, seed=seed, numbers="real")
    for given, result in [
        ("10,000 random edges", mmtool.minimum_maximal_matching(graph, time_limit=0.5)),
        ("10,000 arcs in 20 layers", mmtool.minimum_maximal_flow(network, time_limit=0.5)),
    ]:
        mmtool.compare(result)
        yield "compare", given, timed(mmtool.compare, result)[1], "1,000 samples"


def _capacities(seed):
    G, rng = nx.gnm_random_graph(200, 600, seed), random.Random(seed)
    graph = reductions.as_graph(G, capacity={v: rng.randint(1, 3) for v in G})
    mmtool.solve("matching", graph, time_limit=1)
    result, seconds = timed(mmtool.solve, "matching", graph, time_limit=MIP_LIMIT)
    peer, slower = timed(mmtool.solve, "matching", graph, method="mip", time_limit=MIP_LIMIT)
    remark = f"{result.status}; HiGHS: {peer.status} after {slower:.1f} s"
    yield "solve", "600 edges, capacities 1 to 3", seconds, remark
