"""The survey of the changes to a network."""

from __future__ import annotations

from dataclasses import replace
from functools import cached_property

import numpy as np

from mmtool.flow.core.descent import Descent
from mmtool.flow.core.flows import Flows
from mmtool.flow.core.shrink import useful_arcs
from mmtool.flow.engines.cutting import CUTTING
from mmtool.flow.hull.model import Hull
from mmtool.flow.hull.problem import HullProblem
from mmtool.flow.hull.states import states_of
from mmtool.flow.workbench import FlowWorkbench
from mmtool.planning.changes.arc_selectors import removing, taking
from mmtool.planning.changes.paths import OnlyPaths
from mmtool.planning.changes.survey import Survey
from mmtool.planning.changes.together import Selectors
from mmtool.result import FlowResult, NetworkResult, Result
from mmtool.runtime.incumbent import Incumbent
from mmtool.runtime.run import Run
from mmtool.runtime.shares import Schedule
from reductions.aliases import JsonObject
from reductions.exact import Exact
from reductions.forward import Closing, by_lengths
from reductions.problems import flow
from reductions.problems.amounts.faults import require_limits
from reductions.problems.network import Network
from reductions.problems.uflow import usable_part
from reductions.problems.walks import directed_cycle

_NEVER_STOPPED = np.zeros(1, dtype=np.int64)


class NetworkSurvey(Survey):
    """The changes of one kind to a network. Change k sets `_arcs[k]` to the capacity `_after[k]`.

    The last `candidates` arcs of the `whole` network may be added, and are closed in the base. The
    arcs in the mask `barred` stay closed whatever is changed. Taking an arc fills the only path
    through it.

    `is_idle` marks the changes that cannot alter the optimum. `is_local` marks those that affect no
    other arc. With forward traffic, a change that may move the shortest paths is not local, because
    it may open or close other arcs.
    """

    problem = "flow"
    base: Network

    def __init__(
        self,
        whole: Network,
        kind: str,
        candidates: int,
        barred: np.ndarray,
        arcs: np.ndarray | None = None,
    ) -> None:
        self.kind, self._barred = kind, barred
        self._closing = whole.lengths if isinstance(whole.lengths, Closing) else None
        self.numbers = whole.capacities if self._closing is None else self._closing.capacities
        self._whole = _with_room(replace(whole, capacities=self.numbers))
        units = self._whole.capacities.units
        is_candidate = np.arange(whole.arc_count) >= whole.arc_count - candidates
        self._stated = np.where(is_candidate, 0, units)
        self.base = self._network(self._stated)
        self._flows = Flows(self.base.plain(), _NEVER_STOPPED)
        if kind == "take":
            self._paths = OnlyPaths(self._flows)
        self._arcs = self._listed(is_candidate) if arcs is None else arcs
        if kind == "take":
            self._after = units[self._arcs] - np.array(
                [self._paths.amounts[arc] for arc in self._arcs], units.dtype
            )
        else:
            after = {"remove": 0 * units, "raise": units + self.numbers.scale, "add": units}
            self._after = after[kind][self._arcs]
        super().__init__(len(self._arcs))
        self.is_local, self.is_idle = self._reach_of_changes()

    def _listed(self, is_candidate: np.ndarray) -> np.ndarray:
        """Return the arcs to change. With forward traffic, only forward arcs are changed."""
        if self.kind == "take":
            return np.array(sorted(self._paths.amounts), dtype=np.int64)
        is_there = (
            self.base.is_open if self._closing else (self._stated > 0) | (self.kind == "raise")
        )
        is_limited = ~self._whole.is_unlimited
        masks = {"remove": is_there, "raise": is_there & is_limited, "add": is_candidate}
        return np.flatnonzero(masks[self.kind])

    def _network(self, stated: np.ndarray) -> Network:
        network = replace(self._whole, capacities=self.numbers.like(stated))
        if self._closing is not None:
            network = by_lengths(network, self._closing.name, self._closing.lengths)
        units = np.where(self._barred, 0, network.capacities.units)
        return replace(network, capacities=self.numbers.like(units))

    def _reach_of_changes(self) -> tuple[np.ndarray, np.ndarray]:
        """Return the masks of the local changes and of the idle changes.

        Changing an arc is idle if the arc lies on no way between the terminals. Raising an arc is
        also idle if it can already carry all that can reach its tail, or all that can leave its
        head.
        """
        flows, arcs, is_local = self._flows, self._arcs, np.ones(len(self._arcs), dtype=bool)
        if self._closing is not None and self.kind == "add":
            return ~is_local, ~is_local
        widest = flows.capacity.astype(object)
        widest[arcs] = np.where(self._barred[arcs], 0, np.maximum(widest[arcs], self._after))
        is_idle = ~useful_arcs(flows.with_capacities(self.numbers.like(widest).units))[arcs]
        if self.kind == "raise":
            is_inner = ~(flows.is_source | flows.is_sink)
            for near, far in ((flows.tails, flows.heads), (flows.heads, flows.tails)):
                passing = flows.total_at(far, flows.capacity)[near]
                is_idle |= (is_inner[near] & (passing <= flows.capacity))[arcs]
        elif self.kind == "remove" and isinstance(closing := self.base.lengths, Closing):
            # The arcs that the only source cannot reach are on none of the ways that matter.
            is_local = ~closing.is_shortest[arcs] | (is_idle & (len(self.base.sources) == 1))
        return is_local, is_idle & is_local

    def subject(self, change: int) -> JsonObject:
        """Name the arc by its ends, and by its number from 1, as parallel arcs share their ends."""
        arc = int(self._arcs[change])
        return {"edge": self._whole.ends(arc)} | ({} if self.kind == "add" else {"arc": arc + 1})

    def _taken(self, change: int | None) -> np.ndarray:
        """Return the flow that a change sends in advance."""
        taken = np.zeros_like(self._flows.capacity)
        if change is not None and self.kind == "take":
            arc = int(self._arcs[change])
            taken[self._paths.through(arc)] = self._paths.amounts[arc]
        return taken

    def changed(self, change: int) -> tuple[Network, int]:
        """Return the changed network, and the value of any path that is filled in advance.

        Such a path uses up that much capacity on each of its arcs.
        """
        arc, taken = self._arcs[change], self._taken(change)
        stated = self._flows.capacity - taken if self.is_local[change] else self._stated
        if self.kind != "take":
            stated = stated.astype(self._after.dtype)
            stated[arc] = 0 if self._barred[arc] else self._after[change]
        if not self.is_local[change]:
            return self._network(stated), 0
        return replace(self.base, capacities=self.numbers.like(stated)), int(taken[arc])

    def solution_of(self, result: Result, change: int | None) -> np.ndarray:
        """Return the amounts on the arcs."""
        assert isinstance(result, NetworkResult)
        return result._amounts.units + self._taken(change)

    def value_of(self, solution: np.ndarray, change: int | None) -> int | None:
        """Return the value of the flow after the change, or None if it is no solution.

        The flow must include what is sent in advance, and the rest of it must be maximal.
        """
        network = self.base if change is None else self.changed(change)[0]
        is_right = flow.check(network, self.numbers.like(solution - self._taken(change)))
        return self._flows.value(solution) if is_right else None

    def survives(self, solution: np.ndarray) -> np.ndarray:
        """Mark the changes after which a solution of the base keeps its value.

        More capacity on a full arc is harmless unless paths with room lead both from the source to
        the arc and from the arc to the sink. A new cycle with room may have to be filled, but that
        keeps the value. This argument fails if flow can return to the source.
        """
        flows, arcs = self._flows, self._arcs
        if self.kind == "take":
            return solution[arcs] >= flows.capacity[arcs] - self._after
        if self.kind == "remove":
            return self.is_idle | (self.is_local & (solution[arcs] == 0))
        room = flows.room(flows.capacity - solution)
        before = flows.reached(room, flows.is_source)[flows.tails[arcs]]
        after = flows.reached(room, flows.is_sink, backward=True)[flows.heads[arcs]]
        has_return = ((flows.gain < 0) & ~self._barred).any()
        is_harmless = (solution < flows.capacity)[arcs] | ~((before & after) | has_return)
        return self.is_idle | (self.is_local & is_harmless)

    def floors(self) -> np.ndarray:
        """Return a lower bound for each change.

        Removing an arc lowers the optimum by at most its capacity, because a flow that blocks the
        network without the arc blocks the base after at most that much more is sent. Idle changes
        and taken arcs keep the bound of the base.
        """
        floors = np.full(len(self._arcs), self._least_conceivable(), dtype=object)
        if self.kind == "remove":
            capacity = self._flows.capacity[self._arcs].astype(object)
            floors = np.where(self.is_local, np.maximum(floors, self.bound - capacity), floors)
        floors[self.is_idle | (self.kind == "take")] = self.bound
        return floors

    def result_of(self, solution: np.ndarray, first: Result) -> Result:
        """Return the verified flow."""
        numbers = self.bound, first.method, first.seconds, None
        return FlowResult.verified(self.base, solution, *numbers)

    def _least_conceivable(self) -> int:
        """Return a bound for every change: all arcs into the source are raised and full."""
        returning = (self._flows.gain < 0) & ~self._barred
        return -sum((self._whole.capacities.units[returning] + self.numbers.scale).tolist())

    def _start(self, change: int, run: Run) -> tuple[Flows, Incumbent, int]:
        """Return the changed network with a poor incumbent, and the value sent in advance."""
        network, offset = self.changed(change)
        flows = Flows(network.plain(), run.halt)
        first = flows.complete(np.zeros_like(flows.capacity))
        return flows, Incumbent(first, flows.value(first), flows.least_conceivable(), ""), offset

    def repair(self, change: int, run: Run, guide: np.ndarray | None = None) -> None:
        """Offer a solution from a descent that starts at the cut of the guide or of `best`."""
        flows, best, offset = self._start(change, run)
        side = (
            self._flows.source_side(self.best) if guide is None else self._hull_problem.side(guide)
        )
        if useful_arcs(flows).any():
            list(Descent(flows, best, run.seed + change).descend(side))
        self.offer(change, best.solution + self._taken(change))
        self.narrow([change], bound=best.bound + offset)

    def attempt(self, change: int, run: Run, work: float) -> None:
        """Run the branch and cut on the changed network, but only if the base is shallow."""
        if not self._is_shallow:
            return
        flows, best, offset = self._start(change, run)
        goal, schedule = FlowWorkbench(flows, best), Schedule({CUTTING: [1]})
        if useful_arcs(flows).any() and self.search(change, offset, schedule, goal, run, work):
            self.offer(change, best.solution + self._taken(change))

    @cached_property
    def _is_shallow(self) -> bool:
        return FlowWorkbench(self._flows, Incumbent(None, 0, 0, "")).is_shallow

    def selectors(self, changes: np.ndarray, run: Run) -> Selectors | None:
        """Return the selectors for as many of these changes as can have one, or None.

        An arc between the terminals is in no row of the hull, and gets no selector. The program for
        removals leaves out the flows that are solutions of the base, so it cannot prove a bound
        above that of the base.
        """
        flows, targets = self._flows, self.values.copy()
        if self.kind == "remove":
            targets = np.minimum(targets, np.array(self.bound, dtype=object))
        is_direct = (flows.is_source | flows.is_sink)[flows.network.arcs[self._arcs]].all(axis=1)
        is_wanted = self.is_local & ~is_direct & (self.bounds < targets) & (targets < np.inf)
        changes = changes[is_wanted[changes]]
        if self.kind not in ("remove", "take") or not len(changes) or not self._is_shallow:
            return None
        hull, arcs = Hull(states_of(flows), is_complete=self.kind == "take"), self._arcs[changes]
        if hull.grain > 1:
            return None
        self._hull_problem = problem = HullProblem(hull, Incumbent(None, 0, 0, ""), run.seed)

        def settle(change: int, point: np.ndarray) -> None:
            changed = Flows(self.changed(change)[0].plain(), run.halt)
            least = changed.least_flow(changed.leaving(problem.side(point)))
            if least is not None:
                self.offer(change, changed.complete(least) + self._taken(change))

        if self.kind == "remove":
            return Selectors(problem, removing(hull, arcs), changes, targets[changes], settle)
        terms = taking(hull, list(map(self._paths.through, arcs.tolist())))
        return Selectors(problem, terms, changes, targets[changes], settle)


class PathSurvey(NetworkSurvey):
    """The survey for u-flows with cycles. The base's solve carries over only to idle changes."""

    problem = "uflow"

    def begin(self, first: Result) -> None:
        """Give the idle changes the value and the bound of the base."""
        self.narrow(self.is_idle, *self.units(first))

    def restated(self, first: Result) -> Result:
        """Return the first solve, because no later solve gives a solution of the base."""
        return first

    def take(self, change: int, result: Result, offset: int) -> None:
        """Take in the solve of a changed network."""
        self.narrow([change], *self.units(result))


def network_survey(
    whole: Network, kind: str, candidates: int, paths_only: bool, no_return: bool
) -> NetworkSurvey:
    """Return the survey of a network's changes.

    With `paths_only` the problem is a u-flow. That is surveyed as a flow if no change can put a
    cycle in its way.
    """
    tails, heads = whole.arcs.T
    barred = ((heads == whole.source) | (tails == whole.sink)) & (no_return or paths_only)
    kind_of_survey = NetworkSurvey
    if paths_only and whole.forward is None:
        could_open = whole.is_open | (kind == "raise")
        widest = replace(whole, capacities=Exact(could_open.astype(np.int64)))
        barred = could_open & ~usable_part(widest).is_open
        if directed_cycle(whole.node_count, whole.arcs[could_open & ~barred]) is not None:
            kind_of_survey = PathSurvey
    survey = kind_of_survey(whole, kind, candidates, barred)
    require_limits(survey.base, paths_only)
    for change in np.flatnonzero(whole.is_unlimited[whole.arc_count - candidates :]).tolist():
        require_limits(survey.changed(change)[0], paths_only)
    return survey


def _with_room(network: Network) -> Network:
    """Enlarge the unlimited arcs, so that they still cannot fill up when another arc is raised."""
    units = network.capacities.units.astype(object)
    units[network.is_unlimited] += 2 * network.capacities.scale
    return replace(network, capacities=network.capacities.like(units))
