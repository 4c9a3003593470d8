"""Picking the file of a zip archive, or the sheet of a workbook, that holds the graph.

Each such *part* gets a rank for how clearly it holds a graph. If two different parts share the
highest rank, the user must choose.
"""

from __future__ import annotations

import re
from contextlib import suppress
from dataclasses import replace
from pathlib import PurePosixPath

from mmtool.formats.binary import archive, workbook
from mmtool.formats.detection.deciding import detect
from mmtool.formats.errors import FormatError, Note, ambiguity, counted, excerpt, flag
from mmtool.formats.options import Options
from mmtool.formats.text import margins, names
from mmtool.formats.text.numbers import is_number
from mmtool.formats.text.rows import Rows
from mmtool.formats.text.source import Path, Text, as_text, open_text

# A part holds no graph, could hold one, looks like one, or says that it is one.
_NONE, _POSSIBLE, _APPARENT, _STATED = range(4)
_LIST_NAMES = ("edges", "edgelist", "links", "arcs", "connections")
_OTHER_NAMES = re.compile(
    r"nodes?(list|attributes)?|vertices|read_?me|licen[cs]e|copying|citation|about|notes?|info"
    r"|meta(data)?|legend|changelog"
)
_DOCUMENT = re.compile(
    r"(read_?me.*|licen[cs]e(-\w+)?|copying|citation)(\.txt|\.cff)?"
    r"|.*\.(md|rst|html?|pdf|png|jpg|bib|py|r|m)"
)
_KEY = re.compile(r"(node|vertex)?(id|name)?")
_MOST_RANKED = 50
_SAMPLE = 1000


def open_beside(
    path: Path, encoding: str | None, note: Note, what: str, usual: tuple[str, ...] = ()
) -> Text:
    """Return the text of a file that goes with an instance, such as a solution.

    From a workbook, take the sheet that has one of the `usual` names, or such a word in its first
    rows. Without `usual` names, look for a list of edges. Failing that, take the first filled
    sheet.
    """
    text = unzipped(open_text(path, encoding, note), Options(encoding=encoding))
    if text.binary is None:
        return text
    if text.binary != "workbook":
        raise FormatError(f"{what} must be text or a workbook, not a {text.binary} file")
    sheets = workbook.sheets(text)
    filled = [name for name, sheet in sheets.items() if sheet.text.sample(1)]
    if not filled:
        raise FormatError("the workbook is empty")

    def suits(line: str) -> bool:
        cells = line.split(",")
        return bool(names.find_word(cells, usual) if usual else names.named_ends(cells))

    headed = (name for name in filled if any(map(suits, sheets[name].text.sample(10))))
    name = names.find(filled, usual or _LIST_NAMES) or next(headed, filled[0])
    if len(filled) > 1:
        note(f"took the sheet {excerpt(name)} of {', '.join(map(excerpt, sheets))}")
    return sheets[name].text


def unzipped(text: Text, options: Options) -> Text:
    """Return the file in a zip archive that holds the graph. Return any other text unchanged."""
    if text.binary != "zip":
        if options.member is not None:
            raise FormatError("--member is for zip archives, and this is none")
        return text
    with archive.opened(text.raw) as files:
        held = archive.files_in(files)

        def opened(name: str, note: Note) -> Text:
            return as_text(files.read(name), name, options.encoding, note, options.format)

        wanted = _wanted_members(held, options.member)
        if len(wanted) > 1:
            parts = {}
            for name in wanted if len(wanted) <= _MOST_RANKED else ():
                with suppress(FormatError):
                    parts[name] = opened(name, lambda note: None)
            ranks = {name: _rank(PurePosixPath(name).stem, part) for name, part in parts.items()}
            # Files side by side are often several graphs, so all that look like one are level.
            ranks = {
                n: (is_named, _APPARENT) for n, (is_named, r) in ranks.items() if r > _POSSIBLE
            }
            best = _highest(ranks, parts) or wanted
            if len(best) > 1:
                question = f"the zip archive holds {len(held)} files; unpack it, or name one"
                readings = {flag("--member", name): _sketch(parts.get(name)) for name in best}
                raise ambiguity(question, readings)
            text.note(f"took {excerpt(best[0])} of {len(held)} files (--member names another)")
            wanted = best
        member = opened(wanted[0], text.note)
    if member.binary == "zip":
        raise FormatError("the zip archive holds another; unpack it first")
    return member


def _wanted_members(held: list[str], stated: str | None) -> list[str]:
    """Return the member that the user names, or else all members that could hold a graph.

    Documents such as a README are left out, unless the archive holds nothing else.
    """
    if not held:
        raise FormatError("the zip archive holds no file")
    paths = {name: PurePosixPath(name.lower()) for name in held}
    if stated is None:
        data = [name for name, path in paths.items() if not _DOCUMENT.fullmatch(path.name)]
        return data or held
    found = [stated] if stated in held else [n for n in held if paths[n].name == stated.lower()]
    if len(found) != 1:
        shown = ", ".join(map(excerpt, held[:20])) + ", ..." * (len(held) > 20)
        raise FormatError(f"--member must name one of the archive's files: {shown}")
    return found


def sheet_of(text: Text, wanted: str | None) -> Text:
    """Return the sheet of this name or number, or else the one that holds the graph."""
    sheets = workbook.sheets(text)
    parts = {name: sheet.text for name, sheet in sheets.items() if sheet.text.data.strip(b",\n")}
    held = ", ".join(map(excerpt, sheets))
    if not parts:
        raise FormatError("the workbook is empty")
    if wanted is not None:
        known = {str(number): name for number, name in enumerate(sheets, 1)}
        known |= {name.casefold(): name for name in sheets}
        if wanted.casefold() not in known:
            raise FormatError(f"no sheet {excerpt(wanted)}; the workbook has: {held}")
        if known[wanted.casefold()] not in parts:
            raise FormatError(f"the sheet {excerpt(wanted)} is empty")
        return parts[known[wanted.casefold()]]
    if len(parts) == 1:
        return next(iter(parts.values()))
    shown = [name for name in parts if not sheets[name].is_hidden] or list(parts)
    best = _highest({name: _rank(name, parts[name]) for name in shown}, parts)
    if len(best) > 1:
        readings = {flag("--sheet", name): _sketch(parts[name]) for name in best}
        raise ambiguity(f"{len(best)} sheets could hold the graph", readings)
    text.note(f"took the sheet {excerpt(best[0])} of {held} (--sheet names another)")
    return parts[best[0]]


def _highest(ranks: dict[str, tuple[bool, int]], parts: dict[str, Text]) -> list[str]:
    """Return the parts of the highest rank, and other plausible ones with the same first line.

    Of parts with the same content, only the first is returned.
    """
    highest, by_content = max(ranks.values(), default=(False, _NONE)), dict[bytes, str]()
    tops = [parts[name].sample(1) for name, rank in ranks.items() if rank == highest]
    for name, rank in ranks.items():
        if rank == highest or (rank[0] == highest[0] and rank[1] and parts[name].sample(1) in tops):
            by_content.setdefault(parts[name].raw or parts[name].data, name)
    return list(by_content.values())


def _rank(name: str, part: Text) -> tuple[bool, int]:
    """Rank a part: first by whether it has a name such as "Edges", and then by its content."""
    if _OTHER_NAMES.fullmatch(names.normal(name)):
        return False, _NONE
    is_named = names.normal(name) in _LIST_NAMES
    try:
        found = detect(replace(part, note=lambda note: None), Options())
    except FormatError:
        return is_named, _APPARENT  # If this part is taken, the user sees what is wrong with it.
    if found.rows is None or found.reader == "choices":
        return is_named, _STATED
    rows = found.rows[:_SAMPLE]
    if not len(rows) or rows.widths.max() < 2:
        return is_named, _NONE
    return is_named, _rank_of_table(rows) if found.reader == "table" else _rank_of_list(rows)


def _rank_of_table(rows: Rows) -> int:
    """Rank a table. If every entry would be an edge, it more likely holds measurements."""
    top, body = rows.row(0), rows[1:]
    if len(top) == len(rows) > 2 and set(top[1:]) == set(body.column(0).texts()):
        return _STATED
    has_gaps = any(map(margins.is_no_edge, body.cells()[0].distinct()[0]))
    return _APPARENT if has_gaps or (body.widths < len(top)).any() else _POSSIBLE


def _rank_of_list(rows: Rows) -> int:
    """Rank a list. With a header and no repeats in its first column, it likely lists nodes."""
    top, (tails, heads) = rows.row(0), (rows.column(place).texts() for place in (0, 1))
    if names.named_ends(top):
        return _STATED
    if 10 * (rows.widths != rows.widths[-1]).sum() > len(rows) + 10:
        is_closed = set(heads) - {""} <= set(tails)
        return _APPARENT if is_closed else _NONE  # Uneven lines are neighbours, or else prose.
    has_header = not is_number(top[0]) and top[0] not in heads and heads[0] not in tails
    has_repeats = len(set(tails)) < len(tails)
    if has_header and not has_repeats:
        return (
            _APPARENT
            if names.are_roles(top) and not _KEY.fullmatch(names.normal(top[0]))
            else _POSSIBLE
        )
    if {tail for tail, head in zip(tails, heads, strict=True) if tail != head} & set(heads):
        return _STATED
    return (
        _APPARENT if has_repeats or (len(top) == 2 and all(map(str.isdecimal, top))) else _POSSIBLE
    )


def _sketch(part: Text | None) -> str:
    """Describe a part in a few words, for the user who must choose one."""
    if part is None or part.binary:
        return "a file" if part is None else f"a {part.binary} file"
    lines = counted(part.data.count(b"\n"), "line")
    first = next(filter(None, (line.strip(",") for line in part.sample())), "")
    return f"{lines}, starting with {excerpt(first)}"
