"""Opening a file once, and making the instance that is asked for."""

from __future__ import annotations

from collections.abc import Container
from dataclasses import dataclass, replace

from mmtool.formats import capacities, limits
from mmtool.formats.building import build_graph, build_network, is_network
from mmtool.formats.columns import take_directions
from mmtool.formats.detection import parts
from mmtool.formats.detection.deciding import detect
from mmtool.formats.errors import FormatError, Harmless, Note, naming
from mmtool.formats.lengths import Columns
from mmtool.formats.options import Options
from mmtool.formats.records import Numbered, Records, pick_graph
from mmtool.formats.text.labels import mention_lookalikes, refuse_failed_cells
from mmtool.formats.text.source import Path, Text, as_text, display_name, open_text
from reductions.errors import InputError
from reductions.problems.capacities import with_capacities
from reductions.problems.graph import Graph
from reductions.problems.models.cnf import Cnf
from reductions.problems.network import Network

_BINARY = ("workbook", "npz", "mat", "planar_code")
_LISTS = ("edgelist", "csv", "tsv", "workbook", "npz", "mat")


@dataclass(frozen=True, eq=False)
class Loaded:
    """A parsed file, not yet committed to being a graph or a network."""

    name: str
    format: str
    records: Records
    text: Text

    @property
    def note(self) -> Note:
        """The callback for notes about this file."""
        return self.text.note

    @property
    def known_labels(self) -> Container[str]:
        """The labels, for quick look-ups."""
        labels = self.records.labels
        return labels if isinstance(labels, Numbered) else set(labels)

    def reread(self, options: Options) -> Loaded:
        """Parse the same content under other options. Standard input could not be opened again."""
        with naming(self.name):
            return _parsed(self.name, self.text, options)

    def problem(self, options: Options) -> str:
        """Return the problem that the options ask for, or else the one that the file suggests."""
        return options.wanted or ("flow" if is_network(self.records) else "matching")

    def content(self, options: Options) -> Graph | Network | Cnf:
        """Return the formula, if the file has one and the options allow that, or the instance."""
        formula = self.records.formula
        if formula is not None and (options.problem == "sat" or options.wanted is None):
            return formula
        return self.instance(options)

    def instance(self, options: Options) -> Graph | Network:
        """Return the graph or the network."""
        if self.records.formula is not None:
            raise InputError(
                f"{self.name}: this is a formula; convert reduces it to a graph or a network"
            )
        if options.problem == "sat":
            raise InputError(f"{self.name}: sat needs a formula, and this is read as {self.format}")
        if self.problem(options) == "flow":
            return self._network(options)
        stated = options.capacity
        with naming(self.name):
            graph = build_graph(self.records, options, self.note)
            if stated is not None and stated.attribute is not None:
                return with_capacities(
                    graph, capacities.of_attribute(self.records, stated.attribute)
                )
        if stated is None:
            return graph
        notes = list(stated.notes)
        graph = stated.given_to(graph, notes.append)
        for message in notes:
            self.note(f"for the capacities in {stated.origin}, {message}")
        return graph

    def _network(self, options: Options) -> Network:
        """Return the network. Its lengths are parsed later, so they keep the file's name."""
        with naming(self.name):
            network = build_network(self.records, options, self.note)
        if isinstance(network.lengths, Columns):
            return replace(network, lengths=replace(network.lengths, file=self.name))
        return network


def notes_about(path: Path, note: Note | None) -> Note:
    """Return a callback that passes on each note once, with the file's name."""
    said: set[str] = set()

    def tell(message: str) -> None:
        if note is not None and message not in said:
            said.add(message)
            named = f"{display_name(path)}: {message}"
            note(Harmless(named) if isinstance(message, Harmless) else named)

    return tell


def load(path: Path, options: Options, note: Note | None = None) -> Loaded:
    """Parse a file. Of several graphs, `options.index` picks one."""
    name = display_name(path)
    with naming(name):
        text = open_text(path, options.encoding, notes_about(path, note), options.format)
        return _parsed(name, parts.unzipped(text, options), options)


def load_content(name: str, content: bytes, options: Options, note: Note | None) -> Loaded:
    """Like `load`, for the unpacked content of a file."""
    with naming(name):
        text = as_text(content, name, options.encoding, notes_about(name, note), options.format)
        return _parsed(name, parts.unzipped(text, options), options)


def _read(text: Text, options: Options) -> tuple[str, Records]:
    """Return the name of the format, and the records."""
    kind, stated = text.binary, options.format
    if options.sheet is not None and kind in (None, "planar_code"):
        raise FormatError(f"--sheet is for workbooks, .mat and .npz, and this is {kind or 'text'}")
    if stated not in (None, kind) and (stated in _BINARY or kind not in (None, "workbook")):
        raise FormatError(f"this is {kind or 'text'}, not {stated}")
    if kind == "workbook":
        text = parts.sheet_of(text, options.sheet)
        options = replace(options, format=None if stated == kind else stated)
    found = detect(text, options)
    format = kind or stated or found.format
    if options.ends is not None and format not in _LISTS:
        raise FormatError(f"--ends is for lists, and this is read as {format}")
    records = found.read(options)
    if kind == "workbook" or (found.rows is not None and stated is None):
        refuse_failed_cells(records.labels, text.data, unless_quoted=kind is None)
    return format, records


def _parsed(name: str, text: Text, options: Options) -> Loaded:
    format, records = _read(text, options)
    take_directions(records)
    if not isinstance(records.labels, Numbered):
        limits.check_labels(records.labels, text.data)
        mention_lookalikes(records.labels, records.left, text.note)
    if records.graphs_in_file == 1:
        pick_graph(1, options, text.note)
    return Loaded(name, format, records, text)
