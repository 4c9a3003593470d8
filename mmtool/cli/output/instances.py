"""Handing an instance to the user, for `convert` and `generate`."""

from __future__ import annotations

import os
from collections.abc import Iterable, Iterator

from mmtool.cli.output import terminal
from mmtool.formats import origins, saving, writing
from mmtool.formats.catalogue import NEVER_PLAIN_LINES
from mmtool.formats.errors import counted, naming
from mmtool.formats.loading import notes_about
from mmtool.formats.text.source import format_suffix
from mmtool.generators.ranges import Member
from reductions import Graph, InputError, Network, Reduced
from reductions.aliases import Instance

_FORMATS_OF_SEVERAL = {"": "json", ".jsonl": "json", ".g6": "graph6", ".s6": "sparse6"}


def check_output(output: str, inputs: list[str]) -> None:
    """Refuse an unwritable file before any work is done."""
    if output != "-":
        saving.check_writable(output, inputs)


def check_map(path: str | None, instance: str, outputs: list[str | None]) -> None:
    """Refuse a file for `--map` that is unwritable, or is wanted for something else."""
    if path is not None:
        if os.path.realpath(path) in map(os.path.realpath, filter(None, outputs)):
            raise InputError(f"cannot write {path}: the map needs a file of its own")
        if (suffix := format_suffix(path)) in NEVER_PLAIN_LINES:
            cause = f"a map is .json, .csv, .tsv or plain lines, not {suffix}"
            raise InputError(f"cannot write {path}: {cause}")
        check_output(path, [instance])


def write_map(reduced: Reduced, path: str) -> None:
    """Print or save what each part of the target stands for."""
    if path == "-":
        terminal.show(origins.map_lines(reduced, path))
    else:
        saving.save(path, origins.map_lines(reduced, path))


def write_instance(
    instance: Instance,
    output: str,
    quiet: bool,
    format: str | None = None,
    remark: str | None = None,
    says_so: bool = True,
) -> None:
    """Print the instance, or save it in the format of the extension and say so."""
    name = "standard output" if output == "-" else output
    with naming(f"cannot write {name}"):
        note = notes_about(name, terminal.notes(quiet))
        format, lines = writing.file_lines(instance, output, note, format)
        lines = lines if remark is None else writing.with_remark(lines, format, remark, note)
    if output == "-":
        terminal.show(lines)
    else:
        saving.save(output, lines)
        terminal.show([f"wrote {output} ({format}): {_size(instance, format)}"] * says_so)


def write_members(members: Iterable[tuple[Member, Instance]], output: str, quiet: bool) -> None:
    """Print or save instances of a family, one on each line."""
    format, count = _FORMATS_OF_SEVERAL.get(format_suffix(output)), 0
    note = notes_about(output, terminal.notes(quiet))
    if format is None:
        raise InputError(f"cannot write {output}: several instances go in .jsonl, .g6 or .s6")
    if format != "json":
        note(f"{format} cannot hold the parameters; .jsonl can")

    def lines() -> Iterator[str]:
        nonlocal count
        for member, instance in members:
            (line,) = writing.file_lines(instance, output, note, format)[1]
            count += 1
            yield member.line(line) if format == "json" else line

    if output == "-":
        all(terminal.show([line]) for line in lines())  # It ends once nobody reads any more.
    else:
        saving.save(output, lines())
        terminal.show([f"wrote {output} ({format}): {counted(count, 'instance')}"])


def _size(instance: Instance, format: str) -> str:
    if not isinstance(instance, Graph | Network):
        return repr(instance).strip("<>").partition(" with ")[2]
    if isinstance(instance, Network):
        labels = writing.written_labels(instance)[0] if format == "dimacs" else instance.labels
        source, sink = (
            ", ".join(str(labels[node]) for node in nodes)
            for nodes in (instance.sources, instance.sinks)
        )
        size = f"{counted(instance.node_count, 'node')} and {counted(instance.arc_count, 'arc')}"
        return f"a network of {size}, from {source} to {sink}"
    vertices = counted(instance.node_count, "vertex", "vertices")
    return f"a graph of {vertices} and {counted(instance.edge_count, 'edge')}"
