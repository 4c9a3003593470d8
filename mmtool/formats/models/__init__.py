"""Models for other solvers: one module per kind writes the file and reads a solver's answer."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from typing import Any

from mmtool.formats.errors import Note, naming
from mmtool.formats.loading import notes_about
from mmtool.formats.models import lp, mps, qubo, values, wcnf
from mmtool.formats.text.source import Path, display_name, open_text
from reductions.problems.models.maxsat import Formula
from reductions.problems.models.program import Program
from reductions.problems.models.qubo import Qubo

_WRITERS: dict[str, Callable[..., Iterator[str]]] = {
    "lp": lp.write,
    "mps": mps.write,
    "wcnf": wcnf.write,
    "wcnf2022": wcnf.write_2022,
    "qubo": qubo.write,
}
FORMATS_OF = {Program: ("lp", "mps"), Formula: ("wcnf", "wcnf2022"), Qubo: ("qubo",)}


def model_lines(model: Any, format: str) -> Iterator[str]:
    """Yield the lines of the file."""
    return _WRITERS[format](model)


def read_answer(path: Path, model: Any, encoding: str | None, note: Note | None) -> Any:
    """Read what a solver says of the model's variables. Its status and objective are ignored."""
    with naming(display_name(path)):
        text = open_text(path, encoding, notes_about(path, note))
        if isinstance(model, Formula):
            return wcnf.read_model(text, model.variable_count)
        return qubo.read_bits(text) if isinstance(model, Qubo) else values.read_values(text)
