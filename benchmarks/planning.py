"""python -m benchmarks.planning [FOLDER]: print the tables of b-matchings and `what_if`."""

import argparse
import random
import statistics
import time
from dataclasses import replace
from pathlib import Path

import networkx as nx

import mmtool
import reductions
from benchmarks import harness
from benchmarks.families.networks import allocation
from benchmarks.flow.shallow import LARGE, SEEDS, SMALL
from mmtool.api.what_if import survey_of
from mmtool.formats.options import Options
from reductions.exact import Exact

LIMIT = 10
# So many of the changes are solved afresh, and stand for all.
SAMPLE = 60


def timed(function, *arguments, **options):
    started = time.perf_counter()
    return function(*arguments, **options), time.perf_counter() - started


def network(make, seed):
    return reductions.as_network(make(random.Random(seed)), "s", "t")


def graph(make, seed):
    return reductions.reduce(network(make, seed), "b-matching").target


def weighted(instance, seed):
    rng = random.Random(seed)
    return replace(instance, weights=Exact.of([rng.randint(1, 10) for _ in instance.edges]))


def summary(problem, instances, **options):
    """Return the total seconds, and a cell with the number of proofs and the median."""
    runs = [timed(mmtool.solve, problem, one, time_limit=LIMIT, **options) for one in instances]
    proven, seconds = sum(r.status == "optimal" for r, _ in runs), [own for _, own in runs]
    return sum(seconds), f"{proven} of {len(runs)}, {statistics.median(seconds):.3f}"


def markets():
    rows, families = [], SMALL | {name: make for name, (_, make) in LARGE.items()}
    for name, make in families.items():
        if name.startswith(("market", "courses")) and "3000" not in name:
            graphs = [graph(make, seed) for seed in SEEDS]
            as_flow, first = summary("flow", [network(make, seed) for seed in SEEDS])
            as_graph, second = summary("matching", graphs)
            heavy = summary("matching", list(map(weighted, graphs, SEEDS)))[1]
            rows.append([name, first, second, f"{as_graph / as_flow:.2f}", heavy])
    header = ["Market", "As a network", "With `--capacity`", "Ratio", "With weights 1 to 10"]
    return harness.markdown_table(header, rows)


def other_graphs():
    def random_graph(seed, vertices):
        G, rng = nx.gnm_random_graph(vertices, 3 * vertices, seed), random.Random(seed)
        return reductions.as_graph(G, capacity={v: rng.randint(1, 3) for v in G})

    def regular(seed):
        return reductions.as_graph(nx.random_regular_graph(4, 80, seed), capacity=2)

    families = {
        "200 vertices, 600 edges, capacities 1 to 3": lambda seed: random_graph(seed, 200),
        "500 and 1,500, weights 1 to 10": lambda seed: weighted(random_graph(seed, 500), seed),
        "4-regular, 80 vertices, capacity 2": regular,
    }
    rows = [
        [name, *(summary("matching", map(make, SEEDS), method=how)[1] for how in ("auto", "mip"))]
        for name, make in families.items()
    ]
    return harness.markdown_table(["Graph", "mmtool", "HiGHS on the hull"], rows)


def afresh(problem, instance, change):
    """Estimate the seconds for solving every change on its own. Building it is not counted."""
    survey = survey_of(problem, instance, change, None, False, Options(), print)
    count = len(survey.values)
    changed = [survey.changed(k)[0] for k in random.Random(0).sample(range(count), SAMPLE)]
    return count * statistics.mean(timed(mmtool.solve, survey.problem, one)[1] for one in changed)


def changes(folder):
    def market(rng):
        return allocation(rng, 160, 50, 4, (1, 5))

    def plain(rng):
        return allocation(rng, 150, 150, 4, (1, 1))

    cases = {
        "market 160+50, as a network": ("flow", [network(market, seed) for seed in SEEDS[:3]]),
        "the same with `--capacity`": ("matching", [graph(market, seed) for seed in SEEDS[:3]]),
        "market 150+150, a plain graph": ("matching", [graph(plain, seed) for seed in SEEDS[:3]]),
    }
    if folder is not None:
        cases = {"glasgow-2010.max": ("flow", [mmtool.read(folder / "glasgow-2010.max")])} | cases
    rows = []
    for name, (problem, instances) in cases.items():
        rows.append([name])
        for change in ("remove", "take", "raise"):
            runs = [timed(mmtool.what_if, problem, one, change) for one in instances]
            pairs = zip(instances, runs, strict=True)
            ratios = [afresh(problem, one, change) / seconds for one, (_, seconds) in pairs]
            seconds, mean = (
                statistics.median(own for _, own in runs),
                harness.geometric_mean(ratios),
            )
            rows[-1].append(f"{seconds:.1f} s, {mean:.1f} times (at least {min(ratios):.1f})")
    return harness.markdown_table(["Instance", "`remove`", "`take`", "`raise`"], rows)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", nargs="?", type=Path, help="has glasgow-2010.max")
    parser.add_argument("--publish", action="store_true")
    arguments = parser.parse_args()
    for make in (SMALL["market 120+40"], SMALL["market 100+100, 1 seat"]):  # These load the loops.
        mmtool.what_if("matching", weighted(graph(make, 1), 1), time_limit=2)
        mmtool.what_if("flow", network(make, 1), time_limit=2)
    tables = {
        "b-matchings": lambda: f"{markets()}\n\n{other_graphs()}",
        "what-if": lambda: changes(arguments.folder),
    }
    for name, table in tables.items():
        text = f"{table()}\n\nMeasured on {harness.machine(['numba', 'highspy'])}."
        print(text, end="\n\n", flush=True)
        if arguments.publish:
            harness.publish(name, text)


main()
