"""python -m benchmarks [DATA]: measure everything, and write the figures into the manual."""

import argparse
import itertools
from importlib.util import find_spec
from pathlib import Path

import mmtool
from benchmarks import ablation, alone, commands, harness, pages, planning, proofs, race, report
from benchmarks.instances import REPORTING_SEEDS, suites

SEED = REPORTING_SEEDS[0]
PACKAGES = ["numba", "highspy", "ortools", "gurobipy", "pyscipopt", "graphcalc"]


def parts(data):
    """Return, for each data file, the function that measures its rows."""
    raced = {
        "matching": lambda: suites.matchings(SEED, data, step=2),
        "flow": lambda: suites.flows(SEED, data),
        "vertex-sets": lambda: suites.vertex_sets(SEED, data),
    }

    def racing(kind):
        return lambda: race.rows(kind, raced[kind](), race.LIMIT)

    def for_proofs():
        """Yield every second case of the races that mmtool has proven there."""
        for kind, cases in raced.items():
            runs = report.races(kind)
            yield from [c for c in cases() if runs[c.group, c.name][race.LIBRARY].proven][::2]

    def for_ablation():
        return itertools.chain(suites.matchings(SEED, None), suites.flows(SEED, None))

    return {
        **{kind: racing(kind) for kind in raced},
        "large": lambda: alone.large(suites.large(SEED, data), alone.LARGE_LIMIT),
        "published": lambda: alone.published(suites.published(data), alone.PUBLISHED_LIMIT),
        "classic": lambda: alone.classic(SEED, alone.CLASSIC_LIMIT),
        "proofs": lambda: proofs.rows(for_proofs(), race.LIMIT),
        "commands": commands.rows,
        "planning": lambda: planning.rows(SEED),
        "ablation": lambda: ablation.rows(for_ablation(), ablation.LIMIT),
    }


def main():
    names = list(parts(None))
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", nargs="?", type=Path, help="a folder of real instances")
    parser.add_argument("--only", nargs="*", choices=names, help="measure only these parts")
    arguments = parser.parse_args()
    if arguments.only is None:
        machine = harness.machine(name for name in PACKAGES if find_spec(name))
        pages.store("run", [{"version": mmtool.__version__, "seed": SEED, "machine": machine}])
    harness.process([*harness.MMTOOL, "compile"])
    for name, measure in parts(arguments.data).items():
        if arguments.only is None or name in arguments.only:
            pages.store(name, list(measure()))
    report.publish()


if __name__ == "__main__":
    main()
