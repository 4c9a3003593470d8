"""Matrices and lists of edges in numpy's .npz and MATLAB's .mat. Nothing is ever unpickled."""

from __future__ import annotations

import io
import re
import warnings
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np
from scipy import sparse

from mmtool.formats import limits
from mmtool.formats.binary import matlab
from mmtool.formats.errors import FormatError, ambiguity, counted, excerpt, flag
from mmtool.formats.graphs import edgelist
from mmtool.formats.options import Options
from mmtool.formats.records import Numbered, Records, two_sides
from mmtool.formats.text import names
from mmtool.formats.text.fields import Fields
from mmtool.formats.text.source import Text

Matrix = Any  # an array of numpy or of scipy.sparse
_ADJACENCY_NAMES = ("adj", "adjmatrix", "adjacency", "adjacencymatrix")
_MATRIX_NAMES = ("a", "problema", *_ADJACENCY_NAMES, "network", "w")
_LIST_NAMES = ("edges", "edgeindex", "edgelist", "links", "arcs")
_NUMBER_NAMES = ("data", *names.CAPACITY, *names.WEIGHT, "attr", "val", "values")
# Data sets for machine learning keep such matrices of the nodes beside the graph.
_NODE_DATA = re.compile(r"(node)?(attr|feat|label|coord|pos|embedding).*|.*masks?|x|y|xy")


def read(text: Text, options: Options) -> Records:
    """Read one variable. Vertices count from 0 for numpy, and from 1 for MATLAB."""
    is_matlab = text.binary == "mat"
    try:
        with warnings.catch_warnings(action="ignore"):
            found = dict(_of_matlab(text.raw) if is_matlab else _of_numpy(text.raw))
        found |= dict(_assembled(found))
        name = _chosen(found, options.sheet, text)
        matrix = found[name]
        limits.declared_vertices(str(max(matrix.shape)), None)
        if hasattr(matrix, "check_format"):
            matrix.check_format(full_check=True)
    except (FormatError, MemoryError):
        raise
    except Exception as error:  # Damage can show as almost any error of numpy or scipy.
        raise FormatError(
            f"the {text.binary} file is damaged or cut short ({error!s:.200})"
        ) from None
    if matrix.ndim > 2:
        shape = " x ".join(map(str, matrix.shape))
        cause = f"{excerpt(name)} has {matrix.ndim} dimensions ({shape})"
        raise FormatError(f"{cause}; save the matrix of one graph")
    if isinstance(matrix, np.ndarray) and (edges := _as_list(name, matrix, options)) is not None:
        which = "row" if edges is matrix else "column"
        text.note(f"read each {which} of {excerpt(name)} as an edge")
        return _of_list(edges, found, options, text)
    if (
        isinstance(matrix, np.ndarray) and matrix.dtype.kind in "fiu"
    ):  # scipy takes only some types.
        matrix = matrix.astype(
            np.promote_types(matrix.dtype, "f4" if matrix.dtype.kind == "f" else "u1")
        )
    return _of_matrix(sparse.coo_array(matrix), int(is_matlab), options, text)


def _of_list(edges: np.ndarray, found: dict[str, Matrix], options: Options, text: Text) -> Records:
    """Read rows of `u v [number]`. Other vectors with an entry for each edge become columns."""
    lines = "".join(" ".join(_spelled(row)) + "\n" for row in edges)
    plain = replace(options, header=False, format="edgelist")
    records = edgelist.read(Text(lines.encode(), "", text.note), plain)
    for name, value in found.items():
        is_number = names.find_word([name], _NUMBER_NAMES)
        if is_number and value.shape == (len(records.ends),):
            records.values[name] = Fields.of(_spelled(value), [0] * len(value))
        elif (
            names.normal(name) == "numnodes"
            and value.size == 1
            and value.sum() > len(records.labels)
        ):
            text.note(f"left out the nodes that {excerpt(name)} counts, but that are in no edge")
    return records


def _of_numpy(raw: bytes) -> Iterator[tuple[str, Matrix]]:
    with np.load(io.BytesIO(raw), allow_pickle=False) as stored:
        if {"format", "shape", "data"} <= set(stored):
            yield "matrix", sparse.load_npz(io.BytesIO(raw))
            return
        for name in stored:
            try:
                yield from _matrices(name, stored[name], 0)
            except ValueError as error:
                if "pickle" not in str(error):
                    raise


def _of_matlab(raw: bytes) -> Iterator[tuple[str, Matrix]]:
    for name, value in matlab.arrays(raw):
        yield from _matrices(name, value, 0)


def _matrices(name: str, value: Matrix, depth: int) -> Iterator[tuple[str, Matrix]]:
    """Yield the real arrays in a variable, also in the fields of a structured array."""
    limits.check_depth(depth, None)
    if not hasattr(value, "dtype"):
        return
    if value.dtype.names and value.size == 1:
        for member in value.dtype.names:
            yield from _matrices(f"{name}.{member}", value.flat[0][member], depth + 1)
    elif sparse.issparse(value):
        yield name, value
    elif value.size and value.dtype.kind in "biuf":
        is_one_edge = names.normal(name) in _LIST_NAMES and value.ndim == 2
        yield name, value if is_one_edge else value.squeeze()


def _assembled(found: dict[str, Matrix]) -> Iterator[tuple[str, Matrix]]:
    """Yield the matrices that are stored as separate vectors.

    These are the parts of a sparse matrix, or a vector of tails and one of heads.
    """
    vectors = {name: value for name, value in found.items() if value.ndim == 1}
    prefixes = [name.removesuffix("shape") for name in vectors if name.endswith("shape")]
    for prefix in prefixes:
        own = {n.removeprefix(prefix): v for n, v in vectors.items() if n.startswith(prefix)}
        if {"indptr", "indices"} <= set(own) or {"row", "col"} <= set(own):
            yield prefix.rstrip("._") or "matrix", _of_parts(own)
    held = list(vectors)
    ends = None if "shape" in held or "edges" in found else names.named_ends(held)
    if ends and len(vectors[held[ends[0]]]) == len(vectors[held[ends[1]]]):
        yield "edges", np.column_stack([vectors[held[end]] for end in ends])


def _of_parts(parts: dict[str, np.ndarray]) -> Matrix:
    """Build a matrix from the vectors that scipy keeps for its formats CSR and COO."""
    shape = tuple(limits.declared_vertices(str(int(size)), None) for size in parts["shape"])
    name, count = (
        names.find_word(parts, _NUMBER_NAMES),
        len(parts.get("indices", parts.get("col", ()))),
    )
    data = parts[name] if name else np.ones(count, int)
    if "indptr" in parts:
        return sparse.csr_array((data, parts["indices"], parts["indptr"]), shape)
    return sparse.coo_array((data, (parts["row"], parts["col"])), shape)


def _chosen(found: dict[str, Matrix], wanted: str | None, text: Text) -> str:
    """Return the name of the matrix that holds the graph, or refuse if that is unclear.

    The user's `wanted` name comes first, and then a usual one such as "adj". Matrices that are
    named like data of the nodes, such as "features", are passed over.
    """
    held = [name for name, value in found.items() if value.ndim > 1]
    held = [
        name for name in held if min(found[name].shape) > 1 or names.normal(name) in _LIST_NAMES
    ]
    if not held:
        raise FormatError("the file holds no matrix of numbers; pickled objects are never read")
    if wanted is not None:
        name = wanted if wanted in held else names.find(held, [names.normal(wanted)])
        if name is None:
            raise FormatError(f"--sheet must name one of the matrices: {', '.join(held)}")
        return name
    rivals = [name for name in held if not _NODE_DATA.fullmatch(names.normal(name))]
    usual = names.find(held, _MATRIX_NAMES + _LIST_NAMES)
    rivals = [usual] if usual else rivals or held
    is_node_data = (
        not usual
        and _NODE_DATA.fullmatch(names.normal(rivals[0]))
        and sum(value.ndim > 0 for value in found.values()) > 1
    )
    if len(rivals) > 1 or is_node_data:
        shapes = {name: " x ".join(map(str, found[name].shape)) for name in rivals}
        readings = {flag("--sheet", name): f"an array of {shape}" for name, shape in shapes.items()}
        raise ambiguity(
            f"it is not clear which of {', '.join(list(found)[:20])} is the graph", readings
        )
    if len(held) > 1:
        text.note(
            f"took the matrix {excerpt(rivals[0])} of {', '.join(held)} (--sheet names another)"
        )
    return rivals[0]


def _as_list(name: str, array: np.ndarray, options: Options) -> np.ndarray | None:
    """Return an array as one row for each edge, or None if it is a matrix.

    An array that is named like a list is one if it has two rows or two columns. Any other array
    with two or three columns is a list, unless it is square or has only 0 and 1 as ends. An array
    with two rows is a list on the same terms, unless --two-sided is given or one of its columns
    would be a loop.
    """
    plain, (height, width) = names.normal(name), array.shape
    is_named = plain in _LIST_NAMES
    if re.search("adj|matrix|incidence|cost", plain):
        return None
    is_wide = height == 2 and (width > 3 or plain == "edgeindex")
    if is_wide and not is_named:
        is_wide = not (options.two_sided or plain in _MATRIX_NAMES or (array[0] == array[1]).any())
    edges = array.T if is_wide or (is_named and height == 3 < width) else array
    ends = edges[:, :2]
    if not 1 < edges.shape[1] < 4 or not (ends == np.floor(ends.astype(float))).all():
        return None
    is_list = (is_named and edges.shape[1] == 2) or (height != width and ends.max() > 1)
    return edges if is_list else None


def _spelled(numbers: np.ndarray) -> list[str]:
    return [str(x).removesuffix(".0") for x in (+numbers if numbers.dtype != bool else 1 * numbers)]


def _of_matrix(matrix: sparse.coo_array, first: int, options: Options, text: Text) -> Records:
    matrix.sum_duplicates()
    if zeros := int((matrix.data == 0).sum()):
        text.note(f"dropped {counted(zeros, 'stored zero')}")
    matrix.eliminate_zeros()
    if matrix.ndim != 2 or matrix.dtype.kind == "c" or np.isnan(matrix.data).any():
        raise FormatError("expected a matrix of real numbers, without NaN")
    height, width = matrix.shape
    ends, data = np.column_stack([matrix.row, matrix.col]).astype(np.int64), matrix.data
    if height != width or options.two_sided:
        records = two_sides(Numbered(height, first), Numbered(width, first), ends)
    elif (matrix != matrix.T).nnz:
        records = Records(Numbered(height, first), ends, directed=None, in_matrix=True)
    else:
        upper = matrix.row <= matrix.col
        records, data = Records(Numbered(height, first), ends[upper], in_matrix=True), data[upper]
    values, codes = np.unique(data, return_inverse=True)
    records.values["entries"] = Fields.of(_spelled(values), [0] * len(values))[codes]
    return records
