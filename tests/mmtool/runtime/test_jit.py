import os
import subprocess
import sys
from types import SimpleNamespace
from typing import NamedTuple

import numpy as np
import pytest

from mmtool.runtime.compiler import jit
from mmtool.runtime.compiler.bits import (
    lowest_bit,
    popcount,
    random_below,
    scrambled,
    wrapping_product,
)
from mmtool.runtime.compiler.jit import compiled, lean


@lean
def bit_tricks(word, state):
    draws = random_below(state, 10), random_below(state, 2**31 - 1)
    return (
        popcount(word & 0x7FFFFFFFFFFFFFFF),
        lowest_bit(word),
        wrapping_product(word, word),
        scrambled(word),
        draws,
    )


def test_compiled_bit_tricks_equal_the_interpreted_ones():
    for word in (1, 12, -1, -(2**63), 2**63 - 1, 2**62 + 2**31):
        states = np.array([word]), np.array([word])
        for _ in range(20):
            assert compiled(bit_tricks)(word, states[0]) == bit_tricks(word, states[1])


def run_loop(folder, inner="1", constant=0, prelude=""):
    """Return a compiled loop's result, and whether its compilation was announced and timed."""
    imports = "from mmtool.runtime.compiler.jit import *\n"
    (folder / "tuning.py").write_text(f"STEP = {constant}\n")
    (folder / "inner.py").write_text(f"{imports}@lean\ndef inner(): return {inner}\n")
    body = "from inner import inner\nfrom tuning import STEP\n"
    (folder / "outer.py").write_text(f"{imports}{body}@lean\ndef outer(): return inner() + STEP\n")
    script = f"""{imports}{prelude}
from outer import outer
from mmtool.runtime.run import Run
notes, results, run = [], [], Run(progress=lambda progress: notes.append(progress.note))
run.supervise(lambda: results.append(compiled(outer)()), lambda: (None, None))
print(results[0], any(notes) and compile_clock.seconds() > 0)
"""
    environment = {**os.environ, "NUMBA_CACHE_DIR": str(folder / "cache")}
    command = [sys.executable, "-B", "-c", script]
    return subprocess.check_output(command, cwd=folder, env=environment, text=True).split()


@pytest.mark.exhaustive
def test_the_cache_is_used_until_it_is_damaged_or_anything_behind_it_changes(tmp_path):
    assert run_loop(tmp_path) == ["1", "True"]
    (stored,) = (tmp_path / "cache").rglob("*.bin")
    stored.write_bytes(stored.read_bytes().replace(b"ELF", b"elf")[:-1] + b"!")
    assert run_loop(tmp_path) == ["1", "True"]
    assert run_loop(tmp_path) == ["1", "False"]
    assert run_loop(tmp_path, inner="2") == ["2", "True"]
    assert run_loop(tmp_path, inner="2", constant=5) == ["7", "True"]


@pytest.mark.parametrize(
    "mishap",
    [
        "import resource; resource.setrlimit(resource.RLIMIT_FSIZE, (100, 100))",
        "import numba.core.compiler as c; del c.CompileResult._reduce, c.CompileResult._rebuild",
    ],
    ids=["a full disk", "other private names"],
)
@pytest.mark.sampled
def test_a_cache_that_cannot_be_written_is_no_error(tmp_path, mishap):
    assert run_loop(tmp_path, prelude=mishap)[0] == "1"
    assert not [path for path in (tmp_path / "cache").rglob("*") if path.is_file()]


def test_an_option_that_numba_has_lost_is_left_out(monkeypatch, tmp_path):
    from mmtool.runtime.compiler import numba_hooks

    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path))
    monkeypatch.setattr(numba_hooks, "cpu_target", SimpleNamespace(options=object))
    twin = compiled(lean(lambda word: word + 1))
    assert twin(1) == 2
    assert "_nrt" not in twin.targetoptions


class Inner(NamedTuple):
    numbers: np.ndarray
    is_doubled: bool


class Outer(NamedTuple):
    offset: float
    inner: Inner


@lean
def item(inner, place):
    return inner.numbers[place] * (1 + inner.is_doubled)


@lean
def shifted_item(outer, place):
    return outer.offset + item(outer.inner, place)


@lean
def several_items(outer):
    total = shifted_item(outer, 0) + item(outer.inner, -1)
    for number in outer.inner.numbers:
        total += shifted_item(outer, number)
    return total


def test_a_helper_is_compiled_once_for_constants_and_narrow_integers(monkeypatch, tmp_path):
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path))
    outer = Outer(0.5, Inner(np.array([2, -2, 1, 3], dtype=np.int32), True))
    assert compiled(several_items)(outer) == several_items(outer) == 18.5
    assert [len(jit._helpers[helper].signatures) for helper in (item, shifted_item)] == [1, 1]
