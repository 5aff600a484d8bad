"""Adding element values into their places in a long array."""

import numpy as np

from fendac.arrays import Array

try:  # twice as fast as `np.add.at`, and other threads run meanwhile; but SciPy does not promise to keep it
    from scipy.sparse._sparsetools import csr_todense
except ImportError:
    csr_todense = None


def added(total: Array | None, size: int, positions: Array, values: Array) -> Array:
    """`total` is changed in place, unless it is None, or real where the values are complex."""
    total = np.zeros(size) if total is None else total
    total = total.astype(np.result_type(total, values), copy=False)
    positions, values = positions.ravel(), values.ravel().astype(total.dtype, copy=False)
    assert len(positions) == len(values) and len(total) == size
    if csr_todense is None:
        np.add.at(total, positions, values)
    else:
        csr_todense(1, size, np.array([0, len(values)], positions.dtype), positions, values, total)
    return total
