"""Solving a peer's model on HiGHS, with its defaults but for the gap."""

import math

import highspy
import numpy as np
from scipy import sparse

from benchmarks.peers.general import WHOLE_GAP


def solve_mip(cost, blocks, rows, columns, integer, limit):
    """`rows` and `columns` list (count, lower, upper). The optimum must be a whole number."""
    matrix = sparse.block_array(blocks, format="csr")
    solver = highspy.Highs()
    gaps = {"mip_rel_gap": 0.0, "mip_abs_gap": WHOLE_GAP}
    for name, value in {"output_flag": False, "time_limit": limit, **gaps}.items():
        solver.setOptionValue(name, value)
    solver.passModel(
        *(len(cost), matrix.shape[0], matrix.nnz, 2, 1, 0.0, cost),
        *_bounds(columns),
        *_bounds(rows),
        *(matrix.indptr, matrix.indices, matrix.data, integer.astype(np.int32)),
    )
    solver.run()
    info = solver.getInfo()
    value, bound = info.objective_function_value, info.mip_dual_bound
    return {
        "value": math.floor(value + 1e-4) if info.primal_solution_status == 2 else None,
        "bound": math.ceil(bound - 1e-6) if math.isfinite(bound) else None,
    }


def _bounds(groups):
    for side in (1, 2):
        yield np.concatenate([np.broadcast_to(group[side], group[0]) for group in groups]) * 1.0
