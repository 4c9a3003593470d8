"""One search for one falling target: setting it up, feeding it and tidying it between slices."""

from __future__ import annotations

import numpy as np

from mmtool.flow import tuning
from mmtool.flow.engines.learning import clauses, knapsacks
from mmtool.flow.engines.learning.circulation import VISITS, new_circulation
from mmtool.flow.engines.learning.formula import Formula
from mmtool.flow.engines.learning.order import new_order
from mmtool.flow.engines.learning.search import search
from mmtool.flow.engines.learning.state import Journal, State, new_scratch
from mmtool.flow.engines.learning.trail import CONFLICTS, SIZE, STEPS, new_trail
from mmtool.flow.engines.learning.witness import Witness
from mmtool.runtime.jit import is_loaded, sized
from reductions.exact import Rational


class Solver:
    """Looks for a cut that a flow of value below `target` saturates.

    After each slice, `work` is its nominal seconds and `learnt` its journal.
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
        room = 2 * len(formula.records) + tuning.CLAUSE_ROOM
        self.state = State(
            new_trail(variables),
            new_order(activity, inside),
            clauses.new_clauses(variables, room),
            knapsacks.new_knapsacks(
                len(formula.arcs), 3 * tuning.KNAPSACKS, 8 * variables + tuning.KNAPSACK_ROOM
            ),
            new_circulation(formula.graph, formula.least, formula.most(target)),
            Journal(np.empty(4 * variables + tuning.JOURNAL_ROOM, np.int32), np.zeros(1, np.int64)),
            new_scratch(variables),
        )
        self._clause_count = len(formula.arcs) * 3 + formula.flows.node_count
        self._most_learnt = tuning.FIRST_CLAUSES
        self._is_compiled = is_loaded(search) or variables > tuning.INTERPRETED_VARIABLES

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
        steps = tuning.SEARCH_STEPS if self._is_compiled else 0
        status = sized(search, self._is_compiled)(state, given, steps, self.formula.flows.halt)
        self._is_compiled |= state.trail.tally[CONFLICTS] >= tuning.RESTART_CONFLICTS
        steps = int(state.trail.tally[STEPS] + state.flow.tally[VISITS])
        self.work = 1e-4 + tuning.SECONDS_PER_SEARCH_STEP * steps
        self.learnt = state.journal.records[: state.journal.end[0]].copy()
        if self.witness:
            self.witness.learnt(self.learnt)
        return status

    def _tidy_knapsacks(self) -> None:
        pool = self.state.pool
        size = pool.size[0]
        if size >= 2 * tuning.KNAPSACKS or pool.starts[size] > 0.75 * len(pool.arcs):
            self._keep_knapsacks(tuning.KNAPSACKS)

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
            self._most_learnt += tuning.MORE_CLAUSES
