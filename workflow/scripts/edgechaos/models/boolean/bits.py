"""A row of bits as one numba value: one node's state in each of many runs, called *lanes*.

A *block* is an array with such a row for each node. LLVM lowers a row to whatever the CPU has,
and keeps it in registers. A row always has ``WORDS`` words, so their type sets the number of
lanes: ``LANES`` in a wide block, and an eighth of that in a narrow one, which is quicker to run.
"""

import operator
from typing import Any

import numpy as np
from llvmlite import ir
from numba import types
from numba.extending import intrinsic

from edgechaos.kernels.jit import allocator, inlined
from edgechaos.kernels.simd import Vector, accessors, aligned_zeros, define_operator, emit_splat
from edgechaos.models.boolean import LANES

WORDS = LANES // 64
WIDE, NARROW = np.uint64, np.uint8  # the types of words
NARROW_LANES = 8 * WORDS


def _row_of(block: Any) -> Vector:
    word_bits = block.dtype.bitwidth
    return Vector(f"Row{word_bits}", ir.VectorType(ir.IntType(word_bits), WORDS))


load, store = accessors(_row_of)


@intrinsic
def splat(_: Any, block: Any, word: Any) -> Any:
    """Return a row as wide as the block's that is off in every lane for 0, and on for −1."""

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        vector = _row_of(block).llvm
        words = emit_splat(builder, arguments[1], vector.element.width * WORDS // 64)
        return builder.bitcast(words, vector)

    return _row_of(block)(block, types.int64), emit


@intrinsic
def inverse(_: Any, row: Any) -> Any:
    """Return the row with every lane flipped."""
    return row(row), lambda context, builder, signature, arguments: builder.not_(arguments[0])


@intrinsic
def any_on(_: Any, row: Any) -> Any:
    """Say whether the row is on in any lane."""

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        words = builder.icmp_unsigned("!=", arguments[0], row.llvm(None))
        flags = ir.IntType(WORDS)
        return builder.icmp_unsigned("!=", builder.bitcast(words, flags), flags(0))

    return types.boolean(row), emit


@intrinsic
def count_on(_: Any, row: Any) -> Any:
    """Count the lanes in which the row is on."""

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        lanes = ir.IntType(row.llvm.element.width * WORDS)
        return builder.trunc(builder.ctpop(builder.bitcast(arguments[0], lanes)), ir.IntType(64))

    return types.int64(row), emit


define_operator(operator.and_, "and_")
define_operator(operator.or_, "or_")
define_operator(operator.xor, "xor")


@inlined
def count_up(digits: np.ndarray, row: Any) -> None:
    """Add the row to a number in each lane, whose binary digits are rows, the lowest first."""
    for place in range(len(digits)):
        if not any_on(row):
            break
        digit = load(digits, place)
        store(digits, place, digit ^ row)
        row = digit & row


@allocator
def aligned_rows(count: int, like: np.ndarray) -> np.ndarray:
    """Return so many rows of zeros, as wide as those of another block."""
    words = aligned_zeros(count * WORDS * like.itemsize // 8).view(like.dtype)
    return words.reshape((count, WORDS))


@inlined
def copy_rows(source: np.ndarray, target: np.ndarray, count: int) -> None:
    for n in range(count):
        store(target, n, load(source, n))


@inlined
def differences(one: np.ndarray, other: np.ndarray, count: int) -> Any:
    """Return the lanes in which two blocks differ."""
    lanes = splat(one, 0)
    for n in range(count):
        lanes = lanes | (load(one, n) ^ load(other, n))
    return lanes


def zeros(*rows: int, word: Any = WIDE) -> np.ndarray:
    return np.zeros((*rows, WORDS), word)


def random_block(rows: int, rng: np.random.Generator) -> np.ndarray:
    return rng.integers(0, 2**64, (rows, WORDS), WIDE)


def pack(states: np.ndarray, word: Any = WIDE) -> np.ndarray:
    """Return the block of some states, (count, nodes). Spare lanes repeat them."""
    repeated = np.arange(8 * word().itemsize * WORDS) % len(states)
    lanes = np.ascontiguousarray(states[repeated].T)
    return np.packbits(lanes, axis=1, bitorder="little").view(word)


def unpack(block: np.ndarray, count: int | None = None) -> np.ndarray:
    """Return the states in all lanes, or in the first few, as an array (count, nodes)."""
    return np.unpackbits(block.view(np.uint8), -1, count, "little").view(bool).T


def one_in_each_lane(rows: int, chosen: np.ndarray) -> np.ndarray:
    """Return the block in which lane n has only row ``chosen[n]`` on."""
    block, lanes = zeros(rows), np.arange(LANES, dtype=np.uint64)
    np.bitwise_or.at(block, (chosen, lanes // 64), np.uint64(1) << lanes % 64)
    return block


def numbers(digits: np.ndarray, count: int | None = None) -> np.ndarray:
    """Turn what ``count_up`` has counted from rows (..., digits) into numbers (lanes, ...)."""
    total = np.zeros((*digits.shape[:-2], count or 8 * digits.itemsize * WORDS), np.int32)
    for place in range(digits.shape[-2]):
        if (digit := digits[..., place, :]).any():
            total += unpack(digit.copy(), count).T.astype(np.int32) << place
    return total.T


def counting_block(rows: int, number: int) -> np.ndarray:
    """Return the block whose lane n has the binary digits of ``number``·``LANES`` + n."""
    low = min(rows, len(_LANE_DIGITS))
    high = -(number >> np.arange(rows - low) & 1)
    return np.vstack([_LANE_DIGITS[:low], np.repeat(high[:, None], WORDS, 1).view(np.uint64)])


_LANE_DIGITS = pack(np.arange(LANES)[:, None] >> np.arange(LANES.bit_length() - 1) & 1)
