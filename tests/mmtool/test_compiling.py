import os
import subprocess
import sys

import pytest
from typer.testing import CliRunner

import mmtool
from mmtool.api import compiling
from mmtool.cli.app import app
from mmtool.cli.output.progress import ProgressLine
from mmtool.runtime.compiler import code_cache

UNREACHED = """
import importlib, pkgutil, mmtool
from mmtool.api.compiling import rehearsals, rehearse
from mmtool.runtime.compiler import jit

for rehearsal in rehearsals():
    rehearse(rehearsal)
for module in pkgutil.walk_packages(mmtool.__path__, "mmtool."):
    if module.name.split(".")[1] in ("matching", "flow", "cutting", "vertex_sets"):
        importlib.import_module(module.name)
reached = set().union(*map(jit._reachable, jit._twins))
marked = set(jit._is_inlined) - set(jit._instructions)
print(sorted(f"{loop.__module__}.{loop.__name__}" for loop in marked - reached))
"""


@pytest.mark.exhaustive
def test_the_rehearsals_reach_every_loop():
    done = subprocess.run([sys.executable, "-c", UNREACHED], capture_output=True, text=True)
    assert done.stdout.strip() == "[]", done.stdout + done.stderr


@pytest.mark.exhaustive
def test_the_command_fills_the_cache(tmp_path, monkeypatch):
    monkeypatch.setitem(os.environ, "NUMBA_CACHE_DIR", str(tmp_path))
    monkeypatch.setattr(compiling, "rehearsals", lambda: [("sweep", "small")])
    monkeypatch.setattr(code_cache, "_bases", lambda: [tmp_path])
    result = CliRunner().invoke(app, ["compile"])
    assert result.exit_code == 0 and str(tmp_path) in result.output
    assert any("_solve_each" in path.name for path in tmp_path.rglob("*.bin"))


def test_it_refuses_to_compile_for_nothing(tmp_path, monkeypatch):
    (tmp_path / "file").touch()
    monkeypatch.setattr(code_cache, "_bases", lambda: [tmp_path / "file"])
    result = CliRunner().invoke(app, ["compile"])
    assert result.exit_code == 2 and "NUMBA_CACHE_DIR" in result.output


def test_a_compilation_during_a_solve_moves_and_names_the_command(capsys, monkeypatch):
    from mmtool.runtime.compiler.jit import compile_clock
    from mmtool.runtime.run import Run

    seen = []

    def work():
        compile_clock.switch(True)
        while len({news.compiling for news in seen}) < 2 and not run.stopped:
            pass
        compile_clock.switch(False)

    run = Run(progress=seen.append)
    run.supervise(work, lambda: (None, None))
    assert "mmtool compile" in seen[0].note
    monkeypatch.setattr("mmtool.cli.output.terminal.is_terminal", lambda _: True)
    ProgressLine(quiet=False)(mmtool.Progress(0.0, None, None, compiling=3.0))
    assert "3 s: compiling" in capsys.readouterr().err
