"""Numbers as files spell them, read exactly."""

from __future__ import annotations

import re
from decimal import Decimal
from fractions import Fraction

import numpy as np

from mmtool.formats.errors import FormatError, excerpt
from mmtool.formats.limits import MAX_NUMBER_LENGTH
from mmtool.formats.text.fields import Fields
from reductions.errors import InputError
from reductions.exact import Exact, integer_array, to_fraction

_PLAIN = re.compile(r"[-+]?(\d++\.?\d*+|\.\d++)([eE][-+]?\d{1,9})?", re.ASCII)
_NUMERIC = re.compile(r"[-+\u2212]?[.,]?\d[\d.,' \xa0\u202f]*+([eE][-+]?\d+)?", re.ASCII)
_NOT_FINITE = re.compile(r"[-+]?(nan|inf|infinity)", re.IGNORECASE)
_UNLIMITED = re.compile(r"\+?(inf|infinity|infinite|unlimited|\u221e)", re.IGNORECASE)
_INFINITE = ("inf", "\u221e")
_GROUPED = {
    mark: re.compile(rf"[-+]?[1-9]\d{{0,2}}([{others}' \xa0\u202f]\d{{3}})+(\{mark}\d*)?")
    for mark, others in ((".", ","), (",", "."))
}
_FRACTION = re.compile(r"-?\d{1,500}/[1-9]\d{0,500}", re.ASCII)
_DATE = re.compile(r"\d{4}-\d\d-\d\d.*|\d\d?[./]\d\d?[./]\d\d(\d\d)?|(19|20)\d\d[01]\d[0-3]\d")
_UNIX_TIME = re.compile(r"(9|1\d)\d{8}(\d{3}|\.\d+)?")
_YEAR = re.compile(r"19\d\d|20[0-4]\d")
_EITHER = re.compile(r"[-+]?[1-9]\d{0,2}[.,]\d{3}")


def is_number(text: str) -> bool:
    """Say whether this looks like a number, with either decimal mark."""
    return bool(_NUMERIC.fullmatch(text))


def is_value(text: str) -> bool:
    """Say whether this is meant as a number, be it infinite or NaN."""
    return is_number(text) or bool(_NOT_FINITE.fullmatch(text) or _UNLIMITED.fullmatch(text))


def are_unlimited(fields: Fields) -> np.ndarray:
    """Say which fields spell an infinite capacity."""
    found = np.isin(fields.initials(), list(b"iIuU+\"'\xe2")) & ~fields.missing
    found[found] = fields[found].passing(_UNLIMITED.fullmatch)
    return found


def are_numbers(fields: Fields) -> np.ndarray:
    """Say which fields look like numbers."""
    valid = fields.decimals()[2]
    others = fields[~valid]
    valid[~valid] = others.passing(lambda cell: is_number(cell) or cell.lower() in _INFINITE)
    return valid


def holds_dates(fields: Fields) -> bool:
    """Say whether a column looks like dates, years or Unix times."""
    texts = [text for text in fields[:100].texts() if text]
    if all(text.endswith("000" if len(text) > 4 else "0") for text in texts):
        return False
    return any(all(map(form.fullmatch, texts)) for form in (_DATE, _UNIX_TIME, _YEAR))


def parse_number(text: str, what: str, line: int | None, mark: str = ".") -> int | Decimal:
    """Return a finite number whose decimal mark is `mark`. Its thousands may be grouped."""
    plain = text.replace("\u2212", "-")
    if _GROUPED[mark].fullmatch(plain):
        plain = re.sub(rf"[^-\d{mark}]", "", plain)
    plain = plain.translate({ord(","): ".", ord("."): ","}) if mark == "," else plain
    if len(plain) > MAX_NUMBER_LENGTH or not _PLAIN.fullmatch(plain):
        kind = "a finite number" if _NOT_FINITE.fullmatch(plain) else "a number"
        raise FormatError(f"the {what} {excerpt(text)} is not {kind}", line)
    number = Decimal(plain)
    try:
        exact = to_fraction(number)
    except InputError as error:
        raise FormatError(f"the {what} {error}", line) from None
    return exact.numerator if exact.denominator == 1 else number


def is_amount(text: str) -> bool:
    """Say whether this is meant as a number in a solution, where fractions occur."""
    return is_value(text) or bool(_FRACTION.fullmatch(text))


def parse_amount(
    text: str, what: str, line: int | None, mark: str = "."
) -> int | Decimal | Fraction:
    """Like `parse_number`, but `10/3` is a number too."""
    return Fraction(text) if _FRACTION.fullmatch(text) else parse_number(text, what, line, mark)


def decimal_mark(texts: list[str], delimiter: str | None) -> str | None:
    """Return the decimal mark of these numbers, or None if "1,234" could be either."""
    marked = [text for text in texts if "," in text or "." in text]
    if not any("," in text for text in marked):
        return "."
    for text in marked:
        if not _EITHER.fullmatch(text):
            last = text[max(text.rfind(","), text.rfind("."))]
            return last if text.count(last) == 1 else {",": ".", ".": ","}[last]
    return "," if delimiter == ";" else None


def ambiguous(text: str, what: str, line: int | None) -> FormatError:
    """Return the error for a number whose comma could be a decimal mark or group thousands."""
    choices = f"{text.replace(',', '')} or {text.replace(',', '.')}"
    return FormatError(f"the {what} {excerpt(text)} is ambiguous; write {choices}", line)


def to_exact(fields: Fields, what: str) -> Exact:
    """Parse a column of numbers; `what` is "weight" or "capacity"."""
    digits, places, valid = fields.decimals()
    most = int(places.max(initial=0))
    if not valid.all() or float(np.abs(digits).max(initial=0)) * 10.0**most >= 2**62:
        return _parse_each(fields, what)
    units, scale = digits * 10 ** (most - places.astype(np.int64)), 10**most
    common = int(np.gcd.reduce(units, initial=scale))
    kind = int if scale == common else Decimal
    return Exact(integer_array(units // common), scale // common, kind)


def _parse_each(fields: Fields, what: str) -> Exact:
    texts, codes = fields.distinct()
    mark = decimal_mark(texts, fields.delimiter)
    numbers = []
    for code, text in enumerate(texts):
        try:
            if mark is None and "," in text:
                raise ambiguous(text, what, None)
            numbers.append(parse_number(text, what, None, mark or "."))
        except FormatError as error:
            position = int(np.argmax(codes == code))
            line = fields.line(position)
            place = "" if line else f"edge {position + 1}: "
            raise FormatError(f"{place}{error}", line) from None
    exact = Exact.of(numbers)
    return exact.like(exact.units[codes])
