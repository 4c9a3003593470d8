"""The branch and cut alone, on random small programs, against enumeration."""

import numpy as np
import pytest
from scipy import optimize

from mmtool.cutting.batch import Batch
from mmtool.cutting.checking import Checker
from mmtool.cutting.cuts.rounding import rounded_sums
from mmtool.cutting.frontier import Frontier, Node
from mmtool.cutting.problem import Problem
from mmtool.cutting.program import LOWER, UPPER, new_program
from mmtool.cutting.relaxation import Relaxation
from mmtool.cutting.workers import BranchAndCut
from mmtool.runtime.compiler import LANES
from tests.mmtool.cutting.programs import KINDS, as_sparse, dense, random_program, unsolved
from tests.workers import POOR_LP, finish, in_turns, tune

SOME_OR_MANY = pytest.mark.parametrize(
    "count", [25, pytest.param(100, marks=pytest.mark.exhaustive)]
)


def solve(program, solutions, threads=1, branching=slice(None)):
    """Check the answer, and that no bound on the way passes the optimum. Return the tree."""
    problem = unsolved(program, branching)
    best, search = problem.best, BranchAndCut(problem, seed=0)
    optimum = (solutions @ program.cost).min() if len(solutions) else best.value
    for _ in in_turns(search.workers(threads)):
        assert best.bound <= optimum
    assert best.bound == best.value == optimum
    if len(solutions):
        assert (solutions == best.solution).all(axis=1).any()
        assert best.solution @ program.cost == optimum
    else:
        assert best.solution is None
    return search.tree


@SOME_OR_MANY
@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.sampled
def test_every_optimum_and_every_infeasibility_is_proven(kind, count):
    cases = [random_program(kind, seed) for seed in range(count)]
    for program, solutions in cases:
        solve(program, solutions)
    assert count / 2 < sum(len(solutions) > 0 for _, solutions in cases)


@SOME_OR_MANY
@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.bounds
def test_so_they_are_by_the_tree_without_help(kind, count, monkeypatch):
    tune(monkeypatch, POOR_LP)
    monkeypatch.setattr(Problem, "round", lambda *_: ())
    trees = [
        solve(*random_program(kind, seed), threads=1 + seed % 3, branching=slice(seed % 2, None))
        for seed in range(count)
    ]
    assert np.mean([tree.nodes for tree in trees]) > 3


@pytest.mark.parametrize(
    "limit", ["workers.NODE_MEMORY", "frontier.MOST_NODES", "search.MOST_LANE_COLUMNS"]
)
def test_the_tree_under_its_limits(limit, monkeypatch):
    tune(monkeypatch, POOR_LP | {f"cutting.{limit}": 0})
    for seed in range(20):
        solve(*random_program("integer", seed), threads=2)


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.sampled
def test_no_rounded_sum_removes_a_solution(kind):
    random, cutting = np.random.default_rng(0), 0
    for seed in range(60):
        program, solutions = random_program(kind, seed)
        sums = as_sparse(random.integers(4, size=(12, program.given)))
        point = random.uniform(*program.bounds)
        cuts = rounded_sums(program, sums, random.integers(2, 6, 12), point)
        table = dense(cuts.matrix, len(point))
        assert (solutions @ table.T >= cuts.demand).all()
        cutting += (table @ point < cuts.demand).sum()
    assert cutting > 50


def odd_cycle(_kind, seed):
    """Neighbours on a cycle of five add up to an odd demand, within bounds that are not 0 and 1."""
    random, table = (
        np.random.default_rng(seed),
        np.eye(5, dtype=int) + np.eye(5, dtype=int)[[1, 2, 3, 4, 0]],
    )
    lower = random.integers(-4, 4, 5)
    demand = table @ lower + random.choice([1, 3])
    points = lower + np.array(list(np.ndindex(*[4] * 5)))
    program = new_program(np.ones(5, int), np.stack([lower, lower + 3]), as_sparse(table), demand)
    return program, points[(points @ table.T >= demand).all(axis=1)]


@pytest.mark.parametrize("make", [random_program, odd_cycle])
@pytest.mark.bounds
def test_parity_cuts_are_found_and_remove_no_solution(make):
    found = 0
    for seed in range(60):
        program, solutions = make("binary", seed)
        problem = unsolved(program)
        relaxation = Relaxation(problem, problem.separators, seed)
        for _ in range(3):
            finish(relaxation.solve(program.bounds, 400))
            keep = relaxation.point.dual >= 0
            found += finish(relaxation.revise(relaxation.point.primal, keep, 20, 1000, True))
        rows = relaxation.program.rows
        assert (solutions @ dense(rows.matrix, len(program.cost)).T >= rows.demand).all()
    assert found > 20


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.sampled
def test_any_multipliers_keep_every_better_solution(kind):
    random, narrowed, closed = np.random.default_rng(0), 0, 0
    for seed in range(60):
        program, solutions = random_program(kind, seed)
        relaxation = Relaxation(unsolved(program), [], 0)
        finish(relaxation.solve(program.bounds, 400))
        costs = solutions @ program.cost
        for noise in (0, 0.02, 0.5, 1e30, np.nan) if len(costs) else ():
            bounds, checker = program.bounds.copy(), Checker(program)
            column, side = int(random.integers(len(program.cost))), int(random.integers(2))
            at = int(random.integers(bounds[LOWER, column], int(bounds[UPPER, column]) + 1))
            value = int(random.choice(costs) + random.integers(2))
            obeys = solutions[:, column] >= at if side == LOWER else solutions[:, column] <= at
            better, bound = solutions[obeys & (costs < value)], value
            if checker.decide(bounds, (column, side, at)):
                before = bounds.copy()
                multipliers = relaxation.multipliers + noise * random.normal(size=program.given)
                bound = checker.bound(multipliers, bounds, value)
                narrowed += bound < value and (bounds != before).any()
            assert (better @ program.cost >= bound).all()
            assert ((bounds[LOWER] <= better) & (better <= bounds[UPPER])).all()
            closed += bound == value
    # A column is only ever fixed at a bound, which is rare for a wide one.
    assert closed > 5 and narrowed > (0 if kind == "wide" else 5)


def test_each_lane_solves_its_own_relaxation():
    random = np.random.default_rng(1)
    table, cost = random.integers(4, size=(8, 12)), random.integers(1, 9, 12)
    program = new_program(cost, np.outer([0, 9], np.ones(12)), as_sparse(table), np.full(8, 40))
    problem, optima = unsolved(program), []
    batch = Batch(problem, program, LANES)
    for lane in range(LANES):
        bounds = np.stack([random.integers(2, size=12), random.integers(5, 10, 12)])
        batch.load(lane, bounds, problem.start())
        optima.append(optimize.linprog(cost, -table, np.full(8, -40), bounds=bounds.T).fun)
    bounds, guesses = finish(batch.solve(40_000))
    assert len(set(np.round(optima))) > LANES / 2
    assert bounds == pytest.approx(optima, rel=0.01) and guesses == pytest.approx(optima, rel=0.01)


def test_wide_columns_that_narrow_each_other_do_not_hang():
    table, bounds = np.array([[1, -1], [-1, 1]]), np.outer([0, 2**40], [1, 1])
    program = new_program(np.ones(2, int), bounds, as_sparse(table), np.ones(2, int))
    assert Checker(program).decide(bounds, (0, LOWER, 1))
    assert 1 <= bounds[LOWER, 0] < 100


@pytest.mark.parametrize(
    ("cost", "entry", "upper"), [(2**61, 1, 2), (1, 2**30, 2**13), (0, 0, 2**50)]
)
def test_numbers_that_could_overflow_are_refused(cost, entry, upper):
    with pytest.raises(ValueError, match="too large"):
        new_program(
            np.array([cost]), np.array([[0], [upper]]), as_sparse(np.array([[entry]])), np.zeros(1)
        )


def test_a_worker_leaves_nodes_to_one_that_waits():
    root = Node((), 0, np.zeros(1, np.int8), None, 0.0)
    frontier = Frontier(root, memory=0)
    assert len(frontier.lend(0, 16)) == 1
    assert frontier.lend(1, 16) == []
    frontier.give_back(0, [Node((), bound, root.bounds, None, 0.0) for bound in range(5)])
    assert [node.bound for node in frontier.lend(1, 16)] == [0, 1, 2]
    assert [node.bound for node in frontier.lend(0, 16)] == [3, 4]
