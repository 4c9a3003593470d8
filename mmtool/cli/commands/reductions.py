"""`mmtool reductions`."""

from typing import Annotated

import typer

from mmtool.cli import flags
from mmtool.cli.output import terminal


def reductions(
    source: Annotated[
        str | None, typer.Argument(metavar="SOURCE", help="Show the routes from this problem.")
    ] = None,
    target: Annotated[
        str | None, typer.Argument(metavar="TARGET", help="Show the route to this problem.")
    ] = None,
    as_json: flags.Json = False,
) -> None:
    """List the rules, or show the route between two problems.

    These are the routes that convert and lift take. In the sizes, n and m count the vertices and
    edges of the instance that the rule is given.
    """
    from mmtool.api.reducing.routes import describe_routes
    from mmtool.cli.output.facts import route_lines
    from mmtool.formats.text.jsontext import dumps

    facts = describe_routes(source, target)
    terminal.show([dumps(facts)] if as_json else route_lines(facts))
