"""Vectors of exact rational numbers, for capacities, weights and amounts of flow."""

from __future__ import annotations

import math
import numbers
from collections.abc import Iterable
from dataclasses import dataclass
from decimal import ROUND_CEILING, Context, Decimal
from fractions import Fraction
from typing import Any

import numpy as np

from reductions.errors import InputError

Number = int | float | Decimal | Fraction
Rational = int | Fraction

# Vectors whose absolute sum reaches this hold Python integers, so that no sum can overflow.
WIDE = 2**60
# Beyond the range of a double. Without a limit "1e999999999" would be expanded digit by digit.
MAX_EXPONENT = 400


def to_fraction(number: object) -> Fraction:
    """Return a finite number exactly. A float stands for the decimal it prints as: 0.1 is 1/10."""
    if isinstance(number, numbers.Rational):
        return Fraction(int(number.numerator), int(number.denominator))
    if not isinstance(number, numbers.Real | Decimal | np.bool_):
        raise InputError(f"{number!r} is not a number")
    decimal = Decimal(int(number) if isinstance(number, np.bool_) else str(number))
    if not decimal.is_finite():
        raise InputError(f"{number} is not a finite number")
    if abs(decimal.adjusted()) > MAX_EXPONENT:
        raise InputError(f"{number} is out of range (the limit is 1e±{MAX_EXPONENT})")
    return Fraction(decimal)


def unrounded(number: Number | None, exact: Fraction | None) -> Fraction:
    """Return `exact` if the float `number` was rounded from it, and otherwise `number` itself.

    The two disagree if a caller has copied a verdict or a result and given the copy another value.
    """
    if exact is not None and isinstance(number, float) and float(exact) == number:
        return exact
    return to_fraction(number)


def to_decimal(number: Fraction) -> Decimal | None:
    """Return `number` as a decimal without rounding, or None if its digits never end."""
    twos = (number.denominator & -number.denominator).bit_length() - 1
    fives = round(math.log(number.denominator >> twos, 5))
    if 5**fives << twos != number.denominator:
        return None
    places = max(twos, fives)
    return Decimal(f"{number.numerator * 10**places // number.denominator}e-{places}")


def spell(number: Number) -> str:
    """Return `number` as exact text: an integer, a plain decimal or, failing those, `p/q`."""
    if type(number) is int:
        return str(number)
    if type(number) is Decimal and number.is_normal() and abs(number.adjusted()) <= MAX_EXPONENT:
        digits = f"{number:f}"
        return digits.rstrip("0").removesuffix(".") if "." in digits else digits
    if isinstance(number, float) and number == math.inf:
        return "inf"
    fraction = to_fraction(number)
    decimal = to_decimal(fraction)
    return str(fraction) if decimal is None else f"{decimal:f}"


def rounded_up(number: Number) -> str:
    """Return a positive number as text, rounded up to two significant digits."""
    return f"{Context(2, ROUND_CEILING).divide(*to_fraction(number).as_integer_ratio()):g}"


def integer_array(integers: Iterable[int] | np.ndarray) -> np.ndarray:
    """Return an int64 array if every sum of the entries fits one, else an array of Python ints."""
    if isinstance(integers, np.ndarray) and integers.dtype != object:
        wide = np.abs(integers.astype(np.float64)).sum() >= WIDE
        return integers.astype(object if wide else np.int64)
    items = [int(item) for item in integers]
    return np.array(items, dtype=object if sum(map(abs, items)) >= WIDE else np.int64)


@dataclass(frozen=True, eq=False)
class Exact:
    """The numbers `units / scale`, and the type (`kind`) in which the caller gets them back."""

    units: np.ndarray
    scale: int = 1
    kind: type = int

    @classmethod
    def of(cls, values: Iterable[Any]) -> Exact:
        """Convert ints, floats, Decimals and Fractions; anything else is an `InputError`."""
        if isinstance(values, np.ndarray) and values.dtype.kind in "biu":
            return cls(integer_array(values))
        items = list(values)
        types = set(map(type, items))
        if types <= {int}:
            return cls(integer_array(items))
        fractions = [item if type(item) is int else to_fraction(item) for item in items]
        scale = math.lcm(*{fraction.denominator for fraction in fractions})
        units = integer_array(f.numerator * (scale // f.denominator) for f in fractions)
        return cls(units, scale, common_kind(types))

    def __len__(self) -> int:
        return len(self.units)

    def like(self, units: np.ndarray) -> Exact:
        """Return another vector on the same scale."""
        return Exact(integer_array(units), self.scale, self.kind)

    def on_scale(self, scale: int) -> np.ndarray:
        """Return the units for `scale`, which must be a multiple of this vector's."""
        if scale == self.scale:
            return self.units
        return integer_array(self.units.astype(object) * (scale // self.scale))

    def number(self, units: int | Fraction) -> Number:
        """Return `units / scale` in the caller's kind of number."""
        if self.scale == 1 and self.kind is not float and not isinstance(units, Fraction):
            return int(units)
        fraction = self.fraction(units)
        if self.kind is float:
            return float(fraction)
        if fraction.denominator == 1:
            return fraction.numerator
        return fraction if self.kind is Fraction else to_decimal(fraction) or fraction

    def fraction(self, units: int | Fraction) -> Fraction:
        """Return `units / scale` exactly, whatever the caller's kind of number."""
        return Fraction(units if isinstance(units, Fraction) else int(units), self.scale)

    def first_fraction(self) -> int | None:
        """Return the place of the first entry that is not a whole number, if there is one."""
        if self.scale == 1:
            return None
        broken = np.flatnonzero(self.units.astype(object) % self.scale)
        return int(broken[0]) if len(broken) else None

    def numbers(self) -> list[Number]:
        """Return every entry in the caller's kind of number."""
        entries = self.units.tolist()
        if self.scale == 1 and self.kind is not float:
            return entries
        distinct = {units: self.number(units) for units in set(entries)}
        return list(map(distinct.__getitem__, entries))


def common_kind(types: set[type]) -> type:
    """Return the type in which a mix of these types of number is given back."""
    for kind in (Fraction, Decimal):
        if any(issubclass(given, kind) for given in types):
            return kind
    return float if any(issubclass(given, float | np.floating) for given in types) else int
