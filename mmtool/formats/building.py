"""From a file's records to a graph or a network, saying what is dropped on the way."""

from __future__ import annotations

import numpy as np

from mmtool.formats import terminals
from mmtool.formats.errors import FormatError, Note, counted, excerpt
from mmtool.formats.options import Options
from mmtool.formats.records import Records
from mmtool.formats.text import names
from mmtool.formats.text.numbers import are_numbers, is_number, to_exact
from reductions.exact import Exact, integer_array
from reductions.problems.graph import Graph
from reductions.problems.network import Network


def is_network(records: Records) -> bool:
    """Say whether the file plainly holds a network: it has capacities or terminals."""
    if names.find(records.values, names.CAPACITY) is not None:
        return True
    return all(end is not None and end in records.labels for end in (records.source, records.sink))


def number_column(records: Records, options: Options, what: str) -> str | None:
    """Return the name of the column with the weights or the capacities, if there is one."""
    columns = records.values
    if options.column is not None:
        wanted = names.normal(options.column)
        name = names.find(columns, (wanted, "column" + wanted))
        if name is None:
            held = ", ".join(columns) or "none"
            raise FormatError(
                f"no column {excerpt(options.column)}; besides the ends it has: {held}"
            )
        return name
    usual: tuple[str, ...] = names.WEIGHT + names.CAPACITY
    if what == "capacity":
        usual = names.CAPACITY + names.UPPER_BOUND + names.WEIGHT
    unnamed = [name for name in columns if name == "entries" or name.startswith("column ")]
    candidates = [name for name in columns if not names.is_identifier(name)]
    numeric = [name for name in candidates if are_numbers(columns[name][:100]).any()]
    return names.find(columns, usual) or next(iter(unnamed or numeric), None)


def has_weights(records: Records, options: Options) -> bool:
    """Say whether the edges carry numbers that could be their weights."""
    name = number_column(records, options, "weight")
    if name is None or _all_ones(records, name):
        return False
    fields = records.values[name]
    usable = are_numbers(fields) | (fields.missing & records.weights_optional)
    return bool(usable.all() and not fields.missing.all())


def build_graph(records: Records, options: Options, note: Note) -> Graph:
    """Drop direction, loops and repeats."""
    if options.two_sided and records.left is None and len(records.ends):
        raise FormatError(
            "--two-sided is for lists and matrices; this format has one set of vertices"
        )
    name = number_column(records, options, "weight")
    weights = None
    if options.weighted:
        weights = _numbers(records, name, "weight", options, note)
    elif options.column is not None:
        raise FormatError("--column names the weights, which count only with --weighted")
    elif name is not None and not _all_ones(records, name):
        usable = are_numbers(records.values[name][:100]).any()
        more = sum(other.startswith("column ") and other != name for other in records.values)
        hint = " (--weighted uses it)" if usable else ""
        hint += f" and {counted(more, 'further column')}" if more else ""
        note(f"ignored {_described(name)}{hint}")
    graph = Graph.simple(records.labels, records.ends, weights, records.left)
    loops = int((records.ends[:, 0] == records.ends[:, 1]).sum())
    repeats = len(records.ends) - loops - graph.edge_count
    dropped = [counted(loops, "loop")] if loops else []
    if repeats:
        kept = ", keeping the lightest" if options.weighted else ""
        dropped.append(counted(repeats, "repeated or reversed edge") + kept)
    if np.any(records.directed):
        dropped.append("the direction of the edges")
    if dropped:
        hint = " (--two-sided: '1 1' is an edge)" if loops and records.directed is None else ""
        note("dropped " + " and ".join(dropped) + hint)
    return graph


def build_network(records: Records, options: Options, note: Note) -> Network:
    """Keep every arc in file order. An undirected edge is an arc each way."""
    if records.left is not None and len(set(records.labels)) < len(records.labels):
        raise FormatError(
            "the two sides share labels, so this is not a network; see convert --to flow"
        )
    arcs, capacities = arcs_and_capacities(records, options, note)
    (source, sink), remarks = terminals.choose(records, arcs, options)
    if remarks:
        note(f"took {' and '.join(remarks)}; --source and --sink name others")
    units = capacities.units
    if records.zones is not None:
        barred = records.zones.copy()
        barred[[source, sink]] = False
        closed = barred[arcs].any(axis=1)
        units = np.where(closed, 0, units)
        if closed.any():
            note(f"closed {counted(int(closed.sum()), 'arc')} at zones below FIRST THRU NODE")
    return Network(records.labels, arcs, capacities.like(units), source, sink)


def arcs_and_capacities(records: Records, options: Options, note: Note) -> tuple[np.ndarray, Exact]:
    """Return the part of a network that needs no terminals."""
    name = number_column(records, options, "capacity")
    capacities = _numbers(records, name, "capacity", options, note)
    if name is not None:
        records.values[name].refuse(capacities.units < 0, "the capacity {} is negative")
    arcs, origins = records.arcs()
    if len(arcs) > len(records.ends):
        note("each undirected edge is an arc in both directions")
    return arcs, capacities.like(capacities.units[origins])


def _numbers(records: Records, name: str | None, what: str, options: Options, note: Note) -> Exact:
    if not len(records.ends):
        return Exact(np.zeros(0, np.int64))
    if name is None:
        advice = "; convert --to flow makes a network from a graph" if what == "capacity" else ""
        raise FormatError(f"the edges have no {what}, in a third column or an attribute{advice}")
    fields = records.values[name]
    evident = names.normal(name) == what or (len(records.values) == 1 and name.startswith("column"))
    if not evident and options.column is None:
        other = " (--column names another)" if len(records.values) > 1 else ""
        note(f"took each {what} from {_described(name)}{other}")
    missing = fields.missing
    if not missing.any():
        return to_exact(fields, what)
    if what != "weight" or not records.weights_optional:
        position = int(np.argmax(missing))
        tail, head = (records.labels[end] for end in records.ends[position])
        raise FormatError(f"the edge from {tail} to {head} has no {what}", fields.line(position))
    note(f"gave the weight 1 to {counted(int(missing.sum()), 'edge')} without one")
    given = to_exact(fields[~missing], what)
    units = np.full(len(fields), given.scale, dtype=object)
    units[~missing] = given.units
    return given.like(integer_array(units))


def _all_ones(records: Records, name: str) -> bool:
    """The ones or crosses of a table only mark its edges."""
    if name != "entries":
        return False
    return not any(is_number(text) and text != "1" for text in records.values[name].distinct()[0])


def _described(name: str) -> str:
    if name == "entries":
        return "the value of each entry"
    return name if name.startswith("column ") else f"the edges' {excerpt(name)}"
