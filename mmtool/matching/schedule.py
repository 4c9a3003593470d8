"""This module says which engines work on a component, and for what share of the time.

The shares only decide how soon an answer comes. `runtime/shares.py` has the rules that apply them.
"""

from __future__ import annotations

from mmtool.matching.core.component import Component
from mmtool.matching.engines.balance.engine import BALANCE
from mmtool.matching.engines.bitset.edge_count import EDGE_COUNT
from mmtool.matching.engines.bitset.engine import BITSET, WEIGHTED_BITSET
from mmtool.matching.engines.cutting import CUTTING, POOLED, ROOT
from mmtool.matching.engines.dp.engine import DP
from mmtool.matching.engines.enumeration import ENUMERATION
from mmtool.matching.engines.integer_program import MIP
from mmtool.matching.engines.local.annealing import ANNEALING
from mmtool.matching.engines.local.engine import SWAPS
from mmtool.matching.engines.local.guided import GUIDED
from mmtool.matching.engines.patches.bounding import PATCHES
from mmtool.matching.engines.patches.improving import SWEEPS
from mmtool.matching.engines.quota.engine import QUOTA
from mmtool.matching.orders.decomposition import is_narrow
from mmtool.matching.workbench import Workbench
from mmtool.runtime.run import Run
from mmtool.runtime.scheduler import run_schedule
from mmtool.runtime.shares import LAST, Schedule
from mmtool.runtime.work import tuned

# A component on which the bitset search is promising is dense if a better solution exposes fewer
# than this many vertices for each unit of the mean degree. More favours the bitset search over
# branch and cut.
DENSE = tuned(4.5)
# A gap of so many typical costs at the root is too wide for branching, so patches may take over.
# Less lets them do so on more graphs, also on those that a tree would soon have closed.
WIDE_GAP = tuned(6)


def kind_of(bench: Workbench) -> str:
    """Name the column of the table that applies to a component now."""
    component, n = bench.component, bench.component.vertex_count
    if bench.patches_pay and _root_gap(bench) > WIDE_GAP:
        return "local"
    if component.is_huge:
        return "huge"
    exposed = min(n - 2 * bench.best.value, bench.free_count)
    depth = exposed * bench.free_count / (2 * len(component.required) + 1)
    is_promising = not bench.is_weighted and bench.is_promising
    if is_promising and depth < DENSE:
        return "dense"
    if bench.table_size is None:
        return "new"
    # Until the first level of patches has shown whether they pay, the gap alone decides.
    first_gap = _root_gap(bench) if bench.patches_pay is None else 0
    if is_narrow(component, bench.table_size):
        return "local" if bench.patches_pay or first_gap > WIDE_GAP / 2 else "narrow"
    if is_promising and bench.free_count <= 1000:
        return "mixed"
    return "local" if first_gap > WIDE_GAP else "sparse"


def _root_gap(bench: Workbench) -> float:
    """Return the gap that the LP leaves, in typical costs, or 0 while its cuts still close much."""
    if (tree := bench.tree) is None or not tree.is_stalling:
        return 0.0
    return (bench.best.value - tree.relaxation.bound) / tree.problem.program.unit


# fmt: off
SCHEDULE = Schedule(
    kind_of=kind_of,
    kinds=              ("local", "huge", "dense", "new", "narrow", "mixed", "sparse"),
    shares={
        DP:              (1,       1,      0.5,     12,    8,        0.5,     0.5),
        CUTTING:         (2,       LAST,   2,       12,    2,        6,       12),
        POOLED:          (1,       1,      0.1,     12,    0.1,      1,       16),
        PATCHES:         (16,      0.1,    0.1,     2,     6,        3,       2),
        QUOTA:           (LAST,    LAST,   LAST,    LAST,  64,       LAST,    LAST),
        BITSET:          (0.1,     0.1,    24,      1,     0.1,      4,       0.2),
        EDGE_COUNT:      (0.1,     0.1,    4,       4,     0.1,      4,       4),
        BALANCE:         (0.1,     0.1,    4,       1,     0.1,      4,       3),
        ENUMERATION:     (0.1,     0.1,    100,     0.1,   0.1,      0.1,     0.1),
        SWAPS:           (4,       1,      2,       6,     1,        2,       2),
        ANNEALING:       (1,       1,      1,       1,     1,        1,       1),
        GUIDED:          (2,       1,      1,       3,     1,        3,       8),
        SWEEPS:          (8,       1,      0.1,     3,     2,        0.1,     2),
        WEIGHTED_BITSET: (1,       1,      1,       1,     1,        1,       1),
        ROOT:            (4,       4,      4,       12,    4,        4,       4),
        MIP:             (1,       1,      1,       1,     1,        1,       1),
    },
)
# fmt: on

METHODS = {
    "auto": [e for e in SCHEDULE.shares if e not in (ENUMERATION, WEIGHTED_BITSET, ROOT, MIP)],
    "branch": [BITSET, WEIGHTED_BITSET, EDGE_COUNT, BALANCE],
    "dp": [DP, QUOTA],
    "cutting": [CUTTING, POOLED, PATCHES, SWAPS, ANNEALING, GUIDED],
    "local": [SWAPS, ANNEALING, SWEEPS, ROOT],
    "mip": [MIP],
}


def run_engines(components: list[Component], method: str, run: Run) -> None:
    """Run the engines of a method on all these components at once.

    With a proof, engines that can log their bounds are added.
    """
    engines = METHODS[method]
    if any(component.log for component in components):
        engines = [*engines, CUTTING, *[ENUMERATION] * (BITSET in engines)]
    for component in components:
        component.large = component.large or method != "mip"  # The others load numba anyway.
    benches = [Workbench(component, min(len(components), 8)) for component in components]
    run_schedule(SCHEDULE.only(engines), benches, run)
