"""The families by name. Free of heavy imports, for `--help`."""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from mmtool.generators import graphs, networks


@dataclass(frozen=True)
class Family:
    """A family of instances, with the function that makes one.

    `make(rng, *parameters)` returns a networkx graph, or a network's node count and arcs. The
    parameter P is a probability, and the others are whole numbers of at least 1. A parameter that
    ends in dots may repeat. `size(*parameters)` estimates the nodes plus the edges.

    `numbers` is a network's default kind of capacity, and None for a graph. If it is "own", `make`
    returns the capacities as well.
    """

    parameters: str
    about: str
    make: Callable[..., Any]
    size: Callable[..., float]
    numbers: str | None = None


FAMILIES = {
    "general": Family(
        "NODES ARCS", "random arcs (Lu, Mizuno and Shi 2018)", networks.general, max, "integer"
    ),
    "special": Family(
        "NODES ARCS", "theirs with a known optimum", networks.special, max, "integer"
    ),
    "type1": Family(
        "ARCS",
        "acyclic, 8 nodes (Shi and Yamamoto 1997)",
        lambda rng, m: networks.acyclic(rng, 8, m),
        int,
        "unit",
    ),
    "type2": Family(
        "NODES", "theirs with 12 arcs", lambda rng, n: networks.acyclic(rng, n, 12), int, "unit"
    ),
    "type3": Family(
        "SIDE", "their bipartite graph of density 0.3", graphs.type3, lambda n: n * n / 3
    ),
    "acyclic": Family(
        "NODES ARCS", "random, every node on an s-t path", networks.acyclic, max, "integer"
    ),
    "layered": Family(
        "LAYERS WIDTH DEGREE",
        "random arcs from each layer to the next",
        networks.layered,
        lambda a, b, c: a * b * c,
        "integer",
    ),
    "market": Family(
        "PEOPLE PLACES CHOICES SEATS",
        "each wants one place; a place has up to SEATS",
        networks.market,
        lambda a, b, c, _: a * (c + 2) + 2 * b,
        "own",
    ),
    "courses": Family(
        "PEOPLE PLACES CHOICES SEATS WANTS",
        "a market where each wants up to WANTS places",
        networks.market,
        lambda a, b, c, *_: a * (c + 2) + 2 * b,
        "own",
    ),
    "projects": Family(
        "PEOPLE PLACES CHOICES SUPERVISORS",
        "single seats, and quotas for supervisors",
        networks.projects,
        lambda a, b, c, d: a * (c + 2) + 2 * (b + d),
        "own",
    ),
    "transport": Family(
        "DEPOTS SHOPS ROUTES",
        "supply and demand; ROUTES from each depot",
        networks.transport,
        lambda a, b, c: a * (c + 2) + 2 * b,
        "own",
    ),
    "path": Family("N", "a path", graphs.plain("path_graph"), int),
    "cycle": Family("N", "a cycle", graphs.plain("cycle_graph"), int),
    "wheel": Family("N", "a wheel, its hub included", graphs.plain("wheel_graph"), lambda n: 2 * n),
    "complete": Family(
        "N", "a complete graph", graphs.plain("complete_graph"), lambda n: n * n / 2
    ),
    "complete-bipartite": Family(
        "LEFT RIGHT",
        "a complete bipartite graph",
        graphs.plain("complete_bipartite_graph"),
        lambda a, b: a * b,
    ),
    "grid": Family(
        "ROWS COLUMNS", "a square grid", graphs.plain("grid_2d_graph"), lambda a, b: 2 * a * b
    ),
    "torus": Family(
        "ROWS COLUMNS",
        "a grid that wraps round",
        graphs.plain("grid_2d_graph", periodic=True),
        lambda a, b: 2 * a * b,
    ),
    "king": Family("ROWS COLUMNS", "a grid with diagonals", graphs.king, lambda a, b: 4 * a * b),
    "grid3d": Family(
        "LAYERS ROWS COLUMNS",
        "a three-dimensional grid",
        lambda rng, *sides: graphs.networkx().grid_graph(sides[::-1]),
        lambda a, b, c: 3 * a * b * c,
    ),
    "knight": Family(
        "ROWS COLUMNS",
        "a knight's moves: the leaper 1 2",
        lambda rng, a, b: graphs.leaper(rng, a, b, 1, 2),
        lambda a, b: 4 * a * b,
    ),
    "camel": Family(
        "ROWS COLUMNS",
        "a camel's moves: the leaper 1 3",
        lambda rng, a, b: graphs.leaper(rng, a, b, 1, 3),
        lambda a, b: 4 * a * b,
    ),
    "leaper": Family(
        "ROWS COLUMNS A B",
        "leaps of A squares one way and B the other",
        graphs.leaper,
        lambda a, b, *leap: 4 * a * b,
    ),
    "circulant": Family(
        "N JUMP...",
        "a ring, with edges of each length JUMP",
        graphs.circulant,
        lambda n, *jumps: n * len(jumps),
    ),
    "generalized-petersen": Family(
        "N K", "a cycle joined to a star polygon", graphs.generalised_petersen, lambda n, k: 3 * n
    ),
    "hypercube": Family(
        "DIMENSION", "a hypercube", graphs.plain("hypercube_graph"), lambda d: d << min(d, 60)
    ),
    "honeycomb": Family(
        "ROWS COLUMNS",
        "so many rows and columns of hexagons",
        graphs.plain("hexagonal_lattice_graph", with_positions=False),
        lambda a, b: 3 * (a + 1) * (b + 1),
    ),
    "kneser": Family(
        "N K", "the sets of K out of N, joined if disjoint", graphs.kneser, graphs.kneser_size
    ),
    "permutahedron": Family(
        "N",
        "the orders of N things, joined by adjacent swaps",
        graphs.permutahedron,
        lambda n: n * math.factorial(min(n, 20)) / 2,
    ),
    "petersen": Family("", "the Petersen graph", graphs.plain("petersen_graph"), int),
    "tree": Family(
        "N",
        "a uniformly random tree",
        lambda rng, n: graphs.networkx().random_labeled_tree(n, seed=rng),
        int,
    ),
    "gnp": Family(
        "N P",
        "each edge with probability P",
        lambda rng, n, p: graphs.networkx().fast_gnp_random_graph(n, p, rng),
        lambda n, p: n * n * p / 2,
    ),
    "gnm": Family("N M", "M random edges", graphs.gnm, max),
    "bipartite": Family(
        "LEFT RIGHT P",
        "each edge across with probability P",
        lambda rng, a, b, p: graphs.networkx().bipartite.random_graph(a, b, p, rng),
        lambda a, b, p: a * b * p,
    ),
    "regular": Family("N DEGREE", "a random regular graph", graphs.regular, lambda n, d: n * d / 2),
    "cubic": Family("N", "a random cubic graph", lambda rng, n: graphs.regular(rng, n, 3), int),
}
