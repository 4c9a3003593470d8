"""This module says how engines count their work, and how a tuning constant is marked.

*Work* is an estimate of seconds. An engine counts its steps and multiplies them by the constants
below. It never reads the clock, so a solve on one thread repeats exactly. `--statistics` shows the
true seconds.
"""

from __future__ import annotations

from collections.abc import Generator, Iterator
from typing import TypeVar

Value = TypeVar("Value")

# A worker is a generator that runs an engine in short slices. After each slice it yields the work
# done, or WAIT if it could do nothing.
Worker = Iterator[float | None]
WAIT = None
# A part of a worker, for `yield from`: it yields the work of its slices, and returns a value.
Slices = Generator[float, None, Value]


def tuned(value: Value) -> Value:
    """Return the value. This marks a number that affects the speed, and never the correctness."""
    return value


# A call from Python into numpy or a compiled loop takes this long, with the Python around it.
CALL = tuned(2e-5)
# A step of a compiled loop takes this long while its data lie in the processor's cache.
STEP = tuned(3.5e-9)
# A step that hashes, sorts or misses the cache takes this long.
LOOKUP = tuned(2e-8)
# A short first slice lets a quick engine end the solve early, and costs more switching.
FIRST_SLICE = tuned(3e-4)
# Longer slices save switching, and make the other engines wait longer for their turn.
LONGEST_SLICE = tuned(0.02)


def next_slice(done: float) -> float:
    """Return the work for the next slice of a worker that has done this much."""
    return min(FIRST_SLICE + done / 3, LONGEST_SLICE)
