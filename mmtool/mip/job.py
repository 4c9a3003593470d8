"""The job that a MIP solver is given, and the callback through which the solver answers."""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

import numpy as np

from mmtool.mip.model import Model

if TYPE_CHECKING:
    from mmtool.runtime.run import Run

# Called with ("solution", values), ("bound", number) or ("failure", message). An infeasible model
# has the bound inf.
Listener = Callable[[str, Any], None]


@dataclass(frozen=True)
class Job:
    """A model, with the settings for solving it.

    `start` holds the values of the first columns of a feasible point to start from. Only HiGHS
    reads `options`. `seconds` and `threads` are the limits for the other solvers.
    """

    model: Model
    start: np.ndarray | None = None
    options: dict[str, float | str] = field(default_factory=dict)
    seed: int = 0
    solver: str = "highs"
    seconds: float = math.inf
    threads: int = 1

    @classmethod
    def within(cls, run: Run, model: Model, start: np.ndarray | None = None) -> Job:
        """Return a job for the run's seed, solver and remaining time."""
        return cls(model, start, {}, run.seed, run.solver, run.seconds_left(), run.threads)
