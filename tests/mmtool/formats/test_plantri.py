"""planar_code and its ASCII form, alone and as streams. networkx gives the graphs."""

import json
import struct
from pathlib import Path

import networkx as nx
import pytest

import mmtool
from mmtool.formats.graphs import plantri
from reductions import InputError
from tests.mmtool.formats.support import read

GRAPHS = [nx.dodecahedral_graph(), nx.path_graph(3), nx.wheel_graph(9), nx.octahedral_graph()]
LARGE = [nx.circular_ladder_graph(40), nx.path_graph(256), nx.cycle_graph(1280)]


def planar_code(graphs, order=None, header=b">>planar_code<<"):
    code = header
    for graph in graphs:
        numbers = [len(graph), *(u + 1 for v in sorted(graph) for u in [*graph[v], -1])]
        is_long = order is not None and len(graph) > 8
        code += (
            b"\0" + struct.pack(f"{order}{len(numbers)}H", *numbers) if is_long else bytes(numbers)
        )
    return code


def letters(graphs):
    def lists(graph):
        return ",".join("".join(chr(97 + u) for u in graph[v]) for v in sorted(graph))

    return "".join(f"{len(graph)} {lists(graph)}\n" for graph in graphs).encode()


FORMS = {
    "short": (GRAPHS, planar_code(GRAPHS)),
    "joined": (GRAPHS, planar_code(GRAPHS[:1]) + planar_code(GRAPHS[1:])),
    "stated": (GRAPHS + LARGE, planar_code(GRAPHS + LARGE, "<", b">>planar_code le<<")),
    "little": (GRAPHS + LARGE, planar_code(GRAPHS + LARGE, "<")),
    "big": (GRAPHS + LARGE, planar_code(GRAPHS + LARGE, ">")),
    "letters": (GRAPHS, letters(GRAPHS)),
}


def pairs(edges):
    return sorted(map(sorted, edges))


@pytest.mark.parametrize("form", FORMS)
def test_each_graph_of_a_file(form):
    graphs, content = FORMS[form]
    for index, graph in enumerate(graphs, 1):
        found = read(content, index=index)
        assert pairs(found.edges.tolist()) == pairs(graph.edges)
        assert found.labels[0] == ("a" if form == "letters" else "1")


@pytest.mark.parametrize("size", [1, 7, 1000])
def test_a_stream_may_be_cut_anywhere(size):
    graphs, content = GRAPHS + LARGE[:1], planar_code(GRAPHS + LARGE[:1], ">")
    pieces = [content[start : start + size] for start in range(0, len(content), size)]
    lines = map(plantri.as_graph6, plantri.planar_graphs(pieces))
    for line, graph in zip(lines, graphs, strict=True):
        found = (nx.from_sparse6_bytes if line[:1] == b":" else nx.from_graph6_bytes)(line)
        assert pairs(found.edges) == pairs(graph.edges)


@pytest.mark.parametrize(
    "content", [planar_code(GRAPHS, header=b""), letters(GRAPHS)], ids=range(2)
)
def test_a_sweep_solves_each_graph_and_its_rows_verify(run, content):
    Path("all.pc").write_bytes(content)
    lines = run("batch all.pc --threads 1").stdout.splitlines()
    for line, graph in zip(lines, GRAPHS, strict=True):
        assert json.loads(line)["value"] == mmtool.minimum_maximal_matching(graph).value
        Path("row.json").write_text(line)
        run("verify all.pc row.json")


def test_a_bad_graph_gets_its_row_after_the_good_ones(run):
    Path("cut.pc").write_bytes(planar_code(GRAPHS)[:-3])
    Path("bad.txt").write_bytes(letters(GRAPHS[:1]) + b"3 b,ac,a\n" + letters(GRAPHS[:1]))
    rows = map(json.loads, run("batch cut.pc bad.txt --threads 1").stdout.splitlines())
    errors = {place: row["error"] for place, row in enumerate(rows) if "error" in row}
    assert list(errors) == [3, 5] and "graph 4" in errors[3] and "in return" in errors[5]


def test_a_loop_counts_and_a_stray_neighbour_is_refused():
    looped = b">>planar_code<<" + bytes([2, 1, 1, 2, 2, 0, 1, 1, 0])
    assert read(looped).loops.tolist() == [0] and read(looped).edge_count == 1
    with pytest.raises(InputError, match="beyond"):
        read(b">>planar_code<<" + bytes([2, 3, 0, 1, 0]))
