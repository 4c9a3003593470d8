"""The lists of cases that the parts of the benchmark run.

A *task* is the name of a problem and its instance. A graph is a list of (u, v) or (u, v, weight).
A network is a list of (tail, head, capacity), a source and a sink. Vertices and nodes are numbers.
`data` is a folder of real instances, or None to do without them.
"""

import random
import warnings
from typing import NamedTuple

import networkx as nx

import mmtool
from benchmarks.instances import graphs, networks

VERTEX_PROBLEMS = ["vertex-cover", "dominating-set", "independent-dominating-set"]


class Case(NamedTuple):
    group: str
    name: str
    task: tuple


def matchings(seed, data, step=1):
    """Yield every `step`th generated graph of each group, and every `2 * step - 1`th real one."""
    for group, make in graphs.GROUPS.items():
        for name, G in list(make(seed).items())[::step]:
            yield Case(group, name, ("matching", graphs.shuffled(G, seed)))
    for path in _real_graphs(data)[:: 2 * step - 1]:
        yield Case("Real", path.name, ("matching", _edges_in(path)))


def flows(seed, data):
    for group, make in networks.GROUPS.items():
        for name, network in make(seed).items():
            yield Case(group, name, ("flow", network))
    yield from _real_networks(data, "Allocations", "flow", "glasgow-2010.max")
    yield from _real_networks(data, "Deep, acyclic", "flow", "mesh_10x10.dmx")
    yield from _real_networks(data, "With cycles", "flow", "ChicagoSketch_net.tntp", 400, 800)


def vertex_sets(seed, data):
    """Yield each problem on some generated graphs, and on every tenth real one."""
    made = {
        **{f"cubic {n}": nx.random_regular_graph(3, n, seed) for n in (100, 150, 200)},
        **{f"grid {n}x{n + 2}": nx.grid_2d_graph(n, n + 2) for n in (10, 14)},
        "G(120, 0.15)": nx.gnp_random_graph(120, 0.15, seed),
        "geometric 400": nx.random_geometric_graph(400, 0.08, seed=seed),
        "scale-free 500": nx.barabasi_albert_graph(500, 2, seed),
    }
    found = {name: graphs.shuffled(G, seed) for name, G in made.items()}
    found |= {path.name: _edges_in(path) for path in _real_graphs(data)[4::10]}
    for problem in VERTEX_PROBLEMS:
        for name, edges in found.items():
            yield Case(f"`{problem}`", name, (problem, edges))


def large(seed, data):
    """Yield instances at the limit of what mmtool can prove, and beyond it."""
    for name, G in graphs.large(seed).items():
        yield Case("Graph", name, ("matching", graphs.shuffled(G, seed)))
    for path in _real_graphs(data):
        if path.name.startswith(("gowalla", "pollination")):
            yield Case("Graph", path.name, ("matching", _edges_in(path)))
    for name, network in networks.large(seed).items():
        yield Case("Network", name, ("flow", network))
    yield from _real_networks(data, "Network", "flow", "mesh_30x30.dmx")
    yield from _real_networks(data, "Network", "uflow", "Anaheim_net.tntp", 10, 25)


def published(data):
    """Yield (case, optimum) for each line of family, n and optimum in `published.tsv`."""
    table = data / "published.tsv" if data else None
    for line in table.read_text().splitlines()[1:] if table and table.exists() else []:
        kind, n, optimum = line.split("\t")[:3]
        family, dimensions = ("grid3d", 3) if kind.count(" x ") == 2 else (kind.split()[0], 2)
        if int(n) > 1:
            edges = mmtool.generate(family, *[int(n)] * dimensions).edges.tolist()
            yield Case(family, f"{family} {n}", ("matching", edges)), int(optimum)


def small_warm_ups(problem):
    """Return tasks that make a peer load its libraries."""
    if problem == "flow":
        return [(problem, networks.generated(1, "general", 8, 20))]
    return [(problem, list(nx.petersen_graph().edges))]


def warm_ups():
    """Return tasks between which every engine of mmtool loads its compiled loops."""
    plain = [
        nx.random_labeled_tree(5000, seed=1),
        nx.bipartite.random_graph(70, 70, 0.2, 1),
        nx.gnp_random_graph(40, 0.3, 1),
        nx.random_regular_graph(3, 120, 1),
        nx.grid_2d_graph(19, 19),
        nx.hexagonal_lattice_graph(11, 11),
    ]
    weighted = [
        graphs.with_weights(G, 1, 100, random.Random(1))
        for G in (nx.grid_2d_graph(9, 9), nx.complete_graph(18))
    ]
    tasks = [("matching", graphs.shuffled(G, 1)) for G in plain + weighted]
    for G in nx.random_regular_graph(3, 70, 1), nx.barabasi_albert_graph(2500, 2, 1):
        tasks += [(problem, list(G.edges)) for problem in VERTEX_PROBLEMS]
    recipes = [("general", 1000, 10_000), ("layered", 4, 20, 3), ("market", 300, 60, 4, 8)]
    return tasks + [("flow", networks.generated(1, *recipe)) for recipe in recipes]


def _real_graphs(data):
    paths = sorted(data.glob("graphs/*")) if data else []
    return [path for path in paths if path.suffix not in (".g6", ".s6")]


def _edges_in(path):
    with warnings.catch_warnings(action="ignore"):
        return mmtool.read(path, problem="matching").edges.tolist()


def _real_networks(data, group, problem, name, source=None, sink=None):
    for path in data.rglob(name) if data else []:
        with warnings.catch_warnings(action="ignore"):
            network = mmtool.read(path, problem="flow", source=source, sink=sink)
        label = f"{name}, {source} to {sink}" if source else name
        yield Case(group, label, (problem, networks.plain(network)))
