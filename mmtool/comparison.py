"""What `compare` returns: the worst, the typical and the best case of one instance."""

from __future__ import annotations

from collections import Counter
from dataclasses import dataclass, field
from decimal import Context
from fractions import Fraction
from typing import TYPE_CHECKING, NamedTuple

from mmtool import notebook
from mmtool.extras import require_extra
from reductions.aliases import JsonObject
from reductions.exact import Number, spell, to_fraction

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.axes import Axes

_COLUMNS = ("value", "samples")


class Typical(NamedTuple):
    """The values that first come, first served has reached in a `Comparison`.

    Attributes
    ----------
    mean, least, most : number or None
        They are None only if the time ran out before the first sample.
    samples : int
        How many were drawn.

    Examples
    --------
    >>> import mmtool
    >>> mmtool.compare(mmtool.minimum_maximal_matching(["ab", "bc"]), samples=10).typical
    Typical(mean=1.0, least=1, most=1, samples=10)
    """

    mean: Number | None
    least: Number | None
    most: Number | None
    samples: int


@dataclass(frozen=True, eq=False)
class Comparison:
    """The worst, the typical and the best case, side by side.

    Attributes
    ----------
    worst : number
        The value of the result, or of a sample that has beaten an unproven result.
    typical : Typical
    maximum : number
        The greatest value that is known to be reached.
    worst_status, maximum_status : str
        Each is "optimal" if that value is proven, and otherwise "feasible".
    lower_bound, upper_bound : number
        The true worst case is at least the first, and the true best case at most the second.
    ratio : float or None
        `worst / maximum`, or None if `worst` is negative or `maximum` is 0. The true ratio may be
        smaller unless both are proven.
    values : tuple of numbers
        The value of each sample, in the order drawn.

    Examples
    --------
    >>> import mmtool
    >>> comparison = mmtool.compare(mmtool.minimum_maximal_matching(["ab", "bc", "cd"]))
    >>> comparison.ratio, comparison.maximum_status
    (0.5, 'optimal')
    """

    worst: Number
    typical: Typical
    maximum: Number
    worst_status: str
    maximum_status: str
    lower_bound: Number = field(repr=False)
    upper_bound: Number = field(repr=False)
    ratio: float | None
    values: tuple[Number, ...] = field(repr=False)

    def to_dict(self) -> JsonObject:
        """Return the keys that `--compare` adds to the result's object."""
        return {
            "worst": self.worst,
            "typical": self.typical._asdict(),
            "maximum": self.maximum,
            "maximum_status": self.maximum_status,
            "maximum_upper_bound": self.upper_bound,
            "ratio": self.ratio,
        }

    def to_frame(self) -> pd.DataFrame:
        """Return a row for each value that was drawn, with its number of samples. It needs pandas.

        Examples
        --------
        >>> import mmtool
        >>> mmtool.compare(mmtool.minimum_maximal_matching(["ab", "bc"])).to_frame()
           value  samples
        0      1     1000
        """
        return notebook.data_frame(_COLUMNS, self._rows())

    def draw(self, ax: Axes | None = None) -> Axes:
        """Draw the histogram of the samples, between the worst and the best case.

        Parameters
        ----------
        ax : matplotlib axis, optional
            By default pyplot's current one.

        Returns
        -------
        matplotlib axis

        Examples
        --------
        >>> import mmtool
        >>> from matplotlib.figure import Figure
        >>> comparison = mmtool.compare(mmtool.minimum_maximal_matching(["ab", "bc", "cd"]))
        >>> comparison.draw(Figure().add_subplot()).get_title()
        '1,000 random samples; worst to best: 0.5'
        """
        require_extra("matplotlib", "plot", "Comparison.draw")
        from mmtool.drawing.histogram import paint

        if ax is None:
            import matplotlib.pyplot as plt

            ax = plt.gca()
        paint(self, ax)
        return ax

    def _rows(self) -> list[tuple[Number, int]]:
        return sorted(Counter(self.values).items())

    def _repr_html_(self) -> str:
        worst = spell(self.worst)
        if self.worst_status != "optimal":
            worst += f" (not proven; at least {spell(self.lower_bound)})"
        content = self.to_dict() | {"value": self.worst, "status": self.worst_status}
        facts, rows = {"worst case": worst, **comparison_facts(content)}, self._rows()
        return notebook.html_table("worst, typical and best", facts, _COLUMNS, rows, len(rows))


def comparison_facts(content: JsonObject) -> dict[str, str]:
    """Return the lines of text output for the comparison in a result object, each under its key."""
    worst, best, ratio = spell(content["worst"]), spell(content["maximum"]), content["ratio"]
    if is_proven := content["maximum_status"] == "optimal":
        best_case = f"{best} (proven)"
    else:
        best_case = f"{best} (not proven; at most {spell(content['maximum_upper_bound'])})"
    share = "no ratio" if ratio is None else f"{ratio:.4g}"
    if ratio and not (is_proven and content["status"] == "optimal"):
        share += " or less"
    beaten = "; a sample is worse than the solution" * (content["worst"] != content["value"])
    return {
        "typical": _typical_text(Typical(**content["typical"])),
        "best case": best_case,
        "worst to best": f"{share} ({worst} to {best}{beaten})",
    }


def rounded(number: Number) -> str:
    """Spell a mean with four significant digits, or more if needed to keep one decimal place."""
    exact: Fraction = to_fraction(number)
    digits = max(4, len(str(abs(int(exact)))) + 1)
    return spell(Context(digits).divide(*exact.as_integer_ratio()))


def _typical_text(typical: Typical) -> str:
    mean, least, most, samples = typical
    if mean is None or least is None or most is None:
        return "unknown (there was no time for a sample)"
    drawn = f"{samples} random sample{'s' * (samples > 1)}"
    if least == most:
        return f"{spell(least)} (in {'all of ' * (samples > 1)}{drawn})"
    return f"{rounded(mean)} (the mean of {drawn}, from {spell(least)} to {spell(most)})"
