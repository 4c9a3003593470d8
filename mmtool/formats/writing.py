"""Writing a graph, a network or a model in the format that an extension selects."""

from __future__ import annotations

import json
from collections.abc import Iterator, Sequence
from itertools import chain, islice

from mmtool.formats.catalogue import FORMATS
from mmtool.formats.errors import FormatError, Harmless, Note, counted
from mmtool.formats.export import Export, numbering
from mmtool.formats.text.source import format_suffix
from reductions.aliases import Instance
from reductions.problems.graph import Graph, without_loops
from reductions.problems.network import Network

NETWORK_SUFFIXES = (".max", ".dmx")
_GRAPH_SUFFIXES = (".col", ".clq")
_PLAIN_SUFFIXES = ("", ".dat")
# How each format spells a comment, if not with "#".
_COMMENTS = {
    **dict.fromkeys(["dimacs", "pace", "wcnf", "wcnf2022", "qubo"], "c {}"),
    **dict.fromkeys(["metis", "mtx", "pajek"], "% {}"),
    **dict.fromkeys(["graphml", "gexf"], "<!-- {} -->"),
    **{"dot": "// {}", "lp": "\\ {}", "mps": "* {}"},
}


def output_format(path: str, is_network: bool) -> str:
    """Return the format for this path. Without an extension it is DIMACS or an edge list."""
    suffix = format_suffix(path)
    if suffix in _PLAIN_SUFFIXES:
        return "dimacs" if is_network else "edgelist"
    barred = _GRAPH_SUFFIXES if is_network else NETWORK_SUFFIXES
    choices = {
        known: name
        for name, format in FORMATS.items()
        for known in format.suffixes
        if known not in barred and (format.networks or not is_network)
    }
    if suffix not in choices:
        kind = "a network" if is_network else "a graph"
        raise FormatError(f"{kind} cannot be written as {suffix}; choose from: {' '.join(choices)}")
    return choices[suffix]


def instance_lines(instance: Graph | Network, format: str, note: Note) -> Iterator[str]:
    """Yield the lines of the file, saying what the format cannot hold."""
    traits = FORMATS[format]
    if isinstance(instance, Graph) and (not traits.loops or instance.weights is not None):
        if instance.loops is not None:
            cause = "the other edges have weights" if traits.loops else f"{format} holds none"
            note(f"dropped {counted(len(instance.loops), 'loop')}, because {cause}")
        instance = without_loops(instance)
    if isinstance(instance, Graph) and instance.capacities is not None:
        if not traits.capacities:
            able = " ".join(f.suffixes[0] for f in FORMATS.values() if f.capacities)
            raise FormatError(f"{format} cannot hold the capacities of vertices; these can: {able}")
        note(Harmless("the vertices have the attribute capacity; --capacity capacity uses it"))
    export = Export.of(instance, format, note)
    if export.values and not traits.weights:
        note(f"{format} cannot hold the weights")
        export.values = []
    if export.left is not None and not traits.sides:
        note(Harmless(f"{format} does not record the two sides"))
    return traits.module.write(export)


def file_lines(
    instance: Instance, path: str, note: Note, format: str | None = None
) -> tuple[str, Iterator[str]]:
    """Return the format for this path, unless one is given, and the lines of the file."""
    if isinstance(instance, Graph | Network):
        is_network = isinstance(instance, Network)
        able = [n for n, f in FORMATS.items() if f.suffixes and (f.networks or not is_network)]
        format = _one_of(able, format or output_format(path, is_network))
        return format, instance_lines(instance, format, note)
    from mmtool.formats.models import FORMATS_OF, model_lines

    possible, suffix = FORMATS_OF[type(instance)], format_suffix(path)[1:]
    format = _one_of(possible, format or (suffix if suffix in possible else possible[0]))
    is_plain = suffix in ("", "txt", "dat") or (suffix, format) == ("dimacs", "cnf")
    if not is_plain and suffix != format.removesuffix("2022"):
        raise FormatError(f"this is a model in the {format} format; name the file .{format[:4]}")
    return format, model_lines(instance, format)


def with_remark(lines: Iterator[str], format: str, remark: str, note: Note) -> Iterator[str]:
    """Put a line of plain words at the top of a file, in the way that its format allows."""
    first = list(islice(lines, 1))
    if format == "json":
        top = [first[0].replace("{", f'{{"comment": {json.dumps(remark)}, ', 1)]
    elif format in ("graph6", "sparse6"):
        note(f"{format} has no comments, so it cannot state the {remark}")
        top = first
    else:
        comment = _COMMENTS.get(format, "# {}").format(remark)
        top = [*first, comment] if format in ("mtx", "graphml", "gexf") else [comment, *first]
    return chain(top, lines)


def _one_of(formats: Sequence[str], format: str) -> str:
    if format not in formats:
        raise FormatError(
            f"this cannot be written as {format!r}; choose from: {', '.join(formats)}"
        )
    return format


def written_labels(instance: Graph | Network) -> list[list[str]]:
    """Return the numberings that formats without labels give to this instance's nodes."""
    labels = list(map(str, instance.labels))
    if isinstance(instance, Network):
        return [numbering(labels, 1)]
    return [numbering(labels, 1), numbering(labels, 1, instance.left), numbering(labels, 0)]
