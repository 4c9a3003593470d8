"""The search loop: propagate, analyse, decide, restart."""

import numpy as np

from mmtool.flow.engines.learning.analysis import analyse, prepare_watches
from mmtool.flow.engines.learning.circulation import VISITS, is_overloaded, mend
from mmtool.flow.engines.learning.clauses import (
    BORN,
    END,
    GLUE,
    HEADER,
    LAST_USED,
    LENGTH,
    propagate_clauses,
    store,
)
from mmtool.flow.engines.learning.knapsacks import (
    add_violated,
    index_all,
    propagate_knapsacks,
    weigh,
)
from mmtool.flow.engines.learning.order import decay, pop_most_active, reinsert
from mmtool.flow.engines.learning.state import NODE_SET, State, record
from mmtool.flow.engines.learning.trail import (
    CLAUSES_SEEN,
    CONFLICTS,
    DEPTH,
    FLOW_SEEN,
    KNAPSACK,
    KNAPSACKS_SEEN,
    NONE,
    OPEN,
    SIZE,
    STEPS,
    TRUE,
    assign,
)
from mmtool.runtime.compiler.jit import inlined, lean
from mmtool.runtime.work import tuned

# The search restarts after so many conflicts. More saves deciding anew, and stays longer in a bad
# part.
RESTART_CONFLICTS = tuned(100)

PAUSED, FOUND, REFUTED = range(3)


@lean
def search(state: State, given: np.ndarray, steps: int, halt: np.ndarray) -> int:
    """Add the clauses `given`, search, and return `PAUSED`, `FOUND` or `REFUTED`.

    The search pauses at the first restart after this many steps, or sooner if a store is full or
    `halt` is set. It starts and ends at level 0. After `FOUND`, `order.was_inside` is the source's
    side of the cut.
    """
    tally = state.trail.tally
    tally[STEPS] = state.flow.tally[VISITS] = 0
    if not state.pool.of_arc.used[0]:
        index_all(state.pool)
    if not (_adopt(state, given) and _meet_limits(state)):
        return REFUTED
    status = PAUSED
    while status == PAUSED and not halt[0]:
        conflict = _propagate(state)
        if conflict == NONE:
            status = PAUSED if _decide(state) else FOUND
        elif not tally[DEPTH]:
            return REFUTED
        else:
            _learn(state, conflict)
            if _is_full(state):
                break
            if tally[CONFLICTS] % RESTART_CONFLICTS == 0:
                if tally[STEPS] + state.flow.tally[VISITS] >= steps:
                    break
                _backtrack(state, 0)
    _backtrack(state, 0)
    return status


@lean
def _propagate(state: State) -> int:
    """Run the cheapest propagator that has something new. Return a conflict's reason, or `NONE`."""
    trail, flow, tally = state.trail, state.flow, state.trail.tally
    conflict = NONE
    while conflict == NONE and tally[FLOW_SEEN] < tally[SIZE]:
        if tally[CLAUSES_SEEN] < tally[SIZE]:
            conflict = propagate_clauses(state.clauses, trail)
        elif tally[KNAPSACKS_SEEN] < tally[SIZE]:
            conflict = propagate_knapsacks(state.pool, flow.least, trail)
        else:
            literal = trail.literals[tally[FLOW_SEEN]]
            tally[FLOW_SEEN] += 1
            if not literal & 1 and literal < len(flow.room):
                flow.room[literal + 1] -= flow.least[literal >> 1]
                if flow.room[literal + 1] < 0 and not mend(flow, literal + 1):
                    conflict = _learn_knapsack(state)
    return conflict


@lean
def _learn_knapsack(state: State) -> int:
    nodes, size = state.scratch.reason, 0
    for node in range(len(state.order.heap)):
        nodes[size] = node
        size += int(is_overloaded(state.flow, node))
    record(state.journal, nodes, size, NODE_SET, 0)
    return KNAPSACK - add_violated(state.pool, state.flow, state.trail)


@inlined
def _learn(state: State, conflict: int) -> None:
    """Add the conflict's clause, and go back to where it first implies something."""
    trail, clause = state.trail, state.scratch.clause
    trail.tally[CONFLICTS] += 1
    length = analyse(state, conflict)
    glue = prepare_watches(state, length)
    born = trail.tally[CONFLICTS] & 0x7FFFFFFF
    record(state.journal, clause, length, glue, born)
    reason = NONE
    if length > 1:
        reason = store(state.clauses, clause, length, glue, born, born)
    _backtrack(state, int(trail.level[clause[1] >> 1]) if length > 1 else 0)
    assign(trail, clause[0], reason)
    decay(state.order)


@inlined
def _decide(state: State) -> bool:
    """Open a new level, unless every node has its side."""
    trail, order = state.trail, state.order
    while order.size[0]:
        node = pop_most_active(order)
        literal = len(state.flow.room) + 2 * node
        if trail.truth[literal] == OPEN:
            trail.decided_at[trail.tally[DEPTH]] = trail.tally[SIZE]
            trail.tally[DEPTH] += 1
            assign(trail, literal + int(not order.was_inside[node]), NONE)
            return True
    for node in range(len(order.heap)):
        order.was_inside[node] = trail.truth[len(state.flow.room) + 2 * node] == TRUE
    return False


@inlined
def _backtrack(state: State, level: int) -> None:
    """Undo the levels above. The circulation stays as it is, since its limits only widen."""
    trail, flow, tally = state.trail, state.flow, state.trail.tally
    if tally[DEPTH] <= level:
        return
    size = trail.decided_at[level]
    for place in range(size, tally[SIZE]):
        literal = trail.literals[place]
        trail.truth[literal] = trail.truth[literal ^ 1] = OPEN
        if literal >= len(flow.room):
            node = (literal - len(flow.room)) >> 1
            state.order.was_inside[node] = not literal & 1
            reinsert(state.order, node)
        elif not literal & 1:
            if place < tally[KNAPSACKS_SEEN]:
                weigh(state.pool, literal >> 1, -flow.least[literal >> 1])
            if place < tally[FLOW_SEEN]:
                flow.room[literal + 1] += flow.least[literal >> 1]
    tally[DEPTH] = level
    tally[SIZE] = tally[CLAUSES_SEEN] = tally[KNAPSACKS_SEEN] = tally[FLOW_SEEN] = size


@inlined
def _is_full(state: State) -> bool:
    """Whether some store might not take what one more conflict brings."""
    pool, longest = state.pool, HEADER + len(state.trail.level)
    return (
        pool.size[0] + 2 >= len(pool.limit)
        or pool.starts[pool.size[0]] + longest > len(pool.arcs)
        or state.clauses.tally[END] + longest > len(state.clauses.records)
        or state.journal.end[0] + 2 * longest > len(state.journal.records)
    )


@lean
def _adopt(state: State, records: np.ndarray) -> bool:
    """Add clauses at level 0, without their false literals. Return False if a clause is false.

    A clause that does not fit into the store is dropped. The clauses that must be kept come first
    in `records`, and always fit.
    """
    trail, clause, end = state.trail, state.scratch.clause, 0
    while end < len(records):
        start, end = end, end + HEADER + records[end + LENGTH]
        length, is_idle = 0, records[start + GLUE] == NODE_SET
        for place in range(start + HEADER, start if is_idle else end):
            is_idle |= trail.truth[records[place]] == TRUE
            clause[length] = records[place]
            length += int(trail.truth[records[place]] == OPEN)
        if is_idle:
            continue
        if not length:
            return False
        if length == 1:
            assign(trail, clause[0], NONE)
        elif state.clauses.tally[END] + 2 * (HEADER + len(clause)) < len(state.clauses.records):
            used = records[start + LAST_USED]
            used = trail.tally[CONFLICTS] if used < 0 else used
            store(state.clauses, clause, length, records[start + GLUE], used, records[start + BORN])
    trail.tally[STEPS] += len(records)
    return True


@inlined
def _meet_limits(state: State) -> bool:
    """Mend the circulation after the target has been lowered, and say whether that worked."""
    for arc in range(len(state.flow.most)):
        if state.flow.room[2 * arc] < 0 and not mend(state.flow, 2 * arc):
            _learn_knapsack(state)
            return False
    return True
