"""This module turns multipliers for the rows of a program, and patches, into a lower bound.

Give the items of each patch any weights, and let H be the weight of its heaviest solution. Then
every solution of the whole graph obeys the *local cut* `weights @ items <= H`. The bound is that of
the program with each local cut at a multiplier of 1, so it is valid whatever the weights are.

It is best if the weights of an item add up to its *profit*, which is what taking it saves after the
multipliers. So each patch gets an equal part of the profit, plus a *transfer* from the others. The
multipliers and the transfers together are the *variables* of the dual.
"""

from __future__ import annotations

from collections.abc import Generator
from functools import partial
from typing import NamedTuple

import numpy as np

from mmtool.cutting.checking import Checker
from mmtool.cutting.program import LOWER, Point, Program
from mmtool.matching.engines.patches.diagram import Bundle
from mmtool.matching.engines.patches.passes import heaviest, mix_softly
from mmtool.runtime.crew import Crew
from mmtool.runtime.work import CALL, LOOKUP, STEP, Slices

# At a temperature of 1, a unit of weight moves the share of an item by about this much.
RESPONSE = 0.2


class LocalCuts(NamedTuple):
    """The local cuts of all patches, in integers, and the bound that they give.

    For each bundle, `weights` has the weights of its items, and `heaviest` the weight of the
    heaviest solution of each patch. With the `multipliers` of the rows, the cuts show that the
    scaled cost is at least `total`, and so that the cost is at least `bound`.
    """

    weights: list[np.ndarray]
    heaviest: list[np.ndarray]
    multipliers: np.ndarray
    total: int
    bound: int


class Dual:
    """The bound of a program and some patches, as a function of the multipliers and transfers.

    The multipliers start at those of a `Point` of the program's LP. `gradient` works on a smooth
    approximation, the *soft* bound, which counts in the program's `unit`. A higher `temperature`
    makes it smoother. `primal` is the fractional solution behind the latest gradient.
    """

    def __init__(
        self, program: Program, start: Point, edge_count: int, bundles: list[Bundle], crew: Crew
    ) -> None:
        is_used = program.carried(start.dual, start.serial) > 0
        program = program.revised(is_used, program.rows.take(np.zeros(0, np.int64)))
        self.program, self.bundles, self._crew = program, bundles, crew
        self.checker, self.temperature = Checker(program), 1.0
        self.primal = self._anchor = start.primal
        self._column = np.concatenate([bundle.column for bundle in bundles])
        self._cuts = np.cumsum([len(bundle.column) for bundle in bundles])[:-1]
        # An item is x itself, or 1 - y.
        self._is_vertex = np.arange(len(program.cost)) >= edge_count
        self._sign = np.where(self._is_vertex, -1, 1).astype(np.int8)
        copies = np.bincount(self._column, minlength=len(program.cost))
        self._is_alone, self._part = copies == 0, 1 / np.maximum(copies, 1)
        self._rows, entries = len(program.serial), len(program.rows.matrix.value)
        self._work = 10 * CALL + STEP * (entries + 2 * len(self._column) + 3 * len(copies))
        self._start = program.carried(start.dual, start.serial)

    def variables(self) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """Return the start, the floor and the scale of the variables, at a temperature of 1."""
        matrix, more = self.program.rows.matrix, (0, len(self._column))
        is_inside = (self.primal > 0) & (self.primal < 1)
        response = RESPONSE * np.where(self._is_alone & ~is_inside, RESPONSE, self._part)
        curvature = matrix._replace(value=matrix.value**2).times(response)
        floor = np.full(self._rows + len(self._column), -np.inf, dtype=np.float32)
        floor[self.program.equations : self._rows] = 0
        # All the variables move at once, so each goes only a third of its own way.
        scale = 1 / 3 / np.pad(curvature, more, constant_values=RESPONSE)
        return np.pad(self._start, more).astype(np.float32), floor, scale.astype(np.float32)

    def cool(self, temperature: float) -> None:
        """Change the temperature, and anchor the items outside all patches where they are."""
        self.temperature, self._anchor = temperature, self.primal

    def gradient(self, variables: np.ndarray) -> Generator[float | None, None, np.ndarray]:
        """Return the direction in which the soft bound falls fastest."""
        program = self.program
        reduced = program.cost / program.unit - program.columns.times(variables[: self._rows])
        weights = (self._weights(reduced, variables) / self.temperature).astype(np.float32)
        shares = np.empty_like(weights)
        parts = zip(self.bundles, self._split(weights), self._split(shares), strict=True)
        yield from self._crew.do([partial(_mix, *part) for part in parts])
        mean = np.bincount(self._column, shares, len(reduced)) * self._part
        moved = (self._anchor - RESPONSE / self.temperature * reduced).clip(*program.bounds)
        self.primal = np.where(self._is_alone, moved, self._is_vertex + self._sign * mean)
        slack = program.rows.matrix.times(self.primal) - program.rows.demand
        yield self._work
        return np.concatenate([slack, shares - mean[self._column]], dtype=np.float32)

    def local_cuts(self, variables: np.ndarray) -> Slices[LocalCuts]:
        """Round the variables, and compute their cuts and their bound in integers."""
        program, checker = self.program, self.checker
        total, reduced = checker.reduced_costs(variables[: self._rows].astype(np.float64))
        wished = checker.scale * self._weights(reduced / checker.scale, variables)
        # No sum of such weights leaves 64 bits, even together with the checker's own.
        largest = 2**59 // len(wished)
        weights = np.rint(np.nan_to_num(wished)).clip(0, largest).astype(np.int64)
        parts, most = self._split(weights), []
        for bundle, own in zip(self.bundles, parts, strict=True):
            most.append(heaviest(bundle, own))
            total -= int(most[-1].sum())
            yield CALL + STEP * len(bundle.child) / 4
        added = np.zeros_like(reduced)
        np.add.at(added, self._column, weights)
        reduced = reduced + self._sign * added
        least = np.where(reduced > 0, reduced * program.bounds[LOWER], reduced)
        yield self._work + LOOKUP * len(weights)
        total += int(added[self._is_vertex].sum()) + int(least.sum())
        multipliers = checker.multipliers.copy()
        return LocalCuts(parts, most, multipliers, total, checker.in_whole_costs(total))

    def _weights(self, reduced: np.ndarray, variables: np.ndarray) -> np.ndarray:
        """Return for each item of each patch its part of the profit, plus its transfer.

        The transfers of an item add up to 0, because their gradients do.
        """
        return variables[self._rows :] - (self._sign * reduced * self._part)[self._column]

    def _split(self, of_items: np.ndarray) -> list[np.ndarray]:
        return np.split(of_items, self._cuts)


def _mix(bundle: Bundle, weights: np.ndarray, shares: np.ndarray) -> float:
    mix_softly(bundle, weights, shares)
    return CALL + STEP * (len(bundle.child) / 2 + 10 * len(weights))
