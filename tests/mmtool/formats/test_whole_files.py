"""Each reader accounts for all of its file, as the specification of its format says."""

import json
import zipfile
from io import BytesIO

import numpy as np
import openpyxl
import pytest
from scipy import sparse
from scipy.io import savemat

from reductions import InputError
from tests.mmtool.formats.support import arcs, edges, read, weights
from tests.mmtool.formats.test_binary import MATRIX, saved, workbook, zipped

PATH = ["a-b", "b-c"]
LINKS = [{"source": "a", "target": "b"}, {"source": "b", "target": "c"}]
BY_PLACE = [{"source": 0, "target": 1}, {"source": 1, "target": 2}]
GEXF = """<gexf><graph defaultedgetype="directed"><nodes><node id="s"/><node id="t"/></nodes>
<edges>{}</edges></graph></gexf>"""


@pytest.mark.parametrize(
    "content",
    [
        {
            "nodes": [{"key": v, "attributes": {"label": "x", "id": 1}} for v in "abc"],
            "edges": LINKS,
        },
        {"nodes": [{"code": v, "name": v * 2} for v in "abc"], "links": LINKS},
        {"nodes": [{"name": v} for v in "abc"], "links": BY_PLACE, "edges": []},
        {"links": [{key: {"id": v, "x": 1} for key, v in link.items()} for link in LINKS]},
        {"nodes": [{"name": v} for v in "abc"], "adjacency": [[{"id": "b"}], [{"id": "c"}], []]},
        {"graphs": [{"nodes": {v: {} for v in "abc"}, "edges": LINKS}, {"edges": []}]},
        [{"data": data, "locked": False} for data in [*({"id": v} for v in "abc"), *LINKS]],
        [["from", "to"], ["a", "b"], ["b", "c"], ["c", ""]],
        [["a", "likes", "b"], ["b", "knows", "c"]],
    ],
)
@pytest.mark.parametrize("spell", [json.dumps, repr])
def test_the_dialects_of_json(content, spell):
    if spell is json.dumps or isinstance(content, dict):
        graph = read(spell(content))
        assert (edges(graph), graph.node_count) == (PATH, 3)


def test_graphology_says_which_edges_are_directed():
    both = [{"source": "s", "target": "t", "attributes": {"capacity": 2}}]
    for kind, own, count in (
        ("undirected", {}, 2),
        ("mixed", {"undirected": True}, 2),
        ("mixed", {}, 1),
    ):
        content = {"options": {"type": kind}, "edges": [both[0] | own]}
        assert read(json.dumps(content)).arc_count == count


@pytest.mark.parametrize(
    ("body", "expected"),
    [
        ("subgraph p {edge [capacity=2]} edge [capacity=5] subgraph p {s -> t} s -> t", [2, 5]),
        ("subgraph p {} edge [capacity=5] subgraph p {s -> t}", [5]),
        ("s -> t [key=k, capacity=1] s -> t [key=k, capacity=3] s -> t [capacity=4]", [3, 4]),
    ],
)
def test_dot_keeps_the_defaults_of_a_subgraph_and_the_keys_of_edges(body, expected):
    assert [arc[2] for arc in arcs(read(f"digraph {{{body}}}"))] == expected


def test_dot_keeps_names_and_subgraphs_apart():
    assert read(r'graph {"x\\n" -- a; "x\n" -- b}').node_count == 4
    assert edges(read("graph {subgraph p {subgraph q {z}} subgraph q {a} -- b}")) == ["a-b"]
    read("graph {a -- b [style=invis]}", notes=(notes := []))
    assert "1 invisible edge" in notes[0]


def test_gexf_has_the_weight_1_by_default_and_no_numbers_that_change():
    plain = '<edge source="s" target="t"/><edge source="s" target="t" weight="3"/>'
    assert [arc[2] for arc in arcs(read(GEXF.format(plain), problem="flow"))] == [1, 3]
    values = "".join(f'<attvalue for="weight" value="{k}" start="{k}"/>' for k in (1, 2))
    changing, notes = GEXF.format(f'<edge source="s" target="t" end="9">{values}<odd/></edge>'), []
    assert read(changing, notes=notes).edge_count == 1
    assert "all its times" in notes[0] and "'odd'" in notes[1]
    with pytest.raises(InputError, match=r"line 2: .*changes over time"):
        read(changing, weighted=True)


@pytest.mark.parametrize(
    ("content", "index", "expected"),
    [
        ("dl n=2 format=edgelist2\ndata:\n1 1\n2 1", None, ["1-1", "2-1"]),
        ("dl n=3 format=lowerhalf\ndata:\n0\n1 0\n0 1 0", None, ["1-2", "2-3"]),
        ("dl n=3 format=upperhalf diagonal=absent\ndata:\n0 1\n1", None, ["1-3", "2-3"]),
        ("dl n=2 nm=2\nlevel labels:\np\nq\ndata:\n0 0\n0 0\n0 1\n1 0", 2, ["1-2"]),
        ("dl n=3 nm=2 format=el1\ndata:\n1 2\n!\n2 3", 2, ["2-3"]),
        ("dl n=2\nlabels:\nNew York\nRome\ndata:\n0 1\n1 0", None, ["New York-Rome"]),
        ("dl n=2 format=el1\nlabels:\n#a,b\ndata:\n1 2", None, ["#a-b"]),
        ("DIMENSION: 3\nEDGE_DATA_SECTION\n1 2\n-1\nFIXED_EDGES :\n1 2\n-1\nEOF", None, ["1-2"]),
    ],
)
def test_the_forms_of_dl_and_tsplib(content, index, expected):
    assert edges(read(content, index=index)) == expected


def test_a_line_of_steinlib_may_hold_two_arcs():
    content = "SECTION Graph\nNodes 2\nEdges 2\nA 1 2 5 3\nEND\n"
    assert arcs(read(content, source=1, sink=2)) == [("1", "2", 5), ("2", "1", 3)]


def vectors(prefix, matrix, *parts):
    return {prefix + part: np.array(getattr(matrix, part)) for part in (*parts, "data", "shape")}


@pytest.mark.parametrize(
    "arrays",
    [
        {"E": [[0, 1, 1, 2], [1, 0, 2, 1]]},
        {"edges": [[0, 1], [1, 2]], "x": np.ones((3, 5))},
        {"src": [0, 1], "dst": [1, 2], "features": np.ones((3, 5))},
        {**vectors("adj_", sparse.csr_array(MATRIX), "indices", "indptr"), "attr": np.ones((3, 5))},
        vectors("", sparse.coo_array(MATRIX), "row", "col"),
    ],
)
def test_the_ways_to_store_a_graph_in_arrays(arrays):
    assert edges(read(saved(np.savez, **arrays))) == ["0-1", "1-2"]


@pytest.mark.parametrize(
    "arrays",
    [
        {"source": [0, 1, 0], "target": [1, 2, 2], "weight": [7.5, 9, 4]},
        {"shape": [3, 3], "row": [0, 1, 0], "col": [1, 2, 2], "weight": [7.5, 9, 4]},
        {"edge_index": [[0, 1, 0], [1, 2, 2]], "edge_weight": [7.5, 9, 4], "num_nodes": 3},
        {"A": np.array([[0, 7.5, 4], [0, 0, 9], [0, 0, 0]], dtype=">f2")},
    ],
)
def test_the_weights_in_arrays(arrays):
    found = weights(read(saved(np.savez, **arrays), weighted=True))
    assert found == {"0-1": 7.5, "1-2": 9, "0-2": 4}


def test_two_rows_may_be_a_matrix():
    rows = [[2, 0, 5, 0], [0, 3, 0, 1]]
    assert edges(read(saved(np.savez, A=rows))) == ["0-0", "0-2", "1-1", "1-3"]


def with_cell(value):
    """The workbook is openpyxl's, which stores no value for a formula."""
    return workbook(Data=[["from", "to", "weight", "memo"], ["a", "b", value, "=1/0"]])


def with_stored(value, content):
    with zipfile.ZipFile(BytesIO(content)) as old:
        parts = {name: old.read(name) for name in old.namelist()}
    stored = b"<v>%d</v>" % value
    return zipped(
        {k: v.replace(b"<v />", stored).replace(b"<v></v>", stored) for k, v in parts.items()}
    )


def test_a_failed_cell_matters_only_where_it_is_used():
    for content in with_cell("#NUM!"), with_cell("=1+1"), with_stored(0, with_cell("=1+1")):
        assert edges(read(content)) == ["a-b"]
        with pytest.raises(InputError, match=r"line 2: .*#(NUM!|formula)"):
            read(content, weighted=True)
    assert weights(read(with_stored(2, with_cell("=1+1")), weighted=True)) == {"a-b": 2}


def test_a_failed_cell_is_no_vertex_in_any_format():
    with pytest.raises(InputError, match="formula"):
        read(workbook(Data=[["a", "=A1"]]), format="adjlist")


def test_a_hidden_sheet_does_not_compete():
    book = openpyxl.load_workbook(
        BytesIO(workbook(Old=[["u", "v"], [1, 2]], New=[["u", "v"], [3, 4]]))
    )
    book["Old"].sheet_state = "hidden"
    assert edges(read(saved(book.save))) == ["3-4"]


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (json.dumps({"edges": LINKS, "links": BY_PLACE}), "both 'edges' and 'links'"),
        (json.dumps({"graph": {"hyperedges": [{"nodes": ["a"]}]}}), "hyperedges"),
        ("dl n=2 mirrored\ndata:\n0 1\n0 0", "keyword 'mirrored'"),
        ("dl n=2 format=blockmatrix\ndata:\nrows 1", "'blockmatrix' is not read"),
        ("dl n=2\nlabels: New York Rome\ndata:\n0 1\n1 0", "quotes"),
        (saved(savemat, {"all": np.ones((3, 3, 2))}), "3 dimensions"),
        (saved(np.savez, features=np.ones((3, 5)), targets=[1, 2, 3]), "sheet='features'"),
        (workbook(Data=[["", "p", "q"], ["x", "#N/A", 1], ["y", 0, 1]]), "line 2: .*#N/A"),
        (workbook(Data=[["from", "to"], ["a", "=A2"]]), "line 2: .*formula"),
    ],
    ids=range(9),
)
def test_what_a_reader_cannot_account_for_is_named(content, cause):
    with pytest.raises(InputError, match=cause):
        read(content)
