import threading

import networkx as nx
import numpy as np
import pytest

import mmtool
from mmtool.matching.core.component import Component
from mmtool.matching.engines.quota import moves
from mmtool.matching.engines.quota.engine import QuotaSearch, search_within
from mmtool.matching.engines.quota.pricing import varied_prices
from mmtool.matching.engines.quota.route import QUOTAS, make_route
from mmtool.matching.model.prices import feasible_prices
from mmtool.matching.model.problem import MatchingProblem
from mmtool.matching.orders.rows import FIRST_ROWS, orders_by_rows
from mmtool.matching.workbench import Workbench
from tests.mmtool.matching.engines.test_dp import solve_by_dp
from tests.mmtool.matching.test_pricing import priced, with_all_cuts
from tests.oracles import cost_of, small_components
from tests.workers import finish

ROOM = 1 << 16


def whole(G, forced=0.0):
    G = nx.convert_node_labels_to_integers(G)
    return Component(np.array(G.edges), np.random.default_rng(0).random(len(G)) < forced)


def forget_bound(component):
    component.best.bound, component.best.halt[0] = 0, 0


def random_prices(component, random):
    program = with_all_cuts(component)
    draws = random.uniform(-0.2, 0.4, (QUOTAS, len(program.serial)))
    draws[:, : component.vertex_count] = random.random((QUOTAS, component.vertex_count))
    return [feasible_prices(component, program, multipliers) for multipliers in draws]


def best_prices(component, _random):
    prices = priced(component, 3)
    forget_bound(component)
    return [prices] * QUOTAS


def prices_of(component):
    return finish(varied_prices(MatchingProblem(component), np.random.default_rng(0)))


@pytest.fixture(autouse=True)
def with_few_cuts_too(monkeypatch):
    monkeypatch.setattr("mmtool.matching.engines.quota.pricing.CUTS_PER_VERTEX", 0)


@pytest.mark.parametrize("every", [13, pytest.param(1, marks=pytest.mark.exhaustive)])
@pytest.mark.parametrize("pricing", [random_prices, best_prices])
@pytest.mark.sampled
def test_the_tightest_quotas_in_any_order_decide_every_small_optimum(pricing, every):
    random = np.random.default_rng(1)
    for component, optimum in small_components(every=every):
        prices, best = pricing(component, random), component.best
        route = make_route(component, random.permutation(component.vertex_count), prices)
        sum(search_within(component, route, prices, optimum - 1, ROOM))
        assert best.bound == optimum < best.value
        sum(search_within(component, route, prices, optimum, ROOM))
        assert best.bound == best.value == cost_of(component) == optimum


def test_a_pass_that_loses_states_claims_no_bound():
    random, lossy = np.random.default_rng(2), 0
    for component, optimum in small_components(every=9):
        prices = random_prices(component, random)
        route = make_route(component, random.permutation(component.vertex_count), prices)
        room, beam = [(ROOM, 2), (3, None)][random.integers(2)]
        sum(search_within(component, route, prices, optimum + 1, room, beam))
        assert component.best.bound in (0, optimum)
        lossy += component.best.bound == 0
    assert lossy > 30


def mid_size_graphs():
    for seed in range(4):
        G = nx.grid_2d_graph(7, 8 + seed)
        G.remove_edges_from(list(G.edges)[seed::17])
        yield G, 0.03 * seed
        yield nx.random_regular_graph(3, 36, seed), 0.05 * (seed % 2)
    yield nx.triangular_lattice_graph(6, 10), 0.0
    yield nx.strong_product(nx.path_graph(6), nx.path_graph(7)), 0.05


@pytest.mark.parametrize("room", [1 << 20, 200])
@pytest.mark.bounds
def test_many_parts_and_stages_agree_with_the_tree_decomposition(monkeypatch, room):
    """Small parts take the passes through splitting, shorter stages and forgetting ancestors."""
    monkeypatch.setattr("mmtool.matching.engines.quota.passes.PART_SIZE", 4)
    decided = 0
    for G, forced in mid_size_graphs():
        reference, component = whole(G, forced), whole(G, forced)
        solve_by_dp(reference)
        assert reference.best.proven
        optimum = reference.best.value
        prices = prices_of(component)
        forget_bound(component)
        component.best.value = optimum + 2
        order = np.array(list(nx.utils.cuthill_mckee_ordering(nx.Graph(component.edges.tolist()))))
        sum(search_within(component, make_route(component, order, prices), prices, optimum, room))
        if component.best.bound:
            assert component.best.bound == cost_of(component) == optimum
            decided += 1
    assert decided in ([10] if room > ROOM else range(1, 10))


@pytest.mark.exhaustive
@pytest.mark.bounds
def test_the_memo_may_be_emptied_in_the_middle_of_a_step():
    component = whole(nx.gnp_random_graph(22, 0.3, seed=1))
    reference = whole(nx.gnp_random_graph(22, 0.3, seed=1))
    solve_by_dp(reference)
    prices = random_prices(component, np.random.default_rng(0))
    route = make_route(component, np.arange(22), prices)
    assert 3 ** int(np.bitwise_count(route.read).max()) > 100 * len(moves.new_memo().cells)
    component.best.value = 99
    sum(search_within(component, route, prices, 12, 1 << 20))
    assert component.best.bound == cost_of(component) == reference.best.value


@pytest.mark.parametrize("engine", ["seek", "refute"])
def test_each_engine_proves_an_optimum_above_the_lp_bound(engine):
    component = whole(nx.hexagonal_lattice_graph(3, 4))
    reference = whole(nx.hexagonal_lattice_graph(3, 4))
    solve_by_dp(reference)
    search, component.best.value = QuotaSearch(Workbench(component), 0), 99
    if engine == "seek":
        search.prices = prices_of(component)
    sum(search.seek() if engine == "seek" else search.refute(threading.Semaphore()))
    assert component.best.bound == cost_of(component) == reference.best.value
    assert component.best.method == "dp"


def test_a_grid_is_taken_by_rows_and_by_columns():
    def is_by_lines(line, place, length):
        first = FIRST_ROWS * length
        lines, across = line[first:].reshape(-1, length), place[:first].reshape(length, -1)
        return not np.ptp(lines, axis=1).any() and not np.ptp(across, axis=1).any()

    orders = [np.divmod(order, 9) for order in orders_by_rows(whole(nx.grid_2d_graph(6, 9)))]
    assert sum(is_by_lines(row, column, 9) for row, column in orders) == 1
    assert sum(is_by_lines(column, row, 6) for row, column in orders) == 1


def test_the_prices_of_a_grid_are_all_good_and_all_different():
    prices = prices_of(whole(nx.grid_2d_graph(16, 16)))
    assert min(own.value for own in prices) > 84.4
    assert len({(own.square > 0.25 * 2**own.up).tobytes() for own in prices}) == QUOTAS


@pytest.mark.bounds
def test_the_widest_order_that_fits_a_word():
    for leaves, fits in ((62, True), (63, False)):
        component = whole(nx.star_graph(leaves))
        prices = random_prices(component, np.random.default_rng(0))
        route = make_route(component, np.arange(leaves + 1), prices)
        assert (route is not None) == fits
        if fits:
            component.best.value, component.best.bound = 9, 0
            sum(search_within(component, route, prices, 1, ROOM))
            assert component.best.bound == component.best.value == 1


@pytest.mark.exhaustive
@pytest.mark.parametrize(("side", "optimum"), [(19, 122), (20, 134)])
def test_the_method_proves_grids_that_the_other_program_cannot(side, optimum):
    """The values are those of OEIS A280984."""
    result = mmtool.minimum_maximal_matching(nx.grid_2d_graph(side, side), method="dp")
    assert (result.value, result.status) == (optimum, "optimal")
