"""Exact minimum maximal matching and minimum maximal flow."""

from importlib import import_module
from typing import TYPE_CHECKING

from reductions.errors import InputError

__version__ = "0.4.0"

if TYPE_CHECKING:
    from mmtool.api.comparing import compare
    from mmtool.api.counting import all_minimum_maximal_matchings, count_maximal_matchings
    from mmtool.api.describing import describe
    from mmtool.api.files import read, write
    from mmtool.api.problems import solve
    from mmtool.api.solution_files import read_solution
    from mmtool.api.solving import (
        minimum_maximal_flow,
        minimum_maximal_matching,
        minimum_maximal_uflow,
    )
    from mmtool.api.verifying import verify, verify_flow, verify_matching, verify_uflow
    from mmtool.api.what_if import WhatIf, what_if
    from mmtool.batch.sweeping import sweep
    from mmtool.comparison import Comparison, Typical
    from mmtool.drawing import draw
    from mmtool.generators import generate
    from mmtool.reports import EngineStatistics, Progress
    from mmtool.result import (
        FlowResult,
        Interrupted,
        MatchingResult,
        SetResult,
        UFlowResult,
    )

__all__ = [
    "Comparison",
    "EngineStatistics",
    "FlowResult",
    "InputError",
    "Interrupted",
    "MatchingResult",
    "Progress",
    "SetResult",
    "Typical",
    "UFlowResult",
    "WhatIf",
    "all_minimum_maximal_matchings",
    "compare",
    "count_maximal_matchings",
    "describe",
    "draw",
    "generate",
    "minimum_maximal_flow",
    "minimum_maximal_matching",
    "minimum_maximal_uflow",
    "read",
    "read_solution",
    "solve",
    "sweep",
    "verify",
    "verify_flow",
    "verify_matching",
    "verify_uflow",
    "what_if",
    "write",
]

# Loaded on first use, so that `mmtool --help` imports no numerical library.
_HOMES = {
    "Comparison": "comparison",
    "EngineStatistics": "reports",
    "FlowResult": "result",
    "Interrupted": "result",
    "MatchingResult": "result",
    "Progress": "reports",
    "SetResult": "result",
    "Typical": "comparison",
    "UFlowResult": "result",
    "WhatIf": "api.what_if",
    "all_minimum_maximal_matchings": "api.counting",
    "compare": "api.comparing",
    "count_maximal_matchings": "api.counting",
    "describe": "api.describing",
    "draw": "drawing",
    "generate": "generators",
    "minimum_maximal_flow": "api.solving",
    "minimum_maximal_matching": "api.solving",
    "minimum_maximal_uflow": "api.solving",
    "read": "api.files",
    "read_solution": "api.solution_files",
    "solve": "api.problems",
    "sweep": "batch.sweeping",
    "verify": "api.verifying",
    "verify_flow": "api.verifying",
    "verify_matching": "api.verifying",
    "verify_uflow": "api.verifying",
    "what_if": "api.what_if",
    "write": "api.files",
}


if not TYPE_CHECKING:  # A type checker that saw this would accept any name.

    def __getattr__(name: str) -> object:
        if name not in _HOMES:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        return getattr(import_module(f"{__name__}.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return __all__
