import copy
import pickle
import subprocess
import sys
import warnings
from concurrent.futures import ThreadPoolExecutor

import networkx as nx
import numpy as np
import pytest

import mmtool
import reductions
from mmtool.result import MatchingResult


def test_the_callers_own_nodes_come_back_and_the_input_is_unchanged(capfd):
    a, b, c, d = nodes = [object(), (1, 2), frozenset(), 0]
    G = nx.MultiDiGraph([(a, b), (b, c), (c, b), (c, c), (c, d)])
    before = copy.copy(list(G.edges(data=True)))
    assert mmtool.minimum_maximal_matching(G).matching == [(nodes[1], nodes[2])]
    assert list(G.edges(data=True)) == before
    assert capfd.readouterr() == ("", "")


def test_edge_iterables_and_sparse_matrices():
    G = nx.petersen_graph()
    for source in (iter(G.edges), np.array(G.edges), nx.to_scipy_sparse_array(G)):
        assert mmtool.minimum_maximal_matching(source).value == 3


@pytest.mark.parametrize("method", ["auto", "mip", "flow"])
def test_a_graph_without_edges_has_the_answer_zero(method):
    for G in (nx.empty_graph(3), []):
        result = mmtool.minimum_maximal_matching(G, method=method)
        assert (result.status, result.value, result.matching) == ("optimal", 0, [])


@pytest.mark.parametrize(
    "options",
    [{"method": "best"}, {"time_limit": -1}, {"time_limit": np.nan}, {"threads": 0}, {"seed": "a"}],
)
def test_bad_options_are_refused(options):
    with pytest.raises(mmtool.InputError):
        mmtool.minimum_maximal_matching(["ab"], **options)


def test_no_result_is_made_from_a_wrong_answer_or_a_wrong_bound():
    graph = reductions.as_graph(["ab", "bc", "cd"])
    with pytest.raises(RuntimeError, match="not maximal"):
        MatchingResult.verified(graph, np.array([0]), 1, "auto", 0)
    with pytest.raises(RuntimeError, match="lower bound"):
        MatchingResult.verified(graph, np.array([1]), 2, "auto", 0)
    assert MatchingResult.verified(graph, np.array([0, 2]), 1, "auto", 0).status == "feasible"


def test_concurrent_calls_beside_a_callers_own_highs():
    import highspy

    own = highspy.Highs()
    own.setOptionValue("output_flag", False)
    own.setOptionValue("threads", 3)
    own.run()

    def solve(n):
        return mmtool.minimum_maximal_matching(nx.wheel_graph(n), method="mip").lower_bound

    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(solve, [10, 13, 16, 19] * 2)) == [4, 5, 6, 7] * 2


def test_small_graphs_never_load_numba():
    script = """
import sys, random, networkx as nx, mmtool
graphs = [nx.gnp_random_graph(30, p, 1) for p in (0.1, 0.2, 0.5, 0.9)]
graphs += [nx.random_regular_graph(3, 30, 1), nx.grid_2d_graph(5, 6), nx.cycle_graph(30)]
graphs += [nx.bipartite.random_graph(15, 15, p, 1) for p in (0.2, 0.5)]
for G in graphs:
    assert mmtool.minimum_maximal_matching(G).status == "optimal"
weighted = [(u, v, 1 + u * v % 7) for u, v in graphs[1].edges]
assert mmtool.minimum_maximal_matching(weighted, weight=True).status == "optimal"
assert mmtool.minimum_maximal_flow(weighted, 0, 29).status == "optimal"
assert "numba" not in sys.modules
"""
    subprocess.run([sys.executable, "-c", script], check=True)


@pytest.mark.parametrize("package", [mmtool, reductions])
def test_every_public_name_exists(package):
    assert all(getattr(package, name) for name in package.__all__)
    with pytest.raises(AttributeError):
        package.missing  # noqa: B018


def test_edge_views_stand_for_their_graphs():
    path = nx.path_graph(4)
    multi = nx.MultiGraph([(0, 1), (1, 2), (1, 2), (2, 3)])
    for view in (path.edges, path.edges(), multi.edges, multi.edges()):
        assert mmtool.minimum_maximal_matching(view).matching == [(1, 2)]
    assert mmtool.minimum_maximal_matching(multi.edges, weight=True).value == 1
    for claim in (nx.Graph([(1, 2)]), nx.Graph([(1, 2)]).edges, nx.MultiGraph([(1, 2)]).edges):
        assert mmtool.verify_matching(path, claim).value == 1
    nx.set_edge_attributes(path, 2, "capacity")
    assert mmtool.minimum_maximal_flow(path.edges, 3, 0).maximum_flow == 2


def test_a_weight_is_an_attribute_that_exists_or_a_function():
    graph = nx.Graph([(0, 1, {"km": 1}), (1, 2, {"km": 5}), (2, 3, {"km": 1})])
    assert mmtool.minimum_maximal_matching(graph, lambda u, v, data: data["km"]).value == 2
    assert mmtool.minimum_maximal_matching(nx.path_graph(4), "weight").value == 1
    for name in ("kn", "weight", True):
        with pytest.raises(mmtool.InputError, match="the attributes are 'km'"):
            mmtool.minimum_maximal_matching(graph, name)


@pytest.mark.parametrize(
    ("source", "message"),
    [
        (np.array([[1, 0, 0], [0, 1, 0], [0, 0, 1], [1, 1, 0]]), "for a matrix"),
        (["1 2", "2 3"], "an edge is"),
    ],
)
def test_what_only_looks_like_edges_is_refused(source, message):
    with pytest.raises(mmtool.InputError, match=message):
        mmtool.minimum_maximal_matching(source)


def test_a_label_of_the_wrong_type_is_pointed_out():
    assert "it has 1, not '1'" in mmtool.verify_matching([(1, 2)], [("1", "2")]).reason
    with pytest.raises(mmtool.InputError, match="it has '1', not 1"):
        mmtool.minimum_maximal_flow([("1", "2", 1)], 1, 2)
    with pytest.raises(mmtool.InputError, match="pairs of vertices"):
        mmtool.verify_matching([(1, 2)], {1: [2]})


def test_a_flow_from_scipy_is_verified():
    from scipy.sparse import csgraph, csr_array

    capacities = csr_array(np.array([[0, 3, 0], [0, 0, 2], [0, 0, 0]], dtype=np.int32))
    assert mmtool.verify_flow(capacities, 0, 2, csgraph.maximum_flow(capacities, 0, 2).flow, 2)
    assert mmtool.verify_flow(capacities, 0, 2, -capacities).witness["kind"] == "negative_amount"


def test_an_interrupt_can_cross_between_processes():
    result = mmtool.minimum_maximal_matching([("a", "b")])
    assert pickle.loads(pickle.dumps(mmtool.Interrupted(result))).result.matching == [("a", "b")]


def test_labels_that_print_alike_stay_apart():
    assert mmtool.minimum_maximal_matching([(1, "1")]).to_dict()["matching"] == [["1", "'1'"]]
    stored = mmtool.minimum_maximal_uflow([(1, "1", 2)], 1, "1").to_dict()
    assert stored["paths"][0]["nodes"] == stored["flow"][0][:2] == ["1", "'1'"]


def test_weights_that_were_read_are_not_ignored_silently(tmp_path):
    (tmp_path / "g.txt").write_text("a b 1\nb c 5\nc d 1\n")
    graph = mmtool.read(tmp_path / "g.txt", weighted=True)
    with pytest.warns(UserWarning, match="weight=True"):
        assert mmtool.minimum_maximal_matching(graph).value == 1
    with warnings.catch_warnings(action="error"):
        assert mmtool.minimum_maximal_matching(graph, weight=False).value == 1
        assert mmtool.minimum_maximal_matching(graph, weight=True).value == 2
