"""Where a pass keeps its tables, and how each state came about."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from mmtool.matching.engines.dp.estimate import ENDLESS
from mmtool.matching.engines.dp.plan import Plan
from mmtool.matching.engines.dp.pool import STATE
from mmtool.runtime.compiler.jit import lean

# A table is `states[start:start + size]` while it is live, and its origins begin at `history`.
TABLE = np.dtype([(name, np.int64) for name in ("start", "size", "history", "live")])
LEDGER = np.dtype(
    [
        *((name, np.int64) for name in ("next_step", "top", "live_states", "history")),
        ("banked", np.int64),  # The sum of the least wastes of the live tables.
        ("ceiling", np.int64),  # The least total waste of any solution lost for lack of room.
    ]
)


class Tables(NamedTuple):
    """The tables of a pass. A table is *live* until a later step has used it as its input.

    Step k makes `of_step[k]`. The last entry of `of_step` is the table of no vertices at all.
    Invariant of a pass: some best solution is no better than the incumbent, or wastes at least
    `ceiling`, or is made of one state from each live table.
    """

    ledger: np.ndarray
    of_step: np.ndarray
    states: np.ndarray
    origins: np.ndarray


def new_tables(plan: Plan, beam: int, memory: int) -> Tables:
    """Reserve at most `memory` bytes. Pages that a pass does not reach are never touched."""
    most = len(plan.steps) * beam + 1
    ledger, index = np.zeros(1, dtype=LEDGER), np.zeros(len(plan.steps) + 1, dtype=TABLE)
    ledger["top"], ledger["ceiling"], index["size"][-1] = 1, ENDLESS, 1
    states = np.empty(min(most, memory // 2 // STATE.itemsize), dtype=STATE)
    states[0] = 0
    origins = np.empty((min(most, memory // 2 // 8), 2), dtype=np.int32)
    return Tables(ledger, index, states, origins)


@lean
def retire(tables: Tables, step: int) -> None:
    """Take an input table out of the live ones. Its states stay until the next `store`."""
    if step >= 0:
        table = tables.of_step[step]
        table["live"] = 0
        tables.ledger[0]["live_states"] -= table["size"]
        tables.ledger[0]["banked"] -= tables.states[table["start"]]["waste"]


@lean
def store(tables: Tables, step: int, states: np.ndarray, count: int) -> bool:
    """Keep the table of a step, or return False if the memory is used up."""
    ledger = tables.ledger[0]
    garbage = ledger["top"] - ledger["live_states"]
    if garbage > 2 * ledger["live_states"] + 8 * step or ledger["top"] + count > len(tables.states):
        _compact(tables, step)
    if ledger["top"] + count > len(tables.states):
        return False
    if ledger["history"] + count > len(tables.origins):
        return False
    table = tables.of_step[step]
    table["start"], table["history"] = ledger["top"], ledger["history"]
    table["size"], table["live"] = count, 1
    for row in range(count):
        tables.states[table["start"] + row] = states[row]
        tables.origins[table["history"] + row, 0] = states[row]["first"]
        tables.origins[table["history"] + row, 1] = states[row]["second"]
    ledger["top"] += count
    ledger["history"] += count
    ledger["live_states"] += count
    ledger["banked"] += states[0]["waste"]
    return True


@lean
def _compact(tables: Tables, steps_done: int) -> None:
    top = 1
    for step in range(steps_done):
        table = tables.of_step[step]
        if table["live"]:
            for row in range(table["size"]):
                tables.states[top + row] = tables.states[table["start"] + row]
            table["start"] = top
            top += table["size"]
    tables.ledger[0]["top"] = top


@lean
def trace_back(steps: np.ndarray, tables: Tables, row: np.ndarray, chosen: np.ndarray) -> None:
    """Mark the edges behind the final tables, which hold one state each. `row` starts as zeros."""
    for number in range(len(steps) - 1, -1, -1):
        step, origin = steps[number], tables.of_step[number]["history"] + row[number]
        row[step["first"]] = tables.origins[origin, 0]
        if step["second"] >= 0:
            row[step["second"]] = tables.origins[origin, 1]
        elif tables.origins[origin, 1] >= 0:
            chosen[tables.origins[origin, 1]] = True
