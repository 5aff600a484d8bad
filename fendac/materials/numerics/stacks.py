"""Products of very many small matrices, stored with their components leading: (rows, columns, n).

NumPy's `@` on (n, rows, columns) calls BLAS once for each matrix. On 3 x 3 matrices that is four times slower than
these, and twenty times in threads, which queue for a lock in OpenBLAS.
"""

import numpy as np

from fendac.arrays import Array


def leading(matrices: Array) -> Array:
    """From (n, rows, columns)."""
    return np.ascontiguousarray(matrices.transpose(1, 2, 0))


def trailing(stack: Array) -> Array:
    """The other way. It is a view, so `leading` takes it back at no cost."""
    return stack.transpose(2, 0, 1)


def transposed(stack: Array) -> Array:
    return stack.swapaxes(0, 1)


def product(left: Array, right: Array) -> Array:
    return np.einsum("ikn,kjn->ijn", left, right)


def congruent(change: Array, stack: Array) -> Array:
    """change' stack change"""
    return np.einsum("kin,kjn->ijn", change, product(stack, change))
