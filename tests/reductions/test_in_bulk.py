"""The ways for large instances give what the plain ways give."""

import networkx as nx
import numpy as np
import pytest

from reductions.problems import walks
from reductions.problems.graph import labels_at
from reductions.sorting import stable_order


@pytest.mark.parametrize("bits", [0, 3, 40, 63, 64])
def test_the_order_is_that_of_a_stable_sort(bits):
    rng = np.random.default_rng(bits)
    keys = rng.choice(rng.integers(2**bits, size=3000, dtype=np.uint64), 9000)
    keys = keys if bits == 64 else keys.astype(np.int64)
    assert (stable_order(keys) == np.argsort(keys, kind="stable")).all()


@pytest.mark.parametrize("threshold", [0, 10**6])
def test_cycles_and_paths_agree_with_networkx(threshold, monkeypatch):
    monkeypatch.setattr(walks, "_INTERPRETED_EDGES", threshold)
    rng, cyclic = np.random.default_rng(0), 0
    for _ in range(300):
        n = int(rng.integers(2, 12))
        arcs = rng.integers(n, size=(int(rng.integers(1, 2 * n)), 2))
        arcs = np.sort(arcs)[np.ptp(arcs, axis=1) > 0] if rng.random() < 0.3 else arcs
        G = nx.empty_graph(n, nx.DiGraph)
        G.add_edges_from(arcs.tolist())
        cycle = walks.directed_cycle(n, arcs)
        assert (cycle is None) == nx.is_directed_acyclic_graph(G)
        if cycle is not None:
            cyclic += 1
            assert (arcs[cycle, 1] == np.roll(arcs[cycle, 0], -1)).all()
            assert len(set(arcs[cycle, 0])) == len(cycle)
        before = walks.predecessors(n, arcs, 0)
        assert before[0] == 0 and set(np.flatnonzero(before >= 0)) == {0, *nx.descendants(G, 0)}
        assert all(G.has_edge(before[v], v) for v in nx.descendants(G, 0))
    assert 50 < cyclic < 250


def test_labels_that_are_tuples_stay_whole():
    labels, columns = [(v, v) for v in range(9)], np.arange(4000).reshape(2, -1) % 9
    assert labels_at(labels, columns) == [[(v, v) for v in row] for row in columns.tolist()]
    assert labels_at(labels, columns, str)[0][:2] == ["(0, 0)", "(1, 1)"]
