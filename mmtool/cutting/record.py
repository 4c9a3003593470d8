"""This module records a branch and cut, so that any bound that it reached can be proven.

The proof is by contradiction from the row `@better`, which says that the cost is below the bound.
For each node, the rows are added up with the node's multipliers, and `@better` is added to them.
Under the node's decisions, this *sum* is in conflict or propagates whatever `checking.py` fixed.
The sums go to disk as they come, and only the shape of the tree stays in memory. The proof walks
the tree depth first, so that the checker holds one path at a time. It leaves out everything below a
node whose bound is high enough.

A recorded program splits only columns of 0 and 1, and has no upper bound of 0. Any other column is
a number in binary, whose bounds are 0 and the most that its bits hold, and is in no rounded sum.
The proof must already have the given rows, called `@0`, `@1` and so on, and the converse of
equation i as `@-i`.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from mmtool.cutting.checking import Checker
from mmtool.cutting.program import LOWER, STATED, UPPER, Decision, Program, Rows
from mmtool.cutting.spelling import spell_cuts, spell_sum, spelled
from mmtool.proofs.log import Proof
from mmtool.proofs.steps import all_of, clause

Derive = Callable[[Rows, int, str], str]


class Sum(NamedTuple):
    """A step on disk, of `size` bytes from `start`. It shows `bound`, and may fix columns."""

    start: int
    size: int
    bound: int
    fixes: bool


@dataclass(slots=True, eq=False)
class Trace:
    """A trace lists what became of a node, in order: sums, and pairs of children.

    `decision` is the last decision of the node.
    """

    decision: Decision | None
    events: list[Sum | tuple[Trace, Trace]] = field(default_factory=list)
    has_conflict: bool = False


class Record:
    """The log of one search, which its threads share.

    `names` has the variable of each column, or its bits with spaces between them.
    `derive(cuts, number, label)` returns the steps that derive the `STATED` cut with this number.
    The stream `cuts` derives every cut so far. `_traces` lists each child after its parent.
    """

    def __init__(self, proof: Proof, names: list[str], derive: Derive) -> None:
        self._names, self._derive = names, derive
        self._spelled = spelled([name.partition(" ")[0] for name in names])
        self.cuts, self._sums = proof.stream(), proof.stream()
        self.root = Trace(None)
        self._traces = [self.root]
        self._opening: tuple[Program, np.ndarray, int] | None = None

    def add_cuts(self, program: Program, cuts: Rows) -> None:
        """Derive the cuts that are about to enter the program."""
        is_stated = cuts.divisor == STATED
        sums = iter(spell_cuts(program, cuts.take(np.flatnonzero(~is_stated)), self._spelled))
        lines = []
        for cut, divisor in enumerate(cuts.divisor.tolist()):
            label = f"@{program.next_serial + cut}"
            if divisor == STATED:
                lines.append(f"{self._derive(cuts, cut, label)}\n")
            else:
                lines.append(f"{label} pol{next(sums)} {divisor} c;\n")
        self.cuts.write("".join(lines))

    def add_sum(self, trace: Trace, checker: Checker, bound: int, fixes: bool) -> None:
        """Keep the multipliers that the checker has just used."""
        rows, shift = spell_sum(checker.multipliers, checker.serial), checker.shift
        ending = f" {1 << max(-shift, 0)} * @better {1 << max(shift, 0)} * +;\n"
        step = rows + ending.encode() if rows else b" @better;\n"
        trace.events.append(Sum(self._sums.write(step), len(step), bound, fixes))

    def close_leaf(self, trace: Trace, step: str, bound: int) -> None:
        """Note that a node of this bound ends in a conflict, after the `step` if there is one."""
        if step:
            text = f" {step}\n".encode()
            trace.events.append(Sum(self._sums.write(text), len(text), bound, fixes=True))
        trace.has_conflict = True

    def add_children(
        self, trace: Trace, decisions: tuple[Decision, Decision]
    ) -> tuple[Trace, Trace]:
        """Return the traces of the two children of a node, whose decisions cover all its cases."""
        pair = Trace(decisions[0]), Trace(decisions[1])
        self._traces += pair
        trace.events.append(pair)
        return pair

    def open_tree(self, program: Program, bounds: np.ndarray) -> None:
        """Note the root's final program and bounds. The proof deletes all cuts dropped by then."""
        self._opening = program, bounds.copy(), len(self.root.events)

    def refutation(self, bound: int, flag: str) -> Iterator[str | bytes] | None:
        """Return the steps that derive `~flag` from `@better` and the given rows.

        `flag` is a literal that holds throughout. Return None if the search has not reached
        `bound`.
        """
        refuted: dict[Trace, int] = {}
        for trace in self._traces[::-1]:
            needed = _events_needed(trace, bound, refuted)
            if needed is not None:
                refuted[trace] = needed
        return self._steps(bound, flag, refuted) if self.root in refuted else None

    def _steps(self, bound: int, flag: str, refuted: dict[Trace, int]) -> Iterator[str | bytes]:
        """Yield the cuts, and then the steps of the tree in depth-first order.

        Each level of `stack` is a node on the current path. It holds the node's remaining events,
        and the labels to delete once the node is refuted.
        """
        yield from self.cuts.blocks()
        names, has_branched = self._names, False
        path = [f"~{flag}"]
        stack: list[tuple[Iterator[Sum | Trace], list[str]]] = []
        stack.append((_used(self.root, bound, refuted), []))
        while True:
            events, labels = stack[-1]
            event = next(events, None)
            if isinstance(event, Sum):
                labels.append(f"@s{len(stack)}_{len(labels)}")
                yield f"{labels[-1]} pol".encode() + self._sums.read(event.start, event.size)
            elif event is not None:
                if not has_branched:
                    has_branched = True
                    yield from self._leave_root(bound, flag, labels)
                assert event.decision is not None
                column, side, _ = event.decision
                path.append("~" * (side == LOWER) + names[column])
                stack.append((_used(event, bound, refuted), []))
            elif len(stack) == 1:
                yield f"rup {clause(path)};"
                return
            else:
                stack.pop()
                above = stack[-1][1]
                above.append(f"@s{len(stack)}_{len(above)}")
                yield f"{above[-1]} rup {clause(path)};" + _deletion(labels)
                path.pop()

    def _leave_root(self, bound: int, flag: str, labels: list[str]) -> Iterator[str]:
        """Replace the sums from before the tree was opened by the columns that they fixed."""
        assert self._opening is not None
        (program, bounds, events), names = self._opening, self._names
        early = len(list(_used(self.root, bound, {self.root: events})))
        columns = np.flatnonzero(bounds[LOWER] == bounds[UPPER]).tolist()
        fixed = ["~" * (not bounds[UPPER, j]) + bit for j in columns for bit in names[j].split()]
        dropped = np.setdiff1d(np.arange(program.next_serial), program.serial).tolist()
        needless = labels[:early] + [f"@{row}" for row in dropped]
        yield f"rup {flag} ==> {all_of(fixed)};" + _deletion(needless)


def _events_needed(trace: Trace, bound: int, refuted: dict[Trace, int]) -> int | None:
    """Return how many of a node's events show that it has nothing below `bound`, or None."""
    has_conflict, count = trace.has_conflict, 0
    for count, event in enumerate(trace.events, 1):
        if isinstance(event, Sum):
            if event.bound >= bound:
                return count
        elif event[0] in refuted and event[1] in refuted:
            return count
    return count if has_conflict else None


def _used(trace: Trace, bound: int, refuted: dict[Trace, int]) -> Iterator[Sum | Trace]:
    for event in trace.events[: refuted[trace]]:
        if not isinstance(event, Sum):
            yield from (child for child in event if child in refuted)
        elif event.fixes or event.bound >= bound:
            yield event


def _deletion(labels: list[str]) -> str:
    return f"\ndel id {' '.join(labels)};" if labels else ""
