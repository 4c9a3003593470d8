"""The verifier of b-matchings, the capacities that callers give, and the rules that take them."""

import itertools
import random

import networkx as nx
import numpy as np
import pytest

import mmtool
import reductions
from reductions import RULES, InputError, NotApplicableError, as_graph
from reductions.problems import matching
from tests.oracles import least_b_cost, maximal_b_matchings, random_b_graph


def test_the_verifier_and_the_enumerator_follow_the_definition():
    rng = random.Random(0)
    for _ in range(150):
        edges, capacity, _ = random_b_graph(rng, 6, 8)
        graph = as_graph(edges, capacity=capacity)
        expected = sorted(maximal_b_matchings(edges, capacity).tolist())
        subsets = map(list, itertools.product((0, 1), repeat=len(edges)))
        assert [x for x in subsets if matching.check(graph, np.flatnonzero(x))] == expected
        listed = reductions.solutions("b-matching", graph)
        assert sorted([int(edge in found) for edge in edges] for found in listed) == expected


@pytest.mark.parametrize(
    "claim, witness",
    [
        (["ha", "hb", "hc"], {"kind": "vertex_over_capacity", "vertex": "h", "capacity": 2}),
        (["ha"], {"kind": "addable_edge", "edge": ("h", "b")}),
        (["ha", "ah"], {"kind": "repeated_edge", "edge": ("h", "a")}),
        (["hz"], {"kind": "vertex_over_capacity", "vertex": "z", "edges": [("h", "z")]}),
    ],
)
def test_a_rejection_has_its_witness(claim, witness):
    verdict = mmtool.verify_matching(
        ["ha", "hb", "hc", "hz"], claim, capacity={"h": 2, "a": 2, "z": 0}
    )
    assert witness.items() <= verdict.witness.items()


def test_a_number_a_mapping_and_an_attribute_mean_the_same():
    G = nx.complete_graph(4)
    nx.set_node_attributes(G, 2.0, "capacity")
    for capacity in (2, np.int64(2), dict.fromkeys(G, 2), "capacity"):
        assert as_graph(G, capacity=capacity).capacities.tolist() == [2] * 4
        assert mmtool.solve("matching", G, capacity=capacity).value == 3
        assert [result.value for result in mmtool.sweep([G], capacity=capacity)] == [3]
    with pytest.warns(UserWarning, match="capacity='capacity' uses it"):
        assert mmtool.solve("matching", G).value == 2
    assert mmtool.solve("matching", nx.complete_graph(4), capacity="capacity").value == 2
    with pytest.warns(UserWarning, match="no vertex has the attribute 'cap'"):
        assert mmtool.solve("vertex-cover", nx.complete_graph(4), capacity="cap").value == 3
    assert as_graph(G, capacity=1).capacities is None
    assert as_graph(as_graph(G, capacity=3).to_networkx(), capacity="capacity").capacities[0] == 3


@pytest.mark.parametrize(
    "capacity, words",
    [
        (-1, "every vertex must be a whole"),
        (True, "whole number"),
        ({1: 1.5}, "vertex 1 must be a whole"),
        ({1: float("nan")}, "whole number"),
        ({"1": 2}, r"no vertex of the graph \(it has 1"),
        ("quota", "no vertex has the attribute 'quota'"),
        ([2, 2], "not list"),
    ],
)
def test_bad_capacities_are_refused(capacity, words):
    with pytest.raises(InputError, match=words):
        as_graph([(1, 2)], capacity=capacity)


def test_a_label_on_both_sides_needs_its_side():
    from scipy.sparse import csr_array

    matrix = csr_array(np.ones((2, 3)))
    assert as_graph(matrix, capacity={(1, 0): 2, 2: 0}).capacities.tolist() == [1, 1, 2, 1, 0]
    with pytest.raises(InputError, match=r"both sides.*\(0, 1\)"):
        as_graph(matrix, capacity={1: 2})


def test_what_takes_no_capacities_refuses_by_name():
    graph = as_graph(nx.cycle_graph(4), capacity=2)
    for problem in ("dominating-set", "edge-dominating-set", "vertex-cover"):
        with pytest.raises(NotApplicableError, match=f"{problem} takes no capacities"):
            mmtool.solve(problem, graph)
    for name, rule in RULES.items():
        if rule.source.name in ("matching", "bipartite-matching"):
            with pytest.raises(NotApplicableError, match=f"{name} takes no capacities"):
                rule(graph)
    for count in (mmtool.count_maximal_matchings, mmtool.all_minimum_maximal_matchings):
        with pytest.raises(NotApplicableError, match="counting and listing takes no capacities"):
            count(graph)
    with pytest.raises(InputError, match="from b-matching to qubo"):
        reductions.reduce(graph, "qubo")


def test_any_graph_goes_to_flow_and_comes_back():
    rng = random.Random(3)
    for _ in range(40):
        edges, capacity, _ = random_b_graph(rng)
        graph, optimum = as_graph(edges, capacity=capacity), least_b_cost(edges, capacity)
        reduced = reductions.reduce(graph, "flow")
        flow = mmtool.minimum_maximal_flow(reduced.target)
        assert len(reduced.lift(flow)) == reduced.value(flow.value) == optimum
        back = reductions.reduce(reduced.target, "b-matching")
        assert mmtool.minimum_maximal_matching(back.target).value == flow.value


def test_the_numbering_is_fixed():
    graph = as_graph(["ab", "bc"], capacity={"b": 2, "c": 0})
    network = reductions.reduce(graph, "flow").target
    assert ["".join(network.ends(arc)) for arc in range(5)] == ["12", "14", "23", "43", "35"]
    assert network.capacities.numbers() == [1, 0, 1, 1, 2]
    assert reductions.reduce(graph, "lp").target.names == ["x1", "x2", "y1", "y2", "y3"]
