"""Eight doubles as one numba value. LLVM lowers the type to whatever the CPU has."""

import operator
from collections.abc import Callable
from typing import Any

import numpy as np
from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic, models, overload, register_model

from edgechaos.kernels import LANES
from edgechaos.kernels.jit import allocator


class Vector(types.Type):
    """The numba type of a value that is one LLVM vector."""

    def __init__(self, name: str, llvm: Any) -> None:
        super().__init__(name)
        self.llvm = llvm


@register_model(Vector)
class _VectorModel(models.PrimitiveModel):
    def __init__(self, manager: Any, kind: Vector) -> None:
        super().__init__(manager, kind, kind.llvm)


_vec = Vector("Vec", ir.VectorType(ir.DoubleType(), LANES))


def emit_intrinsic(builder: Any, name: str, *arguments: Any) -> Any:
    """Call an LLVM intrinsic whose result has the type of its first argument."""
    kind = ir.FunctionType(arguments[0].type, [each.type for each in arguments])
    return builder.call(cgutils.get_or_insert_function(builder.module, kind, name), arguments)


def emit_splat(builder: Any, value: Any, lanes: int) -> Any:
    """A vector with ``value`` in every lane."""
    blank = ir.VectorType(value.type, lanes)(ir.Undefined)
    first = builder.insert_element(blank, value, ir.IntType(32)(0))
    return builder.shuffle_vector(first, blank, ir.VectorType(ir.IntType(32), lanes)(None))


def accessors(kind_of: Callable[[Any], Vector]) -> tuple[Any, Any]:
    """Make ``load`` and ``store``, which read and write vector number ``index`` of an array.

    ``kind_of`` gives the type of the vectors, from that of the array.
    """

    def pointer(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        array = context.make_array(signature.args[0])(context, builder, arguments[0])
        first = builder.bitcast(array.data, kind_of(signature.args[0]).llvm.as_pointer())
        return builder.gep(first, [arguments[1]])

    @intrinsic
    def load(_: Any, array: Any, index: Any) -> Any:
        def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
            return builder.load(pointer(context, builder, signature, arguments), align=1)

        return kind_of(array)(array, types.int64), emit

    @intrinsic
    def store(_: Any, array: Any, index: Any, value: Any) -> Any:
        def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> None:
            builder.store(arguments[2], pointer(context, builder, signature, arguments), align=1)

        return types.void(array, types.int64, kind_of(array)), emit

    return load, store


load, store = accessors(lambda array: _vec)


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


def define_operator(symbol: Any, instruction: str) -> None:
    """Let a Python operator on two vectors of one type be one instruction of LLVM."""

    @intrinsic
    def apply(_: Any, a: Any, b: Any) -> Any:
        return a(a, a), lambda c, builder, s, v: getattr(builder, instruction)(*v)

    @overload(symbol)
    def select(a, b):  # type: ignore[no-untyped-def]  # numba wants the lambda's own signature
        return (lambda a, b: apply(a, b)) if isinstance(a, Vector) and a == b else None


define_operator(operator.add, "fadd")
define_operator(operator.sub, "fsub")
define_operator(operator.mul, "fmul")
define_operator(operator.truediv, "fdiv")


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
