"""graph6, sparse6 and digraph6 (Brendan McKay): one graph on each line, its vertices from 0.

networkx decodes one graph at a time in Python, where a sweep needs thousands in one pass over
arrays, and has no digraph6.
"""

from __future__ import annotations

import re
from collections.abc import Iterator
from contextlib import suppress

import numpy as np

from mmtool.formats import limits
from mmtool.formats.errors import FormatError
from mmtool.formats.export import Export
from mmtool.formats.options import Options
from mmtool.formats.records import Numbered, Records, pick_graph
from mmtool.formats.text.source import Text
from reductions.problems.graph import Graph

SUFFIXES = (".g6", ".s6", ".d6", ".graph6", ".sparse6")
_LINE = re.compile(r"(?:>>(?:graph6|sparse6|digraph6)<<)?([:&;]?)([?-~]+)")
_HEADER_ALONE = re.compile(r">>\w+6<<")
_MAX_DENSE = 5000


def format_of(text: Text) -> str | None:
    """Return "graph6" or "sparse6" if the first line is a graph, or the file says that it is."""
    line = "".join(text.sample(1)).strip()
    found = _LINE.fullmatch(line)
    name = "sparse6" if line.startswith((":", ">>sparse6")) else "graph6"
    if _HEADER_ALONE.match(line) or (text.suffix in SUFFIXES and len(line.split()) == 1):
        return name
    if found is None or re.search(r"[ \t,]", "".join(map(str.strip, text.sample(5)))):
        return None
    return name if is_graph(line.encode()) or found[1] == ":" or line.startswith("~") else None


def read(text: Text, options: Options) -> Records:
    """Read one graph of the file."""
    lines = list(_lines(text))
    number, line = lines[pick_graph(len(lines), options, text.note)]
    records = decode(line, number)
    if len(lines) > 1:  # a file that is cut short shows it in its last line
        decode(lines[-1][1], lines[-1][0])
    records.graphs_in_file = len(lines)
    return records


def place_of(graph: str, text: Text) -> int | None:
    """Return which graph of the file is spelt like this, from 1."""
    spellings = (content(line.encode()).decode() for _, line in _lines(text))
    return next((place for place, other in enumerate(spellings, 1) if other == graph), None)


def content(raw: bytes) -> bytes:
    """Return the graph on a line of a stream, without a header; nothing for a comment."""
    line = raw.strip()
    if line[:1] in b"#%>\xef":
        line = re.sub(rb"^(\xef\xbb\xbf)?(>>\w+6<<|[#%].*|>[AZ] .*)?", b"", line)
    return line


def is_graph(line: bytes) -> bool:
    """Say whether a line can be decoded."""
    try:
        decode(line.decode("latin-1"), 1)
    except FormatError:
        return False
    return True


def small_vertex_count(line: bytes) -> int:
    """Return the number of vertices if it is below 63, and otherwise 63 or more."""
    return (line.lstrip(b":&") or b"~")[0] - 63


def decode_small(lines: list[bytes], most: int) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Decode many graphs at once.

    Return the number of vertices of each graph, the graph of each edge, and the ends of each edge.
    The edges have no repeats, and are sorted by graph. A graph with more than `most` vertices, with
    a loop or with any fault, gets no edges and -1 vertices.
    """
    counts, groups = np.full(len(lines), -1), dict[tuple[int, int], list[int]]()
    for place, line in enumerate(lines):
        groups.setdefault((line[0] - 63, len(line)), []).append(place)
    owners, edges = [np.zeros(0, dtype=np.int64)], [np.zeros((0, 2), dtype=np.int64)]
    for (count, length), members in groups.items():
        if 0 <= count <= most and length - 1 == -(-(count * (count - 1) // 2) // 6):
            characters = np.frombuffer(b"".join(map(lines.__getitem__, members)), np.uint8)
            sextets = characters.reshape(-1, length) - np.uint8(63)
            sound = (sextets < 64).all(axis=1)
            places, pairs = np.array(members)[sound], np.column_stack(np.tril_indices(count, -1))
            bits = np.unpackbits(sextets[sound, 1:, None], axis=2)[:, :, 2:]
            graph, pair = np.nonzero(bits.reshape(len(places), 6 * length - 6)[:, : len(pairs)])
            counts[places] = count
            owners.append(places[graph])
            edges.append(pairs[pair, ::-1])
            continue
        for place in members:
            if small_vertex_count(lines[place]) <= most:
                with suppress(FormatError):
                    records = decode(lines[place].decode("latin-1"), 1)
                    if (records.ends[:, 0] == records.ends[:, 1]).any():
                        continue
                    edges.append(Graph.simple(records.labels, records.ends).edges)
                    owners.append(np.full(len(edges[-1]), place))
                    counts[place] = len(records.labels)
    order = np.argsort(np.concatenate(owners), kind="stable")
    return counts, np.concatenate(owners)[order], np.concatenate(edges)[order]


def _lines(text: Text) -> Iterator[tuple[int, str]]:
    for number, line in text.lines():
        line = line.strip()
        if not line.startswith(("#", "%")) and not _HEADER_ALONE.fullmatch(line):
            yield number, line


def decode(line: str, number: int) -> Records:
    """Read the graph on the line of this number."""
    found = _LINE.fullmatch(line)
    if found is None:
        raise FormatError("graph6 and sparse6 use only the characters from ? to ~", number)
    if found[1] == ";":
        raise FormatError("incremental sparse6 is not supported; expand it with copyg -s", number)
    count, sextets = _vertex_count(np.frombuffer(found[2].encode(), np.uint8) - 63, number)
    bits = np.unpackbits(sextets[:, None], axis=1)[:, 2:].ravel()
    if found[1] == ":":
        return Records(Numbered(count, first=0), _sparse_edges(bits, count))
    size = count * count if found[1] else count * (count - 1) // 2
    if len(sextets) != -(-size // 6):
        cause = f"{count} vertices need {-(-size // 6)} characters of edges, not {len(sextets)}"
        raise FormatError(cause, number)
    places = np.flatnonzero(bits[:size])
    if found[1]:
        ends = np.column_stack(np.divmod(places, max(count, 1)))
    else:
        column_starts = np.arange(count) * (np.arange(count) - 1) // 2
        columns = np.searchsorted(column_starts, places, side="right") - 1
        ends = np.column_stack([places - column_starts[columns], columns])
    return Records(Numbered(count, first=0), ends, directed=bool(found[1]))


def _vertex_count(sextets: np.ndarray, line: int) -> tuple[int, np.ndarray]:
    """Return the number of vertices and the remaining *sextets*, the six bits of each letter."""
    start, stop = (0, 1) if sextets[0] < 63 else (2, 8) if (sextets[:2] == 63).all() else (1, 4)
    if len(sextets) < stop:
        raise FormatError("the number of vertices is cut short", line)
    count = sum(sextet << 6 * k for k, sextet in enumerate(sextets[start:stop].tolist()[::-1]))
    return limits.declared_vertices(str(count), line), sextets[stop:]


def _sparse_edges(bits: np.ndarray, count: int) -> np.ndarray:
    """Decode the edges of sparse6.

    The bits form groups of one bit b and one vertex x. If b is 1, the current vertex advances by
    one. Then an x above the current vertex becomes the current one, and any other x is its
    neighbour.
    """
    size = max(1, (count - 1).bit_length())
    groups = bits[: len(bits) - len(bits) % (size + 1)].reshape(-1, size + 1)
    others = np.zeros(len(groups), np.int64)
    for place in range(1, size + 1):
        others = 2 * others + groups[:, place]
    steps = np.cumsum(groups[:, 0], dtype=np.int64)
    jumps = np.maximum.accumulate(np.concatenate([[0], others - steps]))
    current = steps + jumps[:-1]
    return np.column_stack([others, current])[(others <= current) & (current < count)]


def write(export: Export) -> Iterator[str]:
    """Write one line, through networkx."""
    import networkx as nx

    numbers = np.array(export.numbers(first=0), dtype=np.int64)
    if export.format == "graph6" and len(numbers) > _MAX_DENSE:
        raise FormatError(f"graph6 is written for up to {_MAX_DENSE} vertices; use sparse6 (.s6)")
    graph = nx.empty_graph(len(numbers))
    graph.add_edges_from(numbers[export.ends].tolist())
    encode = nx.to_graph6_bytes if export.format == "graph6" else nx.to_sparse6_bytes
    yield encode(graph, header=False).decode().strip()
