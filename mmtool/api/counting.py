"""Counting the maximal matchings, and listing the smallest."""

from __future__ import annotations

from collections.abc import Hashable, Iterator

import numpy as np

from mmtool.api.solving import minimum_maximal_matching
from mmtool.matching.counting import Tick, TooWideError, solve
from mmtool.reports import REPORT_SECONDS, Watcher
from mmtool.result import FORMAT_VERSION, MatchingResult
from mmtool.runtime.run import Run
from mmtool.runtime.watching import ProgressLines
from reductions.aliases import GraphLike, JsonObject
from reductions.callers import callback
from reductions.problems import matching
from reductions.problems.adapters import as_graph
from reductions.problems.capacities import require_no_capacities
from reductions.problems.graph import Graph
from reductions.rules.common import edge_costs

__all__ = [
    "TooWideError",
    "all_minimum_maximal_matchings",
    "count_maximal_matchings",
    "count_object",
]


def count_maximal_matchings(
    G: GraphLike, time_limit: float | None = None, *, progress: Watcher | bool | None = None
) -> dict[int, int]:
    """Count the matchings to which no edge can be added, by their number of edges.

    Direction, weights, loops and repeated edges are ignored. It takes at most 4 GB.

    Parameters
    ----------
    G : graph
        As for `minimum_maximal_matching`.
    time_limit : float, optional
        In seconds.
    progress : function, optional
        Called a few times a second with the seconds so far, and the state of the work in words.
        True writes lines to standard error.

    Returns
    -------
    dict
        The exact number for each size that occurs, the smallest size first.

    Raises
    ------
    InputError
        If the graph or the time limit cannot be used.
    TimeoutError
        At the time limit, or as soon as a component proves too large and too wide for the memory.
        There is no partial count.

    Examples
    --------
    >>> count_maximal_matchings([(1, 2), (2, 3), (3, 4), (4, 5), (5, 6)])
    {2: 3, 3: 1}
    """
    return solve.count(_plain(as_graph(G)), True, _ticker(Run(time_limit), progress))


def all_minimum_maximal_matchings(
    G: GraphLike,
    weight: Hashable | None = None,
    time_limit: float | None = None,
    *,
    threads: int | None = None,
    seed: int = 0,
    progress: Watcher | bool | None = None,
) -> Iterator[MatchingResult]:
    """Yield every smallest, or lightest, maximal matching once, as it is asked for.

    Parameters
    ----------
    G, weight, threads, seed
        As for `minimum_maximal_matching`, which is called if the graph is wide.
    time_limit : float, optional
        The seconds from this call to the last matching, the caller's own included.
    progress : function, optional
        As for `count_maximal_matchings`.

    Yields
    ------
    MatchingResult
        Verified, and optimal.

    Raises
    ------
    InputError
        At once, if the graph or an option cannot be used.
    TimeoutError
        As for `count_maximal_matchings`, so that a list that ends without it is complete.

    Examples
    --------
    >>> sorted(one.matching for one in all_minimum_maximal_matchings(["ab", "bc"]))
    [[('a', 'b')], [('b', 'c')]]
    """
    run = Run(time_limit, threads, seed)
    return _optima(_plain(as_graph(G, weight)), run, _ticker(run, progress))


def count_object(
    graph: Graph, by_size: bool, time_limit: float | None, progress: Watcher
) -> JsonObject:
    """Return the object that `count --json` prints, or raise `TimeoutError`."""
    run = Run(time_limit)
    counts = solve.count(graph, by_size, _ticker(run, progress))
    sizes = {"value": min(counts), "counts": {str(size): ways for size, ways in counts.items()}}
    return {
        "format_version": FORMAT_VERSION,
        "problem": "count",
        "total": sum(counts.values()),
        **(sizes if by_size else {}),
        "instance": {"nodes": graph.node_count, "edges": graph.edge_count},
        "seconds": round(run.elapsed(), 4),
    }


def _plain(graph: Graph) -> Graph:
    return require_no_capacities(graph, "counting and listing")


def _optima(graph: Graph, run: Run, tick: Tick) -> Iterator[MatchingResult]:
    def one_optimum() -> np.ndarray:
        best = minimum_maximal_matching(
            graph,
            graph.weights is not None,
            time_limit=run.seconds_left(),
            threads=run.threads,
            seed=run.seed,
            progress=lambda now: tick("finding the optimum"),
        )
        if best.status != "optimal":
            raise TimeoutError("the time ran out while finding the optimum")
        return matching.encode(graph, best.matching)

    costs, optimum = edge_costs(graph).units, None
    if sum(map(abs, costs.tolist())) >= 2**62:
        costs = costs.astype(object)
    for found in solve.optima(graph, costs, one_optimum, tick):
        tick("listing")
        edges = np.array(sorted(found), dtype=np.int64)
        optimum = int(costs[edges].sum()) if optimum is None else optimum
        yield MatchingResult.verified(graph, edges, optimum, "listing", run.elapsed())


def _ticker(run: Run, progress: Watcher | bool | None) -> Tick:
    """Return the function that the work calls regularly, to report progress and check the time."""
    due, watcher = 0.0, callback(progress, "progress", ProgressLines().show)

    def tick(state: str) -> None:
        nonlocal due
        seconds = run.elapsed()
        if seconds > run.time_limit:
            raise TimeoutError(f"the time ran out ({state})")
        if watcher is not None and seconds >= due:
            due = seconds + REPORT_SECONDS
            watcher(seconds, state)

    return tick
