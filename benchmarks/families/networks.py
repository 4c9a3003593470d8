"""Networks from shallow allocations to deep meshes."""

import itertools
import random

from benchmarks.families.graphs import bids
from benchmarks.flow.instances import generated

UNLIMITED = 1000


def networks(seed):
    """Yield (name, (arcs, source, sink)), where an arc is (tail, head, capacity)."""
    rng = random.Random(seed)
    built = {
        "market 100+100, one seat each": allocation(rng, 100, 100, 4, seats=(1, 1)),
        "market 60+20": allocation(rng, 60, 20, 3, seats=(1, 5)),
        "market 120+40": allocation(rng, 120, 40, 4, seats=(1, 5)),
        "courses 40+15": allocation(rng, 40, 15, 4, seats=(4, 12), wishes=(2, 4)),
        "projects 25+60+15": allocation(rng, 25, 60, 4, seats=(1, 1), supervisors=15),
        "transport 30": transport(rng, 30, 4),
        "transport 80": transport(rng, 80, 4),
        "stages 3x20, unit": stages(rng, 3, 20, (1, 1)),
        "stages 4x15": stages(rng, 4, 15, (1, 9)),
        "butterfly 4": _butterfly(4),
        "streets 15": _streets(rng, 15),
        "streets 30": _streets(rng, 30),
    }
    yield from ((name, (arcs, "s", "t")) for name, arcs in built.items())
    for parameters in [
        ("acyclic", 100, 1500),
        ("acyclic", 1000, 5000),
        ("layered", 10, 10, 3),
        ("layered", 4, 20, 3),
        ("layered", 12, 12, 3),
        ("layered", 20, 20, 3),
        ("general", 102, 3000),
        ("general", 1002, 10_000),
    ]:
        yield " ".join(map(str, parameters)), generated(*parameters, seed=seed)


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
