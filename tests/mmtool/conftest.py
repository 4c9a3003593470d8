"""Every test runs in its own folder, which holds a few small instances."""

import json
from decimal import Decimal
from pathlib import Path

import pytest
from typer.testing import CliRunner

from mmtool.cli.app import app

FILES = {
    "path.txt": "a b\nb c\nc d\n",
    "weighted.txt": "a b 0.1\nb c 0.7\nc d 0.2\n",
    "diamond.txt": "s a 1\ns b 1\na b 1\na t 1\nb t 1\n",
    "return.txt": "s t 2\nt s 1\n",
}


class Shell:
    """Runs `mmtool` in this process."""

    def __call__(self, command, status=0, stdin=None):
        result = CliRunner().invoke(app, command, input=stdin, catch_exceptions=False)
        assert result.exit_code == status, result.output
        return result

    def json(self, command, status=0, stdin=None):
        return json.loads(self(command + " --json", status, stdin).stdout, parse_float=Decimal)


@pytest.fixture
def run(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name, content in FILES.items():
        Path(name).write_text(content)
    return Shell()
