"""This module minimises a smooth convex function of variables with lower bounds.

It is the limited-memory BFGS method (Nocedal 1980), which learns the curvature from its last few
steps. It reads only gradients, since the values of a large sum are too coarse to compare. SciPy has
the same method, but cannot pause within a step or keep its memory while the function changes.
"""

from __future__ import annotations

from collections import deque
from collections.abc import Callable, Generator

import numpy as np

from mmtool.runtime.work import CALL, STEP

# The method remembers so many steps, and shortens a step at most so many times.
MEMORY, RETREATS = 6, 5

Gradient = Callable[[np.ndarray], Generator[float | None, None, np.ndarray]]


class QuasiNewton:
    """The method moves `point`, and never below `floor`. All vectors are float32.

    `scale` is the distance that each variable is expected to move for a unit of its gradient.
    """

    def __init__(self, point: np.ndarray, floor: np.ndarray, scale: np.ndarray) -> None:
        self.point, self._floor, self._scale = point, floor, scale
        # Each entry has a step, the change of the gradient along it, and their product.
        self._history: deque[tuple[np.ndarray, np.ndarray, float]] = deque(maxlen=MEMORY)

    def sharpen(self, factor: float) -> None:
        """Expect the function's curvature to be this many times what it was."""
        self._scale = self._scale / np.float32(factor)
        self._history = deque(
            [(step, change * factor, both * factor) for step, change, both in self._history], MEMORY
        )

    def descend(self, gradient_at: Gradient, steps: int) -> Generator[float | None, None, None]:
        """Take so many steps on the function that has this gradient."""
        gradient = yield from gradient_at(self.point)
        for _ in range(steps):
            direction = self._direction(gradient)
            yield 3 * CALL + MEMORY * (CALL + STEP * len(gradient) / 2)
            for _ in range(RETREATS):
                point = np.maximum(self.point + direction, self._floor)
                step, there = point - self.point, (yield from gradient_at(point))
                before, after = _dot(gradient, step), _dot(there, step)
                # On a parabola, a step is too long once the slope has turned into its opposite.
                if after <= -0.7 * before:
                    break
                direction *= before / (before - after) if before < 0 else 0.3
            if after > before:
                self._history.append((step, (there - gradient) * (step != 0), after - before))
            self.point, gradient = point, there

    def _direction(self, gradient: np.ndarray) -> np.ndarray:
        """Return the Newton step for the variables that are not pressed against their floor."""
        is_free = (self.point > self._floor) | (gradient < 0)
        direction, scale, parts = -gradient * is_free, self._scale * is_free, []
        for step, change, both in reversed(self._history):
            parts.append(_dot(step, direction) / both)
            direction -= parts[-1] * change
        direction *= scale
        if self._history:
            _, change, both = self._history[-1]
            direction *= both / _dot(change, self._scale * change)
        for step, change, both in self._history:
            direction += (parts.pop() - _dot(change, direction) / both) * step
        return direction * is_free


def _dot(one: np.ndarray, other: np.ndarray) -> float:
    """Return the dot product. `np.dot` starts threads, which would compete with the engines."""
    return float(np.einsum("i,i", one, other))
