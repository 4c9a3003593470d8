"""The map of a conversion: what each part of a converted instance stands for."""

from __future__ import annotations

from collections.abc import Hashable, Iterator

from mmtool.formats.graphs.delimited import DELIMITERS
from mmtool.formats.text.jsontext import dumps
from mmtool.formats.text.quoting import printable, quote_cell
from mmtool.formats.text.source import format_suffix
from mmtool.result import FORMAT_VERSION
from reductions import Reduced
from reductions.tracing import spelled

_COLUMNS = "kind", "number", "name", "name_2", "role", "source_kind", "source", "source_2"


def map_lines(reduced: Reduced, path: str) -> Iterator[str]:
    """Yield the lines, in the form that the extension selects."""
    suffix, origins = format_suffix(path), reduced.origins()
    if suffix == ".json":
        rows = [
            origin._asdict()
            | {"name": _text(origin.kind, origin.name)}
            | {"source": _text(origin.source_kind, origin.source)}
            for origin in origins
        ]
        yield dumps({"format_version": FORMAT_VERSION, "rules": [*reduced.rules], "origins": rows})
    elif suffix in DELIMITERS:
        yield DELIMITERS[suffix].join(_COLUMNS)
        for kind, name, number, role, source_kind, source in origins:
            own, meant = _cells(kind, name), _cells(source_kind, source)
            yield DELIMITERS[suffix].join(
                [kind, str(number), *own, role, source_kind or "", *meant]
            )
    else:
        yield from (printable(f"{o.kind} {spelled(o.kind, o.name)}: {o.meaning}") for o in origins)


def _text(kind: str | None, name: Hashable) -> str | list[str] | None:
    if kind in ("edge", "arc") and isinstance(name, tuple):
        return list(map(str, name))
    return kind and str(name)


def _cells(kind: str | None, name: Hashable) -> list[str]:
    text = _text(kind, name) or []
    labels = [text] if isinstance(text, str) else text
    return [quote_cell(printable(label)) for label in labels] + [""] * (2 - len(labels))
