"""These functions work on int64 words. Compiled, the first five are single instructions.

Words are signed throughout, because numba turns a mix of uint64 and int64 into a float. Its
compiler assumes that signed arithmetic never overflows, so only `wrapping_product` may.
"""

import operator

import numpy as np

from mmtool.runtime.compiler.jit import inlined, instruction

# A loop that is given so many steps never runs out of them.
ENDLESS = 1 << 60

# Uncompiled, these take non-negative Python integers. Built-ins spare the interpreter a call.
popcount = instruction("ctpop")(int.bit_count)
# Turns an int32 into an int64, so that the loops it is passed to compile only once.
widen = instruction("sext")(operator.pos)
# Declares an index non-negative, which spares a test. Arithmetic on the result would give a float.
unsigned = instruction("zext")(abs)


@instruction("cttz")
def lowest_bit(word: int) -> int:
    """Return the index of the lowest set bit of a non-zero word."""
    return (word & -word).bit_length() - 1


@instruction("mul")
def wrapping_product(word: int, factor: int) -> int:
    """Return the low 64 bits of the product, as a signed word."""
    return (int(word) * int(factor) + 2**63) % 2**64 - 2**63


@inlined
def scrambled(word: int) -> int:
    """Return a hash of the word in range(2**31)."""
    return (wrapping_product(word ^ (word >> 32), 0x2545F4914F6CDD1D) >> 33) & 0x7FFFFFFF


@inlined
def random_below(state: np.ndarray, limit: int) -> int:
    """Draw from range(limit), for limit < 2**31, and advance the generator in `state[0]`."""
    state[0] = word = wrapping_product(state[0] | 1, 0x5851F42D4C957F2D)
    return (((word >> 33) & 0x7FFFFFFF) * int(limit)) >> 31
