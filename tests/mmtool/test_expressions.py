"""Conditions are parsed, and a verdict on ranges holds for every number in them."""

import itertools
import math
import random
from fractions import Fraction

import pytest

from mmtool.expressions import parse, range_of, truth_of
from reductions import InputError

NAMES = {"a": "a", "b": "b", "a-b-c": "long"}


def parsed(text):
    return parse(text, NAMES.get, "use a or b")


def random_number(rng, depth):
    if not depth:
        return rng.choice(["a", "b", "a", "b", "2", "3"])
    one, other = random_number(rng, depth - 1), random_number(rng, rng.randrange(depth))
    forms = [f"({one} {sign} {other})" for sign in ("+", "-", "*", "/", "//", "%")]
    forms += [f"{name}({one})" for name in ("floor", "ceil", "abs", "-")]
    return rng.choice([*forms, f"min({one}, {other})", f"max({one}, {other})"])


def random_condition(rng):
    def comparison():
        sign = rng.choice(["<", "<=", ">", ">=", "==", "!="])
        return f"{random_number(rng, rng.randrange(4))} {sign} {random_number(rng, 1)}"

    forms = "{}", "{}", "not {}", "{} and {}", "{} or not {}", "{} < 3"
    return rng.choice(forms).format(comparison(), comparison())


def by_python(text, a, b):
    exact = text.replace("2", "F(2)").replace("3", "F(3)")
    names = {"a": Fraction(a), "b": Fraction(b), "F": Fraction}
    rounded = {"floor": lambda x: Fraction(math.floor(x)), "ceil": lambda x: Fraction(math.ceil(x))}
    try:
        return eval(exact, names | rounded)
    except ZeroDivisionError:
        return None


def test_a_verdict_holds_throughout_the_ranges_and_is_exact_on_numbers():
    rng, verdicts = random.Random(0), set()
    for _ in range(1500):
        text, width = random_condition(rng), rng.choice([0, 1, 3])
        spans = {name: range(low := rng.randint(-4, 4), low + width + 1) for name in "ab"}
        known = {name: (Fraction(span[0]), Fraction(span[-1])) for name, span in spans.items()}
        verdict = truth_of(parsed(text), known)
        truths = {by_python(text, *pair) for pair in itertools.product(*spans.values())}
        assert verdict is None or truths <= {verdict, None}, text
        assert width or None in truths or verdict is not None or "/" in text or "%" in text
        verdicts.add((verdict, bool(width)))
    assert len(verdicts) == 6


@pytest.mark.parametrize(
    ("text", "value"),
    [("a-b", 3), ("a-b-c", 100), ("a-b-c-a", 95), ("a-1", 4), ("0.1 * 3 + a / b", Fraction(14, 5))],
)
def test_hyphens_and_decimals(text, value):
    known = {name: (Fraction(n),) * 2 for name, n in {"a": 5, "b": 2, "long": 100}.items()}
    assert range_of(parsed(text), known) == (value, value)


def test_a_guard_decides_where_a_side_has_no_range():
    known = {"a": (Fraction(0),) * 2}
    assert truth_of(parsed("a > 0 && 1 / a = 1"), known) is False
    assert truth_of(parsed("!(a > 0) || b > 1"), known) is True
    assert truth_of(parsed("1 / a > 1"), known) is None


@pytest.mark.parametrize(
    "text",
    [
        *("", "a b", "a >", "(a", "a ** 9", "a, b", "a.real", "a[0]", "'a'", "a if b else a", "c"),
        *("lambda: a", "abs", "a(b)", "abs(a, b)", "min(a)", "min(*a)", "not a", "(a > b) + 1"),
        *("__import__('os')", "leaf0", "a << 2", "1e9", "(" * 240 + "a" + ")" * 240, "a+" * 300),
    ],
)
def test_anything_else_is_refused(text):
    with pytest.raises(InputError):
        parsed(text)
