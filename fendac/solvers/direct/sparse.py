"""The sparse direct solver: P A P' = L L', L D L' or L U, where the permutation P keeps the fill-in small.

`solvers/automatic.py` says which library makes the factors, and whether to try single precision first.
"""

from collections.abc import Callable
from typing import TYPE_CHECKING

import numpy as np
from scipy.sparse import csr_array

from fendac.arrays import Array
from fendac.solvers.direct.base import DirectSolver, Factors
from fendac.solvers.interface import ROUGH, MatrixProperties
from fendac.solvers.matrix_tools import pseudo_random, same_pattern

if TYPE_CHECKING:
    from fendac.solvers.direct.mixed_precision import MixedPrecisionCholesky

FactorChoice = Callable[[csr_array, MatrixProperties], tuple[str, Factors]]  # gives the solver's name too
MatrixTest = Callable[[csr_array, MatrixProperties], bool]
_CONTRACTION = 0.1  # of the error, in one step of refinement with a rough factor


class SparseDirect(DirectSolver):
    """Where it suits, mixed-precision Cholesky is tried first, and is given up for good when it fails.

    A singular matrix may then come to light only in `solve`.
    """

    name = "sparse"

    def __init__(self, properties: MatrixProperties, choose: FactorChoice, suits_mixed_precision: MatrixTest) -> None:
        super().__init__(properties)
        self._choose, self._suits_mixed_precision = choose, suits_mixed_precision
        self._double_only = False
        self._mixed: MixedPrecisionCholesky | None = None
        self._unfactored: csr_array | None = None  # the matrix that the single-precision factor stands in for

    def analyse(self, matrix: csr_array) -> Factors:
        self.name, factors = self._choose(matrix, self.properties)
        return factors

    def factor(self, matrix: csr_array) -> None:
        if matrix is not self._unfactored and not self._factor_mixed(matrix):
            self._factor_double(matrix)

    def factor_roughly(self, matrix: csr_array, definite: bool, few_solves: bool = False) -> int | None:
        """If refinement with the factor F converges, no matrix between F and A is singular, so their inertias agree."""
        if not self._suits_mixed_precision(matrix, self.properties) or not np.isfinite(matrix.data.sum()):
            return None
        self._mixed = self._unfactored = self._matrix = None
        self._prepare(matrix, single_precision=True)
        self.factors.few_solves, self.definite, self._scale = few_solves, definite, np.ones((1, 1))
        if not definite:
            self.factors.factor_general(matrix)
        elif not self.factors.factor_definite(matrix):
            return None
        error = self.substitute(pseudo_random(matrix.shape[0]))  # mostly of the motions that are most in doubt
        for _ in range(2):
            error, before = error - self.substitute(matrix @ error), np.linalg.norm(error)
            if not np.linalg.norm(error) < _CONTRACTION * before:
                return None
        return 0 if definite else self.factors.negative_eigenvalues()

    def solve_roughly(self, load: Array, share: float = ROUGH) -> Array:
        return self.solve(load, share)

    def solve(self, load: Array, share: float = 0.0) -> Array:
        if self._mixed and (matrix := self._unfactored) is not None:
            plain = load.ndim == 1 and np.isrealobj(load)
            if plain and (solution := self._mixed.solve(matrix, load, share)) is not None:
                return solution
            self._factor_double(matrix)
        return super().solve(load)

    def negative_eigenvalues(self) -> int | None:
        if self._mixed and self._unfactored is not None:
            return 0 if self._mixed.is_of(self._unfactored) else None
        return super().negative_eigenvalues()

    def release(self) -> None:
        super().release()
        self._mixed = self._unfactored = None

    def _factor_mixed(self, matrix: csr_array) -> bool:
        if self._double_only or not (
            self.properties.few_loads and self._suits_mixed_precision(matrix, self.properties)
        ):
            return False

        from fendac.solvers.direct.mixed_precision import MixedPrecisionCholesky

        if self._unfactored is None or not same_pattern(self._unfactored, matrix):
            self._prepare(matrix, single_precision=True)
            self._mixed = MixedPrecisionCholesky(self.factors)
            if not self._mixed.factor(matrix):
                return False
        self._unfactored = matrix
        return True

    def _factor_double(self, matrix: csr_array) -> None:
        self._double_only = True
        self._mixed = self._unfactored = None
        super().factor(matrix)
