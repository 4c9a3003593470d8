"""Reading instances, and writing instances and results."""

from __future__ import annotations

import os
from collections.abc import Callable, Sequence
from typing import Any

from mmtool.api.wording import naming_arguments, noting_arguments
from mmtool.formats import saving, writing
from mmtool.formats.capacities import from_flag
from mmtool.formats.errors import naming
from mmtool.formats.loading import load, notes_about
from mmtool.formats.options import Options, as_ends, as_named
from reductions.aliases import GraphLike, Terminals
from reductions.problems.adapters import as_instance
from reductions.problems.graph import Graph
from reductions.problems.models.cnf import Cnf
from reductions.problems.network import Network


def read(
    path: str | os.PathLike[str],
    *,
    format: str | None = None,
    problem: str | None = None,
    weighted: bool = False,
    two_sided: bool = False,
    source: Terminals = None,
    sink: Terminals = None,
    column: str | None = None,
    header: bool | None = None,
    encoding: str | None = None,
    index: int | None = None,
    unit: bool = False,
    ends: str | Sequence[str | int] | None = None,
    sheet: str | int | None = None,
    member: str | None = None,
    capacity: int | str | os.PathLike[str] | None = None,
    note: Callable[[str], None] | bool | None = None,
) -> Graph | Network | Cnf:
    """Read a graph, a network or a formula. Labels are strings, as the file spells them.

    Parameters
    ----------
    path : path
        The file, which may be compressed; "-" is standard input.
    format : str, optional
        By default it is detected from the content.
    problem : str, optional
        "matching" for a `Graph`, or "flow" for a `Network`. By default a file with capacities is a
        network, as is one that is given a `source` or `sink`.
    weighted : bool
        Keep a graph's weights.
    two_sided : bool
        Make the two columns of a list, or the rows and columns of a matrix, separate vertices.
    source, sink : label or list of labels, optional
        The terminals, if not the file's own.
    column : str, optional
        The column or attribute with the weights or capacities.
    header : bool, optional
        Whether a list starts with a header.
    encoding : str, optional
        The text encoding, if it is not detected.
    index : int, optional
        Which of several graphs to read, counting from 1.
    unit : bool
        Read a network in which every arc has the capacity 1.
    ends : pair, optional
        The two columns with the ends of the edges, by name or by number from 1.
    sheet : str or int, optional
        A workbook's sheet, by name or by number from 1, or the variable of a .mat or .npz file.
    member : str, optional
        The file to read from a zip archive.
    capacity : int, path or str, optional
        The capacities of a graph's vertices: a number for all, a file with lines of `vertex
        number`, or the name of a node attribute.
    note : function or bool, optional
        Called with each thing that is dropped or assumed. By default there is a warning for each
        that could change an optimum. True shows all on standard error, and False shows none.

    Returns
    -------
    Graph, Network or Cnf

    Raises
    ------
    InputError
        Naming the file, the line and the cause. If the file has several plausible readings, the
        message gives the argument for each.

    Examples
    --------
    >>> import pathlib, tempfile
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     _ = (path := pathlib.Path(folder, "roads.csv")).write_text("from,to\\na,b\\nb,c")
    ...     read(path).pairs()
    [('a', 'b'), ('b', 'c')]
    """
    with naming_arguments():
        options = reading_options(
            format=format,
            problem=problem,
            weighted=weighted,
            two_sided=two_sided,
            source=source,
            sink=sink,
            column=column,
            header=header,
            encoding=encoding,
            index=index,
            unit=unit,
            ends=ends,
            sheet=sheet,
            member=member,
            capacity=capacity,
        )
        return load(path, options, noting_arguments(note)).content(options)


def reading_options(**reading: Any) -> Options:
    """Turn the arguments of `read` into the readers' options, which hold labels as text."""
    reading |= {end: as_named(reading.get(end)) for end in ("source", "sink")}
    reading["ends"] = as_ends(reading.get("ends"))
    if reading.get("sheet") is not None:
        reading["sheet"] = str(reading["sheet"])
    if reading.get("capacity") is not None:
        reading["capacity"] = from_flag(str(reading["capacity"]), reading.get("encoding"))
    return Options(**reading)


def write(
    instance: GraphLike,
    path: str | os.PathLike[str],
    *,
    format: str | None = None,
    source: Terminals = None,
    sink: Terminals = None,
    note: Callable[[str], None] | bool | None = None,
) -> None:
    """Store a graph, a network, a formula, an export or a result, in the format of the extension.

    The file is replaced only once the new one is complete.

    Parameters
    ----------
    instance : graph, network, formula, export or result
        A graph of another library is a network if its edges have the attribute "capacity", and
        otherwise keeps the attribute "weight". A result is stored as by the flag -o.
    path : path
        A further .gz, .bz2 or .xz compresses the file.
    format : str, optional
        An instance's format, in place of the extension's; "wcnf2022" is the current form of WCNF.
    source, sink : node, optional
        The terminals of a network that does not know them.
    note : function or bool, optional
        Called with each thing that the format cannot hold; otherwise as for `read`.

    Raises
    ------
    InputError
        If the file cannot be written.

    Examples
    --------
    >>> import networkx as nx, pathlib, tempfile
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     write(nx.petersen_graph(), path := pathlib.Path(folder, "petersen.g6"))
    ...     path.read_text()
    'IheA@GUAo\\n'
    """
    from mmtool.formats.models import FORMATS_OF
    from mmtool.formats.solutions import writer
    from mmtool.result import Result

    name = os.fspath(path)
    with naming_arguments():
        with naming(f"cannot write {name}"):
            if isinstance(instance, Result):
                lines = writer.result_lines(instance, name, format)
            else:
                if type(instance) not in FORMATS_OF:
                    instance = as_instance(instance, source, sink)
                notes = notes_about(name, noting_arguments(note))
                lines = writing.file_lines(instance, name, notes, format)[1]
        saving.save(name, lines)
