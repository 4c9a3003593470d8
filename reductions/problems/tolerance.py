"""How far a number that another program has rounded may lie from the true one.

The allowed error is a share of the number itself, and never of other numbers in the claim. So a
large arc cannot hide a fault on a small one. The allowed error stops growing once the number
reaches a million. The reason is that people write 10**12 for "unlimited", and an error of 999 in
that is a mistake and not rounding.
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
    """Return the error allowed in each number, which is `tolerance` times its entry of `sizes`.

    The sizes and the errors are in the units of `numbers`. The rounding error of a double is
    allowed on top. That part is capped at 1/2, unless the numbers were given as Python floats.
    """
    share, magnitudes = to_fraction(tolerance), np.abs(numbers.units.astype(object))
    sizes = np.minimum(sizes.astype(object), LARGEST_SIZE * numbers.scale)
    noise = magnitudes >> SOUND_BITS if tolerance else 0 * magnitudes
    if numbers.kind is not float:
        noise = np.minimum(noise, numbers.scale // 2)
    return integer_array(sizes * share.numerator // share.denominator + noise)


def is_rounding_of(stated: Number, true: Number, tolerance: float, floor: Number = 0) -> bool:
    """Say whether `stated` is within the tolerance of `true`. Two whole numbers must be equal.

    A number below `floor` is allowed the same error as `floor`. This is needed for a small sum of
    larger terms that cancel.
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
    """Return the largest amount, or 1 if that is less.

    Solvers make absolute errors, so an amount below this floor is allowed the error of the floor.
    """
    return min(Fraction(int(amounts.units.max(initial=0)), amounts.scale), Fraction(1))
