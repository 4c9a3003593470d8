"""This module reads planar_code and its ASCII form (Brinkmann and McKay 2007).

Both list the neighbours of each vertex in turn. planar_code starts a graph with its number of
vertices, and ends each list with 0. If a graph starts with a zero byte instead, each number after
that has two bytes. The order of the neighbours, which is the embedding, is dropped.
"""

from __future__ import annotations

import base64
import re
import struct
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import chain

import numpy as np

from mmtool.formats.errors import FormatError
from mmtool.formats.options import Options
from mmtool.formats.records import Numbered, Records, pick_graph
from mmtool.formats.text.source import Text, is_comment

# A graph is the list of each vertex's neighbours, which count from 1.
Lists = Sequence[Sequence[int]]

_HEADER = re.compile(rb">>planar_code(?: (le|be))?<<")
_ASCII = re.compile(rb"(\d{1,2}) ([a-\xff,]++)")
_NUMBERS = bytes((byte - ord("a") + 1) % 256 for byte in range(256))
# After this many vertices the letters of the ASCII form leave ASCII.
_MOST_LETTERS = 30
_MAX_GRAPH_BYTES = 2**22
_BASE64 = b"ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/"
_AS_GRAPH6 = bytes.maketrans(_BASE64, bytes(range(63, 127)))


def read(text: Text, options: Options) -> Records:
    """Read one graph of the file. Its vertices are numbers from 1, or the letters from a."""
    if text.binary is None:
        lines = [(number, line) for number, line in text.lines() if not is_comment(line)]
        number, line = lines[pick_graph(len(lines), options, text.note)]
        decode(lines[-1][1], lines[-1][0])  # A file that is cut short shows it in its last line.
        return replace(decode(line, number), graphs_in_file=len(lines))
    count, chosen = 0, list[Sequence[int]]()
    for count, lists in enumerate(planar_graphs([text.raw]), 1):
        chosen = list(lists) if count == (options.index or 1) else chosen
    pick_graph(count, options, text.note)
    return Records(Numbered(len(chosen)), _edges(chosen, None), graphs_in_file=count)


def is_ascii(line: bytes) -> bool:
    """Say whether a line has a number of vertices, and then as many lists of letters."""
    found = _ASCII.fullmatch(line.strip())
    return found is not None and int(found[1]) == line.count(b",") + 1 > 2


def decode(line: str, number: int) -> Records:
    """Read the graph on a line of the ASCII form."""
    lists = _lists_of(line.encode(), number)
    return Records([chr(ord("a") + v) for v in range(len(lists))], _edges(lists, number))


def _lists_of(line: bytes, number: int | None) -> Lists:
    found = _ASCII.fullmatch(line.strip())
    if found is None or int(found[1]) != line.count(b",") + 1:
        raise FormatError("expected a graph of plantri, such as '3 bc,ac,ab'", number)
    if int(found[1]) > _MOST_LETTERS:
        cause = f"plantri's ASCII form is read up to {_MOST_LETTERS} vertices; leave out its -a"
        raise FormatError(cause, number)
    return [letters.translate(_NUMBERS) for letters in found[2].split(b",")]


def planar_graphs(chunks: Iterable[bytes]) -> Iterator[Lists]:
    """Yield the graphs of planar_code as they arrive. Joined files may repeat the header."""
    data, start, order, count = b"", 0, None, 0
    for chunk in chunks:
        data, start = data[start:] + chunk, 0
        while start < len(data):
            if header := _HEADER.match(data, start):
                start, order = header.end(), {b"le": "<", b"be": ">"}.get(header[1])
            elif found := _short(data, start) if data[start] else _long(data, start + 1, order):
                (lists, start), count = found, count + 1
                yield lists
            else:
                break
        if len(data) - start > _MAX_GRAPH_BYTES:
            break
    if data[start:]:
        raise FormatError(f"graph {count + 1} of the planar_code is damaged or cut short")


def _short(data: bytes, start: int) -> tuple[Lists, int] | None:
    """Return a graph with one byte for each number, and its end, if all of it is there."""
    found = re.compile(rb"(?:[^\0]*+\0){%d}" % data[start]).match(data, start + 1)
    return (found[0].split(b"\0")[:-1], found.end()) if found else None


def _long(data: bytes, start: int, order: str | None) -> tuple[Lists, int] | None:
    """Like `_short`, with two bytes for each number.

    If the file states no byte order, the list of vertex 1 shows which order is plausible.
    """
    one_list, lists = re.compile(rb"(?s)(?:[^\0].|\0[^\0])*+\0\0"), list[Sequence[int]]()
    if not (first := one_list.match(data, start)) or len(first[0]) < 4:
        return None
    tried = {sign: struct.unpack(f"{sign}{len(first[0]) // 2}H", first[0]) for sign in "><"}
    order = order or min(tried, key=lambda sign: (max(tried[sign]) > tried[sign][0], tried[sign]))
    start += 2
    for _ in range(tried[order][0]):
        if not (found := one_list.match(data, start)):
            return None
        lists.append(struct.unpack(f"{order}{len(found[0]) // 2}H", found[0])[:-1])
        start = found.end()
    return lists, start


def _edges(lists: Lists, line: int | None) -> np.ndarray:
    """Return each edge once. It must be listed from both ends, and so a loop is listed twice."""
    count = len(lists)
    tails = np.repeat(np.arange(count), list(map(len, lists)))
    heads = np.fromiter(chain.from_iterable(lists), np.int64) - 1
    if heads.max(initial=-1) >= count:
        raise FormatError(f"a plantri graph of {count} vertices has a neighbour beyond them", line)
    if not np.array_equal(np.sort(tails * count + heads), np.sort(heads * count + tails)):
        raise FormatError("in a plantri graph, a vertex does not list a neighbour in return", line)
    return np.column_stack([tails, heads])[tails <= heads]


def as_graph6(lists: Lists) -> bytes:
    """Spell a graph for a sweep: as graph6 if it is small and has no loop, and else as sparse6."""
    count = len(lists)
    size = -(-(count * (count - 1) // 2) // 24) * 24  # The bits fill whole groups of base64.
    below = above = 0
    for v, neighbours in enumerate(lists if count < 63 else (), 1):
        for u in neighbours:
            if u < v:
                below |= 1 << size - (v - 1) * (v - 2) // 2 - u
            elif v < u <= count:
                above |= 1 << size - (u - 1) * (u - 2) // 2 - v
            else:
                above = -1
    if count < 63 and below == above:
        sextets = base64.b64encode(below.to_bytes(size // 8)).translate(_AS_GRAPH6)
        return bytes([63 + count]) + sextets[: -(-(count * (count - 1) // 2) // 6)]
    import networkx as nx

    graph = nx.empty_graph(count)
    graph.add_edges_from(_edges(lists, None).tolist())
    return nx.to_sparse6_bytes(graph, header=False).strip()


def stream_as_graph6(chunks: Iterable[bytes]) -> Iterator[bytes]:
    """Convert each graph of planar_code with `as_graph6`.

    A fault ends the stream, because nothing marks where the next graph starts.
    """
    for number, lists in enumerate(planar_graphs(chunks), 1):
        try:
            yield as_graph6(lists)
        except FormatError as error:
            raise FormatError(f"graph {number}: {error}; the rest is not read") from None


def line_as_graph6(line: bytes) -> bytes:
    """Convert a line of the ASCII form. A bad line stays as it is, for `decode` to refuse."""
    try:
        return as_graph6(_lists_of(line, None))
    except FormatError:
        return line


def place_of(graph: str, text: Text) -> int | None:
    """Return which graph of the file a sweep spells like this, from 1."""
    if text.binary:
        spellings = stream_as_graph6([text.raw])
    else:
        lines = (line.encode() for _, line in text.lines() if not is_comment(line))
        spellings = map(line_as_graph6, lines)
    return next((k for k, other in enumerate(spellings, 1) if other == graph.encode()), None)
