"""The product of a large sparse matrix and a few vectors, shared among threads."""

import os
from collections.abc import Callable

import numpy as np
from scipy.sparse import csr_array, vstack

from fendac.arrays import Array
from fendac.solvers.matrix_tools import row_view

ENTRIES_A_THREAD = 500_000  # fewer do not repay waking one


def threaded_product(matrix: csr_array) -> Callable[[Array], Array]:
    """x -> A x on up to OMP_NUM_THREADS threads. Each sums whole rows, so their number changes no digit."""
    return product_by_shares(_shares(matrix, _thread_count(matrix.nnz)))


def product_by_shares(shares: list[csr_array]) -> Callable[[Array], Array]:
    """The same for a matrix that is given as runs of rows, one for each thread."""
    mine, *others = shares
    if not others:
        return mine.dot

    from concurrent.futures import ThreadPoolExecutor

    pool = ThreadPoolExecutor(len(others))  # its threads end when it is collected

    def multiply(vector: Array) -> Array:
        pending = [pool.submit(rows.dot, vector) for rows in others]
        return np.concatenate([mine @ vector, *(part.result() for part in pending)])

    return multiply


def projected(matrix: csr_array, basis: csr_array, restriction: csr_array) -> tuple[csr_array, list[csr_array]]:
    """P'A P, and the shares of P'A, for a `basis` P whose transpose is the `restriction`."""
    from concurrent.futures import ThreadPoolExecutor

    shares = _shares(restriction, _thread_count(matrix.nnz))
    with ThreadPoolExecutor(len(shares)) as pool:
        couplings = list(pool.map(lambda rows: rows @ matrix, shares))
        pieces = list(pool.map(lambda rows: (rows @ basis).sorted_indices(), couplings))
    return vstack(pieces, format="csr"), couplings


def _thread_count(entries: int) -> int:
    allowed = os.environ.get("OMP_NUM_THREADS", "")
    return min(int(allowed) if allowed.isdigit() else os.cpu_count() or 1, entries // ENTRIES_A_THREAD)


def _shares(matrix: csr_array, count: int) -> list[csr_array]:
    """Runs of rows with about equally many entries."""
    if count < 2:
        return [matrix]
    cuts = [*np.searchsorted(matrix.indptr, np.arange(count) * (matrix.nnz // count)), matrix.shape[0]]
    return [_rows(matrix, start, stop) for start, stop in zip(cuts, cuts[1:], strict=False)]


def _rows(matrix: csr_array, start: int, stop: int) -> csr_array:
    """A view of some rows. Slicing would copy them."""
    entries, starts = slice(matrix.indptr[start], matrix.indptr[stop]), matrix.indptr[start : stop + 1]
    return row_view(matrix.data[entries], matrix.indices[entries], starts - starts[0], matrix.shape[1])
