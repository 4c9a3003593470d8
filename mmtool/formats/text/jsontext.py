"""JSON whose numbers stay exact, in both directions."""

from __future__ import annotations

import json
import math
import re
from collections.abc import Callable, Mapping
from decimal import Decimal
from fractions import Fraction
from json.encoder import encode_basestring_ascii
from typing import Any

import numpy as np

from mmtool.formats import limits
from mmtool.formats.errors import FormatError
from mmtool.table import Table
from reductions.exact import spell

_STRING = re.compile(rb'"(?:[^"\\\n]++|\\.)*+"?')
_PYTHON_TOKEN = re.compile(
    rb"""'([^'\\\n]*+)'|"[^"\n]*+"|(?<![\d.])(-?\d++)(?= *:)|\b(?:True|False|None)\b|[()]"""
)
_PYTHON_WORDS = {b"True": b"true", b"False": b"false", b"None": b"null", b"(": b"[", b")": b"]"}


class Literal(str):
    """A JSON number, as the file spells it."""


def loads(data: bytes, objects: Callable[[Any], object] | None = None) -> Any:
    """Parse JSON, with every number as a `Literal`. `objects` makes an object from its pairs."""
    brackets = re.sub(rb"[^\[\]{}]+", b"", _STRING.sub(b"", data))
    opening = np.isin(np.frombuffer(brackets, np.uint8), list(b"[{"))
    steps = 2 * opening.view(np.int8) - 1
    limits.check_depth(int(np.cumsum(steps, dtype=np.int32).max(initial=0)), None)
    try:
        return json.loads(
            data,
            parse_int=Literal,
            parse_float=Literal,
            parse_constant=Literal,
            object_pairs_hook=objects,
        )
    except json.JSONDecodeError as error:
        cause = f"the JSON is damaged or cut short: {error.msg.removesuffix(' at').lower()}"
        raise FormatError(cause, min(error.lineno, data.count(b"\n"))) from None


def from_python(data: bytes) -> bytes:
    """Respell a printed Python dict as JSON: its strings, tuples, constants and keys."""

    def respelt(found: re.Match[bytes]) -> bytes:
        inner = found[1] if found[2] is None else found[2]
        if inner is None:
            return _PYTHON_WORDS.get(found[0], found[0])
        return json.dumps(inner.decode()).encode()

    return _PYTHON_TOKEN.sub(respelt, data)


def as_text(value: object) -> str:
    """Return a string or a number as the file spells it, and anything else as JSON."""
    if not isinstance(value, str):
        return dumps(value)
    return str(value) if value.isascii() else value.encode(errors="backslashreplace").decode()


def dumps(value: object) -> str:
    """Return ASCII JSON on one line. Decimals are written digit for digit."""
    if isinstance(value, Literal):
        return str(value)
    if isinstance(value, Decimal | Fraction):
        exact = spell(value)
        return json.dumps(exact) if "/" in exact else exact
    if isinstance(value, float) and value == math.inf:
        return '"inf"'
    if isinstance(value, Table):
        return _rows_as_json(value) if len(value) else "[]"
    if isinstance(value, Mapping):
        return "{" + ", ".join(f"{json.dumps(k)}: {dumps(v)}" for k, v in value.items()) + "}"
    if isinstance(value, list | tuple):
        if set(map(type, value)) <= {str, int}:
            return json.dumps(value)
        return "[" + ", ".join(map(dumps, value)) + "]"
    return json.dumps(value)


def _rows_as_json(table: Table) -> str:
    """Write the quotes as marks between the cells, so that most labels need no copy."""
    ending = '"], ["' if table.amounts is None else '], ["'
    marks = ['", "', ending] if table.amounts is None else ['", "', '", ', ending]
    return '[["' + table.joined(_escaped, dumps, marks).removesuffix(', ["') + "]"


def _escaped(texts: list[str]) -> list[str]:
    """Return what stands between the quotes of each JSON string."""
    whole = "".join(texts)
    if len(encode_basestring_ascii(whole)) == len(whole) + 2:
        return texts
    return [encode_basestring_ascii(text)[1:-1] for text in texts]
