"""A caller's numbers on the arcs, in the units of the flow routines."""

from __future__ import annotations

import math
from collections.abc import Iterable, Mapping

import numpy as np

from mmtool.flow.core.flows import Flows
from reductions.aliases import Solution
from reductions.errors import InputError
from reductions.exact import Exact
from reductions.problems import flow as flow_problem
from reductions.problems.catalogue import PROBLEMS
from reductions.problems.network import Network


def arc_vector(network: Network, vector: Solution) -> Exact:
    """Read one number for each arc, from a sequence in input order or from a labelled flow."""
    if isinstance(vector, Iterable) and not isinstance(vector, Mapping):
        vector = list(vector)
        if not any(isinstance(item, Iterable) for item in vector):
            if len(vector) != network.arc_count:
                raise InputError(f"there are {len(vector)} numbers for {network.arc_count} arcs")
            return Exact.of(vector)
    return flow_problem.encode(network, vector)


def flows_of(network: Network) -> Flows:
    """Return the flow routines for a caller's network."""
    return Flows(PROBLEMS["flow"].adapt(network), np.zeros(1, dtype=np.int64))


def on_common_scale(network: Network, vector: Solution) -> tuple[Flows, Exact]:
    """Return the network and a vector on its arcs in one unit, and the same type of array."""
    flows, given = flows_of(network), arc_vector(network, vector)
    scale = math.lcm(given.scale, network.capacities.scale)
    flows = flows.refined(scale // network.capacities.scale)
    kind = network.capacities.kind if given.kind is int else given.kind
    return flows, Exact(given.on_scale(scale), scale, kind)
