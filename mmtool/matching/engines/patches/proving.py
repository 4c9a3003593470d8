"""This module logs the bound of a level: each local cut, and then their sum with the rows."""

from __future__ import annotations

import itertools

from mmtool.cutting.record import Record
from mmtool.cutting.spelling import spell_sum
from mmtool.matching.core.component import Component
from mmtool.matching.engines.patches.dual import Dual, LocalCuts
from mmtool.proofs.component_log import ComponentLog
from mmtool.proofs.local_cuts import local_cut
from mmtool.proofs.steps import Steps, summed
from mmtool.runtime.work import CALL, Slices


def log_bound(
    component: Component, log: ComponentLog, record: Record, dual: Dual, cuts: LocalCuts
) -> Slices[None]:
    """Write the steps to the bound of these cuts, and let the log take its proofs from them."""
    stream = log.proof.stream()
    terms: list[str] = []
    for bundle, weights, heaviest in zip(dual.bundles, cuts.weights, cuts.heaviest, strict=True):
        items = list(zip(bundle.column.tolist(), weights.tolist(), strict=True))
        layers = [items[start:end] for start, end in itertools.pairwise(bundle.first_item)]
        for patch, most in enumerate(heaviest.tolist()):
            own = layers[bundle.first_layer[patch] : bundle.first_layer[patch + 1]]
            terms.append(f"@patch{len(terms)}")
            for steps in local_cut(log.subgraph, terms[-1], own, most):
                stream.write(steps)
                yield CALL * (1 + len(steps) / 1000)
    shift, shown = dual.checker.shift, cuts.bound
    terms += filter(None, [spell_sum(cuts.multipliers, dual.program.serial).decode()])
    total = f"pol {summed(terms)} {1 << max(-shift, 0)} * @better {1 << max(shift, 0)} * +;"

    def refute(bound: int) -> Steps | None:
        if bound > shown:
            return None
        rows = log.subgraph.given_rows(component.weights is not None, component.required)
        ending = [total, f"rup 1 ~{log.flag} >= 1;"]
        return itertools.chain(rows, record.cuts.blocks(), stream.blocks(), ending)

    log.refuters.append(refute)
