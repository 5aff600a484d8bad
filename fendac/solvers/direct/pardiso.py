"""A thin binding to MKL's PARDISO, a supernodal sparse direct solver. Its `iparm` is counted from 0 here.

    P A P' = L L' (definite),  L D L' (symmetric, with Bunch-Kaufman pivots)  or  L U

P comes from nested dissection, once for a pattern. A is passed in compressed rows: `starts` (n + 1,), and
`columns` and `values` (entries,). Its integers have 32 bits where that will do, since 64 take about a tenth
more memory.
"""

import ctypes
import weakref
from enum import IntEnum

import numpy as np
from scipy.sparse import csr_array

from fendac.arrays import Array
from fendac.errors import SolutionError
from fendac.solvers.direct.base import Factors
from fendac.solvers.direct.memory import FactorTooLarge, require_memory
from fendac.solvers.direct.mkl import takes_64_bit_integers
from fendac.solvers.matrix_tools import entry_rows

ADVICE = "--solver auto or --solver amg"
ANALYSE, FACTOR, SOLVE, RELEASE = 11, 22, 33, -1  # phases
OUT_OF_MEMORY, INDEX_OVERFLOW, BAD_PIVOT = -2, -8, -4  # errors
THREADED_ENTRIES = 200_000  # on fewer, threads gain little, and lose much when the cores are busy
LARGEST_INT32 = 2**31 - 1


class Kind(IntEnum):
    DEFINITE = 2
    INDEFINITE = -2
    COMPLEX_SYMMETRIC = 6
    UNSYMMETRIC = 11
    COMPLEX_UNSYMMETRIC = 13


# In single precision the largest entry is scaled to this, to keep the smallest clear of the slow subnormal numbers.
# A pivot of two rows must have room for its determinant.
_CEILINGS = {Kind.DEFINITE: 1e30, Kind.INDEFINITE: 1e15}


class Setting(IntEnum):
    NO_DEFAULTS = 0
    ORDERING = 1
    PERMUTATION = 4  # 1 takes it, 2 returns it
    SMALL_PIVOT_EXPONENT = 9
    SCALING = 10
    MATCHING = 12
    FACTOR_KILOBYTES = 16
    FACTOR_ENTRIES = 17
    FACTOR_MEGAFLOPS = 18
    BUNCH_KAUFMAN = 20
    NEGATIVE_PIVOTS = 22
    SINGLE_PRECISION = 27
    ZERO_BASED = 34
    STORAGE = 36  # -t joins rows into blocks where t per cent of their columns agree


class Handle:
    """PARDISO's memory for one kind of matrix in one pattern. It is released with this object at latest."""

    def __init__(self, library: ctypes.CDLL, kind: Kind, starts: Array, columns: Array) -> None:
        self.kind = kind
        self.settings = np.zeros(64, starts.dtype)
        self.order = np.zeros(len(starts) - 1, starts.dtype)
        self.error = 0  # of the last phase
        self._fixed = (library, np.zeros(64, np.int64), kind, starts, columns, self.order, self.settings)
        self.release = weakref.finalize(self, _call, *self._fixed, RELEASE, np.zeros(1))
        self.release.atexit = False

    def run(self, phase: int, values: Array, loads: Array | None = None, out: Array | None = None) -> bool:
        """False if Cholesky's method met a pivot that is not positive."""
        error = self.error = _call(*self._fixed, phase, values, loads, out)
        if error in (OUT_OF_MEMORY, INDEX_OVERFLOW):
            raise FactorTooLarge(f"PARDISO could not allocate its factor; try {ADVICE}")
        if error and not (error == BAD_PIVOT and self.kind is Kind.DEFINITE):
            raise SolutionError(f"PARDISO failed with error {error}; try --solver skyline")
        return not error

    def outgrows_32_bits(self) -> bool:
        """After the analysis. The count of entries can wrap round to any value, so the factor's size decides too."""
        counts = self.settings[[Setting.FACTOR_KILOBYTES, Setting.FACTOR_ENTRIES, Setting.FACTOR_MEGAFLOPS]]
        most_entries = 1024.0 * counts[0] / np.dtype(np.float32).itemsize
        wrapped = self.error == INDEX_OVERFLOW or (not self.error and counts.min() < 0)
        return self.settings.dtype == np.int32 and bool(wrapped or most_entries > LARGEST_INT32)


class PardisoFactors(Factors):
    def __init__(self, library: ctypes.CDLL, matrix: csr_array, symmetric: bool, few_solves: bool = False) -> None:
        self._library = library
        self._symmetric = symmetric
        self.few_solves = few_solves
        self._gather: Array | slice = slice(None)
        starts = matrix.indptr
        if symmetric:  # the upper triangle only
            self._gather = is_upper = matrix.indices >= entry_rows(matrix)
            starts = np.append(0, np.add.reduceat(is_upper, starts[:-1], dtype=starts.dtype).cumsum())
        integer = np.int64 if takes_64_bit_integers(library) or starts[-1] > LARGEST_INT32 else np.int32
        self._starts: Array = np.ascontiguousarray(starts, integer)
        self._columns: Array = np.ascontiguousarray(matrix.indices[self._gather], integer)
        self._handle: Handle | None = None
        self._order: Array | None = None

    def factor_definite(self, matrix: csr_array) -> bool:
        return self._factor(matrix, Kind.DEFINITE)

    def factor_general(self, matrix: csr_array) -> None:
        if np.iscomplexobj(matrix.data):
            kind = Kind.COMPLEX_SYMMETRIC if self._symmetric else Kind.COMPLEX_UNSYMMETRIC
        else:
            kind = Kind.INDEFINITE if self._symmetric else Kind.UNSYMMETRIC
        self._factor(matrix, kind, matching=not self.single_precision and np.abs(matrix.diagonal()).min() < 1e-4)

    def count_negative(self, matrix: csr_array) -> int:
        self.factor_general(matrix)
        return self.negative_eigenvalues()

    def negative_eigenvalues(self) -> int:
        assert self._handle is not None
        return int(self._handle.settings[Setting.NEGATIVE_PIVOTS])

    def substitute(self, loads: Array) -> Array:
        assert self._handle is not None
        number, sizes = self._values.dtype, 1.0
        if number == np.float32:
            sizes = np.maximum(np.abs(loads).max(axis=0), np.finfo(float).tiny) / _CEILINGS[self._handle.kind] ** 0.5
        solutions = np.empty(loads.shape, number, order="F")
        self._handle.run(SOLVE, self._values, np.asfortranarray(loads / sizes, number), solutions)
        return solutions * (sizes * self._lift) if number == np.float32 else solutions

    def release(self) -> None:
        if self._handle is not None:
            self._handle.release()
        self._handle = None

    def _factor(self, matrix: csr_array, kind: Kind, matching: bool = False) -> bool:
        self._values = np.empty(0)  # so that the old and the new are not held at once
        self._values = np.ascontiguousarray(matrix.data[self._gather])
        if self.single_precision:
            self._lift = _CEILINGS[kind] / max(self._values.max(), -self._values.min())
            self._values = np.multiply(self._values, self._lift, out=np.empty(len(self._values), np.float32))
        handle = self._handle
        alike = handle and (handle.kind, handle.settings[Setting.SINGLE_PRECISION]) == (kind, self.single_precision)
        # Matching pairs up equations with small diagonals by their values, so its analysis cannot be kept.
        if not (handle and alike) or matching or handle.settings[Setting.MATCHING]:
            self.release()
            handle = self._handle = self._analyse(kind, matching)
        try:
            return handle.run(FACTOR, self._values)
        except SolutionError:
            if not handle.settings[Setting.STORAGE]:
                raise
        # In blocks, a pivot that is not positive now and then comes back as another error.
        self.few_solves = False
        self.release()
        return self._factor(matrix, kind, matching)

    def _analyse(self, kind: Kind, matching: bool) -> Handle:
        handle = Handle(self._library, kind, self._starts, self._columns)
        settings = handle.settings
        settings[[Setting.NO_DEFAULTS, Setting.ZERO_BASED, Setting.BUNCH_KAUFMAN]] = 1
        settings[[Setting.FACTOR_ENTRIES, Setting.FACTOR_MEGAFLOPS]] = -1  # asks for them
        settings[Setting.ORDERING] = 3  # nested dissection, in parallel
        settings[Setting.SMALL_PIVOT_EXPONENT] = 15
        settings[Setting.SINGLE_PRECISION] = self.single_precision
        # Nodal blocks halve the time and memory of the analysis, and slow each solution a little.
        in_blocks = self.few_solves and self._order is None and len(self._columns) >= THREADED_ENTRIES
        in_blocks &= not matching and (kind is Kind.DEFINITE or self.single_precision)
        if in_blocks:
            settings[Setting.STORAGE] = -90
        elif matching:
            settings[[Setting.SCALING, Setting.MATCHING]] = 1
        elif self._order is None:
            settings[Setting.PERMUTATION] = 2
        else:
            settings[Setting.PERMUTATION] = 1
            handle.order[:] = self._order
        try:
            handle.run(ANALYSE, self._values)
        except FactorTooLarge:
            if not handle.outgrows_32_bits():
                raise
        if handle.outgrows_32_bits():
            handle.release()
            self._starts, self._columns = self._starts.astype(np.int64), self._columns.astype(np.int64)
            return self._analyse(kind, matching)
        if not matching and not in_blocks:
            self._order = handle.order
        self.entries = float(settings[Setting.FACTOR_ENTRIES]) / (1 if self._symmetric else 2)
        self.operations = 1e6 * float(settings[Setting.FACTOR_MEGAFLOPS])
        require_memory(1024.0 * settings[Setting.FACTOR_KILOBYTES], "sparse", ADVICE)
        return handle


def _call(
    library: ctypes.CDLL,
    memory: Array,
    kind: Kind,
    starts: Array,
    columns: Array,
    order: Array,
    settings: Array,
    phase: int,
    values: Array,
    loads: Array | None = None,
    solutions: Array | None = None,
) -> int:
    if loads is None or solutions is None:
        loads = solutions = np.zeros((1, 1))
    error = np.zeros(1, settings.dtype)
    factor_count = factor_number = 1
    verbosity = 0
    arguments = (
        *(memory, factor_count, factor_number, kind, phase, len(order), values, starts, columns),
        *(order, loads.shape[1], settings, verbosity, loads, solutions, error),
    )
    arrays = [np.array(value, settings.dtype) if isinstance(value, int) else value for value in arguments]
    routine = library.pardiso if settings.dtype == np.int32 else library.pardiso_64
    limit = library.MKL_Set_Num_Threads_Local(1)  # it gives the caller's own limit, such as threadpoolctl's
    if len(columns) >= THREADED_ENTRIES:
        library.MKL_Set_Num_Threads_Local(limit)
    routine(*(ctypes.c_void_p(array.ctypes.data) for array in arrays))
    library.MKL_Set_Num_Threads_Local(limit)
    return int(error[0])
