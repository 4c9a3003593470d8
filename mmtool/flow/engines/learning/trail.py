"""The current assignment, in the order in which it was made.

Variable a says that arc a is cut, and variable `arc_count + v` that node v is on the source's side.
Literal 2x says that variable x is true, and 2x + 1 that it is false.
"""

from typing import NamedTuple

import numpy as np

from mmtool.runtime.compiler.jit import inlined

FALSE, TRUE, OPEN = 0, 1, 2
# A reason is the place of a clause, `KNAPSACK - k` for knapsack k, or `NONE`.
NONE, KNAPSACK = -1, -2
# The entries of `Trail.tally`. Each propagator has seen the literals before its own mark.
SIZE, DEPTH, CLAUSES_SEEN, KNAPSACKS_SEEN, FLOW_SEEN, CONFLICTS, STEPS = range(7)


class Trail(NamedTuple):
    """The assignment. `literals` lists the true literals in the order of their assignment.

    `truth` is indexed by literal. `level`, `reason` and `position` (in `literals`) are indexed by
    variable. The decision that opened level d + 1 is `literals[decided_at[d]]`.
    """

    truth: np.ndarray
    level: np.ndarray
    reason: np.ndarray
    position: np.ndarray
    literals: np.ndarray
    decided_at: np.ndarray
    tally: np.ndarray


def new_trail(variables: int) -> Trail:
    """Return the empty assignment."""
    truth = np.full(2 * variables, OPEN, dtype=np.int8)
    level, reason, position, literals, decided_at = np.zeros((5, variables), dtype=np.int32)
    return Trail(truth, level, reason, position, literals, decided_at, np.zeros(7, np.int64))


@inlined
def assign(trail: Trail, literal: int, reason: int) -> None:
    """Make an open literal true at the current level."""
    variable, size = literal >> 1, trail.tally[SIZE]
    trail.truth[literal], trail.truth[literal ^ 1] = TRUE, FALSE
    trail.level[variable], trail.reason[variable] = trail.tally[DEPTH], reason
    trail.position[variable], trail.literals[size] = size, literal
    trail.tally[SIZE] = size + 1
