"""Listing the edges of other libraries' graphs and tables.

None of those libraries is imported. Each kind of object is recognised by its methods.
"""

from __future__ import annotations

import numbers
from collections.abc import Hashable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from decimal import Decimal
from typing import Any

import numpy as np

from reductions.aliases import GraphLike
from reductions.coordinates import of_attributes
from reductions.errors import InputError

Triple = tuple[Hashable, Hashable, object]

_END_COLUMNS = (("source", "target"), ("tail", "head"), ("from", "to"), ("u", "v"), ("src", "dst"))
_THIRD_FIELDS = (numbers.Real, Decimal, np.bool_, Mapping, type(None))


@dataclass(frozen=True, eq=False)
class Listing:
    """The edges of a caller's object, as pairs of indices in input order.

    `data` has the attributes or the number of each edge, or None. `node_data` has the attributes of
    the nodes. `keys` are the edge keys of a networkx multigraph. `only_column` is set if a table
    has exactly one column besides the ends, and names that column.

    `is_matrix` says that the edges are the entries of a square table. `is_part` says that they are
    only some edges of a larger graph; `node_data` is then not in the order of `labels`.
    """

    labels: Sequence[Hashable]
    ends: np.ndarray
    data: list[Any]
    directed: bool = True
    keys: Sequence[Hashable] | None = None
    only_column: Hashable | None = None
    node_data: Sequence[object] = ()
    is_matrix: bool = False
    is_part: bool = False

    def places(self) -> np.ndarray | None:
        """Return the coordinates in the nodes' attributes, if every node has some."""
        return None if self.is_part else of_attributes(self.node_data)

    def both_ways(self) -> Listing:
        """Return an arc each way for an undirected edge, and one for a loop."""
        if self.directed:
            return self
        origins = np.repeat(np.arange(len(self.ends)), 1 + (self.ends[:, 0] != self.ends[:, 1]))
        ends, is_reverse = self.ends[origins], np.diff(origins, prepend=-1) == 0
        ends[is_reverse] = ends[is_reverse, ::-1]
        data = [self.data[edge] for edge in origins.tolist()]
        keys = self.keys and [self.keys[edge] for edge in origins.tolist()]
        return replace(self, ends=ends, data=data, directed=True, keys=keys)


def listing(source: GraphLike, any_third_field: bool = False) -> Listing:
    """List a graph of networkx, igraph or rustworkx, an edge view, a data frame, or edges."""
    source = behind_view(source)
    if is_networkx(source):
        return _of_networkx(source)
    if is_networkx(owner := getattr(getattr(source, "_viewer", None), "_graph", None)):
        return _of_networkx(owner, source._nbunch, source._data or True, source._default)
    if hasattr(source, "get_edgelist"):
        return _of_igraph(source)
    if hasattr(source, "weighted_edge_list"):
        directed = hasattr(source, "in_degree")
        found = _indexed(source.weighted_edge_list(), source.node_indices(), directed)
        return replace(found, node_data=source.nodes())
    if hasattr(source, "columns"):
        return _of_frame(source)
    return _indexed(_triples(source, any_third_field))


def is_networkx(source: object) -> bool:
    """Say whether this is a networkx graph of any kind."""
    return hasattr(source, "is_multigraph")


def behind_view(source: GraphLike) -> GraphLike:
    """Return the networkx graph G if given `G.edges`, and any other object as it is.

    The view alone does not say whether its edges are directed, and a multigraph's keys in it would
    be mistaken for numbers on the edges.
    """
    owner = getattr(source, "_graph", None) if isinstance(source, Mapping) else None
    return owner if is_networkx(owner) else source


def _indexed(
    triples: Iterable[Triple], nodes: Iterable[Hashable] = (), directed: bool = True
) -> Listing:
    index = {node: place for place, node in enumerate(nodes)}
    ends, data = [], []
    for u, v, value in triples:
        try:
            ends.append((index.setdefault(u, len(index)), index.setdefault(v, len(index))))
        except TypeError:
            raise InputError(f"the ends of edge {(u, v)!r} are not hashable") from None
        data.append(value)
    return Listing(list(index), np.array(ends, dtype=np.int64).reshape(-1, 2), data, directed)


def _of_networkx(
    G: GraphLike, near: Any = None, data: Hashable = True, default: object = None
) -> Listing:
    edges = G.edges(near, data=data, default=default)
    found = _indexed(edges, G if near is None else (), G.is_directed())
    found = replace(found, node_data=[attributes for _, attributes in G.nodes(data=True)])
    found = replace(found, is_part=near is not None)
    if G.is_multigraph():
        return replace(found, keys=[key for *_, key in G.edges(near, keys=True)])
    return found


def _of_igraph(G: GraphLike) -> Listing:
    """List an igraph graph. The labels are the vertices' names if distinct, and else indices."""
    names = G.vs["name"] if "name" in G.vs.attributes() else []
    labels = names if None not in names and len(set(names)) == G.vcount() else range(G.vcount())
    ends = np.array(G.get_edgelist(), dtype=np.int64).reshape(-1, 2)
    data = _rows({name: G.es[name] for name in G.es.attributes()}, len(ends))
    node_data = _rows({name: G.vs[name] for name in G.vs.attributes()}, 0)
    return Listing(labels, ends, data, G.is_directed(), node_data=node_data)


def _rows(columns: Mapping[Hashable, list[object]], count: int) -> list[Any]:
    rows = zip(*columns.values(), strict=True)
    return [dict(zip(columns, row, strict=True)) for row in rows] or [None] * count


def _of_frame(frame: GraphLike) -> Listing:
    """Take a row for each edge, or a matrix whose rows and columns have the same names."""
    names = list(frame.columns)
    if len(names) < 2 or len(set(names)) < len(names):
        raise InputError("a data frame needs two columns for the ends, and no name twice")
    columns = {name: frame[name].to_list() for name in names}
    spelled = {str(name).lower(): name for name in names}
    ends = next(([spelled[u], spelled[v]] for u, v in _END_COLUMNS if {u, v} <= set(spelled)), None)
    index = list(getattr(frame, "index", ()))
    is_square = len(index) == len(names) and set(index) == set(names)
    if is_square and names not in ([0, 1], [0, 1, 2]):
        cells = ((u, v, x) for v in names for u, x in zip(index, columns[v], strict=True))
        entries = (cell for cell in cells if not _is_missing(cell[2]) and cell[2])
        return replace(_indexed(entries, index), is_matrix=True)
    if ends is None and _frame_could_be_matrix(np.asarray(frame.to_numpy()), names, index):
        raise InputError(
            "this data frame could be a matrix or a list of edges; name the columns of the ends "
            "source and target, or pass scipy.sparse.coo_array(frame) for a matrix"
        )
    tails, heads = (columns.pop(name) for name in ends or names[:2])
    found = _indexed(zip(tails, heads, _rows(columns, len(tails)), strict=True))
    if any(map(_is_missing, found.labels)):
        raise InputError("a row of the data frame lacks an end")
    return replace(found, only_column=next(iter(columns)) if len(columns) == 1 else None)


def _is_missing(cell: object) -> bool:
    """Say whether a cell is None, NaN or pandas' NA, for which `==` does not return a bool."""
    return cell is None or not isinstance(same := cell == cell, bool | np.bool_) or not same


def _frame_could_be_matrix(cells: np.ndarray, names: list[Hashable], index: list[Hashable]) -> bool:
    if cells.dtype.kind not in "biuf":
        return False
    if any(isinstance(row, str) for row in index):
        return True
    is_named = all(isinstance(name, str) for name in names)
    return len(names) > 3 or _is_binary(cells) or (not is_named and len(cells) == len(names))


def _is_binary(array: np.ndarray) -> bool:
    return len(array) > 1 and array.dtype.kind in "biuf" and bool(np.isin(array, (0, 1)).all())


def _triples(edges: GraphLike, any_third_field: bool) -> Iterator[Triple]:
    if isinstance(edges, str | bytes | Mapping) or not isinstance(edges, Iterable):
        raise InputError(
            "expected a networkx graph, an iterable of edges or a sparse matrix, "
            f"not {type(edges).__name__}; mmtool.read opens a file"
        )
    if isinstance(edges, np.ndarray):
        if edges.ndim == 2 and (
            len(edges) == edges.shape[1] or edges.shape[1] > 3 or _is_binary(edges)
        ):
            raise InputError(
                "this array could be a matrix or a list of edges; pass "
                "scipy.sparse.coo_array(array) for a matrix, or array.tolist() for edges"
            )
        edges = edges.tolist()
    for edge in edges:
        items = tuple(edge) if isinstance(edge, Iterable) else ()
        if getattr(edge, "_fields", ())[:1] == ("Index",):  # from a data frame's itertuples()
            items = items[1:]
        if len(items) == 2:
            yield items[0], items[1], None
        elif len(items) != 3 or isinstance(edge, str | bytes):
            raise InputError(f"an edge is (u, v) or (u, v, number), not {edge!r}")
        elif any_third_field or isinstance(items[2], _THIRD_FIELDS):
            yield items[0], items[1], items[2]
        else:
            raise InputError(f"the third field of edge {edge!r} is not a number")
