"""Every built-in rule passes `check`, and `check` catches each way in which a rule can be wrong."""

import itertools
import random
from decimal import Decimal

import networkx as nx
import pytest

import reductions
from reductions import (
    RULES,
    Construction,
    InputError,
    NotApplicableError,
    as_graph,
    as_network,
    check,
    small_formulas,
    small_graphs,
    small_matrices,
    small_networks,
)
from reductions.problems.capacities import with_capacities
from tests.oracles import atlas, least_cost, maximal_matchings


def with_at_most(edges, graphs):
    return [graph for graph in graphs if graph.edge_count <= edges]


def weighted():
    return [
        *small_graphs(3, (-2, 0, Decimal("0.5"), 3)),
        *with_at_most(4, small_graphs(4, (-1, 5))),
    ]


def networks():
    return [*small_networks(4, 4), *small_networks(3, 3, (1, 2))]


def unit_networks():
    bipartite = (G for G in atlas(5) if nx.is_bipartite(G))
    return [*small_networks(4, 3), *(reductions.reduce(G, to="flow").target for G in bipartite)]


def with_quotas(graphs, capacities=(0, 1, 2)):
    return [
        with_capacities(graph, numbers)
        for graph in graphs
        for numbers in itertools.product(capacities, repeat=graph.node_count)
    ]


def quota_networks():
    shapes = "sa ax ay xt yt", "sa sb ax bx xt", "sa ax ax xt st"
    return [
        as_network(
            [(*ends, c) for ends, c in zip(shape.split(), capacities, strict=True)], "s", "t"
        )
        for shape in shapes
        for capacities in itertools.product((0, 1, 2), repeat=5)
    ]


def formulas():
    return [*small_formulas(2, 3), *small_formulas(1, 3), [[1, -1], [2, 2], [-2, 1, -1]]]


INSTANCES = {
    **dict.fromkeys(["sat-to-cover", "sat-to-independence", "sat-to-domination"], formulas),
    "b-matching-to-flow": lambda: with_quotas(with_at_most(3, small_graphs(4))),
    "flow-to-b-matching": quota_networks,
    "b-subdivision": lambda: [
        *with_quotas(small_graphs(3)),
        *with_quotas(with_at_most(3, small_graphs(4)), (1, 2)),
    ],
    "b-matching-to-program": lambda: with_quotas(small_graphs(3, (-1, 2)), (0, 1, 2, 5)),
    "bipartite-to-flow": lambda: with_at_most(7, small_graphs(6)),
    "flow-to-bipartite": unit_networks,
    "subdivision": lambda: with_at_most(6, small_graphs(5)),
    "matching-to-domination": lambda: small_graphs(5),
    "domination-to-matching": lambda: small_graphs(5),
    "cover-to-matching": lambda: small_graphs(3),
    "cover-to-bipartite": lambda: with_at_most(4, small_graphs(5)),
    "line-graph": lambda: small_graphs(5),
    "bipartite-to-matrix": lambda: small_graphs(6),
    "matrix-to-bipartite": lambda: small_matrices(3, 3),
    "acyclic-uflow-to-flow": lambda: [*networks(), *unit_networks()],
    "acyclic-flow-to-uflow": lambda: [*networks(), *unit_networks()],
    "flow-to-integral": lambda: [*networks(), *unit_networks()],
    "integral-to-flow": lambda: [*networks(), *unit_networks()],
    "matching-to-program": lambda: [*small_graphs(5), *weighted()],
    "flow-to-program": lambda: [*networks(), *small_networks(3, 2, (0, Decimal("0.2")))],
    "matching-to-maxsat": lambda: [*small_graphs(5), *weighted()],
    "matching-to-qubo": lambda: [*small_graphs(5), *with_at_most(7, small_graphs(6)), *weighted()],
}


@pytest.mark.parametrize("every", [5, pytest.param(1, marks=pytest.mark.exhaustive)])
@pytest.mark.parametrize("name", RULES)
@pytest.mark.sampled
def test_every_rule_holds_on_every_small_instance(name, every):
    report = check(RULES[name], list(INSTANCES[name]())[::every])
    assert report, report
    assert report.checked >= 8 // every
    assert RULES[name].growth and RULES[name].reference


@pytest.mark.parametrize(
    ("source", "target"),
    [("matching", "uflow"), ("edge-dominating-set", "qubo"), ("matching", "matrix-domination")],
)
def test_a_chain_is_a_rule(source, target):
    graphs = [graph for graph in small_graphs(3) if graph.edge_count < 3 or target != "uflow"]
    assert check(reductions.route(source, target), graphs).checked == len(graphs)


def test_a_chain_carries_the_offset_through_a_scale():
    @reductions.rule("matching", "matching", size=lambda g: (g.node_count + 2, g.edge_count + 1))
    def add_an_edge(graph):
        weights = [*graph.weights.numbers(), 1] if graph.edge_count else [1]
        edges = [(*pair, w) for pair, w in zip([*graph.pairs(), "xy"], weights, strict=True)]
        return Construction(
            as_graph(edges, weight=True),
            lift=lambda pairs: [pair for pair in pairs if "x" not in pair],
            push=lambda pairs: [*pairs, "xy"],
            offset=1,
        )

    assert check(add_an_edge.then(RULES["matching-to-qubo"]), weighted())
    with pytest.raises(InputError, match="starts from flow"):
        add_an_edge.then(RULES["flow-to-program"])


def test_a_larger_cover_instance_lifts_any_matching_and_keeps_its_optimum():
    rng = random.Random(1)
    for G in atlas(6)[::3]:
        reduced = reductions.reduce(G, to="matching", problem="vertex-cover")
        least = min(map(len, reductions.solutions("vertex-cover", G)))
        if len(G) == 4:
            assert reduced.value(least_cost(reduced.target.edges)) == least
        pairs = reduced.target.pairs()
        for _ in range(5):
            used, chosen = set(), []
            for pair in rng.sample(pairs, len(pairs)):
                if used.isdisjoint(pair):
                    used.update(pair)
                    chosen.append(pair)
            cover = reduced.lift(chosen)
            assert least <= len(cover) == reduced.value(len(reduced.push(cover)))
            assert len(cover) <= reduced.value(len(chosen))


def test_only_maximal_matchings_minimise_the_qubo():
    for graph in [*small_graphs(5), *weighted()]:
        reduced = reductions.reduce(graph, to="qubo")
        qubo, maximal = reduced.target, set(maximal_matchings(graph.edges.tolist()))
        energies = {}
        for bits in itertools.product((0, 1), repeat=graph.edge_count):
            coupled = zip(qubo.pairs.tolist(), qubo.couplings, strict=True)
            energy = qubo.linear @ bits + sum(bits[i] * bits[j] * w for (i, j), w in coupled)
            energies[tuple(itertools.compress(range(len(bits)), bits))] = energy
        least = min(energies.values())
        assert {chosen for chosen, energy in energies.items() if energy == least} <= maximal


def faulty(lift=list, push=list, offset=0, size=lambda g: (g.node_count, g.edge_count)):
    @reductions.rule("matching", "matching", size=size)
    def identity(graph):
        def bound(mapping):
            return mapping if mapping is list else lambda pairs: mapping(graph, pairs)

        return Construction(graph, bound(lift), bound(push), offset)

    return identity


def largest(graph, pairs):
    return max(reductions.maximal_matchings(graph), key=len)


@pytest.mark.parametrize(
    ("rule", "reason", "size"),
    [
        (faulty(offset=1), "the optimum is 0, but", (0, 0)),
        (faulty(size=lambda g: (g.node_count, 2)), "declares the size", (3, 3)),
        (faulty(lift=lambda graph, pairs: pairs[:1]), "lift fails: not maximal", (4, 2)),
        (faulty(lift=largest), "lift makes a solution worse", (4, 3)),
        (faulty(push=largest), "push makes a solution worse", (4, 3)),
    ],
)
def test_a_wrong_rule_is_caught_on_the_smallest_instance(rule, reason, size):
    report = check(rule, reversed(list(small_graphs(5))))
    assert not report
    assert reason in report.reason
    assert (report.counterexample.node_count, report.counterexample.edge_count) == size


def test_a_rule_that_is_right_only_on_optima_is_caught():
    def keep_optima(graph, pairs):
        return pairs if len(pairs) == min(map(len, reductions.maximal_matchings(graph))) else []

    report = check(faulty(lift=keep_optima), small_graphs(4))
    assert len(report.solution) == 2


def test_weights_refute_edge_domination():
    @reductions.rule("matching", "edge-dominating-set", size=lambda g: (g.node_count, g.edge_count))
    def with_weights(graph):
        def lightest(pairs):
            return min(
                reductions.maximal_matchings(graph),
                key=lambda found: reductions.verify("matching", graph, found).value,
            )

        return Construction(graph, lightest, list)

    report = check(with_weights, with_at_most(4, small_graphs(5, (1, 10))))
    assert "the optimum is 11, but the target's optimum 2" in report.reason


def test_a_check_of_nothing_does_not_pass():
    report = check(RULES["bipartite-to-flow"], [nx.cycle_graph(3)])
    assert (bool(report), report.skipped) == (False, 1)


def test_a_huge_target_is_refused_before_it_is_built():
    for problem, to, G in [
        ("vertex-cover", "matching", nx.empty_graph(100_000)),
        ("matching", "independent-dominating-set", nx.star_graph(100_000)),
        ("matching", "qubo", nx.star_graph(100_000)),
    ]:
        with pytest.raises(NotApplicableError, match="the limit is 20,000,000") as error:
            reductions.reduce(G, to, problem=problem)
        assert error.value.witness["size"][1] > 10**9


@pytest.mark.parametrize(
    ("arcs", "source", "target", "witness"),
    [
        (["sa", "ab", "ba", "at"], "flow", "uflow", {"kind": "directed_cycle", "nodes": [*"aba"]}),
        (["sa", "ab", "ba", "at"], "uflow", "flow", {"kind": "directed_cycle", "nodes": [*"aba"]}),
        (["ta", "as"], "flow", "uflow", {"kind": "return_path", "nodes": [*"tas"]}),
        (["st"], "flow", "integral-flow", {"kind": "arc", "arc": ("s", "t")}),
    ],
)
def test_a_network_that_does_not_suit_gets_a_witness(arcs, source, target, witness):
    with pytest.raises(NotApplicableError) as error:
        reductions.reduce(
            as_network([(*arc, 0.5) for arc in arcs], "s", "t"), target, problem=source
        )
    assert error.value.witness == witness


def test_the_enumerators_miss_nothing():
    for G in atlas(6):
        graph = as_graph(G)
        expected = [graph.pairs(chosen) for chosen in maximal_matchings(graph.edges.tolist())]
        assert sorted(reductions.maximal_matchings(G)) == sorted(expected)
    assert sum(1 for _ in reductions.maximal_matchings(nx.star_graph(200))) == 200
    assert sum(1 for _ in small_graphs(7)) == 1253
    shapes = [nx.MultiDiGraph(network.arcs.tolist()) for network in small_networks(4, 2)]
    assert len(shapes) == 1 + 7 + 43
