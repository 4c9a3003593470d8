"""Running HiGHS in this process. `solve.py` decides where it runs."""

from __future__ import annotations

import math
from collections.abc import Callable
from typing import TYPE_CHECKING, Any

import numpy as np

from mmtool.mip.job import Job, Listener
from mmtool.mip.model import Model

if TYPE_CHECKING:
    from highspy import Highs


def run_highs(job: Job, tell: Listener, should_stop: Callable[[], bool]) -> None:
    """Solve the job, and pass each better solution and each better lower bound to `tell`."""
    import highspy

    highs = loaded(job)
    best_bound = -math.inf

    def tell_bound(dual: float, primal: float) -> None:
        # Once HiGHS prunes by its incumbent, the dual bound only covers better solutions.
        nonlocal best_bound
        if min(dual, primal) > best_bound:
            best_bound = min(dual, primal)
            tell("bound", best_bound)

    def on_poll(event: Any) -> None:
        if math.isfinite(event.data_out.mip_dual_bound):
            tell_bound(event.data_out.mip_dual_bound, event.data_out.mip_primal_bound)
        if should_stop():
            event.interrupt()

    highs.cbMipInterrupt += on_poll
    highs.cbMipImprovingSolution += lambda e: tell("solution", np.array(e.data_out.mip_solution))
    optimise(highs)
    info, status, statuses = highs.getInfo(), highs.getModelStatus(), highspy.HighsModelStatus
    solved = info.primal_solution_status == highspy.kSolutionStatusFeasible
    if solved:
        tell("solution", np.array(highs.getSolution().col_value))
    if status == statuses.kMemoryLimit:
        raise MemoryError
    if status == statuses.kInfeasible and job.start is None:
        tell("bound", math.inf)
    elif status == statuses.kOptimal and solved:
        tell_bound(info.mip_dual_bound, info.objective_function_value)


def loaded(job: Job) -> Highs:
    """Return a HiGHS object that holds the job."""
    import highspy

    highs = highspy.Highs()
    # The default relative gap, 0.01%, would call a matching optimal that is a whole edge too large.
    defaults = {"output_flag": False, "threads": 1, "mip_rel_gap": 0.0}
    defaults |= {"random_seed": job.seed}
    for name, value in {**defaults, **job.options}.items():
        highs.setOptionValue(name, value)
    model = job.model
    starts, columns, values = model.matrix()
    highs.passModel(
        *(len(model.cost), len(model.row_lower), len(values)),
        *(int(highspy.MatrixFormat.kRowwise), int(highspy.ObjSense.kMinimize), 0.0),
        *(model.cost, model.lower, model.upper, model.row_lower, model.row_upper),
        *(starts, columns, values, model.integer.astype(np.int32)),
    )
    if job.start is not None:
        everything = np.arange(len(job.start), dtype=np.int32)
        highs.setSolution(len(job.start), everything, job.start.astype(np.float64))
    return highs


def optimise(highs: Highs) -> None:
    """Run a loaded HiGHS object.

    The first run of HiGHS on a thread fixes the number of its worker threads, and HiGHS refuses any
    other number afterwards. The caller's program may have used highspy on this thread already. So a
    refused run is repeated with whatever number of workers HiGHS has.
    """
    if highs.run().name == "kError" and highs.getModelStatus().name == "kNotset":
        highs.setOptionValue("threads", 0)
        highs.run()


def nearest_point(model: Model, point: np.ndarray) -> np.ndarray:
    """Return the feasible point of a continuous model that is nearest to this one."""
    import highspy

    highs, count = loaded(Job(model, options={"qp_regularization_value": 0.0})), len(point)
    diagonal = np.arange(count + 1, dtype=np.int32)
    highs.changeColsCost(count, diagonal[:-1], -point)
    shape = int(highspy.HessianFormat.kTriangular)
    highs.passHessian(count, count, shape, diagonal, diagonal[:-1], np.ones(count))
    optimise(highs)
    if highs.getModelStatus() != highspy.HighsModelStatus.kOptimal:
        raise ArithmeticError(f"HiGHS ended a quadratic program with {highs.getModelStatus().name}")
    return np.array(highs.getSolution().col_value)


class DensePrograms:
    """Solves many tiny linear programs, and reuses one HiGHS object for all of them."""

    def __init__(self) -> None:
        import highspy

        self._highs = highspy.Highs()
        for name, value in {"output_flag": False, "threads": 1, "presolve": "off"}.items():
            self._highs.setOptionValue(name, value)
        self._kind = int(highspy.MatrixFormat.kRowwise), int(highspy.ObjSense.kMaximize), 0.0

    def best_prices(
        self, values: np.ndarray, matrix: np.ndarray, highest: np.ndarray
    ) -> tuple[np.ndarray, np.ndarray]:
        """Find prices p that nearly maximise the least entry of `values + matrix @ p`.

        Each price lies between 0 and its entry of `highest`. Return the prices and the dual
        solution, which gives each row's share in that least entry.
        """
        rows, columns = matrix.shape[0], matrix.shape[1] + 1
        self._highs.passModel(
            *(columns, rows, rows * columns, *self._kind, np.append(0 * highest, 1)),
            *(np.append(0 * highest, -np.inf), np.append(highest, np.inf)),
            *(np.full(rows, -np.inf), values),
            np.arange(0, rows * columns + 1, columns, dtype=np.int32),
            np.tile(np.arange(columns, dtype=np.int32), rows),
            np.column_stack([-matrix, np.ones(rows)]).ravel(),
            np.zeros(columns, dtype=np.int32),
        )
        optimise(self._highs)
        solution = self._highs.getSolution()
        prices = np.resize(np.append(solution.col_value, 0), columns)[:-1]
        shares = np.resize(np.append(solution.row_dual, 0), rows)
        return np.clip(np.nan_to_num(prices), 0, highest), np.abs(np.nan_to_num(shares))
