"""The picture of a comparison: a histogram of its samples between the worst and the best case."""

from __future__ import annotations

import io
import logging
import math
from collections import Counter
from collections.abc import Iterator
from fractions import Fraction
from typing import TYPE_CHECKING, NamedTuple

from mmtool.comparison import Comparison, rounded
from mmtool.drawing.styles import BLUE, INK, SKY, VERMILION, rgb
from reductions.errors import InputError
from reductions.exact import Number, to_fraction

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_MOST_BARS, _MOST_BARS_ON_THE_AXIS = 30, 200
# The size of the TikZ picture, in points.
_WIDTH, _HEIGHT = 340, 150
_DASHES = {"-": "solid", "--": "dashed", "-.": "dash dot"}


class Mark(NamedTuple):
    """A vertical line, with its text for the legend."""

    place: float
    text: str
    colour: str
    dashes: str


class Histogram(NamedTuple):
    """The layout of the picture, whose axis spans `low` to `high`.

    `bars` maps the middle of each bar to its number of samples. Each bar has the same `width`.
    """

    title: str
    bars: dict[float, int]
    width: float
    low: float
    high: float
    marks: list[Mark]


def histogram_of(comparison: Comparison) -> Histogram:
    """Lay out the picture, for matplotlib and TikZ alike."""
    worst, best = to_fraction(comparison.worst), to_fraction(comparison.maximum)
    values = Counter(map(to_fraction, comparison.values))
    step, width = _bar_width(sorted(values), worst, best)
    size = max(abs(worst), abs(best), width)
    if size > 10**300 or size > 10**13 * width:
        raise InputError("cannot draw the histogram: its values have too many digits")
    least, bars = min(values, default=worst), Counter[float]()
    for value, count in values.items():
        bars[float(least + (value - least) // width * width + (width - step) / 2)] += count
    margin, samples = max(width, (best - worst) / 25), comparison.typical.samples
    title = f"{samples:,} random sample{'s' * (samples != 1)}"
    if comparison.ratio is not None:
        is_proven = comparison.worst_status == comparison.maximum_status == "optimal"
        title += f"; worst to best: {comparison.ratio:.4g}" + " or less" * (not is_proven)
    low, high = float(worst - margin), float(best + margin)
    return Histogram(title, bars, float(width), low, high, _marks(comparison))


def _bar_width(
    values: list[Fraction], worst: Fraction, best: Fraction
) -> tuple[Fraction, Fraction]:
    """Return the step between possible values, and the width of a bar.

    The width is a multiple of the step, so that each bar covers equally many possible values.
    """
    gaps = [value - best for value in (worst, *values)]
    scale = math.lcm(*(gap.denominator for gap in gaps))
    step = (
        Fraction(math.gcd(*(int(gap * scale) for gap in gaps)), scale) or abs(best) or Fraction(1)
    )
    spread = values[-1] - values[0] if values else Fraction(0)
    step = step if len(values) > 1 else (best - worst or step) / _MOST_BARS
    wanted = max(spread / _MOST_BARS, (best - worst) / _MOST_BARS_ON_THE_AXIS, step)
    return step, math.ceil(wanted / step) * step


def _marks(comparison: Comparison) -> list[Mark]:
    def mark(name: str, value: Number, status: str, colour: str, dashes: str) -> Mark:
        text = f"{name}: {rounded(value)}" + " (not proven)" * (status == "feasible")
        return Mark(float(value), text, colour, dashes)

    mean = comparison.typical.mean
    return [
        mark("worst", comparison.worst, comparison.worst_status, VERMILION, "-"),
        *([] if mean is None else [mark("mean", mean, "", INK, "--")]),
        mark("best", comparison.maximum, comparison.maximum_status, BLUE, "-."),
    ]


def paint(comparison: Comparison, ax: Axes) -> None:
    """Draw the histogram on a matplotlib axis."""
    title, bars, width, low, high, marks = histogram_of(comparison)
    ax.bar(list(bars), list(bars.values()), 0.9 * width, color=SKY)
    for place, text, colour, dashes in marks:
        ax.axvline(place, ymax=0.88, color=colour, linestyle=dashes, linewidth=2, label=text)
    top = 1.2 * max(bars.values(), default=1)
    ax.set(title=title, xlabel="value", ylabel="samples", xlim=(low, high), ylim=(0, top))
    ax.locator_params(axis="y", integer=True)
    ax.locator_params(axis="x", integer=width.is_integer())
    ax.spines[["top", "right"]].set_visible(False)
    ax.legend(loc="upper center", ncols=3, frameon=False)


def tikz_lines(comparison: Comparison) -> Iterator[str]:
    """Yield a `tikzpicture` that needs no TikZ library."""
    title, bars, width, low, high, marks = histogram_of(comparison)
    across, tallest = _WIDTH / (high - low), max(bars.values(), default=1)
    yield f"% {title}"
    yield r"\begin{tikzpicture}[x=1pt, y=1pt, font=\small]"
    for middle, count in sorted(bars.items()):
        left, right = (across * (middle + side * 0.45 * width - low) for side in (-1, 1))
        corner = f"({right:.1f},{_HEIGHT * count / tallest:.1f})"
        yield rf"\fill[fill={rgb(SKY)}] ({left:.1f},0) rectangle {corner};"
    yield rf"\draw (0,{_HEIGHT}) node[left] {{{tallest}}} -- (0,0) node[left] {{0}};"
    yield rf"\draw (0,0) -- ({_WIDTH},0) node[right] {{value}};"
    yield rf"\node[rotate=90, above] at (0,{_HEIGHT // 2}) {{samples}};"
    for row, (place, text, colour, dashes) in enumerate(marks):
        # Each text has a row of its own, because the marks may be close together.
        x, look = across * (place - low), f"draw={rgb(colour)}, thick, {_DASHES[dashes]}"
        label = f"node[{'left' if x > _WIDTH / 2 else 'right'}] {{{text.replace('-', '$-$')}}}"
        yield rf"\draw[{look}] ({x:.1f},{_HEIGHT}) -- ({x:.1f},{-10 - 12 * row}) {label};"
    yield r"\end{tikzpicture}"


def rendered(comparison: Comparison, format: str) -> bytes:
    """Return the bytes of a file in the format "png", "svg", "pdf" or "tex"."""
    if format == "tex":
        return "".join(line + "\n" for line in tikz_lines(comparison)).encode()
    logging.getLogger("matplotlib").setLevel(logging.ERROR)
    import matplotlib
    from matplotlib.figure import Figure

    figure, content = Figure(figsize=(8, 4.5)), io.BytesIO()
    with matplotlib.rc_context({"svg.fonttype": "none"}):
        paint(comparison, figure.add_subplot())
        figure.savefig(content, format=format, dpi=110, bbox_inches="tight")
    return content.getvalue()
