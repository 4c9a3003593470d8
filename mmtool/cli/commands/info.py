"""`mmtool info`."""

from mmtool.cli import flags
from mmtool.cli.output import terminal


def info(
    instance: flags.Instance,
    reading: flags.AnyInstance,
    weighted: flags.Weighted = False,
    as_json: flags.Json = False,
    quiet: flags.Quiet = False,
) -> None:
    """Show what is read from a file.

    The format, the counts, the sides, the components, the terminals, and whether there are cycles.
    """
    from mmtool.api.describing import describe_file
    from mmtool.cli.output.facts import instance_lines
    from mmtool.formats.loading import load
    from mmtool.formats.text.jsontext import dumps

    options = reading.options(weighted=weighted)
    facts = describe_file(load(instance, options, terminal.notes(quiet)), options)
    terminal.show([dumps(facts)] if as_json else instance_lines(facts))
