"""Importing the large libraries on a second core, while the first reads a large file."""

import os
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from importlib import import_module

from mmtool.runtime.cores import available_cores
from mmtool.runtime.shortage import BYTES_PER_WORKER, Shortage, start_thread
from reductions.memory import spare_bytes

# A file of this size takes about as long to read as the libraries do to load, and will need them.
_LARGE_FILE_BYTES = 3 << 20


@contextmanager
def preloading(path: str, is_network: bool) -> Iterator[None]:
    """Import numba in the background while the `with` block reads a large file.

    For a network, scipy is imported too, because the verifier of flows needs it.
    """

    def load() -> None:
        with suppress(Exception):  # Whoever needs a library will meet its error again.
            import_module("mmtool.runtime.compiler.numba_hooks")
            if is_network:
                import_module("scipy.sparse.csgraph")

    thread, has_room = None, available_cores() > 1 and spare_bytes() > 2 * BYTES_PER_WORKER
    with suppress(OSError, Shortage):
        if has_room and os.path.getsize(path) > _LARGE_FILE_BYTES:
            thread = start_thread(load)
    try:
        yield
    finally:
        if thread is not None:
            thread.join()
