"""T' A T: a matrix over all degrees of freedom, brought down to the equations."""

from functools import cached_property
from typing import Protocol

import numpy as np
from scipy.sparse import csr_array, eye_array

from fendac.arrays import Array
from fendac.assembly.constraints.constraint_map import ConstraintMap
from fendac.assembly.nodal_matrix import NodalMatrix
from fendac.assembly.pattern import Pattern
from fendac.solvers.matrix_tools import entry_rows, with_values


class Spread(Protocol):
    """T, as a `ConstraintMap` gives it."""

    @property
    def matrix(self) -> csr_array: ...

    @property
    def is_selection(self) -> bool: ...

    @property
    def unknowns(self) -> Array:
        """What it selects, if it does no more."""

    @property
    def stiff_rows(self) -> csr_array: ...


class Reduction:
    """Every reduced matrix has one and the same pattern, so a solver analyses it only once.

    Contact widens that pattern. It is made anew only when the pairs outgrow it, and the solver then analyses again.
    """

    def __init__(self, pattern: Pattern, constraints: Spread) -> None:
        self.pattern = pattern
        self.constraints = constraints
        self._widened: _Widened | None = None

    @cached_property
    def structure(self) -> csr_array:
        """The reduced pattern. Its values mean nothing, unless the constraints pick from the pattern out of order."""
        pattern, constraints = self.pattern, self.constraints
        if self._is_inner:
            return pattern.inner(np.broadcast_to(True, pattern.value_count))
        if constraints.is_selection:
            places = pattern.matrix(np.arange(1, pattern.value_count + 1))
            structure = places[constraints.unknowns][:, constraints.unknowns]
        else:
            spread = abs(constraints.stiff_rows)
            structure = spread.T.tocsr() @ pattern.matrix(np.ones(pattern.value_count, bool)) @ spread
            structure += eye_array(structure.shape[0], format="csr")
        structure.sort_indices()
        return csr_array(structure)

    @cached_property
    def _is_inner(self) -> bool:
        return self.constraints.is_selection and np.array_equal(self.constraints.unknowns, self.pattern.inner_dofs)

    def __call__(self, matrix: NodalMatrix) -> csr_array:
        pattern, structure, spread = self.pattern, self.structure, self.constraints.matrix
        values = np.zeros(pattern.value_count) if matrix.values is None else matrix.values
        if matrix.lumped is not None:
            values = values.astype(np.result_type(values, matrix.lumped))
            values[pattern.diagonal[pattern.touched]] += matrix.lumped[pattern.touched]
        if self._is_inner or not structure.nnz:
            entries = values[: structure.nnz]
        elif self.constraints.is_selection:
            entries = values[structure.data - 1]
        else:
            product = spread.T.tocsr() @ pattern.matrix(values) @ spread
            product.sort_indices()
            entries = product[entry_rows(structure), structure.indices]
        reduced = with_values(structure, entries)
        if matrix.coupling is None or not structure.nnz:
            return reduced
        coupling = csr_array(spread.T.tocsr() @ matrix.coupling @ spread)
        if self._widened is None or not self._widened.holds(coupling):
            self._widened = _Widened(structure, coupling)
        return self._widened.sum(reduced, coupling)


class _Widened:
    """The elements' pattern, with room for a coupling and its transpose."""

    def __init__(self, structure: csr_array, coupling: csr_array) -> None:
        size, own = structure.shape[0], _keys(structure)
        # A stable sort merges these rising runs. np.unique would hash them, which is far slower.
        keys = np.sort(np.concatenate([own, _keys(coupling), _keys(coupling.T.tocsr())]), kind="stable")
        self.keys = keys[np.diff(keys, prepend=-1) > 0]
        self.of_elements = np.searchsorted(self.keys, own)
        self.indices = (self.keys % size).astype(structure.indices.dtype)
        self.starts = np.searchsorted(self.keys, np.arange(size + 1) * size).astype(structure.indptr.dtype)

    def holds(self, coupling: csr_array) -> bool:
        keys = _keys(coupling)
        return bool((self.keys.take(np.searchsorted(self.keys, keys), mode="clip") == keys).all())

    def sum(self, reduced: csr_array, coupling: csr_array) -> csr_array:
        entries = np.zeros(len(self.keys), np.result_type(reduced.dtype, coupling.dtype))
        entries[self.of_elements] = reduced.data
        entries[np.searchsorted(self.keys, _keys(coupling))] += coupling.data
        return csr_array((entries, self.indices, self.starts), shape=reduced.shape)


def _keys(matrix: csr_array) -> Array:
    """A number for each stored entry, which rises along the rows."""
    size = matrix.shape[0]
    return np.repeat(np.arange(size, dtype=np.int64) * size, np.diff(matrix.indptr)) + matrix.indices


def lumped_on_unknowns(constraints: ConstraintMap, diagonal: Array) -> Array:
    """A diagonal that stays one: each slave's share goes to its masters."""
    return abs(constraints.matrix).T @ diagonal
