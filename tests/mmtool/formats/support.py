"""Reading a file's content in one call, and comparing instances by their labels."""

import tempfile
from pathlib import Path

import mmtool
from reductions import Network


def read(content, name="input", notes=None, **options):
    """Save text or bytes under `name` and read it; `notes` collects what the reader says."""
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, name)
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return mmtool.read(path, note=False if notes is None else notes.append, **options)


def edges(graph):
    """Return the edges as sorted "u-v" words; (left, right) in a two-sided graph."""
    order = sorted if graph.left is None else list
    return sorted("-".join(order(pair)) for pair in graph.pairs())


def weights(graph):
    """Return each edge's weight by its "u-v" word."""
    order = sorted if graph.left is None else list
    words = ["-".join(order(pair)) for pair in graph.pairs()]
    return dict(zip(words, graph.weights.numbers(), strict=True))


def arcs(network):
    """Return (tail, head, capacity) in order."""
    assert isinstance(network, Network)
    capacities = network.capacities.numbers()
    return [(*network.ends(arc), capacities[arc]) for arc in range(network.arc_count)]


def terminals(network):
    """Return the labels of the source and the sink."""
    return network.labels[network.source], network.labels[network.sink]
