"""`mmtool generate`."""

from typing import Annotated

import typer

from mmtool.cli import flags
from mmtool.cli.output import terminal
from mmtool.generators import FAMILIES


def generate(
    family: Annotated[str, typer.Argument(metavar="FAMILY", help="One of the families above.")],
    parameters: Annotated[
        list[str] | None,
        typer.Argument(metavar="NUMBER", help="Its parameters, or ranges such as 2..9 or n=2..9."),
    ] = None,
    seed: Annotated[
        str, typer.Option("--seed", metavar="N", help="The seed of the random choices, or a range.")
    ] = "0",
    numbers: Annotated[
        str | None,
        typer.Option(
            "--numbers",
            metavar="KIND",
            help="The capacities, or weights for a graph: unit, integer (1 to 10) or real.",
        ),
    ] = None,
    output: flags.InstanceOutput = "-",
    quiet: flags.Quiet = False,
) -> None:
    from mmtool import generators
    from mmtool.cli.output.instances import check_output, write_instance, write_members
    from mmtool.generators import ranges

    check_output(output, [])
    members = ranges.members(family, parameters or [], seed)
    if ranges.has_range([*(parameters or []), seed]):
        write_members(ranges.instances(members, numbers, terminal.notes(quiet)), output, quiet)
    else:
        _, named, number = next(members)
        instance = generators.generate(family, *named.values(), seed=number, numbers=numbers)
        write_instance(instance, output, quiet)


def _line(call: str, about: str) -> str:
    """Return a family's line of help. If the call is too long, its description goes below it."""
    return f"{call:30} {about}" if len(call) < 30 else f"{call}\n{'':30} {about}"


_ABOUT = """Write a network or a graph of a standard family.

With ranges it writes one on each line, for `mmtool batch`. So `grid n=2..9 n` gives the square
grids, `kneser 2*k+1 k=2..4` the odd graphs, and `cubic 10..40..10 --seed 1..5` twenty graphs.
"""
generate.__doc__ = f"{_ABOUT}\n\b\n" + "\n".join(
    _line(f"{name} {family.parameters}", family.about) for name, family in FAMILIES.items()
)
