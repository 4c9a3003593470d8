"""The fixed, seeded instances. Each is a list of (u, v) or (u, v, weight) on integer vertices."""

import itertools
import random

import networkx as nx

import mmtool

SEED = 2024
# The real graphs of the suite, if the data folder has them: one or two of each kind.
REAL = [
    "ca-GrQc.txt",
    "hep-th.graph",
    "as20graph.txt",
    "minnesota.txt.gz",
    "power.graph",
    "out.moreno_crime_crime",
    "out.sociopatterns-infectious",
    "ash219.mtx",
    "homer.col",
    "karate.gml",
    "malaria.edgelist",
]


def edges_of(G):
    return list(nx.convert_node_labels_to_integers(G).edges)


def weighted(G):
    rng = random.Random(SEED)
    return [(u, v, rng.randint(1, 100)) for u, v in edges_of(G)]


def bipartite(side, density):
    return nx.bipartite.random_graph(side, side, density, SEED)


def gnp(n, density):
    return nx.gnp_random_graph(n, density, SEED)


def cubic(n, seed=SEED):
    return nx.random_regular_graph(3, n, seed)


def grid(n, periodic=False):
    return nx.grid_2d_graph(n, n, periodic)


def fullerene():
    """C60: the icosahedron with each corner cut off."""
    solid = nx.icosahedral_graph()
    G = nx.Graph(((u, v), (v, u)) for u, v in solid.edges)
    G.add_edges_from(((u, v), (u, w)) for u in solid for v, w in solid.subgraph(solid[u]).edges)
    return G


def knight(n):
    squares = list(itertools.product(range(n), repeat=2))
    pairs = itertools.combinations(squares, 2)
    return nx.Graph((a, b) for a, b in pairs if abs((a[0] - b[0]) * (a[1] - b[1])) == 2)


def read_edges(path):
    return mmtool.read(path, problem="matching").edges.tolist()


def suite(folder=None):
    """Yield (name, edges) for the comparison."""
    graphs = {
        "bipartite 20+20, 0.3": bipartite(20, 0.3),
        "bipartite 50+50, 0.3": bipartite(50, 0.3),
        "bipartite 80+80, 0.3": bipartite(80, 0.3),
        "bipartite 80+80, 0.05": bipartite(80, 0.05),
        "G(40, 0.2)": gnp(40, 0.2),
        "G(100, 0.1)": gnp(100, 0.1),
        "G(100, 0.3)": gnp(100, 0.3),
        "G(150, 0.3)": gnp(150, 0.3),
        "G(200, 0.02)": gnp(200, 0.02),
        "cubic 60": cubic(60),
        "cubic 100": cubic(100),
        "cubic 140": cubic(140),
        "C60": fullerene(),
        "grid 8x8": grid(8),
        "grid 14x14": grid(14),
        "torus 8x8": grid(8, periodic=True),
        "6-cube": nx.hypercube_graph(6),
    }
    yield from ((name, edges_of(G)) for name, G in graphs.items())
    graphs = {
        "weighted bipartite 40+40, 0.3": bipartite(40, 0.3),
        "weighted G(60, 0.3)": gnp(60, 0.3),
        "weighted G(100, 0.1)": gnp(100, 0.1),
        "weighted K15,15": nx.complete_bipartite_graph(15, 15),
        "weighted cubic 500": cubic(500),
        "weighted grid 25x25": grid(25),
    }
    yield from ((name, weighted(G)) for name, G in graphs.items())
    for name in REAL if folder else []:
        if (folder / name).exists():
            yield name, read_edges(folder / name)


def sparse(folder=None):
    """Yield (name, edges) for random sparse graphs: two seeds of each family, and the folder's."""
    for seed in (1, 2):
        graphs = {
            "cubic 150": cubic(150, seed),
            "quartic 90": nx.random_regular_graph(4, 90, seed),
            "bipartite 100+100, 0.05": nx.bipartite.random_graph(100, 100, 0.05, seed),
            "bipartite 80+80, 0.11": nx.bipartite.random_graph(80, 80, 0.11, seed),
        }
        yield from ((f"{name}, seed {seed}", edges_of(G)) for name, G in graphs.items())
    for path in sorted(folder.iterdir()) if folder else []:
        yield path.stem, read_edges(path)


def published(table):
    """Yield (name, edges, optimum) from lines of family, n and optimum, separated by tabs."""
    families = {
        "grid n x n": grid,
        "torus C_n x C_n": lambda n: grid(n, periodic=True),
        "king n x n": lambda n: nx.strong_product(nx.path_graph(n), nx.path_graph(n)),
        "knight n x n": knight,
        "grid n x n x n": lambda n: nx.grid_graph([n] * 3),
    }
    for line in table.read_text().splitlines()[1:]:
        family, n, optimum = line.split("\t")[:3]
        if edges := edges_of(families[family](int(n))):
            yield f"{family}, n = {n}", edges, int(optimum)


def at_scale(folder=None):
    """Yield (name, edges) for mmtool alone: large graphs, and every other graph in the folder."""
    for n in (10**5, 10**6):
        yield f"path {n}", [(v, v + 1) for v in range(n - 1)]
        yield f"tree {n}", edges_of(nx.random_labeled_tree(n, seed=SEED))
    yield "grid 33x33", edges_of(grid(33))
    for path in sorted(folder.iterdir()) if folder else []:
        if path.name not in REAL and path.suffix not in (".g6", ".s6"):
            yield path.name, read_edges(path)


def warm_ups():
    """Small instances between which a solver loads all that it needs."""
    return [edges_of(nx.petersen_graph()), weighted(nx.petersen_graph())]


def mmtool_warm_ups():
    """mmtool loads each compiled engine only when an instance calls for it."""
    tree = nx.random_labeled_tree(5000, seed=1)
    plain = tree, bipartite(20, 0.4), gnp(40, 0.3), cubic(70), cubic(120, 1)
    return [*map(edges_of, plain), *map(weighted, (grid(9), nx.complete_graph(18)))]
