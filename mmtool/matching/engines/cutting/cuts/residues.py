"""Finding sums of rows that round to violated cuts, by elimination modulo 2 or 3.

With its slack as a further variable a row is an equation. Measure each variable from its nearer
bound. A sum of rows then rounds to a violated cut if its coefficients modulo k, times those
distances, add up to less than its right side modulo k (Caprara, Fischetti and Letchford 2000).
So the distant variables must cancel. Odd cycles, odd sets and their liftings are all of this kind.

Rows are taken in order of their distance from a random one, which keeps the sums short.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from mmtool.matching import tuning
from mmtool.matching.engines.cutting.cuts.sums import STEPS, Sums, add_term, close_sum
from mmtool.matching.engines.cutting.program import Program
from mmtool.matching.tuning import LONGEST_SUM, MIN_VIOLATION
from mmtool.mip.sparse import Sparse, sparse
from mmtool.runtime.bits import lowest_bit, widen
from mmtool.runtime.jit import compiled, inlined, lean

NO_PIVOT = -1
# Places in `Echelon.tally`.
LISTED, RANK = 0, 1


class System(NamedTuple):
    """Equations modulo `modulus`, with the right sides `rest`; equation i is row `origin[i]`.

    Variable i is its slack, and the columns follow. `users` lists the equations of each variable.
    Only one with a `distance` of at least `far` is cancelled.
    """

    rows: Sparse
    users: Sparse
    rest: np.ndarray
    origin: np.ndarray
    distance: np.ndarray
    modulus: int
    far: float


class Echelon(NamedTuple):
    """Row r of `basis` starts with its pivot, and holds no pivot of an earlier row.

    `work` is the sum under reduction, with its variables in `listed`. `due` has a bit for each row
    of the basis whose pivot it may hold.
    """

    basis: Sparse
    rest: np.ndarray
    row_of: np.ndarray
    work: np.ndarray
    is_listed: np.ndarray
    listed: np.ndarray
    due: np.ndarray
    queue: np.ndarray
    queued_by: np.ndarray
    tally: np.ndarray


def find_residues(
    program: Program,
    point: np.ndarray,
    modulus: int,
    random: np.random.Generator,
    sums: Sums,
    budget: int,
) -> None:
    """Add to `sums` for about `budget` steps."""
    system = _system(program, point, modulus, random)
    height, width = len(system.rest), len(system.distance)
    reach = min(height, int(random.choice(tuning.RESIDUE_REACH)))
    room = reach * LONGEST_SUM
    echelon = Echelon(
        Sparse(np.zeros(reach + 1, np.int32), np.empty(room, np.int32), np.empty(room, np.int32)),
        np.zeros(reach, np.int64),
        np.full(width, NO_PIVOT),
        np.zeros(width, np.int64),
        np.zeros(width, np.bool_),
        np.zeros(width, np.int64),
        np.zeros(reach // 64 + 1, np.int64),
        np.zeros(reach, np.int64),
        np.full(width, -1),
        np.zeros(2, np.int64),
    )
    seeds = random.permutation(np.flatnonzero(np.diff(system.rows.first) > 2))
    seeds = seeds[: 1 + tuning.RESIDUE_OVERLAP * height // max(reach, 1)]
    compiled(_eliminate)(system, echelon, seeds, sums, sums.tally[STEPS] + budget)


def _system(
    program: Program, point: np.ndarray, modulus: int, random: np.random.Generator
) -> System:
    """Leave out the slack rows, and the variables that are at a bound."""
    matrix, demand = program.rows.matrix, program.rows.demand
    slack = np.maximum(matrix.times(point) - demand, 0)
    origin = np.flatnonzero(slack < random.choice(tuning.RESIDUE_SLACK))
    matrix, height, is_high = matrix.take(origin), len(origin), point > 0.5
    rest = (matrix.times(is_high) - demand[origin]) % modulus
    distance = np.where(is_high, 1 - point, point)
    value = np.where(is_high[matrix.column], matrix.value, -matrix.value) % modulus
    counts = (value > 0) & (distance[matrix.column] > 1e-3)
    lengths = matrix.sums(counts)
    starts = lengths.cumsum() - lengths
    rows = sparse(
        lengths + 1,
        np.insert(matrix.column[counts] + height, starts, np.arange(height)),
        np.insert(value[counts], starts, 1),
    )
    distance = np.append(slack[origin] + tuning.RESIDUE_ROW_COST, distance)
    users = rows.transposed(len(distance))
    return System(
        rows, users, rest, origin, distance, modulus, float(random.choice(tuning.RESIDUE_FAR))
    )


@lean
def _eliminate(system: System, echelon: Echelon, seeds: np.ndarray, sums: Sums, limit: int) -> None:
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
def _add_row(echelon: Echelon, rows: Sparse, row: int, factor: int, modulus: int) -> int:
    """Add a multiple of a row to the sum, and return the steps taken."""
    for place in range(rows.first[row], rows.first[row + 1]):
        variable = rows.column[place]
        total = echelon.work[variable] + factor * rows.value[place]
        total -= modulus * ((total >= modulus) + (total >= 2 * modulus))
        echelon.work[variable] = total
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
    modulus, basis, rest = system.modulus, echelon.basis, system.rest[row]
    sums.tally[STEPS] += _add_row(echelon, system.rows, row, 1, modulus)
    for word in range(echelon.tally[RANK] // 64 + 1):
        while echelon.due[word]:
            bit = lowest_bit(echelon.due[word])
            echelon.due[word] ^= 1 << bit
            rank = 64 * word + bit
            start = basis.first[rank]
            # Modulo 2 and 3 each unit is its own inverse.
            factor = -echelon.work[basis.column[start]] * basis.value[start] % modulus
            if factor:
                sums.tally[STEPS] += _add_row(echelon, basis, rank, factor, modulus)
                rest += factor * echelon.rest[rank]
    size, pivot = 0, 0
    for place in range(echelon.tally[LISTED]):
        variable = echelon.listed[place]
        echelon.is_listed[variable] = False
        if echelon.work[variable]:
            echelon.listed[size] = variable
            if system.distance[variable] > system.distance[echelon.listed[pivot]]:
                pivot = size
            size += 1
    echelon.tally[LISTED] = 0
    if size <= LONGEST_SUM:
        _report(system, echelon, size, rest, sums)
        if system.distance[echelon.listed[pivot]] >= system.far:
            _keep(echelon, size, pivot, rest % modulus)
    for place in range(size):
        echelon.work[echelon.listed[place]] = 0
    sums.tally[STEPS] += 3 * size


@inlined
def _keep(echelon: Echelon, size: int, pivot: int, rest: int) -> None:
    basis, listed, rank = echelon.basis, echelon.listed, echelon.tally[RANK]
    listed[0], listed[pivot] = listed[pivot], listed[0]
    start = widen(basis.first[rank])
    for place in range(size):
        basis.column[start + place] = listed[place]
        basis.value[start + place] = echelon.work[listed[place]]
    basis.first[rank + 1], echelon.rest[rank], echelon.row_of[listed[0]] = start + size, rest, rank
    echelon.tally[RANK] += 1


@inlined
def _report(system: System, echelon: Echelon, size: int, rest: int, sums: Sums) -> None:
    modulus = system.modulus
    for factor in range(1, modulus):
        margin = float(factor * rest % modulus)
        for place in range(size):
            if margin > 0:
                variable = echelon.listed[place]
                margin -= factor * echelon.work[variable] % modulus * system.distance[variable]
        if margin > MIN_VIOLATION * modulus:
            for place in range(size):
                variable = echelon.listed[place]
                if variable < len(system.rest):
                    add_term(
                        sums, system.origin[variable], factor * echelon.work[variable] % modulus
                    )
            close_sum(sums, modulus, margin / modulus)
