"""Writing the two files of a proof: its steps, and the model that they refer to."""

from __future__ import annotations

import os
from collections.abc import Iterable, Iterator
from contextlib import contextmanager

from mmtool.formats import saving
from mmtool.formats.text.source import COMPRESSORS
from mmtool.proofs.log import Proof
from mmtool.proofs.models import build_model
from mmtool.result import Interrupted
from reductions import Graph, InputError, Network
from reductions.callers import warn

# The command line passes a `Proof`, to learn of its failure without a warning.
ProofPath = str | os.PathLike[str] | Proof | None


def proof_name(path: str | os.PathLike[str]) -> str:
    """Return the path of a proof as text, and refuse anything that is not a path."""
    if not isinstance(path, str | os.PathLike):
        raise InputError(f"the proof needs the name of a file, not {path!r}")
    return os.fspath(path)


def new_proof(path: str | os.PathLike[str], others: Iterable[str] = ()) -> Proof:
    """Return an empty proof that will be stored at `path`.

    Refuse a path at once if its files could not be written, or would replace one of the `others`.
    """
    proof = Proof(proof_name(path))
    suffix = os.path.splitext(proof.path)[1].lower()
    if proof.path in ("", "-") or saving.is_stream(proof.path):
        raise InputError("a proof goes to a file, such as x.pbp, with its model beside it")
    if suffix == ".opb" or suffix in COMPRESSORS:
        cause = "the model takes that name" if suffix == ".opb" else "proofs are not compressed"
        raise InputError(f"cannot write {proof.path}: {cause}; use the extension .pbp")
    taken = list(others)
    for own in (proof.path, proof.model_path):
        saving.check_writable(own, taken)
        if os.path.realpath(own) in map(os.path.realpath, taken):
            raise InputError(f"cannot write {own}: it is also another output")
    return proof


@contextmanager
def proving(path: ProofPath, problem: str, instance: Graph | Network) -> Iterator[Proof | None]:
    """Yield the proof for a solve to fill, or None if no proof is wanted.

    The proof is stored if the solve ends with an answer, which includes an answer after Ctrl-C.
    """
    if path is None:
        yield None
        return
    proof = path if isinstance(path, Proof) else new_proof(path)
    proof.model = build_model(problem, instance)
    try:
        yield proof
    except Interrupted:
        _store(proof)
        raise
    else:
        _store(proof)
    finally:
        proof.close()
        if proof.failure and proof is not path:
            warn(loss(proof), RuntimeWarning)


def loss(proof: Proof) -> str:
    """Say that a proof was not written, and why."""
    return f"cannot write {proof.path}: {proof.failure}; the answer stands, without a proof"


def _store(proof: Proof) -> None:
    """Write the model and the steps. Neither file is replaced before both are written.

    A failure is recorded in the proof and not raised, so that the answer is not lost.
    """
    if proof.failure:
        return
    try:
        with saving.replacing(proof.model_path) as model:
            model.writelines(proof.model_blocks())
            model.flush()
            with saving.replacing(proof.path) as steps:
                steps.writelines(proof.blocks())
    except InputError as error:
        proof.abandon(str(error).rpartition(": ")[2])
    except KeyboardInterrupt:
        proof.abandon("interrupted")
