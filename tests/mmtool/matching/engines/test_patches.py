"""Patches and their cuts, against the list of all solutions."""

import itertools

import networkx as nx
import numpy as np
import pytest

from mmtool.cutting.tree import Tree
from mmtool.matching.core.component import Component
from mmtool.matching.engines.patches.bounding import bound_by_patches
from mmtool.matching.engines.patches.diagram import Builder, bundled
from mmtool.matching.engines.patches.dual import Dual
from mmtool.matching.engines.patches.growth import cover_with_patches
from mmtool.matching.engines.patches.improving import improve_by_patches, polish
from mmtool.matching.engines.patches.passes import heaviest, mix_softly
from mmtool.matching.engines.patches.quasi_newton import QuasiNewton
from mmtool.matching.workbench import Workbench
from mmtool.runtime.crew import Crew
from tests.mmtool.matching.engines.test_cutting import component_of
from tests.mmtool.matching.test_cuts import solutions, tiny
from tests.oracles import cost_of, small_components
from tests.workers import POOR_LP, finish, in_turns, run_for, tune

SOME_OR_MANY = pytest.mark.parametrize("every", [41, pytest.param(4, marks=pytest.mark.exhaustive)])


def as_items(component, points):
    m = component.edge_count
    return np.hstack([points[:, :m], 1 - points[:, m:]])


def whole_patch(component, random):
    n, m = component.vertex_count, component.edge_count
    exposure = np.where(component.forced, -1, m + np.arange(n))
    return bundled([Builder(10**6).diagram(component.adjacency, exposure, random.permutation(n))])


def feasible(component):
    points = solutions(component)
    return points[points[:, component.edge_count :][:, component.forced].all(axis=1)]


@SOME_OR_MANY
@pytest.mark.sampled
def test_a_diagram_has_exactly_the_solutions_of_its_patch(every):
    random = np.random.default_rng(0)
    for component in tiny(False, every):
        bundle = whole_patch(component, random)
        items = as_items(component, feasible(component))[:, bundle.column]
        for weights in random.integers(-3, 20, (5, len(bundle.column))):
            most = (items @ weights).max()
            assert heaviest(bundle, weights).tolist() == [most]
            shares = np.empty(len(weights), dtype=np.float32)
            mix_softly(bundle, 100 * weights.astype(np.float32), shares)
            assert shares @ weights == pytest.approx(most, abs=0.01)


@SOME_OR_MANY
@pytest.mark.parametrize("weighted", [False, True])
@pytest.mark.sampled
def test_any_variables_give_cuts_and_a_bound_that_hold_for_all_solutions(weighted, every):
    random, several = np.random.default_rng(1), 0
    for component in tiny(weighted, every):
        m, points = component.edge_count, feasible(component)
        bundles = finish(cover_with_patches(component, np.ones(m), 60, random))
        if not bundles:
            continue
        tree = Tree(Workbench(component).problem, 0)
        finish(tree.relaxation.solve(tree.problem.program.bounds, 200))
        dual = Dual(tree.problem.program, tree.relaxation.point, m, bundles, Crew())
        (bundle,), start = bundles, dual.variables()[0]
        starts, items = bundle.first_item[bundle.first_layer], as_items(component, points)
        several += len(starts) > 2
        for noise in 0, 0.1, 10, 1e30:
            cuts = finish(dual.local_cuts(start + noise * random.normal(size=len(start))))
            terms = items[:, bundle.column] * cuts.weights[0]
            assert (np.add.reduceat(terms, starts[:-1], axis=1) <= cuts.heaviest[0]).all()
            assert cuts.bound <= (points @ tree.problem.program.cost).min()
    assert several > 5


def by_levels(component, threads=1):
    """Solve the root, forget its bound, and from there use nothing but patches."""
    bench, crew = Workbench(component), Crew()
    bench.tree = Tree(bench.problem, 0)
    finish(bench.tree.cut_root(0))
    before, component.best.bound, bench.tree.is_stalling = component.best.bound, -999, True
    for _ in in_turns(crew.workers(bound_by_patches(bench, 0, crew), threads)):
        if component.best.proven:
            break
    return before


@pytest.mark.parametrize("every", [97, pytest.param(11, marks=pytest.mark.exhaustive)])
@pytest.mark.parametrize("weighted", [False, True])
@pytest.mark.sampled
def test_levels_alone_prove_most_small_optima(weighted, every, monkeypatch):
    tune(monkeypatch, POOR_LP | {"matching.engines.patches.bounding.SURE": -1})
    proven = []
    for component, optimum in small_components(weighted, every):
        by_levels(component)
        assert component.best.bound <= optimum <= cost_of(component)
        if component.best.bound > -999:  # Otherwise the edges in doubt have no cycle.
            proven.append(component.best.proven)
    assert len(proven) > 5 and np.mean(proven) > 0.8


@pytest.mark.parametrize("threads", [pytest.param(1, marks=pytest.mark.exhaustive), 3])
@pytest.mark.bounds
def test_levels_close_the_gap_that_the_lp_leaves_on_a_honeycomb(threads):
    component = component_of(nx.hexagonal_lattice_graph(9, 9))
    assert by_levels(component, threads) < component.best.bound == cost_of(component)


@pytest.mark.parametrize("length", [7, 10, 16])
def test_one_patch_closes_the_gap_of_a_cycle(length):
    component = component_of(nx.disjoint_union_all([nx.cycle_graph(length)] * 3))
    by_levels(component)
    assert component.best.bound == 3 * -(-length // 3)


def test_levels_end_when_a_larger_budget_would_change_nothing():
    """The weights are too large for floats to close the last unit of the gap."""
    component = component_of(nx.cycle_graph(7), np.full(7, 10**12))
    by_levels(component)
    assert 2.99e12 < component.best.bound <= 3e12


def test_patches_keep_to_their_budget_and_to_the_links():
    component = component_of(nx.grid_2d_graph(12, 12))
    link = (component.edges < 72).all(axis=1).astype(float)
    (bundle,) = finish(cover_with_patches(component, link, 2000, np.random.default_rng(0)))
    assert np.diff(bundle.first_arc[bundle.first_layer]).max() <= 2000
    vertices = bundle.column[bundle.column >= component.edge_count] - component.edge_count
    assert set(vertices.tolist()) == set(range(72))
    (few,) = finish(cover_with_patches(component, link, 2000, np.random.default_rng(0), room=3000))
    assert 3000 <= len(few.child) < 5000 < len(bundle.child)


@pytest.mark.parametrize("weighted", [False, True])
@pytest.mark.sampled
def test_a_sweep_of_one_whole_patch_finds_the_optimum(weighted):
    random = np.random.default_rng(0)
    for case, optimum in small_components(weighted, every=9):
        component = Component(case.edges, case.forced, case.weights)
        bundles = [whole_patch(component, random)]
        finish(polish(component, component.mates(), bundles, np.zeros(1), random))
        assert cost_of(component) == optimum


@pytest.mark.parametrize("weighted", [False, True])
@pytest.mark.bounds
def test_sweeps_improve_a_large_lattice(weighted):
    edges = component_of(nx.grid_2d_graph(25, 25)).edges
    random = np.random.default_rng(0)
    weights = random.integers(-3, 50, len(edges)) if weighted else None
    component = Component(edges, random.random(625) < (0 if weighted else 0.05), weights)
    greedy = component.best.value
    run_for(improve_by_patches(component, seed=0), 0.15)
    assert cost_of(component) == component.best.value < 0.92 * greedy


def test_the_quasi_newton_method_finds_a_minimum_at_its_floor():
    random = np.random.default_rng(0)
    root, target = random.normal(size=(30, 10)), random.normal(size=10)

    def gradient(point):
        yield 0.0
        return (root.T @ root @ (point - target)).astype(np.float32)

    solver = QuasiNewton(*np.array([[1.0], [0.0], [0.01]], dtype=np.float32).repeat(10, axis=1))
    finish(solver.descend(gradient, 60))
    slope, is_held = finish(gradient(solver.point)), solver.point == 0
    assert 0 < is_held.sum() < 10 and (slope[is_held] > 0).all()
    assert np.abs(slope[~is_held]).max() < 0.01


def test_a_job_that_finds_no_memory_is_left_to_the_others():
    crew, attempts = Crew(), itertools.count()

    def job():
        if not next(attempts):
            raise MemoryError
        return 1.0

    leader, helper = crew.workers(crew.do([lambda: 2.0, job]), threads=2)
    assert next(leader) == 2.0
    with pytest.raises(MemoryError):
        next(helper)
    assert list(leader) == [1.0]
