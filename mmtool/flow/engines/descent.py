"""This engine descends from the cut that the quick bounds suggest, and goes on by perturbation."""

from __future__ import annotations

from mmtool.flow.core.descent import Descent
from mmtool.flow.engines.bounds import terminal_bound
from mmtool.flow.workbench import FlowWorkbench
from mmtool.runtime.engine import Engine, Gives
from mmtool.runtime.work import CALL, LOOKUP, Worker


def _descend(bench: FlowWorkbench, seed: int) -> Worker:
    yield from Descent(bench.flows, bench.best, seed).run(terminal_bound(bench.flows)[1])


DESCENT = Engine[FlowWorkbench](
    "descent",
    Gives.SOLUTIONS,
    lambda bench, run: [_descend(bench, run.seed)],
    set_up=lambda bench: 100 * CALL + 25 * LOOKUP * bench.flows.arc_count,
)
