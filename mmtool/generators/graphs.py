"""The families of graphs. Each maker returns a networkx graph."""

from __future__ import annotations

import itertools
import math
import random
from collections.abc import Callable
from typing import TYPE_CHECKING, Any

from mmtool.generators.networks import require

if TYPE_CHECKING:
    import networkx as nx


def networkx() -> Any:
    """Return networkx. It is imported only here, so that `--help` stays fast."""
    import networkx

    return networkx


def plain(name: str, **options: Any) -> Callable[..., Any]:
    """Return a maker for one of networkx's graphs."""
    return lambda rng, *parameters: getattr(networkx(), name)(*parameters, **options)


def gnm(rng: random.Random, n: int, m: int) -> nx.Graph:
    """Return a graph with m random edges."""
    require(m <= n * (n - 1) // 2, "M is more than N vertices can hold")
    return networkx().gnm_random_graph(n, m, rng)


def regular(rng: random.Random, n: int, degree: int) -> nx.Graph:
    """Return a random regular graph."""
    require(degree < n and n * degree % 2 == 0, "N must exceed the degree, and one must be even")
    return networkx().random_regular_graph(degree, n, rng)


def type3(rng: random.Random, side: int) -> nx.Graph:
    """Return a random bipartite graph with three tenths of the possible edges."""
    graph = networkx().empty_graph(2 * side)
    pairs = rng.sample(range(side * side), 3 * side * side // 10 + 1)
    graph.add_edges_from((pair // side, side + pair % side) for pair in sorted(pairs))
    return graph


def king(rng: random.Random, rows: int, columns: int) -> nx.Graph:
    """Return a grid with its diagonals."""
    return networkx().strong_product(*map(networkx().path_graph, (rows, columns)))


def leaper(rng: random.Random, rows: int, columns: int, short: int, long: int) -> nx.Graph:
    """Return the moves on a board of a piece that leaps `short` one way and `long` the other."""
    graph = networkx().empty_graph(itertools.product(range(rows), range(columns)))
    leaps = sorted({(short, long), (short, -long), (long, short), (long, -short)})
    pairs = [((r, c), (r + down, c + right)) for r, c in graph for down, right in leaps]
    graph.add_edges_from([pair for pair in pairs if pair[1] in graph])
    return graph


def circulant(rng: random.Random, n: int, *jumps: int) -> nx.Graph:
    """Return a ring with edges of each of these lengths."""
    require(max(jumps) < n, "each JUMP must be less than N")
    return networkx().circulant_graph(n, jumps)


def generalised_petersen(rng: random.Random, n: int, k: int) -> nx.Graph:
    """Return a cycle that is joined to a star polygon."""
    require(2 * k < n, "K must be less than half of N")
    graph = networkx().empty_graph(2 * n)
    for v in range(n):
        graph.add_edges_from([(v, (v + 1) % n), (v, n + v), (n + v, n + (v + k) % n)])
    return graph


def kneser(rng: random.Random, n: int, k: int) -> nx.Graph:
    """Return the sets of k out of n, in lexicographic order. Disjoint ones are adjacent."""
    require(k <= n, "K must be at most N")
    graph = networkx().empty_graph(itertools.combinations(range(n), k))
    for one in list(graph) if 2 * k <= n else ():
        rest = sorted(set(range(n)).difference(one))
        graph.add_edges_from((one, other) for other in itertools.combinations(rest, k))
    return graph


def kneser_size(n: int, k: int) -> float:
    """Estimate the work for a Kneser graph, without computing a huge binomial coefficient."""
    if min(k, n - k) > 30:
        return math.inf
    return min(math.comb(n, k) * (k + (math.comb(n - k, k) // 2 if 2 * k <= n else 0)), 10**18)


def permutahedron(rng: random.Random, n: int) -> nx.Graph:
    """Return the orders of n things, lexicographically. Swapping two neighbours is an edge."""
    graph = networkx().empty_graph(itertools.permutations(range(n)))
    for order, place in itertools.product(list(graph), range(n - 1)):
        graph.add_edge(order, (*order[:place], order[place + 1], order[place], *order[place + 2 :]))
    return graph
