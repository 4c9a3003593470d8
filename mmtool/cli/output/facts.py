"""The facts of `info` and `reductions`, as lines for a person."""

from __future__ import annotations

from collections.abc import Iterator

from mmtool.formats.options import each
from mmtool.formats.text.quoting import quote
from reductions.aliases import JsonObject
from reductions.exact import spell
from reductions.names import IF_NOT_BIPARTITE


def instance_lines(facts: JsonObject) -> Iterator[str]:
    """Yield the facts as `key: value` lines."""
    if facts["problem"] == "sat":
        yield from (f"format: {facts['format']}", "read as: a formula")
        yield from (f"{key}: {facts[key]}" for key in ("variables", "clauses"))
        return
    is_network = facts["problem"] == "flow"
    several = f", {facts['graphs']} graphs in the file" if facts["graphs"] > 1 else ""
    yield f"format: {facts['format']}{several}"
    yield f"read as: {'a network' if is_network else 'a graph'}"
    isolated = f" ({facts['isolated']} isolated)" if facts["isolated"] else ""
    yield f"{'nodes' if is_network else 'vertices'}: {facts['nodes']}{isolated}"
    yield f"{'arcs' if is_network else 'edges'}: {facts['edges']}"
    if is_network:
        for role in ("source", "sink"):
            named = ", ".join(map(quote, each(facts[role])))
            yield f"{role}: {named or f'not named; give --{role}'}"
    elif facts["bipartite"]:
        kind = "two-sided" if facts["two_sided"] else "bipartite"
        yield f"sides: {facts['sides'][0]} and {facts['sides'][1]} ({kind})"
    else:
        yield "sides: none (not bipartite)"
    yield f"components: {facts['components']}"
    yield f"cycles: {'yes' if facts['cycles'] else 'no'}"
    for key in ("weights", "capacities"):
        if facts.get(key):
            yield f"{key}: {' to '.join(map(spell, facts[key]))}"


def route_lines(facts: JsonObject) -> Iterator[str]:
    """Yield the problems and rules, or the routes."""
    if "problems" in facts:
        yield "problems:"
        yield from (f"  {name:28}{title}" for name, title in facts["problems"].items())
        yield "rules:"
    elif "routes" in facts:
        yield f"from {facts['source']}:" if facts["routes"] else "no route starts here"
        yield from (f"  to {name}: {steps}" for name, steps in facts["routes"].items())
    else:
        yield f"from {facts['source']} to {facts['target']}:"
    for rule in facts.get("rules", ()):
        condition = "" if rule.get("always", True) else IF_NOT_BIPARTITE
        yield f"  {rule['name']}{condition}: {rule['source']} -> {rule['target']}"
        yield f"    target: {rule['size']}"
        yield f"    why: {rule['reference']}"
