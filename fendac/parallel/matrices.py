"""Matrices that are the sum of one piece on each rank: over all degrees of freedom, and over the equations."""

import operator
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
from scipy.sparse import csc_array, csr_array

from fendac.arrays import Array
from fendac.assembly.constraints.constraint_map import ConstraintMap
from fendac.assembly.nodal_matrix import NodalMatrix
from fendac.parallel.ranks import PerRank, here
from fendac.parallel.remote import Keep, Remote
from fendac.parallel.share import Share


class Overlap(NamedTuple):
    """Which entries of a vector each rank has. Those on an interface belong to several."""

    entries: list[Array]
    size: int

    def dealt(self, values: Any) -> PerRank:
        return PerRank(values[own] for own in self.entries)

    def summed(self, pieces: list[Any]) -> Any:
        """Of vectors, or of dense or sparse columns."""
        first, *others = (placing @ piece for placing, piece in zip(self._placings(), pieces, strict=True))
        return sum(others, first)

    def _placings(self) -> list[csc_array]:
        """For each rank, (size, its entries)."""
        return [
            csc_array((np.ones(len(own)), own, np.arange(len(own) + 1)), (self.size, len(own))) for own in self.entries
        ]


class _Piece(Remote):
    def __init__(self, rank: int, key: int, is_filled: bool, is_diagonal: bool, identity: int) -> None:
        super().__init__(rank, key)
        self.is_filled, self.is_diagonal, self.identity = is_filled, is_diagonal, identity


def _piece_of(function: Callable[..., NodalMatrix], *arguments: Any) -> Keep:
    matrix = function(*arguments)
    return Keep(matrix, _Piece, bool(matrix), matrix.is_diagonal, id(matrix))


class SharedMatrix(NodalMatrix):
    """Each rank makes its piece by calling the function."""

    def __init__(self, dofs: Overlap, function: Callable[..., NodalMatrix], *arguments: Any) -> None:
        self.dofs, self.pieces = dofs, here().call_all(_piece_of, function, *arguments)

    def __bool__(self) -> bool:
        return any(piece.is_filled for piece in self.pieces)

    @property
    def is_diagonal(self) -> bool:
        return all(piece.is_diagonal for piece in self.pieces)

    def has_the_pieces_of(self, other: "SharedMatrix") -> bool:
        return all(own.identity == its.identity for own, its in zip(self.pieces, other.pieces, strict=True))

    def __add__(self, other: NodalMatrix) -> NodalMatrix:
        if not other:
            return self
        assert isinstance(other, SharedMatrix)
        return SharedMatrix(self.dofs, operator.add, self.pieces, other.pieces) if self else other

    def __rmul__(self, factor: complex) -> NodalMatrix:
        if factor in (0, 1) or not self:
            return self if factor else NodalMatrix()
        return SharedMatrix(self.dofs, operator.mul, factor, self.pieces)

    def __abs__(self) -> NodalMatrix:
        return SharedMatrix(self.dofs, abs, self.pieces)

    def __matmul__(self, vector: Any) -> Any:
        return self.dofs.summed(here().call_all(operator.matmul, self.pieces, self.dofs.dealt(vector)))

    def diagonal(self, size: int) -> Array:
        sizes = PerRank(map(len, self.dofs.entries))
        return self.dofs.summed(here().call_all(NodalMatrix.diagonal, self.pieces, sizes))


class ReducedMatrix:
    """T' A T, as far as the drivers use a `csr_array`. Only a solver forms its rows."""

    def __init__(self, nodal: SharedMatrix, constraints: ConstraintMap, shares: PerRank, equations: Overlap) -> None:
        self.nodal, self.constraints, self.shares, self.equations = nodal, constraints, shares, equations

    def __matmul__(self, vector: Array) -> Array:
        return self.constraints.reduce(self.nodal @ self.constraints.expand(vector))

    def tocsr(self) -> csr_array:
        """The whole of it on rank 0, which suits only a small model."""
        pieces = here().call_all(Share.reduced, self.shares, self.nodal.pieces)
        values, places = [], []  # a sum of matrices would drop zeros, and so change the pattern
        for piece, own in zip(pieces, self.equations.entries, strict=True):
            values.append(piece.data)
            places.append(own.astype(np.int32)[np.array(piece.tocoo().coords)])
        return csr_array((np.concatenate(values), tuple(np.hstack(places))), (self.equations.size,) * 2)
