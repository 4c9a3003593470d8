"""What people paste from Python, pandas, Sage and textbooks."""

import networkx as nx
import pytest

from reductions import InputError
from tests.mmtool.formats.support import arcs, edges, read, weights

PATH = ["1-2", "2-3", "3-4"]


@pytest.mark.parametrize(
    "content",
    [
        "{1,2}\n{2,3}\n{3,4}",
        "1 2,\n2 3,\n3 4",
        "1-2\n2-3\n3-4",
        "1-2, 2-3, 3-4",
        "[(1, 2), (2, 3), (3, 4)]",
        "edges = [\n  ('1', '2'), ('2', '3'),\n  ('3', '4'),\n]",
        "{{1,2},{2,3},{3,4}}",
        "(1,2) (2,3) (3,4)",
        "{1: [2], 2: [1, 3], 3: [2, 4], 4: []}",
        '{\n "2": [\n  "1",\n  "3"\n ],\n "3": ["4"]\n}',
        "[0 1 0 0]\n[1 0 1 0]\n[0 1 0 1]\n[0 0 1 0]",
        "1,2,3,4\n0,1,0,0\n1,0,1,0\n0,1,0,1\n0,0,1,0",
        ",0,1\n0,1,2\n1,2,3\n2,3,4",
        "4\n3\n1 2\n2 3\n3 4",
        "4 4 3\n1 2\n2 3\n3 4",
        "match_id,home,away,goals\n7,1,2,0\n8,2,3,1\n9,3,4,0",
        "date,sender,recipient\nMay,1,2\nMay,2,3\nJune,3,4",
    ],
)
def test_every_spelling_gives_the_same_graph(content):
    graph = read(content)
    assert (edges(graph), graph.node_count) == (PATH, 4)


@pytest.mark.parametrize("header", [None, True])
@pytest.mark.parametrize("count", range(3, 12))
def test_a_matrix_below_the_numbers_of_its_columns(count, header):
    graph = nx.gnp_random_graph(count, 0.5, seed=count)
    rows = [range(count), *nx.to_numpy_array(graph, dtype=int).tolist()]
    found = read("\n".join(",".join(map(str, row)) for row in rows), header=header)
    assert edges(found) == sorted("-".join(sorted(map(str, edge))) for edge in graph.edges)


@pytest.mark.parametrize("top", ["0,1,2,3", "a,b,c,d"])
def test_a_biadjacency_table_without_row_names(top):
    first, *_, last = top.split(",")
    graph = read(f"{top}\n1,0,0,0\n0,0,0,1\n1,0,0,0")
    assert edges(graph) == [f"1-{first}", f"2-{last}", f"3-{first}"]


def test_the_size_of_two_sides_is_no_edge():
    assert edges(read("2 3 3\n1 1\n1 2\n2 3")) == ["1-1", "1-2", "2-3"]
    assert edges(read("3 3 2\n1 1\n3 1", two_sided=True)) == ["1-1", "3-1"]


def test_the_numbers_that_pandas_gives_to_columns_are_mentioned():
    notes = []
    assert edges(read("0,1\n1,2\n2,3\n3,4", notes=notes)) == ["0-1", *PATH]
    assert "header=True" in notes[0]
    assert edges(read("0,1\n1,2\n2,3\n3,4", header=True)) == PATH


def test_guessed_ends_are_named():
    notes = []
    read("Road,Town A,Town B\nA1,x,y\nA2,y,z", notes=notes, header=True)
    assert "took 'Town A' and 'Town B' as the ends" in notes[0]


@pytest.mark.parametrize(
    "content",
    [
        "arc,from,to,cars\n1,s,a,5\n2,a,t,9",
        "edge_id,from,to,cars\n1,s,a,5\n2,a,t,9",
        "from,to,lower,upper,cost\ns,a,0,5,1\na,t,0,9,1",
        "s -> a: 5\na -> t: 9",
    ],
)
def test_the_capacity_is_found(content):
    assert arcs(read(content, problem="flow")) == [("s", "a", 5), ("a", "t", 9)]


def test_pasted_triples_have_weights():
    assert weights(read("[(1, 2, 0.5), (2, 3, 4)]", weighted=True)) == {"1-2": 0.5, "2-3": 4}


@pytest.mark.parametrize(
    ("name", "content", "message"),
    [
        ("g", "{0: {1, 2}, 1: {0}, 2: {0, 3}, 3: {2}}", "is not an edge"),
        ("g", "\nGraph 1, order 3.\n3 2\n0 1  1 2", "showg"),
        ("g", "4\n3\n1 2\n2 3", "cut short"),
        ("g", '{"source": [1, 2], "target": [2, 3]}', "JSON|nodes|links"),
    ],
)
def test_other_notations_are_refused(name, content, message):
    with pytest.raises(InputError, match=message):
        read(content, name)
