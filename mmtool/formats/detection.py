"""Telling the format from the content. The extension only breaks ties."""

from __future__ import annotations

import re
from dataclasses import replace
from itertools import islice

from mmtool.formats import foreign
from mmtool.formats.catalogue import named
from mmtool.formats.errors import FormatError
from mmtool.formats.graphs import adjlist, dimacs, edgelist, graph6, matrixmarket, metis, table
from mmtool.formats.niche import lgl, sif, tgf
from mmtool.formats.options import Options
from mmtool.formats.records import Records, pick_graph
from mmtool.formats.text import blocks, headers
from mmtool.formats.text.dialect import table_rows
from mmtool.formats.text.printed import one_edge_a_line
from mmtool.formats.text.quoting import BLANK
from mmtool.formats.text.source import Text, is_comment

# Matched against the start of the content, below its comments.
_SIGNATURES = {
    "tntp": r"(?i)(~.*\n\s*)*+<(NUMBER OF|FIRST THRU|END OF METADATA|ORIGINAL HEADER)",
    "gexf": r"(?s)(<\?xml.*?>\s*)?(<!--.*?-->\s*)*+<(\w+:)?gexf\b",
    "graphml": r"<(\?xml|!--|!DOCTYPE|(\w+:)?(graphml|graph|gxl|html)\b)",
    "dot": r'(?is)(/\*.*?\*/\s*)*+(strict\s+)?(di)?graph(\s*"[^"]*"|\s+[^\s{]+)?\s*\{',
    "dl": r"(?i)dl[\s,]+(n[rcm]?\s*[=\s]\s*\d|format\b)(?s:.*)\b(data|labels)\b",
    "hcp": r"((NAME|COMMENT|TYPE) *:.*\n)++(DIMENSION|EDGE_\w+) *:|DIMENSION *:.*\n[A-Z_]{4}",
    "stp": r"(?i)33D32945|section +(graph|comment)\n",
    "pajek": r"(?i)(.*\n)?\*(network|vertices)\b",
    "gml": r'(?i)((?!graph\b)\w+[ \t]+("[^"]*"|\S+)\s+)*+graph\s*\[(?!\s*\{|\w+\][ \t]*\n)',
    "json": r'\{\s*("|\}|\Z)|\[\s*(\[|\{|\]|\Z)',
}
_BY_SUFFIX = {".sif": "sif", ".tgf": "tgf", ".lgl": "lgl"}
_BINARY = ("workbook", "npz", "mat")
_LISTS = ("edgelist", "csv", "tsv", "workbook", "npz", "mat")
_PLAIN = (None, "adjlist", "table")
_PROBLEM_LINE = re.compile(r"p\s+([a-z]+)(\s+[-+\d.e]+){2,}\s*", re.IGNORECASE)


def read_any(text: Text, options: Options) -> tuple[str, Records]:
    """Return the name of the format, and the records."""
    name, records = _read(text, options)
    if options.ends is not None and name not in _LISTS:
        raise FormatError(f"--ends is for lists, and this is read as {name}")
    return name, records


def _read(text: Text, options: Options) -> tuple[str, Records]:
    if options.sheet is not None and text.binary is None:
        raise FormatError("--sheet is for workbooks, .mat and .npz, and this is text")
    if text.binary is not None or options.format in _BINARY:
        if text.binary is None or options.format not in (None, text.binary):
            raise FormatError(f"this is {text.binary or 'text'}, not {options.format}")
        return text.binary, named(text.binary).module.read(text, options)
    if options.format is None and (options.problem == "sat" or _is_formula(text)):
        return _as_named("cnf", text, options)
    if options.format not in _PLAIN:
        return _as_named(options.format, text, options)
    if options.format is None and not _is_json(text):
        text = one_edge_a_line(text)
    name = options.format or _by_signature(text)
    if name not in _PLAIN or metis.is_named(text):
        return _as_named(name, text, options)
    text = blocks.without_trailers(text)
    spans = [] if options.header is False else blocks.graph_spans(text)
    if spans:
        text = blocks.only(text, spans[pick_graph(len(spans), options, text.note)])
    if name is None and adjlist.has_colons(text):
        name = "adjlist"
    name, records = _as_named(name, text, options)
    records.graphs_in_file = len(spans) or records.graphs_in_file
    return name, records


def _is_formula(text: Text) -> bool:
    """Its first line below the comments says so, or else its extension and a clause."""
    first = re.match(rb"(?:[ \t]*+(?:[cC#%].*)?\n)*+[ \t]*(.*)", text.data)
    line = first[1] if first else b""
    is_clause = text.suffix == ".cnf" and re.fullmatch(rb"(-?\d+\s+)*0\s*", line)
    return bool(is_clause or re.match(rb"(?i)p\s+w?cnf\+?\s+\d", line))


def _is_json(text: Text) -> bool:
    """`[[1, 2], ...]` is JSON, and `[[a, b], ...]` and `{{1, 2}, ...}` are not."""
    return bool(re.match(rb'\s*(\[\s*(\[\s*["\d\[-]|\{\s*")|\{\s*"[^"]*"\s*:)', text.data))


def _as_named(name: str | None, text: Text, options: Options) -> tuple[str, Records]:
    if name is not None:
        return name, named(name).module.read(text, options)
    if options.header is not False and not (options.two_sided or options.ends):
        records = _as_metis(text, options)
        if records is not None:
            return "metis", records
    return _by_shape(text, options)


def _by_signature(text: Text) -> str | None:
    if matrixmarket.banner(text):
        return "mtx"
    if adjlist.is_dict_of_lists(text):
        return "adjlist"
    start = "\n".join(line[:2000].strip() for line in text.sample(40))
    for name, signature in _SIGNATURES.items():
        if re.match(signature, start):
            return name
    foreign.refuse_text(start)
    if text.suffix in _BY_SUFFIX:
        return _BY_SUFFIX[text.suffix]
    if tgf.recognises(text):
        return "tgf"
    if lgl.recognises(text):
        text.note("read as LGL, with a vertex after each # (--format edgelist: comments)")
        return "lgl"
    if adjlist.is_announced(text):
        return "adjlist"
    if name := _by_problem_line(text) or graph6.recognise(text) or "":
        return name
    if edgelist.has_dicts(text):
        return "edgelist"
    is_adjacency = text.suffix in adjlist.SUFFIXES and not re.fullmatch(r"[01\s,.]+", start)
    return "adjlist" if is_adjacency or adjlist.has_colons(text) else None


def _by_problem_line(text: Text) -> str | None:
    lines = (line.strip() for _, line in text.lines() if not is_comment(line))
    content = list(islice((line for line in lines if line[:1] not in "cC"), 20))
    for line in content:
        problem = _PROBLEM_LINE.fullmatch(line)
        if problem and (line is content[0] or problem[1].lower() in dimacs.KINDS):
            tagged = any(other[0].isalpha() for other in content if other is not line)
            known = problem[1].lower() in dimacs.KINDS
            return "dimacs" if tagged or (known and len(content) == 1) else "pace"
    # Without its problem line, `e 1 2` would pass for an edge from "e" to "1".
    tagged_lines = [line for line in content if re.fullmatch(r"e \d+ \d+|a \d+ \d+ \d+", line)]
    bare = len(tagged_lines) > 1 and all(
        line[0] in "np" or line in tagged_lines for line in content
    )
    return (
        "dimacs"
        if bare or re.match(r"p (edge|max|col) \S+ \S|p (edge|max) \d", "".join(content[:1]))
        else None
    )


def _as_metis(text: Text, options: Options) -> Records | None:
    """METIS has no signature, but hardly any other file passes its checks."""
    if metis.is_named(text) or metis.is_cut_short(text):
        return metis.read(text, options)
    if not metis.could_be(text):
        return None
    notes: list[str] = []
    try:
        records = metis.read(replace(text, note=notes.append), options)
    except FormatError:
        return None
    if not len(records.ends) or (records.ends[:, 0] == records.ends[:, 1]).any():
        return None
    if {len(line.split()) for line in text.sample()} in ({2}, {3}):
        notes.append("read as METIS (--format edgelist: one edge on each line)")
    for note in notes:
        text.note(note)
    return records


def _by_shape(text: Text, options: Options) -> tuple[str, Records]:
    everything, notes = table_rows(text), list[str]()
    rows = headers.without_title(everything, replace(text, note=notes.append), options)
    is_list = options.ends is not None or headers.read_comments(text).announce_list()
    is_table = not is_list and table.recognises(rows, options)
    if not is_list and not is_table and sif.recognises(text):
        return "sif", sif.read(text, options)
    if not is_list and not is_table and adjlist.recognises(everything, options):
        text.note("read as an adjacency list (--format edgelist: one edge on each line)")
        return "adjlist", adjlist.from_rows(everything, text, options)
    for note in notes:
        text.note(note)
    if is_table:
        return "table", table.from_rows(rows, text, options)
    name = {BLANK: "edgelist", "\t": "tsv"}.get(rows.fields.delimiter or BLANK, "csv")
    return name, edgelist.from_rows(rows, text, options)
