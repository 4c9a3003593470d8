"""This module runs inner loops as plain Python on small inputs, and through numba on large ones.

A function marked `@lean` or `@inlined` stays an ordinary function, so importing it does not
import numba, and it also works on arrays of Python integers that are too wide for 64 bits.
`compiled(function)` returns its machine-code twin.
"""

from __future__ import annotations

import hashlib
import sys
import threading
import time
import types
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar, cast

from mmtool.runtime.shortage import Shortage
from mmtool.runtime.work import tuned
from reductions.errors import InputError
from reductions.memory import MEGABYTE, spare_bytes

# An instance of up to so many edges or arcs is prepared by the interpreter. More spares further
# small instances the loading of numba, and is slower for those that need it in the end.
INTERPRETED_EDGES = tuned(4000)

Loop = Callable[..., object]
Function = TypeVar("Function", bound=Loop)

_HOOK_MODULES = [f"{__package__}.{m}" for m in ("numba_hooks", "lane_instructions", "arguments")]
# The address space for importing numba, for loading a loop from the cache, and for compiling one.
_NUMBA_BYTES, _LOADING_BYTES = 210 * MEGABYTE, 16 * MEGABYTE
_FIRST_COMPILING_BYTES, _COMPILING_BYTES = 300 * MEGABYTE, 150 * MEGABYTE
_is_inlined: dict[Loop, bool] = {}
_instructions: dict[Loop, str] = {}
_helpers: dict[Loop, object] = {}
_twins: dict[Loop, Loop] = {}
_lock = threading.Lock()
_always = threading.Event()


def lean(function: Function) -> Function:
    """Mark a loop that can be compiled: a function that neither makes nor returns arrays."""
    _is_inlined[function] = False
    return function


def inlined(function: Function) -> Function:
    """Mark a small `lean` function on a hot path, to be merged into its callers."""
    _is_inlined[function] = True
    return function


def instruction(name: str) -> Callable[[Function], Function]:
    """Mark a function that compiled code replaces by one of `numba_hooks.INSTRUCTIONS`."""

    def mark(function: Function) -> Function:
        _instructions[function] = name
        return inlined(function)

    return mark


def sized(function: Function, large: bool) -> Function:
    """Return the compiled loop for a large input, and the plain one for a small input.

    The plain loop also runs if `CompilerLost` is raised, so it must accept the same arguments.
    """
    if not large:
        return function

    def run(*arguments: object) -> object:
        try:
            return compiled(function)(*arguments)
        except CompilerLost:  # It is raised before the loop has changed anything.
            return function(*arguments)

    return cast("Function", run)


def is_loaded(function: Loop) -> bool:
    """Say whether the loop has run compiled in this process, so that it costs nothing to start."""
    return function in _twins or _always.is_set()


def always_compile() -> None:
    """Have every loop count as loaded, so that even small inputs take the compiled path."""
    _always.set()


def as_lists(arrays: Any) -> Any:
    """Turn an array, or a named tuple of them, into lists, which the interpreter indexes faster."""
    if isinstance(arrays, tuple):
        return type(arrays)(*map(as_lists, arrays))
    return arrays if isinstance(arrays, int) else arrays.tolist()


def compiled(function: Function) -> Function:
    """Return the loop as machine code that releases the GIL and is cached on disk.

    This, or the first call of the loop, raises `CompilerLost` if there can be no machine code.
    """
    if function not in _twins:
        with _lock:
            if function not in _twins:
                _twins[function] = _compile(function)
    return cast("Function", _twins[function])


class CompilerLost(Shortage):
    """numba cannot be loaded, or has no room to work."""


class CompileClock:
    """This clock measures the time spent on compiling loops, which no time limit counts.

    `losses` counts how often the compiler was needed and not available. `loss` gives the last
    cause.
    """

    def __init__(self) -> None:
        self.losses, self.loss = 0, ""
        self._state: tuple[float, float | None] = (0.0, None)

    @property
    def running(self) -> bool:
        """Say whether a loop is being compiled now."""
        return self._state[1] is not None

    def seconds(self) -> float:
        """Return the total so far."""
        total, since = self._state
        return total if since is None else total + time.monotonic() - since

    def switch(self, running: bool) -> None:
        """Start or stop the clock."""
        self._state = (self.seconds(), time.monotonic() if running else None)


compile_clock = CompileClock()


def _lost(cause: str) -> CompilerLost:
    compile_clock.loss = f"{cause}, so some engines are slow or left out"
    compile_clock.losses += 1
    return CompilerLost(compile_clock.loss)


def _require_room(size: int) -> None:
    if spare_bytes() < size:
        raise _lost("the limit on memory leaves no room for the compiler")


def _switch_compiling(running: bool) -> None:
    if running:
        # The first compilation also imports numba's library of implementations.
        is_first = "numba.np.arraymath" not in sys.modules
        _require_room(_FIRST_COMPILING_BYTES if is_first else _COMPILING_BYTES)
    compile_clock.switch(running)


def _compile(function: Loop) -> Loop:
    _require_room(_LOADING_BYTES if "numba" in sys.modules else _NUMBA_BYTES)
    try:
        from mmtool.runtime.compiler import numba_hooks
    except (ImportError, OSError, MemoryError) as error:
        cause = str(error).partition("\n")[0] or "out of memory"
        raise _lost(f"the compiler, numba, cannot be loaded ({cause})") from None
    if numba_hooks.is_disabled():
        raise InputError("this instance needs compiled loops, which NUMBA_DISABLE_JIT forbids")
    return numba_hooks.entry_point(_linked(function), _digest(function), _switch_compiling)


def _linked(function: Loop) -> types.FunctionType:
    """Return a copy of the function that calls the compiled forms of other marked functions."""
    from mmtool.runtime.compiler import numba_hooks

    names = dict(function.__globals__)
    for name, callee in _callees(function).items():
        if callee in _instructions:
            _helpers[callee] = numba_hooks.INSTRUCTIONS[_instructions[callee]]
        elif callee not in _helpers:
            _helpers[callee] = numba_hooks.helper(_linked(callee), _is_inlined[callee])
        names[name] = _helpers[callee]
    return types.FunctionType(function.__code__, names)


def _globals_of(function: Loop) -> dict[str, object]:
    names = function.__code__.co_names if isinstance(function, types.FunctionType) else ()
    return {name: function.__globals__[name] for name in names if name in function.__globals__}


def _callees(function: Loop) -> dict[str, Loop]:
    found = _globals_of(function).items()
    return {name: value for name, value in found if callable(value) and value in _is_inlined}


def _reachable(function: Loop) -> set[Loop]:
    """Return the function and all the marked functions that it can call."""
    found, waiting = {function}, [function]
    while waiting:
        new = set(_callees(waiting.pop()).values()) - found
        found |= new
        waiting += new
    return found


def _digest(entry: Loop) -> str:
    """Hash the files of all the code behind a loop, and the constants that get compiled into it."""
    modules, constants = {__name__, str(__package__), *_HOOK_MODULES}, set()
    for function in _reachable(entry):
        if isinstance(function, types.FunctionType):
            modules.add(function.__module__)
        for name, value in _globals_of(function).items():
            if isinstance(value, types.ModuleType):
                modules.update([value.__name__] if value.__name__.startswith("mmtool") else [])
            elif not callable(value):
                constants.add(f"{function.__module__}.{name} = {value!r}")
    digest = hashlib.sha256(repr(sorted(constants)).encode())
    for module in sorted(modules):
        digest.update(Path(sys.modules[module].__file__ or "").read_bytes())
    return digest.hexdigest()
