"""Parse and evaluate the arithmetic and the conditions that users type.

Python's parser only builds the syntax tree. Nothing is compiled or run, and any kind of node that
is not listed here is refused.

A name stands for a *range* (low, high) in which its number is known to lie. A condition is True if
it holds throughout the ranges, and False if it fails throughout. Otherwise it is None, which means
undecided.
"""

from __future__ import annotations

import ast
import itertools
import math
import operator
import re
from collections.abc import Callable, Iterator, Mapping
from fractions import Fraction
from typing import Any, NamedTuple

from reductions.errors import InputError

Range = tuple[Fraction, Fraction]
# A resolver returns the key under which a name has its range, or None if the name is unknown.
Resolver = Callable[[str], str | None]

MAX_LENGTH = 500
_TOKEN = re.compile(
    r"\s*(?:(\d+\.?\d*|\.\d+)|([A-Za-z_]\w*(?:-[A-Za-z_]\w*)*)|(//|[<>=!]=|&&|\|\||[-+*/%()<>=!,]))",
    re.ASCII,
)
_RESPELT = {"=": "==", "&&": "and", "||": "or", "!": "not"}
_FUNCTIONS = ("floor", "ceil", "abs", "min", "max")
_WORDS = ("and", "or", "not", *_FUNCTIONS)
_OPERATORS: dict[type, str] = {
    **{ast.Add: "+", ast.Sub: "-", ast.Mult: "*", ast.Div: "/", ast.FloorDiv: "//", ast.Mod: "%"},
    **{ast.Lt: "<", ast.LtE: "<=", ast.Gt: ">", ast.GtE: ">=", ast.Eq: "==", ast.NotEq: "!="},
}
_COMPARISONS = ("<", "<=", ">", ">=", "==", "!=")
_ARITHMETIC = {"+": operator.add, "-": operator.sub, "*": operator.mul, "/": operator.truediv}


class Term(NamedTuple):
    """A node of a parsed expression: an `operation` on its `parts`, a "number" or a "name".

    `content` is the value of a number, or the key of a name. `text` spells the term for messages.
    """

    operation: str
    parts: tuple[Term, ...]
    text: str
    content: Any = None

    @property
    def is_condition(self) -> bool:
        """Say whether the term is true or false, and not a number."""
        return self.operation in ("and", "or", "not", *_COMPARISONS)

    def terms(self) -> Iterator[Term]:
        """Yield the term and all those inside it."""
        yield self
        for part in self.parts:
            yield from part.terms()

    def names(self) -> set[str]:
        """Return the keys of the names in it."""
        return {term.content for term in self.terms() if term.operation == "name"}

    def comparisons(self) -> list[Term]:
        """Return the comparisons in it."""
        return [term for term in self.terms() if term.operation in _COMPARISONS]


def parse(text: str, resolve: Resolver, advice: str) -> Term:
    """Parse the text. `advice` says which names exist, and ends the error for an unknown name."""
    if len(text) > MAX_LENGTH:
        raise InputError(f"it has more than {MAX_LENGTH} characters")
    words, leaves = [], dict[str, Term]()
    for token in _tokens(text.rstrip(), resolve, advice):
        if isinstance(token, Term):
            leaves[f"leaf{len(leaves)}"] = token
        words.append(f"leaf{len(leaves) - 1}" if isinstance(token, Term) else token)
    try:
        return _term(ast.parse(" ".join(words), mode="eval").body, leaves)
    except (SyntaxError, RecursionError, MemoryError):
        raise InputError("it is not well formed; is an operator or a bracket missing?") from None


def _tokens(text: str, resolve: Resolver, advice: str) -> Iterator[str | Term]:
    """Yield the operators and keywords as text, and the numbers and names as terms.

    A hyphen is part of a name if the whole is a known name. Otherwise it is a minus sign.
    """
    place = 0
    while place < len(text):
        if text[place:].lstrip().startswith(("**", "^")):
            raise InputError("there are no powers; write n*n for a square")
        if not (found := _TOKEN.match(text, place)):
            raise InputError(f"{text[place:].lstrip()[0]!r} has no meaning here")
        number, word, sign = found.groups()
        place = found.end()
        if number:
            yield Term("number", (), number, Fraction(number))
        elif sign:
            yield _RESPELT.get(sign, sign)
        elif word.lower() in _WORDS:
            yield word.lower()
        else:
            starts = list(itertools.accumulate(word.split("-"), "{}-{}".format))[::-1]
            name = next((one for one in starts if one in _WORDS or resolve(one)), None)
            if name is None:
                raise InputError(f"unknown name {word!r}; {advice}")
            place -= len(word) - len(name)
            yield name if name in _WORDS else Term("name", (), name, resolve(name))


def _term(node: ast.expr, leaves: Mapping[str, Term]) -> Term:
    def inner(*nodes: ast.expr, are_conditions: bool = False) -> tuple[Term, ...]:
        parts = tuple(_term(one, leaves) for one in nodes)
        for part in parts:
            if part.is_condition != are_conditions:
                wanted = "a comparison" if are_conditions else "a number"
                raise InputError(f"{part.text!r} stands where {wanted} is needed")
        return parts

    match node:
        case ast.Name(name) if name in leaves:
            return leaves[name]
        case ast.BinOp(left, sign, right) if type(sign) in _OPERATORS:
            return _joined(_OPERATORS[type(sign)], inner(left, right))
        case ast.UnaryOp(ast.USub(), operand):
            return _joined("-", (Term("number", (), "", Fraction(0)), *inner(operand)))
        case ast.UnaryOp(ast.UAdd(), operand):
            return inner(operand)[0]
        case ast.UnaryOp(ast.Not(), operand):
            parts = inner(operand, are_conditions=True)
            return Term("not", parts, f"not ({parts[0].text})")
        case ast.BoolOp(sign, operands):
            word = "and" if isinstance(sign, ast.And) else "or"
            return _joined(word, inner(*operands, are_conditions=True))
        case ast.Compare(left, signs, others) if all(type(sign) in _OPERATORS for sign in signs):
            pairs = zip(signs, itertools.pairwise(inner(left, *others)), strict=True)
            links = tuple(_joined(_OPERATORS[type(sign)], pair) for sign, pair in pairs)
            return links[0] if len(links) == 1 else _joined("and", links)
        case ast.Call(ast.Name(name), operands, []) if name in _FUNCTIONS:
            if not operands or (len(operands) > 1) != (name in ("min", "max")):
                raise InputError("min and max take several numbers, and other functions take one")
            parts = inner(*operands)
            return Term(name, parts, f"{name}({', '.join(part.text for part in parts)})")
    raise SyntaxError


def _joined(sign: str, parts: tuple[Term, ...]) -> Term:
    def spelt(part: Term) -> str:
        is_bare = not part.parts or part.operation in _FUNCTIONS or sign in _COMPARISONS
        return part.text if is_bare else f"({part.text})"

    return Term(sign, parts, f" {sign} ".join(map(spelt, parts)).strip())


def truth_of(term: Term, known: Mapping[str, Range]) -> bool | None:
    """Work out a condition. A comparison is undecided if one of its sides has no range."""
    if term.operation not in _COMPARISONS:
        truths = [truth_of(part, known) for part in term.parts]
        if term.operation == "not":
            return None if truths[0] is None else not truths[0]
        decisive = term.operation == "or"
        return decisive if decisive in truths else None if None in truths else not decisive
    if (difference := range_of(term._replace(operation="-"), known)) is None:
        return None
    low, high = difference
    possible = {"<": low < 0, "=": low <= 0 <= high, ">": high > 0}
    allowed = "<>" if term.operation == "!=" else term.operation
    outcomes = {sign in allowed for sign, may_be in possible.items() if may_be}
    return outcomes.pop() if len(outcomes) == 1 else None


def range_of(term: Term, known: Mapping[str, Range]) -> Range | None:
    """Return a range that holds the number, or None if a name has none or a divisor may be 0."""
    if not term.parts:
        return (term.content,) * 2 if term.operation == "number" else known.get(term.content)
    ranges = [found for part in term.parts if (found := range_of(part, known)) is not None]
    return _applied(term.operation, ranges) if len(ranges) == len(term.parts) else None


def _applied(operation: str, ranges: list[Range]) -> Range | None:
    """Return a range that holds the outcome of an operation on numbers in these ranges."""
    (low, high), (least, most) = ranges[0], ranges[-1]
    if operation in ("/", "//", "%") and least <= 0 <= most:
        return None
    if operation in _ARITHMETIC:
        corners = [_ARITHMETIC[operation](*pair) for pair in itertools.product(*ranges)]
        return min(corners), max(corners)
    if operation == "//":
        quotient = _applied("/", ranges)
        return quotient and _applied("floor", [quotient])
    if operation == "%":
        is_one_turn = least == most and low // least == high // least
        return (
            (low % least, high % least)
            if is_one_turn
            else (min(least, Fraction(0)), max(most, Fraction(0)))
        )
    if operation == "abs":
        return max(low, -high, Fraction(0)), max(-low, high)
    if operation in ("floor", "ceil"):
        rounded = math.floor if operation == "floor" else math.ceil
        return Fraction(rounded(low)), Fraction(rounded(high))
    pick = min if operation == "min" else max
    return pick(one[0] for one in ranges), pick(one[1] for one in ranges)
