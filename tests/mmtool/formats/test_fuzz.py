"""Damaged files of every format end in an instance or in one clear error."""

import random
import re
import tempfile
from pathlib import Path

import networkx as nx
import numpy as np
import pytest
from scipy import sparse
from scipy.io import savemat

import mmtool
from mmtool.formats.catalogue import FORMATS
from mmtool.formats.errors import AmbiguityError
from mmtool.formats.loading import load_content
from mmtool.formats.options import Options
from reductions import Graph
from tests.mmtool.formats import test_plantri, test_preferences, test_whole_files
from tests.mmtool.formats.test_binary import MATRIX, saved, workbook, zipped
from tests.mmtool.formats.test_certainty import ROADS, TWO_MARGINS, VISITS

TYPED = {
    "visits.csv": "area,plant,guest\n" + VISITS,
    "margins.csv": TWO_MARGINS,
    "totals.csv": ",p,q,Total\nx,1,0,1\ny,2,3,5\nTotal,3,3,6\n",
    "counted.txt": "4 3\n1 2 5\n2 3 1.5\n3 4 2\n",
    "choices.csv": "time,name,choice 1,choice 2\n9,ann,art,maths\n8,bob,maths,\n",
    "grid.csv": "First name,Last name,Rank [p],Rank [q]\nann,li,1,2nd\nbob,wu,,1\n",
    "new.soi": test_preferences.HEAD + test_preferences.NAMES + test_preferences.BALLOTS,
    "old.soi": test_preferences.OLD,
    "short.pc": test_plantri.planar_code(test_plantri.GRAPHS[1:]),
    "long.pc": test_plantri.planar_code(test_plantri.GRAPHS[1:], "<"),
    "letters.txt": test_plantri.letters(test_plantri.GRAPHS[1:]),
    "nested.dot": 'digraph {subgraph p {edge [capacity=2] s -> {a "b\\\\"}} a:n -> t [key=1]}',
    "times.gexf": test_whole_files.GEXF.format(
        '<edge source="s" target="t"><attvalue for="weight" value="2" start="1"/></edge>'
    ),
    "half.dl": "dl n=3 nm=2 format=lowerhalf\nlabels:\na b\nc\nd\ndata:\n0 1 0 0 1 0\n0 0 0 1 1 0",
    "list.dl": "dl nr=2 nc=2 format=edgelist2\nlabels embedded\ndata:\na x 2\nb y\n",
    "keys.json": '{"options": {"type": "mixed"}, "nodes": [{"key": "a"}, {"key": "b"}], '
    '"edges": [{"source": "a", "target": "b", "undirected": true, "attributes": {"weight": 2}}]}',
    "rows.json": '[["from", "to", "weight"], ["a", "b", 1], ["b", "", 2], ["b", "c", 3]]',
    "elements.json": "{'elements': [{'data': {'id': 'a'}}, {'data': {'source': 1,'target': 1}}]}",
    "several.json": '{"graphs": [{"nodes": {"a": {}}, "adjacency": [[{"id": "a"}]], "edges": []}]}',
    "arcs.stp": "SECTION Graph\nNodes 3\nEdges 4\nA 1 2 5 3\nA 2 3 1 1\nEND\nSECTION Other\nEND",
    "tour.hcp": "DIMENSION: 3\nEDGE_DATA_SECTION\n1 2\n2 3\n-1\nFIXED_EDGES :\n1 2\n-1\nEOF",
    "nodes.tgf": "1 a\n2 b\n#\n1 2 7\n",
    "links.sif": "a pp b c\nb pp c\nd\n",
    "heads.lgl": "# a\nb 2\nc\n# b\nc 1\n",
    "roads.tntp": "<NUMBER OF NODES> 2\n<NUMBER OF LINKS> 1\n<END OF METADATA>\n1 2 5 1 1 ;\n",
    "clauses.cnf": "p cnf 2 2\n1 -2 0\n2 0\n",
    "book.xlsx": workbook(Roads=ROADS, Sums=[["=1+1", 2]]),
    "files.zip": zipped({"a.csv": "from,to\na,b", "b.txt": "1 x\n2 y"}),
    "arrays.npz": saved(np.savez, A=MATRIX, src=[0, 1], dst=[1, 2]),
    "struct.mat": saved(savemat, {"P": {"A": sparse.csc_array(MATRIX), "B": "x"}, "x": MATRIX}),
}
WRITTEN = [f"written{one.suffixes[0]}" for one in FORMATS.values() if one.suffixes]
TOKENS = [b"", b"0", b"-1", b"99999", b"9" * 25, b"1e999", b"nan", b"null", b"[]", b"{}", b'""']
TOKENS += [bytes([byte]) for byte in b"\n\t ,;:#\"'{}[]<>=!\\\0\xff"] + ["²".encode(), "٣".encode()]
OPTIONS = [Options(), Options(weighted=True), Options(problem="flow"), Options(two_sided=True)]


def sample(name):
    if name in TYPED:
        return TYPED[name] if isinstance(TYPED[name], bytes) else TYPED[name].encode()
    graph = nx.cycle_graph(4)
    nx.set_edge_attributes(graph, 2, "weight")
    with tempfile.TemporaryDirectory() as folder:
        mmtool.write(graph, path := Path(folder, name), note=False)
        return path.read_bytes()


def mutated(content, rng):
    """Replace, drop, repeat or move a few words or lines, or cut the file short."""
    pieces = re.findall(rng.choice([rb"(?s)\w+|.", rb"(?s)\w+|.", rb".*\n?"]), content)
    for _ in range(rng.randint(1, 3)):
        place, other = rng.randrange(len(pieces)), rng.choice(pieces)
        pieces[place] = rng.choice([rng.choice(TOKENS), other, b"", pieces[place] + other])
    return b"".join(pieces[: rng.randrange(len(pieces)) if rng.random() < 0.1 else None])


def check(name, seeds):
    content = sample(name)
    for seed in seeds:
        rng = random.Random(f"{name} {seed}")
        damaged, options = mutated(content, rng), rng.choice(OPTIONS)
        try:
            found = load_content(name, damaged, options, None).content(options)
        except mmtool.InputError as error:
            assert str(error).startswith(name), damaged
            assert isinstance(error, AmbiguityError) or len(str(error)) < 2000, damaged
        except Exception as error:
            raise AssertionError(f"{options}: {damaged[:600]!r}") from error
        else:
            if isinstance(found, Graph):
                assert ((found.edges >= 0) & (found.edges < found.node_count)).all(), damaged


@pytest.mark.parametrize("name", [*TYPED, *WRITTEN])
def test_a_damaged_file_gives_an_instance_or_an_error(name):
    check(name, range(30))


@pytest.mark.exhaustive
@pytest.mark.parametrize("name", [*TYPED, *WRITTEN])
def test_many_more_damaged_files(name):
    check(name, range(30, 330))
