"""The errors that a caller can cause."""

from typing import Any


class InputError(ValueError):
    """An instance, solution or option that cannot be used. The message says why.

    Examples
    --------
    >>> from reductions import as_graph
    >>> as_graph([(1,)])
    Traceback (most recent call last):
    reductions.errors.InputError: an edge is (u, v) or (u, v, number), not (1,)
    """


class MissingMapError(InputError):
    """A rule was asked for a `lift` or a `push` that it does not have yet."""


class WitnessedError(InputError):
    """An input error with evidence that the caller can check."""

    def __init__(self, reason: str, witness: Any = None) -> None:
        super().__init__(reason)
        self.reason = reason
        self.witness = witness


class NotApplicableError(WitnessedError):
    """A reduction does not apply to this instance.

    Attributes
    ----------
    reason : str
        The message.
    witness : dict
        A `kind`, and the labels and numbers that show it.

    Examples
    --------
    >>> from reductions import RULES
    >>> try:
    ...     RULES["bipartite-to-flow"]([(1, 2), (2, 3), (3, 1)])
    ... except NotApplicableError as error:
    ...     error.witness["kind"]
    'odd_cycle'
    """


class InvalidSolutionError(WitnessedError):
    """A solution does not belong to its instance, or is not feasible for it.

    Attributes
    ----------
    reason : str
        The message.
    witness : dict
        A `kind`, and the labels and numbers that show it.

    Examples
    --------
    >>> from reductions import reduce
    >>> try:
    ...     reduce([(1, 2)], "flow").push([])
    ... except InvalidSolutionError as error:
    ...     error.witness
    {'kind': 'addable_edge', 'edge': (1, 2)}
    """


class BrokenRuleError(RuntimeError):
    """A rule broke a promise: about the size of its target, or about a solution that it maps.

    Examples
    --------
    >>> from reductions import Construction, rule
    >>> @rule("matching", "matching", size=lambda graph: (0, 0))
    ... def copy(graph):
    ...     return Construction(graph, list, list)
    >>> copy([(1, 2)])
    Traceback (most recent call last):
    reductions.errors.BrokenRuleError: copy declares the size (0, 0), but built (2, 1)
    """
