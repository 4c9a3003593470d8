"""Maximum matchings, against networkx."""

import networkx as nx
import pytest

import mmtool
from mmtool.matching.core.interpreter import interpreter


@pytest.mark.bounds
@pytest.mark.parametrize("large", [False, True])
@pytest.mark.parametrize("every", [11, pytest.param(1, marks=pytest.mark.exhaustive)])
def test_the_matching_meets_the_bound_of_its_barrier(large, every, monkeypatch):
    monkeypatch.setattr(interpreter, "admits", lambda edges: not large)
    sparse = [nx.gnm_random_graph(60, 40 + seed % 70, seed) for seed in range(0, 400, every)]
    for G in [*nx.graph_atlas_g()[::every], *sparse]:
        result, size = mmtool.solve("maximum-matching", G), len(nx.max_weight_matching(G))
        assert (result.status, result.value, result.upper_bound) == ("optimal", size, size)
        assert nx.is_matching(G, set(result.edges))


def test_a_claim_is_verified_and_weights_are_refused():
    path = ["ab", "bc", "cd"]
    assert mmtool.verify("maximum-matching", path, ["ab"]).value == 1
    assert not mmtool.verify("maximum-matching", path, ["ab", "bc"])
    assert len(mmtool.verify("maximum-matching", path, ["bc"], True).witness["edges"]) == 2
    with pytest.raises(mmtool.InputError, match="no weights"):
        mmtool.solve("maximum-matching", [("a", "b", 2)], weight=True)
    with pytest.raises(mmtool.InputError, match="capacities"):
        mmtool.solve("maximum-matching", path, capacity=2)
