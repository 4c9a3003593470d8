"""A command's help, with the flags that a newcomer needs first and the others in groups."""

from typing import Any

from mmtool.cli.repeats import OnceOnly

# A flag that is in no group stands under the first heading.
_FIRST = "Options"
_GROUPS = {
    "More results": ("--all", "--proof", "--statistics", "--positions", "--no-labels", "--quiet"),
    "If the file is misread": (
        *("--format", "--column", "--header", "--encoding", "--index", "--ends", "--sheet"),
        *("--member", "--two-sided", "--unit"),
    ),
    "The solver": ("--threads", "--seed", "--solver", "--method"),
}
# A command with fewer flags than this needs no groups.
_FEW_FLAGS = 10


class Grouped(OnceOnly):
    """A command whose help has a heading for each group of flags."""

    def format_options(self, ctx: Any, formatter: Any) -> None:
        """Write the arguments, and then the groups."""
        sections: dict[str, list[Any]] = {name: [] for name in ("Arguments", _FIRST, *_GROUPS)}
        parameters = self.get_params(ctx)
        for parameter in parameters:
            groups = (name for name, flags in _GROUPS.items() if parameter.opts[0] in flags)
            heading = next(groups, _FIRST) if len(parameters) >= _FEW_FLAGS else _FIRST
            if record := parameter.get_help_record(ctx):
                is_argument = parameter.param_type_name == "argument"
                sections["Arguments" if is_argument else heading].append(record)
        for heading, records in sections.items():
            if records:
                with formatter.section(heading):
                    formatter.write_dl(records)
