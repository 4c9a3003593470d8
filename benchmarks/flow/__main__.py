"""python -m benchmarks.flow [FOLDER]: run the networks and print their tables."""

import argparse
import statistics
import sys
from collections import Counter
from contextlib import ExitStack
from pathlib import Path

from benchmarks import harness
from benchmarks.flow import instances, peers, shallow
from benchmarks.flow.comparing import OURS, cut_workers, fastest_peer, summary
from benchmarks.harness import Worker, geometric_mean, markdown_table, measure, number

PUBLISHED = "benchmarks.flow.peers:complementarity"
TABLES = ["shallow", "large", "table4", "acyclic", "others", "uflow", "roads"]


def table_4(limit, peer_limit):
    rows, ratios = [], []
    ours, peer = Worker(OURS, instances.mmtool_warm_ups()), Worker(PUBLISHED, instances.warm_ups())
    with ours, peer:
        for family in ("special", "general"):
            for nodes, arcs, networks in instances.table_4(family):
                name, own = f"{family} {nodes}/{arcs}", [ours.measure(n, limit) for n in networks]
                for network, outcome in zip(networks, own, strict=True):
                    if family == "special" and outcome.value != peers.special_optimum(network):
                        raise SystemExit(f"{name}: {outcome} is not the known optimum")
                other = peer.measure(networks[0], peer_limit)
                # Big M meets the solver's tolerances, so its figures may be wrong.
                cell = other.cell() if harness.agree([own[0], other]) else "contradicts mmtool"
                ratios.append(other.charged(peer_limit) / own[0].charged(limit))
                rows.append([name, *summary(own, limit), cell])
                print(*rows[-1], sep=" | ", file=sys.stderr)
    header = ["Inner nodes/arcs", "Proven", "Median", "Worst", "Model (3.1), seed 1"]
    return (
        f"{markdown_table(header, rows)}\n\n"
        f"- Geometric mean of the ratio on seed 1: {geometric_mean(ratios):.0f}.\n"
        f"- Limits: {limit:g} s for mmtool, {peer_limit:g} s for model (3.1)."
    )


def acyclic(folder, limit, peer_limit):
    rows, ratios = [], []
    with ExitStack() as stack:
        ours = stack.enter_context(Worker(OURS, instances.mmtool_warm_ups()))
        workers = cut_workers(stack)
        for name, networks in instances.acyclic(folder):
            own = [ours.measure(network, limit) for network in networks]
            pairs = list(zip(networks, own, strict=True))
            best = [fastest_peer(workers, *pair, peer_limit) for pair in pairs]
            found = [
                t / min(o.charged(limit), peer_limit) for (t, _), o in zip(best, own, strict=True)
            ]
            ratios += found
            winners = Counter(winner for _, winner in best if winner)
            provers = ", ".join(f"{winner} {count}" for winner, count in winners.items()) or "none"
            median = f"{statistics.median(seconds for seconds, _ in best):.2f}"
            rows.append(
                [name, *summary(own, limit), provers, median, f"{geometric_mean(found):.1f}"]
            )
            print(*rows[-1], *(o.cell() for o in own), sep=" | ", file=sys.stderr)
    header = [
        "Networks",
        "Proven",
        "Median",
        "Worst",
        "First peer to a proof",
        "Its median",
        "Ratio",
    ]
    return (
        f"{markdown_table(header, rows)}\n\n"
        f"- Geometric mean of the ratio: {geometric_mean(ratios):.1f}.\n"
        f"- Limits: {limit:g} s for mmtool, {peer_limit:g} s for the peers.\n"
        f"- Measured on {harness.machine(['highspy', 'numba', 'ortools'])}."
    )


def footing(limit):
    return f"Limit: {limit:g} s. Measured on {harness.machine(['highspy', 'numba'])}."


def roads(folder, limit):
    rows = []
    with Worker(f"{OURS}_uflow", instances.uflow_warm_ups()) as ours:
        for name, networks in instances.road_pairs(folder):
            own = [ours.measure(network, limit) for network in networks]
            shares = sorted(outcome.bound / outcome.value for outcome in own)
            cells = ", ".join(f"{share:.0%}" for share in shares if share < 1) or "none"
            rows.append([name, summary(own, limit)[0], f"{statistics.median(shares):.0%}", cells])
            print(*rows[-1], sep=" | ", file=sys.stderr)
    header = ["Network", "Proven", "Median of bound over value", "The open ones"]
    return f"{markdown_table(header, rows)}\n\n{footing(limit)}"


def alone(solver, networks, warm_ups, limit):
    rows = []
    for name, network in networks:
        ours = measure(solver, network, limit, warm_ups)
        rows.append([name, len(network[0]), number(ours.value), ours.cell(), ours.megabytes])
        print(*rows[-1], sep=" | ", file=sys.stderr)
    table = markdown_table(["Network", "Arcs", "Value", "Seconds, or bounds", "MB"], rows)
    return f"{table}\n\n{footing(limit)}"


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", nargs="?", type=Path, help="a folder of real networks")
    parser.add_argument("--only", choices=TABLES, help="run one table")
    parser.add_argument("--limit", type=float, default=60.0, help="seconds per run of mmtool")
    parser.add_argument("--peer-limit", type=float, default=5.0, help="seconds for a peer")
    parser.add_argument("--publish", action="store_true", help="update docs/benchmarks.md")
    arguments = parser.parse_args()
    folder, limits = arguments.folder, (arguments.limit, arguments.peer_limit)
    tables = {
        "shallow": lambda: shallow.against_peers(folder, *limits),
        "large": shallow.large,
        "roads": lambda: roads(folder, limits[0] / 3),
        "table4": lambda: table_4(*limits),
        "acyclic": lambda: acyclic(folder, *limits),
        "others": lambda: alone(
            OURS, instances.others(folder), instances.mmtool_warm_ups(), limits[0]
        ),
        "uflow": lambda: alone(
            f"{OURS}_uflow", instances.uflows(folder), instances.uflow_warm_ups(), limits[0]
        ),
    }
    for name in [arguments.only] if arguments.only else TABLES:
        text = tables[name]()
        print(text, end="\n\n")
        if arguments.publish:
            harness.publish(f"flow-{name}", text)


main()
