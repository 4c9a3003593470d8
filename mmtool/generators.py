"""Seeded families of networks and graphs. Nodes are labelled from 1."""

from __future__ import annotations

import itertools
import random
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from decimal import Decimal
from typing import TYPE_CHECKING, Any

from reductions.errors import InputError

if TYPE_CHECKING:
    import networkx as nx

    from reductions import Graph, Network

Arcs = list[tuple[int, int]]
# A family with capacities of its own gives each arc a number, or a range to draw one from. An arc
# with None is as wide as the widest, which for a route between two limits is as good as unlimited.
Capacities = list[int | range | None]
MAX_SIZE = 20_000_000
NUMBERS: dict[str, Callable[[random.Random], int | Decimal]] = {
    "unit": lambda rng: 1,
    "integer": lambda rng: rng.randint(1, 10),
    "real": lambda rng: Decimal(rng.randint(1000, 10_000)) / 1000,
}


@dataclass(frozen=True)
class Family:
    """`make(rng, *parameters)` gives a networkx graph, or a network's node count and arcs.

    The parameter P is a probability, and the others are whole numbers of at least 1. One
    that ends in dots may repeat. `size` estimates the nodes plus the edges. `numbers` is a
    network's default kind of capacity. If that is "own", `make` gives the capacities as well.
    """

    parameters: str
    about: str
    make: Callable[..., Any]
    size: Callable[..., float]
    numbers: str | None = None


def generate(
    family: str, *parameters: float, seed: int = 0, numbers: str | None = None
) -> Graph | Network:
    """Make a network or a graph of a standard family. Its nodes are "1", "2", ...

    Parameters
    ----------
    family : str
        One of those that `mmtool generate --help` lists.
    *parameters : numbers
        The family's parameters, in the order of that list.
    seed : int
        The seed of the random choices.
    numbers : str, optional
        The capacities, or weights for a graph: "unit", "integer" (1 to 10) or "real" (1 to 10, with
        three decimals). It does not change the arcs or edges. In a market or a transport network it
        replaces only the capacities that are random, such as the seats.

    Returns
    -------
    Graph or Network
        A network's terminals are its first and last node.

    Raises
    ------
    InputError
        If the family is unknown, or its parameters do not fit it.

    Examples
    --------
    >>> generate("general", 100, 1000, seed=1)
    <Network with 100 nodes and 1000 arcs>
    """
    import numpy as np

    from reductions import Network, as_graph
    from reductions.exact import Exact

    if family not in FAMILIES:
        raise InputError(f"unknown family {family!r}; choose from: {', '.join(FAMILIES)}")
    if numbers is not None and numbers not in NUMBERS:
        raise InputError(f"unknown kind of number {numbers!r}; choose from: {', '.join(NUMBERS)}")
    chosen, rng = FAMILIES[family], random.Random(seed)
    made = chosen.make(rng, *_checked(family, parameters))
    if chosen.numbers is None:
        graph = as_graph(made)
        draws = [NUMBERS[numbers](rng) for _ in graph.edges] if numbers else None
        weights = None if draws is None else Exact.of(draws)
        return replace(graph, labels=_labels(graph.node_count), weights=weights)
    nodes, arcs, *own = made
    if own:
        values = _drawn(own[0], numbers, rng)
    else:
        values = [NUMBERS[numbers or chosen.numbers](rng) for _ in arcs]
    return Network(_labels(nodes), np.array(arcs).reshape(-1, 2), Exact.of(values), 0, nodes - 1)


def _drawn(capacities: Capacities, numbers: str | None, rng: random.Random) -> list[int | Decimal]:
    def draw(own: range) -> int | Decimal:
        return NUMBERS[numbers](rng) if numbers else rng.choice(own)

    values = [draw(own) if isinstance(own, range) else own for own in capacities]
    widest = max(filter(None, values))
    return [value or widest for value in values]


def _labels(count: int) -> list[str]:
    return [str(number) for number in range(1, count + 1)]


def _checked(family: str, parameters: Sequence[float]) -> list[float]:
    names = FAMILIES[family].parameters.split()
    if names and names[-1].endswith("..."):
        names[-1:] = [names[-1].removesuffix("...")] * max(1, len(parameters) - len(names) + 1)
    if len(parameters) != len(names):
        raise InputError(f"{family} takes {FAMILIES[family].parameters or 'no parameter'}")
    values: list[float] = []
    for name, value in zip(names, parameters, strict=True):
        if name == "P":
            _require(0 <= value <= 1, f"P must lie between 0 and 1, not {value:g}")
        else:
            whole = 1 <= value <= MAX_SIZE and value == int(value)
            _require(whole, f"{name} must be a whole number from 1 to {MAX_SIZE}, not {value:g}")
        values.append(value if name == "P" else int(value))
    _require(FAMILIES[family].size(*values) <= MAX_SIZE, f"the limit is {MAX_SIZE} nodes and edges")
    return values


def _require(condition: bool, message: str) -> None:
    if not condition:
        raise InputError(message)


def _random_arcs(rng: random.Random, nodes: range, count: int) -> Arcs:
    return [(pair[0], pair[1]) for pair in (rng.sample(nodes, 2) for _ in range(count))]


def _general(rng: random.Random, nodes: int, arcs: int) -> tuple[int, Arcs]:
    _require(nodes >= 2, "NODES must be at least 2")
    return nodes, _random_arcs(rng, range(nodes), arcs)


def _special(rng: random.Random, nodes: int, arcs: int) -> tuple[int, Arcs]:
    _require(nodes >= 4 and arcs >= 3, "NODES must be at least 4, and ARCS at least 3")
    fixed = [(1, 0), (nodes - 1, nodes - 2), (0, nodes - 1)]
    return nodes, fixed + _random_arcs(rng, range(1, nodes - 1), arcs - 3)


def _acyclic(rng: random.Random, nodes: int, arcs: int) -> tuple[int, Arcs]:
    """Distinct arcs from lower to higher nodes, such that each node lies on an s-t path."""
    most = nodes * (nodes - 1) // 2
    _require(
        1 <= nodes - 1 <= arcs <= most, f"ARCS must be from NODES - 1 to {most}, and NODES over 1"
    )
    # A path through some of the nodes takes one arc for each, and every other node takes two.
    aside = set(rng.sample(range(1, nodes - 1), min(nodes - 2, arcs - nodes + 1)))
    chosen = set(itertools.pairwise(node for node in range(nodes) if node not in aside))
    for node in sorted(aside):
        chosen |= {(rng.randrange(node), node), (node, rng.randrange(node + 1, nodes))}
    while len(chosen) < arcs:
        tail, head = sorted(rng.sample(range(nodes), 2))
        chosen.add((tail, head))
    return nodes, sorted(chosen)


def _layered(rng: random.Random, layers: int, width: int, degree: int) -> tuple[int, Arcs]:
    _require(degree <= width, "DEGREE must be at most WIDTH")
    sink = layers * width + 1
    arcs = [(0, node) for node in range(1, width + 1)]
    for node in range(1, sink - width):
        following = node - (node - 1) % width + width
        arcs += [(node, following + place) for place in sorted(rng.sample(range(width), degree))]
    return sink + 1, arcs + [(node, sink) for node in range(sink - width, sink)]


def _market(
    rng: random.Random, applicants: int, places: int, choices: int, seats: int, wants: int = 1
) -> tuple[int, Arcs, Capacities]:
    """Place j is chosen in proportion to 1 / sqrt(j), and a repeated choice counts once."""
    left, right = range(1, applicants + 1), range(applicants + 1, applicants + places + 1)
    appeal = list(itertools.accumulate(rank**-0.5 for rank in range(1, places + 1)))
    lists = [sorted(set(rng.choices(right, cum_weights=appeal, k=choices))) for _ in left]
    bids = [(applicant, place) for applicant in left for place in lists[applicant - 1]]
    arcs = [(0, applicant) for applicant in left] + bids + [(place, right.stop) for place in right]
    capacities: Capacities = [range(1, wants + 1) if wants > 1 else 1] * applicants
    capacities += [1] * len(bids)
    capacities += [range(1, seats + 1)] * places
    return right.stop + 1, arcs, capacities


def _projects(
    rng: random.Random, students: int, projects: int, choices: int, supervisors: int
) -> tuple[int, Arcs, Capacities]:
    """Each project takes one student, and the supervisors together about as many as there are."""
    nodes, arcs, _ = _market(rng, students, projects, choices, 1)
    staff = range(nodes - 1, nodes - 1 + supervisors)
    arcs[-projects:] = [(project, rng.choice(staff)) for project, _ in arcs[-projects:]]
    capacities: Capacities = [1] * len(arcs)
    capacities += [range(1, max(2 * students // supervisors, 1) + 1)] * supervisors
    return staff.stop + 1, arcs + [(supervisor, staff.stop) for supervisor in staff], capacities


def _transport(
    rng: random.Random, depots: int, shops: int, routes: int
) -> tuple[int, Arcs, Capacities]:
    _require(routes <= shops, "ROUTES must be at most SHOPS")
    left, right = range(1, depots + 1), range(depots + 1, depots + shops + 1)
    roads = [(depot, shop) for depot in left for shop in sorted(rng.sample(right, routes))]
    limits = [(0, depot) for depot in left] + [(shop, right.stop) for shop in right]
    capacities: Capacities = [range(5, 51)] * len(limits)
    capacities += [None] * len(roads)
    return right.stop + 1, limits + roads, capacities


def _networkx() -> Any:
    import networkx

    return networkx


def _plain(name: str, **options: Any) -> Callable[..., Any]:
    return lambda rng, *parameters: getattr(_networkx(), name)(*parameters, **options)


def _gnm(rng: random.Random, n: int, m: int) -> nx.Graph:
    _require(m <= n * (n - 1) // 2, "M is more than N vertices can hold")
    return _networkx().gnm_random_graph(n, m, rng)


def _regular(rng: random.Random, n: int, degree: int) -> nx.Graph:
    _require(degree < n and n * degree % 2 == 0, "N must exceed the degree, and one must be even")
    return _networkx().random_regular_graph(degree, n, rng)


def _type3(rng: random.Random, side: int) -> nx.Graph:
    graph = _networkx().empty_graph(2 * side)
    pairs = rng.sample(range(side * side), 3 * side * side // 10 + 1)
    graph.add_edges_from((pair // side, side + pair % side) for pair in sorted(pairs))
    return graph


def _king(rng: random.Random, rows: int, columns: int) -> nx.Graph:
    return _networkx().strong_product(*map(_networkx().path_graph, (rows, columns)))


def _leaper(rng: random.Random, rows: int, columns: int, short: int, long: int) -> nx.Graph:
    graph = _networkx().empty_graph(itertools.product(range(rows), range(columns)))
    leaps = sorted({(short, long), (short, -long), (long, short), (long, -short)})
    pairs = [((r, c), (r + down, c + right)) for r, c in graph for down, right in leaps]
    graph.add_edges_from([pair for pair in pairs if pair[1] in graph])
    return graph


def _circulant(rng: random.Random, n: int, *jumps: int) -> nx.Graph:
    _require(max(jumps) < n, "each JUMP must be less than N")
    return _networkx().circulant_graph(n, jumps)


def _generalised_petersen(rng: random.Random, n: int, k: int) -> nx.Graph:
    _require(2 * k < n, "K must be less than half of N")
    graph = _networkx().empty_graph(2 * n)
    for v in range(n):
        graph.add_edges_from([(v, (v + 1) % n), (v, n + v), (n + v, n + (v + k) % n)])
    return graph


FAMILIES = {
    "general": Family(
        "NODES ARCS", "random arcs (Lu, Mizuno and Shi 2018)", _general, max, "integer"
    ),
    "special": Family("NODES ARCS", "theirs with a known optimum", _special, max, "integer"),
    "type1": Family(
        "ARCS",
        "acyclic, 8 nodes (Shi and Yamamoto 1997)",
        lambda rng, m: _acyclic(rng, 8, m),
        int,
        "unit",
    ),
    "type2": Family(
        "NODES", "theirs with 12 arcs", lambda rng, n: _acyclic(rng, n, 12), int, "unit"
    ),
    "type3": Family("SIDE", "their bipartite graph of density 0.3", _type3, lambda n: n * n / 3),
    "acyclic": Family("NODES ARCS", "random, every node on an s-t path", _acyclic, max, "integer"),
    "layered": Family(
        "LAYERS WIDTH DEGREE",
        "random arcs from each layer to the next",
        _layered,
        lambda a, b, c: a * b * c,
        "integer",
    ),
    "market": Family(
        "PEOPLE PLACES CHOICES SEATS",
        "each wants one place; a place has up to SEATS",
        _market,
        lambda a, b, c, _: a * (c + 2) + 2 * b,
        "own",
    ),
    "courses": Family(
        "PEOPLE PLACES CHOICES SEATS WANTS",
        "a market where each wants up to WANTS places",
        _market,
        lambda a, b, c, *_: a * (c + 2) + 2 * b,
        "own",
    ),
    "projects": Family(
        "PEOPLE PLACES CHOICES SUPERVISORS",
        "single seats, and quotas for supervisors",
        _projects,
        lambda a, b, c, d: a * (c + 2) + 2 * (b + d),
        "own",
    ),
    "transport": Family(
        "DEPOTS SHOPS ROUTES",
        "supply and demand; ROUTES from each depot",
        _transport,
        lambda a, b, c: a * (c + 2) + 2 * b,
        "own",
    ),
    "path": Family("N", "a path", _plain("path_graph"), int),
    "cycle": Family("N", "a cycle", _plain("cycle_graph"), int),
    "wheel": Family("N", "a wheel, its hub included", _plain("wheel_graph"), lambda n: 2 * n),
    "complete": Family("N", "a complete graph", _plain("complete_graph"), lambda n: n * n / 2),
    "complete-bipartite": Family(
        "LEFT RIGHT",
        "a complete bipartite graph",
        _plain("complete_bipartite_graph"),
        lambda a, b: a * b,
    ),
    "grid": Family(
        "ROWS COLUMNS", "a square grid", _plain("grid_2d_graph"), lambda a, b: 2 * a * b
    ),
    "torus": Family(
        "ROWS COLUMNS",
        "a grid that wraps round",
        _plain("grid_2d_graph", periodic=True),
        lambda a, b: 2 * a * b,
    ),
    "king": Family("ROWS COLUMNS", "a grid with diagonals", _king, lambda a, b: 4 * a * b),
    "grid3d": Family(
        "LAYERS ROWS COLUMNS",
        "a three-dimensional grid",
        lambda rng, *sides: _networkx().grid_graph(sides[::-1]),
        lambda a, b, c: 3 * a * b * c,
    ),
    "knight": Family(
        "ROWS COLUMNS",
        "a knight's moves: the leaper 1 2",
        lambda rng, a, b: _leaper(rng, a, b, 1, 2),
        lambda a, b: 4 * a * b,
    ),
    "camel": Family(
        "ROWS COLUMNS",
        "a camel's moves: the leaper 1 3",
        lambda rng, a, b: _leaper(rng, a, b, 1, 3),
        lambda a, b: 4 * a * b,
    ),
    "leaper": Family(
        "ROWS COLUMNS A B",
        "leaps of A squares one way and B the other",
        _leaper,
        lambda a, b, *leap: 4 * a * b,
    ),
    "circulant": Family(
        "N JUMP...",
        "a ring, with edges of each length JUMP",
        _circulant,
        lambda n, *jumps: n * len(jumps),
    ),
    "generalized-petersen": Family(
        "N K", "a cycle joined to a star polygon", _generalised_petersen, lambda n, k: 3 * n
    ),
    "hypercube": Family(
        "DIMENSION", "a hypercube", _plain("hypercube_graph"), lambda d: d << min(d, 60)
    ),
    "petersen": Family("", "the Petersen graph", _plain("petersen_graph"), int),
    "tree": Family(
        "N",
        "a uniformly random tree",
        lambda rng, n: _networkx().random_labeled_tree(n, seed=rng),
        int,
    ),
    "gnp": Family(
        "N P",
        "each edge with probability P",
        lambda rng, n, p: _networkx().fast_gnp_random_graph(n, p, rng),
        lambda n, p: n * n * p / 2,
    ),
    "gnm": Family("N M", "M random edges", _gnm, max),
    "bipartite": Family(
        "LEFT RIGHT P",
        "each edge across with probability P",
        lambda rng, a, b, p: _networkx().bipartite.random_graph(a, b, p, rng),
        lambda a, b, p: a * b * p,
    ),
    "regular": Family("N DEGREE", "a random regular graph", _regular, lambda n, d: n * d / 2),
    "cubic": Family("N", "a random cubic graph", lambda rng, n: _regular(rng, n, 3), int),
}
