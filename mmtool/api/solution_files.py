"""A solution file that is parsed only once its instance is known.

Only the instance's labels show how the lines of the file divide into fields.
"""

from __future__ import annotations

import os
from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass, field, replace

from mmtool.api.cases import Case, check_with_value
from mmtool.api.pairing import rows_for
from mmtool.api.wording import naming_arguments, noting_arguments
from mmtool.formats.errors import Note
from mmtool.formats.models import read_answer
from mmtool.formats.solutions.claim import Amount, Claim
from mmtool.formats.solutions.reader import open_solution, read_claim
from mmtool.formats.text.source import Text
from mmtool.formats.writing import written_labels
from mmtool.instance_keys import label_texts
from reductions import Graph, InvalidSolutionError, Network, Problem, Verdict
from reductions.aliases import Encoded, Instance
from reductions.names import TRAITS

_MISNAMED = ("unknown_vertex", "not_an_edge", "unknown_node", "not_an_arc")


class Rejected(InvalidSolutionError):
    """The file's solution does not solve its instance. `case` says how the file was read."""

    def __init__(self, case: Case, verdict: Verdict) -> None:
        super().__init__(verdict.reason, verdict.witness)
        self.case, self.verdict = case, verdict

    def __reduce__(self) -> tuple[type[InvalidSolutionError], tuple[object, ...]]:
        return InvalidSolutionError, (self.reason, self.witness)


@dataclass(frozen=True, eq=False)
class SolutionFile:
    """What `read_solution` returns. Its members are not public."""

    path: str
    text: Text = field(repr=False)
    note: Note = field(repr=False)

    def claim(self, problem: str, labels: Sequence[Hashable]) -> Claim:
        """Parse the file for an instance with these labels. The claim holds the label objects."""
        text = label_texts(labels)
        own = {text(label): label for label in labels}
        return read_claim(self.path, self.text, own, problem).relabelled(own)

    def case(self, problem: str, instance: Instance, claim: Claim | None = None) -> Case:
        """Return what the file claims of this instance."""
        if TRAITS[problem].solution == "variables":
            return Case(instance, problem, read_answer(self.path, self.text, instance))
        claim = claim or self.claim(problem, instance.labels)
        weighted = getattr(instance, "weights", None) is not None
        rows = rows_for(claim, problem, self.path, weighted, self.note)
        no_return = isinstance(instance, Network) and "no_return" in claim.switches
        arc_rows = claim.rows if rows is claim.paths else []
        return Case(instance, problem, rows, claim.value, no_return=no_return, arc_rows=arc_rows)

    def accepted(self, problem: str, target: Instance) -> tuple[Case, Amount | None]:
        """Return the first reading that verifies, and its claimed bound; or raise `Rejected`.

        A *reading* pairs the solution with one way to label the target. A converted instance may
        have been stored in a format without labels, and each such format numbers the nodes. Any
        reading that verifies lifts to the same value.

        A typed solution, which claims no bound, gets no second reading if it fits the instance's
        own labels. One with a mistake could otherwise be right by chance under another numbering.
        """
        cases, bound = self._readings(problem, target)
        rejections: list[Rejected] = []
        for case in cases:
            if verdict := check_with_value(case):
                if rejections:
                    self.note(
                        "read the solution by vertex numbers, as a format without labels has them"
                    )
                return case, bound
            rejections.append(Rejected(case, verdict))
            if bound is None and not _is_misnamed(rejections[0]):
                break
        raise min(rejections, key=_is_misnamed)

    def encoded_for(self, problem: Problem, instance: Instance) -> Encoded:
        """Verify and encode the solution. `Reduced.lift` and `Reduced.push` call this."""
        with naming_arguments():
            return encoded(problem, self.accepted(problem.name, instance)[0])

    def _readings(self, problem: str, target: Instance) -> tuple[list[Case], Amount | None]:
        if not isinstance(target, Graph | Network):
            return [self.case(problem, target)], None
        spellings = [list(map(label_texts(target.labels), target.labels)), *written_labels(target)]
        claim = read_claim(self.path, self.text, set().union(*spellings), problem)
        case = replace(self.case(problem, target, claim), no_return=False, arc_rows=[])
        cases = [replace(case, instance=replace(target, labels=labels)) for labels in spellings]
        return cases, claim.lower_bound


def encoded(problem: Problem, case: Case) -> Encoded:
    """Return an accepted case's solution as its problem encodes it, by indices and not labels."""
    if case.problem != "uflow":
        return problem.encode(case.instance, case.solution)
    from mmtool.flow.uflow.recognition import paths_of

    return problem.encode(case.instance, paths_of(case.instance, case.solution))


def read_solution(
    path: str | os.PathLike[str],
    *,
    encoding: str | None = None,
    note: Callable[[str], None] | bool | None = None,
) -> SolutionFile:
    """Read a solution from a file, for `verify` and `Reduced.lift`.

    The file is a stored result, a marked graph, typed lines, or a solver's answer to an export. It
    is parsed when it meets its instance, whose labels it then takes: "1" in the file is the node 1.

    Parameters
    ----------
    path : path
        The file, which may be compressed; "-" is standard input.
    encoding : str, optional
        The text encoding, if it is not detected.
    note : function or bool, optional
        Called with each thing that is skipped or assumed; otherwise as for `read`.

    Returns
    -------
    SolutionFile
        To be passed on as it is.

    Raises
    ------
    InputError
        If the file cannot be read as text. A fault in its lines is raised where it is used.

    Examples
    --------
    >>> import mmtool, pathlib, tempfile
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     _ = (path := pathlib.Path(folder, "claim.txt")).write_text("1 -- 2")
    ...     claim = read_solution(path)
    >>> mmtool.verify("matching", [(0, 1), (1, 2), (2, 3)], claim).reason
    'a maximal matching (value 1)'
    """
    with naming_arguments():
        return opened(os.fspath(path), encoding, noting_arguments(note))


def opened(path: str, encoding: str | None, note: Note) -> SolutionFile:
    """Open a solution file. Unlike `read_solution`, this leaves the flags in notes and errors."""
    return SolutionFile(path, open_solution(path, encoding, note), note)


def _is_misnamed(rejection: Rejected) -> bool:
    return (rejection.witness or {}).get("kind") in _MISNAMED
