"""The textbook models for covers and dominating sets, with a binary for each vertex."""

import numpy as np
from scipy import sparse

from benchmarks.peers import general


def _rows(task):
    """Return the rows that need a sum of at least 1, and those that allow at most 1."""
    problem, edges = task
    ends = np.unique(edges, return_inverse=True)[1].reshape(-1, 2)
    m = len(ends)
    incidence = sparse.csr_array((np.ones(2 * m), (np.repeat(np.arange(m), 2), ends.ravel())))
    needs = incidence if problem == "vertex-cover" else (incidence.T @ incidence).sign()
    return needs, incidence if problem == "independent-dominating-set" else incidence[:0]


def gurobi(task, limit):
    needs, conflicts = _rows(task)
    solver = general.new_gurobi(limit)
    chosen = solver.addMVar(needs.shape[1], vtype="B", obj=1)
    solver.addConstr(needs @ chosen >= 1)
    solver.addConstr(conflicts @ chosen <= 1)
    return general.run_gurobi(solver)


def highs(task, limit):
    from benchmarks.peers.highs import solve_mip

    needs, conflicts = _rows(task)
    rows, n = [(needs.shape[0], 1, np.inf), (conflicts.shape[0], 0, 1)], needs.shape[1]
    return solve_mip(np.ones(n), [[needs], [conflicts]], rows, [(n, 0, 1)], np.ones(n), limit)
