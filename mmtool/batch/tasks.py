"""Cutting files, folders and streams into tasks that carry their own content."""

from __future__ import annotations

import itertools
import json
import os
import sys
from collections.abc import Iterable, Iterator
from contextlib import ExitStack, suppress
from dataclasses import dataclass, field, replace
from typing import IO

from mmtool.formats.errors import naming
from mmtool.formats.graphs import graph6, nodelink, plantri
from mmtool.formats.options import Options
from mmtool.formats.text.source import format_suffix, is_planar_code, read_all, unpacked
from reductions.aliases import JsonObject
from reductions.errors import InputError

# Pairs of (most vertices, share of a task that one such graph fills). A larger graph fills a task.
_SHARES = ((12, 1 / 2000), (20, 1 / 1000), (32, 1 / 20))
_SLOWEST_SHARE = 1 / 20
_LONGEST_LINE = 2**26
_SAMPLE_LINES = 10


@dataclass(frozen=True)
class Lines:
    """A task of graphs in graph6 or sparse6, with their line numbers in the stream `name`.

    Graphs in plantri's formats are translated to graph6. The format planar_code has no lines, so
    its graphs are numbered in the order in which they come.
    """

    name: str
    numbers: list[int]
    lines: list[bytes]

    def after(self, count: int) -> Lines:
        """Return the task without its first graphs."""
        return replace(self, numbers=self.numbers[count:], lines=self.lines[count:])

    def only(self, place: int) -> Lines:
        """Return the task of one of the graphs."""
        return replace(self, numbers=[self.numbers[place]], lines=[self.lines[place]])

    @property
    def size(self) -> int:
        """The bytes of content."""
        return sum(map(len, self.lines))


@dataclass(frozen=True)
class File:
    """A task of one whole file, or of the `error` that came from reading it.

    The task skips the first `done` graphs of the file, and stops after graph number `last`.

    A line that `mmtool generate` wrote for one member of a family also counts as a file. Its row
    gets the keys of `about`.
    """

    name: str
    content: bytes = b""
    error: str | None = None
    done: int = 0
    last: int | None = None
    about: JsonObject = field(default_factory=dict)

    @property
    def size(self) -> int:
        """The bytes of content."""
        return len(self.content)


Task = Lines | File


def require_inputs(inputs: list[str]) -> None:
    """Refuse a mistyped name before any work is done."""
    for path in inputs:
        if path != "-":
            with naming(path):
                os.stat(path)
    if not any(next(_files_in(path), None) for path in inputs):
        raise InputError(f"{inputs[0]}: the folder holds no file")
    if inputs.count("-") > 1:
        raise InputError("standard input can be read only once")


def tasks_of(
    inputs: list[str], options: Options, quick: bool, output: str | None
) -> Iterator[Task]:
    """Yield the tasks in a fixed order. `quick` says that small graphs take microseconds."""
    for path in itertools.chain.from_iterable(map(_files_in, inputs)):
        if output is not None and os.path.realpath(path) == os.path.realpath(output):
            continue
        name = "stdin" if path == "-" else path
        try:
            with naming(name), ExitStack() as stack:
                if path == "-" and sys.stdin is None:
                    raise InputError("it is closed")
                file = sys.stdin.buffer if path == "-" else stack.enter_context(open(path, "rb"))
                yield from _tasks_in(name, *stack.enter_context(unpacked(file)), options, quick)
        except InputError as error:
            yield File(name, error=str(error))


def _files_in(path: str) -> Iterator[str]:
    """Walk a folder by name, leaving out hidden entries and links to other folders."""
    if not os.path.isdir(path):
        yield path
        return
    try:
        entries = sorted(os.scandir(path), key=lambda entry: entry.name)
    except OSError:
        yield path
        return
    for entry in entries:
        if entry.name.startswith("."):
            continue
        if entry.is_dir(follow_symlinks=False):
            yield from _files_in(entry.path)
        elif entry.is_file() or not os.path.exists(entry.path):
            yield entry.path


def _tasks_in(
    name: str, stream: IO[bytes], packed: IO[bytes] | None, options: Options, quick: bool
) -> Iterator[Task]:
    lines, head = iter(lambda: stream.readline(_LONGEST_LINE), b""), [stream.readline(2**20)]
    if _about(head[0]) and options.index is None and options.format in (None, "json"):
        first = head[0] + (b"" if head[0].endswith(b"\n") else next(lines, b""))
        yield from _members(name, itertools.chain([first], lines))
        return
    if options.index is None and is_planar_code(head[0], name, options.format):
        pieces = itertools.chain(head, iter(lambda: stream.read(2**16), b""))
        yield from _chunks(name, plantri.stream_as_graph6(pieces), quick)
        return
    head += [stream.readline(2**20) for _ in range(_SAMPLE_LINES - 1)]
    if not any(head) and name == "stdin":
        return  # A generator may well have found no graph.
    is_plantri = options.format in (None, "plantri") and plantri.is_ascii(head[0])
    if (is_plantri and options.index is None) or _is_stream(name, head, options):
        start = b"".join(head)
        start += b"" if start.endswith(b"\n") else next(lines, b"")
        graphs = itertools.chain(start.splitlines(), lines)
        yield from _chunks(
            name, map(plantri.line_as_graph6, graphs) if is_plantri else graphs, quick
        )
    else:
        yield File(name, b"".join(head) + read_all(stream, packed))


def _about(line: bytes) -> JsonObject:
    """Return the keys that `mmtool generate` puts before a member of a family, if any."""
    if line.startswith(nodelink.MEMBER_START):
        with suppress(ValueError, RecursionError):
            about = json.loads(line[:2000].partition(b', "directed"')[0] + b"}")
            return about if isinstance(about.get("name"), str) else {}
    return {}


def _members(name: str, lines: Iterable[bytes]) -> Iterator[File]:
    for index, line in enumerate(filter(bytes.strip, lines), 1):
        about = _about(line)
        yield File(about.pop("name", f"{name}:{index}"), line, about=about | {"index": index})


def _is_stream(name: str, head: list[bytes], options: Options) -> bool:
    """Say whether the file is a stream of graph6 or sparse6, given its first lines.

    It is enough that half of them are graphs, so that a bad line gets an error row of its own.
    """
    if any(b"\0" in line for line in head) or options.index is not None:
        return False
    if options.format is not None:
        return options.format in ("graph6", "sparse6")
    lines = list(filter(None, map(graph6.content, head)))
    graphs = sum(map(graph6.is_graph, lines))
    return format_suffix(name) in graph6.SUFFIXES or (graphs > 0 and 2 * graphs >= len(lines))


def _chunks(name: str, lines: Iterable[bytes], quick: bool) -> Iterator[Lines]:
    """Divide the lines of a stream into tasks. The smaller the graphs, the more go in a task."""
    chunk, load, shares = Lines(name, [], []), 0.0, dict[bytes, float]()
    try:
        for number, raw in enumerate(lines, 1):
            if not (line := graph6.content(raw)):
                continue
            chunk.numbers.append(number)
            chunk.lines.append(line)
            if (start := line[:2]) not in shares:
                count = graph6.small_vertex_count(start)
                share = next((share for most, share in _SHARES if count <= most), 1.0)
                shares[start] = share if quick else max(share, _SLOWEST_SHARE)
            load += shares[start]
            if load >= 1:
                full, chunk, load = chunk, Lines(name, [], []), 0.0
                yield full
    except Exception:  # The graphs before a damaged place still count.
        yield chunk
        raise
    yield chunk
