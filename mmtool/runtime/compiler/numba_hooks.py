"""This module gives numba our options, processor instructions, compile timer and cache.

Some of it goes through private names. Where one is missing, loops still compile and run.
"""

from collections.abc import Callable
from types import FunctionType
from typing import Any

import numba
from numba import types
from numba.core import event
from numba.core.registry import cpu_target
from numba.extending import intrinsic

from mmtool.runtime.compiler.arguments import passed_as
from mmtool.runtime.compiler.code_cache import CodeCache
from mmtool.runtime.compiler.lane_instructions import LANE_INSTRUCTIONS

# The releases on which machine code is known to load without numba's library of implementations.
_OLDEST, _NEWEST = (0, 61), (0, 68)


def is_disabled() -> bool:
    """Say whether NUMBA_DISABLE_JIT is set. Several loops cannot run without being compiled."""
    return bool(numba.config.DISABLE_JIT)


def entry_point(
    function: FunctionType, sources: str, switch: Callable[[bool], None]
) -> Callable[..., object]:
    """Compile on first call, between `switch(True)` and `switch(False)`, unless it is cached."""
    options = _options()
    dispatcher = numba.njit(**options)(function)
    is_bare = "_nrt" in options and _OLDEST <= numba.version_info.short <= _NEWEST
    asked = vars(type(getattr(dispatcher, "_cache", None)))
    if {"load_overload", "save_overload"} <= asked.keys():
        name = f"{function.__module__}.{function.__name__}-{function.__code__.co_firstlineno}"
        dispatcher._cache = CodeCache(name, sources, needs_runtime=not is_bare)
    _timer.switches[dispatcher] = switch
    return dispatcher


def helper(function: FunctionType, inline: bool) -> object:
    """Return the form of a function that only other compiled functions can call."""
    dispatcher = numba.njit(**_options(forceinline=inline, no_cpython_wrapper=True))(function)
    if find := getattr(dispatcher, "get_call_template", None):
        dispatcher.get_call_template = lambda kinds, named: find([*map(passed_as, kinds)], named)
    return dispatcher


def _options(**more: bool) -> dict[str, object]:
    """Without `_nrt` arrays are not reference counted, which is faster to compile and to run."""
    optional = {"_nrt": False, "no_cfunc_wrapper": True, **more}
    known = {name: value for name, value in optional.items() if hasattr(cpu_target.options, name)}
    return {"nogil": True, "error_model": "numpy", **known}


@intrinsic
def _ctpop(_context: Any, _word: Any) -> Any:
    return types.int64(types.int64), lambda _c, builder, _s, args: builder.ctpop(args[0])


@intrinsic
def _cttz(_context: Any, _word: Any) -> Any:
    def generate(context: Any, builder: Any, _signature: Any, args: Any) -> Any:
        return builder.cttz(args[0], context.get_constant(types.boolean, False))

    return types.int64(types.int64), generate


@intrinsic
def _mul(_context: Any, _word: Any, _factor: Any) -> Any:
    signature = types.int64(types.int64, types.int64)
    return signature, lambda _c, builder, _s, args: builder.mul(*args)


INSTRUCTIONS = {"sext": types.int64, "zext": types.uint64}
INSTRUCTIONS |= {"ctpop": _ctpop, "cttz": _cttz, "mul": _mul}
INSTRUCTIONS |= LANE_INSTRUCTIONS


class _Timer(event.Listener):
    def __init__(self) -> None:
        self.switches: dict[Any, Callable[[bool], None]] = {}

    def on_start(self, compilation: Any) -> None:
        self._switch(compilation, True)

    def on_end(self, compilation: Any) -> None:
        self._switch(compilation, False)

    def _switch(self, compilation: Any, running: bool) -> None:
        switch = self.switches.get(compilation.data["dispatcher"])
        if switch is not None:
            switch(running)


_timer = _Timer()
event.register("numba:compile", _timer)
