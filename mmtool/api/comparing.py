"""Comparing a result with the typical and the best case."""

from __future__ import annotations

import contextlib
import numbers
from collections.abc import Callable
from fractions import Fraction

import numpy as np

from mmtool.comparison import Comparison, Typical
from mmtool.planning.best_case import Range
from mmtool.planning.comparing import ComparisonSearch
from mmtool.reports import Progress
from mmtool.result import (
    FlowResult,
    Interrupted,
    MatchingResult,
    NetworkResult,
    Result,
    SetResult,
    exact_bounds,
)
from mmtool.runtime.run import Run
from reductions.errors import InputError
from reductions.exact import Exact, Number, Rational


def compare(
    result: Result,
    samples: int = 1000,
    *,
    seed: int = 0,
    time_limit: float | None = None,
    threads: int | None = None,
    progress: Callable[[Progress], None] | bool | None = None,
) -> Comparison:
    """Set the worst case beside what first come, first served reaches, and beside the best case.

    A typical matching takes the edges in a uniformly random order, and a typical flow fills random
    paths until none has room. The best case is the largest or heaviest maximal matching, or the
    maximum flow.

    Parameters
    ----------
    result : MatchingResult, FlowResult or UFlowResult
    samples : int
        How many random solutions to draw.
    seed : int
        The same seed gives the same samples.
    time_limit : float, optional
        After these seconds there may be fewer samples, and the best case may be only bounded.
    threads, progress
        As for `minimum_maximal_matching`. They concern the search for the best case.

    Returns
    -------
    Comparison

    Raises
    ------
    InputError
        If the result is of another kind, or an option cannot be used.
    Interrupted
        On Ctrl-C. Its `comparison` has what was known by then.

    Examples
    --------
    >>> import mmtool
    >>> comparison = compare(mmtool.minimum_maximal_matching(["ab", "bc", "cd"]))
    >>> comparison.worst, round(comparison.typical.mean, 1), comparison.maximum
    (1, 1.7, 2)
    """
    unit = _unit_of(result)
    if isinstance(samples, bool) or not isinstance(samples, numbers.Integral) or samples < 1:
        raise InputError(f"samples must be a whole number of 1 or more, not {samples!r}")
    run = Run(time_limit, threads, seed, progress)
    run.maximises, run.to_number = True, unit.number
    returning, maximum = isinstance(result, FlowResult), _known_maximum(result, unit)
    search = ComparisonSearch(result.instance, returning, maximum, int(samples), run)
    run.supervise(search.work, search.bounds)
    comparison = _comparison(result, unit, list(search.values), search.answer())
    if run.interrupted:
        interrupt = Interrupted(result)
        interrupt.comparison = comparison
        raise interrupt
    return comparison


def _unit_of(result: Result) -> Exact:
    """Return the weights or capacities in whose units the result's value is counted.

    Raise `InputError` for a kind of result that cannot be compared.
    """
    if isinstance(result, NetworkResult):
        return result.network.capacities
    if isinstance(result, MatchingResult):
        weights = result.graph.weights
        return Exact(np.zeros(0, dtype=np.int64)) if weights is None else weights
    given = f"one of {result.problem}" if isinstance(result, SetResult) else type(result).__name__
    raise InputError(f"compare takes the result of a matching, a flow or a u-flow, not {given}")


def _known_maximum(result: Result, unit: Exact) -> int | None:
    """Return the maximum flow that the solve has found, unless it was rounded to a float."""
    if not isinstance(result, FlowResult) or result.maximum_flow is None or unit.kind is float:
        return None
    return int(Fraction(result.maximum_flow) * unit.scale)


def _comparison(result: Result, unit: Exact, values: list[int], best: Range) -> Comparison:
    """Combine the result, the samples and the best case into a `Comparison`.

    The numbers are compared in exact units, and only then converted to the caller's kind.
    """
    value, lower = (exact * unit.scale for exact in exact_bounds(result))
    known: list[Rational] = [value, *values]
    reached, upper = best
    worst, maximum = min(known), max(known if reached is None else [*known, reached])
    if not lower <= worst <= maximum <= upper:
        raise RuntimeError(f"internal error: {worst} to {maximum} is not in {lower} to {upper}")
    converted = {units: unit.number(units) for units in set(values)}
    return Comparison(
        result.value if worst == value else unit.number(worst),
        _typical(values, unit),
        unit.number(maximum),
        "optimal" if worst == lower else "feasible",
        "optimal" if maximum == upper else "feasible",
        result.lower_bound,
        unit.number(upper),
        float(Fraction(worst, maximum)) if worst >= 0 and maximum > 0 else None,
        tuple(map(converted.__getitem__, values)),
    )


def _typical(values: list[int], unit: Exact) -> Typical:
    """Summarise the samples.

    The mean is a float, unless rounding would move it out of the range of the samples.
    """
    if not values:
        return Typical(None, None, None, 0)
    units = Fraction(sum(values), len(values))
    least, most = unit.number(min(values)), unit.number(max(values))
    mean: Number = unit.number(units)
    with contextlib.suppress(OverflowError):
        if least <= float(mean) <= most:
            mean = float(mean)
    return Typical(mean, least, most, len(values))
