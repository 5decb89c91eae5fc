"""Machine code that gives G and its slope at each of many states."""

from collections.abc import Sequence
from functools import cache
from typing import Any

from numba import types

from edgechaos.model.vector.codegen import DOUBLES, Writer, generated
from edgechaos.model.vector.functions import Evaluator
from edgechaos.model.vector.jit import callback


@generated
def _apply(builder: Any, trees: Any, arguments: Sequence[Any]) -> None:
    (y, count, a, *results), w = arguments, Writer(builder, 1)
    with w.loop(count) as i:
        at_y = Evaluator(w, w.load(y, i.index), w.splat(a))
        for result, tree in zip(results, trees[1:], strict=True):
            w.store(result, i.index, at_y(tree))


@cache
def pointwise(trees: tuple[Any, ...]) -> Any:
    key = repr(trees)

    @callback(types.void(DOUBLES, types.int64, types.float64, DOUBLES, DOUBLES), key)
    def apply(y: Any, count: Any, a: Any, values: Any, slopes: Any) -> None:
        _apply(key, (y, count, a, values, slopes))

    return apply
