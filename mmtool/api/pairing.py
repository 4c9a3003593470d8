"""Read a solution file together with its instance file.

A stored solution records how its instance was read, and the instance is read that way again.
"""

from __future__ import annotations

from dataclasses import replace

from mmtool.api.cases import Case
from mmtool.formats.building import is_network
from mmtool.formats.columns import number_column
from mmtool.formats.errors import Note, naming
from mmtool.formats.graphs import graph6, plantri
from mmtool.formats.loading import Loaded, load
from mmtool.formats.models import read_answer
from mmtool.formats.options import Options, listed
from mmtool.formats.records import Numbered
from mmtool.formats.solutions.claim import Claim
from mmtool.formats.solutions.reader import open_solution, read_claim
from mmtool.formats.solutions.recorded import READING, Recorded, as_flags, recorded
from mmtool.formats.text import names
from mmtool.formats.text.numbers import parse_amount
from mmtool.formats.text.source import display_name
from reductions import Cnf, Graph, InputError, Network
from reductions.aliases import JsonObject, Solution
from reductions.names import MATCHINGS, TRAITS
from reductions.problems.catalogue import PROBLEMS


def require_one_stdin(instance: str, solution: str) -> None:
    """Refuse to read both files from standard input."""
    if instance == solution == "-":
        raise InputError("only one of the two files can be standard input")


def read_case(
    instance: str, solution: str, options: Options, no_return: bool, value: str | None, note: Note
) -> Case:
    """Read both files. Settings that the flags leave open come from the solution's record."""
    require_one_stdin(instance, solution)
    claimed = None if value is None else parse_amount(value, "value", None)
    text = open_solution(solution, options.encoding, note)
    record = recorded(text)
    loaded, options = _load_as_recorded(instance, options, record, note)
    if loaded.records.formula is not None and isinstance(formula := loaded.content(options), Cnf):
        return Case(formula, "sat", read_answer(solution, text, formula), claimed, options)
    claim = read_claim(solution, text, loaded.known_labels, options.problem)
    problem = options.problem or _evident_problem(claim, loaded, options, no_return)
    weighted = options.weighted or "weighted" in claim.switches
    rows = rows_for(claim, problem, solution, weighted, note)
    if TRAITS[problem].instance == "network":
        source = claim.source if options.source is None else options.source
        sink = claim.sink if options.sink is None else options.sink
        in_file = loaded.records.source, loaded.records.sink
        if (
            options.wanted is None
            and None not in (*in_file, source, sink)
            and in_file != (source, sink)
        ):
            loaded.note(
                f"names other terminals; took the solution's, {listed(source)} and {listed(sink)}"
            )
        forward = options.forward or "forward" in claim.switches
        options = replace(
            options,
            problem=problem,
            source=source,
            sink=sink,
            unit=options.unit or "unit" in claim.switches,
            forward=forward,
            length=options.length or (claim.length if forward else None),
        )
        no_return = no_return or "no_return" in claim.switches
    elif no_return:
        raise InputError("--no-return is for networks, not for graphs")
    else:
        is_two_sided = "two_sided" in claim.switches or problem == "matrix-domination"
        if is_two_sided and not options.two_sided:
            options = replace(options, two_sided=True)
            loaded = loaded.reread(options)
        capacity = options.capacity or (claim.capacity if problem in MATCHINGS else None)
        if capacity is not options.capacity:
            loaded.note("took the capacities that the solution records (--capacity gives others)")
        options = replace(options, problem=problem, weighted=weighted, capacity=capacity)
    options = replace(options, column=options.column or claim.column)
    claimed = claim.value if claimed is None else claimed
    built = loaded.instance(options)
    with naming(loaded.name):
        PROBLEMS[problem].adapt(
            built.without_return() if no_return and isinstance(built, Network) else built
        )
    size = built.node_count, built.edge_count if isinstance(built, Graph) else built.arc_count
    if record.size not in (None, size):
        loaded.note(
            "has {} nodes and {} edges as read here, but the solution is for {} and {}; "
            "is it another file, or are reading flags missing?".format(*size, *record.size or ())
        )
    arc_rows = claim.rows if rows is claim.paths else []
    return Case(built, problem, rows, claimed, options, no_return, arc_rows)


def _load_as_recorded(
    path: str, options: Options, record: Recorded, note: Note
) -> tuple[Loaded, Options]:
    """Load the instance file as the run that made the solution did.

    This chooses the same graph of the file, and treats the file's first line in the same way.
    """
    taken: JsonObject = {
        key: getattr(record, key) for key in READING if getattr(options, key) is None
    }
    options = replace(options, **taken)
    if record.two_sided and options.wanted != "flow":
        options = replace(options, two_sided=True)
    if record.graph6 is None or options.index is not None:
        loaded = load(path, options, note)
    else:
        loaded = load(path, replace(options, index=1), note)
        is_plantri = loaded.format in ("plantri", "planar_code")
        if is_plantri or (
            loaded.format in ("graph6", "sparse6") and loaded.records.graphs_in_file > 1
        ):
            taken["index"] = (plantri if is_plantri else graph6).place_of(
                record.graph6, loaded.text
            )
            if taken["index"] is None:
                raise InputError(f"{loaded.name}: does not hold the row's graph, {record.graph6}")
            options = replace(options, index=taken["index"])
            loaded = loaded.reread(options)
        if is_plantri:  # A sweep has solved the graph as graph6, whose vertices count from 0.
            loaded.records.labels = Numbered(len(loaded.records.labels), first=0)
    if flags := as_flags(taken):
        loaded.note(f"read with {' '.join(flags)}, as the solution says")
    return loaded, options


def rows_for(claim: Claim, problem: str, path: str, weighted: bool, note: Note) -> Solution:
    """Return the rows of the claim, in the form that a solution of `problem` has.

    The claim may be for another problem, as long as the solutions of the two are of the same kind.
    """
    name, needed = display_name(path), TRAITS[problem].solution
    if claim.problem is not None and TRAITS[claim.problem].solution != needed:
        raise InputError(
            f"{name}: holds a solution of {claim.problem}, but {problem} is needed here"
        )
    if (claim.vertices is not None) != (needed == "vertices"):
        held = "edges" if claim.vertices is None else "vertices"
        raise InputError(f"{name}: lists {held}, but {problem} needs {needed}; see --problem")
    if claim.vertices is not None:
        return claim.vertices
    if problem == "uflow" and claim.paths:
        return claim.paths
    if needed == "amounts":
        if claim.paths and not claim.rows:
            raise InputError(f"{name}: holds the paths of a u-flow, but a flow is needed here")
        if claim.rows and not claim.has_amounts:
            raise InputError(f"{name}: a flow needs rows of 'tail head amount'")
        return claim.rows
    if not weighted and {row[2:] for row in claim.rows} == {(0,), (1,)}:
        note(f"{name}: took the rows whose third column is 1, and left out those with 0")
        return [row[:2] for row in claim.rows if row[2:] == (1,)]
    if claim.has_amounts:
        note(f"{name}: read as edges, ignoring the third column")
    return [row[:2] for row in claim.rows]


def _evident_problem(claim: Claim, loaded: Loaded, options: Options, no_return: bool) -> str:
    """Infer the problem from the flags and the two files, when --problem does not name it."""
    implied = options.wanted or ("flow" if no_return else None)
    if claim.problem is not None and implied in (None, Options(problem=claim.problem).wanted):
        return claim.problem
    if implied is not None:
        return implied
    if not claim.rows:
        return loaded.problem(options)
    has_numbers = number_column(loaded.records, replace(options, column=None), "capacity")
    could_flow = has_numbers is not None and loaded.records.left is None
    if not (claim.has_amounts and could_flow):
        return "matching"
    if names.find(loaded.records.values, names.WEIGHT) and not is_network(loaded.records):
        loaded.note("read as a network, since the rows have amounts (--weighted: as a graph)")
    return "flow"
