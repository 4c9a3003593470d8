"""This module changes how compiled functions pass arguments, so that they compile faster.

Left to itself, numba compiles a function anew for each constant that it is passed, even for the 0
that a counter starts from, and for each width of integer. Here constants lose their literal type,
and all signed integers arrive as int64.

numba also takes a named tuple apart for each call, into seven words for each of its arrays, and
puts it together again on arrival. Here a named tuple is passed in one piece.
"""

from typing import Any

from numba import types
from numba.core.typeconv import Conversion
from numba.extending import lower_cast, models, register_model


def passed_as(kind: Any) -> Any:
    """Return the type in which an argument of this type arrives."""
    kind = types.unliteral(kind)
    if type(kind) is types.NamedTuple:
        return _Whole(kind.types, kind.instance_class)
    return types.int64 if kind in types.signed_domain else kind


class _Whole(types.NamedTuple):
    """This type is a named tuple that is passed in one piece, with the layout of a plain one."""

    def can_convert_from(self, _context: Any, other: Any) -> Any:
        is_same = type(other) is types.NamedTuple and other.key == self.key
        return Conversion.safe if is_same else None


@register_model(_Whole)
class _WholeModel(models.TupleModel):
    def get_argument_type(self) -> Any:
        return self.get_value_type()

    def as_argument(self, _builder: Any, value: Any) -> Any:
        return value

    from_argument = as_argument


@lower_cast(types.NamedTuple, _Whole)
def _as_whole(_context: Any, _builder: Any, _source: Any, _target: Any, value: Any) -> Any:
    return value
