"""The arrays of one search, and the journal through which it reports what it learns."""

from typing import NamedTuple

import numpy as np

from mmtool.flow.engines.learning.circulation import Circulation
from mmtool.flow.engines.learning.clauses import BORN, GLUE, HEADER, LAST_USED, LENGTH, Clauses
from mmtool.flow.engines.learning.knapsacks import Knapsacks
from mmtool.flow.engines.learning.order import Order
from mmtool.flow.engines.learning.trail import Trail
from mmtool.runtime.compiler.jit import inlined

# A record of the journal with this glue lists the nodes of a knapsack's set instead of literals.
NODE_SET = -1


class Journal(NamedTuple):
    """The records of what was learnt, in order, since `end[0]` was last set to 0."""

    records: np.ndarray
    end: np.ndarray


class Scratch(NamedTuple):
    """The clause being learnt, a reason being read, and marks that are 0 between conflicts."""

    clause: np.ndarray
    reason: np.ndarray
    marked: np.ndarray
    is_marked: np.ndarray
    level_stamp: np.ndarray


class State(NamedTuple):
    """The parts of a search."""

    trail: Trail
    order: Order
    clauses: Clauses
    pool: Knapsacks
    flow: Circulation
    journal: Journal
    scratch: Scratch


def new_scratch(variables: int) -> Scratch:
    """Return the working space for this many variables."""
    clause, reason, marked = np.zeros((3, variables + 1), dtype=np.int32)
    return Scratch(clause, reason, marked, np.zeros(variables, bool), np.zeros(variables + 1, int))


@inlined
def record(journal: Journal, numbers: np.ndarray, length: int, glue: int, born: int) -> None:
    """Enter a learnt clause, or the set of a knapsack."""
    records, start = journal.records, journal.end[0]
    records[start + LENGTH], records[start + GLUE], records[start + LAST_USED] = length, glue, -1
    records[start + BORN] = born
    for place in range(length):
        records[start + HEADER + place] = numbers[place]
    journal.end[0] = start + HEADER + length
