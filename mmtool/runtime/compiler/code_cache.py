"""This module keeps machine code on disk. A failure here is no error, and costs a compilation.

numba's own cache watches one source file, raises on a full disk, and hands a damaged file to LLVM,
which aborts the process. This one takes its place, with one checksummed file for each signature.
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
    """A numba dispatcher uses this as its cache. `sources` is a digest of all that it compiles.

    Unless `needs_runtime`, loading skips the import of numba's library of implementations. That is
    two thirds of its start-up, and only compiling or allocating arrays needs it.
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
    """Name a numba type. The name alone would miss a new order of a named tuple's fields."""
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
