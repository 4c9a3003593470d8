"""Checks of two limits that our networks lack: lower bounds on arcs, and capacities on nodes.

A file may state such a limit only if the limit cannot restrict any flow.
"""

from __future__ import annotations

import numpy as np

from mmtool.formats.options import Options
from mmtool.formats.records import Records
from mmtool.formats.text import names
from mmtool.formats.text.numbers import are_numbers, are_unlimited, to_exact
from reductions.problems.network import Network


def refuse_lower_bounds(records: Records, options: Options) -> None:
    """Refuse a lower bound other than 0."""
    for name, fields in records.values.items():
        if names.is_lower_bound(name) and names.normal(name) != names.normal(options.column or ""):
            given = fields[are_numbers(fields) & ~are_unlimited(fields)]
            given.refuse(
                to_exact(given, "lower bound").units != 0,
                f"the lower bound {{}} in {name!r} changes the problem; mmtool's arcs have none",
            )


def refuse_node_capacities(records: Records, network: Network) -> None:
    """Refuse a node's capacity if the node's arcs could carry more than that."""
    name = names.capacity_among(sorted(records.node_values))
    if name is None:
        return
    fields = records.node_values[name]
    nodes = np.flatnonzero(are_numbers(fields) & ~are_unlimited(fields))
    limits, capacities = to_exact(fields[nodes], "capacity"), network.capacities
    sums = np.zeros((2, network.node_count), dtype=object)
    for end in (0, 1):
        np.add.at(sums[end], network.stated_arcs[:, end], capacities.units.astype(object))
    most = sums.min(axis=0)
    terminals = [*network.sources, *network.sinks]
    most[terminals] = sums.max(axis=0)[terminals]
    fields[nodes].refuse(
        limits.units.astype(object) * capacities.scale < most[nodes] * limits.scale,
        "the node capacity {} changes the problem; split the node in two, joined by an arc of "
        "that capacity",
    )
