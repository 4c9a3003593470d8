"""The cuts of the matching model, against the list of all solutions."""

import itertools

import networkx as nx
import numpy as np
import pytest

from mmtool.cutting.cuts.finder import Request
from mmtool.cutting.program import STATED
from mmtool.cutting.relaxation import Relaxation
from mmtool.matching.core.component import Component
from mmtool.matching.model.bicliques import bicliques
from mmtool.matching.model.problem import MatchingProblem
from tests.mmtool.cutting.programs import dense
from tests.oracles import small_components
from tests.workers import finish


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


def with_cuts(component, rounds):
    """Yield the relaxation after each round, with the program before it and the new cuts."""
    problem = MatchingProblem(component)
    relaxation = Relaxation(problem, problem.separators, seed=0)
    for _ in range(rounds):
        program = relaxation.program
        finish(relaxation.solve(program.bounds, 400))
        point = relaxation.point
        count = finish(relaxation.revise(point.primal, point.dual > 0, 30, 10**4, is_thorough=True))
        rows = relaxation.program.rows
        yield relaxation, program, rows.take(np.arange(len(rows.demand) - count, len(rows.demand)))


def bound_after(component, rounds):
    *_, (relaxation, program, _) = with_cuts(component, rounds)
    finish(relaxation.solve(program.bounds, 4000))
    return relaxation.bound


def tiny(weighted, every):
    cases = small_components(weighted, every)
    return [case for case, _ in cases if case.vertex_count <= 7]


@pytest.mark.parametrize("weighted", [False, True])
@pytest.mark.sampled
def test_no_cut_removes_a_solution(weighted, monkeypatch):
    monkeypatch.setattr("mmtool.matching.model.cliques.LARGE_CLIQUE", 4)
    divisors = set()
    for component in tiny(weighted, every=23):
        points = solutions(component)
        for _, program, cuts in with_cuts(component, rounds=3):
            rows = program.rows.above(cuts)
            assert (points @ dense(rows.matrix, points.shape[1]).T >= rows.demand).all()
            divisors.update(cuts.divisor.tolist())
    assert divisors == {STATED, 2, 3}


@pytest.mark.parametrize("every", [11, pytest.param(1, marks=pytest.mark.exhaustive)])
@pytest.mark.bounds
def test_no_biclique_removes_a_solution(every):
    """Any point will do to find them, and one that is far outside finds them all."""
    random, sides = np.random.default_rng(0), set()
    larger = [nx.complete_bipartite_graph(4, 5), nx.circulant_graph(8, [1, 2, 3])]
    larger = [Component(np.array(G.edges), np.zeros(len(G), bool)) for G in larger]
    for component in tiny(False, every) + larger:
        problem = MatchingProblem(component)
        point = random.uniform(0.1, 0.4, len(problem.program.cost))
        request = Request(problem.program, point, random, 30, 10**6)
        cuts, _ = bicliques(component, problem.required).find(request)
        if len(cuts.demand):
            least = (solutions(component) @ dense(cuts.matrix, len(point)).T).min(axis=0)
            assert (least >= cuts.demand).all()
            assert component not in larger or (least == cuts.demand).any()
            sides.update(cuts.demand.tolist())
    assert sides == {3, 4}


def test_bicliques_close_the_gap_of_a_complete_bipartite_graph():
    component = Component(np.array(nx.complete_bipartite_graph(6, 6).edges), np.zeros(12, bool))
    assert bound_after(component, rounds=4) > 5.9


@pytest.mark.bounds
def test_each_cut_follows_from_its_derivation():
    G = nx.random_regular_graph(4, 30, seed=2)
    component, checked = Component(np.array(G.edges), np.zeros(30, bool)), 0
    for _, program, cuts in with_cuts(component, rounds=5):
        rows, found = (dense(part.matrix, 90) for part in (program.rows, cuts))
        multipliers = dense(cuts.premises, program.next_serial)
        assert (multipliers >= 0).all()
        assert not np.delete(multipliers, program.serial, axis=1).any()
        for row, demand, divisor, used in zip(
            found, cuts.demand, cuts.divisor, multipliers[:, program.serial], strict=True
        ):
            if divisor == STATED and row.min() < 0:
                continue  # This is a biclique, whose premises are its members.
            if divisor == STATED:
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
    assert bound_after(component, rounds=3) > -(-length // 3) - 0.05


def test_a_large_even_clique_needs_an_edge_for_every_two_vertices():
    component = Component(np.array(nx.complete_graph(30).edges), np.zeros(30, bool))
    assert 14.9 < bound_after(component, rounds=3) < 15.001
