"""Working under a limit on memory, such as `ulimit -v` sets on shared clusters.

numpy raises `MemoryError` at the limit, and a solve survives that. LLVM and OpenBLAS end the whole
process instead, and a new thread can hang before it has started. So the room that those need is
checked before they are called. The sizes were measured on Linux, and have a margin.
"""

from __future__ import annotations

import errno
import math
import os
import threading
from collections.abc import Callable
from contextlib import suppress

from reductions.memory import MEGABYTE, spare_bytes

# The address space for importing numpy, for starting a thread, and for OpenBLAS's buffer.
NUMPY_BYTES, THREAD_BYTES, BLAS_BYTES = 110 * MEGABYTE, 16 * MEGABYTE, 40 * MEGABYTE
# Each thread of a solve needs this much room. With less, one thread could use up the room that
# another has just checked for.
BYTES_PER_WORKER = 512 * MEGABYTE
_M_ARENA_MAX = -8  # from glibc's malloc.h


class Shortage(MemoryError):
    """An engine cannot get memory, a thread or a process. The message gives the whole cause."""


def require_room(size: int, purpose: str) -> None:
    """Raise `Shortage` unless so many bytes are spare."""
    if spare_bytes() < size:
        raise Shortage(f"the limit on memory leaves no room {purpose}")


def require_room_for_blas() -> None:
    """Call this before `numpy.linalg`, or a product of matrices of floats."""
    require_room(BLAS_BYTES, "for linear algebra")


def is_shortage(error: BaseException) -> bool:
    """Say whether an error comes from a lack of memory.

    Close to a limit, a library that cannot be mapped fails with one of several other errors.
    """
    if isinstance(error, OSError):
        is_vague = error.errno in (None, errno.ENOMEM)
    else:
        is_vague = type(error) in (ImportError, SystemError)
    return isinstance(error, MemoryError) or (is_vague and spare_bytes() < BYTES_PER_WORKER)


def cause_of(error: Exception) -> str:
    """Say in a few words why an engine has failed."""
    is_explained = isinstance(error, Shortage) or not is_shortage(error)
    return str(error) if is_explained else "it ran out of memory"


def start_thread(target: Callable[[], None]) -> threading.Thread:
    """Start a background thread, or raise `Shortage`."""
    if spare_bytes() < math.inf:
        require_room(THREAD_BYTES, "for another thread")
        _share_one_arena()
    thread = threading.Thread(target=target, name="mmtool", daemon=True)
    try:
        thread.start()
    except RuntimeError:
        raise Shortage("the system allows no further thread") from None
    return thread


def keep_blas_to_one_thread() -> None:
    """Tell OpenBLAS to use one thread, unless the user has chosen and memory has no limit.

    Each thread of OpenBLAS maps 40 MB when numpy is imported, and no solver gains from a second
    one. This changes the environment, so it is for the command line and not for the library.
    """
    if "OPENBLAS_NUM_THREADS" not in os.environ or spare_bytes() < math.inf:
        os.environ["OPENBLAS_NUM_THREADS"] = "1"


def _share_one_arena() -> None:
    """Keep glibc from reserving 64 MB of address space for each thread that allocates."""
    with suppress(ImportError, OSError, AttributeError):
        import ctypes

        ctypes.CDLL(None).mallopt(_M_ARENA_MAX, 1)
