"""The smooth gap of the dual formulation (Hue and Vu, section 2.2)."""

from __future__ import annotations

import numpy as np

from mmtool.flow.classic.vectors import arc_vector, on_common_scale
from mmtool.flow.core.conservation import add_conservation
from mmtool.mip.highs import nearest_point
from mmtool.mip.model import Model
from reductions.aliases import Solution
from reductions.problems.network import Network


def smooth_gap(network: Network, x: Solution, weights: Solution) -> float:
    """Return the greatest value of weights (y - x) - |y - x|^2 / 2 over the feasible flows y.

    At a feasible flow x it is 0 exactly if no flow is heavier than x. The best y is the flow
    nearest to x + weights, a quadratic program, so the result is a float within the solver's
    tolerance.

    Parameters
    ----------
    network : Network
        From `mmtool.read` or `reductions.as_network`.
    x, weights : vectors on the arcs
        As `lower` for `gamma`.

    Returns
    -------
    float

    Raises
    ------
    InputError
        If the vector does not fit the arcs.

    Examples
    --------
    >>> from reductions import as_network
    >>> path = as_network([("s", "a", 2), ("a", "t", 1)], "s", "t")
    >>> round(smooth_gap(path, [0, 0], [1, 1]), 6)
    1.0
    """
    flows, point = on_common_scale(network, x)
    slope = np.array(arc_vector(flows.network, weights).numbers(), dtype=float)
    if not flows.arc_count:
        return 0.0
    # The unknown is the step y - x, whose limits lose nothing to the size of x.
    units, supply = point.units.astype(object), np.zeros(flows.node_count, dtype=object)
    np.add.at(supply, flows.network.arcs, units[:, None] * np.array([-1, 1]))
    lower, upper, supply = (
        (exact / point.scale).astype(float) for exact in (-units, flows.capacity - units, supply)
    )
    model = Model()
    columns = model.add_columns(flows.arc_count, lower=lower, upper=upper, integer=False)
    add_conservation(model, flows.network, columns, supply)
    step = nearest_point(model, slope)
    return float(slope @ step - step @ step / 2)
