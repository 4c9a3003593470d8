"""What the paired run and the ablation share: their instances, their solver, and their ratios."""

import argparse
import re
import warnings
from importlib import import_module
from pathlib import Path

import networkx as nx
import numpy as np

from benchmarks import harness
from benchmarks.families import REPORTING_SEEDS, TUNING_SEEDS

SOLVER = "benchmarks.families.running:solve"
# This is added to both times of a ratio, so that a millisecond of noise does not count as a factor.
SHIFT = 0.005
ENGINES_PAGE = harness.PAGE.with_name("engines.md")


def parser_of(description, limit):
    parser = argparse.ArgumentParser(description=description)
    parser.add_argument("--graphs", type=Path, help="a folder of real graphs to add")
    parser.add_argument("--tuning", action="store_true", help="use the seeds for tuning")
    parser.add_argument("--seeds", type=int, default=1, help="how many seeds to use")
    parser.add_argument("--only", default="", help="a pattern for the names of the instances")
    parser.add_argument("--limit", type=float, default=limit, help="seconds per run")
    parser.add_argument("--publish", action="store_true", help="update the table in the docs")
    return parser


def seeds_of(arguments):
    return (TUNING_SEEDS if arguments.tuning else REPORTING_SEEDS)[: arguments.seeds]


def instances(arguments):
    """Yield (group, name, instance). An instance is a list of edges, or (arcs, source, sink)."""
    from benchmarks.families.graphs import graphs
    from benchmarks.families.networks import networks
    from benchmarks.matching.instances import read_edges

    found = []
    for seed in seeds_of(arguments):
        found += [
            ("Weighted graphs" if len(e[0]) == 3 else "Graphs", n, e) for n, e in graphs(seed)
        ]
        found += [("Networks", name, network) for name, network in networks(seed)]
    with warnings.catch_warnings(action="ignore"):
        for path in sorted(arguments.graphs.iterdir()) if arguments.graphs else []:
            if path.suffix not in (".g6", ".s6") and re.search(arguments.only, path.name):
                found.append(("Real graphs", path.name, read_edges(path)))
    return chosen(found, arguments)


def chosen(cases, arguments):
    """Keep the cases that `--only` selects. Each ends with a name and an instance."""
    return [case for case in cases if re.search(arguments.only, case[-2])]


def warm_ups():
    """Instances, each with no change, between which every engine loads its compiled loops."""
    from benchmarks.flow.instances import mmtool_warm_ups as networks
    from benchmarks.matching import instances as graphs

    more = graphs.grid(19), graphs.grid(11, periodic=True), graphs.bipartite(70, 0.2)
    more += (nx.hexagonal_lattice_graph(11, 11),)
    return [
        (one, None) for one in (*graphs.mmtool_warm_ups(), *map(graphs.edges_of, more), *networks())
    ]


def solve(task, limit):
    """Solve (instance, change). A change names an engine to leave out, or is `CONSTANT=value`.

    The `details` are the engines that took a twentieth of the time or improved a bound, for a
    release that reports them.
    """
    import mmtool

    instance, change = task
    undo = _apply(change) if change else lambda: None
    if isinstance(instance, tuple):
        result = mmtool.minimum_maximal_flow(*instance, time_limit=limit)
    else:
        result = mmtool.minimum_maximal_matching(instance, len(instance[0]) == 3, time_limit=limit)
    undo()
    ran = getattr(result, "statistics", ())
    engines = [own.name for own in ran if own.bounds or 20 * own.seconds > result.seconds]
    return {"value": result.value, "bound": result.lower_bound, "details": engines}


def _apply(change):
    """Make a change, and return the function that takes it back."""
    if "=" not in change:
        left_out = import_module("mmtool.runtime.scheduler").LEFT_OUT
        left_out.add(change)
        return left_out.clear
    module, name, text = re.fullmatch(r"(.*)\.(\w+)=(.*)", change).groups()
    home = import_module(f"mmtool.{module}")
    before = getattr(home, name)
    setattr(home, name, _without_cuts if text == "off" else type(before)(text))
    return lambda: setattr(home, name, before)


def _without_cuts(*_arguments):
    """Stand in for a function that makes a separator."""
    from mmtool.cutting.cuts.finder import Separator

    return Separator(lambda request: (request.program.rows.take(np.zeros(0, int)), 0))


def time_ratio(one, other, limit):
    return (one.charged(limit) + SHIFT) / (other.charged(limit) + SHIFT)


def ratios(pairs, limit):
    """Compare the second outcome of each pair with the first, and return two cells of a table.

    They are the geometric means of the times where either has a proof, and of the gaps elsewhere.
    """
    assert all(harness.agree(pair) for pair in pairs), "a bound lies above a solution"
    times = [time_ratio(b, a, limit) for a, b in pairs if a.proven or b.proven]
    gaps = [
        (b.value - b.bound) / (a.value - a.bound)
        for a, b in pairs
        if not (a.proven or b.proven) and None not in (a.value, b.value)
    ]
    return [
        f"{harness.geometric_mean(each):.2f} ({len(each)})" if each else ""
        for each in (times, gaps)
    ]


def publish(section, text, arguments, page=ENGINES_PAGE):
    text += (
        f"\n\nSeeds {', '.join(map(str, seeds_of(arguments)))}, a limit of {arguments.limit:g} s. "
    )
    text += f"Measured on {harness.machine(['numba'])}."
    print(text)
    if arguments.publish:
        harness.publish(section, text, page)
