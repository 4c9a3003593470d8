"""What the caller says about a file."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

from reductions.errors import InputError
from reductions.names import MATCHINGS, READABLE, TRAITS, canonical

if TYPE_CHECKING:
    from mmtool.formats.capacities import Stated

Named = str | list[str] | None  # a terminal's label, those of several, or none


def as_named(given: object) -> Named:
    """Return one label or several as text. Labels in files are never tuples."""
    if given is None:
        return None
    several = given if isinstance(given, Iterable) and not isinstance(given, str) else [given]
    labels = list(dict.fromkeys(map(str, several)))
    if isinstance(given, set | frozenset):
        labels.sort()
    return labels[0] if len(labels) == 1 else labels or None


def each(named: Named) -> list[str]:
    """Return the labels as a list, whether there are none, one or several."""
    return [] if named is None else [named] if isinstance(named, str) else named


def listed(named: Named) -> str:
    """Return the labels for a message."""
    return ", ".join(each(named))


def as_ends(given: str | Sequence[str | int] | None) -> str | None:
    """Return two columns as `--ends` takes them."""
    return given if given is None or isinstance(given, str) else ",".join(map(str, given))


@dataclass(frozen=True)
class Options:
    """The arguments of `mmtool.read`, which describes them. None leaves a choice to the reader."""

    format: str | None = None
    problem: str | None = None
    weighted: bool = False
    two_sided: bool = False
    source: Named = None
    sink: Named = None
    column: str | None = None
    header: bool | None = None
    encoding: str | None = None
    index: int | None = None
    unit: bool = False
    ends: str | None = None
    sheet: str | None = None
    member: str | None = None
    capacity: Stated | None = None
    forward: bool = False
    length: str | None = None

    def __post_init__(self) -> None:
        for role in ("source", "sink"):
            object.__setattr__(self, role, as_named(getattr(self, role)))
        if self.ends is not None and "," not in self.ends.strip(","):
            raise InputError(f"--ends A,B takes two columns, not {self.ends!r}")
        if self.unit and self.column is not None:
            raise InputError("--unit and --column both give the capacities; choose one")
        if self.problem is not None:
            object.__setattr__(self, "problem", canonical(self.problem, READABLE))
        if self.problem == "matrix-domination":
            object.__setattr__(self, "two_sided", True)
        if self.problem and TRAITS[self.problem].solution == "vertices" and self.weighted:
            raise InputError(f"--weighted counts edges, and {self.problem} chooses vertices")
        if self.problem in ("maximum-matching", "sat") and self.weighted:
            raise InputError(f"{self.problem} takes no weights, so leave out --weighted")
        if self.wanted == "flow" and (self.weighted or self.two_sided):
            raise InputError("--weighted and --two-sided are for graphs, not for networks")
        if self.wanted == "matching" and self._names_terminal:
            raise InputError("--source and --sink are for networks, not for graphs")
        if self.wanted == "matching" and self.unit:
            raise InputError("--unit is for networks, not for graphs")
        if self.length is not None and not self.forward:
            raise InputError("--length names the lengths for --forward, and needs that flag")
        if self.forward and (self.wanted == "matching" or self.weighted or self.two_sided):
            raise InputError("--forward is for networks, not for graphs")
        if self.capacity is not None and self.wanted == "flow":
            raise InputError("--capacity is for a graph's vertices; --column names a network's")
        if self.capacity is not None and self.problem not in (None, *MATCHINGS):
            raise InputError(
                f"{self.problem} takes no capacities on vertices; maximal matchings do"
            )

    @property
    def wanted(self) -> str | None:
        """Return "matching" for any graph and "flow" for any network, if the options imply one."""
        if self.problem is not None:
            return "flow" if TRAITS[self.problem].instance == "network" else "matching"
        if self._names_terminal or self.unit or self.forward:
            return "flow"
        return "matching" if self.weighted or self.two_sided or self.capacity else None

    @property
    def further_files(self) -> list[str]:
        """Return the files that are read beside the instance, which no output may replace."""
        return [self.capacity.origin] if self.capacity and self.capacity.entries else []

    @property
    def _names_terminal(self) -> bool:
        return self.source is not None or self.sink is not None
