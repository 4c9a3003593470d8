"""Calling the proof checker as a referee would: on the two files, without mmtool."""

import os
import re
import subprocess
import sys
from pathlib import Path

import pytest

from mmtool.proofs.checker import find_checker
from reductions import InputError


def program():
    """Return the checker. Without it the test is skipped, unless CI requires it."""
    try:
        return find_checker()
    except InputError as error:
        if os.environ.get("MMTOOL_REQUIRE_VERIPB"):
            raise
        pytest.skip(str(error))


def checked_bounds(proof):
    """Return the bounds that VeriPB verifies, or None if it rejects the proof."""
    command = [program(), Path(proof).with_suffix(".opb"), proof]
    done = subprocess.run(command, capture_output=True, text=True)
    assert "Warning" not in done.stdout
    if done.returncode:
        sys.stderr.write(done.stderr.partition("Stack backtrace")[0])
        return None
    return tuple(
        map(int, re.search(r"s VERIFIED BOUNDS (\S+) <= obj <= (\S+)", done.stdout).groups())
    )
