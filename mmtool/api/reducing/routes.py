"""The problems, the rules and the routes between them, as plain data."""

from __future__ import annotations

from reductions import RULES, InputError, Rule, route
from reductions.aliases import JsonObject
from reductions.chain import steps_between
from reductions.names import IF_NOT_BIPARTITE, TRAITS, canonical


def describe_routes(source: str | None, target: str | None) -> JsonObject:
    """Return the object that `reductions --json` prints."""
    if source is None:
        problems = {name: traits.title for name, traits in TRAITS.items()}
        return {"problems": problems, "rules": [_about(rule) for rule in RULES.values()]}
    source = canonical(source)
    if target is None:
        reached = [name for name in TRAITS if steps_between(source, name)]
        return {"source": source, "routes": {name: route(source, name).name for name in reached}}
    steps = route(source, target).name.split(", then ")
    rules = [
        _about(RULES[step.removesuffix(IF_NOT_BIPARTITE)]) | {"always": step in RULES}
        for step in steps
    ]
    return {"source": source, "target": canonical(target), "rules": rules}


def as_rule(named: str | Rule) -> Rule:
    """Return the built-in rule of this name, and any rule as it is."""
    if isinstance(named, Rule):
        return named
    if named not in RULES:
        raise InputError(
            f"unknown rule {named!r}; give FILE.py:RULE, or one of: {', '.join(RULES)}"
        )
    return RULES[named]


def _about(rule: Rule) -> JsonObject:
    ends = {"source": rule.source.name, "target": rule.target.name}
    return {"name": rule.name, **ends, "size": rule.growth, "reference": rule.reference}
