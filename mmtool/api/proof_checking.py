"""Whether an accepted solution is optimal, decided by a proof. Nothing is solved."""

from __future__ import annotations

import os
import subprocess
from dataclasses import replace

from mmtool.api.cases import Case, check_with_value
from mmtool.api.proving import proof_name
from mmtool.formats.errors import naming
from mmtool.proofs.checker import RejectedError, find_checker, proven_bound
from mmtool.proofs.models import build_model
from reductions import Verdict
from reductions.aliases import JsonObject
from reductions.exact import Exact, spell
from reductions.names import TRAITS, Traits
from reductions.problems.tolerance import is_rounding_of
from reductions.problems.verdict import exact_value


def check_with_proof(
    case: Case, path: str | os.PathLike[str], tolerance: float, seconds: float | None
) -> Verdict:
    """Check the solution, and then check the proof against a model rebuilt from the instance."""
    path = proof_name(path)
    find_checker()
    instance = case.instance.without_return() if case.no_return else case.instance
    with naming(path):
        open(path, "rb").close()
    accepted = check_with_value(case, tolerance)
    model = build_model(case.problem, instance)
    if not accepted:
        return accepted
    try:
        with naming(f"cannot check {path}"):
            units = proven_bound(model, path, seconds)
    except RejectedError as error:
        reason = f"{accepted.reason}, but the proof fails: {error}"
        witness = {"kind": "invalid_proof", "cause": str(error)}
        return replace(accepted, valid=False, reason=reason, witness=witness)
    except subprocess.TimeoutExpired:
        reason = f"{accepted.reason}; the time limit came before the proof was checked"
        return replace(accepted, valid=False, decided=False, reason=reason)
    needed = tolerance if accepted.distance else 0
    return _compared(accepted, TRAITS[case.problem], model.numbers, units, needed)


def _compared(
    accepted: Verdict, traits: Traits, numbers: Exact, units: int, tolerance: float
) -> Verdict:
    """Compare the accepted value with the proven bound, which is `units` units of `numbers`.

    The model always minimises, so the bound of a maximised problem arrives negated.
    """
    sign = -1 if traits.maximised else 1
    value, bound = exact_value(accepted), numbers.fraction(sign * units)
    stated: JsonObject = {traits.bound: numbers.number(sign * units)}
    verdict = replace(accepted, **stated)
    if value == bound:
        return replace(verdict, reason=f"{accepted.reason}, optimal by a proof that VeriPB accepts")
    shown = f"VeriPB accepts the proof of the {traits.bound.replace('_', ' ')} {spell(bound)}"
    if is_rounding_of(value, bound, tolerance):
        return replace(verdict, reason=f"{accepted.reason}, optimal within the tolerance: {shown}")
    if sign * value < sign * bound:
        raise RuntimeError("internal error: a verified solution lies beyond a proven bound")
    reason = f"{accepted.reason}; {shown}, which does not show it optimal"
    return replace(verdict, valid=False, decided=False, reason=reason)
