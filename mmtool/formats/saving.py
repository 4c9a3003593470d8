"""Writing a file whole or not at all."""

from __future__ import annotations

import os
import secrets
import shutil
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from importlib import import_module
from itertools import islice
from typing import IO

from mmtool.formats.errors import FormatError, naming
from mmtool.formats.text.source import COMPRESSORS


def check_writable(path: str, inputs: Iterable[str] = ()) -> None:
    """Refuse in advance a path that `save` would refuse, or that would replace an input."""
    with naming(f"cannot write {path}"):
        if is_stream(path):
            return
        for other in inputs:
            if os.path.exists(path) and os.path.exists(other) and os.path.samefile(path, other):
                raise FormatError("it is also the input")
        with _temporary_beside(path):
            pass


def save(path: str, lines: Iterable[str]) -> None:
    """Write lines as UTF-8, compressed if the extension says so. A failure changes nothing."""
    with replacing(path) as file:
        _write(file, lines, path)


def save_bytes(path: str, content: bytes) -> None:
    """Write bytes. A failure changes nothing."""
    with replacing(path) as file:
        file.write(content)


@contextmanager
def replacing(path: str) -> Iterator[IO[bytes]]:
    """Yield a file that takes the place of `path` once it is complete."""
    with naming(f"cannot write {path}"):
        if is_stream(path):
            with open(path, "wb") as stream:
                yield stream
            return
        with _temporary_beside(path) as temporary:
            with open(temporary, "wb") as file:
                yield file
                file.flush()
                os.fsync(file.fileno())
            if os.path.exists(path):
                shutil.copymode(path, temporary)
            os.replace(temporary, os.path.realpath(path))


def is_stream(path: str) -> bool:
    """Say whether the path is a device or a pipe, which can be written to but not replaced."""
    special = os.path.exists(path) and not os.path.isfile(path) and not os.path.isdir(path)
    return special or path in ("/dev/stdout", "/dev/stderr")


@contextmanager
def _temporary_beside(path: str) -> Iterator[str]:
    target = os.path.realpath(path)
    if os.path.isdir(target) or path.endswith(("/", os.sep)):
        raise FormatError("it is a directory")
    with suppress(FileNotFoundError):
        os.close(os.open(target, os.O_WRONLY))  # a read-only file stays as it is
    temporary = os.path.join(os.path.dirname(target), f".mmtool-{secrets.token_hex(6)}.tmp")
    try:
        open(temporary, "xb").close()
        yield temporary
    finally:
        with suppress(OSError):
            os.remove(temporary)


def _write(file: IO[bytes], lines: Iterable[str], path: str) -> None:
    compressor = COMPRESSORS.get(os.path.splitext(path)[1].lower())
    if compressor == "gzip":  # without the temporary name and the time in its header
        packed = import_module("gzip").GzipFile("", "wb", 6, file, mtime=0)
    elif compressor is not None:
        packed = import_module(compressor).open(file, "wb")
    else:
        return _write_batches(file, iter(lines))
    with packed:
        _write_batches(packed, iter(lines))


def _write_batches(file: IO[bytes], lines: Iterator[str]) -> None:
    while batch := list(islice(lines, 10_000)):
        file.write("\n".join([*batch, ""]).encode(errors="backslashreplace"))
