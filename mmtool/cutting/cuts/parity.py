"""This separator uses elimination modulo 2 to find sums of rows that halve to violated cuts.

With its slack as a further variable a row is an equation. Measure each variable from its nearer
bound. A sum of rows with an odd right side then gives a violated cut if the distances of its odd
coefficients add up to less than 1 (Caprara and Fischetti 1996). So the distant variables must
cancel. Odd cycles, odd sets and their liftings are all of this kind.

Rows are taken in order of their distance from a random one, which keeps the sums short.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from mmtool.cutting.cuts.finder import LEAST_VIOLATION, Request, Separator
from mmtool.cutting.cuts.sums import STEPS, Sums, add_term, best_cuts, close_sum, new_sums
from mmtool.cutting.program import LOWER, UPPER, Rows
from mmtool.cutting.sparse import Sparse, sparse
from mmtool.runtime.compiler.bits import lowest_bit, widen
from mmtool.runtime.compiler.jit import compiled, inlined, lean
from mmtool.runtime.work import tuned

# Elimination takes up to so many rows around a seed. More finds longer cuts, and takes longer.
REACH = tuned(400)
# Elimination leaves out the rows with more slack than this, and ignores the variables that are this
# close to a bound. More finds weaker cuts as well, and fewer others.
SLACK = tuned(0.4)
# A sum has at most this many terms. More finds deeper cuts, which make the LP slower.
LONGEST_SUM = tuned(150)

NO_PIVOT = -1
# Places in `Echelon.tally`.
LISTED, RANK = 0, 1


class System(NamedTuple):
    """The nearly tight rows of the program, as equations modulo 2.

    Equation i comes from row `origin[i]`, and has the right side `rest[i]`. Variable i is the slack
    of equation i, and the program's columns follow the slacks. `users` lists the equations in which
    each variable occurs. `distance` is how far each variable is from its nearer bound. Only
    variables with a distance of at least `far` are eliminated.
    """

    rows: Sparse
    users: Sparse
    rest: np.ndarray
    origin: np.ndarray
    distance: np.ndarray
    far: float


class Echelon(NamedTuple):
    """The state of the Gaussian elimination.

    Each row of `basis` starts with its pivot, and holds no pivot of an earlier row. `row_of` maps a
    pivot to its row. `is_odd` marks the variables of the sum that is being reduced, and `listed`
    lists all that the sum has touched. `due` has a bit for each row of the basis whose pivot the
    sum may hold. The `value` arrays of the sparse rows are never read.
    """

    basis: Sparse
    rest: np.ndarray
    row_of: np.ndarray
    is_odd: np.ndarray
    is_listed: np.ndarray
    listed: np.ndarray
    due: np.ndarray
    queue: np.ndarray
    queued_by: np.ndarray
    tally: np.ndarray


def _find_halves(request: Request) -> tuple[Rows, int]:
    system, sums = _system(request), new_sums(request)
    height, width = len(system.rest), len(system.distance)
    reach = min(height, int(_drawn(request, REACH)))
    room = reach * LONGEST_SUM
    echelon = Echelon(
        Sparse(np.zeros(reach + 1, np.int32), np.empty(room, np.int32), system.rows.value),
        np.zeros(reach, np.int64),
        np.full(width, NO_PIVOT),
        np.zeros(width, np.bool_),
        np.zeros(width, np.bool_),
        np.zeros(width, np.int64),
        np.zeros(reach // 64 + 1, np.int64),
        np.zeros(reach, np.int64),
        np.full(width, -1),
        np.zeros(2, np.int64),
    )
    seeds = request.random.permutation(np.flatnonzero(system.rows.lengths > 2))
    seeds = seeds[: 1 + 20 * height // max(reach, 1)]
    compiled(_eliminate)(system, echelon, seeds, sums, request.steps)
    return best_cuts(request, sums)


PARITY = Separator(_find_halves)


def _drawn(request: Request, most: float) -> float:
    """Return 1/4, 1/2, 3/4 or all of `most` at random, since no one setting finds all cuts."""
    return most * int(request.random.integers(1, 5)) / 4


def _system(request: Request) -> System:
    """Build the equations, without the rows of much slack and the columns at a bound."""
    program, point = request.program, request.point
    matrix, demand = program.rows.matrix, program.rows.demand
    slack = np.maximum(matrix.times(point) - demand, 0)
    origin = np.flatnonzero(slack < _drawn(request, SLACK))
    matrix, height = matrix.take(origin), len(origin)
    lower, upper = program.bounds[LOWER], program.bounds[UPPER]
    nearest = np.where(upper - point < point - lower, upper, lower)
    rest = (matrix.times(nearest).astype(np.int64) - demand[origin]) % 2
    distance = np.abs(point - nearest)
    counts = (matrix.value & 1 > 0) & (distance > 1e-3)[matrix.column]
    lengths = matrix.sums(counts)
    starts = lengths.cumsum() - lengths
    variables = np.insert(matrix.column[counts] + height, starts, np.arange(height))
    rows = sparse(lengths + 1, variables, np.ones_like(variables))
    # With this cost for each row, even the longest sum of tight rows stays violated.
    distance = np.append(slack[origin] + 0.3 / LONGEST_SUM, distance)
    users = rows.transposed(len(distance))
    return System(rows, users, rest, origin, distance, _drawn(request, SLACK))


@lean
def _eliminate(system: System, echelon: Echelon, seeds: np.ndarray, sums: Sums, limit: int) -> None:
    """From each seed, reduce rows in breadth-first order, until `limit` steps are used."""
    rows, users, queue = system.rows, system.users, echelon.queue
    for seed in seeds:
        if sums.tally[STEPS] > limit:
            return
        queue[0], echelon.queued_by[seed], size, done = seed, seed, 1, 0
        while done < size and sums.tally[STEPS] <= limit:
            row = queue[done]
            done += 1
            _reduce(system, echelon, row, sums)
            for place in range(rows.first[row] + 1, rows.first[row + 1]):
                variable = rows.column[place]
                if system.distance[variable] < system.far or echelon.queued_by[variable] == seed:
                    continue
                echelon.queued_by[variable] = seed
                for use in range(users.first[variable], users.first[variable + 1]):
                    other = users.column[use]
                    if size < len(queue) and echelon.queued_by[other] != seed:
                        queue[size], echelon.queued_by[other] = other, seed
                        size += 1
        for rank in range(echelon.tally[RANK]):
            echelon.row_of[echelon.basis.column[echelon.basis.first[rank]]] = NO_PIVOT
        echelon.tally[RANK] = 0


@inlined
def _add_row(echelon: Echelon, rows: Sparse, row: int) -> int:
    """Add a row to the sum, and return the steps taken."""
    for place in range(rows.first[row], rows.first[row + 1]):
        variable = rows.column[place]
        echelon.is_odd[variable] = not echelon.is_odd[variable]
        if not echelon.is_listed[variable]:
            echelon.is_listed[variable], echelon.listed[echelon.tally[LISTED]] = True, variable
            echelon.tally[LISTED] += 1
            rank = echelon.row_of[variable]
            if rank != NO_PIVOT:
                echelon.due[rank >> 6] |= 1 << (rank & 63)
    return rows.first[row + 1] - rows.first[row] + 4


@lean
def _reduce(system: System, echelon: Echelon, row: int, sums: Sums) -> None:
    """Cancel the pivots in a row. Report it if it gives a cut; keep it if it has a new pivot."""
    basis, rest = echelon.basis, system.rest[row]
    sums.tally[STEPS] += _add_row(echelon, system.rows, row)
    for word in range(echelon.tally[RANK] // 64 + 1):
        while echelon.due[word]:
            bit = lowest_bit(echelon.due[word])
            echelon.due[word] ^= 1 << bit
            rank = 64 * word + bit
            if echelon.is_odd[basis.column[basis.first[rank]]]:
                sums.tally[STEPS] += _add_row(echelon, basis, rank)
                rest ^= echelon.rest[rank]
    size, pivot, furthest, margin = 0, 0, 0.0, float(rest)
    for place in range(echelon.tally[LISTED]):
        variable = echelon.listed[place]
        distance = system.distance[variable] * echelon.is_odd[variable]
        if distance > furthest:
            pivot, furthest = size, distance
        echelon.listed[size] = variable
        size, margin = size + echelon.is_odd[variable], margin - distance
        echelon.is_listed[variable] = echelon.is_odd[variable] = False
    echelon.tally[LISTED] = 0
    sums.tally[STEPS] += size
    if size <= LONGEST_SUM and margin > 2 * LEAST_VIOLATION:
        for place in range(size):
            if echelon.listed[place] < len(system.rest):
                add_term(sums, system.origin[echelon.listed[place]], 1)
        close_sum(sums, 2, margin / 2)
    if size <= LONGEST_SUM and furthest >= system.far:
        _keep(echelon, size, pivot, rest)


@inlined
def _keep(echelon: Echelon, size: int, pivot: int, rest: int) -> None:
    basis, listed, rank = echelon.basis, echelon.listed, echelon.tally[RANK]
    listed[0], listed[pivot] = listed[pivot], listed[0]
    start = widen(basis.first[rank])
    for place in range(size):
        basis.column[start + place] = listed[place]
    basis.first[rank + 1], echelon.rest[rank], echelon.row_of[listed[0]] = start + size, rest, rank
    echelon.tally[RANK] += 1
