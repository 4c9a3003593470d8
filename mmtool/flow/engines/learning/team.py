"""Several searches on one network, which pass each other their clauses.

One search aims at the *top*, the highest bound that may still be proven. The others are *climbers*,
which work on the lower targets that `ladder.py` chooses.
"""

from __future__ import annotations

import itertools
import math
import threading
from collections import deque
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from mmtool.flow.engines.learning.formula import Formula
from mmtool.flow.engines.learning.ladder import Ladder
from mmtool.flow.engines.learning.search import FOUND, REFUTED
from mmtool.flow.engines.learning.solver import Solver
from mmtool.flow.engines.learning.witness import Witness, literal_names
from mmtool.flow.witnesses import Witnesses
from mmtool.runtime.incumbent import Incumbent
from mmtool.runtime.run import Run
from mmtool.runtime.work import WAIT, Slices, Worker, tuned
from reductions.exact import Rational

# The opening lasts for this much work. More closes further networks without the ladder, and leaves
# the others longer without a bound.
OPENING = tuned(1.2)
# The search at the top rests while that is this many rungs above the bound. More lets it find
# solutions, and takes time from the bound.
OUT_OF_REACH = tuned(6.0)
# More climbers would mostly repeat each other's work, and each holds up to about 60 MB.
MOST_CLIMBERS = 8
# The clauses of so many slices are kept for a search that joins late.
LETTERS = 500


class Letter(NamedTuple):
    """The records that search `author` learnt in one slice. They hold at `target` and below."""

    number: int
    author: int
    target: Rational
    records: np.ndarray


class Team:
    """The searches on one network, with their shared ladder and mail.

    A target of T asks for a value below T, so refuting it proves the bound T.

    `on_cut` is called with each search that has found a cut. It must lower `top()` to below that
    search's target, or give the search a clause against the cut. `guide()` returns the sides to try
    first. With `witnesses`, the searches share no clauses, so that the steps of each are a complete
    proof.

    Most networks are soon closed, so every search aims at the top until the team's total `work`
    exceeds `opening`.
    """

    def __init__(
        self,
        formula: Formula,
        best: Incumbent,
        run: Run,
        on_cut: Callable[[Solver], Slices[None]],
        guide: Callable[[], np.ndarray],
        top: Callable[[], Rational],
        witnesses: Witnesses | None = None,
    ) -> None:
        self._formula, self._best, self._run = formula, best, run
        self._on_cut, self._guide, self._top = on_cut, guide, top
        self._witnesses = witnesses
        self._names = literal_names(formula, witnesses.nodes) if witnesses else []
        self._ladder: Ladder | None = None
        self.work, self.opening = 0.0, min(OPENING, run.time_limit / 3)
        self._mail: deque[Letter] = deque(maxlen=LETTERS)
        self._numbers, self._lock = itertools.count(), threading.Lock()

    def workers(self) -> list[Worker]:
        """Return one search at the top, and enough climbers to use every thread without it."""
        count = min(self._run.threads, MOST_CLIMBERS)
        return [self._search(self._top, 0), *map(self._climbing, range(1, count + 1))]

    def _climbing(self, number: int) -> Worker:
        """Work on the ladder's rungs. Climbers count from 1."""
        for work in self._search(self._rung, number):
            with self._lock:
                if self._ladder and work:
                    self._ladder.charge(work)
            yield work

    def _is_needless(self, author: int, target: Rational) -> bool:
        """Say whether a search should wait instead of working on this target.

        Search 0, which aims at the top, waits while the top is far above the bound. The last
        climber waits if it aims at the top too while search 0 is at work.
        """
        top = self._top()
        if not author:
            return self._ladder is not None and self._ladder.rungs_below(top) > OUT_OF_REACH
        return author >= self._run.threads and target == top and not self._is_needless(0, top)

    def _rung(self) -> Rational:
        with self._lock:
            bound, top = math.floor(self._best.counted), self._top()
            if self.work < self.opening or bound >= top:
                return top
            if self._ladder is None:
                self._ladder = Ladder(bound, top, self._run)
            if self._ladder.rung <= bound:
                self._ladder.advance(bound, top)
            return min(self._ladder.rung, top)

    def _search(self, aim: Callable[[], Rational], author: int) -> Worker:
        """Run search number `author` on the target that `aim()` returns before each slice.

        The top may rise again for a u-flow, so a search whose target is proven waits and does not
        end.
        """
        random = np.random.default_rng([self._run.seed, author])
        activity = random.random(self._formula.flows.node_count) * (author > 0)
        solver, unread, guided_at = None, 0, None
        while True:
            if (target := aim()) <= self._best.counted or self._is_needless(author, target):
                yield WAIT
                continue
            if solver is None or target > solver.target:
                activity = activity if solver is None else solver.state.order.activity
                solver, unread = self._replace(solver, target, activity), 0
            elif target < solver.target:
                solver.lower(target)
            if guided_at != self._best.value or not author:
                guided_at, solver.inside[:] = self._best.value, self._guide()
            unread = self._read_mail(solver, author, unread)
            status = solver.advance()
            if not self._witnesses:
                with self._lock:
                    self._mail.append(Letter(next(self._numbers), author, target, solver.learnt))
            if status == REFUTED:
                if self._witnesses and solver.witness:
                    self._witnesses.keep(solver.witness.stream, int(target))
                    solver.witness = None
                self._best.raise_bound(target, "learning", is_logged=True)
            elif status == FOUND:
                for work in self._on_cut(solver):
                    self.work += work
                    yield work
            self.work += solver.work
            yield solver.work

    def _replace(self, old: Solver | None, target: Rational, activity: np.ndarray) -> Solver:
        if old is not None and old.witness:
            old.witness.stream.discard()
        witness = Witness(self._witnesses, self._names) if self._witnesses else None
        return Solver(self._formula, target, activity, self._guide(), witness)

    def _read_mail(self, solver: Solver, reader: int, unread: int) -> int:
        """Give a solver the others' letters for its target, from number `unread` on.

        Return the number of the next letter to read.
        """
        with self._lock:
            letters = list(
                itertools.takewhile(lambda new: new.number >= unread, reversed(self._mail))
            )
        for letter in reversed(letters):
            if letter.author != reader and letter.target == solver.target:
                solver.add(letter.records)
        return letters[0].number + 1 if letters else unread
