"""This module says which engines work on a network, and for what share of the time.

The shares only decide how soon an answer comes. `runtime/shares.py` has the rules that apply them.
"""

from __future__ import annotations

from mmtool.flow.engines.bounds import BOUNDS
from mmtool.flow.engines.cut_model import CUT_MODEL
from mmtool.flow.engines.cutting import CUTTING, DIVING
from mmtool.flow.engines.descent import DESCENT
from mmtool.flow.engines.learning.engine import LEARNING
from mmtool.flow.engines.learning.neighbourhoods import NEIGHBOURHOODS
from mmtool.flow.workbench import FlowWorkbench
from mmtool.runtime.run import Run
from mmtool.runtime.scheduler import run_schedule
from mmtool.runtime.shares import LAST, Schedule


def kind_of(bench: FlowWorkbench) -> str:
    """Name the column of the table that applies to a network at this point of the solve.

    The hull is strong on a *shallow* network. Such a network is *close* once its gap is below the
    precision of the LP. Any other network belongs to clause learning at first. It is *hard* once
    clause learning has failed to close it in its opening, and *stalled* some time later. Before
    that, it is *returning* if flow can come back to the source. The quick bounds are then mostly
    tight.
    """
    if bench.is_shallow:
        gap = bench.best.value - bench.best.counted
        return "close" if gap * 10**5 < abs(bench.best.value) else "shallow"
    if bench.is_hard:
        return "stalled" if bench.has_stalled else "hard"
    return "returning" if bench.has_return else "opening"


# fmt: off
SCHEDULE = Schedule(
    kind_of=kind_of,
    kinds=             ("shallow", "close", "stalled", "hard", "returning", "opening"),
    shares={
        BOUNDS:         (1,         1,       1,         1,      1,           1),
        DESCENT:        (0.2,       0.2,     1,         1,      4,           0.02),
        LEARNING:       (0.2,       6,       3,         6,      1,           2),
        CUTTING:        (3,         1,       3,         0.2,    LAST,        0.03),
        DIVING:         (8,         1,       1,         0.2,    LAST,        LAST),
        NEIGHBOURHOODS: (LAST,      LAST,    3,         1,      LAST,        LAST),
    },
)
# fmt: on

# Users cannot choose this method, which only serves as a first step.
QUICK = "bounds"
METHODS = {
    QUICK: SCHEDULE.only([BOUNDS]),
    "auto": SCHEDULE,
    # Clause learning takes over a proof whose capacities are too large for the hull.
    "cutting": Schedule({CUTTING: [3], LEARNING: [LAST], DIVING: [8]}),
    "descent": SCHEDULE.only([BOUNDS, DESCENT]),
    "learning": SCHEDULE.only([LEARNING]),
    "branch": SCHEDULE.only([LEARNING]),
    # Clause learning closes any gap that the tolerances of the MIP solver leave.
    "cut": Schedule({CUT_MODEL: [1], LEARNING: [LAST]}),
}


def run_engines(benches: list[FlowWorkbench], method: str, run: Run) -> None:
    """Run the engines of a method on the parts of a network."""
    run_schedule(METHODS[method], benches, run)
