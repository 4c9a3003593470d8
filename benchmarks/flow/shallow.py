"""The tables for networks of a few layers: allocations with quotas, and supply and demand."""

import random
import statistics
import sys
from contextlib import ExitStack

from benchmarks import harness
from benchmarks.families.networks import allocation, stages, transport
from benchmarks.flow import instances
from benchmarks.flow.comparing import OURS, cut_workers, fastest_peer, summary
from benchmarks.harness import Worker, geometric_mean, markdown_table

# Nothing is tuned on these.
SEEDS = range(21, 26)


def _one_extra_seat(rng):
    arcs = allocation(rng, 100, 100, 4, seats=(1, 1))
    return [(tail, head, c + (tail == ("place", 0))) for tail, head, c in arcs]


SMALL = {
    "market 100+100, 1 seat": lambda rng: allocation(rng, 100, 100, 4, (1, 1)),
    "market 100+100, one extra seat": _one_extra_seat,
    "market 60+20": lambda rng: allocation(rng, 60, 20, 3, (1, 5)),
    "market 120+40": lambda rng: allocation(rng, 120, 40, 4, (1, 5)),
    "market 200+100": lambda rng: allocation(rng, 200, 100, 4, (1, 3)),
    "courses 100+40": lambda rng: allocation(rng, 100, 40, 6, (4, 12), wishes=(2, 4)),
    "projects 50+150+30": lambda rng: allocation(rng, 50, 150, 5, (1, 1), supervisors=30),
    "stages 3x40, unit": lambda rng: stages(rng, 3, 40, (1, 1)),
    "transport 40, 4 routes": lambda rng: transport(rng, 40, 4),
}
# Each has its limit in seconds.
LARGE = {
    "market 300+60": (10, lambda rng: allocation(rng, 300, 60, 4, (2, 8))),
    "projects 150+200+40": (10, lambda rng: allocation(rng, 150, 200, 5, (1, 2), supervisors=40)),
    "transport 80, 4 routes": (10, lambda rng: transport(rng, 80, 4)),
    "market 1000+200": (10, lambda rng: allocation(rng, 1000, 200, 3, (2, 8))),
    "transport 200, 3 routes": (10, lambda rng: transport(rng, 200, 3)),
    "market 3000+100": (60, lambda rng: allocation(rng, 3000, 100, 5, (10, 50))),
}


def numbered(make, seed):
    """Number the nodes for the peers, with the source 0 and the sink 1."""
    numbers = {"s": 0, "t": 1}
    arcs = make(random.Random(seed))
    for tail, head, _ in arcs:
        numbers.setdefault(tail, len(numbers))
        numbers.setdefault(head, len(numbers))
    return [(numbers[tail], numbers[head], capacity) for tail, head, capacity in arcs], 0, 1


def small(folder=None):
    """Yield (name, the networks of that name)."""
    for name, make in SMALL.items():
        yield name, [numbered(make, seed) for seed in SEEDS]
    for name, network in instances.real(folder, [("glasgow-2010.max", None, None)]):
        yield name, [network]


def against_peers(folder, limit, peer_limit):
    rows, on_cut, on_hull = [], [], []
    with ExitStack() as stack:
        ours = stack.enter_context(Worker(OURS, instances.mmtool_warm_ups()))
        peers = cut_workers(stack)
        hull = Worker("benchmarks.flow.hull_peer:highs_on_hull", instances.warm_ups())
        stack.enter_context(hull)
        for name, networks in small(folder):
            own = [ours.measure(network, limit) for network in networks]
            rows.append([name, *summary(own, limit)])
            for workers, ratios in ((peers, on_cut), ({"HiGHS": hull}, on_hull)):
                pairs = zip(networks, own, strict=True)
                best = [fastest_peer(workers, *pair, peer_limit) for pair in pairs]
                found = [t / o.charged(limit) for (t, _), o in zip(best, own, strict=True)]
                ratios += found
                proven, median = (
                    sum(bool(w) for _, w in best),
                    statistics.median(t for t, _ in best),
                )
                rows[-1] += [f"{median:.2f} ({proven})", f"{geometric_mean(found):.0f}"]
            print(*rows[-1], sep=" | ", file=sys.stderr)
    header = ["Networks", "Proven", "Median", "Worst", "Cut model", "Ratio", "Hull", "Ratio"]
    return (
        f"{markdown_table(header, rows)}\n\n"
        f"- Geometric means of the ratios: {geometric_mean(on_cut):.0f} on the cut model, and "
        f"{geometric_mean(on_hull):.0f} on the hull. The least are {min(on_cut):.1f} and "
        f"{min(on_hull):.1f}.\n"
        f"- Limits: {limit:g} s for mmtool, {peer_limit:g} s for the peers.\n"
        f"- Measured on {harness.machine(['highspy', 'numba', 'ortools'])}."
    )


def large():
    rows = []
    for name, (limit, make) in LARGE.items():
        with Worker(OURS, instances.mmtool_warm_ups()) as ours:
            own = [ours.measure(numbered(make, seed), limit) for seed in SEEDS]
        gap = max(1 - outcome.bound / outcome.value for outcome in own)
        cells = "; ".join(outcome.cell() for outcome in own)
        rows.append([name, limit, cells, f"{gap:.2%}", own[-1].megabytes])
        print(*rows[-1], sep=" | ", file=sys.stderr)
    table = markdown_table(["Networks", "Limit", "Seconds, or bounds", "Widest gap", "MB"], rows)
    return f"{table}\n\nMeasured on {harness.machine(['numba'])}."
