"""`mmtool convert`."""

from typing import Annotated

import typer

from mmtool.cli import flags
from mmtool.cli.output import terminal
from mmtool.formats.catalogue import FORMATS
from reductions.names import TRAITS

_WRITABLE = [*(name for name, format in FORMATS.items() if format.suffixes), "wcnf2022"]


def convert(
    instance: flags.Instance,
    reading: flags.AnyInstance,
    drawing: flags.Drawing,
    to: Annotated[str | None, flags.choice("--to", "PROBLEM", "Reduce to: {}.", TRAITS)] = None,
    output: flags.InstanceOutput = "-",
    output_format: Annotated[
        str | None,
        flags.choice(
            "--output-format", "NAME", "The format, in place of the extension's: {}.", _WRITABLE
        ),
    ] = None,
    via: flags.Via = None,
    map_path: Annotated[
        str | None,
        typer.Option(
            "--map",
            metavar="FILE",
            help="Store what each new part stands for: .json, .csv, .tsv or lines.",
        ),
    ] = None,
    weighted: flags.Weighted = False,
    no_return: flags.NoReturn = False,
    quiet: flags.Quiet = False,
) -> None:
    """Reduce an instance to another problem, or change its format.

    With --to, `mmtool lift` turns a solution of the new instance into one of the original. Without
    it only the format changes. `mmtool reductions` shows the routes.
    """
    from mmtool.api.converting import convert_file, relation_of_optima
    from mmtool.cli.output.instances import check_map, check_output, write_instance, write_map

    options, note = reading.options(weighted=weighted), terminal.notes(quiet)
    check_output(output, [instance, *options.further_files])
    picture = drawing.picture()
    picture.check([instance, *options.further_files], output)
    check_map(map_path, instance, [output, picture.path, picture.positions, *options.further_files])
    made = convert_file(instance, to, output, output_format, options, no_return, note, via)
    if map_path is not None and made.reduced is None:
        raise typer.BadParameter("--map needs --to")
    picture.check_instance(made.instance if made.reduced is None else made.reduced.source)
    write_instance(made.instance, output, quiet, made.format)
    if made.reduced is not None and output == "-":
        note(relation_of_optima(made.reduced))
    elif made.reduced is not None:
        terminal.show([relation_of_optima(made.reduced)])
    if map_path is not None and made.reduced is not None:
        write_map(made.reduced, map_path)
    picture.save(made.reduced or made.instance)
