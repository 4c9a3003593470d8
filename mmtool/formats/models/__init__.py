"""Models for other solvers: one module per kind writes the file and reads a solver's answer."""

from __future__ import annotations

from collections.abc import Callable, Iterator

from mmtool.formats.errors import naming
from mmtool.formats.models import cnf, lp, mps, qubo, values, wcnf
from mmtool.formats.text.source import Path, Text, display_name
from reductions.aliases import Solution
from reductions.problems.models.cnf import Cnf
from reductions.problems.models.maxsat import Formula
from reductions.problems.models.program import Program
from reductions.problems.models.qubo import Qubo

Export = Program | Formula | Qubo | Cnf
_WRITERS: dict[str, Callable[..., Iterator[str]]] = {
    "lp": lp.write,
    "mps": mps.write,
    "wcnf": wcnf.write,
    "wcnf2022": wcnf.write_2022,
    "qubo": qubo.write,
    "cnf": cnf.write,
}
FORMATS_OF = {Program: ("lp", "mps"), Formula: ("wcnf", "wcnf2022"), Qubo: ("qubo",), Cnf: ("cnf",)}


def model_lines(model: Export, format: str) -> Iterator[str]:
    """Yield the lines of the file."""
    return _WRITERS[format](model)


def read_answer(path: Path, text: Text, model: Export) -> Solution:
    """Read what a solver says of the model's variables. Its status and objective are ignored."""
    with naming(display_name(path)):
        if isinstance(model, Formula | Cnf):
            return wcnf.read_model(text, model.variable_count)
        return qubo.read_bits(text) if isinstance(model, Qubo) else values.read_values(text)
