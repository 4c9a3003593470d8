"""The `console` examples of the README and the manual, run in a shell. Python's run as doctests."""

import os
import re
import shutil
import subprocess
import sys
from importlib import import_module
from pathlib import Path

import pytest

from tests.veripb import program

ROOT = Path(__file__).resolve().parent.parent
PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]
EXAMPLE = re.compile(r"^\$ (.*)\n((?:(?!\$ |```).*\n)*)", re.MULTILINE)
# A file that the reader is told to make.
FILE = re.compile(r"<!-- file: (\S+) -->\n```\w+\n(.*?)```", re.DOTALL)


def without_times(text):
    return re.sub(r'(time: |"seconds": )[\d.]+', r"\1", text)


@pytest.mark.parametrize(
    "page", [p for p in PAGES if "```console" in p.read_text()], ids=lambda p: p.name
)
@pytest.mark.sampled
def test_the_commands_print_what_the_page_shows(page, tmp_path):
    shutil.copytree(ROOT / "datasets", tmp_path / "datasets")
    for name, content in FILE.findall(page.read_text()):
        (tmp_path / name).write_text(content)
    path = os.pathsep.join([str(Path(sys.executable).parent), os.environ["PATH"]])
    for command, shown in EXAMPLE.findall(page.read_text()):
        if re.search(r"mmtool verify .* --proof", command):
            program()
        done = subprocess.run(
            command,
            shell=True,
            cwd=tmp_path,
            env={**os.environ, "PATH": path},
            capture_output=True,
            text=True,
        )
        assert "Traceback" not in done.stderr
        assert done.returncode == (1 if shown.startswith("rejected") else 0), done.stderr
        assert without_times(done.stdout) == without_times(shown), command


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
