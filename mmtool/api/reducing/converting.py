"""The work of `convert`: read an instance, and either keep it or reduce it to another problem."""

from __future__ import annotations

from dataclasses import dataclass, replace

from mmtool.api.reducing.own_rules import require_built_in_ends
from mmtool.api.reducing.routes import as_rule
from mmtool.formats import writing
from mmtool.formats.building import has_weights
from mmtool.formats.catalogue import FORMATS
from mmtool.formats.columns import number_column
from mmtool.formats.errors import Note, naming
from mmtool.formats.loading import Loaded, load
from mmtool.formats.options import Options
from mmtool.formats.text.source import format_suffix
from reductions import Graph, InputError, Reduced, Rule, reduce, route
from reductions.aliases import Instance
from reductions.exact import spell
from reductions.names import READABLE, TRAITS, canonical
from reductions.problems.graph import without_loops
from reductions.rules.common import degrees

_WITH_ISOLATED = ("independent-dominating-set", "dominating-set", "independent-set")


@dataclass(frozen=True)
class Conversion:
    """The instance to write, and the reduction that made it, if any.

    `format` is None if the extension of the output chooses the format.
    """

    instance: Instance
    format: str | None
    reduced: Reduced | None = None


def convert_file(
    path: str,
    to: str | None,
    output: str,
    format: str | None,
    options: Options,
    no_return: bool,
    note: Note,
    via: str | Rule | None = None,
) -> Conversion:
    """Read the instance, and reduce it if `to`, the format or the extension asks for it."""
    implied = (format or format_suffix(output)[1:]).removesuffix("2022")
    if to is None and implied in set(TRAITS) - set(READABLE):
        to = implied
    if via is not None:
        to = target_named(to, via)
    if to is None:
        options = _for_no_return(options) if no_return else options
        instance = _as_it_is(load(path, options, note), output, format, options)
        return Conversion(instance.without_return() if no_return else instance, format)
    to = target_named(to)
    reduced = reduce_file(path, to, options, no_return, note, via)
    format = format or _required_format(to, reduced.target, output)
    return Conversion(reduced.target, format, reduced)


def target_named(name: str | None, via: str | Rule | None = None) -> str:
    """Return the problem that --to or --from names, or by default the target of the rule `via`."""
    if isinstance(via, Rule):
        require_built_in_ends(via)
    if name is None:
        if via is None:
            raise InputError("give --from, the problem that was given to convert as --to")
        return as_rule(via).target.name
    try:
        return canonical(name)
    except InputError as error:
        raise InputError(f"{error} (the extension of -o chooses a file format)") from None


def reduce_file(
    path: str,
    target: str,
    options: Options,
    no_return: bool,
    note: Note,
    via: str | Rule | None = None,
) -> Reduced:
    """Read the instance as the problem that leads to `target`, and reduce it."""
    options = _for_no_return(options) if no_return else options
    if options.problem is None and isinstance(via, Rule):
        options = replace(options, problem=via.source.name)
    if options.capacity is not None and options.problem is None and via is None:
        options = replace(options, problem="b-matching")
    if options.problem is not None:
        route(options.problem, target, via=via)  # Report a missing route before reading.
    loaded = load(path, options, note)
    options = replace(options, problem=options.problem or _source_of(target, loaded, options))
    instance: Instance = loaded.content(options)
    instance = instance.without_return() if no_return else instance
    with naming(loaded.name):
        return reduce(instance, to=target, problem=options.problem, via=via)


def _for_no_return(options: Options) -> Options:
    if options.wanted == "matching":
        raise InputError("--no-return is for networks, not for graphs")
    return replace(options, problem=options.problem or "flow")


def _source_of(target: str, loaded: Loaded, options: Options) -> str:
    """Choose the problem to read the file as, when --problem is not given.

    Unless other flags imply a problem, a conversion to flow starts from matching, and one to
    matching or b-matching starts from flow. For any other target the file decides.
    """
    if loaded.records.formula is not None:
        return "sat"
    has_numbers = number_column(loaded.records, options, "capacity") is not None or options.unit
    if target == "matching" and (options.wanted == "matching" or not has_numbers):
        raise InputError(
            f"{loaded.name}: this is a graph; --problem says what to reduce to matching, "
            "such as vertex-cover"
        )
    usual = {"flow": "matching", "matching": "flow", "b-matching": "flow"}
    problem = options.wanted or usual.get(target)
    if problem is None and has_numbers and loaded.problem(options) == "matching":
        loaded.note("read as a graph, for matching (--problem flow reads it as a network)")
    return problem or loaded.problem(options)


def _required_format(target: str, instance: Instance, output: str) -> str | None:
    """Return the format that the target must be written in, or None if the extension will do.

    For some problems the isolated vertices belong to every solution, so the format must keep them.
    """
    if TRAITS[target].instance == "export":
        return target
    if target not in _WITH_ISOLATED or degrees(instance).all():
        return None
    if not format_suffix(output):
        return "dimacs"
    with naming(f"cannot write {output}"):
        if not FORMATS[writing.output_format(output, is_network=False)].isolated:
            raise InputError("a list would lose the isolated vertices; use .dimacs or .gml")
    return None


def _as_it_is(loaded: Loaded, output: str, format: str | None, options: Options) -> Instance:
    """Return the instance for a mere change of format.

    The file's numbers are kept, as capacities or as weights. The loops of a graph are kept only for
    a problem that counts them.
    """
    if loaded.records.formula is not None:
        return loaded.content(options)
    suffix = format_suffix(output)
    if options.wanted is None and suffix in writing.NETWORK_SUFFIXES:
        options = replace(options, problem="flow")
    if loaded.problem(options) == "matching" and not options.weighted:
        named = [f for n, f in FORMATS.items() if (n == format if format else suffix in f.suffixes)]
        holds = all(traits.weights for traits in named)
        wanted = options.column is not None or (holds and has_weights(loaded.records, options))
        options = replace(options, weighted=wanted)
    instance = loaded.instance(options)
    if isinstance(instance, Graph) and options.problem is None:
        return without_loops(instance)
    return instance


def relation_of_optima(reduced: Reduced) -> str:
    """Say how the optimum of the new instance relates to the original's, or to its answer."""
    steps = f"by {' then '.join(reduced.rules)}"
    if reduced.threshold is not None:
        return f"{steps}: {threshold_remark(reduced)}"
    if reduced.source_problem.name == "sat":
        return f"{steps}: the formula is satisfiable exactly when the original is"
    relation = "the original's" if reduced.scale == 1 else f"{reduced.scale} times the original's"
    if reduced.offset:
        relation += f" plus an offset of {reduced.offset}"
    elif reduced.scale == 1:
        relation = "unchanged"
    return f"{steps}: the optimum is {relation}"


def threshold_remark(reduced: Reduced | None) -> str | None:
    """State the threshold in words that any format can hold, if there is one."""
    if reduced is None or reduced.threshold is None:
        return None
    side, number = "least" if reduced.target_problem.maximised else "most", spell(reduced.threshold)
    return f"threshold {number} (satisfiable exactly when the optimum is at {side} {number})"
