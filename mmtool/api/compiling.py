"""Compiling every loop ahead of its first use.

numba compiles a loop for the types that it is called with, so the only reliable way to learn what
to compile is to run the solvers. Each method is therefore *rehearsed*: it is run on a few small
instances, with the interpreter's shortcuts turned off. A method that is added to `methods.py` is
rehearsed automatically. `tests/mmtool/test_compiling.py` fails if no rehearsal reaches some loop.
"""

from __future__ import annotations

import gc
import multiprocessing
import os
import signal
import tempfile
import threading
from collections.abc import Callable, Iterator
from concurrent.futures import ProcessPoolExecutor, as_completed

import numpy as np

from mmtool.api.comparing import compare
from mmtool.api.counting import count_maximal_matchings
from mmtool.api.problems import solve
from mmtool.api.solving import minimum_maximal_flow, minimum_maximal_matching, minimum_maximal_uflow
from mmtool.flow.core.flows import Flows
from mmtool.flow.uflow.roads import Roads
from mmtool.flow.uflow.saturation import Saturation
from mmtool.generators import generate
from mmtool.matching.core.adjacency import adjacency
from mmtool.matching.core.by_degree import large_matching, small_matching
from mmtool.matching.core.component import Component
from mmtool.matching.engines.balance.engine import Balance
from mmtool.matching.engines.bitset.many import solve_all
from mmtool.matching.engines.patches.growth import cover_with_patches
from mmtool.matching.engines.patches.improving import polish
from mmtool.matching.engines.patches.passes import heaviest, mix_softly
from mmtool.matching.engines.quota.engine import QuotaSearch
from mmtool.matching.workbench import Workbench
from mmtool.methods import CLASSIC_METHODS, FLOW_METHODS, MATCHING_METHODS
from mmtool.runtime.compiler.jit import always_compile
from mmtool.runtime.incumbent import Incumbent
from mmtool.runtime.work import Worker
from reductions import as_network
from reductions.problems.graph import Graph

# A problem and one of its methods.
Rehearsal = tuple[str, str]
# The limit of each solve. Compiling does not count against it, and nearly all end much sooner.
SECONDS = 1.0
# Rough compile times by method, for ordering the rehearsals. Any other takes about a second.
SECONDS_TO_COMPILE = {
    "cutting": 18,
    "learning": 10,
    "dp": 9,
    "branch": 6,
    "levels": 6,
    "passes": 5,
    "auto": 0,
}
# For each method, the families and parameters on which it reaches all its loops.
GRAPHS: dict[str, list[tuple[str, tuple[float, ...]]]] = {
    "cutting": [("torus", (11, 11))],
    "branch": [("cubic", (20,)), ("bipartite", (12, 12, 0.4))],
}
OTHER_GRAPHS = [("grid", (6, 7))]
NETWORKS = [("layered", (4, 6, 3)), ("general", (12, 40))]


def rehearsals() -> list[Rehearsal]:
    """List the rehearsals, longest first. Those that only repeat others' loops come last."""
    without_loops = {"mip", "flow", "cover", *CLASSIC_METHODS}
    found = [
        ("flow", method)
        for method in FLOW_METHODS
        if method not in without_loops | {"cut", "branch"}
    ]
    found += [("matching", method) for method in MATCHING_METHODS if method not in without_loops]
    found += [
        ("flow", "outer-approximation"),
        ("sweep", "small"),
        ("uflow", "auto"),
        ("saturation", "columns"),
        ("quota", "passes"),
        ("balance", "loads"),
        ("count", "tables"),
        ("proof", "auto"),
        ("vertex-sets", "cutting"),
        ("vertex-sets", "branch"),
        ("huge", "greedy"),
        ("b-matching", "auto"),
        ("compare", "samples"),
        ("patches", "levels"),
    ]
    return sorted(found, key=lambda pair: -SECONDS_TO_COMPILE.get(pair[1], 1))


def rehearse(rehearsal: Rehearsal) -> None:
    """Run a method in this process, which from then on compiles whatever it can."""
    always_compile()
    problem, method = rehearsal
    _PROBLEMS[problem](method)


def compile_everything(processes: int) -> Iterator[Rehearsal]:
    """Fill the cache of machine code, and yield each rehearsal as it ends."""
    waiting, others = rehearsals(), set(multiprocessing.active_children())
    context = multiprocessing.get_context("spawn")
    pool = ProcessPoolExecutor(min(processes, len(waiting)), context, _prepare_worker)
    try:
        started = {pool.submit(rehearse, rehearsal): rehearsal for rehearsal in waiting}
        for future in as_completed(started):
            future.result()
            yield started[future]
    finally:
        for worker in set(multiprocessing.active_children()) - others:
            worker.kill()
        pool.shutdown()


def _prepare_worker() -> None:
    """Ignore Ctrl-C, and collect garbage rarely, as the compiler makes millions of objects."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    gc.set_threshold(10**6)


def _matching(method: str) -> None:
    for family, sizes in GRAPHS.get(method, OTHER_GRAPHS):
        for numbers in (None, "integer"):
            graph = generate(family, *sizes, numbers=numbers)
            # An unweighted solve ends soon. Its long limit lets a busy machine reach every loop.
            seconds = SECONDS if numbers else 10 * SECONDS
            minimum_maximal_matching(graph, bool(numbers), method, time_limit=seconds, threads=1)


def _b_matching(method: str) -> None:
    graph = generate("cubic", 20)
    minimum_maximal_matching(graph, None, method, SECONDS, capacity=2, threads=1)


def _balance(_method: str) -> None:
    """Run the balance engine directly. A solve reaches it only after the bitset search fails."""
    component = Component(np.array([[0, 1], [1, 2], [2, 3], [3, 0]]), np.zeros(4, dtype=np.bool_))
    component.best.bound = 0
    next(Balance(component, np.arange(4) % 2 == 0).climb())


def _quota(_method: str) -> None:
    """Run the quota engine directly.

    A solve reaches it only on a large lattice, and may end before the engine has cut a table.
    """
    graph = generate("grid", 12, 12)
    assert isinstance(graph, Graph)
    component = Component(graph.edges, np.zeros(len(graph.labels), dtype=np.bool_))
    search = QuotaSearch(Workbench(component), 0)
    list(search.refute(threading.Semaphore()))
    component.best.bound, component.best.value = 0, len(graph.labels)
    list(search.seek())


def _patches(_method: str) -> None:
    """Run the loops for patches directly. A solve reaches them only after other engines fail."""
    graph = generate("grid", 4, 5)
    assert isinstance(graph, Graph)
    component, random = Component(graph.edges, np.zeros(20, np.bool_)), np.random.default_rng(0)
    covering = cover_with_patches(component, np.ones(graph.edge_count), 1000, random)

    def use() -> Worker:
        bundles = yield from covering
        weights = np.ones_like(bundles[0].column)
        heaviest(bundles[0], weights)
        mix_softly(bundles[0], *np.ones((2, len(weights)), dtype=np.float32))
        yield from polish(component, component.mates(), bundles, np.zeros(1), random)

    list(use())


def _proof(method: str) -> None:
    with tempfile.TemporaryDirectory(prefix="mmtool-") as folder:
        path, graph = os.path.join(folder, "x.pbp"), generate("torus", 11, 11)
        minimum_maximal_matching(graph, None, method, SECONDS, threads=1, proof=path)


def _flow(method: str) -> None:
    for family, sizes in [("type1", (10,))] if method in CLASSIC_METHODS else NETWORKS:
        minimum_maximal_flow(generate(family, *sizes), method=method, time_limit=SECONDS, threads=1)
    if method == "cutting":
        # Wide amounts have bounds of another type, and only a large tree gets to all separators.
        network = generate("layered", 8, 10, 3, numbers="real")
        minimum_maximal_flow(network, method=method, time_limit=SECONDS, threads=1)


def _uflow(method: str) -> None:
    for family, sizes in NETWORKS:
        minimum_maximal_uflow(
            generate(family, *sizes), method=method, time_limit=SECONDS, threads=1
        )


def _count(_method: str) -> None:
    count_maximal_matchings(generate("cycle", 5))


def _compare(_method: str) -> None:
    compare(minimum_maximal_matching(generate("cycle", 5)), samples=1)
    compare(minimum_maximal_flow([("s", "a", 1), ("a", "t", 1)], "s", "t"), samples=1)


def _vertex_sets(method: str) -> None:
    """Solve a graph with cliques, one that needs a search, and one with small components."""
    for graph in (generate("king", 7, 7), generate("cubic", 60), generate("leaper", 8, 8, 2, 2)):
        for problem in ("vertex-cover", "dominating-set", "independent-dominating-set"):
            solve(problem, graph, method=method, time_limit=SECONDS, threads=1)


def _huge(_method: str) -> None:
    """Run the loops that a solve uses only on instances of hundreds of thousands of edges."""
    arrays = adjacency(2, np.array([[0, 1]]))
    small_matching(arrays)
    large_matching(arrays)
    flows = Flows(as_network([("s", "t", 1)], "s", "t"), np.zeros(1, dtype=np.int64))
    flows.fill_long_cycles(flows.merged, flows.capacity.copy())


def _saturation(_method: str) -> None:
    """Run the saturation search directly.

    A solve reaches it only after failing to list the paths, which takes too long for a rehearsal.
    """
    arcs = [("s", "a", 1), ("a", "t", 1)]
    roads = Roads(as_network(arcs, "s", "t"), np.zeros(1, dtype=np.int64))
    best, cut = Incumbent(None, 1, 0, ""), roads.flows.gain > 0
    next(Saturation(roads, best, cut, np.random.default_rng(0)).run(list(roads.filled({})[0])))


def _sweep(_method: str) -> None:
    solve("maximum-matching", generate("cycle", 5))
    solve_all(1, np.zeros(1, dtype=np.int64), np.array([[0, 1]]))


_PROBLEMS: dict[str, Callable[[str], None]] = {
    "matching": _matching,
    "b-matching": _b_matching,
    "balance": _balance,
    "quota": _quota,
    "patches": _patches,
    "proof": _proof,
    "flow": _flow,
    "uflow": _uflow,
    "saturation": _saturation,
    "count": _count,
    "compare": _compare,
    "vertex-sets": _vertex_sets,
    "huge": _huge,
    "sweep": _sweep,
}
