"""Running VeriPB, which shares no code with the solvers."""

from __future__ import annotations

import hashlib
import os
import re
import shutil
import subprocess
import tempfile

from mmtool.proofs.log import HEADER, NAMES_MODEL
from mmtool.proofs.models import Model, blocks_of
from reductions.errors import InputError

OLDEST_VERSION = (3, 0, 2)
INSTALL = (
    "install VeriPB 3.0.2 or later with `cargo install veripb` "
    "(cargo comes with Rust, https://rustup.rs)"
)
_BOUNDS = re.compile(r"^s VERIFIED BOUNDS (-?\d+) <= obj <= (-?\d+|INF)$", re.MULTILINE)


class RejectedError(Exception):
    """The proof shows nothing about the model. The message says why."""


def find_checker() -> str:
    """Return the path of a recent enough VeriPB: on the PATH, or where cargo puts it."""
    cargo = os.environ.get("CARGO_HOME") or os.path.expanduser("~/.cargo")
    program = shutil.which("veripb") or shutil.which("veripb", path=os.path.join(cargo, "bin"))
    if program is None:
        raise InputError(f"checking a proof needs the program veripb; {INSTALL}")
    version = re.search(r"veripb (\d+)\.(\d+)\.(\d+)", _run([program, "--version"]).stdout)
    if version is None or tuple(map(int, version.groups())) < OLDEST_VERSION:
        found = "of an unknown version" if version is None else version[0]
        raise InputError(f"{program} is {found}, whose verdict is not trusted; {INSTALL}")
    return program


def proven_bound(model: Model, path: str, seconds: float | None = None) -> int:
    """Return the lower bound that the proof at `path` shows for the model.

    Raises `RejectedError` if it shows none, and `subprocess.TimeoutExpired` after `seconds`.
    """
    program = find_checker()
    with open(path, "rb") as file:
        header, name = (file.readline(200).decode(errors="replace").strip() for _ in range(2))
    if header != HEADER:
        raise RejectedError(f"it does not start with {HEADER!r}")
    with tempfile.TemporaryDirectory(prefix="mmtool-") as folder:
        rebuilt, digest = os.path.join(folder, "model.opb"), hashlib.sha256()
        with open(rebuilt, "wb") as copy:
            copy.writelines(blocks_of(model, digest.update))
        if name.startswith(NAMES_MODEL) and name != NAMES_MODEL + digest.hexdigest():
            raise RejectedError("it is for another instance, or for other options")
        done = _run([program, "--opb", rebuilt, os.path.abspath(path)], seconds)
    if done.returncode < 0:
        raise InputError(f"veripb was ended by signal {-done.returncode}, before any verdict")
    if done.returncode:
        said = " ".join(done.stderr.partition("Stack backtrace")[0].split()).removeprefix("Error: ")
        raise RejectedError("veripb says: " + (said if len(said) < 400 else said[:397] + "..."))
    bounds = _BOUNDS.search(done.stdout)
    if bounds is None or "assumption" in (done.stdout + done.stderr).lower():
        raise RejectedError("it concludes with no lower bound, or rests on unchecked assumptions")
    return int(bounds[1])


def _run(command: list[str], seconds: float | None = None) -> subprocess.CompletedProcess[str]:
    return subprocess.run(
        command, stdin=subprocess.DEVNULL, capture_output=True, errors="replace", timeout=seconds
    )
