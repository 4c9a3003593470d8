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
    it only the format changes. `mmtool reductions` shows the routes. A formula in DIMACS CNF is
    satisfiable exactly when the new optimum meets a threshold, which is noted and written.
    """
    from mmtool.api.reducing.converting import convert_file, relation_of_optima, threshold_remark
    from mmtool.api.reducing.own_rules import named_rule
    from mmtool.cli.output.instances import check_map, check_output, write_instance, write_map
    from reductions import Cnf, Rule

    options, note = reading.options(weighted=weighted), terminal.notes(quiet)
    further = [*options.further_files, *flags.rule_files(via)]
    check_output(output, [instance, *further])
    picture = drawing.picture()
    picture.check([instance, *further], output)
    check_map(map_path, instance, [output, picture.path, picture.positions, *further])
    with named_rule(via) as rule:
        made = convert_file(instance, to, output, output_format, options, no_return, note, rule)
        reduced = made.reduced
        if map_path is not None and reduced is None:
            raise typer.BadParameter("--map needs --to")
        if map_path is not None and reduced is not None and isinstance(rule, Rule):
            reduced.trace()  # A fault in the rule's origins must show before anything is written.
    is_pair = reduced is not None and not isinstance(reduced.source, Cnf)
    if picture.path is not None and isinstance(made.instance, Cnf):
        raise typer.BadParameter("--plot cannot draw a formula")
    picture.check_instance(reduced.source if reduced and is_pair else made.instance)
    write_instance(made.instance, output, quiet, made.format, threshold_remark(reduced))
    if reduced is not None:
        if output == "-" or reduced.threshold is not None:
            note(relation_of_optima(reduced))
        else:
            terminal.show([relation_of_optima(reduced)])
        if map_path is not None:
            write_map(reduced, map_path)
    picture.save(reduced if is_pair else made.instance)
