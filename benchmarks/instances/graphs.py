"""Symmetric, planar, geometric, random and two-sided graphs, with and without weights."""

import itertools
import random

import networkx as nx
import numpy as np
from scipy.spatial import ConvexHull, cKDTree

import mmtool


def large(seed):
    """Return graphs by name: large ones, and ones whose last edges are hard."""
    cubic = nx.random_regular_graph(3, 300, seed)
    return {
        "tree 1000000": nx.random_labeled_tree(10**6, seed=seed),
        "rides 1000 by distance": _rides(1000, 0.05, seed),
        "rides 300": nx.Graph(list(_rides(300, 0.1, seed).edges)),
        "planar cubic 10000": _sphere(5002, seed, is_dual=True),
        "cubic 300, weights 5 to 6": with_weights(cubic, 5, 6, random.Random(seed)),
    }


def _symmetric(_seed):
    return {
        "7-cube": nx.hypercube_graph(7),
        "permutahedron 5": _generated("permutahedron", 5),
        "queen 12": _board(12, lambda down, across: down == across or 0 in (down, across)),
        "rook 12": _board(12, lambda down, across: 0 in (down, across)),
        "bishop 13": _board(13, lambda down, across: down == across),
        "knight 10": _board(10, lambda down, across: down * across == 2),
        "Kneser 9 4": nx.kneser_graph(9, 4),
        "Kneser 10 3": nx.kneser_graph(10, 3),
        "Johnson 9 3": _related(
            map(frozenset, itertools.combinations(range(9), 3)), lambda a, b: len(a & b) == 2
        ),
        "Paley 101": nx.paley_graph(101).to_undirected(),
        "Hoffman-Singleton": nx.hoffman_singleton_graph(),
        "Petersen 100 7": _generated("generalized-petersen", 100, 7),
        "Petersen 100 22": _generated("generalized-petersen", 100, 22),
        "circulant 150": nx.circulant_graph(150, [1, 5, 18]),
    }


def _lattices(_seed):
    return {
        **{f"grid {n}": nx.grid_2d_graph(n, n) for n in (11, 14, 17, 20, 23)},
        "grid 12x40": nx.grid_2d_graph(12, 40),
        "grid 5x5x5": nx.grid_graph([5, 5, 5]),
        "torus 11": nx.grid_2d_graph(11, 11, periodic=True),
        "king 16": _board(16, lambda down, across: max(down, across) == 1),
        "honeycomb 10": nx.hexagonal_lattice_graph(10, 10),
        "honeycomb 16": nx.hexagonal_lattice_graph(16, 16),
        "honeycomb torus 8": nx.hexagonal_lattice_graph(8, 8, periodic=True),
        "triangular 20": nx.triangular_lattice_graph(20, 40),
    }


def _spatial(seed):
    return {
        "planar cubic 300": _sphere(152, seed, is_dual=True),
        "planar cubic 1000": _sphere(502, seed, is_dual=True),
        "planar cubic 10000": _sphere(5002, seed, is_dual=True),
        "triangulation 1000": _sphere(1000, seed, is_dual=False),
        "geometric 1000": nx.random_geometric_graph(1000, 0.06, seed=seed),
        "dense geometric 500": nx.random_geometric_graph(500, 0.15, seed=seed),
        "rides 150": nx.Graph(list(_rides(150, 0.12, seed).edges)),
        "rides 2000": nx.Graph(list(_rides(2000, 0.03, seed).edges)),
    }


def _random(seed):
    sizes = (100, 0.1), (150, 0.08), (200, 0.15), (250, 0.02), (1000, 0.003), (500, 0.6)
    regular = (3, 80), (3, 160), (4, 100), (6, 120)
    return {
        **{f"G({n}, {p})": nx.gnp_random_graph(n, p, seed) for n, p in sizes},
        **{f"{d}-regular {n}": nx.random_regular_graph(d, n, seed) for d, n in regular},
        "small world 400": nx.watts_strogatz_graph(400, 6, 0.1, seed),
        "scale-free 1000 3": nx.barabasi_albert_graph(1000, 3, seed),
        "scale-free 400 6": nx.barabasi_albert_graph(400, 6, seed),
        "clustered scale-free 5000": nx.powerlaw_cluster_graph(5000, 4, 0.8, seed),
        "communities 300": nx.planted_partition_graph(10, 30, 0.25, 0.005, seed),
        "line graph of cubic 200": nx.line_graph(nx.random_regular_graph(3, 200, seed)),
    }


def _two_sided(seed):
    sizes = (40, 200, 0.1), (50, 50, 0.3), (75, 75, 0.3), (80, 80, 0.11), (110, 110, 0.05)
    markets = (300, 100, 4), (500, 500, 3), (200, 200, 6)
    return {
        **{
            f"bipartite {a}+{b}, {p}": nx.bipartite.random_graph(a, b, p, seed) for a, b, p in sizes
        },
        **{
            f"market {a}+{b}, {k}": nx.Graph(bids(a, b, k, random.Random(seed)))
            for a, b, k in markets
        },
    }


def _weighted(seed):
    shapes = {
        "G(24, 0.3)": nx.gnp_random_graph(24, 0.3, seed),
        "G(50, 0.3)": nx.gnp_random_graph(50, 0.3, seed),
        "G(70, 0.7)": nx.gnp_random_graph(70, 0.7, seed),
        "bipartite 40+40": nx.bipartite.random_graph(40, 40, 0.3, seed),
        "K60": nx.complete_graph(60),
        "cubic 300": nx.random_regular_graph(3, 300, seed),
        "grid 20": nx.grid_2d_graph(20, 20),
    }
    cases = [(name, G, *span) for span in [(1, 100), (50, 100)] for name, G in shapes.items()]
    cases += [
        ("G(130, 0.3)", nx.gnp_random_graph(130, 0.3, seed), 1, 10),
        ("grid 20", shapes["grid 20"], 5, 6),
        ("cubic 150", nx.random_regular_graph(3, 150, seed), 5, 6),
        ("G(200, 0.1)", nx.gnp_random_graph(200, 0.1, seed), -100, -1),
        ("G(100, 0.2)", nx.gnp_random_graph(100, 0.2, seed), -20, 100),
        ("tree 100000", nx.random_labeled_tree(100_000, seed=seed), 1, 100),
        ("scale-free 5000", nx.barabasi_albert_graph(5000, 2, seed), 1, 100),
    ]
    rng, found = random.Random(seed), {"rides 150 by distance": _rides(150, 0.15, seed)}
    for name, G, low, high in cases:
        found[f"{name}, weights {low} to {high}"] = with_weights(G, low, high, rng)
    return found


# Each function takes a seed, and returns graphs by name.
GROUPS = {
    "Symmetric": _symmetric,
    "Lattices": _lattices,
    "Planar, geometric": _spatial,
    "Random": _random,
    "Two-sided": _two_sided,
    "Weighted": _weighted,
}


def with_weights(G, low, high, rng):
    return nx.Graph((u, v, {"weight": rng.randint(low, high)}) for u, v in G.edges)


def bids(applicants, places, choices, rng):
    """Return (applicant, place) pairs. Place j is chosen in proportion to 1 / sqrt(j + 1)."""
    appeal = list(itertools.accumulate((place + 1) ** -0.5 for place in range(places)))
    return [
        (("applicant", applicant), ("place", place))
        for applicant in range(applicants)
        for place in sorted(set(rng.choices(range(places), cum_weights=appeal, k=choices)))
    ]


def _related(items, are_adjacent):
    return nx.Graph(pair for pair in itertools.combinations(items, 2) if are_adjacent(*pair))


def _generated(family, *parameters):
    return nx.Graph(mmtool.generate(family, *parameters).edges.tolist())


def _board(side, is_move):
    def attacks(one, other):
        return is_move(abs(one // side - other // side), abs(one % side - other % side))

    return _related(range(side * side), attacks)


def _sphere(points, seed, is_dual):
    """The convex hull of random points on a sphere is a triangulation, and its dual is cubic."""
    cloud = np.random.default_rng(seed).standard_normal((points, 3))
    hull = ConvexHull(cloud / np.sqrt((cloud**2).sum(axis=1, keepdims=True)))
    if is_dual:
        return nx.from_dict_of_lists(dict(enumerate(hull.neighbors.tolist())))
    return nx.Graph(hull.simplices[:, [0, 1, 1, 2, 2, 0]].reshape(-1, 2).tolist())


def _rides(count, reach, seed):
    """Cars and riders in a unit square are joined within `reach`, by their distance in 1000ths."""
    cars, riders = map(cKDTree, np.random.default_rng(seed).random((2, count, 2)))
    pairs = cars.sparse_distance_matrix(riders, reach, output_type="ndarray").tolist()
    return nx.Graph((car, count + rider, {"weight": 1 + int(1000 * d)}) for car, rider, d in pairs)


def shuffled(G, seed):
    """Return the edges as (u, v) or (u, v, weight), with random numbers for the vertices."""
    rng = random.Random(seed)
    number = dict(zip(G, rng.sample(range(len(G)), len(G)), strict=True))
    edges = [
        (number[u], number[v]) if weight is None else (number[u], number[v], weight)
        for u, v, weight in G.edges(data="weight")
    ]
    return rng.sample(edges, len(edges))
