"""Adjacency and biadjacency tables."""

import pytest

from reductions import InputError
from tests.mmtool.formats.support import arcs, edges, read, weights


@pytest.mark.parametrize(
    "content",
    [
        ",a,b,c\na,0,1,0\nb,1,0,1\nc,0,1,0\n",
        "name;c;b;a\na;;1;\nb;1;;1\nc;;1;\n",
        "\ta\tb\tc\na\t0\t1\t0\nb\t1\t0\t1\nc\t0\t1\t0\n",
        "  a b c\na 0 1 0\nb 1 0 1\nc 0 1 0\n",
        "a,b,c\n0,1,0\n1,0,1\n0,1,0\n",
        ",a,b,c\na,,x,\nb,,,x\nc,,,\n",
        "Who knows whom,,,\n,a,b,c\na,0,1,0\nb,1,0,1\nc,0,1,0\n",
    ],
)
def test_a_square_table_with_the_same_names_is_one_graph(content):
    assert edges(read(content)) == ["a-b", "b-c"]


@pytest.mark.parametrize(
    "content",
    [
        "0 1 0\n1 0 1\n0 1 0\n",
        "0.0,2.5,0.0\n2.5,0.0,7.0\n0.0,7.0,0.0\n",
        ",1,2,3\n1,0,1,0\n2,1,0,1\n3,0,1,0\n",
        "  1 2 3\n1 0 1 0\n2 1 0 1\n3 0 1 0\n",
        '"","V1","V2","V3"\n"1",0,1,0\n"2",1,0,1\n"3",0,1,0\n',
        "3\n0 1 0\n1 0 1\n0 1 0\n",
    ],
)
def test_numbered_tables(content):
    assert edges(read(content)) == ["1-2", "2-3"]


@pytest.mark.parametrize("corner", ["", "species"])
def test_different_names_are_two_sides(corner):
    graph = read(f"{corner},rose,iris\nbee,2,0\nfly,1,3\n", weighted=True)
    assert weights(graph) == {"bee-rose": 2, "fly-rose": 1, "fly-iris": 3}


def test_two_sided_separates_rows_from_columns():
    assert edges(read("1 1 0\n0 1 0\n0 0 0\n", two_sided=True)) == ["1-1", "1-2", "2-2"]


def test_a_table_of_capacities_is_directed():
    network = read(",s,a,t\ns,0,2,0\na,0,0,3\nt,0,0,0\n", problem="flow")
    assert arcs(network) == [("s", "a", 2), ("a", "t", 3)]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (",a,b,c\na,0,1,0\nb,1,0,1\nc,0,1\n", "line 4: .*fewer"),
        (",a,b,c\na,0,1,0\nb,1,0,1\n", "cut short"),
        (",a,a,c\nx,0,1,0\ny,1,0,1\n", "line 1: 2 columns"),
        (",a,b,c\nx,0,1,0\nx,1,0,1\n", "line 3: a second row"),
        (",a,b,c\nx,0,1,0\ny,1,oops,1\n", "line 3: .*'oops'"),
        ("0 1 0 1\n1 0 1 0\n0 1\n1 0 1 0\n", "line 3"),
    ],
)
def test_damaged_tables_are_refused(content, message):
    with pytest.raises(InputError, match=message):
        read(content)


def test_totals_are_no_vertices():
    notes = []
    graph = read(",rose,iris,Total\nbee,2,NA,2\nfly,1,3,4\nTotal,3,3,6\n", notes=notes)
    assert edges(graph) == ["bee-rose", "fly-iris", "fly-rose"]
    assert sum("Total" in note or "NA" in note for note in notes) == 3
