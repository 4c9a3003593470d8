"""This module has the machine code of `lanes.py`.

numba has no vector type, and does not vectorise a sum over a sparse row by itself.
"""

import operator
from collections.abc import Callable
from typing import Any

from llvmlite import ir
from numba import types
from numba.extending import intrinsic, models, overload, register_model

from mmtool.runtime.compiler import LANES

_VECTOR = ir.VectorType(ir.FloatType(), LANES)


class _LanesType(types.Type):
    def __init__(self) -> None:
        super().__init__(name="lanes")


@register_model(_LanesType)
class _LanesModel(models.PrimitiveModel):
    def __init__(self, manager: Any, kind: Any) -> None:
        super().__init__(manager, kind, _VECTOR)


_lanes = _LanesType()


def _item_type(array: Any) -> Any:
    return array.dtype if array.ndim == 1 else _lanes


def _address(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    data = context.make_array(signature.args[0])(context, builder, arguments[0]).data
    item = context.get_value_type(_item_type(signature.args[0]))
    index = context.cast(builder, arguments[1], signature.args[1], types.intp)
    return builder.gep(builder.bitcast(data, item.as_pointer()), [index])


def _converted(context: Any, builder: Any, value: Any, kind: Any, wanted: Any) -> Any:
    if kind == wanted or wanted != _lanes:
        return context.cast(builder, value, kind, wanted)
    number = context.cast(builder, value, kind, types.float32)
    first = builder.insert_element(ir.Constant(_VECTOR, None), number, ir.IntType(32)(0))
    everywhere = ir.Constant(ir.VectorType(ir.IntType(32), LANES), None)
    return builder.shuffle_vector(first, first, everywhere)


@intrinsic
def _load(_context: Any, array: Any, index: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.load(_address(context, builder, signature, arguments), align=4)

    return _item_type(array)(array, index), generate


@intrinsic
def _store(_context: Any, array: Any, index: Any, _item: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        builder.store(arguments[2], _address(context, builder, signature, arguments), align=4)

    return types.void(array, index, _item_type(array)), generate


@intrinsic
def _spread(_context: Any, array: Any, number: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return _converted(context, builder, arguments[1], number, signature.return_type)

    return _item_type(array)(array, number), generate


def _binary(emit: Callable[[Any, Any, Any], Any]) -> Any:
    @intrinsic
    def operation(_context: Any, one: Any, other: Any) -> Any:
        result = _lanes if _lanes in (one, other) else types.float64

        def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
            pairs = zip(arguments, signature.args, strict=True)
            return emit(builder, *(_converted(context, builder, *pair, result) for pair in pairs))

        return result(one, other), generate

    return operation


def _choice(comparison: str) -> Any:
    return _binary(
        lambda builder, a, b: builder.select(builder.fcmp_ordered(comparison, a, b), a, b)
    )


def _define(name: str, *operators: Callable[[Any, Any], Any]) -> None:
    operation = _binary(lambda builder, a, b: getattr(builder, name)(a, b, flags=["contract"]))

    def implement(one, other):  # type: ignore[no-untyped-def]  # numba compares the signatures.
        return (lambda one, other: operation(one, other)) if _lanes in (one, other) else None

    for function in operators:
        overload(function, jit_options={"forceinline": True})(implement)


_define("fadd", operator.add, operator.iadd)
_define("fsub", operator.sub, operator.isub)
_define("fmul", operator.mul, operator.imul)
_define("fdiv", operator.truediv)

LANE_INSTRUCTIONS = {
    "load": _load,
    "store": _store,
    "spread": _spread,
    "larger": _choice(">"),
    "smaller": _choice("<"),
}
