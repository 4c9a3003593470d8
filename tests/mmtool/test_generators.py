import networkx as nx
import pytest

import mmtool
from mmtool.generators import FAMILIES
from reductions import Graph

VALUES = {"NODES": 9, "ARCS": 14, "N": 8, "M": 10, "P": 0.4, "DEGREE": 3, "A": 1, "B": 2, "K": 3}


def ends(instance):
    return (instance.edges if isinstance(instance, Graph) else instance.arcs).tolist()


@pytest.mark.parametrize("family", FAMILIES)
def test_a_family_repeats_from_its_seed_whatever_the_numbers(family):
    values = {} if family == "permutahedron" else VALUES  # It has N! vertices.
    parameters = [values.get(name, 4) for name in FAMILIES[family].parameters.split()]
    one = mmtool.generate(family, *parameters, seed=3)
    other = mmtool.generate(family, *parameters, seed=3, numbers="real")
    assert ends(one) == ends(other) != []
    numbers = (other.weights if isinstance(other, Graph) else other.capacities).numbers()
    assert 1 <= min(numbers) < max(numbers) <= 10


@pytest.mark.parametrize(
    ("family", "parameters", "G"),
    [
        ("generalized-petersen", (5, 2), nx.petersen_graph()),
        ("generalized-petersen", (10, 3), nx.desargues_graph()),
        ("circulant", (6, 1, 2), nx.octahedral_graph()),
        ("grid3d", (2, 2, 2), nx.cubical_graph()),
        ("knight", (3, 3), nx.disjoint_union(nx.cycle_graph(8), nx.empty_graph(1))),
        ("camel", (2, 4), nx.disjoint_union(nx.Graph(["ab", "cd"]), nx.empty_graph(4))),
        ("leaper", (2, 2, 1, 1), nx.Graph(["ab", "cd"])),
    ],
)
def test_a_family_has_its_known_member(family, parameters, G):
    assert nx.is_isomorphic(mmtool.generate(family, *parameters).to_networkx(), G)


def test_special_networks_have_their_known_optimum():
    for seed in range(10):
        network = mmtool.generate("special", 30, 150, seed=seed)
        back = mmtool.minimum_maximal_flow(network, "30", "1").maximum_flow
        result = mmtool.minimum_maximal_flow(network, method="cut")
        assert (network.arc_count, result.value) == (150, result.maximum_flow - back)


@pytest.mark.parametrize("arcs", [7, 8, 14, 28])
def test_acyclic_networks_have_every_node_on_a_path(arcs):
    for seed in range(30):
        G = nx.DiGraph(ends(mmtool.generate("type1", arcs, seed=seed)))
        assert G.number_of_edges() == arcs and nx.is_directed_acyclic_graph(G)
        assert len(nx.descendants(G, 0)) == len(nx.ancestors(G, 7)) == 7


def test_a_market_has_its_layers_and_its_seats():
    network = mmtool.generate("courses", 30, 10, 4, 5, 3)
    (tails, heads), capacity = network.arcs.T, network.capacities.units
    is_wish, is_seat = tails == network.source, heads == network.sink
    assert (set(capacity[is_wish]), is_wish.sum(), is_seat.sum()) == ({1, 2, 3}, 30, 10)
    assert 1 < capacity[is_seat].max() <= 5 and set(capacity[~is_wish & ~is_seat]) == {1}
    assert (
        nx.dag_longest_path_length(nx.DiGraph(ends(mmtool.generate("projects", 9, 9, 3, 2)))) == 4
    )


def test_the_routes_of_a_transport_network_never_limit_the_flow():
    network = mmtool.generate("transport", 8, 9, 3)
    triples = zip(ends(network), network.capacities.units.tolist(), strict=True)
    open_ = [(*arc, c if arc[0] == 0 or arc[1] == 18 else 10**6) for arc, c in triples]
    one, other = mmtool.minimum_maximal_flow(network), mmtool.minimum_maximal_flow(open_, 0, 18)
    assert (one.value, one.maximum_flow) == (other.value, other.maximum_flow)
    assert one.value < one.maximum_flow


def test_sizes():
    assert mmtool.generate("type3", 8).edge_count == 20
    assert mmtool.generate("layered", 5, 4, 2).arc_count == 4 + 4 * 4 * 2 + 4
    assert ends(mmtool.generate("general", 50, 90)) != ends(
        mmtool.generate("general", 50, 90, seed=1)
    )


@pytest.mark.parametrize(
    "request_",
    [
        ["no"],
        ["grid", 3],
        ["path", 2.5],
        ["path", -1],
        ["gnp", 5, 2],
        ["cubic", 5],
        ["complete", 10**6],
        ["acyclic", 4, 9],
        ["hypercube", 10**6],
        ["path", float("nan")],
    ],
)
def test_bad_parameters_are_refused(request_):
    with pytest.raises(mmtool.InputError):
        mmtool.generate(*request_)
