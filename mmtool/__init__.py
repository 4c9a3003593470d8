"""Exact minimum maximal matching and minimum maximal flow."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from reductions.errors import InputError

if TYPE_CHECKING:
    from mmtool.api.solving import (
        minimum_maximal_flow,
        minimum_maximal_matching,
        minimum_maximal_uflow,
        verify_flow,
        verify_matching,
        verify_uflow,
    )
    from mmtool.drawing import draw
    from mmtool.formats import read, write
    from mmtool.generators import generate
    from mmtool.result import FlowResult, Interrupted, MatchingResult, Progress, UFlowResult

__all__ = [
    "FlowResult",
    "InputError",
    "Interrupted",
    "MatchingResult",
    "Progress",
    "UFlowResult",
    "draw",
    "generate",
    "minimum_maximal_flow",
    "minimum_maximal_matching",
    "minimum_maximal_uflow",
    "read",
    "verify_flow",
    "verify_matching",
    "verify_uflow",
    "write",
]

# Loaded on first use, so that `mmtool --help` imports no numerical library.
_HOMES = {
    "FlowResult": "result",
    "Interrupted": "result",
    "MatchingResult": "result",
    "Progress": "result",
    "UFlowResult": "result",
    "draw": "drawing",
    "generate": "generators",
    "minimum_maximal_flow": "api.solving",
    "minimum_maximal_matching": "api.solving",
    "minimum_maximal_uflow": "api.solving",
    "read": "formats",
    "verify_flow": "api.solving",
    "verify_matching": "api.solving",
    "verify_uflow": "api.solving",
    "write": "formats",
}


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(f"{__name__}.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return __all__
