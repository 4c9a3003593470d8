"""The public surface of the library and the command line, as plain data."""

import dataclasses
import importlib
import inspect
from collections.abc import Mapping

import typer

from mmtool import methods
from mmtool.cli.app import app
from mmtool.formats.catalogue import FORMATS
from mmtool.generators import FAMILIES
from reductions.names import TRAITS

PACKAGES = ("mmtool", "mmtool.flow.classic", "reductions")
CHOICES = ("MATCHING_METHODS", "FLOW_METHODS", "UFLOW_METHODS", "SOLVERS")


def parameters(function):
    """Spell the parameters as Python does, with `...` for a default that is a function."""
    signature = inspect.signature(function)
    bare = [
        p.replace(annotation=p.empty, default=... if inspect.isfunction(p.default) else p.default)
        for p in signature.parameters.values()
    ]
    return [f"{p} by keyword" if p.kind is p.KEYWORD_ONLY else str(p) for p in bare]


def members(cls):
    """Return the names of the public fields, properties and methods that we gave a class."""
    ours = [base for base in cls.__mro__ if base.__module__.startswith(PACKAGES)]
    fields = (
        [field.name for field in dataclasses.fields(cls)] if dataclasses.is_dataclass(cls) else []
    )
    names = {*fields, *(name for base in ours for name in vars(base))}
    return sorted(name for name in names if not name.startswith("_"))


def library():
    """Return the parameters of each callable, and the members of each class or table."""
    calls, contents = {}, {}
    for package in map(importlib.import_module, PACKAGES):
        for name in package.__all__:
            thing, path = getattr(package, name), f"{package.__name__}.{name}"
            contents[path] = sorted(thing) if isinstance(thing, Mapping) else []
            if inspect.isclass(thing):
                bases = [
                    base.__name__ for base in thing.__mro__[1:-1] if issubclass(base, BaseException)
                ]
                contents[path] = members(thing) + [f"is a {base}" for base in bases]
                for member in members(thing):
                    if callable(method := getattr(thing, member, None)):
                        calls[f"{path}.{member}"] = parameters(method)
            if inspect.isfunction(thing) or inspect.isfunction(getattr(thing, "__init__", None)):
                calls[path] = parameters(thing)
    return calls, contents


def commands():
    """Return the arguments and flags of each command; `=` marks a flag that takes a value."""
    group, found = typer.main.get_command(app), {}
    for name, command in {"": group, **group.commands}.items():
        places = [p for p in command.params if p.param_type_name == "argument"]
        found[name] = [f"argument {number}" for number in range(len(places))] + [
            flag + ("" if p.is_flag else "=")
            for p in command.params
            if p.param_type_name == "option"
            for flag in (*p.opts, *p.secondary_opts)
        ]
        found[name] += [
            f"needs {p.opts[0] if p not in places else places.index(p)}"
            for p in command.params
            if p.required
        ]
    return found


def surface():
    """Return everything that a program may rely on."""
    calls, contents = library()
    choices = {name: list(getattr(methods, name)) for name in CHOICES}
    choices |= {"formats": list(FORMATS), "families": list(FAMILIES), "problems": list(TRAITS)}
    return {"choices": choices, "calls": calls, "contents": contents, "commands": commands()}
