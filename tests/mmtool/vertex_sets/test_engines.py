"""Each engine, bound and cut alone, against exhaustive search."""

import itertools

import networkx as nx
import numpy as np
import pytest

import mmtool
from mmtool.cutting.cuts.finder import Request
from mmtool.matching.core.adjacency import adjacency
from mmtool.runtime.compiler.jit import compiled
from mmtool.runtime.run import Run
from mmtool.vertex_sets import local, prices, schedule
from mmtool.vertex_sets.cliques import covering_cliques
from mmtool.vertex_sets.greedy import greedy_choice, taken_in_order
from mmtool.vertex_sets.parts import split, whole_part
from mmtool.vertex_sets.program import SetProblem
from mmtool.vertex_sets.system import owners, system_of
from reductions import Graph, as_graph
from tests.mmtool.vertex_sets.systems import MINIMISED, graphs, is_among, parts, solutions

pytestmark = pytest.mark.bounds
SOME_OR_ALL = pytest.mark.parametrize(
    ("every", "randoms"), [(61, 8), pytest.param(1, 100, marks=pytest.mark.exhaustive)]
)
each_problem = pytest.mark.parametrize("problem", MINIMISED)


@SOME_OR_ALL
@each_problem
@pytest.mark.parametrize("engine", ["BITSET", "INTERPRETED_BITSET", "CUTTING", "MIP"])
def test_an_exact_engine_proves_the_optimum(engine, problem, every, randoms):
    if engine == "MIP":
        every, randoms = 7 * every, randoms // 4
    for part, found in parts(problem, every, randoms):
        (worker,) = getattr(schedule, engine).workers(part, Run(None, 1))
        list(worker)
        assert is_among(part.best.solution, found)
        assert part.best.bound == part.best.value == found.sum(axis=1).min()


@each_problem
def test_the_two_exact_engines_agree_beyond_one_word(problem):
    for seed, (n, density) in enumerate([(63, 0.3), (70, 0.15), (130, 0.6)]):
        G = nx.gnp_random_graph(n, density, seed)
        values = set()
        for method in ["branch", "cutting"] if n < 70 else ["branch"]:
            values.add(mmtool.solve(problem, G, method=method, threads=1).value)
        part = whole_part(system_of(as_graph(G), problem), problem == "vertex-cover")
        list(schedule.branch_and_bound(part))
        assert values == {part.best.value}
        if problem == "vertex-cover":
            assert n - part.best.value == nx.max_weight_clique(nx.complement(G), None)[1]


@SOME_OR_ALL
@each_problem
def test_small_parts_are_solved_in_one_call(problem, every, randoms):
    some = [G for G in graphs(every, randoms) if nx.is_connected(G)]
    system = system_of(as_graph(nx.disjoint_union_all(some)), problem)
    (solved,) = split(whole_part(system, problem == "vertex-cover"), True, solves_small=True)
    chosen = np.zeros(system.columns.height, dtype=bool)
    chosen[solved.columns] = solved.best.solution
    for G, mask in zip(some, np.split(chosen, np.cumsum(list(map(len, some)))), strict=False):
        found = solutions(problem, G)
        assert is_among(mask, found) and mask.sum() == found.sum(axis=1).min()


@SOME_OR_ALL
@each_problem
def test_greedy_sets_are_solutions_and_any_prices_give_a_bound(problem, every, randoms):
    rng, tight = np.random.default_rng(0), 0
    for part, found in parts(problem, every, randoms):
        system, least = part.system, found.sum(axis=1).min()
        assert is_among(greedy_choice(system, large=False), found)
        assert is_among(greedy_choice(system, large=True), found)
        assert is_among(taken_in_order(system, rng.permutation(len(part.columns))), found)
        drawn = rng.integers(prices.WHOLE, size=len(part.rows))
        tried = drawn, prices.cautious_prices(system), prices.relaxed_prices(system)
        best = max(prices.bound_of(system, each) for each in tried)
        assert best <= least
        tight += best == least
    assert tight > randoms


@SOME_OR_ALL
@each_problem
def test_the_walk_keeps_its_books_and_finds_the_optimum(problem, every, randoms):
    for part, found in parts(problem, every, randoms):
        rows, columns, _ = part.system
        walk = local.new_walk(part.system, found[found.sum(axis=1).argmax()], seed=1)
        if problem != "independent-dominating-set":
            compiled(local.swap)(walk, 0, columns.height)
            assert is_among(walk.best, found)
        compiled(local.advance)(walk, 10**4, 0)
        compiled(local.advance)(walk, 10**8, int(found.sum(axis=1).min()))
        assert is_among(walk.best, found)
        assert walk.best.sum() == walk.tally[local.BEST] == found.sum(axis=1).min()
        assert (walk.hits == rows.sums(walk.is_chosen[rows.column])).all()
        counts = walk.hits[columns.column] == walk.is_chosen[owners(columns)]
        assert (walk.score == columns.sums(counts * walk.weight[columns.column])).all()


@pytest.mark.parametrize("problem", ["vertex-cover", "independent-dominating-set"])
def test_no_row_and_no_cut_removes_a_solution(problem):
    rng, counts = np.random.default_rng(0), {}
    for part, found in parts(problem, 97, 25):
        posed = SetProblem(part)
        request = Request(posed.program, rng.random(len(part.columns)) * 0.7, rng, 50, 10**6)
        cuts = [separator.find(request)[0] for separator in posed.separators]
        for number, rows in enumerate([posed.program.rows, *cuts[:-1]]):
            counts[number] = counts.get(number, 0) + len(rows.demand)
            assert all((rows.matrix.times(mask) >= rows.demand).all() for mask in found[::7])
    assert len(counts) == (2 if problem == "vertex-cover" else 3) and min(counts.values()) > 10


@pytest.mark.parametrize("large", [False, True])
def test_cliques_cover_exactly_the_edges(large):
    for G in [*graphs(61, 10), nx.complete_multipartite_graph(*[2] * 9), nx.complete_graph(9)]:
        cliques = covering_cliques(adjacency(len(G), np.array(G.edges)), large)
        members = np.split(cliques.column, cliques.first[1:-1])
        pairs = {frozenset(pair) for one in members for pair in itertools.combinations(one, 2)}
        assert pairs == set(map(frozenset, G.edges))
    assert cliques.height == 1


@pytest.mark.parametrize("problem", ["dominating-set", "vertex-cover"])
def test_a_huge_graph_gets_the_bound_of_the_relaxation_at_once(problem, monkeypatch):
    graph = Graph.simple(range(3000), np.random.default_rng(0).integers(3000, size=(15_000, 2)))
    cautious = mmtool.solve(problem, graph, time_limit=0).lower_bound
    monkeypatch.setattr("mmtool.vertex_sets.solve.HUGE_EDGES", 100)
    monkeypatch.setattr("mmtool.vertex_sets.solve.run_schedule", lambda *_: None)
    result = mmtool.solve(problem, graph)
    assert result.lower_bound > max(1.1 * cautious, 0.6 * result.value)
