"""Inner loops written as LLVM code for one size of network.

Unrolled, they run two to four times faster than numba's loops over a size that is known only at
run time, and they compile in a fraction of a second. Everything around them is compiled once.
"""

from ast import literal_eval
from collections.abc import Callable, Iterator, Sequence
from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic

from edgechaos.kernels.simd import emit_intrinsic, emit_splat

DOUBLES, INTEGERS = types.CPointer(types.float64), types.CPointer(types.int64)
INDEX = ir.IntType(64)


class Writer:
    """LLVM's builder, in terms of vectors. An index is a Python or an LLVM integer."""

    def __init__(self, builder: Any, lanes: int) -> None:
        self.builder, self.lanes = builder, lanes
        self.vector = ir.VectorType(ir.DoubleType(), lanes)

    def index(self, row: Any, width: int = 1, column: Any = 0) -> Any:
        """row·width + column."""
        row, column = (INDEX(each) if isinstance(each, int) else each for each in (row, column))
        return self.builder.add(self.builder.mul(row, INDEX(width)), column)

    def skip(self, array: Any, vectors: Any) -> Any:
        """The array without its first vectors."""
        return self.builder.gep(array, [self.index(vectors, self.lanes)])

    def scalar(self, array: Any, index: Any) -> Any:
        return self.builder.load(self.builder.gep(array, [self.index(index)]))

    def _at(self, array: Any, index: Any) -> Any:
        vector = ir.VectorType(array.type.pointee, self.lanes)
        return self.builder.bitcast(self.skip(array, index), vector.as_pointer())

    def load(self, array: Any, index: Any) -> Any:
        return self.builder.load(self._at(array, index), align=8)

    def shuffle(self, pair: Sequence[Any], order: list[int]) -> Any:
        """Lanes of two vectors, numbered through."""
        lanes = ir.VectorType(ir.IntType(32), len(order))(order)
        return self.builder.shuffle_vector(*pair, lanes)

    def store(self, array: Any, index: Any, value: Any) -> None:
        self.builder.store(value, self._at(array, index), align=8)

    def splat(self, value: Any) -> Any:
        return emit_splat(self.builder, value, self.lanes)

    def math(self, name: str, *values: Any) -> Any:
        """An intrinsic of LLVM, such as ``fma``."""
        return emit_intrinsic(self.builder, f"llvm.{name}.v{self.lanes}f64", *values)

    def loop(self, count: Any) -> Any:
        """A context whose body runs ``count`` times."""
        return cgutils.for_range(self.builder, self.index(count))

    def each(self, count: int, unroll: bool) -> Iterator[Any]:
        """The indices of a loop, whose body is written once or else ``count`` times."""
        if unroll:
            yield from range(count)
        else:
            with self.loop(count) as turn:
                yield turn.index

    def variable(self, value: Any) -> Any:
        """A cell that LLVM keeps in a register across the turns of a loop."""
        return cgutils.alloca_once_value(self.builder, value)


def generated(write: Callable[[Any, Any, Sequence[Any]], None]) -> Any:
    """Turn ``write(builder, sizes, arguments)`` into ``f(sizes, arguments)`` for compiled code.

    ``sizes`` goes as its ``repr``, a constant string: a closure over that can be cached.
    """

    @intrinsic(prefer_literal=True)
    def function(_: Any, sizes: Any, arguments: Any) -> Any:
        numbers = literal_eval(sizes.literal_value)

        def emit(context: Any, builder: Any, signature: Any, values: Any) -> None:
            write(builder, numbers, cgutils.unpack_tuple(builder, values[1]))

        return types.void(sizes, arguments), emit

    return function
