"""Networks from shallow allocations to deep meshes."""

import itertools
import random

import mmtool
from benchmarks.instances.graphs import bids

UNLIMITED = 1000


def _allocations(seed):
    rng = random.Random(seed)
    return _numbered(
        {
            "market 100+100, one seat each": allocation(rng, 100, 100, 4, seats=(1, 1)),
            "market 60+20": allocation(rng, 60, 20, 3, seats=(1, 5)),
            "market 120+40": allocation(rng, 120, 40, 4, seats=(1, 5)),
            "market 300+60": allocation(rng, 300, 60, 4, seats=(2, 8)),
            "courses 100+40": allocation(rng, 100, 40, 6, seats=(4, 12), wishes=(2, 4)),
            "projects 50+150+30": allocation(rng, 50, 150, 5, seats=(1, 1), supervisors=30),
        }
    )


def _supply_and_demand(seed):
    rng = random.Random(seed)
    return _numbered(
        {
            "transport 30": transport(rng, 30, 4),
            "transport 80": transport(rng, 80, 4),
            "stages 3x40, unit": stages(rng, 3, 40, (1, 1)),
            "stages 4x15": stages(rng, 4, 15, (1, 9)),
        }
    )


def _deep(seed):
    built = {"butterfly 4": _butterfly(4), "streets 15": _streets(random.Random(seed), 15)}
    recipes = [("acyclic", 100, 1500), ("acyclic", 200, 1000)]
    recipes += [("layered", *sizes, 3) for sizes in [(10, 10), (4, 20), (12, 12)]]
    return _numbered(built) | _by_recipes(seed, recipes)


def _with_cycles(seed):
    """These are the least and the greatest size in Table 4 of Lu, Mizuno and Shi (2018)."""
    sizes = (102, 1000), (1002, 15_000)
    return _by_recipes(seed, [(kind, *size) for kind in ("special", "general") for size in sizes])


# Each function takes a seed, and returns networks by name.
GROUPS = {
    "Allocations": _allocations,
    "Supply and demand": _supply_and_demand,
    "Deep, acyclic": _deep,
    "With cycles": _with_cycles,
}


def large(seed):
    """Return networks by name: large ones, and ones whose last units are hard."""
    rng = random.Random(seed)
    built = {
        "market 1000+200": allocation(rng, 1000, 200, 3, (2, 8)),
        "market 3000+100": allocation(rng, 3000, 100, 5, (10, 50)),
        "transport 200": transport(rng, 200, 3),
    }
    recipes = [("general", 10_002, 150_000), ("layered", 20, 20, 3)]
    return _numbered(built) | _by_recipes(seed, recipes)


def plain(network):
    """Return (arcs, source, sink). Decimal capacities become multiples of their smallest unit."""
    arcs = zip(*network.arcs.T.tolist(), network.capacities.units.tolist(), strict=True)
    return list(arcs), network.source, network.sink


def generated(seed, family, *parameters):
    return plain(mmtool.generate(family, *parameters, seed=seed))


def _by_recipes(seed, recipes):
    return {" ".join(map(str, recipe)): generated(seed, *recipe) for recipe in recipes}


def _numbered(arcs_by_name):
    """Number the nodes of each network, with 0 for the source "s" and 1 for the sink "t"."""
    found = {}
    for name, arcs in arcs_by_name.items():
        nodes = dict.fromkeys(["s", "t", *(node for arc in arcs for node in arc[:2])])
        number = {node: place for place, node in enumerate(nodes)}
        found[name] = [(number[tail], number[head], c) for tail, head, c in arcs], 0, 1
    return found


def allocation(rng, applicants, places, choices, seats, wishes=(1, 1), supervisors=0):
    """Applicants bid for places. With `supervisors`, each of those has a quota of their own."""
    arcs = [("s", ("applicant", number), rng.randint(*wishes)) for number in range(applicants)]
    arcs += [(*bid, 1) for bid in bids(applicants, places, choices, rng)]
    for place in range(places):
        onward = ("supervisor", rng.randrange(supervisors)) if supervisors else "t"
        arcs.append((("place", place), onward, rng.randint(*seats)))
    for number in range(supervisors):
        arcs.append((("supervisor", number), "t", rng.randint(1, 2 * applicants // supervisors)))
    return arcs


def transport(rng, count, routes):
    """Only the supplies and the demands limit the flow."""
    arcs = []
    for number in range(count):
        depot, shop = ("depot", number), ("shop", number)
        arcs += [("s", depot, rng.randint(5, 50)), (shop, "t", rng.randint(5, 50))]
        arcs += [(depot, ("shop", other), UNLIMITED) for other in rng.sample(range(count), routes)]
    return arcs


def stages(rng, depth, width, throughput):
    """Each machine has a limit, and passes its work on to three machines of the next stage."""
    arcs = [("s", ("in", 0, machine), UNLIMITED) for machine in range(width)]
    for stage, machine in itertools.product(range(depth), range(width)):
        out = ("out", stage, machine)
        arcs.append((("in", stage, machine), out, rng.randint(*throughput)))
        following = [("in", stage + 1, other) for other in rng.sample(range(width), 3)]
        arcs += [(out, head, UNLIMITED) for head in (following if stage + 1 < depth else ["t"])]
    return arcs


def _butterfly(depth):
    arcs = []
    for row in range(1 << depth):
        arcs += [("s", (0, row), 2), ((depth, row), "t", 2)]
        for level, flip in itertools.product(range(depth), (0, 1)):
            arcs.append(((level, row), (level + 1, row ^ flip << level), 1))
    return arcs


def _streets(rng, side):
    """Traffic enters a grid of one-way streets in the west, and leaves it in the east."""
    arcs = []
    for line in range(side):
        arcs += [("s", (line, 0), 100), ((line, side - 1), "t", 100)]
        for step in range(side - 1):
            arcs.append(((line, step), (line, step + 1), rng.randint(1, 9)))
            arcs.append(((step, line), (step + 1, line), rng.randint(1, 9)))
    return arcs
