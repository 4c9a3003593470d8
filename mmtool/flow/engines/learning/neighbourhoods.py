"""This engine looks for better cuts close to the best one, where most nodes keep their sides.

It serves large deep networks, on which the LP says too little to guide a dive.
"""

from __future__ import annotations

import numpy as np

from mmtool.flow.core.flows import Flows
from mmtool.flow.engines.learning.engine import start_work, take_cut
from mmtool.flow.engines.learning.formula import Formula
from mmtool.flow.engines.learning.search import FOUND, PAUSED, REFUTED
from mmtool.flow.engines.learning.solver import SLICE, Solver
from mmtool.flow.workbench import FlowWorkbench
from mmtool.runtime.engine import Engine, Gives
from mmtool.runtime.incumbent import Incumbent
from mmtool.runtime.regions import FIRST_REGION, next_region
from mmtool.runtime.work import Worker, tuned

# A ball is searched for so many slices. More lets the balls grow larger, and tries fewer of them.
BALL_SLICES = tuned(10)


def neighbourhoods(flows: Flows, best: Incumbent, seed: int) -> Worker:
    """Search one *ball* after another: a set of nearby nodes, which alone may change sides.

    The next ball is larger if the search was completed in time, and otherwise smaller.
    """
    formula = Formula(flows, supported=np.zeros(flows.node_count, dtype=bool))
    random, size = np.random.default_rng(seed), min(FIRST_REGION, flows.node_count / 2)
    while size < flows.node_count:
        inside, status = flows.source_side(best.solution), PAUSED
        solver = Solver(formula, best.value, random.random(flows.node_count), inside)
        solver.add(formula.keeping(inside, ~_ball(flows, inside, int(size), random)))
        yield start_work(flows)
        for _ in range(BALL_SLICES):
            status = solver.advance()
            if status == FOUND:
                yield from take_cut(flows, best, solver)
            yield solver.work
            if status == REFUTED:
                break
            if best.value < solver.target:
                solver.lower(best.value)
        size = next_region(size, status == REFUTED)


NEIGHBOURHOODS = Engine[FlowWorkbench](
    "neighbourhoods",
    Gives.SOLUTIONS,
    lambda bench, run: [neighbourhoods(bench.flows, bench.best, run.seed)],
    set_up=lambda bench: start_work(bench.flows) + BALL_SLICES * SLICE,
)


def _ball(flows: Flows, inside: np.ndarray, size: int, random: np.random.Generator) -> np.ndarray:
    """Grow a set at random from an arc of the cut, but not through the terminals."""
    arcs, ball = flows.network.arcs, np.zeros(flows.node_count, dtype=bool)
    is_inner = ~flows.is_terminal
    ball[arcs[np.argmax(flows.leaving(inside) + random.random(len(arcs)))]] = True
    while (missing := size - int((ball & is_inner).sum())) > 0:
        near = arcs[(ball & is_inner)[arcs].any(axis=1)].ravel()
        near = near[(is_inner & ~ball)[near]]
        if not len(near):
            break
        ball[random.choice(near, min(missing, 1 + len(near) // 2))] = True
    return ball
