"""The fixed, seeded networks. Each is a list of (tail, head, capacity), a source and a sink."""

import random
import warnings

import networkx as nx

import mmtool

SEEDS = range(1, 6)
# Table 4 of Lu, Mizuno and Shi (2018): inner nodes and arcs.
SIZES = [
    *((100, arcs) for arcs in range(1000, 5001, 1000)),
    *((500, arcs) for arcs in range(1000, 5001, 1000)),
    *((1000, arcs) for arcs in (2000, 3000, 4000, 5000, 10000, 15000)),
]
# The real networks, if the data folder has them, with the terminals that their files lack.
REAL = [
    ("boost_max_flow9.dat", None, None),
    ("SiouxFalls_net.tntp", 1, 20),
    ("ChicagoSketch_net.tntp", 400, 800),
    ("ChicagoRegional_net.tntp", 1, 1000),
    ("ak-4102.max", None, None),
    ("mesh_30x30.dmx", None, None),
]
ROADS = [
    *(("Anaheim_net.tntp", *ends) for ends in [(1, 20), (5, 30), (10, 25)]),
    *(("ChicagoSketch_net.tntp", *ends) for ends in [(400, 800), (450, 700), (500, 900)]),
]
ACYCLIC = [
    *(("acyclic", *sizes) for sizes in [(100, 500), (200, 1000), (100, 1500), (1000, 5000)]),
    *(("layered", *sizes, 3) for sizes in [(6, 8), (8, 10), (10, 10), (4, 20), (12, 12)]),
]


def plain(network):
    """Decimal capacities become whole multiples of their smallest unit."""
    arcs = zip(*network.arcs.T.tolist(), network.capacities.units.tolist(), strict=True)
    return list(arcs), network.source, network.sink


def generated(family, *parameters, seed=1):
    return plain(mmtool.generate(family, *parameters, seed=seed))


def table_4(family):
    """Yield (inner nodes, arcs, the networks of that size)."""
    for nodes, arcs in SIZES:
        yield nodes, arcs, [generated(family, nodes + 2, arcs, seed=seed) for seed in SEEDS]


def acyclic(folder=None):
    """Yield (name, the networks of that name)."""
    for family, *parameters in ACYCLIC:
        networks = [generated(family, *parameters, seed=seed) for seed in SEEDS]
        yield " ".join([family, *map(str, parameters)]), networks
    for name, network in real(folder, [("mesh_10x10.dmx", None, None)]):
        yield name, [network]


def others(folder=None):
    """Yield (name, network) for the hard, large and real networks."""
    yield "layered 20 20 3", generated("layered", 20, 20, 3)
    yield "general 10002 150000", generated("general", 10_002, 150_000)
    yield from real(folder, REAL)


def uflows(folder=None):
    """Yield (name, network) for networks with cycles."""
    for nodes, arcs in [(32, 120), (102, 1000)]:
        yield f"general {nodes} {arcs}", generated("general", nodes, arcs)
    yield from real(folder, ROADS)


def road_pairs(folder=None):
    """Yield (name, networks) with ten random pairs of terminals between which a path leads."""
    for name in ("SiouxFalls_net.tntp", "Anaheim_net.tntp", "ChicagoSketch_net.tntp"):
        if folder and (folder / name).exists():
            rng, networks = random.Random(21), []
            with warnings.catch_warnings(action="ignore"):  # They tell of the zones' closed arcs.
                labels = mmtool.read(folder / name, problem="flow", source=1, sink=2).labels
                while len(networks) < 10:
                    ((_, network),) = real(folder, [(name, *rng.sample(sorted(labels), 2))])
                    arcs, source, sink = network
                    roads = nx.DiGraph(arc[:2] for arc in arcs if arc[2])
                    if source in roads and sink in nx.descendants(roads, source):
                        networks.append(network)
            yield name, networks


def real(folder, files):
    for name, source, sink in files if folder else []:
        if (folder / name).exists():
            network = plain(mmtool.read(folder / name, problem="flow", source=source, sink=sink))
            yield f"{name}, {source} to {sink}" if source else name, network


def warm_ups():
    return [generated("general", 8, 20)]


def mmtool_warm_ups():
    """mmtool loads each compiled routine only when a network calls for it."""
    sizes = [("general", 1000, 10_000), ("layered", 6, 8, 3), ("layered", 4, 20, 3)]
    return [
        generated(*own) for own in (*sizes, ("market", 300, 60, 4, 8), ("market", 99, 99, 4, 1))
    ]


def uflow_warm_ups():
    return [generated("general", 32, 120, seed=seed) for seed in (2, 3)]
