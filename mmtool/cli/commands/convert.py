"""`mmtool convert`."""

from typing import Annotated

from mmtool.cli import flags
from mmtool.cli.output import terminal
from mmtool.formats.catalogue import FORMATS
from reductions.names import TRAITS

_WRITABLE = [*(name for name, format in FORMATS.items() if format.suffixes), "wcnf2022"]


def convert(
    instance: flags.Instance,
    reading: flags.AnyInstance,
    to: Annotated[str | None, flags.choice("--to", "PROBLEM", "Reduce to: {}.", TRAITS)] = None,
    output: flags.InstanceOutput = "-",
    output_format: Annotated[
        str | None,
        flags.choice(
            "--output-format", "NAME", "The format, in place of the extension's: {}.", _WRITABLE
        ),
    ] = None,
    weighted: flags.Weighted = False,
    no_return: flags.NoReturn = False,
    plot: flags.Plot = None,
    quiet: flags.Quiet = False,
) -> None:
    """Reduce an instance to another problem, or change its format.

    With --to, `mmtool lift` turns a solution of the new instance into one of the original. Without
    it only the format changes. `mmtool reductions` shows the routes.
    """
    from mmtool.api.converting import convert_file, relation_of_optima
    from mmtool.cli.output.instances import check_output, write_instance
    from mmtool.cli.output.pictures import Picture

    options, note = reading.options(weighted=weighted), terminal.notes(quiet)
    check_output(output, [instance])
    Picture(plot).check([instance], output)
    made = convert_file(instance, to, output, output_format, options, no_return, note)
    write_instance(made.instance, output, quiet, made.format)
    if made.reduced is not None and output == "-":
        note(relation_of_optima(made.reduced))
    elif made.reduced is not None:
        terminal.show([relation_of_optima(made.reduced)])
    Picture(plot).save(made.reduced or made.instance)
