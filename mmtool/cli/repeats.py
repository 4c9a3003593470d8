"""What happens when a flag that takes one value is given several."""

import copy
from typing import Any

import typer
from typer.core import TyperCommand

from mmtool.cli.output import terminal

# These only steer a solve, and a script may well set a default that its caller overrides.
_OVERRIDABLE = ("--time-limit", "--threads", "--seed", "--method", "--solver")


class OnceOnly(TyperCommand):
    """A command that notices repeated flags. The plain parser silently keeps the last value."""

    def parse_args(self, ctx: Any, args: list[str]) -> list[str]:
        """Refuse two values for one flag. For an overridable flag, note that the last one holds."""
        stated = self._all_values(ctx, args)
        rest = super().parse_args(ctx, args)
        for flag, values in stated.items():
            if len(values) < 2 or ctx.resilient_parsing:
                continue
            repeated = f"{flag} takes one value, but was given {' and '.join(values)}"
            if flag not in _OVERRIDABLE:
                raise typer.BadParameter(repeated, ctx)
            terminal.notes(ctx.params.get("quiet", False))(f"{repeated}; the last one holds")
        return rest

    def _all_values(self, ctx: Any, args: list[str]) -> dict[str, list[str]]:
        """Parse as if every flag could repeat. Return the distinct values of those that cannot."""
        lenient, single = copy.copy(self), {}
        lenient.params = [copy.copy(parameter) for parameter in self.params]
        for parameter in lenient.params:
            if not (getattr(parameter, "is_flag", True) or parameter.multiple):
                parameter.multiple, single[parameter.name] = True, parameter.opts[0]
        found = lenient.make_parser(ctx).parse_args(list(args))[0]
        given = {flag: found.get(name or "") for name, flag in single.items()}
        return {
            flag: [*dict.fromkeys(texts)]
            for flag, texts in given.items()
            if isinstance(texts, list)
        }
