"""A proof while it is being written."""

from __future__ import annotations

import hashlib
import os
import tempfile
import threading
from collections.abc import Iterable, Iterator
from contextlib import suppress

import numpy as np

from mmtool.proofs.models import Model, blocks_of

HEADER = "pseudo-Boolean proof version 3.0"
NAMES_MODEL = "% model "
# A stream stays in memory up to this many bytes, and is read back in blocks of this size.
BLOCK = 1 << 20


class Stream:
    """A temporary file of proof steps. It has no name, so no way of ending can leave it behind.

    `size` counts the bytes of the writes that are complete.
    """

    def __init__(self, proof: Proof) -> None:
        self._proof, self._lock, self.size = proof, threading.Lock(), 0
        self._file = tempfile.SpooledTemporaryFile(BLOCK, dir=proof.folder)  # noqa: SIM115

    def write(self, steps: str | bytes | memoryview) -> int:
        """Append whole steps with their line ends, and return the offset at which they start.

        A discarded stream ignores them. If the write fails, the proof is abandoned.
        """
        data, start = steps.encode() if isinstance(steps, str) else steps, 0
        try:
            with self._lock:
                if not self._file.closed:
                    start = self._file.seek(self.size)
                    self.size += self._file.write(data)
                    self._file.flush()
        except OSError as error:
            self._proof.abandon(error.strerror or str(error))
        return start

    def read(self, start: int, size: int) -> bytes:
        """Return some of what has been written."""
        with self._lock:
            if self._file.closed:
                raise OSError(self._proof.failure or "a stream of the proof is gone")
            self._file.seek(start)
            return self._file.read(size)

    def blocks(self, size: int | None = None) -> Iterator[bytes]:
        """Yield the first `size` bytes, or all that has been written by now."""
        end = self.size if size is None else size
        for start in range(0, end, BLOCK):
            yield self.read(start, min(BLOCK, end - start))

    def discard(self) -> None:
        """Close the stream, which frees its space."""
        with self._lock, suppress(OSError):
            self._file.close()


# A step is a line without its line end (str), text with its line ends (bytes), or a whole stream.
Step = str | bytes | Stream


class Proof:
    """A proof that will be stored at `path`. If it has been abandoned, `failure` says why."""

    model: Model

    def __init__(self, path: str) -> None:
        self.path, self.model_path = path, os.path.splitext(path)[0] + ".opb"
        self.folder = os.path.dirname(os.path.realpath(path))
        self.failure: str | None = None
        self._streams: list[Stream] = []
        self._is_closed, self._digest = False, hashlib.sha256()
        self._conclusion: tuple[Iterable[Step], np.ndarray, int] | None = None

    def stream(self) -> Stream:
        """Open a stream of steps. It enters the proof only if `conclude` is given it."""
        stream = Stream(self)
        self._streams.append(stream)
        if self._is_closed:
            stream.discard()
        return stream

    def conclude(self, steps: Iterable[Step], solution: np.ndarray, bound: int) -> None:
        """Record a solution in the model's terms, its bound, and the steps that derive the bound.

        Each call replaces the one before.
        """
        self._conclusion = steps, solution, bound

    def model_blocks(self) -> Iterator[bytes]:
        """Yield the model's file."""
        return blocks_of(self.model, self._digest.update)

    def blocks(self) -> Iterator[bytes]:
        """Yield the whole proof, once `model_blocks` has been read."""
        if self._conclusion is None:
            raise RuntimeError("internal error: the search did not conclude its proof")
        steps, solution, bound = self._conclusion
        yield f"{HEADER}\n{NAMES_MODEL}{self._digest.hexdigest()}\n".encode()
        for step in steps:
            if isinstance(step, Stream):
                yield from step.blocks()
            else:
                yield f"{step}\n".encode() if isinstance(step, str) else step
        value, literals = self.model.objective(solution), " ".join(self.model.literals(solution))
        if not literals:  # VeriPB takes an empty list in the conclusion for none.
            yield b"sol ;\n"
        yield f"output NONE;\nconclusion BOUNDS {bound} {value} : {literals};\n".encode()
        yield b"end pseudo-Boolean proof;\n"

    def abandon(self, cause: str) -> None:
        """Give the proof up, and free its space for the answer."""
        self.failure = self.failure or cause
        self.close()

    def close(self) -> None:
        """Discard every stream, and any that a search still opens."""
        self._is_closed = True
        for stream in self._streams:
            stream.discard()
