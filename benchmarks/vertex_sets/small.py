"""python -m benchmarks.vertex_sets.small: time `mmtool.solve` beside graphcalc, on one core."""

import argparse
import time
from functools import partial

import networkx as nx
from graphcalc import graphs as graphcalc

import mmtool
from benchmarks import harness

PEERS = {
    "dominating-set": graphcalc.domination_number,
    "independent-dominating-set": graphcalc.independent_domination_number,
    "independent-set": graphcalc.independence_number,
    "vertex-cover": graphcalc.vertex_cover_number,
    "edge-dominating-set": graphcalc.min_maximal_matching_number,
}
SETS = {
    "50 quartic, 12 vertices": [nx.random_regular_graph(4, 12, seed) for seed in range(50)],
    "10 cubic, 30 vertices": [nx.random_regular_graph(3, 30, seed) for seed in range(10)],
    "3 cubic, 60 vertices": [nx.random_regular_graph(3, 60, seed) for seed in range(3)],
    "2 G(40, 0.3)": [nx.gnp_random_graph(40, 0.3, seed) for seed in range(2)],
    "2 G(80, 0.08)": [nx.gnp_random_graph(80, 0.08, seed) for seed in range(2)],
    "grid 9 x 9": [nx.convert_node_labels_to_integers(nx.grid_2d_graph(9, 9))],
    "tree, 2,000 vertices": [nx.random_labeled_tree(2000, seed=1)],
    "scale-free, 300 vertices": [nx.barabasi_albert_graph(300, 2, 1)],
}
# graphcalc takes long over the edges of the other sets.
EDGE_SETS = list(SETS)[:2]


def timed(solve, graphs):
    solve(nx.petersen_graph())
    started = time.perf_counter()
    values = [solve(graph) for graph in graphs]
    return values, time.perf_counter() - started


def ours(problem, graph):
    result = mmtool.solve(problem, graph, threads=1)
    assert result.status == "optimal"
    return result.value


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--publish", action="store_true", help="update docs/benchmarks.md")
    arguments = parser.parse_args()
    mmtool.solve("matching", nx.grid_2d_graph(9, 9))
    rows, ratios = [], {problem: [] for problem in PEERS}
    for name, graphs in SETS.items():
        rows.append([name])
        for problem, peer in PEERS.items():
            if problem == "edge-dominating-set" and name not in EDGE_SETS:
                rows[-1].append("")
                continue
            values, seconds = timed(partial(ours, problem), graphs)
            their_values, theirs = timed(peer, graphs)
            if values != their_values:
                raise SystemExit(f"graphcalc and mmtool disagree on {problem} of {name}")
            ratios[problem].append(theirs / seconds)
            rows[-1].append(f"{seconds:.3f} / {theirs:.3f}")
    rows.append(["Mean ratio", *(f"{harness.geometric_mean(r):.1f}" for r in ratios.values())])
    table = harness.markdown_table(["Graphs", *(f"`{problem}`" for problem in PEERS)], rows)
    text = f"{table}\n\nMeasured on {harness.machine(['graphcalc', 'highspy'])}."
    print(text)
    if arguments.publish:
        harness.publish("vertex-sets", text)


main()
