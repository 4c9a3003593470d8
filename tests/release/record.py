"""Store what a release promises: `python -m tests.release.record`, once, at the release's commit.

The folder that it makes is named after the version, holds only what is new since the releases
before it, and is never edited afterwards. Storing the proofs needs VeriPB.
"""

import contextlib
import json
import shutil
from pathlib import Path

from typer.testing import CliRunner

import mmtool
from mmtool.cli.app import app
from tests.release import layers
from tests.release.surface import surface

DATASETS = ("graph.txt", "jobs.txt", "streets.csv", "weighted-path.csv", "diamond.max")
DATASETS += ("choices.csv", "quotas.csv", "town.csv", "petersen.g6")
TOWN = "town.csv --source Gate --sink Station --forward --length minutes"
INPUTS = {
    "sides.txt": "1 1\n1 2\n2 2\n3 2\n3 3\n",
    "names.csv": 'from,to\n"New York",007\n007,"a, b"\n"a, b",Zoë\nZoë,7\n',
    "stream.g6": "Bw\nCh\nC!\nDQc\nE?bg\nIheA@GUAo\n",
    "formula.cnf": "p cnf 2 2\n1 -2 0\n2 0\n",
}
# What `verify` is to open: the instance, the command that solves it, and what rows cannot record.
RESULTS = {
    "matching": ("graph.txt", "match graph.txt", ""),
    "names": ("names.csv", "match names.csv", ""),
    "weighted": ("weighted-path.csv", "match weighted-path.csv --weighted", "--weighted"),
    "sides": ("sides.txt", "match sides.txt --two-sided", "--two-sided"),
    "flow": ("streets.csv", "flow streets.csv", ""),
    "no-return": ("streets.csv", "flow streets.csv --no-return", "--no-return"),
    "uflow": ("streets.csv", "uflow streets.csv", "--problem uflow"),
    "quotas": ("choices.csv", "match choices.csv --capacity quotas.csv", "--capacity quotas.csv"),
    "forward": ("town.csv", f"flow {TOWN} --compare", TOWN.removeprefix("town.csv ")),
}
# What `verify --proof` is to open: the command that writes each kind of proof.
PROOFS = {
    "matching": "match petersen.g6",
    "kernel": "match jobs.txt",
    "weighted": "match weighted-path.csv --weighted",
    "flow": "flow streets.csv",
    "uflow": "uflow diamond.max",
    "quotas": "match choices.csv --capacity quotas.csv",
    "hull": "flow market.max --method cutting",
    "learning": f"flow {TOWN} --method learning",
    **{
        name: f"solve petersen.g6 --problem {name}"
        for name in ("vc", "independent-set", "ds", "ids")
    },
}
# What `lift` is to open: the instance with its flags, the target problem, and the converted file.
CONVERSIONS = [
    ("graph.txt", "flow", "subdivided.max"),
    ("jobs.txt", "flow", "jobs.max"),
    ("graph.txt", "bipartite-matching", "subdivided.g6"),
    ("names.csv --problem vertex-cover", "matching", "cover.txt"),
    ("diamond.max", "uflow", "diamond-uflow.max"),
    ("formula.cnf", "matching", "formula.txt"),
    ("graph.txt", "lp", "graph.lp"),
    ("streets.csv", "mps", "streets.mps"),
    ("weighted-path.csv --weighted", "wcnf", "weighted.wcnf"),
    ("weighted-path.csv --weighted", "qubo", "weighted.qubo"),
]
SWEEP = "batch graph.txt stream.g6 diamond.max streets.csv --threads 1"
OTHERS = ["info graph.txt", "info streets.csv", "reductions", "reductions matching flow"]
OTHERS += ["count graph.txt", "whatif diamond.max", "info formula.cnf"]
OTHERS += ["solve graph.txt --problem maximum-matching", "check bipartite-to-flow --up-to 3"]
HUNT = "batch stream.g6 --problem ds --problem matching --where 'ds < n / 2' --threads 1"


def run(command):
    """Return what a command prints, which must succeed."""
    result = CliRunner().invoke(app, command, catch_exceptions=False)
    assert result.exit_code == 0, f"{command}: {result.output}"
    return result.stdout


def solve_converted(name, problem):
    """Solve a converted instance as a user would, and return the file with the answer."""
    answer = Path(f"{name}.sol")
    if problem in ("lp", "mps"):
        import highspy

        highs = highspy.Highs()
        highs.silent()
        highs.readModel(name)
        highs.run()
        highs.writeSolution(str(answer), 0)
    elif problem == "wcnf":
        from pysat.examples.rc2 import RC2
        from pysat.formula import WCNF

        answer.write_text(f"v {' '.join(map(str, RC2(WCNF(from_file=name)).compute()))}\n")
    elif problem == "qubo":
        answer.write_text("1 0 1 0\n")
    else:
        run(f"{problem if 'flow' in problem else 'match'} {name} -o {answer}")
    return answer


def store_files():
    """Write the files, and yield the commands that open them."""
    for name, (instance, command, flags) in RESULTS.items():
        for suffix, needed in {"json": "", "txt": "", "csv": flags}.items():
            run(f"{command} -o result-{name}.{suffix}")
            yield f"verify {instance} result-{name}.{suffix} --optimal {needed}".strip()
    for instance, problem, name in CONVERSIONS:
        run(f"convert {instance} --to {problem} -o {name}")
        yield f"lift {instance} {solve_converted(name, problem)} --from {problem}"
    run("lift names.csv cover.txt.sol --problem vc --from matching -o lifted.json")
    yield "verify names.csv lifted.json --optimal"
    for suffix in ("jsonl", "csv"):
        run(f"{SWEEP} -o sweep.{suffix}")
    Path("row.json").write_text(Path("sweep.jsonl").read_text().splitlines()[5])
    yield "verify stream.g6 row.json --optimal"
    run(f"{HUNT} -o hunt.jsonl")
    Path("hunted.json").write_text(Path("hunt.jsonl").read_text().splitlines()[0])
    yield "verify stream.g6 hunted.json --problem ds --optimal"
    run("generate grid k=2..3 k -o family.jsonl")
    yield "info family.jsonl --index 2"
    run("generate market 8 4 3 3 -o market.max")
    yield from store_proofs()


def store_proofs():
    """Write each proof with its result, and yield the command that checks it."""
    for name, command in PROOFS.items():
        run(f"{command} --threads 1 --proof proof-{name}.pbp -o proof-{name}.json")
        Path(f"proof-{name}.opb").unlink()  # `verify` builds the model afresh.
        yield f"verify {command.split()[1]} proof-{name}.json --proof proof-{name}.pbp"


def main():
    """Make the folder."""
    folder = Path(__file__).parent / mmtool.__version__
    folder.mkdir()
    for name in DATASETS:
        shutil.copy(folder.parents[2] / "datasets" / name, folder)
    with contextlib.chdir(folder):
        for name, content in INPUTS.items():
            Path(name).write_text(content, encoding="utf-8")
        opened = {command: json.loads(run(f"{command} --json")) for command in store_files()}
        solving = [command for _, command, _ in RESULTS.values()]
        shapes = {command: json.loads(run(f"{command} --json")) for command in solving + OTHERS}
        shapes = {c: list(x[0] if isinstance(x, list) else x) for c, x in shapes.items()}
    promises = {**surface(), "opened": opened, "keys": shapes}
    layers.store_what_is_new(folder, promises, layers.FOLDERS)


if __name__ == "__main__":
    main()
