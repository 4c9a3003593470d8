"""Matrices and lists of edges in numpy's .npz and MATLAB's .mat. Nothing is ever unpickled."""

from __future__ import annotations

import io
import struct
import warnings
import zlib
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np
from scipy import sparse

from mmtool.formats import limits
from mmtool.formats.errors import FormatError, counted, excerpt
from mmtool.formats.graphs import edgelist
from mmtool.formats.options import Options
from mmtool.formats.records import Numbered, Records, two_sides
from mmtool.formats.text import names
from mmtool.formats.text.fields import Fields
from mmtool.formats.text.source import Text

Matrix = Any  # an array of numpy or of scipy.sparse
_USUAL_NAMES = ("a", "problema", "adj", "adjacency", "network", "w", "edges", "edgeindex")
_COMPRESSED = 15  # the type of a data element in a .mat file


def read(text: Text, options: Options) -> Records:
    """Read one variable. Vertices count from 0 for numpy, and from 1 for MATLAB."""
    is_matlab = text.binary == "mat"
    try:
        with warnings.catch_warnings(action="ignore"):
            found = dict(_of_matlab(text.raw) if is_matlab else _of_numpy(text.raw))
        name = _chosen(list(found), options.sheet, text)
        matrix = found[name]
        limits.declared_vertices(str(max(matrix.shape)), None)
        if hasattr(matrix, "check_format"):
            matrix.check_format(full_check=True)
    except (FormatError, MemoryError):
        raise
    except Exception as error:  # scipy's reader raises whatever a damaged file leads it to
        raise FormatError(f"the {text.binary} file is damaged or cut short ({error})") from None
    if isinstance(matrix, np.ndarray):
        matrix = matrix.T if names.normal(name) == "edgeindex" else matrix
        if _lists_edges(matrix):
            text.note(f"read each row of {excerpt(name)} as an edge")
            lines = "".join(" ".join(_spelled(row)) + "\n" for row in matrix)
            return edgelist.read(
                Text(lines.encode(), "", text.note), replace(options, header=False)
            )
    return _of_matrix(sparse.coo_array(matrix), int(is_matlab), options, text)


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
    from scipy.io import loadmat

    _check_expansion(raw)
    for name, value in loadmat(io.BytesIO(raw)).items():
        yield from _matrices(name, value, 0)


def _check_expansion(raw: bytes) -> None:
    """Unpack each variable piece by piece, before scipy does so at once."""
    order, start, total = "<II" if raw[126:128] == b"IM" else ">II", 128, 0
    while start + 8 <= len(raw):
        kind, size = struct.unpack_from(order, raw, start)
        packed, start = raw[start + 8 : start + 8 + size], start + 8 + size
        stream = zlib.decompressobj()
        for offset in range(0, len(packed) if kind == _COMPRESSED else 0, 2**14):
            total += len(stream.decompress(packed[offset : offset + 2**14]))
            limits.check_expansion(total, len(raw))


def _matrices(name: str, value: Matrix, depth: int) -> Iterator[tuple[str, Matrix]]:
    """Yield the real matrices in a variable, also in a struct such as SuiteSparse's `Problem`."""
    limits.check_depth(depth, None)
    if not hasattr(value, "dtype"):
        return
    if value.dtype.names and value.size == 1:
        for member in value.dtype.names:
            yield from _matrices(f"{name}.{member}", value.flat[0][member], depth + 1)
    elif value.ndim == 2 and min(value.shape) > 1 and value.dtype.kind in "biuf":
        yield name, value


def _chosen(held: list[str], wanted: str | None, text: Text) -> str:
    if not held:
        raise FormatError("the file holds no matrix of numbers; pickled objects are never read")
    if wanted is None and len(held) == 1:
        return held[0]
    name = wanted if wanted in held else names.find(held, [wanted] if wanted else _USUAL_NAMES)
    if name is None:
        raise FormatError(f"--sheet must name one of the matrices: {', '.join(held)}")
    if wanted is None:
        text.note(f"took the matrix {excerpt(name)} of {', '.join(held)} (--sheet names another)")
    return name


def _lists_edges(array: np.ndarray) -> bool:
    """Two or three columns are a list, unless they are square or their ends are only 0 and 1."""
    ends = array[:, :2]
    is_narrow = array.shape[1] < 4 and len(array) != array.shape[1]
    return bool(is_narrow and (ends == np.floor(ends.astype(float))).all() and ends.max() > 1)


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
