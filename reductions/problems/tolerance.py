"""How far a number that another program has rounded may lie from the true one.

The allowance is a share of the number itself, never of others in the claim, so a large arc hides
no fault on a small one. The share stops growing at a million: 10**12 is what people write for
"unlimited", and an error of 999 in it is a mistake, not rounding.
"""

from __future__ import annotations

from dataclasses import replace
from fractions import Fraction

import numpy as np

from reductions.exact import Exact, Number, integer_array, spell, to_fraction
from reductions.problems.verdict import Verdict, exact_value, rejection

TOLERANCE = 1e-9
LARGEST_SIZE = 10**6
# Of a double's 53 bits, a few additions leave this many right.
SOUND_BITS = 50


def allowances(numbers: Exact, sizes: np.ndarray, tolerance: float) -> np.ndarray:
    """Return the error allowed in each number, given its size, both in the numbers' units.

    The noise of a double comes on top, but only in a Python float can it reach a half.
    """
    share, magnitudes = to_fraction(tolerance), np.abs(numbers.units.astype(object))
    sizes = np.minimum(sizes.astype(object), LARGEST_SIZE * numbers.scale)
    noise = magnitudes >> SOUND_BITS if tolerance else 0 * magnitudes
    if numbers.kind is not float:
        noise = np.minimum(noise, numbers.scale // 2)
    return integer_array(sizes * share.numerator // share.denominator + noise)


def is_rounding_of(stated: Number, true: Number, tolerance: float, floor: Number = 0) -> bool:
    """Say whether one number may stand for another. Two whole numbers must be equal.

    Below `floor` the error allowed stops shrinking, as a sum that cancels needs.
    """
    both = Exact.of([stated, true, floor])
    units = both.units.astype(object)
    if not (units[:2] % both.scale).any():
        return bool(units[0] == units[1])
    allowed = allowances(both, np.maximum(np.abs(units), units[2]), tolerance)[1]
    return bool(abs(units[0] - units[1]) <= allowed)


def check_value(
    verdict: Verdict, claimed: Number | None, tolerance: float = TOLERANCE, floor: Number = 0
) -> Verdict:
    """Reject a valid solution whose claimed value is wrong.

    The claim may state the exact value, or the float that a solver has returned for it.
    """
    actual = verdict.value
    if claimed is None or actual is None:
        return verdict
    exact = exact_value(verdict)
    if any(is_rounding_of(claimed, true, tolerance, floor) for true in (actual, exact)):
        return verdict
    reason = f"the claimed value is {spell(claimed)}, but the solution's is {spell(exact)}"
    return replace(rejection(reason, "wrong_value", claimed=claimed, actual=actual), value=actual)


def noise_floor(amounts: Exact) -> Fraction:
    """Return the size below which errors in a flow are absolute, as solvers make them."""
    return min(Fraction(int(amounts.units.max(initial=0)), amounts.scale), Fraction(1))
