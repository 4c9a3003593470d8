"""The graphs, as lists of edges."""

import warnings

import networkx as nx

from benchmarks.matching.instances import cubic, edges_of, read_edges

PROBLEMS = ["vertex-cover", "dominating-set", "independent-dominating-set"]


def graphs(seed, folder=None):
    """Yield (group, name, edges). The seed also shifts the sides of the grids."""
    for n in range(100, 201, 20):
        yield "Cubic", f"cubic {n}", edges_of(cubic(n, seed))
    for rows in (8, 10, 12, 14, 16, 20):
        columns = rows + seed % 5 - 1
        yield "Grids", f"grid {rows} x {columns}", edges_of(nx.grid_2d_graph(rows, columns))
    for path in sorted(folder.iterdir()) if folder else []:
        if path.suffix not in (".g6", ".s6"):
            with warnings.catch_warnings(action="ignore"):
                yield "Real", path.name, read_edges(path)
    others = {
        "G(60, 0.3)": nx.gnp_random_graph(60, 0.3, seed),
        "G(100, 0.06)": nx.gnp_random_graph(100, 0.06, seed),
        "G(120, 0.15)": nx.gnp_random_graph(120, 0.15, seed),
        "quartic 90": nx.random_regular_graph(4, 90, seed),
        "torus 10 x 11": nx.grid_2d_graph(10, 11, periodic=True),
        "6-cube": nx.hypercube_graph(6),
        "geometric 400": nx.random_geometric_graph(400, 0.08, seed=seed),
        "scale-free 500": nx.barabasi_albert_graph(500, 2, seed),
        "tree 1,000": nx.random_labeled_tree(1000, seed=seed),
    }
    yield from (("Others", name, edges_of(G)) for name, G in others.items())


def warm_ups(threads):
    """Tasks between which every engine loads its compiled loops."""
    some = cubic(70, 1), nx.barabasi_albert_graph(2500, 2, 1), nx.gnp_random_graph(50, 0.2, 1)
    tasks = [(problem, edges_of(G), threads) for G in some for problem in PROBLEMS[:2]]
    return [*tasks, (PROBLEMS[2], edges_of(some[0]), threads)]
