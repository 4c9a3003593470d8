"""Flow to a mixed-integer program: the least value of a flow that saturates some s-t cut.

Binary p marks the source's side, and each arc uv demands x_uv >= c_uv (p_u - p_v). A maximal flow
saturates a cut, and the least maximal flow that saturates a given cut has no greater value than any
other flow that does. Lifting takes only the cut, so a solver's rounding does no harm.

The numbering is a stored format: the variables are x1, x2, ... for the arcs in their order, and
then p1, p2, ... for the nodes. The rows are the inner nodes, and then the arcs. Loops, closed arcs
and nodes without other arcs have no row.
"""

from __future__ import annotations

import math
from dataclasses import replace

import numpy as np

from reductions.defining import Indexed, rule
from reductions.exact import Exact, integer_array
from reductions.problems import flow
from reductions.problems.models.program import Program, rounded
from reductions.problems.network import Network
from reductions.problems.walks import predecessors
from reductions.rules.common import numbered
from reductions.rules.saturating import least_maximal_flow
from reductions.tracing import EDGE, NODE, Link, links


@rule(
    "flow",
    "lp",
    size=lambda network: (network.node_count + network.arc_count, 5 * network.arc_count),
    growth="n + m variables, at most n + m constraints; same optimum",
    reference="completing a flow that saturates a cut never raises its value",
)
def flow_to_program(network: Network) -> Indexed:
    """Build the program."""
    m, (tails, heads) = network.arc_count, network.arcs.T

    def lift(point: Exact) -> Exact:
        inside = rounded(point)[m:] > 0
        return least_maximal_flow(network, inside[tails] & ~inside[heads])

    def push(amounts: Exact) -> Exact:
        scale = math.lcm(amounts.scale, network.capacities.scale)
        open_arcs = network.arcs[~flow.saturated(network, amounts)]
        inside = predecessors(network.node_count, open_arcs, network.source) >= 0
        units = np.concatenate([amounts.on_scale(scale), inside.astype(object) * scale])
        return Exact(integer_array(units), scale, amounts.kind)

    def complete(point: Exact) -> Exact:
        inside = rounded(point)[m:] > 0
        inside[[network.source, network.sink]] = True, False
        return push(least_maximal_flow(network, inside[tails] & ~inside[heads]))

    def node_links() -> list[Link]:
        return links(EDGE, m, "amount") + links(NODE, network.node_count, "side")

    program = replace(_cut_model(network), complete=complete)
    return Indexed(program, lift, push, node_links=node_links)


def _cut_model(network: Network) -> Program:
    n, m, capacities = network.node_count, network.arc_count, network.capacities
    gain = (network.arcs == network.source) @ np.array([1, -1])
    x = np.flatnonzero((capacities.units > 0) & (network.arcs[:, 0] != network.arcs[:, 1]))
    (tails, heads), units = network.arcs[x].T, capacities.units[x].astype(object)
    one = np.full(len(x), capacities.scale, dtype=object)
    rows = np.concatenate([tails, heads, n + x, n + x, n + x])
    columns = np.concatenate([x, x, x, m + tails, m + heads])
    values = np.concatenate([one, -one, one, -units, units])
    kept = np.flatnonzero((rows != network.source) & (rows != network.sink))
    kept = kept[np.argsort(rows[kept], kind="stable")]
    used, rows = np.unique(rows[kept], return_inverse=True)
    nodes = np.arange(-m, n)
    sides = (nodes[m:] != network.sink).astype(object) * capacities.scale
    return Program(
        names=numbered(m, "x") + numbered(n, "p"),
        cost=Exact(np.concatenate([gain, np.zeros(n, dtype=np.int64)])),
        lower=(nodes == network.source).astype(np.int64),
        upper=capacities.like(np.concatenate([capacities.units, sides])),
        integer=nodes >= 0,
        rows=rows,
        columns=columns[kept],
        values=capacities.like(values[kept]),
        right=np.zeros(len(used), dtype=np.int64),
        equation=used < n,
    )
