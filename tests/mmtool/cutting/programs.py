"""Random small programs of bounded integers, and all their solutions by enumeration."""

import itertools

import numpy as np

from mmtool.cutting.problem import Problem
from mmtool.cutting.program import new_program
from mmtool.cutting.sparse import sparse
from mmtool.runtime.incumbent import Incumbent

# For each kind: the most columns, the lower bounds, the spans, the entries and the costs.
KINDS = {
    "binary": (11, [0], [1], 3, 9),
    "integer": (6, [-3, -1, 0, 0, 2], [0, 1, 2, 3, 5], 6, 9),
    "far from 0": (5, [-1000, 0, 10**6], [1, 2, 4], 4, 9),
    "wide": (3, [-20, 0], [25, 60], 30, 100),
    "large entries": (7, [-1, 0], [1, 2], 2**30, 9),
    "large costs": (6, [-3, 0], [1, 3], 4, 2**54),
}


def as_sparse(table):
    rows, columns = table.nonzero()
    return sparse(np.count_nonzero(table, axis=1), columns, table[rows, columns])


def dense(matrix, width):
    table = np.zeros((matrix.height, width), dtype=np.int64)
    np.add.at(
        table, (np.repeat(np.arange(matrix.height), matrix.lengths), matrix.column), matrix.value
    )
    return table


def random_program(kind, seed):
    """Return a program and its solutions. The rows pass close to one point, and some cut it off."""
    random, (columns, lowers, spans, entry, price) = np.random.default_rng(seed), KINDS[kind]
    width, height = random.integers(2, columns + 1), random.integers(1, 8)
    lower = random.choice(lowers, width)
    upper = lower + random.choice(spans, width)
    table = random.integers(-entry, entry + 1, (height, width)) * (
        random.random((height, width)) < 0.6
    )
    equations = random.choice([0, 0, 1, 2]) % (height + 1)
    demand = table @ random.integers(lower, upper + 1)
    demand[equations:] -= random.integers(-1, entry, height - equations)
    cost = random.integers(-price, price + 1, width)
    points = np.array(list(itertools.product(*map(range, lower, upper + 1))))
    slack = points @ table.T - demand
    solutions = points[(slack >= 0).all(axis=1) & ~slack[:, :equations].any(axis=1)]
    program = new_program(cost, np.stack([lower, upper]), as_sparse(table), demand, equations)
    return program, solutions


def unsolved(program, branching=slice(None)):
    """Return a problem whose incumbent has no solution and no usable bound."""
    most = sum(abs(int(c)) * int(r) for c, r in zip(program.cost, program.reach, strict=True))
    return Problem(program, Incumbent(None, most + 1, -most - 1, "none"), branching)
