"""One search for one falling target: setting it up, feeding it and tidying it between slices."""

from __future__ import annotations

import numpy as np

from mmtool.flow.engines.learning import clauses, knapsacks
from mmtool.flow.engines.learning.circulation import VISITS, new_circulation
from mmtool.flow.engines.learning.formula import Formula
from mmtool.flow.engines.learning.order import new_order
from mmtool.flow.engines.learning.search import RESTART_CONFLICTS, search
from mmtool.flow.engines.learning.state import Journal, State, new_scratch
from mmtool.flow.engines.learning.trail import CONFLICTS, SIZE, STEPS, new_trail
from mmtool.flow.engines.learning.witness import Witness
from mmtool.runtime.compiler.jit import INTERPRETED_EDGES, is_loaded, sized
from mmtool.runtime.work import CALL, STEP, tuned
from reductions.exact import Rational

# After a slice of this much work the searches exchange their clauses. Less shares them sooner, and
# costs more calls.
SLICE = tuned(0.003)
# So many knapsacks survive a tidying. More of them spare conflicts, and make each one dearer.
KNAPSACKS = tuned(1000)
# So many clauses are learnt before the first tidying, and a seventh more before each further one.
# More of them spare conflicts, and make each one dearer.
FIRST_CLAUSES = tuned(4000)
# The stores hold so many numbers beyond the network's own, which bounds their memory. A small
# network gets less, since there may be thousands of such parts at once.
CLAUSE_ROOM, KNAPSACK_ROOM, JOURNAL_ROOM = 2**22, 2**19, 2**17


class Solver:
    """Looks for a cut that a flow of value below `target` saturates.

    After each slice, `work` is the estimated seconds of that slice. `learnt` holds the records of
    the clauses and knapsacks that it learnt.
    """

    def __init__(
        self,
        formula: Formula,
        target: Rational,
        activity: np.ndarray,
        inside: np.ndarray,
        witness: Witness | None = None,
    ) -> None:
        self.formula, self.target, self.witness = formula, target, witness
        self.work, self.learnt = 0.0, np.zeros(0, dtype=np.int32)
        variables, self._given = formula.variables, [formula.records]
        most = 16 * variables**2
        room = 2 * len(formula.records) + min(CLAUSE_ROOM, most)
        journal = np.empty(4 * variables + min(JOURNAL_ROOM, most), np.int32)
        self.state = State(
            new_trail(variables),
            new_order(activity, inside),
            clauses.new_clauses(variables, room),
            knapsacks.new_knapsacks(
                len(formula.arcs), 3 * KNAPSACKS, 8 * variables + min(KNAPSACK_ROOM, most)
            ),
            new_circulation(formula.graph, formula.least, formula.most(target)),
            Journal(journal, np.zeros(1, np.int64)),
            new_scratch(variables),
        )
        self._clause_count = len(formula.arcs) * 3 + formula.flows.node_count
        self._most_learnt = FIRST_CLAUSES
        is_large = 25 * variables > INTERPRETED_EDGES or formula.flows.is_worth_compiling
        self._is_compiled = is_loaded(search) or is_large

    @property
    def inside(self) -> np.ndarray:
        """The sides that the nodes had last, and will be tried on first."""
        return self.state.order.was_inside

    def add(self, records: np.ndarray) -> None:
        """Take in clauses that hold at this target."""
        self._given.append(records)

    def lower(self, target: Rational) -> None:
        """Go on at a lower target. The clauses still hold; the knapsacks would be too loose."""
        flow, most = self.state.flow, self.formula.most(target)
        flow.room[::2] += most - flow.most
        flow.most[:], self.target = most, target
        self._keep_knapsacks(0)

    def advance(self) -> int:
        """Search for one slice, and return `PAUSED`, `FOUND` or `REFUTED`."""
        state = self.state
        self._tidy_knapsacks()
        self._tidy_clauses()
        given, self._given = np.concatenate([self.learnt[:0], *self._given]), []
        state.journal.end[0] = 0
        steps = int(SLICE / (2 * STEP)) if self._is_compiled else 0
        status = sized(search, self._is_compiled)(state, given, steps, self.formula.flows.halt)
        self._is_compiled |= state.trail.tally[CONFLICTS] >= RESTART_CONFLICTS
        steps = int(state.trail.tally[STEPS] + state.flow.tally[VISITS])
        self.work = 5 * CALL + 2 * STEP * steps
        self.learnt = state.journal.records[: state.journal.end[0]].copy()
        if self.witness:
            self.witness.learnt(self.learnt)
        return status

    def _tidy_knapsacks(self) -> None:
        pool = self.state.pool
        size = pool.size[0]
        if size >= 2 * KNAPSACKS or pool.starts[size] > 0.75 * len(pool.arcs):
            self._keep_knapsacks(KNAPSACKS)

    def _keep_knapsacks(self, most: int) -> None:
        kept = knapsacks.keep_recent(self.state.pool, most)
        if self.witness:
            self.witness.settled(self._settled())
            self.witness.kept_knapsacks(kept)

    def _settled(self) -> np.ndarray:
        return self.state.trail.literals[: self.state.trail.tally[SIZE]]

    def _tidy_clauses(self) -> None:
        """Halve the learnt clauses when they are too many, or leave too little room for more."""
        store, now = self.state.clauses, self.state.trail.tally[CONFLICTS]
        learnt = int(store.tally[clauses.RECORDS]) - self._clause_count
        needed = store.tally[clauses.END] + sum(map(len, self._given))
        if learnt > self._most_learnt or needed > 0.75 * len(store.records):
            kept, births = clauses.take_out(store, now)
            self._given.insert(0, kept)
            if self.witness:
                self.witness.settled(self._settled())
                self.witness.forgot_clauses(births)
            self._most_learnt += FIRST_CLAUSES // 7
