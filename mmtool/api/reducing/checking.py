"""Testing a rule for `mmtool check`, on all small instances or on those in some files."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import replace

from mmtool.api.problems import solve
from mmtool.formats.errors import Note
from mmtool.formats.loading import load
from mmtool.formats.options import Options
from reductions import InputError, Report, Rule, check
from reductions.aliases import Instance
from reductions.names import READABLE, SOLVABLE
from reductions.problems.catalogue import is_built_in
from reductions.small import small_instances


def check_rule(
    rule: Rule,
    paths: list[str],
    size: int | None,
    all_solutions: bool,
    progress: Callable[[str], None],
    note: Note,
) -> Report:
    """Test a rule on the instances in the files or, without files, on all small instances.

    Each target is solved if mmtool has a solver for it, unless `all_solutions` are to be lifted.
    """
    if paths and size is not None:
        raise InputError("give either files of instances, or --up-to")
    if paths and not (is_built_in(rule.source) and rule.source.name in READABLE):
        raise InputError(f"no file holds an instance of {rule.source.name}")
    instances = (
        _read(paths, rule.source.name, note) if paths else small_instances(rule.source, size)
    )
    is_solved = is_built_in(rule.target) and rule.target.name in SOLVABLE and not all_solutions
    return check(rule, instances, solver=_solved if is_solved else None, progress=progress)


def _solved(problem: str, instance: Instance) -> object:
    return solve(problem, instance, threads=1)


def _read(paths: list[str], problem: str, note: Note) -> Iterator[Instance]:
    """Yield every instance of every file."""
    options = Options(problem=problem, index=1)
    for path in paths:
        first = load(path, options, note)
        yield first.content(options)
        for index in range(2, first.records.graphs_in_file + 1):
            yield first.reread(replace(options, index=index)).content(options)
