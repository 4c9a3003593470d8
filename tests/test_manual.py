"""The commands of the README and the manual, run in a shell. Python's examples run as doctests."""

import os
import re
import shutil
import subprocess
import sys
from contextlib import ExitStack
from importlib import import_module
from importlib.util import find_spec
from pathlib import Path

import pytest

from benchmarks import records, report
from tests.mmtool.formats.test_plantri import GRAPHS, planar_code
from tests.veripb import program

ROOT = Path(__file__).resolve().parent.parent
PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]
EXAMPLE = re.compile(r"^\$ (.*)\n((?:(?!\$ |```).*\n)*)", re.MULTILINE)
# A file that the reader is told to make.
FILE = re.compile(r"<!-- file: (\S+) -->\n```\w+\n(.*?)```", re.DOTALL)
# A block of commands whose output the page does not show.
SCRIPT = re.compile(r"```sh\n(.*?)```", re.DOTALL)
# These lines set up a machine, and `.ci/` does the same. The test starts a cluster for `dask`.
SETTING_UP = re.compile(r"#|(python3 -m venv|pip|cargo|git|dask|pre-commit|pytest|bash) ")


def in_shell(command, folder):
    """Run a command in a folder, whose own programs come first on the PATH."""
    path = os.pathsep.join([str(folder), str(Path(sys.executable).parent), os.environ["PATH"]])
    environment = {**os.environ, "PATH": path, "PYTHONPATH": str(ROOT)}
    done = subprocess.run(
        command, shell=True, cwd=folder, env=environment, capture_output=True, text=True
    )
    assert "Traceback" not in done.stderr
    return done


def without_times(text):
    return re.sub(r'(time: |"seconds": )[\d.]+', r"\1", text)


@pytest.mark.parametrize(
    "page",
    [
        pytest.param(page, id=page.name, marks=pytest.mark.exhaustive if number else ())
        for number, page in enumerate(PAGES)
        if "```console" in page.read_text()
    ],
)
def test_the_commands_print_what_the_page_shows(page, tmp_path):
    shutil.copytree(ROOT / "datasets", tmp_path / "datasets")
    for name, content in FILE.findall(page.read_text()):
        (tmp_path / name).write_text(content)
    for command, shown in EXAMPLE.findall(page.read_text()):
        if re.search(r"mmtool verify .* --proof", command):
            program()
        done = in_shell(command, tmp_path)
        status = {"rejected": 1, "error": 2}.get(shown.partition(":")[0], 0)
        assert done.returncode == status, done.stderr
        printed = done.stderr if status == 2 else done.stdout
        assert without_times(printed) == without_times(shown), command


def script_of(page):
    lines = "".join(SCRIPT.findall(page.read_text())).splitlines()
    return [line for line in lines if not SETTING_UP.match(line)]


@pytest.mark.parametrize("page", [p for p in PAGES if script_of(p)], ids=lambda page: page.name)
@pytest.mark.exhaustive
def test_the_commands_without_shown_output_succeed(page, tmp_path):
    """The generators of graphs are stand-ins. A benchmark only shows its help."""
    shutil.copytree(ROOT / "datasets", tmp_path / "datasets")
    for generator, stream in {"geng": b"C~\nIheA@GUAo\n", "plantri": planar_code(GRAPHS)}.items():
        (tmp_path / f"{generator}.out").write_bytes(stream)
        (tmp_path / generator).write_text(f"#!/bin/sh\ncat {generator}.out\n")
        (tmp_path / generator).chmod(0o755)
    with ExitStack() as stack:
        for command in script_of(page):
            command = re.sub(r"^python -m benchmarks\S*", r"\g<0> --help", command)
            if "veripb" in command:
                command = command.replace("veripb", str(program()))
            if not find_spec("gurobipy"):
                command = command.replace("--solver gurobi", "--solver highs")
            if "--scheduler" in command:
                local = {"host": "127.0.0.1", "protocol": "tcp", "dashboard_address": None}
                cluster = import_module("distributed").LocalCluster
                started = stack.enter_context(cluster(n_workers=1, processes=False, **local))
                command = command.replace("tcp://HOST:8786", started.scheduler_address)
            done = in_shell(command, tmp_path)
            assert done.returncode == 0, f"{command}: {done.stderr}"


@pytest.mark.parametrize("writer", [report, records], ids=lambda module: module.__name__)
def test_the_figures_are_those_of_the_data_files(writer):
    for page, section, text in writer.sections():
        assert f"<!-- {section} -->\n{text}\n<!-- end -->" in (ROOT / page).read_text()


@pytest.mark.parametrize("problem", ["matching", "flow"])
def test_the_manual_shows_the_shares_that_auto_uses(problem):
    module = import_module(f"mmtool.{problem}.schedule")
    unused = {"matching": ["WEIGHTED_BITSET", "ROOT", "MIP"], "flow": []}[problem]
    lines = [["Engine", *module.SCHEDULE.kinds], ["---"] * (1 + len(module.SCHEDULE.kinds))]
    for engine, shares in module.SCHEDULE.shares.items():
        if engine not in [getattr(module, name) for name in unused]:
            lines.append([f"`{engine.name}`", *(f"{own:g}" if own else "last" for own in shares)])
    table = "".join(f"| {' | '.join(line)} |\n" for line in lines)
    assert table in (ROOT / "docs" / "architecture.md").read_text()


@pytest.mark.parametrize("problem", ["b_matching", "vertex_sets"])
def test_the_manual_shows_the_other_shares(problem):
    page = (ROOT / "docs" / "methods.md").read_text()
    for engine, shares in import_module(f"mmtool.{problem}.schedule").SCHEDULE.shares.items():
        assert f"| `{engine.name}` | {' | '.join(map(str, shares))} |" in page


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for file, anchor in re.findall(r"\]\(([^):#]*)#?([^):]*)\)", page.read_text()):
        target = page.parent / file if file else page
        assert target.exists()
        if anchor:
            headings = re.findall(r"(?m)^#+ (.*)", target.read_text())
            assert anchor in [re.sub(r"[^\w -]", "", h).lower().replace(" ", "-") for h in headings]
