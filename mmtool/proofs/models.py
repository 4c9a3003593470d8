"""The protocol of the 0-1 models that proofs are about, and the model of each problem."""

from __future__ import annotations

import json
from collections.abc import Callable, Hashable, Iterable, Iterator
from importlib import import_module
from itertools import islice
from typing import Protocol

import numpy as np

from reductions.errors import InputError
from reductions.exact import Exact
from reductions.names import MATCHINGS
from reductions.problems.graph import Graph
from reductions.problems.network import Network

# For each problem, a module of this package and the name of a builder in it. A builder makes a
# `Model` from an instance, or raises `InputError` if the instance has none. If the user has asked
# to close the return arcs, the network arrives with them closed.
_BUILDERS = {
    "matching": ("matching_model", "MatchingModel"),
    "b-matching": ("b_matching_model", "BMatchingModel"),
    "flow": ("flow_model", "FlowModel"),
    "uflow": ("flow_model", "uflow_model"),
    "vertex-cover": ("vertex_model", "CoverModel"),
    "independent-set": ("vertex_model", "IndependenceModel"),
    "dominating-set": ("vertex_model", "DominationModel"),
    "independent-dominating-set": ("vertex_model", "IndependentDominationModel"),
}


class Model(Protocol):
    """A 0-1 program in which some optimal solution of the instance is feasible, at its value.

    Its objective counts units of `numbers`, which are the weights or the capacities. For a problem
    that is maximised, it is minus the value.
    """

    numbers: Exact

    def lines(self) -> Iterator[str]:
        """Yield the lines of the OPB file. A comment starts with `*`."""

    def literals(self, solution: np.ndarray) -> Iterable[str]:
        """Return a literal for each variable: the assignment that stands for a solution."""

    def objective(self, solution: np.ndarray) -> int:
        """Return the objective of that assignment."""


def require_model(problem: str) -> None:
    """Refuse a problem that has no proofs."""
    if problem not in _BUILDERS:
        raise InputError(f"proofs are for {', '.join(_BUILDERS)}, not for {problem}")


def build_model(problem: str, instance: Graph | Network) -> Model:
    """Build the model straight from the instance."""
    require_model(problem)
    if isinstance(instance, Graph) and problem in MATCHINGS:
        problem = "matching" if instance.capacities is None else "b-matching"
    module, name = _BUILDERS[problem]
    return getattr(import_module(f"mmtool.proofs.{module}"), name)(instance)


def blocks_of(model: Model, digest: Callable[[bytes], None]) -> Iterator[bytes]:
    """Yield the OPB file in blocks, and pass all its lines except the comments to `digest`.

    A proof identifies its model by the hash of those lines.
    """
    lines = model.lines()
    while batch := list(islice(lines, 10_000)):
        digest("".join([line for line in batch if line[:1] != "*"]).encode())
        yield "\n".join([*batch, ""]).encode()


def quoted(label: Hashable) -> str:
    """Spell a label for a comment, in ASCII and on one line, so that it cannot become a row."""
    return json.dumps(str(label))
