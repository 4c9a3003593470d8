"""What a verifier says about a claim."""

from dataclasses import dataclass
from typing import Any

from reductions.errors import InvalidSolutionError
from reductions.exact import Number


@dataclass(frozen=True)
class Verdict:
    """True for a valid claim. Otherwise `reason` says what is wrong and `witness` shows it.

    The witness is a dict with a `kind` and the labels and numbers involved. `value` is the
    objective of a solution that is feasible and maximal. `decided` is False for a claim that could
    be neither accepted nor refuted. A rounded flow is accepted for an exact one, which has that
    `value` and differs from it by at most `distance` on any arc. `only_blocking` marks an accepted
    u-flow that is not known to be maximal.
    """

    valid: bool
    reason: str
    witness: dict[str, Any] | None = None
    value: Number | None = None
    decided: bool = True
    distance: Number = 0
    only_blocking: bool = False

    def __bool__(self) -> bool:
        return self.valid

    def require(self) -> None:
        """Raise `InvalidSolutionError` unless the claim is valid."""
        if not self.valid:
            raise InvalidSolutionError(self.reason, self.witness)


def rejection(reason: str, kind: str, **evidence: Any) -> Verdict:
    """Return the verdict on an invalid claim."""
    return Verdict(False, reason, {"kind": kind, **evidence})


def misfit(reason: str, kind: str, **evidence: Any) -> InvalidSolutionError:
    """Return the error for a solution that names something its instance does not have."""
    return InvalidSolutionError(reason, {"kind": kind, **evidence})
