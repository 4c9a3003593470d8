"""The searches that are not compiled keep sets of vertices as the bits of Python's integers."""

from __future__ import annotations

from collections.abc import Iterator, Sequence


def members(bits: int) -> Iterator[int]:
    """Yield the vertices of a set, the lowest first."""
    while bits:
        lowest = bits & -bits
        yield lowest.bit_length() - 1
        bits ^= lowest


def cover_by_cliques(vertices: int, near: Sequence[int]) -> list[int]:
    """Divide a set greedily into cliques, given each vertex's set of neighbours.

    An independent set has at most one vertex of each.
    """
    cliques = []
    while vertices:
        before = fitting = vertices
        while fitting:
            lowest = fitting & -fitting
            vertices ^= lowest
            fitting &= near[lowest.bit_length() - 1]
        cliques.append(before ^ vertices)
    return cliques
