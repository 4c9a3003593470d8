"""The families of networks. Each maker returns a node count, arcs, and perhaps capacities."""

from __future__ import annotations

import itertools
import random

from reductions.errors import InputError

Arcs = list[tuple[int, int]]
# A family with capacities of its own gives each arc a number, or a range to draw one from. An arc
# with None gets the largest capacity, so a route between two limited arcs never limits the flow.
Capacities = list[int | range | None]


def require(condition: bool, message: str) -> None:
    """Refuse parameters that do not meet a condition."""
    if not condition:
        raise InputError(message)


def _random_arcs(rng: random.Random, nodes: range, count: int) -> Arcs:
    return [(pair[0], pair[1]) for pair in (rng.sample(nodes, 2) for _ in range(count))]


def general(rng: random.Random, nodes: int, arcs: int) -> tuple[int, Arcs]:
    """Return the node count and random arcs."""
    require(nodes >= 2, "NODES must be at least 2")
    return nodes, _random_arcs(rng, range(nodes), arcs)


def special(rng: random.Random, nodes: int, arcs: int) -> tuple[int, Arcs]:
    """Return random inner arcs, and three at the terminals that fix the optimum."""
    require(nodes >= 4 and arcs >= 3, "NODES must be at least 4, and ARCS at least 3")
    fixed = [(1, 0), (nodes - 1, nodes - 2), (0, nodes - 1)]
    return nodes, fixed + _random_arcs(rng, range(1, nodes - 1), arcs - 3)


def acyclic(rng: random.Random, nodes: int, arcs: int) -> tuple[int, Arcs]:
    """Return distinct arcs from lower to higher nodes, such that each node lies on an s-t path."""
    most = nodes * (nodes - 1) // 2
    require(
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


def layered(rng: random.Random, layers: int, width: int, degree: int) -> tuple[int, Arcs]:
    """Return layers between the terminals, with random arcs from each to the next."""
    require(degree <= width, "DEGREE must be at most WIDTH")
    sink = layers * width + 1
    arcs = [(0, node) for node in range(1, width + 1)]
    for node in range(1, sink - width):
        following = node - (node - 1) % width + width
        arcs += [(node, following + place) for place in sorted(rng.sample(range(width), degree))]
    return sink + 1, arcs + [(node, sink) for node in range(sink - width, sink)]


def market(
    rng: random.Random, applicants: int, places: int, choices: int, seats: int, wants: int = 1
) -> tuple[int, Arcs, Capacities]:
    """Return a network in which applicants choose places that have seats.

    Place j is chosen in proportion to 1 / sqrt(j), and a repeated choice counts once.
    """
    left, right = range(1, applicants + 1), range(applicants + 1, applicants + places + 1)
    appeal = list(itertools.accumulate(rank**-0.5 for rank in range(1, places + 1)))
    lists = [sorted(set(rng.choices(right, cum_weights=appeal, k=choices))) for _ in left]
    bids = [(applicant, place) for applicant in left for place in lists[applicant - 1]]
    arcs = [(0, applicant) for applicant in left] + bids + [(place, right.stop) for place in right]
    capacities: Capacities = [range(1, wants + 1) if wants > 1 else 1] * applicants
    capacities += [1] * len(bids)
    capacities += [range(1, seats + 1)] * places
    return right.stop + 1, arcs, capacities


def projects(
    rng: random.Random, students: int, projects: int, choices: int, supervisors: int
) -> tuple[int, Arcs, Capacities]:
    """Return a market of students and projects, with supervisors between projects and sink.

    Each project takes one student. The supervisors' quotas add up to about the number of students.
    """
    nodes, arcs, _ = market(rng, students, projects, choices, 1)
    staff = range(nodes - 1, nodes - 1 + supervisors)
    arcs[-projects:] = [(project, rng.choice(staff)) for project, _ in arcs[-projects:]]
    capacities: Capacities = [1] * len(arcs)
    capacities += [range(1, max(2 * students // supervisors, 1) + 1)] * supervisors
    return staff.stop + 1, arcs + [(supervisor, staff.stop) for supervisor in staff], capacities


def transport(
    rng: random.Random, depots: int, shops: int, routes: int
) -> tuple[int, Arcs, Capacities]:
    """Return depots and shops with limits, and unlimited routes between them."""
    require(routes <= shops, "ROUTES must be at most SHOPS")
    left, right = range(1, depots + 1), range(depots + 1, depots + shops + 1)
    roads = [(depot, shop) for depot in left for shop in sorted(rng.sample(right, routes))]
    limits = [(0, depot) for depot in left] + [(shop, right.stop) for shop in right]
    capacities: Capacities = [range(5, 51)] * len(limits)
    capacities += [None] * len(roads)
    return right.stop + 1, limits + roads, capacities
