"""Every writer against its reader, and every reader against damage."""

import json
import random
from dataclasses import replace
from decimal import Decimal

import networkx as nx
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from mmtool.formats.catalogue import FORMATS
from mmtool.formats.writing import instance_lines, written_labels
from reductions import Graph, InputError, Network, as_graph, as_network
from reductions.exact import Exact
from tests.mmtool.formats.support import arcs, read, terminals

WRITTEN = [name for name, format in FORMATS.items() if format.suffixes]
SEEDED = settings(derandomize=True, deadline=None, max_examples=40, database=None)
AWKWARD = ["=1+1", "'=x", "[red]", "\x1b[2J", "a b", " a", "#a", "%", "a,b", "a;b", '"', "'", "\\"]
AWKWARD += ["source", "target", "u", "v", "p", "c", "e", "->", "-", "a:", "{}", "(a)", "*", "NA"]
LABELS = st.sampled_from(AWKWARD) | st.integers(0, 9).map(str) | st.text(max_size=4)
AMOUNTS = st.integers(0, 10**20) | st.decimals(0, 1000, places=3)


@st.composite
def graphs(draw):
    labels = draw(st.lists(LABELS, min_size=1, max_size=6, unique=True))
    firsts = seconds = range(len(labels))
    left = None
    if draw(st.booleans()):
        labels += draw(st.lists(LABELS, min_size=1, max_size=6, unique=True))
        seconds, left = range(len(firsts), len(labels)), np.arange(len(labels)) < len(firsts)
    ends = draw(st.lists(st.tuples(st.sampled_from(firsts), st.sampled_from(seconds)), max_size=9))
    numbers = st.integers(1, 9) if draw(st.booleans()) else AMOUNTS | st.integers(-9, 9)
    weights = Exact.of([draw(numbers) for _ in ends]) if draw(st.booleans()) else None
    return Graph.simple(labels, ends, weights, left)


@st.composite
def networks(draw):
    labels = draw(st.lists(LABELS, min_size=2, max_size=6, unique=True))
    nodes = st.integers(0, len(labels) - 1)
    ends = np.array([(1, 0), *draw(st.lists(st.tuples(nodes, nodes), max_size=8))])
    return Network(labels, ends, Exact.of([draw(AMOUNTS) for _ in ends]), 0, 1)


def written(instance, format):
    """Return the file and the writer's notes, or None where it refuses for a stated reason."""
    notes = []
    try:
        lines = list(instance_lines(instance, format, notes.append))
    except InputError as error:
        assert format in ("csv", "tsv", "metis", "mtx")
        assert "hold" in str(error)
        return None
    return "".join(line + "\n" for line in lines), " ".join(notes)


def edge_table(graph, ordered, weighted):
    pairs = graph.pairs() if ordered else map(sorted, graph.pairs())
    numbers = graph.weights.numbers() if weighted else [1] * graph.edge_count
    return sorted(zip(map(tuple, pairs), numbers, strict=True))


@pytest.mark.parametrize("format", WRITTEN)
@SEEDED
@given(graph=graphs())
@pytest.mark.sampled
def test_a_graph_comes_back_but_for_what_the_writer_says_it_lost(format, graph):
    if (file := written(graph, format)) is None:
        return
    content, notes = file
    weighted = graph.weights is not None and "the weights" not in notes
    found = read(content, "g" + FORMATS[format].suffixes[0], weighted=weighted)
    sided = graph.left is not None and "two sides" not in notes
    if "numbered" in notes:
        numbering = 2 if "from 0" in notes else 1 if "each side" in notes else 0
        graph = replace(graph, labels=written_labels(graph)[numbering])
    assert edge_table(found, sided, weighted) == edge_table(graph, sided, weighted)
    assert (found.left is not None) == sided or not graph.edge_count
    if "isolated" not in notes:
        assert sorted(found.labels) == sorted(graph.labels)


@pytest.mark.parametrize("format", [name for name in WRITTEN if FORMATS[name].networks])
@SEEDED
@given(network=networks())
@pytest.mark.sampled
def test_a_network_comes_back_with_its_arcs_in_order(format, network):
    if (file := written(network, format)) is None:
        return
    content, notes = file
    if "numbered" in notes:
        network = replace(network, labels=written_labels(network)[0])
    found = read(content)
    assert (arcs(found), terminals(found)) == (arcs(network), terminals(network))


@pytest.mark.parametrize(
    ("format", "parse"),
    [
        ("gml", nx.parse_gml),
        ("graphml", nx.parse_graphml),
        ("json", lambda text: nx.node_link_graph(json.loads(text), edges="edges")),
    ],
)
def test_networkx_reads_what_we_write(format, parse):
    network = as_network([("s", "é &", Decimal("0.5")), ("s", "é &", 2), ("é &", "t", 1)], "s", "t")
    assert list(parse(written(network, format)[0]).edges(data="capacity")) == arcs(network)


@pytest.mark.parametrize("format", WRITTEN)
@pytest.mark.sampled
def test_damage_gives_an_instance_or_an_input_error(format):
    graph = as_graph([("1", "2", 3), ("2", "x y", 4), ("x y", "4", 5), ("4", "1", 6)], True)
    content, rng = written(graph, format)[0].encode(), random.Random(format)
    pieces = [b"", b"\n", b" ", b",", b'"', b"0", b"-1", b"9" * 25, b"[", b"<", b"\xff", b"#", b"."]
    refused = 0
    for _ in range(120):
        start = rng.randrange(len(content))
        stop = rng.choice([start, start + 1, start + 5, len(content)])
        options = rng.choice([{}, {"weighted": True}, {"problem": "flow"}, {"two_sided": True}])
        named = rng.choice([None, None, format, rng.choice(list(FORMATS))])
        try:
            found = read(
                content[:start] + rng.choice(pieces) + content[stop:], format=named, **options
            )
        except InputError:
            refused += 1
        else:
            ends = found.arcs if isinstance(found, Network) else found.edges
            assert ((ends >= 0) & (ends < found.node_count)).all()
    assert refused
