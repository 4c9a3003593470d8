"""Turn a result into facts and rows, for a notebook's table and for `to_frame`."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import TYPE_CHECKING

import numpy as np

from mmtool import notebook
from mmtool.result import FlowResult, MatchingResult, Result, SetResult, UFlowResult
from reductions.exact import spell
from reductions.names import TRAITS
from reductions.problems.graph import labels_at

if TYPE_CHECKING:
    import pandas as pd

Columns = dict[str, Sequence[object]]
_LABELS = ("source", "target", "tail", "head", "key", "vertex")


def frame_of(result: Result) -> pd.DataFrame:
    """Return all the rows. A flow has one for every arc, in input order."""
    columns = _columns(result, None)[0]
    return notebook.data_frame(list(columns), zip(*columns.values(), strict=True), _LABELS)


def html_of(result: Result) -> str:
    """Return the summary and the first rows. Arcs without flow are left out."""
    problem = _problem(result)
    bound = TRAITS[problem].bound
    facts = {
        "value": spell(result.value),
        "status": result.status,
        bound.replace("_", " "): spell(getattr(result, bound)),
    }
    if isinstance(result, FlowResult) and result.maximum_flow is not None:
        facts["maximum flow"] = spell(result.maximum_flow)
    if isinstance(result, UFlowResult) and not result.maximal:
        facts["maximality"] = "only blocking"
    facts["time"] = f"{result.seconds:.2f} s ({result.method})"
    columns, count = _columns(result, notebook.ROWS_SHOWN)
    rows = zip(*columns.values(), strict=True)
    return notebook.html_table(TRAITS[problem].title, facts, list(columns), rows, count)


def _problem(result: Result) -> str:
    if isinstance(result, MatchingResult):
        return "matching" if result.graph.capacities is None else "b-matching"
    if isinstance(result, SetResult):
        return result.problem
    return "uflow" if isinstance(result, UFlowResult) else "flow"


def _columns(result: Result, limit: int | None) -> tuple[Columns, int]:
    """Return the columns of up to `limit` rows, and how many rows there are to show."""
    if isinstance(result, MatchingResult):
        return _edge_columns(result, np.sort(result._edges)[:limit]), len(result._edges)
    if isinstance(result, SetResult):
        chosen = result.solution[:limit]
        if TRAITS[result.problem].solution == "vertices":
            return {"vertex": chosen}, len(result.solution)
        ends: Columns = {"source": [u for u, _ in chosen], "target": [v for _, v in chosen]}
        return ends, len(result.solution)
    # Paths that the solve had no time to list are not worth the wait for a glance at the result.
    if isinstance(result, UFlowResult) and (limit is None or result._paths is not None):
        paths = result.paths[:limit]
        routes = [tuple(p) if limit is None else " → ".join(map(str, p)) for p, _ in paths]
        return {"path": routes, "amount": [amount for _, amount in paths]}, len(result.paths)
    assert isinstance(result, FlowResult | UFlowResult)
    units = result._amounts.units
    arcs = np.arange(len(units)) if limit is None else np.flatnonzero(units)
    return _arc_columns(result, arcs[:limit]), len(arcs)


def _edge_columns(result: MatchingResult, edges: np.ndarray) -> Columns:
    graph = result.graph
    sources, targets = labels_at(graph.labels, graph.edges[edges].T)
    columns: Columns = {"source": sources, "target": targets}
    if graph.weights is not None:
        columns["weight"] = graph.weights.like(graph.weights.units[edges]).numbers()
    return columns


def _arc_columns(result: FlowResult | UFlowResult, arcs: np.ndarray) -> Columns:
    network, amounts = result.network, result._amounts
    tails, heads = labels_at(network.labels, network.stated_arcs[arcs].T)
    columns: Columns = {"tail": tails, "head": heads}
    if network.keys is not None:
        columns["key"] = [network.keys[arc] for arc in arcs.tolist()]
    columns["amount"] = amounts.like(amounts.units[arcs]).numbers()
    capacities = network.capacities.like(network.capacities.units[arcs]).numbers()
    pairs = zip(capacities, network.is_unlimited[arcs].tolist(), strict=True)
    columns["capacity"] = [math.inf if unlimited else capacity for capacity, unlimited in pairs]
    return columns
