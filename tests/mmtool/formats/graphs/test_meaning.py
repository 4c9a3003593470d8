"""What the lines and columns of a list mean, and when it is no list."""

import pytest

from reductions import InputError
from tests.mmtool.formats.support import arcs, edges, read, weights

NAMED, NUMBERED = ["a-b", "a-c", "b-c"], ["1-2", "1-3", "2-3"]


@pytest.mark.parametrize(
    ("content", "expected"),
    [
        ("a likes b\nb hates c\na likes c", NAMED),
        ("a b likes\nb c hates\na c likes", NAMED),
        ("1 pp 2\n2 pp 3\n1 pp 3", NUMBERED),
        ("subject,predicate,object\na,p,b\nb,q,c\na,r,c", NAMED),
        ("2020-01-01,a,b\n2020-01-02,b,c\n2020-01-03,a,c", NAMED),
        ("Source Label,Target Label,Source,Target\nx,y,a,b\ny,z,b,c\nx,z,a,c", NAMED),
        ("SUID,name\n7,a (pp) b\n8,b (pd) c\n9,a (pp) c", NAMED),
        ("from, to\na b\nb c\na c", NAMED),
        ("OutEdgeView([('a', 'b'), ('b', 'c'),\n ('a', 'c')])", NAMED),
        ("[(1, 2, {'w': 1}), (2, 3, {}), (1, 3, {})]", NUMBERED),
        ("[(1, 2, None), (2, 3, None), (1, 3, None)]", NUMBERED),
        ("[(np.int64(1), np.int64(2)), (np.int64(2), 3), (1, 3)]", NUMBERED),
        ("Graph[{1 <-> 2, 2 \\[UndirectedEdge] 3, 1<->3}]", NUMBERED),
        ("g = {UndirectedEdge[a, b], UndirectedEdge[b, c], UndirectedEdge[a, c]};", NAMED),
        ("[((0, 0), (0, 1)), ((0, 1), (1, 1))]", ["(0, 0)-(0, 1)", "(0, 1)-(1, 1)"]),
        ("(0, 0) (0, 1) (1, 0)\n(0, 1)\n(1, 0)", ["(0, 0)-(0, 1)", "(0, 0)-(1, 0)"]),
        ("1--2 2--3\n1--3", NUMBERED),
        ("(1, 2, {'w': 3})\n(2, 3, {'w': 3})\n(1, 3, {})", NUMBERED),
        ("| from | to |\n|---|---|\n| a | b |\n| b | c |\n| a | c |", NAMED),
        ("3 3 9\n1 2 4\n2 3 4\n1 3 4", NUMBERED),
        ("3 3\n1 2\n2 3\n1 3\n0 0", NUMBERED),
        ("1 2\n2 3\n1 3\n-1", NUMBERED),
        ("1 2\n2 3\n1 3\nGirth: 3\nClique Number: 3", NUMBERED),
        ("1: 2 3\n2: 1 3\n3: 1 2\n\nPlanar: Yes", NUMBERED),
        ("1 2\n2 3\n1 3\n4 NaN", NUMBERED),
        ("from,to\na,b\nb,c\na,c\nd,#N/A", NAMED),
        ("from,to\nanna,bert\ncarla,NA", ["anna-bert"]),
        ("from,to\nEU,NA\nAS,EU", ["AS-EU", "EU-NA"]),
        ('"from","to"\n"anna","NA"\n"bert",NA', ["NA-anna"]),
    ],
)
def test_the_edges_are_those_meant(content, expected):
    assert edges(read(content)) == expected


@pytest.mark.parametrize(
    "content",
    [
        "1: 2\n2: 1\n\n1: 2 3\n2: 1\n3: 1\n",
        "1: 2\n2: 1\nGirth: none\n\n1: 2 3\n2: 1\n3: 1\nGirth: none\n",
        "0 1\n1 0\n\n0 1 1\n1 0 0\n1 0 0\n",
        "0 1 0\n1 0 0\n0 0 0\n0 1 1\n1 0 0\n1 0 0\n",
        "2\n2 1\n1 2\n3 2\n1 2\n1 3\n",
    ],
)
def test_several_graphs_stay_apart(content):
    notes = []
    assert edges(read(content, index=2)) == ["1-2", "1-3"]
    read(content, notes=notes)
    assert "holds 2 graphs" in " ".join(notes)


@pytest.mark.parametrize(
    ("content", "line"),
    [
        ("1 2\n2 3\n3 4\nedges 3", 4),
        ("a b\nb c\nname: x\nc d", 3),
        ("a b\nb c\nn = 3", 3),
        ("1 -> 2, 3\n2 -> 3, 4", 1),
        ("1,a\n2,b\n\nsource,target\n1,2", 5),
        ("foo([a, b], [b, c])", 1),
        ("1 2 5\n2 3 5\nmade by hand\n3 4 5", 3),
        ("ann eats rice\nbob eats corn\ncid eats peas", 1),
    ],
)
def test_the_first_line_that_does_not_fit_is_shown(content, line):
    with pytest.raises(InputError, match=f"line {line}: "):
        read(content)


def test_ends_and_format_override():
    assert edges(read("ann eats rice\nbob eats corn", ends=(1, 3))) == ["ann-rice", "bob-corn"]
    assert edges(read("from,to,via\na,b,c", ends="via,FROM")) == ["a-c"]
    assert "3-edges" in edges(read("1 2\n2 3\n3 4\nedges 3", format="edgelist"))
    with pytest.raises(InputError, match="columns are: from, to"):
        read("from,to\na,b", ends="from,too")


@pytest.mark.parametrize(
    ("header", "row"),
    [
        ("date,Edge Weight", "20200101,3"),
        ("year,strength", "1999,3"),
        ("when,n", "1600000123,3"),
        ("length,weightKg", "9,3"),
        ("lanes,length_km", "9,3"),
    ],
)
def test_the_weight_is_found_and_named(header, row):
    notes = []
    assert weights(read(f"from,to,{header}\na,b,{row}", notes=notes, weighted=True)) == {"a-b": 3}
    assert header.split(",")[1] in notes[0] and "column=" in notes[0]


@pytest.mark.parametrize(
    ("columns", "expected"),
    [
        ("length,cap_mw\ns,t,9,3", [("s", "t", 3)]),
        ("cost,seats\ns,t,9,3", [("s", "t", 3)]),
        ("min_capacity,max_capacity\ns,t,0,3", [("s", "t", 3)]),
        (
            "type,weight\ns,t,undirected,3\ns,t,Directed,1",
            [("s", "t", 3), ("t", "s", 3), ("s", "t", 1)],
        ),
        ("rev_cap,capacity\ns,t,1,3\ns,t,-1,2", [("s", "t", 3), ("t", "s", 1), ("s", "t", 2)]),
    ],
)
def test_the_arcs_are_those_meant(columns, expected):
    assert arcs(read("from,to," + columns, problem="flow")) == expected


def test_other_problems_are_refused_unless_trivial():
    limited = """graph [ directed 1 node [ id "s" ] node [ id "a" capacity {} ] node [ id "t" ]
    edge [ source "s" target "a" capacity 2 ] edge [ source "a" target "t" capacity 5 ] ]"""
    assert read(limited.format(2)).arc_count == 2
    skew = "%%MatrixMarket matrix coordinate real skew-symmetric\n2 2 1\n2 1 4"
    assert edges(read(skew)) == ["1-2"]
    for content, cause in [
        (limited.format(1), "node capacity"),
        ("from,to,lb,ub\ns,t,1,3", "line 2: the lower bound"),
        (skew, "skew"),
        ("from,to,year\ns,t,1999", "no capacity.*year.*unit=True"),
    ]:
        with pytest.raises(InputError, match=cause):
            read(content, problem="flow")


@pytest.mark.parametrize("twin", ["NEW YORK", "New  York", "NewYork", "New York."])
def test_labels_that_look_alike_get_a_note(twin):
    notes = []
    assert read(f"from,to\nNew York,a\n{twin},b", notes=notes).node_count == 4
    assert "look alike" in notes[0]
