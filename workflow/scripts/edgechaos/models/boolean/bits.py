"""A row of bits as one numba value: one node's state in each of ``LANES`` runs.

A *block* is an array with such a row for each node. LLVM lowers a row to whatever the CPU has,
and keeps it in registers.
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
_row = Vector("Row", ir.VectorType(ir.IntType(64), WORDS))
load, store = accessors(_row)


@intrinsic
def splat(_: Any, word: Any) -> Any:
    """Return a row filled with that word: 0 is off in every lane, and −1 is on."""
    return _row(types.int64), lambda c, builder, s, values: emit_splat(builder, values[0], WORDS)


@intrinsic
def any_on(_: Any, row: Any) -> Any:
    """Say whether the row is on in any lane."""

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        words = builder.icmp_unsigned("!=", arguments[0], _row.llvm(None))
        flags = ir.IntType(WORDS)
        return builder.icmp_unsigned("!=", builder.bitcast(words, flags), flags(0))

    return types.boolean(_row), emit


define_operator(_row, operator.and_, "and_")
define_operator(_row, operator.or_, "or_")
define_operator(_row, operator.xor, "xor")


@inlined
def inverse(row: Any) -> Any:
    return row ^ splat(-1)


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
def aligned_rows(count: int) -> np.ndarray:
    return aligned_zeros(count * WORDS).view(np.uint64).reshape((count, WORDS))


@inlined
def copy_rows(source: np.ndarray, target: np.ndarray, count: int) -> None:
    for n in range(count):
        store(target, n, load(source, n))


@inlined
def differences(one: np.ndarray, other: np.ndarray, count: int) -> Any:
    """Return the lanes in which two blocks differ."""
    lanes = splat(0)
    for n in range(count):
        lanes = lanes | (load(one, n) ^ load(other, n))
    return lanes


def zeros(*rows: int) -> np.ndarray:
    return np.zeros((*rows, WORDS), np.uint64)


def random_block(rows: int, rng: np.random.Generator) -> np.ndarray:
    return rng.integers(0, 2**64, (rows, WORDS), np.uint64)


def pack(states: np.ndarray) -> np.ndarray:
    """Return the block of up to ``LANES`` states, (count, nodes). Spare lanes repeat them."""
    lanes = np.ascontiguousarray(states[np.arange(LANES) % len(states)].T)
    return np.packbits(lanes, axis=1, bitorder="little").view(np.uint64)


def unpack(block: np.ndarray, count: int = LANES) -> np.ndarray:
    """Return the states in the first lanes, as an array (count, nodes)."""
    return np.unpackbits(block.view(np.uint8), -1, count, "little").view(bool).T


def one_in_each_lane(rows: int, chosen: np.ndarray) -> np.ndarray:
    """Return the block in which lane n has only row ``chosen[n]`` on."""
    block, lanes = zeros(rows), np.arange(LANES, dtype=np.uint64)
    np.bitwise_or.at(block, (chosen, lanes // 64), np.uint64(1) << lanes % 64)
    return block


def numbers(digits: np.ndarray) -> np.ndarray:
    """Turn what ``count_up`` has counted from rows (..., digits) into numbers (lanes, ...)."""
    total = np.zeros((*digits.shape[:-2], LANES), np.int32)
    for place in range(digits.shape[-2]):
        if (digit := digits[..., place, :]).any():
            total += unpack(digit.copy()).T.astype(np.int32) << place
    return total.T


def counting_block(rows: int, number: int) -> np.ndarray:
    """Return the block whose lane n has the binary digits of ``number``·``LANES`` + n."""
    low = min(rows, len(_LANE_DIGITS))
    high = -(number >> np.arange(rows - low) & 1)
    return np.vstack([_LANE_DIGITS[:low], np.repeat(high[:, None], WORDS, 1).view(np.uint64)])


_LANE_DIGITS = pack(np.arange(LANES)[:, None] >> np.arange(LANES.bit_length() - 1) & 1)
