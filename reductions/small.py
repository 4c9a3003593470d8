"""Every small instance, for `check`."""

from __future__ import annotations

import itertools
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace

import numpy as np

from reductions.aliases import Instance
from reductions.errors import InputError
from reductions.exact import Exact, Number
from reductions.names import TRAITS
from reductions.problems import matrix_domination
from reductions.problems.adapters import as_graph
from reductions.problems.catalogue import is_built_in
from reductions.problems.graph import Graph
from reductions.problems.models.cnf import Cnf
from reductions.problems.network import Network
from reductions.problems.problem import Problem

_ATLAS_VERTICES = 7
# There are 88,642 small formulas on four variables, and over two million on five.
_MOST_VARIABLES = 4


def small_graphs(vertices: int, weights: Sequence[Number] = ()) -> Iterator[Graph]:
    """Yield every graph on at most this many vertices, up to isomorphism.

    Parameters
    ----------
    vertices : int
        At most 7. They are called 0, 1, ...
    weights : sequence of numbers, optional
        Each graph then comes with every choice of them.

    Yields
    ------
    Graph

    Raises
    ------
    InputError
        Beyond 7 vertices.

    Examples
    --------
    >>> sum(1 for graph in small_graphs(4))
    19
    """
    import networkx as nx

    if vertices > _ATLAS_VERTICES:
        raise InputError(f"small_graphs lists graphs on up to {_ATLAS_VERTICES} vertices")
    graphs = (as_graph(G) for G in nx.graph_atlas_g() if len(G) <= vertices)
    if not weights:
        return graphs
    return (
        replace(graph, weights=Exact.of(choice))
        for graph in graphs
        for choice in itertools.product(weights, repeat=graph.edge_count)
    )


def small_networks(nodes: int, arcs: int, capacities: Sequence[Number] = (1,)) -> Iterator[Network]:
    """Yield every network on this many nodes with at most this many arcs, up to isomorphism.

    The nodes are called "s", "t", 2, 3, ... Cycles, parallel arcs and return arcs occur; loops do
    not.

    Parameters
    ----------
    nodes, arcs : int
    capacities : sequence of numbers
        Each arc takes each of them.

    Yields
    ------
    Network

    Raises
    ------
    InputError
        Below two nodes.

    Examples
    --------
    >>> sum(1 for network in small_networks(2, 2))
    6
    """
    if nodes < 2:
        raise InputError("a network has at least two nodes")
    labels = ["s", "t", *range(2, nodes)]
    pairs = itertools.permutations(range(nodes), 2)
    possible = [(*pair, kind) for pair in pairs for kind in range(len(capacities))]
    renamings = [(0, 1, *inner) for inner in itertools.permutations(range(2, nodes))]
    for count in range(arcs + 1):
        for chosen in itertools.combinations_with_replacement(possible, count):
            images = (sorted((new[u], new[v], kind) for u, v, kind in chosen) for new in renamings)
            if all(list(chosen) <= image for image in images):
                rows = np.array(chosen, dtype=np.int64).reshape(-1, 3)
                numbers = Exact.of(capacities[kind] for kind in rows[:, 2])
                yield Network(labels, rows[:, :2], numbers, source=0, sink=1)


def small_matrices(rows: int, columns: int) -> Iterator[Graph]:
    """Yield every matrix of zeros and ones of this shape, up to the order of its rows.

    Parameters
    ----------
    rows, columns : int

    Yields
    ------
    Graph
        Two-sided, with an edge for each 1.

    Examples
    --------
    >>> sum(1 for matrix in small_matrices(2, 2))
    10
    """
    patterns = itertools.product((0, 1), repeat=columns)
    for chosen in itertools.combinations_with_replacement(patterns, rows):
        yield matrix_domination.adapt(np.array(chosen).reshape(rows, columns))


def small_formulas(
    variables: int, clauses: int, lengths: Sequence[int] | None = None
) -> Iterator[Cnf]:
    """Yield every formula on this many variables with at most this many different clauses.

    No clause has a variable twice. Formulas with fewer clauses come first, and among those the ones
    with fewer literals. Renamed and negated variables count as different, since a rule may well
    treat them differently by mistake.

    Parameters
    ----------
    variables, clauses : int
    lengths : sequence of int, optional
        The lengths that a clause may have. By default it may have any, and may be empty.

    Yields
    ------
    Cnf

    Examples
    --------
    >>> [formula.clauses for formula in small_formulas(1, 2, lengths=[1])]
    [(), ((1,),), ((-1,),), ((1,), (-1,))]
    """
    possible = [
        clause
        for length in (range(variables + 1) if lengths is None else sorted(set(lengths)))
        for chosen in itertools.combinations(range(1, variables + 1), length)
        for clause in itertools.product(*((variable, -variable) for variable in chosen))
    ]
    for count in range(clauses + 1):
        formulas = itertools.combinations(possible, count)
        for formula in sorted(formulas, key=lambda one: sum(map(len, one))):
            yield Cnf(variables, formula)


def small_instances(problem: Problem, size: int | None = None) -> Iterable[Instance]:
    """Return the instances of a built-in problem with up to `size` vertices, nodes or variables.

    A formula has up to 4 clauses, or up to 3 on three variables or more. Since none of those with
    three literals in each clause is unsatisfiable, all of that kind on three variables are added.
    """
    if not is_built_in(problem) or TRAITS[problem.name].instance == "export":
        raise InputError(f"there is no list of the small instances of {problem.name}; give some")
    if TRAITS[problem.name].instance == "formula":
        if size is not None and size > _MOST_VARIABLES:
            raise InputError(f"the small formulas have up to {_MOST_VARIABLES} variables")
        return _formulas_up_to(3 if size is None else size)
    if TRAITS[problem.name].instance == "network":
        return small_networks(4 if size is None else size, 4, (1, 2))
    if problem.name == "matrix-domination":
        return small_matrices(*[3 if size is None else size] * 2)
    return small_graphs(6 if size is None else size)


def _formulas_up_to(variables: int) -> Iterator[Cnf]:
    for count in range(variables + 1):
        yield from small_formulas(count, 4 if count < 3 else 3)
        if count == 3:
            yield from (formula for formula in small_formulas(3, 8, [3]) if len(formula) > 3)
