"""This module finds a unit that fits the capacities but for the errors of floating point.

In floating point 3 * 0.37 is 1.1099999999999999. Such capacities have no large common divisor, so
no bound can be rounded up, and they may not even fit 64 bits. With the errors cut off, the network
is as easy as the one that was meant, and its optimum is nearly the same.
"""

from __future__ import annotations

from dataclasses import dataclass
from fractions import Fraction

import numpy as np

from mmtool.flow.core.flows import Flows
from reductions.exact import integer_array

# A capacity may miss a multiple of the unit by one part in this many.
PRECISION = 2**46
# No capacity may be more units than this, or any numbers would seem to have a unit.
MOST_UNITS = 2**20


@dataclass(frozen=True)
class Rough:
    """The capacities of `flows` are those of the `exact` network, rounded down to whole `unit`s.

    A flow of the rounded network, times the unit, is feasible in the exact network. The exact
    optimum is at least the unit times the rounded optimum, less `error`.

    To see this, split the best exact flow into paths and cycles, and take off what the rounded
    capacities cannot hold. The amount taken off is at most what the rounding took from the
    capacities. None of it flows back into the source's side more often than there are nodes. The
    same holds for u-flows, because no path crosses the cut more often than there are nodes.
    """

    flows: Flows
    unit: int
    error: int
    exact: Flows

    def lift(self, flow: np.ndarray) -> np.ndarray:
        """Return a maximal flow of the exact network, whose value is within the error."""
        return self.exact.complete(flow.astype(self.exact.capacity.dtype) * self.unit)


def in_rough_unit(flows: Flows) -> Rough | None:
    """Return the network in a rough unit, or None if none is far larger than its exact unit."""
    capacities = sorted(set(flows.capacity.tolist()))
    if not capacities or capacities[0] < MOST_UNITS or capacities[-1] < PRECISION // 4:
        return None
    least, parts = capacities[0], 1
    for capacity in capacities:
        ratio = Fraction(capacity * parts, least)
        simple = ratio.limit_denominator(MOST_UNITS // parts)
        parts *= simple.denominator
        if abs(ratio - simple) * PRECISION > ratio or simple.numerator > MOST_UNITS:
            return None
    unit = min(c // round(Fraction(c * parts, least)) for c in capacities)
    rounded = flows.with_capacities(integer_array(flows.capacity // unit))
    return Rough(rounded, unit, flows.node_count * int((flows.capacity % unit).sum()), flows)
