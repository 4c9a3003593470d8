"""This module keeps machine code on disk. If that fails, the loop is simply compiled again.

This cache replaces numba's own, which has three faults. It watches only one source file. It raises
an error on a full disk. It hands a damaged file to LLVM, which aborts the process. Here each
signature of a function has its own file, with a checksum.
"""

from __future__ import annotations

import hashlib
import os
import pickle
import sys
import uuid
from contextlib import suppress
from pathlib import Path
from typing import Any

import numba

_CHECKSUM_BYTES = hashlib.sha256().digest_size


class CodeCache:
    """The cache of one numba dispatcher. `sources` is a digest of all the code that it compiles.

    Unless `needs_runtime` is set, loading does not import numba's library of implementations. That
    import takes two thirds of numba's start-up time, and is needed only to compile or to allocate
    arrays.
    """

    def __init__(self, name: str, sources: str, needs_runtime: bool) -> None:
        self._name, self._needs_runtime = name, needs_runtime
        self._folders = [base / "mmtool" / sources[:16] for base in _bases()]
        self.cache_path = str(self._folders[0])

    def load_overload(self, signature: Any, context: Any) -> Any:
        """Return the stored compilation, or None."""
        for folder in self._folders:
            with suppress(Exception):
                content = (folder / self._file_name(signature, context.codegen())).read_bytes()
                checksum, payload = content[:_CHECKSUM_BYTES], content[_CHECKSUM_BYTES:]
                if hashlib.sha256(payload).digest() == checksum:
                    from numba.core.compiler import CompileResult

                    if self._needs_runtime:
                        context.refresh()
                    return CompileResult._rebuild(context, *pickle.loads(payload))
        return None

    def save_overload(self, signature: Any, compilation: Any) -> None:
        """Store a compilation in the first folder that takes it."""
        for folder in self._folders:
            with suppress(Exception):
                from numba.core.serialize import dumps

                if not compilation.library.has_dynamic_globals:  # Those are this process's own.
                    payload = dumps(compilation._reduce())
                    path = folder / self._file_name(signature, compilation.codegen)
                    _write(path, hashlib.sha256(payload).digest() + payload)
                return

    def _file_name(self, signature: Any, codegen: Any) -> str:
        machine = sys.version, numba.__version__, numba.config.BOUNDSCHECK, codegen.magic_tuple()
        key = repr((machine, [_spelled(argument) for argument in signature]))
        return f"{self._name}-{hashlib.sha256(key.encode()).hexdigest()[:24]}.bin"


def _spelled(kind: Any) -> object:
    """Describe a numba type for a cache key.

    The name of the type is not enough: it stays the same if a named tuple's fields are reordered.
    """
    members = [_spelled(member) for member in getattr(kind, "types", ())]
    home = getattr(getattr(kind, "instance_class", None), "__module__", None)
    return str(kind), home, getattr(kind, "fields", None), members


def writable_folder() -> Path | None:
    """Return the folder that compilations will go to, or None if there is none."""
    for base in _bases():
        with suppress(OSError):
            probe = base / "mmtool" / uuid.uuid4().hex
            _write(probe, b"")
            probe.unlink()
            return probe.parent
    return None


def _bases() -> list[Path]:
    chosen = os.environ.get("NUMBA_CACHE_DIR") or os.environ.get("XDG_CACHE_HOME")
    return [Path(chosen or os.path.expanduser("~/.cache")), Path(__file__).parent / "__pycache__"]


def _write(path: Path, content: bytes) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    draft = path.with_name(uuid.uuid4().hex)
    try:
        draft.write_bytes(content)
        draft.replace(path)
    finally:
        draft.unlink(missing_ok=True)
