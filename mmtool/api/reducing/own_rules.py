"""A user's own rule, which `FILE.py:RULE` names on the command line.

This module alone runs a user's file, and only the commands call it, with one of their arguments. No
stored result, conversion or sweep can name a file to run.
"""

from __future__ import annotations

import sys
import traceback
import types
from collections.abc import Iterator
from contextlib import contextmanager, redirect_stdout

from mmtool.formats.errors import naming
from reductions import BrokenRuleError, InputError, NotApplicableError, Rule
from reductions.problems.catalogue import is_built_in

# The file runs under this name, so that its `if __name__ == "__main__"` block is skipped.
_MODULE = "mmtool_own_rule"


@contextmanager
def named_rule(via: str | None) -> Iterator[str | Rule | None]:
    """Yield the rule that `FILE.py:RULE` names. Any other `via` is yielded unchanged.

    Inside the `with` block, any failure of the file's code becomes an `InputError` that names its
    line. Standard output is redirected to standard error there, to catch what that code prints. So
    the caller must print its own results after the block.
    """
    if via is None or not (":" in via or via.endswith(".py")):
        yield via
        return
    path, _, name = (via, "", "") if via.endswith(".py") else via.rpartition(":")
    try:
        with redirect_stdout(sys.stderr):
            yield _rule_in(_run(path), name, path)
    except (Exception, SystemExit) as error:
        if (blame := _blame(error, path)) is None:
            raise
        raise InputError(blame) from None


def _run(path: str) -> types.ModuleType:
    with naming(path), open(path, "rb") as file:
        source = file.read()
    if b"\0" in source:
        raise InputError(f"{path}: this is not Python source")
    module = sys.modules[_MODULE] = types.ModuleType(_MODULE)
    module.__file__ = path
    exec(compile(source, path, "exec", dont_inherit=True), vars(module))
    return module


def _rule_in(module: types.ModuleType, name: str, path: str) -> Rule:
    """Find a rule by its Python name or by its `name`. A file's only rule needs no name."""
    rules = {key: found for key, found in vars(module).items() if isinstance(found, Rule)}
    fitting = [rule for rule in rules.values() if name in ("", rule.name)]
    rule = rules.get(name) or (fitting[0] if len(set(fitting)) == 1 else None)
    if rule is not None:
        return rule
    if name in vars(module):
        raise InputError(f"{path}: {name} is no rule; put @reductions.rule(...) above its function")
    held = f"choose from: {', '.join(f'{path}:{key}' for key in rules)}" if rules else "it has none"
    raise InputError(f"{path}: {f'there is no rule {name!r}' if name else 'name a rule'}; {held}")


def require_built_in_ends(rule: Rule) -> None:
    """Refuse a rule whose instances no file format holds."""
    for problem in (rule.source, rule.target):
        if not is_built_in(problem):
            raise InputError(
                f"{rule.name} has your own problem {problem.name} at one end, and no file holds "
                "that; use reductions.reduce in Python"
            )


def _blame(error: BaseException, path: str) -> str | None:
    """Return a message with the line of the user's file at fault, or None if it is not at fault.

    An error may be wrapped in others on its way up. So this follows the chain of exceptions back to
    the one that came out of the file.
    """
    cause: BaseException | None = error
    while cause is not None and not isinstance(cause, NotApplicableError):
        if isinstance(cause, SyntaxError) and cause.filename == path:
            return f"{path}, line {cause.lineno or 1}: {type(cause).__name__}: {cause.msg}"
        if own := [f for f in traceback.extract_tb(cause.__traceback__) if f.filename == path]:
            notes = "".join(f" ({note})" for note in getattr(cause, "__notes__", ()))
            return f"{path}, line {own[-1].lineno}: {type(cause).__name__}: {cause}{notes}"
        cause = cause.__context__
    return f"{path}: {error}" if isinstance(error, BrokenRuleError) else None
