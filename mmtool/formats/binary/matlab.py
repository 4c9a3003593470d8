"""The arrays of numbers in a MATLAB file of versions 5 to 7.

scipy has a reader for these files, but one damaged byte can make it crash the whole process. Here
each array is made from bytes that the file really holds, so damage can only raise an error.

After a header, the file is a sequence of *elements*. An element has a type, a length and that many
bytes. A variable is one element whose bytes are elements again: its flags, its shape, its name,
and then its data.
"""

from __future__ import annotations

import struct
import zlib
from collections.abc import Iterable, Iterator
from itertools import islice
from typing import Any, NamedTuple

import numpy as np
from scipy import sparse

from mmtool.formats import limits

_HEADER_BYTES = 128
# The types of elements: a variable, a compressed element, and the vectors of numbers.
_VARIABLE, _COMPRESSED = 14, 15
_NUMBER_TYPES = {1: "i1", 2: "u1", 3: "i2", 4: "u2", 5: "i4", 6: "u4", 7: "f4", 9: "f8"}
_NUMBER_TYPES |= {12: "i8", 13: "u8"}
# The lowest byte of a variable's flags is its class. Texts, cells and functions hold no graph.
_STRUCT, _OBJECT, _SPARSE, _DENSE = 2, 3, 5, range(6, 16)
_IS_COMPLEX, _IS_LOGICAL = 0x800, 0x200


class _Element(NamedTuple):
    """`order` is the byte order of the file, as `struct` and numpy write it."""

    type: int
    content: memoryview
    order: str

    def numbers(self) -> np.ndarray:
        if self.type not in _NUMBER_TYPES:
            raise ValueError(f"expected numbers, not an element of type {self.type}")
        native = _NUMBER_TYPES[self.type]
        return np.frombuffer(self.content, self.order + native).astype(native)

    def parts(self) -> Iterator[_Element]:
        """Yield the elements that this one consists of."""
        start = 0
        while start + 8 <= len(self.content):
            kind, size = struct.unpack_from(self.order + "II", self.content, start)
            if kind >> 16:  # An element of up to four bytes has its type and length in one word.
                kind, size, first, start = kind & 0xFFFF, min(kind >> 16, 4), start + 4, start + 8
            else:
                padding = 0 if kind == _COMPRESSED else -size % 8
                first, start = start + 8, start + 8 + size + padding
            if first + size > len(self.content):
                raise ValueError("an element is longer than the bytes that are left")
            yield _Element(kind, self.content[first : first + size], self.order)


def arrays(raw: bytes) -> Iterator[tuple[str, Any]]:
    """Yield the dense and sparse arrays by name. A field `A` of a struct `P` is named `P.A`."""
    order, unpacked = "<" if raw[126:128] == b"IM" else ">", 0
    for element in _Element(0, memoryview(raw)[_HEADER_BYTES:], order).parts():
        variables: Iterable[_Element] = [element]
        if element.type == _COMPRESSED:
            content, stream = bytearray(), zlib.decompressobj()
            for start in range(0, len(element.content), 2**14):
                content += stream.decompress(element.content[start : start + 2**14])
                limits.check_expansion(unpacked + len(content), len(raw))
            unpacked += len(content)
            variables = _Element(0, memoryview(content), order).parts()
        for variable in variables:
            yield from _arrays_in(variable, "", 0)


def _arrays_in(variable: _Element, name: str, depth: int) -> Iterator[tuple[str, Any]]:
    """Yield the arrays in a variable, with their names.

    A field of a struct stores no name, so the caller passes its `name`. Otherwise that is empty.
    """
    limits.check_depth(depth, None)
    if variable.type != _VARIABLE:
        raise ValueError(f"expected a variable, not an element of type {variable.type}")
    data = variable.parts()
    if not (parts := list(islice(data, 3))):
        return
    flags = int(parts[0].numbers()[0])
    kind = flags & 0xFF
    if kind not in (_STRUCT, _OBJECT, _SPARSE, *_DENSE):
        return
    shape = tuple(parts[1].numbers().tolist())
    # MATLAB keeps data of its own in a variable without a name.
    if not (name := name or str(parts[2].content, "latin-1")):
        return
    if kind == _SPARSE:
        yield name, _sparse_matrix(list(islice(data, 4)), shape, flags)
    elif kind in _DENSE and not flags & _IS_COMPLEX:
        (values,) = islice(data, 1)
        yield name, values.numbers().reshape(shape, order="F")
    elif kind in (_STRUCT, _OBJECT) and set(shape) == {1}:
        # An object has the name of its class first. The names of the fields have equal widths.
        *_, width, names = islice(data, 3 if kind == _OBJECT else 2)
        for own, field in zip(
            np.frombuffer(names.content, f"S{width.numbers()[0]}"), data, strict=True
        ):
            member = own.partition(b"\0")[0].decode("latin-1")
            yield from _arrays_in(field, f"{name}.{member}", depth + 1)


def _sparse_matrix(data: list[_Element], shape: tuple[int, ...], flags: int) -> Any:
    """Build a sparse matrix from its rows, the first entry of each column, and its values."""
    rows, starts = data[0].numbers(), data[1].numbers()
    count = int(starts[-1])
    # MATLAB stores truth values in a byte each, even where it says that they are doubles.
    in_bytes = flags & _IS_LOGICAL and len(data[2].content) == len(rows)
    values = np.frombuffer(data[2].content, "u1") if in_bytes else data[2].numbers()
    if flags & _IS_COMPLEX:
        values = values + 1j * data[3].numbers()
    return sparse.csc_array((values[:count].copy(), rows[:count], starts), shape)
