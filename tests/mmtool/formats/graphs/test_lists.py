"""Edge lists, adjacency lists and CSV, as people save and type them."""

import io
from decimal import Decimal

import networkx as nx
import pytest

from reductions import Graph, InputError
from tests.mmtool.formats.support import arcs, edges, read, terminals, weights

PATH = ["a-b", "b-c", "c-d"]


@pytest.mark.parametrize(
    "content",
    [
        "a b\nb c\nc d",
        "  a \t b\n\nb\tc  \n c d\n\n",
        "a\tb\nb c\nc\t\td\n",
        "# it's \"odd\n% more\n// too\na b # first, yes\nb c\nc d #3\n",
        "a,b\nb,c\nc,d\n",
        "a, b\nb , c\n,\nc,d,\n",
        "a|b\nb|c\nc|d\n",
        "```csv\na,b\nb,c\nc,d\n```\n",
        "a b;\nb c;\nc d;\n",
        "a -> b\nb -> c\nc -> d\n",
        "a--b\nb--c\nc--d\n",
        "a - b\nb - c\nc - d\n",
        "('a', 'b'),\n('b', 'c'),\n('c', 'd')\n",
        '"a" b\nb "c"\n\'c\' d\n',
        "a\xa0b\nb c\nc d\n",
        "a b {}\nb c {'weight': 2, 'x': 'p q'}\nc d {}\n",
        "Source,Target\na,b\nb,c\nc,d\n",
        "u v\na b\nb c\nc d\n",
        "source,target\na,b\nsource,target\nb,c\nc,d\n",
        "My graph\nsource target\na b\nb c\nc d\n",
        "node_1;node_2\na;b\nb;c\nc;d\n",
        "WEIGHT,TO,FROM\n1,b,a\n2,c,b\n3,d,c\n",
        "Id,Source,Target,Type\n0,a,b,x\n1,b,c,x\n2,c,d,x\n",
        ",source,target\n0,a,b\n1,b,c\n2,c,d\n",
        ",one,other\n0,a,b\n1,b,c\n2,c,d\n",
        '"from" "to"\n"1" "a" "b"\n"2" "b" "c"\n"3" "c" "d"\n',
        "sep=;\nsource;target\na;b\nb;c\nc;d\n",
        "Friends, 2024\n\nsource,target\na,b\nb,c\nc,d\n",
        "Our friends,,\n,,\n,source,target\n,a,b\n,b,c\n,c,d\n",
        "The roads of the town\nfrom to\na b\nb c\nc d\n",
        "hero,comic,pages\na,b,1\nb,c,2\nc,d,3\n",
        "4 3\na b\nb c\nc d\n",
        "a: b\nb: a, c\nc: [b, d]\nd:\n",
        "b a c\nc d\na\nd\n",
        '[["a", "b"], ["b", "c"], ["c", "d"]]',
    ],
)
def test_every_spelling_gives_the_same_graph(content):
    assert edges(read(content)) == PATH


@pytest.mark.parametrize(
    ("content", "labels"),
    [
        ("007 7\n7 7.0\n", ["007", "7", "7.0"]),
        ("NA,nan\nnan,null\n", ["NA", "nan", "null"]),
        ('"Doe, J.",New York\nNew York,"say ""hi"""\n', ["Doe, J.", "New York", 'say "hi"']),
        ("New York\tLos Angeles\nLos Angeles\tO'Hare\n", ["New York", "Los Angeles", "O'Hare"]),
        ('5" disk,x\nx,3" disk\n', ['5" disk', "x", '3" disk']),
        ("[red],[blue]\n[blue],=1+1\n", ["[red]", "[blue]", "=1+1"]),
        ("[red] [blue]\n[blue] #tag\n", ["[red]", "[blue]", "#tag"]),
        ("(0, 0) (0, 1) {}\n(0, 1) (1, 1) {}\n", ["(0, 0)", "(0, 1)", "(1, 1)"]),
        ("2147483648 5\n5 99999999999999999999\n", ["2147483648", "5", "99999999999999999999"]),
        (f"{'x' * 40}1 {'x' * 40}2\n{'x' * 40}2 y\n", ["x" * 40 + "1", "x" * 40 + "2", "y"]),
        ("source sink 5\nsink other 2\n", ["source", "sink", "other"]),
        ("from to2\nto2 w\n", ["from", "to2", "w"]),
        ("u v\nv w\n", ["u", "v", "w"]),
        ("p q\nq c\n", ["p", "q", "c"]),
        ("node1 node2\nnode2 node3\n", ["node1", "node2", "node3"]),
    ],
)
def test_labels_stay_as_the_file_spells_them(content, labels):
    graph = read(content)
    assert list(graph.labels) == labels
    assert graph.edges.tolist() == [[0, 1], [1, 2]]


def test_loops_repeats_and_unused_weights_are_each_mentioned_once():
    notes = []
    graph = read("1 2 5\n2 1 5\n3 3 1\n3 3 1\n2 3 1\n", notes=notes)
    assert edges(graph) == ["1-2", "2-3"]
    assert graph.weights is None
    assert len(notes) == 2
    assert "column 3 (weighted=True" in notes[0]
    assert "2 loops and 1 repeated" in notes[1]


def test_a_first_line_of_counts_is_announced_and_can_be_overruled():
    notes = []
    graph = read("5 2\n1 2\n2 3\n", notes=notes)
    assert (graph.node_count, edges(graph)) == (5, ["1-2", "2-3"])
    assert "header=False" in notes[0]
    assert edges(read("5 2\n1 2\n2 3\n", header=False)) == ["1-2", "2-3", "2-5"]


def test_a_first_line_that_cannot_be_counts_is_an_edge():
    assert edges(read("1 2\n2 3\n3 1\n")) == ["1-2", "1-3", "2-3"]


def test_an_unknown_header_is_announced_and_can_be_overruled():
    notes = []
    assert len(edges(read("hero,comic\na,b\nb,c\n", notes=notes))) == 3
    assert "header=True" in notes[0]
    assert edges(read("hero,comic\na,b\nb,c\n", header=True)) == ["a-b", "b-c"]


@pytest.mark.parametrize(
    ("content", "options"),
    [("% bip unweighted\n% 3 2 2\n1 1\n1 2\n2 1\n", {}), ("1 1\n1 2\n2 1\n", {"two_sided": True})],
)
def test_two_sides_may_both_count_from_one(content, options):
    graph = read(content, **options)
    assert (graph.node_count, edges(graph)) == (4, ["1-1", "1-2", "2-1"])


@pytest.mark.parametrize(
    "content", ["source,target\n", "p edge 3 0\n", "3 0\n", "# Nodes: 3 Edges: 0\n"]
)
def test_a_declared_graph_may_have_no_edges(content):
    assert read(content).edge_count == 0


@pytest.mark.parametrize(
    "content",
    [
        "a b 1.5\nb c 1200\n",
        "a b 1,5\nb c 1200\n",
        "a;b;1,5\nb;c;1.200,0\n",
        'a,b,1.5\nb,c,"1,200"\n',
        "a\tb\t15e-1\nb\tc\t+1.2E3\n",
        "time,from,to,Cost (EUR)\n9,a,b,1.50\n9,b,c,1200\n",
        "a b {'weight': np.float64(1.5)}\nb c {'weight': 1200}\n",
    ],
)
def test_numbers_are_exact_in_every_notation(content):
    assert weights(read(content, weighted=True)) == {"a-b": Decimal("1.5"), "b-c": 1200}


def test_column_picks_the_numbers():
    content = "from,to,km,minutes\na,b,1,7\n"
    assert weights(read(content, weighted=True, column="Minutes")) == {"a-b": 7}
    assert weights(read("a b 1 7\n", weighted=True, column="4")) == {"a-b": 7}


def test_a_capacity_column_makes_a_network():
    content = "capacity;head;tail\n0,1;a;s\n2;t;a\n2;t;a\n"
    assert arcs(read(content)) == [("s", "a", Decimal("0.1")), ("a", "t", 2), ("a", "t", 2)]
    assert isinstance(read(content, problem="matching"), Graph)
    assert isinstance(read("s a 1\na t 2\n"), Graph)


@pytest.mark.parametrize(
    ("content", "expected"),
    [
        ("a s 1\ns t 1\nt a 1\n", ("s", "t")),
        ("Sink Source 1\nSource Sink 1\n", ("Source", "Sink")),
        ("x y 1\ny z 1\n", ("x", "z")),
        ("s 1 5\n1 2 3\n2 t 4\n", ("s", "t")),
        ("3 2 3 1\n1 2 5\n2 3 5\n", ("3", "1")),
    ],
)
def test_default_terminals_are_found_and_announced(content, expected):
    notes = []
    assert terminals(read(content, problem="flow", notes=notes)) == expected
    assert notes


@pytest.mark.parametrize(
    ("content", "options", "message"),
    [
        ("", {}, "empty"),
        (" \n\n", {}, "empty"),
        ("# nothing\n", {}, "only comments"),
        ("this is not a graph\n", {}, "line 1: .*not an edge"),
        ("a b\nb c\nc,d\n", {}, "line 3: an edge needs two"),
        ("[[0, 1, 0], [1, 0, 1], [0, 1, 0]]", {}, "could be a matrix"),
        ("a b\nc\n", {}, "line 2: an edge needs two"),
        ("1 2\n2 3\n3\n", {}, "line 3: an edge needs two"),
        ("a,b\n,c\nc,d\n", {}, "line 2: .*empty"),
        ("a b\nNew York c\nc d\n", {}, "line 2: .*quotes"),
        ("source,target\nDoe, J.,b\nb,c\n", {}, "line 2: .*quotes"),
        ('a,b\n"c,d\ne,f\n', {}, "line 2: .*not closed"),
        ("# Nodes: 4 Edges: 3\n1 2\n2 3\n", {}, "line 1: .*cut short"),
        ("% sym unweighted\n% 3 4 4\n1 2\n", {}, "line 2: .*cut short"),
        ("4 3\n1 2 5\n2 3 5\n", {}, "line 1: .*cut short"),
        ("a b\n", {"weighted": True}, "no weight"),
        ("a b 1\nb c\n", {"weighted": True}, "line 2: .*no weight"),
        ("a b 1\nb c x\n", {"weighted": True}, "line 2: .*'x' is not a number"),
        ("a\tb\t1,200\n", {"weighted": True}, "line 1: .*ambiguous"),
        ("a b 1e999999999\n", {"weighted": True}, "line 1: .*out of range"),
        ("s a 1\na t -2\n", {"problem": "flow"}, "line 2: .*negative"),
        ("s a nan\na t 2\n", {"problem": "flow"}, "line 1: .*finite"),
        ("s a 1\na t nan\n", {"problem": "flow"}, "line 2: .*finite"),
        ("s t\n", {"problem": "flow"}, "no capacity"),
        ("s t 1\n", {"source": "x"}, "source 'x' is not a node"),
        ("s t 1\n", {"source": "t"}, "same node"),
        ("a b 1\nb a 1\n", {"problem": "flow"}, "source= and sink="),
        ("a b 1\n", {"weighted": True, "column": "km"}, "no column 'km'"),
        ("a b\n", {"format": "dto"}, "unknown format"),
        ("a b\n", {"index": 2}, "no graph 2"),
    ],
)
def test_faults_name_the_file_the_line_and_the_cause(content, options, message):
    with pytest.raises(InputError, match="input.*" + message):
        read(content, **options)


def test_a_regular_adjacency_list_is_not_taken_for_weights():
    notes = []
    assert read("0 1 2 3\n1 0 2 3\n2 0 1 3\n3 0 1 2\n", notes=notes).edge_count == 6
    assert "format='edgelist'" in notes[0]


def test_weights_that_look_like_vertices_are_not_taken_for_neighbours():
    assert edges(read("1 2 3\n2 3 4\n3 4 1\n4 1 2\n")) == ["1-2", "1-4", "2-3", "3-4"]


@pytest.mark.parametrize("content", ["1,2.0\n2,3.0\n", "a,New York\nNew\xa0York,a\n"])
def test_labels_that_look_alike_are_mentioned(content):
    notes = []
    read(content, notes=notes)
    assert any("look alike" in note for note in notes)


@pytest.mark.parametrize(
    "content",
    ["person1 job1\nperson2 job2\n", "a b\nstart end\n", "x y\nfrom to\nto x\n", "u v\n"],
)
def test_edges_that_sound_like_a_header_are_kept(content):
    assert read(content).edge_count == content.count("\n")


@pytest.mark.parametrize("write", [nx.write_adjlist, nx.write_edgelist, nx.write_pajek])
def test_random_graphs_that_networkx_writes(write):
    for seed in range(25):
        graph = nx.relabel_nodes(nx.gnm_random_graph(7, 1 + seed // 2, seed), "node{}".format)
        write(graph, file := io.BytesIO())
        assert edges(read(file.getvalue())) == sorted("-".join(sorted(e)) for e in graph.edges)
