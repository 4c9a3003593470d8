"""A brief search settles small and dense components here, before the other engines are loaded."""

from __future__ import annotations

from mmtool.matching.core.component import Component
from mmtool.matching.engines.bitset.engine import BITSET, BRIEF_BITSET
from mmtool.matching.workbench import Workbench
from mmtool.runtime.compiler.jit import INTERPRETED_EDGES
from mmtool.runtime.engine import Engine
from mmtool.runtime.run import Run
from mmtool.runtime.scheduler import run_schedule
from mmtool.runtime.shares import Schedule
from mmtool.runtime.work import FIRST_SLICE, LONGEST_SLICE, tuned

# A component of up to this many vertices is small. More spares further graphs the loading of numba,
# and wastes the interpreter's time on those that need it after all.
SMALL_VERTICES = tuned(32)
# A small component gets this much work from the interpreter. More has the same gain and cost as for
# SMALL_VERTICES.
SMALL_WORK = tuned(0.004)
# A larger component is dense if each vertex is joined to this share of the others on average. Less
# gives more of them to the bitset search first, and delays those that it cannot solve.
DENSITY = tuned(0.06)


def search_at_once(components: list[Component], run: Run) -> None:
    """Give each component that suits it a little of the bitset search, on this thread."""
    are_few = sum(component.edge_count for component in components) <= INTERPRETED_EDGES
    for component in components:
        if are_few or component.costs.dtype != object:  # No compiled loop takes such weights.
            for engine, work in _stages(component):
                if not (component.best.is_settled or run.stopped):
                    run_schedule(Schedule({engine: [1]}), [Workbench(component)], run, work)


def _stages(component: Component) -> list[tuple[Engine[Workbench], float]]:
    """Return the engines to try on a component in turn, each with the work that it gets.

    With weights only small components get any. Each edge of a vertex is then a branch of its own,
    so density is of no help.
    """
    n, degree = component.vertex_count, 2 * component.edge_count / component.vertex_count
    if component.weights is not None:
        work = 2 * SMALL_WORK if n * degree <= 8 * SMALL_VERTICES else FIRST_SLICE
        return [(BRIEF_BITSET, work)] * (n <= SMALL_VERTICES)
    if n <= SMALL_VERTICES and component.log is not None:
        from mmtool.matching.engines.enumeration import BRIEF_ENUMERATION

        return [(BRIEF_ENUMERATION, LONGEST_SLICE)]
    if n <= SMALL_VERTICES or (degree >= DENSITY * n and n <= 5 * SMALL_VERTICES):
        work = SMALL_WORK if n <= SMALL_VERTICES else FIRST_SLICE
        return [(BRIEF_BITSET, work), (BITSET, LONGEST_SLICE)]
    return []
