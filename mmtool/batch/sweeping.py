"""The library's `sweep`, which yields result objects. `sweep_files.py` yields rows instead."""

from __future__ import annotations

import os
import time
from collections.abc import Callable, Hashable, Iterable, Iterator
from contextlib import closing
from dataclasses import dataclass, replace
from itertools import chain

import numpy as np

from mmtool.api.problems import USUAL_CAPACITY, adapted, solvable, solve_problem
from mmtool.api.solving import Effort
from mmtool.api.wording import as_arguments, naming_arguments, noting_arguments
from mmtool.batch.ordering import outcomes
from mmtool.batch.pools import pool_for
from mmtool.batch.tasks import Lines, Task, require_inputs, tasks_of
from mmtool.batch.work import loaders
from mmtool.formats.capacities import Entry, Stated, whole
from mmtool.formats.graphs import graph6
from mmtool.formats.options import Options, as_named
from mmtool.matching.engines.bitset import many
from mmtool.mip.solvers import available_solver
from mmtool.reports import EngineStatistics, Progress
from mmtool.result import MatchingResult, Result
from mmtool.runtime.run import check_options
from reductions import Graph, InputError, Network, Problem
from reductions.aliases import Capacities, GraphLike, Terminals
from reductions.callers import callback
from reductions.names import TRAITS

_MOST_AT_ONCE = 1024
Item = Graph | Network | InputError


def sweep(
    instances: Iterable[GraphLike] | str | os.PathLike[str],
    problem: str | Problem = "matching",
    *,
    weight: Hashable | None = None,
    source: Terminals = None,
    sink: Terminals = None,
    capacity: Capacities = USUAL_CAPACITY,
    no_return: bool = False,
    forward: bool | str = False,
    method: str = "auto",
    time_limit: float | None = None,
    threads: int | None = None,
    seed: int = 0,
    solver: str = "highs",
    workers: int = 1,
    scheduler: str | None = None,
    on_error: Callable[[InputError], object] | None = None,
) -> Iterator[Result]:
    """Solve many instances, and yield their results in order.

    The instances are taken only as the results are, so they may be endless. Small graphs are solved
    many at a time, which is far quicker than one call for each.

    Parameters
    ----------
    instances : iterable, or one path
        Each item is whatever the solvers take, a line of graph6 or sparse6 as bytes, or the path of
        a file or folder, which stands for all the instances in it.
    problem : str
        Any that `solve` takes.
    weight, source, sink, capacity, no_return, forward, method, time_limit, threads, seed, solver
        As for `solve`, and for each instance. With `workers` or `scheduler`, `threads` is 1 by
        default.
    workers : int
        With more than one, that many processes share the work. They import the main module, so a
        script needs the guard `if __name__ == "__main__"`.
    scheduler : str, optional
        The address of a Dask scheduler, whose workers then do the work.
    on_error : function, optional
        Called with the error of each bad instance, which is then skipped.

    Yields
    ------
    MatchingResult, FlowResult, UFlowResult or SetResult
        Its `graph` or `network` is the instance.

    Raises
    ------
    InputError
        At once for a bad option, and without `on_error` in the place of a bad instance's result.

    Examples
    --------
    >>> import networkx as nx
    >>> [result.value for result in sweep(map(nx.cycle_graph, range(3, 10)))]
    [1, 2, 2, 2, 3, 3, 3]
    """
    problem = solvable(problem, method, no_return)
    check_options(time_limit, threads, seed)
    on_error = callback(on_error, "on_error")
    if not isinstance(workers, int) or workers < 1:
        raise InputError(f"the number of workers must be 1 or more, not {workers!r}")
    with naming_arguments():
        options = Options(
            problem=problem,
            weighted=bool(weight),
            source=as_named(source),
            sink=as_named(sink),
            capacity=_for_files(capacity) if TRAITS[problem].instance == "graph" else None,
            forward=bool(forward),
            length=forward if isinstance(forward, str) else None,
        )
    is_here = workers == 1 and scheduler is None
    solver = solver if scheduler else available_solver(solver)
    threads = threads or (None if is_here else 1)
    effort = Effort(time_limit=time_limit, threads=threads, seed=seed, solver=solver, progress=None)
    work = _Work(problem, no_return, method, effort)

    def adapt(item: GraphLike) -> Graph | Network:
        return adapted(problem, item, weight, source, sink, capacity, forward)

    given = [instances] if isinstance(instances, str | os.PathLike) else instances
    groups = work.grouped(_items(given, options, adapt))
    found = map(work.solve, groups) if is_here else _in_pool(groups, work, workers, scheduler)
    return _results(chain.from_iterable(found), on_error)


def _for_files(capacity: Capacities) -> Stated | None:
    """Return a caller's capacities in the terms of files, whose labels are text."""
    if capacity is None or capacity is USUAL_CAPACITY:
        return None
    if isinstance(capacity, str):
        return Stated("capacity", attribute=capacity)
    if not hasattr(capacity, "items"):
        return Stated("capacity", usual=whole(str(capacity), None))
    return Stated("capacity", entries=[Entry([str(v), str(n)]) for v, n in capacity.items()])


@dataclass(frozen=True)
class _Group:
    """The instances that go to one worker together: small graphs, and then at most one other."""

    items: list[Item]

    @property
    def size(self) -> int:
        arrays = (getattr(item, "edges", getattr(item, "arcs", None)) for item in self.items)
        return sum(array.nbytes for array in arrays if array is not None)


@dataclass(frozen=True)
class _Work:
    problem: str
    no_return: bool
    method: str
    effort: Effort

    def grouped(self, items: Iterable[Item]) -> Iterator[_Group]:
        """Divide the items into groups.

        The groups double in length, so that the first result does not wait for a thousand graphs.
        """
        group, length = list[Item](), 1
        for item in items:
            group.append(item)
            if len(group) == length or not self._is_small(item):
                yield _Group(group)
                group, length = [], min(2 * length, _MOST_AT_ONCE)
        if group:
            yield _Group(group)

    def solve(
        self, group: _Group, progress: Callable[[Progress], None] | None = None
    ) -> list[Result | InputError]:
        graphs = [item for item in group.items if isinstance(item, Graph) and self._is_small(item)]
        quick = _small_results(graphs)
        return [quick.get(place) or self._solved(item) for place, item in enumerate(group.items)]

    def lost(self, group: _Group, cause: str) -> list[Result | InputError]:
        return [InputError(cause) for _ in group.items]

    def _is_small(self, item: Item) -> bool:
        if (self.problem, self.method) != ("matching", "auto") or not isinstance(item, Graph):
            return False
        is_plain = item.weights is None and item.capacities is None
        return is_plain and item.node_count <= many.MAX_VERTICES

    def _solved(self, item: Item) -> Result | InputError:
        if isinstance(item, InputError):
            return item
        try:
            return solve_problem(item, self.problem, self.no_return, self.method, self.effort)
        except InputError as error:
            return error


def _small_results(graphs: list[Graph]) -> dict[int, Result]:
    """Solve small graphs all at once. Return each result under its graph's place in the list."""
    if not graphs:
        return {}
    started, counts = time.perf_counter(), [graph.edge_count for graph in graphs]
    owner = np.repeat(np.arange(len(graphs)), counts)
    chosen = many.solve_all(len(graphs), owner, np.concatenate([g.edges for g in graphs]))
    masks = np.split(chosen, np.cumsum(counts)[:-1])
    seconds = (time.perf_counter() - started) / len(graphs)
    statistics = (EngineStatistics("bitset", seconds, 1, 1, None),)
    return {
        place: replace(
            MatchingResult.verified(graphs[place], edges, len(edges), "branch", seconds),
            statistics=statistics,
        )
        for place, edges in enumerate(map(np.flatnonzero, masks))
    }


def _items(
    given: Iterable[GraphLike], options: Options, adapt: Callable[[GraphLike], Graph | Network]
) -> Iterator[Item]:
    """Yield each instance, or the error that stands in its place."""
    for number, item in enumerate(given, 1):
        if isinstance(item, bytes):
            line = graph6.content(item)
            yield from _loaded([Lines("instances", [number], [line])] if line else [], options)
        elif isinstance(item, str | os.PathLike):
            try:
                require_inputs([os.fspath(item)])
            except InputError as error:
                yield error
            else:
                yield from _loaded(tasks_of([os.fspath(item)], options, False, None), options)
        else:
            try:
                yield adapt(item)
            except InputError as error:
                yield InputError(f"instance {number}: {error}")


def _loaded(tasks: Iterable[Task], options: Options) -> Iterator[Item]:
    for task in tasks:
        for _, load in loaders(task, options, noting_arguments(None)):
            try:
                yield load().instance(options)
            except InputError as error:
                yield InputError(as_arguments(str(error)))


def _in_pool(
    groups: Iterable[_Group], work: _Work, workers: int, scheduler: str | None
) -> Iterator[list[Result | InputError]]:
    with naming_arguments(), closing(pool_for(work, workers, scheduler, lambda note: None)) as pool:
        yield from filter(None, outcomes(groups, pool))


def _results(
    found: Iterable[Result | InputError], on_error: Callable[[InputError], object] | None
) -> Iterator[Result]:
    for result in found:
        if not isinstance(result, InputError):
            yield result
        elif on_error is None:
            raise result
        else:
            on_error(result)
