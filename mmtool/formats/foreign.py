"""Formats that we recognise and do not read, each with a way to convert it."""

from __future__ import annotations

import re

from mmtool.formats.errors import FormatError
from mmtool.formats.text import names

_BONDS = "list its bonds as edges, for instance with RDKit's GetBonds"
_BINARY = {
    rb"\x28\xb5\x2f\xfd": "compressed with zstd; use gzip, bzip2 or xz",
    rb"7z\xbc\xaf|Rar!\x1a": "a 7z or RAR archive; unpack it first",
    rb"(?s).{257}ustar[\0 ]": "a tar archive; unpack it first",
    rb"\x80[\x02-\x05]": "a Python pickle, which could run code; save it with mmtool.write",
    rb"\x93NUMPY": "a single numpy array; save it with numpy.savez",
    rb"MATLAB 7\.3": "a MATLAB 7.3 file; save it with save(..., '-v7')",
    rb"\x89HDF": "an HDF5 file; save the edges as CSV",
    rb"PAR1\x15|ARROW1\0": "a Parquet or Arrow table; save it as CSV",
    rb"SQLite format 3": "an SQLite database; export the edges as CSV",
    rb"RD[XA][23]\n|X\n\0\0\0": "R data; save the edges with write.csv",
    rb"%PDF-|\x89PNG|\xff\xd8\xff|GIF8[79]a": "a PDF or a picture, not a graph's data",
    rb">>(edge|multi)_code": "edge_code or multi_code; ask for planar_code or graph6",
}
# Searched for at the start of each of the first lines.
_TEXT = {
    r"(?i:(node|edge)def>)": "GUESS's GDF; open it in Gephi and export GEXF",
    r"(?i:[rcpiq][suhzr][ae]) +(\d+ +){2,3}\d+ *\n *\(\d*[iI]\d": (
        "a Harwell-Boeing or Rutherford-Boeing matrix; take its Matrix Market version"
    ),
    r"IGRAPH (\w+ )?[UD][N-][W-][B-]": "igraph's printed summary; use write_graphml or write_graph",
    r"LEDA\.GRAPH": "LEDA's format; convert it with networkx.read_leda and mmtool.write",
    r"@(nodes|arcs|edges|red_nodes)\s*$": "LEMON's LGF; save the @arcs section as a list",
    r"(?i:\*(node|tie) (data|properties))": "Netdraw's VNA; open it in Gephi and export GEXF",
    r"Graph\[\s*\{": "Mathematica's Graph with vertices or options; print its EdgeList",
    r"\(tlp ": "Tulip's TLP; export GML from Tulip",
    r"Graph \d+, order \d+\.": "the output of showg; give the graph6 file itself",
    r"(graph|flowchart) (TD|TB|BT|LR|RL);?\s*$(?!\s*\{)": "a Mermaid diagram; list its edges",
    r"@prefix |<\w+://\S+> +<\w+://\S+> .* \.$": "RDF; save the triples as CSV",
    r"(\w*Graph|[Dd]igraph|.* graph) (named .* )?(with|on) \d+ (nodes|vertices)": (
        "a graph's description, without its edges; print those, or use mmtool.write"
    ),
    r"(nodes|edges|links|graph): *\n *(- |\w+:)": "YAML; save it as JSON",
    r"\\begin\{(tikzpicture|tabular|[pb]matrix)": "LaTeX; list the edges, one on each line",
    r"ROWS *\n +[NLGE] |(?i:subject to) *$": "a linear program; give the graph that it came from",
    r"param\b.*:=|set \w+ *:=": "AMPL data; save the edges as a list",
    r"\S+ \d+\n\S+ \{('.*)?\}$": "networkx's multiline adjacency list; use write_adjlist",
    r"[ \d]{5,}.*V[23]000$|M  END$": f"a molfile; {_BONDS}",
    r"\A\d+,\d+\n1,[^\d,].*\n2,[^\d,].*\n": "PrefLib's older .wmd; take its present version",
    r"@<TRIPOS>": f"a MOL2 file; {_BONDS}",
    r"(ATOM|HETATM) +\d+ .*( +-?\d+\.\d{3}){3}": f"a PDB file of atoms; {_BONDS}",
    r"\A\d+\n(.*\n)?([A-Z][a-z]?(\s+-?\d+\.\d+){3}(\n|\Z)){2}": f"an XYZ file of atoms; {_BONDS}",
    r"\AInChI=1": f"InChI; {_BONDS}",
    r"\Aname,status,.*,graph6,": "the rows of a sweep as an instance; give the file that it solved",
}
_SMILES = re.compile(r"(?:Cl|Br|[BCNOPSFIbcnops]|\[[^\]\s]+\]|[-=#$:/\\().%\d])++")
# A double bond, a branch, an aromatic ring or a chain, which plain labels do not have.
_STRUCTURE = re.compile(r"[\w)(\]][=#][A-Z]|[CcNn]\([A-Zc\[]|[cCn]\d[cCn]{2}|CC[CNO]")
_XML = {
    "graph": "XGMML; export GraphML from Cytoscape",
    "gxl": "GXL; Graphviz's gxl2gv converts it",
    "osm": "an OpenStreetMap extract; OSMnx makes GraphML of it",
    "html": "a web page; was the download right?",
    "cml": f"a chemical file in CML; {_BONDS}",
    "molecule": f"a chemical file in CML; {_BONDS}",
    "Workbook": "an XML spreadsheet; save it as .xlsx or CSV",
}


def refuse_binary(raw: bytes) -> None:
    """Refuse a binary format that we know by its first bytes, and say how to convert it."""
    for magic, kind in _BINARY.items():
        if re.match(magic, raw):
            raise FormatError(f"this is {kind}")


def refuse_text(start: str, suffix: str) -> None:
    """Refuse a text format that could be mistaken for an edge list, and say how to convert it.

    `start` holds the first lines of the file, without comments.
    """
    for pattern, kind in _TEXT.items():
        if re.search(f"(?m)^(?:{pattern})", start):
            raise FormatError(f"mmtool does not read {kind}")
    if suffix in (".smi", ".smiles") or _lists_molecules(start):
        raise FormatError(
            f"mmtool does not read SMILES; {_BONDS} (--format edgelist: each molecule is a vertex)"
        )


def _is_smiles(word: str) -> bool:
    """Say whether a word is a molecule in the SMILES notation.

    In SMILES each digit occurs in pairs, to open and close a ring. That rules out the names of
    genes, such as CCN1.
    """
    rings = re.sub(r"\[[^\]]*+\]|\D", "", word)
    return bool(_SMILES.fullmatch(word)) and not any(rings.count(digit) % 2 for digit in set(rings))


def _lists_molecules(start: str) -> bool:
    """Say whether some column has a different molecule on each line.

    In a graph whose vertices are molecules, they would repeat.
    """
    top, *_ = rows = [re.split(r"[\s,;]+", line.replace('"', "")) for line in start.split("\n")]
    headed = [place for place, name in enumerate(top) if "smiles" in names.words(name)]
    if len(headed) > 1 or names.named_ends(top):
        return False
    for place in headed or (0, 1):
        cells = [row[place] for row in rows[bool(headed) :] if len(row) > place]
        others = {cell for row in rows for cell in row[:place] + row[place + 1 :]}
        are_molecules = sum(map(_is_smiles, cells)) >= len(cells) * (0.5 if headed else 1)
        is_evident = headed or 3 * sum(bool(_STRUCTURE.search(c)) for c in cells) >= len(rows)
        if are_molecules and is_evident and len(set(cells) - others) == len(cells) > 0:
            return True
    return False


def other_xml(root: str, expected: str, line: int) -> FormatError:
    """Return the error for XML with the wrong root element."""
    if root in _XML:
        return FormatError(f"this is not {expected} but {_XML[root]}", line)
    return FormatError(f"this is XML, but {root[:60]!r} is not {expected}", line)
