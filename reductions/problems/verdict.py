"""What a verifier says about a claim."""

from dataclasses import dataclass, field
from fractions import Fraction

from reductions.aliases import Witness
from reductions.errors import InvalidSolutionError
from reductions.exact import Exact, Number, Rational, unrounded


@dataclass(frozen=True)
class Verdict:
    """What a verifier says about a claim: true if it is valid.

    Attributes
    ----------
    valid : bool
    reason : str
        What the claim is, or what is wrong with it.
    witness : dict or None
        Shows the fault: a `kind`, and the labels and numbers involved.
    value : number or None
        The objective of a solution that is feasible and maximal.
    decided : bool
        False for a claim that could be neither accepted nor refuted.
    distance : number
        A rounded flow is accepted for an exact one, which has that `value` and differs from it by
        at most this on any arc.
    only_blocking : bool
        Marks an accepted u-flow that is not known to be maximal.
    lower_bound, upper_bound : number or None
        The proven bound, if optimality was checked: the upper one for a problem that is maximised.

    Examples
    --------
    >>> from reductions import verify
    >>> verdict = verify("matching", [(1, 2), (2, 3)], [(1, 2)])
    >>> bool(verdict), verdict.value
    (True, 1)
    """

    valid: bool
    reason: str
    witness: Witness | None = None
    value: Number | None = None
    decided: bool = True
    distance: Number = 0
    only_blocking: bool = False
    lower_bound: Number | None = None
    upper_bound: Number | None = None
    # The value before it was rounded to a float; see `exact_value`.
    _exact: Fraction | None = field(default=None, repr=False, compare=False, kw_only=True)

    def __bool__(self) -> bool:
        return self.valid

    def require(self) -> None:
        """Raise `InvalidSolutionError` unless the claim is valid."""
        if not self.valid:
            raise InvalidSolutionError(self.reason, self.witness)


def acceptance(reason: str, numbers: Exact, units: Rational) -> Verdict:
    """Return the verdict on a valid claim whose value is so many units of these numbers."""
    exact = numbers.fraction(units) if numbers.kind is float else None
    return Verdict(True, reason, value=numbers.number(units), _exact=exact)


def exact_value(verdict: Verdict) -> Fraction:
    """Return the value without rounding. Two values must be compared in this form.

    A caller who gives floats gets `value` as a float, and two different sums may share one float.
    """
    return unrounded(verdict.value, verdict._exact)


def rejection(reason: str, kind: str, **evidence: object) -> Verdict:
    """Return the verdict on an invalid claim."""
    return Verdict(False, reason, {"kind": kind, **evidence})


def misfit(reason: str, kind: str, **evidence: object) -> InvalidSolutionError:
    """Return the error for a solution that names something its instance does not have."""
    return InvalidSolutionError(reason, {"kind": kind, **evidence})
