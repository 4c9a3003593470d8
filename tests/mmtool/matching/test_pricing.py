import networkx as nx
import numpy as np
import pytest

from mmtool.matching.core.component import Component
from mmtool.matching.model.prices import feasible_prices
from mmtool.matching.model.pricing import Pricing
from mmtool.matching.model.problem import MatchingProblem
from tests.oracles import small_components
from tests.workers import finish


def priced(component, rounds, admits=None):
    pricing = Pricing(MatchingProblem(component), 0, admits)
    for _ in range(rounds):
        finish(pricing.improve())
    return pricing.prices


def with_all_cuts(component):
    """Return the program with the cliques and squares that a point of 0.4 violates."""
    pricing = Pricing(MatchingProblem(component), 0)
    point = pricing.relaxation.point
    point.primal[:] = 0.4
    finish(pricing.cut_off(point, point.dual > 0))
    return pricing.relaxation.program


@pytest.mark.parametrize("weighted", [False, True])
def test_the_easy_bound_is_valid(weighted):
    for component, optimum in small_components(weighted):
        assert Component(component.edges, component.forced, component.weights).best.bound <= optimum


@pytest.mark.parametrize("weighted", [False, True])
@pytest.mark.exhaustive
def test_the_bound_is_valid_and_mostly_tight(weighted):
    gaps = []
    for component, optimum in small_components(weighted):
        assert priced(component, 3).value <= optimum
        gaps.append(optimum - component.best.bound)
    assert min(gaps) == 0
    assert gaps.count(0) > 0.7 * len(gaps)


@pytest.mark.parametrize("weighted", [False, True])
@pytest.mark.sampled
def test_any_multipliers_are_repaired_to_feasible_prices(weighted):
    random = np.random.default_rng(0)
    for component, optimum in small_components(weighted, every=2):
        program = with_all_cuts(component)
        multipliers = random.uniform(-0.2, 0.5, len(program.serial))
        multipliers[: component.vertex_count] *= 6
        prices = feasible_prices(component, program, multipliers)
        reduced = (component.costs << prices.up) - prices.vertex[component.edges].sum(axis=1)
        reduced[component.required] += prices.edge
        np.add.at(reduced, prices.cuts.square_edges, prices.square[:, None])
        assert reduced.min() >= 0
        assert weighted or 0 <= prices.vertex.min() <= prices.vertex.max() <= 1 << prices.up
        assert prices.bound() <= optimum


def test_the_cuts_found_are_cliques_and_squares_of_free_vertices():
    G = nx.gnp_random_graph(40, 0.3, seed=1)
    component = Component(np.array(G.edges), np.arange(40) < 5)
    program = with_all_cuts(component)
    cuts = feasible_prices(component, program, np.zeros(len(program.serial))).cuts
    assert len(cuts.clique_sizes) > 10 < len(cuts.squares)
    assert min(cuts.clique_members.min(), cuts.squares.min()) >= 5
    for clique in np.split(cuts.clique_members, cuts.clique_sizes.cumsum()[:-1]):
        assert G.subgraph(clique).number_of_edges() == len(clique) * (len(clique) - 1) // 2
    for square, edges in zip(cuts.squares, cuts.square_edges, strict=True):
        assert len(set(square)) == 4
        assert {frozenset(square[[i - 1, i]]) for i in range(4)} == set(
            map(frozenset, component.edges[edges])
        )


def test_squares_lift_the_bound_of_a_grid_to_a_third_of_its_vertices():
    G = nx.convert_node_labels_to_integers(nx.grid_2d_graph(12, 12))
    component = Component(np.array(G.edges), np.zeros(144, bool))
    priced(component, 8)
    assert component.best.bound == 48
