"""This module turns parameters with ranges into the members of a family, one on each line.

A parameter is a number, a range `2..9` or `4..20..2`, a named range `n=2..9`, or arithmetic on such
names. The members are all the combinations, and the first range changes most slowly.
"""

from __future__ import annotations

import itertools
import json
import math
import re
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from fractions import Fraction
from typing import TYPE_CHECKING, NamedTuple

from mmtool.expressions import Term, parse, range_of
from mmtool.generators import generate, parameter_names
from reductions.errors import InputError

if TYPE_CHECKING:
    from reductions import Graph, Network

MOST_MEMBERS = 1_000_000
_NUMBER = r"(\d{1,18}(?:\.\d{1,18})?)"
_RANGE = re.compile(rf"(?:([A-Za-z_]\w*)=)?{_NUMBER}(?:\.\.{_NUMBER}(?:\.\.{_NUMBER})?)?", re.ASCII)


class Member(NamedTuple):
    """One instance of a family, given by its seed and its parameters by lower-case name."""

    family: str
    parameters: dict[str, float]
    seed: int

    @property
    def name(self) -> str:
        """The arguments with which `mmtool generate` makes this member alone."""
        words = [self.family, *map(str, self.parameters.values())]
        return " ".join(words + ["--seed", str(self.seed)] * bool(self.seed))

    def line(self, node_link: str) -> str:
        """Return the instance's node-link JSON with the member's fields and name in front."""
        return f"{json.dumps({**self._asdict(), 'name': self.name})[:-1]}, {node_link[1:]}"


def has_range(texts: Sequence[str]) -> bool:
    """Say whether these parameters and seeds ask for a list of instances, even if a short one."""
    return any(".." in text for text in texts)


def members(family: str, texts: Sequence[str], seeds: str) -> Iterator[Member]:
    """Check the parameters, and return the members in order."""
    names, ranges = parameter_names(family, len(texts)), dict[str, list[Fraction]]()
    stated = [*texts, seeds]
    for place, text in enumerate(stated):
        if found := _RANGE.fullmatch(text):
            stated[place] = found[1] or f"_{place}"
            if stated[place] in ranges:
                raise InputError(
                    f"{found[1]} has two ranges; write just {found[1]} the second time"
                )
            ranges[stated[place]] = _values(text, *found.groups()[1:])
    if math.prod(map(len, ranges.values())) > MOST_MEMBERS:
        raise InputError(f"the ranges have more than {MOST_MEMBERS:,} combinations")
    terms = [_parsed(text, ranges) for text in stated]
    keys = [name.lower() for name in names]
    keys = [f"{k}{keys[: p + 1].count(k)}" if keys.count(k) > 1 else k for p, k in enumerate(keys)]
    return (_member(family, keys, terms, values) for values in _combinations(ranges))


def instances(
    listed: Iterator[Member], numbers: str | None, note: Callable[[str], None]
) -> Iterator[tuple[Member, Graph | Network]]:
    """Yield each member with its instance, skipping those whose parameters do not fit.

    It is an error if all are skipped.
    """
    made, skipped, first_cause = 0, 0, ""
    for member in listed:
        try:
            values = member.parameters.values()
            instance = generate(member.family, *values, seed=member.seed, numbers=numbers)
        except InputError as error:
            skipped, first_cause = skipped + 1, first_cause or f"{member.name}: {error}"
        else:
            made += 1
            yield member, instance
    if not made:
        raise InputError(first_cause)
    if skipped:
        note(f"left out {skipped} of the {made + skipped} combinations, such as {first_cause}")


def _values(text: str, first: str, last: str | None, step: str | None) -> list[Fraction]:
    start, stride = Fraction(first), Fraction(step or 1)
    count = (Fraction(last or first) - start) // stride + 1 if stride else 0
    if not 0 < count <= MOST_MEMBERS:
        raise InputError(f"{text}: a range must ascend, and have at most {MOST_MEMBERS:,} numbers")
    return [start + stride * place for place in range(count)]


def _parsed(text: str, ranges: dict[str, list[Fraction]]) -> Term:
    with suppress(ValueError, OverflowError):
        return Term("number", (), text, Fraction(float(text)))
    advice = "give a number, a range such as 2..9 or n=2..9, or arithmetic on such a name"
    try:
        term = parse(text, lambda name: name if name in ranges else None, advice)
    except InputError as error:
        cause = advice if ".." in text else error
        raise InputError(f"cannot read the parameter {text!r}: {cause}") from None
    if term.is_condition:
        raise InputError(f"cannot read the parameter {text!r}: {advice}")
    return term


def _combinations(ranges: dict[str, list[Fraction]]) -> Iterator[dict[str, Fraction]]:
    return (dict(zip(ranges, one, strict=True)) for one in itertools.product(*ranges.values()))


def _member(family: str, keys: list[str], terms: list[Term], values: dict[str, Fraction]) -> Member:
    known, numbers = {name: (value, value) for name, value in values.items()}, list[float]()
    for term in terms:
        if (found := range_of(term, known)) is None:
            raise InputError(f"the parameter {term.text!r} divides by 0")
        numbers.append(int(found[0]) if found[0].denominator == 1 else float(found[0]))
    if not isinstance(seed := numbers.pop(), int) or seed < 0:
        raise InputError(f"a seed is a whole number of at least 0, not {seed}")
    return Member(family, dict(zip(keys, numbers, strict=True)), seed)
