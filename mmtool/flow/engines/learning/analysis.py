"""From a conflict to a clause: resolution back to the first unique implication point."""

from mmtool.flow.engines.learning.clauses import explain_clause
from mmtool.flow.engines.learning.knapsacks import explain_knapsack
from mmtool.flow.engines.learning.order import bump
from mmtool.flow.engines.learning.state import State
from mmtool.flow.engines.learning.trail import CONFLICTS, DEPTH, KNAPSACK, NONE, SIZE
from mmtool.runtime.compiler.jit import inlined, lean


@lean
def analyse(state: State, conflict: int) -> int:
    """Learn a clause from a conflict. Leave it in `scratch.clause`, and return its length.

    All its literals are false, and only the first is of the current level. Invariant of the loop:
    the clause so far has `length - 1` literals of lower levels, and `pending` marked literals of
    the current level, which lie before `place` on the trail.
    """
    trail, scratch = state.trail, state.scratch
    length, marks, pending, place = 1, 0, 0, trail.tally[SIZE]
    reason, implied = conflict, NONE
    while True:
        for index in range(_explain(state, reason, implied)):
            literal = scratch.reason[index]
            variable = literal >> 1
            if scratch.is_marked[variable] or not trail.level[variable]:
                continue
            scratch.is_marked[variable], scratch.marked[marks] = True, variable
            marks += 1
            _credit(state, variable)
            if trail.level[variable] == trail.tally[DEPTH]:
                pending += 1
            else:
                scratch.clause[length], length = literal, length + 1
        place -= 1
        while not scratch.is_marked[trail.literals[place] >> 1]:
            place -= 1
        implied, pending = trail.literals[place] >> 1, pending - 1
        if not pending:
            break
        reason = trail.reason[implied]
    scratch.clause[0] = trail.literals[place] ^ 1
    length = _without_implied(state, length)
    for index in range(marks):
        scratch.is_marked[scratch.marked[index]] = False
    return length


@inlined
def prepare_watches(state: State, length: int) -> int:
    """Move the literal of the highest lower level to place 1, and return the clause's glue.

    The *glue* is the number of different levels among the literals.
    """
    clause, level, stamps = state.scratch.clause, state.trail.level, state.scratch.level_stamp
    glue = 1
    for index in range(1, length):
        own = level[clause[index] >> 1]
        glue += int(stamps[own] != state.trail.tally[CONFLICTS])
        stamps[own] = state.trail.tally[CONFLICTS]
        if own > level[clause[1] >> 1]:
            clause[1], clause[index] = clause[index], clause[1]
    return glue


@inlined
def _explain(state: State, reason: int, implied: int) -> int:
    """Write the false literals behind an implied variable, or a conflict, to `scratch.reason`."""
    out = state.scratch.reason
    if reason >= 0:
        return explain_clause(state.clauses, state.trail, reason, out)
    knapsack = KNAPSACK - reason
    return explain_knapsack(state.pool, state.flow.least, state.trail, knapsack, implied, out)


@inlined
def _credit(state: State, variable: int) -> None:
    """Raise a node's activity. Only nodes are decided, so an arc credits its two ends."""
    arc_count = len(state.flow.least)
    if variable >= arc_count:
        bump(state.order, variable - arc_count, 1.0)
    else:
        for half in range(2 * variable, 2 * variable + 2):
            bump(state.order, state.flow.graph.head[half], 0.5)


@inlined
def _without_implied(state: State, length: int) -> int:
    """Drop the literals whose reason lies within the clause, and return the new length."""
    trail, scratch, kept = state.trail, state.scratch, 1
    for place in range(1, length):
        variable = scratch.clause[place] >> 1
        is_needed = trail.reason[variable] == NONE
        if not is_needed:
            for index in range(_explain(state, trail.reason[variable], variable)):
                other = scratch.reason[index] >> 1
                is_needed |= not scratch.is_marked[other] and trail.level[other] > 0
        if is_needed:
            scratch.clause[kept], kept = scratch.clause[place], kept + 1
    return kept
