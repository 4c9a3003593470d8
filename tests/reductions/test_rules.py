import itertools
import random
from decimal import Decimal
from fractions import Fraction

import networkx as nx
import numpy as np
import pytest

import reductions
from reductions import InvalidSolutionError, NotApplicableError, as_graph, as_network
from reductions.problems import flow, matching, walks
from reductions.rules.bipartite_to_flow import bipartite_to_flow
from reductions.rules.covers import from_dominating_set
from reductions.rules.subdivision import subdivide
from tests.oracles import atlas, atlas_optima, least_cost, maximal_flows, maximal_matchings

BIPARTITE = [G for G in atlas() if nx.is_bipartite(G)]


def all_matchings(graph):
    return [graph.pairs(chosen) for chosen in maximal_matchings(graph.edges.tolist())]


def test_maximal_matchings_and_integral_maximal_flows_correspond():
    for G in BIPARTITE:
        if len(G) + G.number_of_edges() > 13:
            continue
        reduced = reductions.reduce(G, to="flow")
        network = reduced.target
        renamed = {network.source: 0, network.sink: 1, 1: network.sink}
        arcs = [(renamed.get(t, t), renamed.get(h, h), 1) for t, h in network.arcs.tolist()]
        lifted = [
            reduced.lift([(*network.ends(arc), x) for arc, x in enumerate(amounts)])
            for amounts in maximal_flows(arcs).tolist()
        ]
        assert sorted(lifted) == sorted(all_matchings(reduced.source))
        for pairs in lifted:
            assert flow.verify(network, reduced.push(pairs)).value == len(pairs)


@pytest.mark.exhaustive
def test_a_fractional_maximal_flow_lifts_to_a_matching_that_is_no_larger():
    rng, fractional = random.Random(2), 0
    for G in BIPARTITE * 4:
        reduced = reductions.reduce(G, to="flow")
        network, load, amounts = reduced.target, dict.fromkeys(range(len(G) + 2), 0), {}
        inner = [(t, h) for t, h in network.arcs.tolist() if t != 0 and h != network.sink]
        for share in (Fraction(1, 3), Fraction(1, 2), 1):
            for arc in rng.sample(inner, len(inner)):
                more = share * (1 - max(load[arc[0]], load[arc[1]]))
                amounts[arc] = amounts.get(arc, 0) + more
                load[arc[0]] += more
                load[arc[1]] += more
        claim = [
            (*network.ends(arc), amounts.get((t, h), load[t] + load[h]))
            for arc, (t, h) in enumerate(network.arcs.tolist())
        ]
        value = flow.verify(network, claim).value
        fractional += any(x.denominator > 1 for x in amounts.values())
        assert reductions.verify("matching", reduced.source, reduced.lift(claim)).value <= value
        rounded = [(t, h, float(x)) for t, h, x in claim]
        assert len(reduced.lift(rounded)) <= value
    assert fractional > 300


def test_a_deep_ladder_lifts():
    G = nx.circular_ladder_graph(400)
    reduced = reductions.reduce(G, to="flow")
    network = reduced.target
    is_inner = (network.arcs[:, 0] != network.source) & (network.arcs[:, 1] != network.sink)
    claim = [(*network.ends(a), Fraction(1, 3) if inner else 1) for a, inner in enumerate(is_inner)]
    assert len(reduced.lift(claim)) == 400


def test_a_unit_network_goes_back_to_its_graph():
    for G in BIPARTITE:
        network = reductions.reduce(G, to="flow").target
        back = reductions.reduce(network, to="matching")
        assert nx.is_isomorphic(nx.Graph(back.target.edges.tolist()), nx.Graph(G.edges))
        for pairs in all_matchings(back.target):
            assert flow.verify(network, back.lift(pairs)).value == len(pairs)
            assert back.push(back.lift(pairs)) == pairs


def test_parallel_inner_arcs_and_closed_arcs_keep_the_shape():
    arcs = [("s", "a", 1), ("a", "b", 1), ("a", "b", 1), ("b", "t", 1), ("t", "s", 0)]
    reduced = reductions.reduce(as_network(arcs, "s", "t"), to="matching")
    assert reduced.push([("s", "a", 1), ("a", "b", 0), ("a", "b", 1), ("b", "t", 1)]) == [
        ("a", "b")
    ]


@pytest.mark.parametrize("arc", ["st", "ts", "as", "sa", "sb", "ba", "ax", "aa"])
def test_another_shape_is_refused_with_an_arc(arc):
    network = as_network([(*ends, 1) for ends in ("sa", "ab", "bt", arc)], "s", "t")
    with pytest.raises(NotApplicableError) as error:
        reductions.reduce(network, to="matching")
    assert error.value.witness["arc"] in {tuple(arc), ("b", "t")}


def test_other_capacities_and_weights_are_refused():
    with pytest.raises(NotApplicableError, match="capacity 1"):
        reductions.reduce(as_network([("s", "a", 2), ("b", "t", 1)], "s", "t"), to="matching")
    with pytest.raises(NotApplicableError, match="weights"):
        reductions.reduce(as_graph([(1, 2, 3)], weight=True), to="flow")


def test_the_odd_cycle_is_one():
    for G in atlas(6):
        if not nx.is_bipartite(G):
            with pytest.raises(NotApplicableError) as error:
                bipartite_to_flow(as_graph(G))
            cycle = error.value.witness["nodes"]
            assert len(set(cycle)) == len(cycle) and len(cycle) % 2
            assert all(G.has_edge(cycle[i - 1], cycle[i]) for i in range(len(cycle)))


def test_subdivision_adds_one_per_edge_and_lifts_every_solution():
    for G, optimum in atlas_optima(5):
        reduced = subdivide(as_graph(G))
        for pairs in all_matchings(reduced.source):
            assert reduced.value(len(reduced.push(pairs))) == len(pairs)
        if G.number_of_edges() <= 5:
            solutions = all_matchings(reduced.target)
            assert reduced.value(min(map(len, solutions))) == optimum
            assert all(len(reduced.lift(s)) <= reduced.value(len(s)) for s in solutions)


def test_an_edge_dominating_set_becomes_a_matching_that_is_no_larger():
    for G in atlas(5):
        graph, sizes = as_graph(G), []
        for size in range(1, 4):
            for chosen in map(list, itertools.combinations(range(graph.edge_count), size)):
                if np.isin(graph.edges, graph.edges[chosen]).any(axis=1).all():
                    verdict = matching.check(graph, from_dominating_set(graph, np.array(chosen)))
                    assert verdict.value <= size
                    sizes.append(size)
        assert min(sizes) == least_cost(graph.edges)


def test_the_numbering_of_a_converted_graph_is_fixed():
    reduced = reductions.reduce(["ab", "bc"], to="flow")
    ends = ["".join(reduced.target.ends(arc)) for arc in range(5)]
    assert ends == ["12", "14", "23", "43", "35"]
    assert subdivide(as_graph(["ab"])).target.pairs() == [*map(tuple, ["13", "43", "45", "25"])]


def test_a_solution_of_another_instance_is_rejected():
    reduced = reductions.reduce(["ab", "bc", "ca"], to="flow")
    assert (reduced.rules, reduced.offset) == (("subdivision", "bipartite-to-flow"), 3)
    with pytest.raises(InvalidSolutionError, match="not maximal"):
        reduced.lift({})
    with pytest.raises(InvalidSolutionError, match="no vertex"):
        reduced.push(["az"])


def test_large_graphs_get_the_same_sides_as_small_ones(monkeypatch):
    def sides(graph):
        try:
            return walks.left_side(graph).tolist()
        except NotApplicableError as error:
            return error.witness

    graphs = list(reductions.small_graphs(6))
    expected = list(map(sides, graphs))
    monkeypatch.setattr(walks, "_INTERPRETED_EDGES", 0)
    assert list(map(sides, graphs)) == expected


def test_a_long_decimal_value_is_mapped_exactly():
    nearly_two = Decimal("1." + "9" * 40)
    assert reductions.reduce(["ab"], "lp").value(nearly_two) == nearly_two
