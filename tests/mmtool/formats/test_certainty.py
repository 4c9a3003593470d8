"""A file with two plausible readings is refused, and each flag that the refusal names works."""

import random
import shlex
from pathlib import Path

import networkx as nx
import numpy as np
import pytest

from reductions import InputError
from tests.mmtool.formats.support import arcs, edges, read, weights
from tests.mmtool.formats.test_binary import MATRIX, saved, workbook, zipped

TREES = ["oak elm", "elm fir", "fir yew", "yew oak", "yew ash"]
ROADS = [["from", "to"], ["a", "b"], ["b", "c"]]
VISITS = "".join(
    f"{'north' if k < 4 else 'south'},herb{k // 2 + k % 2 * 3},bee{k % 5}\n" for k in range(8)
)
TWO_MARGINS = "Order,Bird,fig,nut,pea\nA,jay,1,0,0\nA,tit,0,2,0\nB,owl,0,3,1\n"
AMBIGUOUS = {
    "a group first": ("match", "area,plant,guest\n" + VISITS),
    "a group without a header": ("match", VISITS),
    "a time first": ("match", "".join(f"{20 * k + 20} {k % 6} {(k + 1) % 6}\n" for k in range(9))),
    "numbers round a word": ("match", "1 red 2\n2 blue 3\n3 pink 4\n4 grey 1\n"),
    "an id and its name": ("match", "7,ann,chess\n7,ann,go\n8,bob,go\n9,cid,darts\n"),
    "a credit called source": ("match", "drug,target,source\np,q,web\nq,r,web\nr,s,book\n"),
    "a period": ("match", "who,firm,from,to\nann,x,1991,1995\nbob,y,1993,1995\n"),
    "numbered rows": ("match", "No,Bird,fig,nut\n1,jay,1,0\n2,tit,0,2\n3,owl,0,3\n"),
    "one header on two sheets": (
        "match",
        workbook(May=[["boy", "girl"], [1, 5], [2, 6]], June=[["boy", "girl"], [1, 5], [1, 6]]),
    ),
    "two plain members": ("match", zipped({"a.txt": "1 2\n3 4", "b.txt": "1 2\n2 3\n3 1"})),
    "two margins": ("match", TWO_MARGINS),
    "a lone first line": ("match", "\n".join(["this that", *TREES]).replace(" ", ",")),
    "two unknown numbers": ("match --weighted", "from,to,rain,wind\na,b,1,5\nb,c,3,9\n"),
    "two unnamed numbers": ("match --weighted", "a b 1 5\nb c 3 9\n"),
    "two capacities": ("flow", "from,to,capacity_am,capacity_pm\ns,t,1,2\n"),
    "two sheets": ("match", workbook(May=ROADS, June=[*ROADS, ["c", "d"], ["d", "e"]])),
    "two members": ("match", zipped({"one.txt": "a b\nb c", "2 two.dot": "graph {a -- b}"})),
    "two arrays": ("match", saved(np.savez, P=MATRIX, Q=np.ones((4, 4)))),
    "partners": ("match", "name,choice 1,choice 2\nann,bob,cid\nbob,ann,\ncid,bob,ann\n"),
}


@pytest.mark.parametrize("name", AMBIGUOUS)
def test_each_reading_has_a_line_with_a_flag_that_works(run, name):
    command, content = AMBIGUOUS[name]
    Path("input").write_bytes(content if isinstance(content, bytes) else content.encode())
    said = run(f"{command} input --quiet", 2).stderr.splitlines()
    assert len(said) == 3 and said[0].startswith("error: input")
    found = []
    for line in said[1:]:
        result = run.json(f"{command} input {line.partition(': ')[0]} -o answer.json")
        found.append((result["value"], result["instance"], result.get("edges")))
        if not shlex.split(line)[0].startswith("--format"):
            run("verify input answer.json")
    assert found[0] != found[1]


def test_the_library_names_arguments_and_a_sweep_keeps_one_line(run):
    with pytest.raises(InputError, match=r"\n  ends='area,plant': .*\n  ends='plant,guest': "):
        read(AMBIGUOUS["a group first"][1])
    Path("v.csv").write_text(VISITS)
    assert "ends: --ends 1,2: " in run("batch v.csv --csv", 2).stdout


def test_a_label_cannot_add_a_line_to_the_readings(run):
    Path("in.zip").write_bytes(zipped({"a\n\x1b[2J.txt": "a b\nb c", "b.txt": "x y\ny z"}))
    said = run("match in.zip", 2).stderr
    assert said.count("\n") == 3 and "\x1b" not in said


@pytest.mark.parametrize(
    "header", ["Links Rechts", "x y", "tree1 tree2", "host parasite", "from_tree to_tree"]
)
def test_a_header_shows_in_its_words_or_its_spelling(header):
    assert edges(read("\n".join([header, *TREES]))) == edges(read("\n".join(TREES)))


@pytest.mark.parametrize(
    ("content", "expected"),
    [
        ("Gene A,kind,Gene B\np,up,q\nr,up,s", ["p-q", "r-s"]),
        ("srcType,srcKey,dstType,dstKey\nt,p,u,q\nt,r,u,q", ["p-q", "q-r"]),
        ("Who,,Values\nhero,comic,pages\np,q,1\nr,q,2", ["p-q", "q-r"]),
        ("TARGETKEY,SOURCEKEY,VIA\nq,p,bus\nq,r,car", ["p-q", "q-r"]),
        (",,Style\nVertex 1,Vertex 2,Colour\np,q,red", ["p-q"]),
        ("id,first,second\n1,p,q\n2,q,r", ["p-q", "q-r"]),
        ("CCN1 ITGB1\nCCN2 ITGB1", ["CCN1-ITGB1", "CCN2-ITGB1"]),
        (",p,q,Alle\nx,1,2,3\ny,4,0,4\nz,0,0,0\nw,1,1,2", ["w-p", "w-q", "x-p", "x-q", "y-p"]),
        (",Shell,Total\nDE,1,0\nFR,0,1\nUK,1,0", ["DE-Shell", "FR-Total", "UK-Shell"]),
        ('a,"#REF!"', ["#REF!-a"]),
        ("home,away,goals1,goals2\np,q,1,0\nq,r,2,2", ["p-q", "q-r"]),
        ("player1,player2,rank1,rank2\np,q,4,7\nr,q,2,7", ["p-q", "q-r"]),
        ("2020-01-01,ann,rice\n2020-01-02,bob,rice", ["ann-rice", "bob-rice"]),
        ("1;1 1;2\n1;2 2;2", ["1;1-1;2", "1;2-2;2"]),
        ("Li,A Wu,B\nWu,B Ho,C", ["Ho,C-Wu,B", "Li,A-Wu,B"]),
        ("1,Rosa alba,5\n2,Rosa nana,7", ["1-Rosa alba", "2-Rosa nana"]),
        ("a x\nb y\nc z\na b\nb c", ["a-b", "a-x", "b-c", "b-y", "c-z"]),
        (",Sum,fig,nut\nNo. of visits,9,4,5\njay,1,1,0\ntit,2,0,2", ["jay-fig", "tit-nut"]),
    ],
)
def test_one_reading_explains_these(content, expected):
    assert edges(read(content)) == expected


def test_a_table_joins_its_columns_of_names():
    assert edges(read(TWO_MARGINS, format="table"))[:2] == ["A jay-fig", "A tit-nut"]


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("id,label\n1,a\n2,b", "table of nodes"),
        ('[{"id": 1, "name": "a"}]', "needs a"),
        ("1 0.5 2.5\n2 1.5 2.5\n3 2.5 0.5\n1 2 7\n2 3 9", "line 4: .*list of nodes"),
        (",,Rosa,Vicia\n,,alba,nana\nApis,una,1,0\nApis,duo,0,2\nOsmia,una,0,1", "margin"),
        ("a 0.5 2.5\nb 1.5 2.5\nc 2.25 0.5\nd 3.5 1.5", "column 2 .*measurements"),
        ("hero,comic,pages", "only line"),
        (",p,q,r\nx,1,0,NaN\ny,0,1,0\nz,0,0,1", "line 2: the entry 'NaN'"),
        ("a,b\nb,#REF!\n", "line 2: .*#REF!"),
        ("CCO ethanol\nCC(=O)C acetone", "SMILES"),
        ("name,smiles,mass\nwater,O,18", "SMILES"),
        ("x\n\n\n  2  1  0  0  0  0            999 V2000\n", "molfile"),
        ("@<TRIPOS>MOLECULE\nx", "MOL2"),
        ("2\nhydrogen\nH 0.0 0.0 0.0\nH 0.7 0.0 0.0", "XYZ"),
        ("InChI=1S/CH4/h1H4", "InChI"),
    ],
)
def test_what_is_no_list_is_refused_by_name(content, cause):
    with pytest.raises(InputError, match=cause):
        read(content)


def test_molecules_may_be_the_vertices_of_a_graph():
    assert read("CCO,CC=O\nCC=O,CC(=O)O").edge_count == 2


@pytest.mark.parametrize(
    ("name", "numbers", "doubt"),
    [
        ("osmid", [5, 3, 9, 1], "names one of: osmid"),
        ("way", [48210001, 48210074, 48213337, 48210111], "ids"),
        ("serial", [1, 2, 3, 4], "ids"),
        ("built", [1987, 1999, 2004, 1987], "dates"),
        ("lanes", [2, 2, 2, 2], "same on every edge"),
        ("maxspeed", [30, 50, 30, 70], "another kind"),
    ],
)
def test_ids_dates_and_constants_are_no_capacities_unless_named(name, numbers, doubt):
    rows = [f"s,t,{number}" for number in numbers]
    content = "\n".join([f"from,to,{name}", *rows])
    with pytest.raises(InputError, match=doubt):
        read(content, problem="flow")
    assert [arc[2] for arc in arcs(read(content, problem="flow", column=name))] == numbers
    content = "\n".join([f"from,to,{name},cars", *map("{},{}".format, rows, [7, 3, 8, 3])])
    assert [arc[2] for arc in arcs(read(content, problem="flow"))] == [7, 3, 8, 3]


def test_large_or_counted_numbers_are_capacities_where_nothing_speaks_against_it():
    for header, numbers in ("", [1234567, 7654321, 2222222, 9090901]), ("u,v,seats\n", range(1, 9)):
        content = header + "".join(f"s,t,{number}\n" for number in numbers)
        assert [arc[2] for arc in arcs(read(content, problem="flow"))] == list(numbers)


def test_a_weight_beside_a_time_or_its_own_copy_is_certain():
    for content in ("a b 1 1600000123\nb c 4 1600000321", "from,to,p,q\na,b,1,1\nb,c,4,4"):
        assert weights(read(content, weighted=True)) == {"a-b": 1, "b-c": 4}


def test_the_part_that_holds_a_graph_is_taken():
    nodes, square = [["id", "size"], ["a", 2], ["b", 7]], [["", *"ab"], ["a", 0, 1], ["b", 1, 0]]
    sizes = [["", "mass", "span"], ["a", 2, 3], ["b", 7, 4]]
    assert edges(read(workbook(One=nodes, Two=sizes, Three=square))) == ["a-b"]
    assert edges(read(workbook(One=ROADS, Copy=ROADS), format="edgelist")) == ["a-b", "b-c"]
    files = {"x/towns.csv": "id,size\na,2\nb,7", "x/licence_plates.csv": "from,to\na,b"}
    assert edges(read(zipped(files | {"x/README_1.txt": "a b\nb c", "x/.old/y": "a b\nb c"}))) == [
        "a-b"
    ]
    assert edges(read(zipped(files), member="towns.csv", ends="1,2")) == ["2-a", "7-b"]
    with pytest.raises(InputError, match="unpack"):
        read(zipped({"towns.csv": files["x/towns.csv"], "graph.pkl": b"\x80\x04\x00"}))


@pytest.mark.parametrize("seed", range(150))
def test_a_plain_list_in_any_style_is_read_rightly(seed):
    rng = random.Random(seed)
    graph = nx.connected_watts_strogatz_graph(rng.randint(6, 30), 4, 0.5, seed=seed)
    label = rng.choice([str, "v{}".format, lambda v: chr(97 + v % 26) * (3 + v // 26)])
    extra = rng.choice([[], ["weight"], ["weight", "sign"], ["sign"]])
    cell = {"weight": lambda: str(rng.randint(1, 40)), "sign": lambda: rng.choice(["pos", "neg"])}
    rows = [[label(u), label(v), *(cell[name]() for name in extra)] for u, v in graph.edges]
    expected = sorted("-".join(sorted(row[:2])) for row in rows)
    rows[:0] = rng.choice([[], [["source", "target", *extra]], [["Winner", "Loser", *extra]]])
    assert edges(read("\n".join(map(rng.choice(" ,;\t").join, rows)))) == expected
