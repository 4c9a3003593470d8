"""The values of a program's variables, as MIP solvers store them.

Every such format has a line per variable with its name and, next among the numbers, its value:
HiGHS, CBC, SCIP, Gurobi, GLPK and, as XML attributes, CPLEX. HiGHS's "pretty" table alone puts the
name last.
"""

from __future__ import annotations

import re
from typing import Any

from mmtool.formats.errors import FormatError, excerpt
from mmtool.formats.text.jsontext import as_text, loads
from mmtool.formats.text.numbers import is_number, parse_amount
from mmtool.formats.text.source import Text, is_comment

_NAME = re.compile(r"[xyp]\d+")
_XML = re.compile(r'<variable name="([^"]*)".*?\bvalue="([^"]*)"')
# HiGHS goes on to list the same names with their duals.
_END = re.compile(r"# (Rows|Dual|Basis)|Rows$")
_PRIMAL_PLACE = 3  # after the index and the two bounds


def read_values(text: Text) -> dict[str, Any] | list[Any]:
    """Return the values by name or, from a JSON array, in order."""
    if is_json(text):
        return json_numbers(text)
    values: dict[str, Any] = {}
    for number, line in text.lines():
        if _END.match(line):
            break
        words = re.split(r"""[\s,;=:"']+""", line.strip())
        found = _XML.search(line)
        words = [] if is_comment(line) else list(found.groups()) if found else words
        name = next(filter(_NAME.fullmatch, words[:3] + words[-1:]), None)
        if name is None:
            continue
        if name in values:
            raise FormatError(f"{name} has a second value", number)
        values[name] = parse_amount(_value(words, name, number), f"value of {name}", number)
    if not values:
        raise FormatError("holds no line with a variable and its value, such as 'x1 1'")
    return values


def _value(words: list[str], name: str, line: int) -> str:
    if words[-1] == name:
        words = [word for word in words if is_number(word) or word.endswith("inf")]
        following = words[_PRIMAL_PLACE:]
    else:
        following = [word for word in words[words.index(name) + 1 :] if word not in ("*", "")]
    if not following:
        raise FormatError(f"{name} has no value", line)
    return following[0]


def is_json(text: Text) -> bool:
    """Say whether the file opens an array or an object."""
    return text.data.lstrip()[:1] in (b"[", b"{")


def json_numbers(text: Text) -> dict[str, Any] | list[Any]:
    """Read an array of numbers, or an object of them."""
    content = loads(text.data)

    def number(item: Any) -> Any:
        if not isinstance(item, str | bool):
            raise FormatError(f"expected a number, not {excerpt(as_text(item))}")
        return int(item) if isinstance(item, bool) else parse_amount(item, "value", None)

    if isinstance(content, dict):
        return {name: number(item) for name, item in content.items()}
    return list(map(number, content))
