"""Ranking single changes of an instance by the worst case that each leaves."""

from __future__ import annotations

import math
import os
from collections.abc import Hashable, Iterable
from typing import Any, cast

import numpy as np

from mmtool.api.problems import USUAL_CAPACITY, adapted, solvable
from mmtool.api.solving import Effort, solve_instance
from mmtool.api.wording import naming_arguments, noting_arguments
from mmtool.formats import candidates
from mmtool.formats.errors import Note, naming
from mmtool.formats.loading import notes_about
from mmtool.formats.options import Options
from mmtool.formats.text.source import display_name
from mmtool.planning.changes.networks import network_survey
from mmtool.planning.changes.quotas import graph_survey
from mmtool.planning.changes.ranking import WhatIf
from mmtool.planning.changes.solve import Inquiry, Listener
from mmtool.planning.changes.survey import Survey
from mmtool.reports import REPORT_SECONDS, Watcher
from mmtool.result import Interrupted, Result
from mmtool.runtime.run import Run
from mmtool.runtime.watching import ProgressLines
from mmtool.runtime.work import CALL
from reductions import Graph, InputError, Network, Problem
from reductions.aliases import Capacities, GraphLike, Terminals
from reductions.callers import callback, warn
from reductions.names import MATCHINGS

__all__ = ["WhatIf", "rank_changes", "survey_of", "what_if"]

Candidates = Iterable[Any] | str | os.PathLike[str] | None
_CHANGES = ("remove", "take", "raise", "add")


def what_if(
    problem: str | Problem,
    instance: GraphLike,
    change: str | None = None,
    *,
    add: Candidates = None,
    weight: Hashable | None = None,
    source: Terminals = None,
    sink: Terminals = None,
    capacity: Capacities = USUAL_CAPACITY,
    no_return: bool = False,
    forward: bool | str = False,
    time_limit: float | None = None,
    threads: int | None = None,
    seed: int = 0,
    progress: Watcher | bool | None = None,
) -> WhatIf:
    """Find the worst case after each single change of one kind, and rank the changes by it.

    Parameters
    ----------
    problem : str
        "matching", "flow" or "uflow".
    instance : graph or network
        As for `solve`.
    change : str
        "remove", the default, removes an edge or an arc. "take" chooses an edge in advance, or
        fills the path through an arc that has just one. "raise" adds 1 to the capacity of a vertex
        or an arc.
    add : iterable or path, optional
        The change is then to add one of these: (u, v), or (u, v, number) with a weight or a
        capacity. A fourth item is the length for `forward`.
    weight, source, sink, capacity, no_return, forward, threads, seed
        As for `solve`.
    time_limit : float, optional
        The seconds for all the changes together, after which the rows so far are returned.
    progress : function or True, optional
        Called with the seconds so far and a few words. True writes to standard error.

    Returns
    -------
    WhatIf

    Raises
    ------
    InputError
        If the instance, a candidate or an option cannot be used.
    Interrupted
        On Ctrl-C. Its `result` is the `WhatIf` with the rows so far.

    Examples
    --------
    >>> arcs = [("s", "a", 1), ("s", "b", 1), ("a", "b", 1), ("a", "t", 1), ("b", "t", 1)]
    >>> best = what_if("flow", arcs, source="s", sink="t")[0]
    >>> best["edge"], best["gain"]
    (('a', 'b'), 1)
    """
    clock = Run(time_limit, threads, seed)
    watcher = callback(progress, "progress", ProgressLines().show)
    problem = solvable(problem, "auto", no_return)
    with naming_arguments():
        ready = adapted(problem, instance, weight, source, sink, capacity, forward)
        survey = survey_of(
            problem, ready, change, add, no_return, Options(), noting_arguments(None)
        )
    return rank_changes(problem, survey, clock, watcher, lambda note: warn(note, RuntimeWarning))


def survey_of(
    problem: str,
    instance: Graph | Network,
    change: str | None,
    add: Candidates,
    no_return: bool,
    options: Options,
    note: Note,
) -> Survey:
    """Check the arguments, read any candidates to add, and return a survey of the changes."""
    if problem not in ("flow", "uflow", *MATCHINGS):
        raise InputError(f"what-if is for matching, flow and uflow, not for {problem}")
    change = change or ("remove" if add is None else "add")
    if change not in _CHANGES:
        raise InputError(f"unknown change {change!r}; choose from: remove, take, raise")
    if (change == "add") != (add is not None):
        raise InputError("give either --change, or the candidates of --add")
    listed: list[candidates.Candidate] = []
    if isinstance(add, str | os.PathLike):
        with naming(display_name(add)):
            listed = candidates.from_file(add, instance, options, notes_about(add, note))
            instance = candidates.with_candidates(instance, listed)
    elif add is not None:
        instance = candidates.with_candidates(instance, listed := candidates.from_items(add))
    if isinstance(instance, Graph):
        return graph_survey(instance, change, len(listed))
    return network_survey(instance, change, len(listed), problem == "uflow", no_return)


def rank_changes(
    problem: str, survey: Survey, clock: Run, watcher: Watcher | None, note: Note
) -> WhatIf:
    """Fill in a survey within the clock's time, and return its rows."""
    due, said = 0.0, set[str]()

    def tell(news: str | None, is_last: bool = False) -> None:
        nonlocal due
        if news is not None and news not in said and (watcher or "compiling" not in news):
            said.add(news)
            note(news)
        if watcher is not None and (is_last or clock.elapsed() >= due):
            due, proven = clock.elapsed() + REPORT_SECONDS, np.sum(survey.bounds >= survey.values)
            watcher(clock.elapsed(), f"{proven} of {len(survey.values)} changes proven")

    def solver(instance: Graph | Network, seconds: float, listen: Listener) -> Result:
        limit = None if math.isinf(seconds) else seconds
        effort = Effort(
            time_limit=limit,
            threads=clock.threads,
            seed=clock.seed,
            solver="highs",
            progress=listen,
        )
        return solve_instance(instance, survey.problem, False, "auto", effort)

    inquiry = Inquiry(survey, solver, clock, tell)
    clock.reserve(CALL * len(survey.values))  # The rows must be made and written.
    first = inquiry.first_solve()
    try:
        inquiry.settle(first)
        tell(None, is_last=True)
    except KeyboardInterrupt:
        clock.interrupted = True
    rows = WhatIf(problem, survey.kind, survey.restated(first), survey, clock.elapsed())
    if clock.interrupted:
        raise Interrupted(cast("Result", rows))
    return rows
