"""Files of a million edges or more, which are written without building a graph."""

import numpy as np

from benchmarks.instances import REPORTING_SEEDS


def random_graph(rng, edges):
    return "", rng.integers(edges // 5, size=(edges, 2))


def two_sided(rng, edges):
    return "", rng.integers(edges // 10, size=(edges, 2)) + np.array([0, edges // 10])


def network(rng, nodes, ends):
    """The terminals are the first node and the last, and the capacities are from 1 to 10."""
    head = f"p max {nodes} {len(ends)}\nn 1 s\nn {nodes} t\n"
    return head, np.column_stack([ends + 1, rng.integers(1, 11, len(ends))])


def general(rng, arcs):
    return network(rng, arcs // 15, rng.integers(arcs // 15, size=(arcs, 2)))


def layered(rng, arcs, width=1000):
    """Each node has three arcs to the next layer."""
    tails = np.repeat(np.arange(arcs // 3), 3)
    inner = np.column_stack([tails, (tails // width + 1) * width + rng.integers(width, size=arcs)])
    sink, layer = arcs // 3 + width + 1, np.arange(width)
    first = np.column_stack([0 * layer, layer + 1])
    last = np.column_stack([sink - 1 - layer, 0 * layer + sink])
    return network(rng, sink + 1, np.vstack([first, inner + 1, last]))


def write(file, make, size):
    """Write what one of the functions above returns: the first lines, and a row for each edge."""
    head, rows = make(np.random.default_rng(REPORTING_SEEDS[0]), size)
    line = "a " * bool(head) + " ".join(["{}"] * rows.shape[1]) + "\n"
    with file.open("w") as stream:
        stream.write(head)
        for part in np.array_split(rows, 100):
            stream.writelines(map(line.format, *part.T.tolist()))
    return file
