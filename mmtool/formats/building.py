"""From a file's records to a graph or a network, saying what is dropped on the way."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from mmtool.formats import bounds, terminals
from mmtool.formats.columns import (
    certain_column,
    doubt_about,
    number_column,
    plausible_columns,
    reverse_column,
)
from mmtool.formats.errors import FormatError, Harmless, Note, counted, excerpt
from mmtool.formats.lengths import Columns
from mmtool.formats.options import Options, each
from mmtool.formats.records import Records
from mmtool.formats.text import names
from mmtool.formats.text.fields import Fields
from mmtool.formats.text.numbers import are_numbers, are_unlimited, is_number, to_exact
from reductions.exact import Exact, integer_array
from reductions.forward import only_forward
from reductions.names import WITH_LOOPS
from reductions.problems.graph import Graph
from reductions.problems.network import Network


def is_network(records: Records) -> bool:
    """Say whether the file plainly holds a network: it has capacities or terminals."""
    if names.capacity_among(records.values) is not None:
        return True
    ends = each(records.source), each(records.sink)
    return all(ends) and all(label in records.labels for label in ends[0] + ends[1])


def has_weights(records: Records, options: Options) -> bool:
    """Say whether the edges carry numbers that are plainly their weights."""
    found = plausible_columns(records, options, "weight")
    if len(found) != 1 or _all_ones(records, found[0]) or records.objection:
        return False
    fields = records.values[found[0]]
    usable = (are_numbers(fields) & ~are_unlimited(fields)) | (
        fields.missing & records.weights_optional
    )
    return bool(usable.all() and not fields.missing.all())


def build_graph(records: Records, options: Options, note: Note) -> Graph:
    """Return the simple graph of the records, without directions and repeated edges.

    Loops are kept aside in `Graph.loops` if they can count for the problem.
    """
    if options.two_sided and records.left is None and len(records.ends):
        raise FormatError(
            "--two-sided is for lists and matrices; this format has one set of vertices"
        )
    name = number_column(records, options, "weight")
    weights = None
    if options.weighted:
        weights = _weights(records, options, note)
    elif options.column is not None:
        raise FormatError("--column names the weights, which count only with --weighted")
    elif name is not None and not _all_ones(records, name):
        usable = are_numbers(records.values[name][:100]).any()
        more = sum(other.startswith("column ") and other != name for other in records.values)
        hint = " (--weighted uses it)" if usable else ""
        hint += f" and {counted(more, 'further column')}" if more else ""
        note(f"ignored {_described(name)}{hint}")
    graph = Graph.simple(records.labels, records.ends, weights, records.left)
    graph = replace(graph, coordinates=records.coordinates)
    is_loop = records.ends[:, 0] == records.ends[:, 1]
    may_count = is_loop & ~np.asarray(records.in_matrix) & (options.problem in (None, *WITH_LOOPS))
    graph = replace(graph, loops=np.unique(records.ends[may_count, 0]) if may_count.any() else None)
    _mention_node_numbers(records, options, note)
    if _is_lopsided(records, ~is_loop, weights, graph):
        note("the square matrix is not symmetric; read as one graph (--two-sided: two sides)")
    _mention_dropped(records, options, graph, int(is_loop.sum()), int(may_count.sum()), note)
    return graph


def _mention_node_numbers(records: Records, options: Options, note: Note) -> None:
    used = options.capacity and options.capacity.attribute
    for attribute in records.node_numbers:
        if used and names.normal(used) == names.normal(attribute):
            continue
        is_capacity = names.capacity_among([attribute]) is not None
        advice = "for matchings, --capacity names it" if is_capacity else "every vertex counts once"
        note(f"ignored the nodes' {excerpt(attribute)}: {advice}")


def _is_lopsided(
    records: Records, off_diagonal: np.ndarray, weights: Exact | None, graph: Graph
) -> bool:
    """Say whether a square matrix is not symmetric, where the file does not say what it means."""
    if records.in_matrix is not True or records.directed is not None:
        return False
    if off_diagonal.sum() != 2 * graph.edge_count:
        return True
    if weights is None or graph.weights is None:
        return False
    # The graph has the lighter entry of each pair, so the sums agree only if every pair does.
    return bool(weights.units[off_diagonal].sum() != 2 * graph.weights.units.sum())


def _mention_dropped(
    records: Records, options: Options, graph: Graph, loops: int, kept_loops: int, note: Note
) -> None:
    """Say what became of the loops, the repeats and the direction.

    A graph that is read for no particular problem keeps its loops aside, but has no such edges.
    """
    hint = " (--two-sided: '1 1' is an edge)" if loops and records.directed is None else ""
    repeats = len(records.ends) - loops - graph.edge_count
    if kept_loops and options.problem is None:
        hint += "; loops count only for covers and independent sets"
    elif kept_loops:
        note(Harmless(f"kept {counted(kept_loops, 'loop')}, as the problem counts those{hint}"))
        loops, hint = loops - kept_loops, ""
    dropped = [counted(loops, "loop")] if loops else []
    if repeats:
        kept = ", keeping the lightest" if options.weighted else ""
        dropped.append(counted(repeats, "repeated or reversed edge") + kept)
    if np.any(records.directed):
        dropped.append("the direction of the edges")
    if dropped:
        message = "dropped " + " and ".join(dropped) + hint
        matters = loops and options.problem in (*WITH_LOOPS, "edge-dominating-set")
        note(message if matters else Harmless(message))


def build_network(records: Records, options: Options, note: Note) -> Network:
    """Return the network of the records, with every arc in the order of the file.

    An undirected edge becomes an arc in each direction.
    """
    if records.left is not None and len(set(records.labels)) < len(records.labels):
        raise FormatError(
            "the two sides share labels, so this is not a network; see convert --to flow"
        )
    records = _with_reverse_arcs(records, options, note)
    arcs, capacities, unlimited = arcs_and_capacities(records, options, note)
    (sources, sinks), remarks = terminals.choose(records, arcs, options)
    if remarks:
        taken = f"took {' and '.join(remarks)}; --source and --sink name others"
        is_evident = all(remark.endswith(f"({terminals.BY_NAME})") for remark in remarks)
        note(Harmless(taken) if is_evident else taken)
    units = capacities.units
    if records.zones is not None:
        barred = records.zones.copy()
        barred[sources + sinks] = False
        closed = barred[arcs].any(axis=1)
        units = np.where(closed, 0, units)
        unlimited = unlimited & ~closed
        if closed.any():
            note(f"closed {counted(int(closed.sum()), 'arc')} at zones below FIRST THRU NODE")
    capacities = capacities.like(units)
    network = Network.of(records.labels, arcs, capacities, sources, sinks, unlimited=unlimited)
    network = replace(network, coordinates=records.coordinates)
    bounds.refuse_node_capacities(records, network)
    for attribute in records.node_numbers:
        if not names.capacity_among([attribute]):
            note(f"ignored the nodes' {excerpt(attribute)}")
    columns = records.lengths or records.values
    if options.forward or columns.keys() - {names.capacity_among(columns)}:
        usual = next(iter(records.lengths), None)
        network = replace(network, lengths=Columns(columns, records.arcs()[1], usual))
    return only_forward(network, options.length or options.forward)


def arcs_and_capacities(
    records: Records, options: Options, note: Note
) -> tuple[np.ndarray, Exact, np.ndarray]:
    """Return the arcs, their capacities, and the mask of unlimited arcs. No terminal is needed."""
    if records.objection:
        raise records.objection
    records = _with_reverse_arcs(records, options, note)
    bounds.refuse_lower_bounds(records, options)
    name = number_column(records, options, "capacity")
    arcs, origins = records.arcs()
    if len(arcs) > len(records.ends):
        note(Harmless("each undirected edge is an arc in both directions"))
    if options.unit or not len(arcs):
        if name is not None and len(arcs) and not _all_ones(records, name):
            note(Harmless(f"ignored {_described(name)}, because of --unit"))
        return arcs, Exact(np.ones(len(arcs), np.int64)), np.zeros(len(arcs), dtype=bool)
    name = _announced(records, "capacity", options, note)
    fields = records.values[name]
    unlimited = are_unlimited(fields)
    if name == records.one_by_default and fields.missing.any():
        note(
            f"gave the capacity 1 to {counted(int(fields.missing.sum()), 'edge')} without a weight"
        )
        fields = Fields.of([text or "1" for text in fields.texts()], fields.all_lines())
    is_capacity = options.column is not None or names.capacity_among([name])
    if records.weights_optional and is_capacity and 0 < fields.missing.sum() < len(fields):
        note(f"took {counted(int(fields.missing.sum()), 'edge')} without a capacity as unlimited")
        unlimited |= fields.missing
    _refuse_missing(records, fields, fields.missing & ~unlimited, "capacity (inf is no limit)")
    capacities = _filled(fields, unlimited, 0, "capacity")
    fields.refuse(capacities.units < 0, "the capacity {} is negative")
    return arcs, capacities.like(capacities.units[origins]), unlimited[origins]


def _with_reverse_arcs(records: Records, options: Options, note: Note) -> Records:
    """Insert the reverse arc after each record, if a column holds the reverse capacities.

    An empty reverse capacity means that there is no such arc. So does a capacity of -1 in either
    direction, as in pgRouting. The result has no reverse column, so a second call changes nothing.
    """
    name = None if records.objection else number_column(records, options, "capacity")
    if name is None or not (back := reverse_column(records, name)):
        return records
    bounds.refuse_lower_bounds(records, options)
    note(f"each {excerpt(back)} is an arc from the head to the tail")
    forward = [other for other in records.values if other == name or not names.is_reverse(other)]
    values = {other: _there_and_back(records, other) for other in forward}
    kept = np.array([text not in ("-1", "-1.0") for text in values[name].texts()], dtype=bool)
    kept[1::2] &= ~records.values[back].missing
    ends = np.column_stack([records.ends, records.ends[:, ::-1]]).reshape(-1, 2)
    values = {other: fields[kept] for other, fields in values.items()}
    return replace(records, ends=ends[kept], values=values, directed=True)


def _there_and_back(records: Records, name: str) -> Fields:
    """Return a column with two fields for each record: its own, and that of its reverse arc.

    The second field comes from the matching reverse column. Without one it repeats the first.
    """
    forth, back = records.values[name], records.values[reverse_column(records, name) or name]
    texts = [text for pair in zip(forth.texts(), back.texts(), strict=True) for text in pair]
    lines = np.repeat(forth.all_lines(), 2).tolist()
    return replace(Fields.of(texts, lines), delimiter=forth.delimiter)


def _weights(records: Records, options: Options, note: Note) -> Exact:
    if records.objection:
        raise records.objection
    if not len(records.ends):
        return Exact(np.zeros(0, np.int64))
    fields = records.values[_announced(records, "weight", options, note)]
    if not records.weights_optional:
        _refuse_missing(records, fields, fields.missing, "weight")
    elif fields.missing.any():
        note(f"gave the weight 1 to {counted(int(fields.missing.sum()), 'edge')} without one")
    return _filled(fields, fields.missing, 1, "weight")


def _announced(records: Records, what: str, options: Options, note: Note) -> str:
    """Return the name of the column with the weights or capacities, or refuse if there is none.

    A note tells the user which column was taken, unless the choice is obvious.
    """
    name = certain_column(records, options, what)
    if name is None:
        cause = f"the edges have no {what}, in a third column or an attribute"
        for other, fields in records.values.items():
            if are_numbers(fields[:100]).any() and (doubt := doubt_about(other, fields, what)):
                cause += f"; {_described(other)} {doubt}"
                break
        if records.values:
            cause += f" (--column names one of: {', '.join(records.values)})"
        if what == "capacity":
            cause += "; --unit gives each arc 1, and convert --to flow makes a network from a graph"
        raise FormatError(cause)
    alone = len(records.values) == 1
    evident = names.normal(name) == what or (alone and name.startswith("column"))
    if options.column is None and not evident:
        other = "" if alone else " (--column names another)"
        note(f"took each {what} from {_described(name)}{other}")
    return name


def _refuse_missing(records: Records, fields: Fields, missing: np.ndarray, what: str) -> None:
    if missing.any():
        position = int(np.argmax(missing))
        tail, head = (records.labels[end] for end in records.ends[position])
        raise FormatError(f"the edge from {tail} to {head} has no {what}", fields.line(position))


def _filled(fields: Fields, gaps: np.ndarray, filler: int, what: str) -> Exact:
    """Parse a column, with `filler` in its gaps."""
    if not gaps.any():
        return to_exact(fields, what)
    given = to_exact(fields[~gaps], what)
    units = np.full(len(fields), filler * given.scale, dtype=object)
    units[~gaps] = given.units
    return given.like(integer_array(units))


def _all_ones(records: Records, name: str) -> bool:
    """Say whether this column holds a table's entries, and they only mark edges with 1 or x."""
    if name != "entries":
        return False
    return not any(is_number(text) and text != "1" for text in records.values[name].distinct()[0])


def _described(name: str) -> str:
    if name == "entries":
        return "the value of each entry"
    return name if name.startswith("column ") else f"the edges' {excerpt(name)}"
