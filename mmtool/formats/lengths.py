"""The lengths of a network's arcs, which decide what is forward traffic."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from mmtool.formats.errors import FormatError, excerpt, naming
from mmtool.formats.text import names
from mmtool.formats.text.fields import Fields
from mmtool.formats.text.numbers import to_exact
from reductions.exact import Exact
from reductions.forward import COUNTED


@dataclass(frozen=True, eq=False)
class Columns:
    """The unparsed columns of a file, from which the lengths of the arcs can be taken later.

    Arc a comes from the record `origins[a]`. The `usual` column is taken if no name is given.
    Errors name the `file`, if there is one.
    """

    columns: dict[str, Fields]
    origins: np.ndarray
    usual: str | None
    file: str | None = None

    def named(self, name: str | None) -> tuple[str, Exact] | None:
        """Return the name and the lengths of a column, by default the usual one.

        Return None if there is no usual column, or if `name` asks to count the arcs instead.
        """
        if self.file is None:
            return self._parsed(name or self.usual)
        with naming(self.file):
            return self._parsed(name or self.usual)

    def _parsed(self, wanted: str | None) -> tuple[str, Exact] | None:
        columns, plain = self.columns, names.normal(wanted or "")
        if wanted in (None, COUNTED):
            return None
        name = wanted if wanted in columns else names.find(columns, (plain, "column" + plain))
        if name is None:
            held = ", ".join(columns) or "none"
            cause = f"no column {excerpt(wanted or '')} with the lengths; besides the ends it has"
            raise FormatError(f"{cause}: {held}")
        fields = columns[name]
        fields.refuse(fields.missing, f"this arc has no length in {excerpt(name)}")
        lengths = to_exact(fields, "length")
        fields.refuse(lengths.units < 0, "the length {} is negative")
        return name, lengths.like(lengths.units[self.origins])
