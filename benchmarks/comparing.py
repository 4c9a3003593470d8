"""python -m benchmarks.comparing: time `mmtool.compare` with 1,000 samples on 10,000 edges."""

import random
import time

import networkx as nx

import mmtool
from benchmarks import harness

HEADER = ["Instance", "Edges or arcs", "Seconds", "Best case"]


def results():
    """Yield a name and a result. How well the worst case is solved plays no part."""
    rng, quick = random.Random(0), {"time_limit": 0.5}
    G = nx.gnm_random_graph(3000, 10_000, seed=0)
    weighted = [(u, v, rng.randint(1, 100)) for u, v in G.edges]
    yield "random graph", mmtool.minimum_maximal_matching(G, **quick)
    yield "the same, capacity 2", mmtool.minimum_maximal_matching(G, capacity=2, **quick)
    yield "the same, weights to 100", mmtool.minimum_maximal_matching(weighted, True, **quick)
    pairs = nx.bipartite.gnmk_random_graph(1000, 1000, 8000, seed=0).edges
    arcs = [(*sorted(pair), 1) for pair in pairs]
    arcs += [("s", v, 1) if v < 1000 else (v, "t", 1) for v in range(2000)]
    yield "network of a bipartite graph", mmtool.minimum_maximal_flow(arcs, "s", "t", **quick)
    for numbers in ("integer", "real"):
        network = mmtool.generate("layered", 20, 170, 3, numbers=numbers)
        yield f"20 layers, {numbers} capacities", mmtool.minimum_maximal_flow(network, **quick)
    streets = [(u, v, rng.randint(1, 10)) for u, v in nx.grid_2d_graph(50, 51).to_directed().edges]
    yield "two-way grid, u-flow", mmtool.minimum_maximal_uflow(streets, (9, 9), (40, 40), **quick)
    tangle = [
        (rng.randrange(3000), rng.randrange(3000), rng.randint(1, 999)) for _ in range(10_000)
    ]
    yield "random arcs, capacities to 999", mmtool.minimum_maximal_flow(tangle, 1, 2, **quick)


def main():
    rows = []
    for name, result in results():
        mmtool.compare(result)  # This loads the compiled loops.
        started = time.perf_counter()
        status = "proven" if mmtool.compare(result).maximum_status == "optimal" else "bounded"
        seconds, size = time.perf_counter() - started, result.to_dict()["instance"]["edges"]
        rows.append([name, f"{size:,}", f"{seconds:.2f}", status])
    print(f"{harness.markdown_table(HEADER, rows)}\n\nMeasured on {harness.machine(['numba'])}.")


main()
