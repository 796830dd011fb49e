"""SIMD intrinsics for kernels: sixteen 32-bit integers in vector registers.

numba vectorises only long loops, and the table's are short. LLVM maps these operations to what the
processor has.
"""

from collections.abc import Callable
from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic, models, register_model

LANES = 16

Lanes = Any
_WHOLE = ir.IntType(32)
_VECTOR = ir.VectorType(_WHOLE, LANES)
_operation: Callable[[Any], Callable[..., Any]] = intrinsic


class _LanesType(types.Type):
    def __init__(self) -> None:
        super().__init__(name="Lanes")


_lanes = _LanesType()


@register_model(_LanesType)
class _LanesModel(models.PrimitiveModel):
    def __init__(self, manager: Any, kind: Any) -> None:
        super().__init__(manager, kind, _VECTOR)


def _address(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    """The address of `table[row, column]`, which are the first three arguments."""
    kind = signature.args[0]
    table = context.make_array(kind)(context, builder, arguments[0])
    item = cgutils.get_item_pointer(context, builder, kind, table, arguments[1:3])
    return builder.bitcast(item, _VECTOR.as_pointer())


@_operation
def load(_: Any, table: Any, row: Any, column: Any) -> Any:
    """`table[row, column:column + LANES]`, of a table of int32 in C order."""

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.load(_address(context, builder, signature, arguments), align=4)

    return _lanes(table, types.intp, types.intp), emit


@_operation
def store(_: Any, table: Any, row: Any, column: Any, lanes: Any) -> Any:
    """The reverse of `load`."""

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        builder.store(arguments[3], _address(context, builder, signature, arguments), align=4)
        return context.get_dummy_value()

    return types.none(table, types.intp, types.intp, _lanes), emit


def _first_in_all(builder: Any, vector: Any) -> Any:
    return builder.shuffle_vector(vector, vector, ir.Constant(_VECTOR, None))


@_operation
def spread(_: Any, value: Any) -> Any:
    """One value in every lane."""

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        empty = ir.Constant(_VECTOR, None)
        return _first_in_all(builder, builder.insert_element(empty, arguments[0], _WHOLE(0)))

    return _lanes(types.int32), emit


@_operation
def spread_first(_: Any, lanes: Any) -> Any:
    """The first lane's value in every lane."""

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return _first_in_all(builder, arguments[0])

    return _lanes(_lanes), emit


@_operation
def add(_: Any, one: Any, other: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.add(*arguments)

    return _lanes(_lanes, _lanes), emit


@_operation
def times(_: Any, one: Any, other: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.mul(*arguments)

    return _lanes(_lanes, _lanes), emit


@_operation
def lesser(_: Any, one: Any, other: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.select(builder.icmp_signed("<", *arguments), *arguments)

    return _lanes(_lanes, _lanes), emit


@_operation
def where_equal(_: Any, one: Any, other: Any, then: Any, otherwise: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.select(builder.icmp_signed("==", *arguments[:2]), *arguments[2:])

    return _lanes(_lanes, _lanes, _lanes, _lanes), emit


@_operation
def least_lane(_: Any, lanes: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        kind, name = ir.FunctionType(_WHOLE, [_VECTOR]), f"llvm.vector.reduce.smin.v{LANES}i32"
        return builder.call(cgutils.get_or_insert_function(builder.module, kind, name), arguments)

    return types.int32(_lanes), emit
