"""Recognising the formats that show in a file's first lines, before it is split into rows."""

from __future__ import annotations

import re
from itertools import islice

from mmtool.formats import foreign
from mmtool.formats.graphs import adjlist, dimacs, edgelist, graph6, matrixmarket, metis, plantri
from mmtool.formats.options import Options
from mmtool.formats.text.numbers import is_number
from mmtool.formats.text.source import Text, is_comment

# These are matched against the start of the content, below its comments.
_SIGNATURES = {
    "cnf": r"(?i)(c.*\n)*+p\s+w?cnf\+?\s+\d",
    "tntp": r"(?i)(~.*\n\s*)*+<(NUMBER OF|FIRST THRU|END OF METADATA|ORIGINAL HEADER)",
    "gexf": r"(?s)(<\?xml.*?>\s*)?(<!--.*?-->\s*)*+<(\w+:)?gexf\b",
    "graphml": r"<(\?xml|!--|!DOCTYPE|(\w+:)?(graphml|graph|gxl|html|cml|molecule)\b)",
    "dot": r'(?is)(/\*.*?\*/\s*)*+(strict\s+)?(di)?graph(\s*"[^"]*"|\s+[^\s{]+)?\s*\{',
    "dl": r"(?i)dl[\s,]+(n[rcm]?\s*[=\s]\s*\d|format\b)(?s:.*)\b(data|labels)\b",
    "hcp": r"((NAME|COMMENT|TYPE) *:.*\n)++(DIMENSION|EDGE_\w+) *:|DIMENSION *:.*\n[A-Z_]{4}",
    "stp": r"(?i)33D32945|section +(graph|comment)\n",
    "pajek": r"(?i)(.*\n)?\*(network|vertices)\b",
    "gml": r'(?i)((?!graph\b)\w+[ \t]+("[^"]*"|\S+)\s+)*+graph\s*\[(?!\s*\{|\w+\][ \t]*\n)',
    "json": r"""\{\s*("|'\w+' *:|\}|\Z)|\[\s*(\[|\{|\]|\Z)""",
}
_BY_SUFFIX = {".sif": "sif", ".tgf": "tgf", ".lgl": "lgl"}
_BY_SUFFIX |= dict.fromkeys([".soi", ".soc", ".toi", ".toc", ".cat"], "preflib")
_PREFLIB = re.compile(r"(?im)^(DATA TYPE: *([st]o[ic]|cat)\b|NUMBER UNIQUE (ORDERS|PREFERENCES):)")
_PROBLEM_LINE = re.compile(r"p\s+([a-z]+\+?)(\s+[-+\d.e]+){2,}\s*", re.IGNORECASE)
_LGL_START = re.compile(rb"\s*(# \S+[ \t]*\n\s*)++[^\s#]\S*([ \t]+[-+.\deE]+)?[ \t]*\n")
_HEAD_BYTES = 100_000


def stated_format(text: Text) -> str | None:
    """Return the format that the content states, or else its extension. Refuse a foreign one."""
    if matrixmarket.banner(text):
        return "mtx"
    if adjlist.is_dict_of_lists(text):
        return "adjlist"
    comments = "\n".join(comment for _, comment in text.opening_comments())
    if _PREFLIB.search(comments) or _is_old_preflib(text):
        return "preflib"
    start = "\n".join(line[:2000].strip() for line in text.sample(40))
    if name := next((one for one, sign in _SIGNATURES.items() if re.match(sign, start)), None):
        return name
    foreign.refuse_text(start, text.suffix)
    if text.delimiter is not None:
        return None
    if name := _BY_SUFFIX.get(text.suffix) or _by_marks(text) or _by_problem_line(text):
        return name
    first = start.partition("\n")[0]
    if name := graph6.format_of(text) or ("plantri" if plantri.is_ascii(first.encode()) else None):
        return name
    if edgelist.has_dicts(text):
        return "edgelist"
    if text.suffix in adjlist.SUFFIXES and not re.fullmatch(r"[01\s,.]+", start):
        return "adjlist"
    return "metis" if text.suffix in metis.SUFFIXES and _starts_as_metis(text) else None


def evident_format(text: Text, options: Options) -> str | None:
    """Return a format that has no signature, if the lines follow its rules too well for a list."""
    if text.delimiter is not None:
        return None
    if adjlist.has_colons(text):
        return "adjlist"
    if options.ends is not None:
        return None
    if options.header is not False and not options.two_sided and _is_metis(text):
        if {len(line.split()) for line in text.sample()} in ({2}, {3}):
            text.note("read as METIS (--format edgelist: one edge on each line)")
        return "metis"
    return "sif" if _is_sif(text) else None


def _is_old_preflib(text: Text) -> bool:
    """Say whether the file has a count, that many numbered alternatives, and counts of voters."""
    if not (found := re.match(rb"(\d{1,6})\n1,", text.data)):
        return False
    pattern = rb"\d++\n(?:\d++,.*+\n){%d}(\d++),\1,\d++\n\d++,[\d{]" % int(found[1])
    return bool(re.match(pattern, text.data))


def _by_marks(text: Text) -> str | None:
    """Return TGF, LGL or the adjacency list, which are recognised by lines that start with #."""
    if _is_tgf(text):
        return "tgf"
    if _is_lgl(text):
        text.note("read as LGL, with a vertex after each # (--format edgelist: comments)")
        return "lgl"
    return "adjlist" if adjlist.is_announced(text) else None


def _by_problem_line(text: Text) -> str | None:
    """Return "cnf", "dimacs" or "pace" if the file has a line `p ...`, or is DIMACS without one."""
    lines = (line.strip() for _, line in text.lines() if not is_comment(line))
    content = list(islice((line for line in lines if line[:1] not in "cC"), 20))
    first = "".join(content[:1])
    if text.suffix == ".cnf" and re.fullmatch(r"(-?\d+\s+)*0", first):
        return "cnf"
    for line in content:
        problem = _PROBLEM_LINE.fullmatch(line)
        if problem and line is content[0] and "cnf" in problem[1].lower():
            return "cnf"
        if problem and (line is content[0] or problem[1].lower() in dimacs.KINDS):
            tagged = any(other[0].isalpha() for other in content if other is not line)
            known = problem[1].lower() in dimacs.KINDS
            return "dimacs" if tagged or (known and len(content) == 1) else "pace"
    # Without its problem line, `e 1 2` would pass for an edge from "e" to "1".
    edges = [line for line in content if re.fullmatch(r"e \d+ \d+|a \d+ \d+ \d+", line)]
    is_bare = len(edges) > 1 and all(line[0] in "np" or line in edges for line in content)
    is_damaged = re.match(r"p (edge|max|col) \S+ \S|p (edge|max) \d", first)
    return "dimacs" if is_bare or is_damaged else None


def _is_tgf(text: Text) -> bool:
    """Say whether a line # has distinct nodes above it, and edges between those below it."""
    mark = re.search(rb"\n#[ \t]*\n", text.data) if b"\n#" in text.data else None
    if mark is None:
        return False
    ids = [line.split()[0] for line in text.data[: mark.start()].splitlines() if line.strip()]
    edges = [line.split()[:2] for line in text.data[mark.end() :].split(b"\n", 100)[:100]]
    ends, known = {end for edge in edges for end in edge}, set(ids)
    return len(known) == len(ids) and bool(ends) and ends <= known


def _is_lgl(text: Text) -> bool:
    """Say whether the lines `# name` are LGL's vertices, and not comments in an edge list."""
    if not _LGL_START.match(text.data):
        return False
    lines = [line.split() for line in _head(text)]
    heads = [line for line in lines if line[:1] == ["#"]]
    rows = [line for line in lines if line and line[0] != "#"]
    if len(heads) < 2 or any(len(line) != 2 for line in heads):
        return False
    if not all(len(row) == 1 or (len(row) == 2 and is_number(row[1])) for row in rows):
        return False
    if all(len(row) == 1 and not re.search("[,;|]|^[0-9]+-", row[0]) for row in rows):
        return True
    names = {row[0] for row in rows}
    return not any(map(is_number, names)) or any(head[1] in names for head in heads)


def _is_sif(text: Text) -> bool:
    """Say whether the lines vary in length, and their second words are a few kinds of relation."""
    rows = [line.split("\t" if "\t" in line else None) for line in text.sample()]
    widths, relations = set(map(len, rows)), {row[1] for row in rows if row[1:]}
    are_words = all(re.fullmatch(r"[^\W\d][\w -]*", relation) for relation in relations)
    if len(widths) < 2 or 2 in widths or not are_words or not relations:
        return False
    heads = {name for row in rows for name in row[2:]}
    is_linked = any(row[0] in heads for row in rows) and 2 * len(relations) <= len(rows)
    are_nodes = relations & (heads | {row[0] for row in rows})
    return (is_linked or relations <= {"pp", "pd"}) and not are_nodes


def _starts_as_metis(text: Text) -> bool:
    """Say whether the first line could be the header of METIS, and the others are no plain list."""
    header, *lines = text.sample() or [""]
    widths = {len(line.split()) for line in lines}
    is_list = widths in ({2}, {3}) and len(header.split()) <= min(widths)
    return bool(metis.HEADER.fullmatch(header)) and not is_list


def _is_metis(text: Text) -> bool:
    """Say whether the file is METIS: its first vertices list each other as neighbours.

    Hardly any other file does that. A short file must also have the declared number of edges. The
    exception is a file whose lines are too uneven for an edge list, which is taken as METIS that
    was cut short.
    """
    header, data = metis.HEADER.fullmatch("".join(text.sample(1))), text.data
    if header is None:
        return False
    count, edges = int(header[1]), int(header[2])
    if data.strip().count(b"\n") - data.count(b"%") - data.count(b"#") > count + 100:
        return False
    lines = "\n".join(line for line in _head(text) if not is_comment(line)).strip().split("\n")[1:]
    if len(lines) > count or not all(re.fullmatch(r"[-+.\d \t]*", line) for line in lines):
        return False
    skipped, step = metis.line_layout(header[0].split()[2:], 1)
    listed = [line.split()[skipped::step] for line in lines]
    pairs = {(str(vertex), other) for vertex, row in enumerate(listed, 1) for other in row}
    if not all(v.isdigit() and len(v) < 10 and 0 < int(v) <= count and v != u for u, v in pairs):
        return False
    is_whole = len(data) <= _HEAD_BYTES
    mutual = [(v, u) in pairs for u, v in pairs if int(v) <= len(listed)]
    if is_whole and len(mutual) == sum(map(len, listed)) == 2 * edges > 0:
        return all(mutual)
    is_uneven = len({len(row) for row in listed if row}) > 1
    if count >= data.count(b"\n"):
        return is_uneven and bool(mutual) and all(mutual)
    return not is_whole and bool(pairs) and all(mutual)


def _head(text: Text) -> list[str]:
    return text.data[:_HEAD_BYTES].decode(errors="ignore").split("\n")[:-1]
