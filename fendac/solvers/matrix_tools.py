"""Arithmetic that keeps a sparse matrix's pattern, and the tests for a singular matrix."""

import numpy as np
from scipy.sparse import csr_array

from fendac.arrays import Array
from fendac.errors import StepFailure
from fendac.solvers.interface import SingularMatrix

EPSILON = float(np.finfo(float).eps)


def with_values(matrix: csr_array, values: Array) -> csr_array:
    """Other values in the same pattern, which is shared and not copied."""
    return row_view(values, matrix.indices, matrix.indptr, matrix.shape[1])


def row_view(values: Array, columns: Array, starts: Array, width: int) -> csr_array:
    """Compressed rows on these very arrays. SciPy's constructor would copy a slice of a longer one."""
    rows = csr_array((len(starts) - 1, width), dtype=values.dtype)
    rows.data, rows.indices, rows.indptr = values, columns, starts
    return rows


def entry_rows(matrix: csr_array) -> Array:
    """The row of each stored entry."""
    return np.repeat(np.arange(len(matrix.indptr) - 1, dtype=matrix.indices.dtype), np.diff(matrix.indptr))


def same_pattern(first: csr_array, second: csr_array) -> bool:
    if first.indices is second.indices and first.indptr is second.indptr:
        return True
    return np.array_equal(first.indptr, second.indptr) and np.array_equal(first.indices, second.indices)


def require_usable(matrix: csr_array, diagonal: Array) -> None:
    """Refuse a matrix with an entry that is not a number, or with a row of zeros."""
    if not np.isfinite(matrix.data.sum()):
        raise StepFailure("the matrix has entries that are not finite")
    if not diagonal.all():
        filled = np.logical_or.reduceat(matrix.data != 0, matrix.indptr[:-1])
        if not filled.all():
            raise SingularMatrix(int(filled.argmin()))


def require_resisted(matrix: csr_array, scale: Array, motion: Array) -> None:
    """Raise `SingularMatrix` if the force and the work of this motion are only round-off.

    The work x'A x is held against |x|'|A||x|, the size of the terms that cancel in it. The ratio has no
    units. It is below 1e-16 for a mechanism, and near 1e-13 for a cantilever 1000 times as long as deep.
    """
    force = matrix @ motion
    if np.linalg.norm(scale * force) >= 1e-12 * np.linalg.norm(motion / scale):
        return
    size = np.abs(motion)
    if abs(np.vdot(motion, force)) <= EPSILON * (size @ (with_values(matrix, np.abs(matrix.data)) @ size)):
        raise SingularMatrix(int(np.argmax(size / scale)))


def pseudo_random(rows: int, columns: int = 1, seed: int = 0) -> Array:
    """Repeatable numbers in (-1, 1) with no pattern. Importing numpy.random would outlast a small run."""
    bits = np.arange(1, rows * columns + 1, dtype=np.uint64) + np.uint64(seed << 40)
    for multiplier in (0x9E3779B97F4A7C15, 0xBF58476D1CE4E5B9, 0x94D049BB133111EB):
        bits *= np.uint64(multiplier)
        bits ^= bits >> np.uint64(29)
    return (bits.view(np.int64) / 2.0**63).reshape(rows, columns)


def shifted(matrix: csr_array, shift: float, other: csr_array) -> csr_array:
    """matrix + shift other, in one pattern whatever the shift. SciPy's sum would drop zeros."""
    if same_pattern(matrix, other):
        values = np.multiply(shift, other.data, dtype=np.result_type(shift, other.data, matrix.data))
        return with_values(matrix, np.add(values, matrix.data, out=values))
    width = np.int64(matrix.shape[1])
    places, wanted = (entry_rows(part) * width + part.indices for part in (matrix, other))
    found = np.minimum(np.searchsorted(places, wanted), matrix.nnz - 1)
    if np.array_equal(places[found], wanted):
        return with_values(matrix, matrix.data + np.bincount(found, shift * other.data, matrix.nnz))
    rows, columns = np.divmod(np.concatenate([places, wanted]), width)
    return csr_array((np.concatenate([matrix.data, shift * other.data]), (rows, columns)), shape=matrix.shape)
