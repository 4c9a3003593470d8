"""The values of a program's variables, as MIP solvers store them.

Most formats have a line per variable with its name and, next among the numbers, its value: HiGHS,
CBC, SCIP, Gurobi, GLPK and, as XML attributes, CPLEX. HiGHS's "pretty" table puts the name last.
The raw files of GLPK and HiGHS go by the order of the columns, and Gurobi also writes JSON.
"""

from __future__ import annotations

import re
from itertools import dropwhile, islice, takewhile

from mmtool.formats.errors import FormatError, excerpt
from mmtool.formats.solutions.claim import Amount
from mmtool.formats.text.jsontext import as_text, loads
from mmtool.formats.text.numbers import is_number, parse_amount
from mmtool.formats.text.source import Text, is_comment

_NAME = re.compile(r"[xyp]\d+")
_XML = re.compile(r'<variable name="([^"]*)".*?\bvalue="([^"]*)"')
# HiGHS goes on to list the same names with their duals.
_END = re.compile(r"# (Rows|Dual|Basis)|Rows$")
_GLPK_RAW = re.compile(rb"(?m)^s (mip|bas|ipt) \d+ \d+ ")
_HIGHS_RAW = re.compile(rb"\d+ \d+ : Number of columns and rows")
_PRIMAL_PLACE = 3  # after the index and the two bounds


def read_values(text: Text) -> dict[str, Amount] | list[Amount]:
    """Return the values by name or, from a JSON array, in order."""
    if is_json(text):
        return json_numbers(text)
    if raw := _GLPK_RAW.search(text.data):
        return _glpk_columns(text, raw[1] == b"bas")
    if _HIGHS_RAW.match(text.data):
        return _highs_columns(text)
    values: dict[str, Amount] = {}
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


def _glpk_columns(text: Text, has_basis: bool) -> list[Amount]:
    """Read the lines `j column value` of `glpsol -w`. A basis has a letter before the value."""
    values: list[Amount] = []
    for number, line in text.lines():
        tag, *words = line.split() or [""]
        if tag == "s" and words[3:4] in (["u"], ["n"]):
            raise FormatError("the solver found no solution", number)
        if tag == "j":
            if len(words) < 2 + has_basis or words[0] != str(len(values) + 1):
                raise FormatError(f"expected the value of column {len(values) + 1}", number)
            values.append(parse_amount(words[1 + has_basis], "value", number))
    return values


def _highs_columns(text: Text) -> list[Amount]:
    """Read HiGHS's old raw style: a value at the start of each line between two headings."""
    lines = dropwhile(lambda line: line[1].strip() != "Columns", text.lines())
    columns = takewhile(lambda line: line[1].strip() != "Rows", islice(lines, 1, None))
    return [
        parse_amount(line.split()[0], "value", number) for number, line in columns if line.split()
    ]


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


def json_numbers(text: Text) -> dict[str, Amount] | list[Amount]:
    """Read an array of numbers, an object of them, Gurobi's object, or a lifted assignment."""
    content = loads(text.data)
    if isinstance(content, dict) and "SolutionInfo" in content:
        content = _gurobi_variables(content)
    elif isinstance(content, dict) and isinstance(content.get("assignment"), list):
        content = content["assignment"]

    def number(item: object) -> Amount:
        if not isinstance(item, str | bool):
            raise FormatError(f"expected a number, not {excerpt(as_text(item))}")
        return int(item) if isinstance(item, bool) else parse_amount(item, "value", None)

    if isinstance(content, dict):
        return {name: number(item) for name, item in content.items()}
    return list(map(number, content))


def _gurobi_variables(content: dict[str, object]) -> dict[str, object]:
    """Return the values in Gurobi's JSON. It omits zeros, and omits "Vars" if all are zero."""
    summary, listed = content["SolutionInfo"], content.get("Vars", [])
    if isinstance(summary, dict) and summary.get("SolCount") == "0":
        raise FormatError("the solver found no solution")
    if not isinstance(listed, list) or not all(
        isinstance(item, dict) and {"VarName", "X"} <= item.keys() for item in listed
    ):
        raise FormatError('expected "Vars" to list objects with "VarName" and "X"')
    return {as_text(item["VarName"]): item["X"] for item in listed}
