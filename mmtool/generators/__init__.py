"""Seeded families of networks and graphs. Nodes are labelled from 1."""

from __future__ import annotations

import random
from collections.abc import Callable, Sequence
from dataclasses import replace
from decimal import Decimal
from typing import TYPE_CHECKING

from mmtool.generators.catalogue import FAMILIES
from mmtool.generators.networks import Capacities, require
from reductions.errors import InputError

if TYPE_CHECKING:
    from reductions import Graph, Network

MAX_SIZE = 20_000_000
NUMBERS: dict[str, Callable[[random.Random], int | Decimal]] = {
    "unit": lambda rng: 1,
    "integer": lambda rng: rng.randint(1, 10),
    "real": lambda rng: Decimal(rng.randint(1000, 10_000)) / 1000,
}


def generate(
    family: str, *parameters: float, seed: int = 0, numbers: str | None = None
) -> Graph | Network:
    """Make a network or a graph of a standard family. Its nodes are "1", "2", ...

    Parameters
    ----------
    family : str
        One of those that `mmtool generate --help` lists.
    *parameters : numbers
        The family's parameters, in the order of that list.
    seed : int
        The seed of the random choices.
    numbers : str, optional
        The capacities, or weights for a graph: "unit", "integer" (1 to 10) or "real" (1 to 10, with
        three decimals). It does not change the arcs or edges. In a market or a transport network it
        replaces only the capacities that are random, such as the seats.

    Returns
    -------
    Graph or Network
        A network's terminals are its first and last node.

    Raises
    ------
    InputError
        If the family is unknown, or its parameters do not fit it.

    Examples
    --------
    >>> generate("general", 100, 1000, seed=1)
    <Network with 100 nodes and 1000 arcs>
    """
    import numpy as np

    from reductions import Network, as_graph
    from reductions.exact import Exact

    values = _checked(family, parameters)
    if numbers is not None and numbers not in NUMBERS:
        raise InputError(f"unknown kind of number {numbers!r}; choose from: {', '.join(NUMBERS)}")
    chosen, rng = FAMILIES[family], random.Random(seed)
    made = chosen.make(rng, *values)
    if chosen.numbers is None:
        graph = as_graph(made)
        draws = [NUMBERS[numbers](rng) for _ in graph.edges] if numbers else None
        weights = None if draws is None else Exact.of(draws)
        return replace(graph, labels=_labels(graph.node_count), weights=weights)
    nodes, arcs, *own = made
    if own:
        amounts = _drawn(own[0], numbers, rng)
    else:
        amounts = [NUMBERS[numbers or chosen.numbers](rng) for _ in arcs]
    return Network(_labels(nodes), np.array(arcs).reshape(-1, 2), Exact.of(amounts), 0, nodes - 1)


def _drawn(capacities: Capacities, numbers: str | None, rng: random.Random) -> list[int | Decimal]:
    """Return the capacities of a family that has its own, with a number drawn for each range."""

    def draw(own: range) -> int | Decimal:
        return NUMBERS[numbers](rng) if numbers else rng.choice(own)

    values = [draw(own) if isinstance(own, range) else own for own in capacities]
    widest = max(filter(None, values))
    return [value or widest for value in values]


def _labels(count: int) -> list[str]:
    return [str(number) for number in range(1, count + 1)]


def parameter_names(family: str, count: int) -> list[str]:
    """Return the names of a family's `count` parameters, or refuse the family or the count."""
    if family not in FAMILIES:
        raise InputError(f"unknown family {family!r}; choose from: {', '.join(FAMILIES)}")
    names = FAMILIES[family].parameters.split()
    if names and names[-1].endswith("..."):
        names[-1:] = [names[-1].removesuffix("...")] * max(1, count - len(names) + 1)
    if count != len(names):
        raise InputError(f"{family} takes {FAMILIES[family].parameters or 'no parameter'}")
    return names


def _checked(family: str, parameters: Sequence[float]) -> list[float]:
    names, values = parameter_names(family, len(parameters)), list[float]()
    for name, value in zip(names, parameters, strict=True):
        if name == "P":
            require(0 <= value <= 1, f"P must lie between 0 and 1, not {value:g}")
        else:
            whole = 1 <= value <= MAX_SIZE and value == int(value)
            require(whole, f"{name} must be a whole number from 1 to {MAX_SIZE}, not {value:g}")
        values.append(value if name == "P" else int(value))
    require(FAMILIES[family].size(*values) <= MAX_SIZE, f"the limit is {MAX_SIZE} nodes and edges")
    return values
