"""The clause store, and unit propagation by two watched literals.

A clause is a *record*: `HEADER` numbers and then its literals. Records lie end to end, here and
wherever clauses travel.
"""

from typing import NamedTuple

import numpy as np

from mmtool.flow.engines.learning.lists import Lists, append, clear, new_lists
from mmtool.flow.engines.learning.trail import (
    CLAUSES_SEEN,
    CONFLICTS,
    FALSE,
    NONE,
    OPEN,
    SIZE,
    STEPS,
    TRUE,
    Trail,
    assign,
)
from mmtool.runtime.compiler.jit import inlined

# The header: the number of literals; the glue, which is the number of levels that they had when
# the clause was learnt, or 0 if it is to be kept; the conflict at which it last served, or -1; and
# the conflict at which it was learnt, or 0.
LENGTH, GLUE, LAST_USED, BORN, HEADER = range(5)
# The entries of `Clauses.tally`.
RECORDS, END = range(2)


class Clauses(NamedTuple):
    """The clauses of one search. `starts` lists the place of each in `records`.

    The first two literals of a record are *watched*: the clause is visited only when one of them
    becomes false. They are false only if the other literals are too. An entry of `watches` is the
    record's place times 2**32, plus another literal of the clause. If that literal is true, the
    visit is skipped.
    """

    records: np.ndarray
    starts: np.ndarray
    watches: Lists
    tally: np.ndarray


def new_clauses(variables: int, room: int) -> Clauses:
    """Return an empty store for records of `room` numbers in all."""
    records, starts = np.empty(room, np.int32), np.empty(room // HEADER, np.int32)
    return Clauses(records, starts, new_lists(2 * variables, room), np.zeros(2, np.int64))


def as_records(literals: np.ndarray, lengths: np.ndarray, glue: int = 0) -> np.ndarray:
    """Return the records of clauses, given their literals end to end."""
    places = np.repeat(lengths.cumsum() - lengths, HEADER)
    headers = np.column_stack([lengths, np.full((len(lengths), 3), [glue, -1, 0])]).ravel()
    return np.insert(literals, places, headers).astype(np.int32)


def take_out(clauses: Clauses, now: int) -> tuple[np.ndarray, np.ndarray]:
    """Empty the store. Return the records to put back, and the `BORN` field of the others.

    All records of glue 0 go back, and so does the better half of the rest. A clause is better if it
    has little glue and has been used lately.
    """
    starts, records = clauses.starts[: clauses.tally[RECORDS]], clauses.records
    age = (now - records[starts + LAST_USED].astype(np.int64)) % 2**31
    glue = records[starts + GLUE].astype(np.float64)
    kept = np.zeros(len(starts), dtype=bool)
    best_first = np.argsort((age + 1) * glue**2, kind="stable")
    kept[best_first[: (len(glue) + np.sum(glue == 0)) // 2]] = True
    births = records[starts[~kept] + BORN]
    kept, records = np.repeat(kept, HEADER + records[starts]), records[: clauses.tally[END]]
    clear(clauses.watches)
    clauses.tally[:] = 0
    return records[kept], births


@inlined
def store(
    clauses: Clauses, literals: np.ndarray, length: int, glue: int, used: int, born: int
) -> int:
    """Add a clause of two or more literals, and return its place."""
    records, start = clauses.records, clauses.tally[END]
    records[start + LENGTH], records[start + GLUE] = length, glue
    records[start + LAST_USED], records[start + BORN] = used & 0x7FFFFFFF, born
    for place in range(length):
        records[start + HEADER + place] = literals[place]
    clauses.starts[clauses.tally[RECORDS]] = start
    clauses.tally[RECORDS] += 1
    clauses.tally[END] += HEADER + length
    append(clauses.watches, literals[0], start << 32 | int(literals[1]))
    append(clauses.watches, literals[1], start << 32 | int(literals[0]))
    return start


@inlined
def propagate_clauses(clauses: Clauses, trail: Trail) -> int:
    """Assign what the clauses imply. Return the place of a false clause, or `NONE`."""
    while trail.tally[CLAUSES_SEEN] < trail.tally[SIZE]:
        trail.tally[CLAUSES_SEEN] += 1
        conflict = _visit_watches(clauses, trail, trail.literals[trail.tally[CLAUSES_SEEN] - 1] ^ 1)
        if conflict != NONE:
            return conflict
    return NONE


@inlined
def _visit_watches(clauses: Clauses, trail: Trail, false: int) -> int:
    """Find another watch for each clause that watches a false literal, or else use the clause."""
    records, watches, truth = clauses.records, clauses.watches, trail.truth
    first = kept = watches.start[false]
    conflict = NONE
    trail.tally[STEPS] += 4 + watches.size[false]
    for place in range(first, first + watches.size[false]):
        watch = watches.items[place]
        if conflict == NONE and truth[watch & 0xFFFFFFFF] != TRUE:
            start = watch >> 32
            other = int(records[start + HEADER] ^ records[start + HEADER + 1] ^ false)
            watch = start << 32 | other
            if truth[other] != TRUE:
                records[start + HEADER], records[start + HEADER + 1] = other, false
                if _move_watch(records, truth, start):
                    append(watches, records[start + HEADER + 1], watch)
                    continue
                if truth[other] == OPEN:
                    assign(trail, other, start)
                else:
                    conflict = start
        watches.items[kept] = watch
        kept += 1
    watches.size[false] = kept - first
    return conflict


@inlined
def _move_watch(records: np.ndarray, truth: np.ndarray, start: int) -> bool:
    """Swap the second literal for a later one that is not false, if there is one."""
    second = start + HEADER + 1
    for place in range(second + 1, start + HEADER + records[start + LENGTH]):
        if truth[records[place]] != FALSE:
            records[second], records[place] = records[place], records[second]
            return True
    return False


@inlined
def explain_clause(clauses: Clauses, trail: Trail, start: int, out: np.ndarray) -> int:
    """Copy the false literals of a clause to `out`, and return their number."""
    records, length = clauses.records, 0
    records[start + LAST_USED] = trail.tally[CONFLICTS] & 0x7FFFFFFF
    for place in range(start + HEADER, start + HEADER + records[start + LENGTH]):
        out[length] = records[place]
        length += int(trail.truth[records[place]] == FALSE)
    return length
