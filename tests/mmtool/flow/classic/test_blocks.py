"""The building blocks against linear programs, and the theorems of the papers as properties."""

import itertools
import math
import random
from decimal import Decimal
from fractions import Fraction
from functools import partial

import networkx as nx
import numpy as np
import pytest
from scipy.optimize import linprog

import reductions
from mmtool.flow import classic
from mmtool.flow.classic.extended_gap import ExtendedGap
from mmtool.flow.core.flows import Flows
from reductions import InputError, InvalidSolutionError, as_network
from tests.oracles import (
    atlas_optima,
    flow_value,
    integral_flows,
    least_flow_value,
    maximal_flows,
    random_arcs,
)


def cases(count, arcs=7, seed=0):
    rng = random.Random(seed)
    for _ in range(count):
        listed = random_arcs(rng, 4, arcs, (1, 1, 2))
        yield rng, listed, as_network(listed, 0, 1)


def best_above(arcs, lower, objective):
    inner = {node for arc in arcs for node in arc[:2]} - {0, 1}
    rows = [[(t == v) - (h == v) for t, h, _ in arcs] for v in inner] or [[0] * len(arcs)]
    bounds = [(float(low), c) for low, (_, _, c) in zip(lower, arcs, strict=True)]
    found = linprog(-np.array(objective), A_eq=rows, b_eq=[0] * len(rows), bounds=bounds)
    return -found.fun if found.success else -math.inf


def random_bounds(rng, arcs):
    return [Fraction(rng.choice([0, 0, rng.randint(0, 3 * c)]), 3) for _, _, c in arcs]


def point_of_l(rng, arcs):
    flows = integral_flows(arcs).tolist()
    pairs = zip(rng.choice(flows), rng.choice(flows), strict=True)
    return [Fraction(a + 2 * b, 3) * rng.choice([1, 1, Fraction(1, 2)]) for a, b in pairs]


def test_gamma_and_the_gap_agree_with_their_linear_programs():
    outside = 0
    for rng, arcs, network in cases(150):
        lower, gain = random_bounds(rng, arcs), [(t == 0) - (h == 0) for t, h, _ in arcs]
        gamma = classic.gamma(network, lower)
        assert float(gamma) == pytest.approx(best_above(arcs, lower, gain))
        total = best_above(arcs, lower, [1] * len(arcs))
        assert float(classic.gap(network, lower)) == pytest.approx(total - float(sum(lower)))
        cut, flow = classic.violated_cut(network, lower), classic.maximum_flow_above(network, lower)
        if gamma > -math.inf:
            assert cut is None and flow_value(arcs, flow) == gamma
            assert all(x >= low for x, low in zip(flow, lower, strict=True))
            continue
        outside += 1
        inside = set(cut.nodes)
        entering = [
            low
            for (t, h, _), low in zip(arcs, lower, strict=True)
            if t not in inside and h in inside
        ]
        assert flow is None and (0 in inside) == (1 in inside)
        assert cut.inflow == sum(entering) > cut.capacity
        assert cut.capacity == sum(c for t, h, c in arcs if t in inside and h not in inside)
    assert 20 < outside < 130


@pytest.mark.parametrize("function", [classic.gamma, classic.gap])
@pytest.mark.sampled
def test_gamma_and_the_gap_are_concave(function):
    strict = 0
    for rng, arcs, network in cases(200, seed=1):
        a, b, share = point_of_l(rng, arcs), point_of_l(rng, arcs), Fraction(rng.randint(1, 4), 5)
        between = [share * x + (1 - share) * y for x, y in zip(a, b, strict=True)]
        chord = share * function(network, a) + (1 - share) * function(network, b)
        assert function(network, between) >= chord
        strict += function(network, between) > chord
    assert strict


def test_the_subgradient_supports_the_gap():
    for rng, arcs, network in cases(100, seed=2):
        x = point_of_l(rng, arcs)
        slope, at_x = np.array(classic.gap_subgradient(network, x)), classic.gap(network, x)
        for y in (point_of_l(rng, arcs) for _ in range(5)):
            assert classic.gap(network, y) <= at_x - slope @ (np.array(y) - x)


def test_the_extended_gap_is_concave_and_is_the_gap_on_flows():
    for rng, arcs, network in cases(60, seed=3):
        flows = Flows(network, np.zeros(1, dtype=np.int64))
        extended = partial(ExtendedGap(flows), capacity=flows.capacity)
        for flow in integral_flows(arcs)[:12]:
            assert extended(flow)[0] == classic.gap(network, flow)
        a, b = (2 * np.array([rng.randint(-2, 3) for _ in arcs]) for _ in range(2))
        assert 2 * extended((a + b) // 2)[0] >= extended(a)[0] + extended(b)[0]


def test_theorem_2_9_four_domains_have_the_same_least_gamma():
    for _, arcs, network in cases(40, arcs=5, seed=4):
        box = itertools.product(*(range(c + 1) for _, _, c in arcs))
        in_l = {low: g for low in box if (g := classic.gamma(network, low)) > -math.inf}
        points = np.array(list(in_l))
        highest = [tuple(p) for p in points.tolist() if (points >= p).all(axis=1).sum() == 1]
        assert sorted(highest) == sorted(map(tuple, maximal_flows(arcs).tolist()))
        for domain in (in_l, integral_flows(arcs), maximal_flows(arcs), highest):
            assert min(in_l[tuple(point)] for point in domain) == least_flow_value(arcs)


def test_lemma_3_6_and_theorem_3_7_on_bipartite_graphs():
    rng = random.Random(5)
    for G, optimum in atlas_optima(5):
        if not nx.is_bipartite(G):
            continue
        network = reductions.reduce(G, to="flow").target
        renamed = {network.sink: 1, 1: network.sink}
        arcs = [(renamed.get(t, t), renamed.get(h, h), 1) for t, h in network.arcs.tolist()]
        flows, gammas = integral_flows(arcs), []
        for flow in flows:
            for lower in (flow, flow * [rng.randint(0, 1) for _ in flow]):
                above = flows[(flows >= lower).all(axis=1)]
                gammas.append(classic.gamma(network, lower))
                assert gammas[-1] == max(flow_value(arcs, one.tolist()) for one in above)
        assert min(gammas) == optimum
        assert all(classic.gamma(network, point_of_l(rng, arcs)) >= optimum for _ in range(5))


def test_the_penalty_is_exact():
    for _, arcs, network in cases(40, seed=6):
        t, flows = classic.penalty(network) + Fraction(1, 100), integral_flows(arcs).tolist()
        values = [flow_value(arcs, flow) for flow in flows]
        assert classic.penalty(network) == max(values) - min(values)
        penalised = [(flow_value(arcs, x) + t * (r := classic.gap(network, x)), -r) for x in flows]
        assert min(penalised) == (least_flow_value(arcs), 0)


def test_exactly_the_maximal_flows_have_a_certificate_and_weights():
    for rng, arcs, network in cases(40, seed=7):
        flows, maximal = integral_flows(arcs), maximal_flows(arcs).tolist()
        for x in [*maximal[:3], *rng.choices(flows.tolist(), k=3)]:
            if x not in maximal:
                with pytest.raises(InvalidSolutionError, match="not maximal"):
                    classic.certificate(network, x)
                assert classic.smooth_gap(network, x, [1] * len(x)) > 1e-3
                continue
            proof, weights = classic.certificate(network, x), classic.weight_vector(network, x)
            assert proof.z[0] == proof.z[1] == 0
            for (tail, head, c), amount, u, v in zip(arcs, x, proof.u, proof.v, strict=True):
                assert proof.z[tail] - proof.z[head] + u - v == 1
                assert (c - amount) * u == 0 <= min(u, v) <= max(u, v) <= len(arcs)
            assert min(weights) >= 1 and sum(weights) == len(arcs) ** 2
            assert max(flows @ weights) == np.dot(x, weights)
            assert classic.smooth_gap(network, x, weights) == pytest.approx(0, abs=1e-5)


def test_decimals_and_bad_vectors():
    network = as_network([("s", "a", Decimal("1.5")), ("a", "t", Decimal("0.25"))], "s", "t")
    assert classic.gap(network, {"s": {"a": Decimal("0.1")}}) == Decimal("0.4")
    assert classic.smooth_gap(network, [0, 0], [1, 1]) == pytest.approx(0.5 - 0.25**2)
    assert classic.penalty(network) == 1  # The range is one quarter, and so is the unit.
    for vector, message in [([1], "1 numbers for 2 arcs"), ([2, 0], "not from 0 to its capacity")]:
        with pytest.raises(InputError, match=message):
            classic.gamma(network, vector)


@pytest.mark.parametrize("size", [1, 10**18, 10**30])
def test_the_smooth_gap_does_not_suffer_from_large_capacities(size):
    network = as_network([(*ends, size) for ends in ("sa", "sb", "ab", "at", "bt")], "s", "t")
    flow = [size, 0, size, 0, size]
    weights = classic.weight_vector(network, flow)
    assert classic.smooth_gap(network, flow, weights) == pytest.approx(0, abs=1e-6)
