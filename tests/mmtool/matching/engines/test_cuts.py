"""The cuts, the LP and the integer checks, each against the list of all solutions."""

import itertools

import networkx as nx
import numpy as np
import pytest
from scipy import optimize

from mmtool.matching import tuning
from mmtool.matching.core.component import Component
from mmtool.matching.engines.cutting.batch import Batch
from mmtool.matching.engines.cutting.checking import Checker
from mmtool.matching.engines.cutting.cuts.finder import Finder
from mmtool.matching.engines.cutting.program import (
    CLIQUE,
    OPEN,
    first_point,
    first_state,
    new_program,
)
from mmtool.runtime.lanes import LANES
from tests.oracles import small_components


def finish(engine):
    try:
        while True:
            next(engine)
    except StopIteration as end:
        return end.value


def dense(matrix, width):
    table = np.zeros((matrix.height, width), dtype=np.int64)
    owners = np.repeat(np.arange(matrix.height), np.diff(matrix.first))
    np.add.at(table, (owners, matrix.column), matrix.value)
    return table


def solutions(component):
    """Every matching inside a vertex cover; with weights, the cover is the matching's ends."""
    edges, n, found = component.edges, component.vertex_count, []
    covers = np.array(list(itertools.product((0, 1), repeat=n)))
    covers = covers[covers[:, edges].any(axis=2).all(axis=1)]
    for size in range(n // 2 + 1):
        for chosen in map(list, itertools.combinations(range(len(edges)), size)):
            ends = edges[chosen].ravel()
            if len(set(ends)) == len(ends):
                x = np.isin(np.arange(len(edges)), chosen)
                fitting = covers[covers[:, ends].all(axis=1)]
                exact = component.weights is not None
                found += [np.append(x, y) for y in fitting if not exact or y.sum() == len(ends)]
    return np.array(found)


def relaxed(program, state, steps=400):
    batch = Batch(program, 1)
    batch.load(0, state, first_point(program))
    return batch, finish(batch.solve(steps))[0][0]


def with_cuts(component, rounds):
    """Yield each program, and the cuts that come next."""
    program, finder = new_program(component), Finder(component, seed=0)
    for _ in range(rounds):
        point = relaxed(program, first_state(component))[0].point(0)
        cuts = finish(finder.violated(program, point.primal, 30, 10**4, is_thorough=True))
        yield program, cuts
        program = program.revised(point.dual > 0, cuts)


def tiny(weighted, every):
    cases = small_components(weighted, every)
    return [case for case, _ in cases if case.vertex_count <= 7]


@pytest.mark.parametrize("weighted", [False, True])
def test_no_cut_removes_a_solution(weighted, monkeypatch):
    monkeypatch.setattr(tuning, "LARGE_CLIQUE", 4)
    divisors = set()
    for component in tiny(weighted, every=23):
        points = solutions(component)
        for program, cuts in with_cuts(component, rounds=3):
            rows = program.rows.above(cuts)
            assert (points @ dense(rows.matrix, points.shape[1]).T >= rows.demand).all()
            divisors.update(cuts.divisor.tolist())
    assert divisors == {CLIQUE, 2, 3}


@pytest.mark.bounds
def test_each_cut_follows_from_its_derivation():
    G = nx.random_regular_graph(4, 30, seed=2)
    component, checked = Component(np.array(G.edges), np.zeros(30, bool)), 0
    for program, cuts in with_cuts(component, rounds=5):
        rows, found = (dense(part.matrix, 90) for part in (program.rows, cuts))
        multipliers = dense(cuts.premises, program.next_serial)
        assert multipliers.min() >= 0 and not np.delete(multipliers, program.serial, axis=1).any()
        for row, demand, divisor, used in zip(
            found, cuts.demand, cuts.divisor, multipliers[:, program.serial], strict=True
        ):
            if divisor == CLIQUE:
                members = np.flatnonzero(row) - 60
                assert G.subgraph(members).size() == len(members) * demand // 2
                continue
            lowered = np.minimum(divisor * row - used @ rows, 0).sum()
            assert demand == -(-(used @ program.rows.demand + lowered) // divisor)
            checked += 1
    assert checked > 50


@pytest.mark.parametrize("length", [5, 7, 10, 16])
def test_cuts_close_the_gap_of_a_cycle(length):
    component = Component(np.array(nx.cycle_graph(length).edges), np.zeros(length, bool))
    *_, (program, _) = with_cuts(component, rounds=4)
    assert relaxed(program, first_state(component), 4000)[1] > -(-length // 3) - 0.05


def test_a_large_even_clique_needs_an_edge_for_every_two_vertices():
    component = Component(np.array(nx.complete_graph(30).edges), np.zeros(30, bool))
    *_, (program, _) = with_cuts(component, rounds=3)
    assert 14.9 < relaxed(program, first_state(component), 4000)[1] < 15.001


@pytest.mark.parametrize("weighted", [False, True])
def test_any_multipliers_keep_every_better_solution(weighted):
    random, fixed, closed = np.random.default_rng(0), 0, 0
    for component in tiny(weighted, every=29):
        program, points = new_program(component), solutions(component)
        good = relaxed(program, first_state(component))[0].multipliers(0)
        for noise in (0, 0.02, 0.5, 1e30, np.nan):
            state, checker = np.full(points.shape[1], OPEN, dtype=np.int8), Checker(program)
            column, side = int(random.integers(len(state))), int(random.integers(2))
            value = int((points @ program.cost).min() + random.integers(3))
            better = points[(points[:, column] == side) & (points @ program.cost < value)]
            bound = value
            if checker.fix(state, column, side):
                before = np.count_nonzero(state == OPEN)
                bound = checker.bound(good + noise * random.normal(size=len(good)), state, value)
                fixed += bound < value and np.count_nonzero(state == OPEN) < before
            assert (better @ program.cost >= bound).all()
            assert ((better == state) | (state == OPEN)).all()
            closed += bound == value
    assert min(fixed, closed) > 10


def test_each_lane_solves_its_own_relaxation():
    G = nx.random_regular_graph(3, 24, seed=1)
    component = Component(np.array(G.edges), np.zeros(24, bool))
    program = new_program(component)
    batch, matrix, optima = Batch(program, LANES), program.rows.matrix, []
    for lane in range(LANES):
        state = first_state(component)
        state[36 : 36 + lane] = 1
        batch.load(lane, state, first_point(program))
        bounds = np.column_stack([state == 1, state != 0])
        rows = -dense(matrix, 60), -program.rows.demand
        optima.append(optimize.linprog(program.cost, *rows, bounds=bounds).fun)
    bounds, guesses = finish(batch.solve(4000))
    assert len(set(np.round(optima, 2))) > LANES / 2
    assert bounds == pytest.approx(optima, abs=0.01) and guesses == pytest.approx(optima, abs=0.01)
