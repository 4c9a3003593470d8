"""The work of `convert`, and the reduction that `lift` repeats."""

from __future__ import annotations

from dataclasses import replace
from typing import Any

from mmtool.cli.output import terminal
from mmtool.cli.output.pictures import Picture
from mmtool.formats import saving, writing
from mmtool.formats.building import has_weights, number_column
from mmtool.formats.catalogue import FORMATS
from mmtool.formats.errors import counted, naming
from mmtool.formats.loading import Loaded, load, notes_about
from mmtool.formats.options import Options
from mmtool.formats.text.source import format_suffix
from reductions import Graph, InputError, Network, Reduced, reduce, route
from reductions.names import READABLE, TRAITS, canonical
from reductions.rules.common import degrees


def convert_file(
    path: str,
    to: str | None,
    output: str,
    format: str | None,
    options: Options,
    no_return: bool,
    picture: Picture,
    quiet: bool,
) -> None:
    """Write the instance, or its reduction, to `output`."""
    note = terminal.notes(quiet)
    check_output(output, [path])
    picture.check([path], output)
    if to is None and format == "wcnf2022":
        to = "wcnf"
    if to is None and format_suffix(output)[1:] in set(TRAITS) - set(READABLE):
        to = format_suffix(output)[1:]
    if to is None:
        options = _for_no_return(options) if no_return else options
        instance = _as_it_is(load(path, options, note), output, options)
        instance = instance.without_return() if no_return else instance
        write_instance(instance, output, quiet, format)
        picture.save(instance)
        return
    to = target_named(to)
    reduced = reduce_file(path, to, options, no_return, quiet)
    write_instance(
        reduced.target, output, quiet, format or _required_format(to, reduced.target, output)
    )
    if output == "-":
        note(relation_of_optima(reduced))
    else:
        terminal.show([relation_of_optima(reduced)])
    picture.save(reduced)


def check_output(output: str, inputs: list[str]) -> None:
    """Refuse an unwritable file before any work is done."""
    if output != "-":
        saving.check_writable(output, inputs)


def write_instance(instance: Any, output: str, quiet: bool, format: str | None = None) -> None:
    """Print the instance, or save it in the format of the extension and say so."""
    name = "standard output" if output == "-" else output
    with naming(f"cannot write {name}"):
        note = notes_about(name, terminal.notes(quiet))
        format, lines = writing.file_lines(instance, output, note, format)
    if output == "-":
        terminal.show(lines)
    else:
        saving.save(output, lines)
        terminal.show([f"wrote {output} ({format}): {_size(instance, format)}"])


def target_named(name: str) -> str:
    """Return the canonical name of the problem that --to or --from names."""
    try:
        return canonical(name)
    except InputError as error:
        raise InputError(f"{error} (the extension of -o chooses a file format)") from None


def reduce_file(path: str, target: str, options: Options, no_return: bool, quiet: bool) -> Reduced:
    """Read the instance as the problem that leads to `target`, and reduce it."""
    options = _for_no_return(options) if no_return else options
    if options.problem is not None:
        route(options.problem, target)  # A missing route needs no file to be told.
    loaded = load(path, options, terminal.notes(quiet))
    options = replace(options, problem=options.problem or _source_of(target, loaded, options))
    instance: Any = loaded.instance(options)
    instance = instance.without_return() if no_return else instance
    with naming(loaded.name):
        return reduce(instance, to=target, problem=options.problem)


def _for_no_return(options: Options) -> Options:
    if options.wanted == "matching":
        raise InputError("--no-return is for networks, not for graphs")
    return replace(options, problem=options.problem or "flow")


def _source_of(target: str, loaded: Loaded, options: Options) -> str:
    """Without --problem, matching and flow lead to each other, and else the file decides."""
    has_numbers = number_column(loaded.records, options, "capacity") is not None
    if target == "matching" and (options.wanted == "matching" or not has_numbers):
        raise InputError(
            f"{loaded.name}: this is a graph; --problem says what to reduce to matching, "
            "such as vertex-cover"
        )
    problem = options.wanted or {"flow": "matching", "matching": "flow"}.get(target)
    if problem is None and has_numbers and loaded.problem(options) == "matching":
        loaded.note("read as a graph, for matching (--problem flow reads it as a network)")
    return problem or loaded.problem(options)


def _required_format(target: str, instance: Any, output: str) -> str | None:
    """Isolated vertices belong to every dominating set, so the format must keep them."""
    if TRAITS[target].instance == "export":
        return target
    if target != "independent-dominating-set" or degrees(instance).all():
        return None
    if not format_suffix(output):
        return "dimacs"
    with naming(f"cannot write {output}"):
        if not FORMATS[writing.output_format(output, is_network=False)].isolated:
            raise InputError("a list would lose the isolated vertices; use .dimacs or .gml")
    return None


def _as_it_is(loaded: Loaded, output: str, options: Options) -> Any:
    """A change of format keeps the file's numbers, as capacities or as weights."""
    suffix = format_suffix(output)
    if options.wanted is None and suffix in writing.NETWORK_SUFFIXES:
        options = replace(options, problem="flow")
    if loaded.problem(options) == "matching" and not options.weighted:
        holds = all(format.weights for format in FORMATS.values() if suffix in format.suffixes)
        wanted = options.column is not None or (holds and has_weights(loaded.records, options))
        options = replace(options, weighted=wanted)
    return loaded.instance(options)


def _size(instance: Any, format: str) -> str:
    if not isinstance(instance, Graph | Network):
        return repr(instance).strip("<>").partition(" with ")[2]
    if isinstance(instance, Network):
        labels: Any = writing.written_labels(instance)[0] if format == "dimacs" else instance.labels
        source, sink = labels[instance.source], labels[instance.sink]
        size = f"{counted(instance.node_count, 'node')} and {counted(instance.arc_count, 'arc')}"
        return f"a network of {size}, from {source} to {sink}"
    vertices = counted(instance.node_count, "vertex", "vertices")
    return f"a graph of {vertices} and {counted(instance.edge_count, 'edge')}"


def relation_of_optima(reduced: Reduced) -> str:
    """Say how the optimum of the new instance relates to the original's."""
    relation = "the original's" if reduced.scale == 1 else f"{reduced.scale} times the original's"
    if reduced.offset:
        relation += f" plus an offset of {reduced.offset}"
    elif reduced.scale == 1:
        relation = "unchanged"
    return f"by {' then '.join(reduced.rules)}: the optimum is {relation}"
