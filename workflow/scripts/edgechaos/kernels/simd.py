"""Eight doubles as one numba value. LLVM lowers the type to whatever the CPU has."""

import operator
from typing import Any

import numpy as np
from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic, models, overload, register_model

from edgechaos.kernels import LANES
from edgechaos.kernels.jit import allocator

_VECTOR = ir.VectorType(ir.DoubleType(), LANES)


class _VecType(types.Type):
    pass


_vec = _VecType("Vec")


@register_model(_VecType)
class _VecModel(models.PrimitiveModel):
    def __init__(self, manager: Any, kind: Any) -> None:
        super().__init__(manager, kind, _VECTOR)


def emit_intrinsic(builder: Any, name: str, *arguments: Any) -> Any:
    """Call an LLVM intrinsic whose result has the type of its first argument."""
    kind = ir.FunctionType(arguments[0].type, [each.type for each in arguments])
    return builder.call(cgutils.get_or_insert_function(builder.module, kind, name), arguments)


def emit_splat(builder: Any, value: Any, lanes: int) -> Any:
    """A vector with ``value`` in every lane."""
    blank = ir.VectorType(value.type, lanes)(ir.Undefined)
    first = builder.insert_element(blank, value, ir.IntType(32)(0))
    return builder.shuffle_vector(first, blank, ir.VectorType(ir.IntType(32), lanes)(None))


def _pointer(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    array = context.make_array(signature.args[0])(context, builder, arguments[0])
    offset = builder.mul(arguments[1], arguments[1].type(LANES))
    return builder.bitcast(builder.gep(array.data, [offset]), _VECTOR.as_pointer())


@intrinsic
def load(_: Any, array: Any, index: Any) -> Any:
    """Vector number ``index`` of a contiguous float64 array."""

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.load(_pointer(context, builder, signature, arguments), align=8)

    return _vec(array, types.int64), emit


@intrinsic
def store(_: Any, array: Any, index: Any, value: Any) -> Any:
    """Overwrite vector number ``index`` of a contiguous float64 array."""

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> None:
        builder.store(arguments[2], _pointer(context, builder, signature, arguments), align=8)

    return types.void(array, types.int64, _vec), emit


@intrinsic
def splat(_: Any, value: Any) -> Any:
    """``value`` in every lane."""
    return _vec(types.float64), lambda c, builder, s, values: emit_splat(builder, values[0], LANES)


@intrinsic
def fma(_: Any, a: Any, b: Any, c: Any) -> Any:
    """a·b + c with one rounding."""
    return _vec(_vec, _vec, _vec), lambda c, b, s, v: emit_intrinsic(b, "llvm.fma.v8f64", *v)


@intrinsic
def sqrt(_: Any, a: Any) -> Any:
    """The square root of each lane."""
    return _vec(_vec), lambda c, b, s, v: emit_intrinsic(b, "llvm.sqrt.v8f64", *v)


@intrinsic
def if_less(_: Any, a: Any, b: Any, then: Any, otherwise: Any) -> Any:
    """``then if a < b else otherwise``, lane by lane."""

    def emit(context: Any, builder: Any, signature: Any, v: Any) -> Any:
        return builder.select(builder.fcmp_ordered("<", v[0], v[1]), v[2], v[3])

    return _vec(_vec, _vec, _vec, _vec), emit


def _define_operator(symbol: Any, instruction: str) -> None:
    @intrinsic
    def apply(_: Any, a: Any, b: Any) -> Any:
        return _vec(_vec, _vec), lambda c, builder, s, v: getattr(builder, instruction)(*v)

    @overload(symbol)
    def select(a, b):  # type: ignore[no-untyped-def]  # numba wants the lambda's own signature
        return (lambda a, b: apply(a, b)) if a == _vec and b == _vec else None


_define_operator(operator.add, "fadd")
_define_operator(operator.sub, "fsub")
_define_operator(operator.mul, "fmul")
_define_operator(operator.truediv, "fdiv")


@allocator
def aligned_zeros(size: int) -> np.ndarray:
    """Zeros that start on a cache line, so that no vector straddles two."""
    raw = np.zeros(size + LANES)
    start = (-np.int64(raw.ctypes.data) // 8) % LANES
    return raw[start : start + size]


@intrinsic
def call(_: Any, address: Any, arguments: Any) -> Any:
    """Call a ``jit.callback`` with a tuple of arguments. Arrays go as pointers to their data.

    Calling by address lets one compiled sampler serve kernels of every size.
    """

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> None:
        passed = [
            context.make_array(kind)(context, builder, value).data
            if isinstance(kind, types.Array)
            else value
            for kind, value in zip(arguments, cgutils.unpack_tuple(builder, values[1]), strict=True)
        ]
        function = ir.FunctionType(ir.VoidType(), [value.type for value in passed])
        builder.call(builder.inttoptr(values[0], function.as_pointer()), passed)

    return types.void(types.int64, arguments), emit
