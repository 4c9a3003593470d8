"""`mmtool generate`."""

from typing import Annotated

import typer

from mmtool.cli import flags
from mmtool.generators import FAMILIES


def generate(
    family: Annotated[str, typer.Argument(metavar="FAMILY", help="One of the families above.")],
    parameters: Annotated[
        list[float] | None, typer.Argument(metavar="NUMBER", help="Its parameters.")
    ] = None,
    seed: flags.Seed = 0,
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
    from mmtool.cli.output.instances import check_output, write_instance

    check_output(output, [])
    instance = generators.generate(family, *parameters or [], seed=seed, numbers=numbers)
    write_instance(instance, output, quiet)


def _line(call: str, about: str) -> str:
    """A call that is too long for its column has its description on the next line."""
    return f"{call:30} {about}" if len(call) < 30 else f"{call}\n{'':30} {about}"


generate.__doc__ = "Write a network or a graph of a standard family.\n\n\b\n" + "\n".join(
    _line(f"{name} {family.parameters}", family.about) for name, family in FAMILIES.items()
)
