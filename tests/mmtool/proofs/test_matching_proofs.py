"""VeriPB accepts the proofs of matchings, with the bounds of the result."""

import os
import random
import signal
import subprocess
import sys
from fractions import Fraction

import networkx as nx
import numpy as np
import pytest

import mmtool
from mmtool.cutting.relaxation import Relaxation
from mmtool.cutting.workers import BranchAndCut
from mmtool.matching.core.splitting import split
from mmtool.matching.kernel import state
from mmtool.matching.kernel.shrink import JOURNAL_ROWS
from mmtool.matching.proving.kernel_steps import kernel_steps
from mmtool.proofs.local_cuts import local_cut
from mmtool.proofs.log import HEADER
from mmtool.proofs.matching_model import MatchingModel
from mmtool.proofs.matching_rows import Subgraph
from mmtool.runtime.work import WAIT
from reductions import as_graph
from tests.oracles import atlas_optima, least_cost, random_graph
from tests.veripb import checked_bounds, program
from tests.workers import tune

SOME_OR_MANY = pytest.mark.parametrize("every", [23, pytest.param(3, marks=pytest.mark.exhaustive)])
SOME_OR_ALL = pytest.mark.parametrize("every", [23, pytest.param(1, marks=pytest.mark.exhaustive)])


@pytest.fixture
def prove(tmp_path):
    program()

    def solve_and_check(G, weight=None, **options):
        path = tmp_path / "x.pbp"
        result = mmtool.minimum_maximal_matching(G, weight, proof=path, **{"threads": 1} | options)
        bounds, weights = checked_bounds(path), result.graph.weights
        assert bounds is not None
        numbers = bounds if weights is None else tuple(map(weights.number, bounds))
        assert numbers == (result.lower_bound, result.value)
        return result

    return solve_and_check


def weighted(G, draw):
    return [(u, v, draw()) for u, v in G.edges]


def cubic(n, seed=1):
    return nx.random_regular_graph(3, n, seed)


@SOME_OR_ALL
@pytest.mark.parametrize("method", ["auto", "cutting"])
@pytest.mark.sampled
def test_all_connected_graphs_up_to_7_vertices(prove, every, method):
    for G, optimum in [case for case in atlas_optima() if nx.is_connected(case[0])][::every]:
        assert prove(G, method=method).lower_bound == optimum


@SOME_OR_MANY
def test_the_same_with_weights_of_any_sign(prove, every):
    rng = random.Random(1)
    for G, _ in atlas_optima()[::every]:
        low = rng.choice([-4, 0, 1])
        edges = weighted(G, lambda low=low: rng.randint(low, 9))
        optimum = least_cost(G.edges, [weight for _, _, weight in edges])
        assert prove(edges, True).lower_bound == optimum


@SOME_OR_ALL
@pytest.mark.parametrize("method", ["auto", "cutting"])
def test_mid_size_graphs(prove, every, method):
    for seed in range(0, 92, every):
        rng = random.Random(seed)
        G = nx.disjoint_union(random_graph(rng, 15, 36), random_graph(rng, 4, 20))
        edges = weighted(G, lambda rng=rng: rng.randint(1, 5)) if seed % 3 == 2 else list(G.edges)
        weight = seed % 3 == 2 or None
        optimum = mmtool.minimum_maximal_matching(edges, weight, threads=1).value
        assert prove(edges, weight, method=method, seed=seed).lower_bound == optimum


@pytest.mark.parametrize("rows", [3, JOURNAL_ROWS])
@SOME_OR_ALL
def test_every_rule_of_the_kernel(tmp_path, monkeypatch, every, rows):
    monkeypatch.setattr("mmtool.matching.kernel.shrink.JOURNAL_ROWS", rows)
    rules, odd_sets = set(), 0
    for seed in range(0, 300, every):
        parts = nx.gnm_random_graph(40, 60, seed), nx.random_geometric_graph(40, 0.2, seed=seed)
        graph = as_graph(
            nx.disjoint_union_all([*parts, nx.bipartite.gnmk_random_graph(9, 20, 50, seed)])
        )
        journal = split(graph, bool(seed % 2), False, np.zeros(1, int), "logged").journal
        steps = list(kernel_steps(graph, journal))
        matching = mmtool.minimum_maximal_matching(graph, time_limit=0)._edges
        literals = " ".join(MatchingModel(graph).literals(matching))
        conclusion = f"conclusion BOUNDS -999 {len(matching)} : {literals};"
        ending = ["output NONE;", conclusion, "end pseudo-Boolean proof;"]
        (tmp_path / "x.opb").write_text("\n".join([*MatchingModel(graph).lines(), ""]))
        (tmp_path / "x.pbp").write_text("\n".join([HEADER, *steps, *ending, ""]))
        assert checked_bounds(tmp_path / "x.pbp") == (-999, len(matching))
        rules |= set(journal[:, 0].tolist())
        odd_sets += sum(" 2 c" in step for step in steps)
    assert odd_sets and rules >= {state.LEAVES, state.DOMINATES, state.CROWN}
    assert (state.OVERLOADED in rules) == (rows > 3)


@pytest.mark.parametrize("method", ["branch", "cover", "dp", "local"])
def test_engines_that_cannot_log_supply_solutions(prove, method):
    assert prove(nx.grid_2d_graph(6, 6), method=method).status == "optimal"


def test_a_complete_graph_needs_a_perfect_matching(prove):
    rng = random.Random(0)
    edges = weighted(nx.complete_graph(30), lambda: rng.randint(90, 100))
    lightest = nx.min_weight_matching(nx.Graph((u, v, {"weight": w}) for u, v, w in edges))
    optimum = sum(w for u, v, w in edges if {(u, v), (v, u)} & lightest)
    assert prove(edges, True, time_limit=60).lower_bound == optimum


@pytest.mark.parametrize("seed", range(8))
def test_columns_that_the_root_fixes_after_the_tree_has_opened(prove, monkeypatch, seed):
    """After a poor first round, the root gains most when it is solved again as a node."""
    monkeypatch.setattr("mmtool.cutting.tree.STALL_ROUNDS", 0)
    solve = Relaxation.solve
    monkeypatch.setattr(Relaxation, "solve", lambda self, bounds, _: solve(self, bounds, 2))
    rng = random.Random(seed)
    edges = weighted(cubic(40, seed), lambda: rng.randint(10, 20))
    assert prove(edges, True, method="cutting").status == "optimal"


def raised_by(result):
    return {engine.name for engine in result.statistics if engine.bounds}


@pytest.mark.parametrize("weight", [None, True])
def test_bicliques(prove, tmp_path, weight):
    rng, G = random.Random(0), nx.Graph()
    for start in range(0, 36, 6):
        G.add_edges_from((start + a, (start + 3 + b) % 36) for a in (0, 1, 2) for b in (-6, -5, -4))
        G.add_edges_from((start + a, start + b) for a in (0, 1, 2) for b in (3, 4, 5))
    G.remove_edge(0, 3)
    edges = weighted(G, lambda: rng.randint(20, 29)) if weight else G
    assert prove(edges, weight, method="cutting").status == "optimal"
    assert "\n@a2 ia " in (tmp_path / "x.pbp").read_text()


@pytest.mark.parametrize("weight", [None, True])
@pytest.mark.exhaustive
def test_local_cuts(prove, tmp_path, monkeypatch, weight):
    monkeypatch.setattr(BranchAndCut, "_expand", lambda *_: [WAIT])
    rng, G = random.Random(0), nx.hexagonal_lattice_graph(*[5 if weight else 8] * 2)
    edges = weighted(G, lambda: rng.randint(50, 52)) if weight else G
    assert prove(edges, weight, method="cutting").status == "optimal"
    assert "@patch1 " in (tmp_path / "x.pbp").read_text()


def test_a_local_cut_that_does_not_hold_is_not_written():
    triangle = Subgraph(np.array([[0, 1], [0, 2], [1, 2]]), np.arange(3))
    layers = [[(0, 2), (1, 2), (3, 1)], [(2, 2), (4, 1)], [(5, 1)]]
    assert "@cut pol" in "".join(local_cut(triangle, "@cut", layers, 3))
    with pytest.raises(RuntimeError, match="does not hold"):
        list(local_cut(triangle, "@cut", layers, 2))


@pytest.mark.parametrize("every", [9, pytest.param(1, marks=pytest.mark.exhaustive)])
def test_the_pooled_search(prove, monkeypatch, every):
    """It is alone, so each bound above the kernel's is its own, also where it has to give up."""
    tune(
        monkeypatch,
        {f"matching.model.pooled.{name}": 0 for name in ("DROPPED", "LEAST_DROPPED")},
    )
    monkeypatch.setattr("mmtool.runtime.scheduler.LEFT_OUT", {"cutting"})
    results = []
    for seed in range(0, 45, every):
        monkeypatch.setattr("mmtool.matching.model.pooled.POOLED_DEGREE", 1 + seed % 7)
        results.append(prove(nx.gnm_random_graph(36, 70 + 2 * seed, seed), method="cutting"))
    assert sum("pooled" in raised_by(result) for result in results) > len(results) / 2


def test_a_huge_component(prove, monkeypatch):
    monkeypatch.setattr("mmtool.matching.core.component.HUGE_EDGES", 0)
    assert prove(cubic(60), threads=2).lower_bound == 20


def test_a_deep_tree_on_several_threads_with_little_memory(prove, monkeypatch):
    monkeypatch.setattr("mmtool.cutting.workers.NODE_MEMORY", 20_000)
    assert prove(cubic(90), method="cutting", threads=3).status == "optimal"


@pytest.mark.parametrize(
    "draw",
    [
        lambda rng: rng.randint(1, 999) / 100,
        lambda rng: Fraction(rng.randint(1, 9), 7),
        lambda rng: rng.randint(10**12, 10**13),
        lambda rng: rng.random() - 0.2,
        lambda rng: rng.randint(1, 10**40),
    ],
)
def test_weights_of_any_width(prove, draw):
    rng = random.Random(2)
    G = nx.disjoint_union_all([cubic(30), nx.complete_graph(7), nx.path_graph(2)])
    assert prove(weighted(G, lambda: draw(rng)), True).status == "optimal"


@pytest.mark.parametrize("weight", [None, True])
@pytest.mark.parametrize("seconds", [0, 0.03, pytest.param(2, marks=pytest.mark.exhaustive)])
def test_a_time_limit_leaves_a_proof_of_the_bound_reached(prove, weight, seconds):
    rng = random.Random(3)
    edges = weighted(cubic(400), lambda: rng.randint(99, 100))
    assert prove(edges if weight else cubic(400), weight, time_limit=seconds).status == "feasible"


def test_so_does_ctrl_c(tmp_path):
    program()
    pressed = []

    def press(progress):
        if (progress.lower_bound or 0) > 120 and not pressed:
            pressed.append(True)
            os.kill(os.getpid(), signal.SIGINT)

    with pytest.raises(mmtool.Interrupted) as interrupt:
        mmtool.minimum_maximal_matching(cubic(400), progress=press, proof=tmp_path / "x.pbp")
    result = interrupt.value.result
    assert checked_bounds(tmp_path / "x.pbp") == (result.lower_bound, result.value)


def test_graphs_without_edges_and_awkward_labels(prove):
    assert prove(nx.empty_graph(3)).value == 0
    G = nx.path_graph(["a\n+1 x0 >= 1 ;", "é \r;", ("t", 1), "*"])
    G.add_node("alone")
    assert prove(G).value == 1


@SOME_OR_MANY
def test_the_bitset_search_alone(prove, monkeypatch, every):
    monkeypatch.setattr("mmtool.matching.opening.SMALL_VERTICES", 99)
    monkeypatch.setattr("mmtool.matching.opening.LONGEST_SLICE", 1e9)
    for seed in range(0, 300, every):
        G = random_graph(random.Random(seed), 8, 26)
        result = prove(G)
        assert result.lower_bound == mmtool.minimum_maximal_matching(G, threads=1).value
        assert {engine.name for engine in result.statistics} <= {"greedy", "kernel", "enumeration"}


def test_it_proves_what_the_compiled_search_has_found_on_a_dense_graph(prove):
    bounds = {e.name: e.bounds for e in prove(nx.gnp_random_graph(70, 0.3, seed=1)).statistics}
    assert bounds["bitset"] == bounds["enumeration"] == 1


def test_a_small_graph_needs_no_compiler(tmp_path):
    code = (
        "import sys, mmtool; G = mmtool.generate('cubic', 16)\n"
        "mmtool.minimum_maximal_matching(G, proof='x.pbp'); print('numba' in sys.modules)"
    )
    done = subprocess.run([sys.executable, "-c", code], cwd=tmp_path, capture_output=True)
    assert done.stdout.strip() == b"False", done.stderr
