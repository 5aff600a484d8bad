"""Mixed-precision Cholesky: a single-precision factor preconditions conjugate gradients in double precision.

    L L' ~ A  in 32 bits,    x0 = (L L')^-1 b,    then A (x - x0) = b - A x0 by iteration

for one load b (n,). L takes half the time and memory of a double-precision factor, and a few iterations reach
the same residual. It may be the factor of an earlier matrix, such as the last tangent. Costs are counted,
never timed, so that a run repeats its choices.
"""

import weakref

import numpy as np
from scipy.sparse import csr_array

from fendac.arrays import Array
from fendac.solvers.direct.base import BACKWARD_ERROR, Factors
from fendac.solvers.equilibration import diagonal_scale
from fendac.solvers.iterative.krylov import conjugate_gradients, length
from fendac.solvers.iterative.threaded_matvec import threaded_product
from fendac.solvers.matrix_tools import pseudo_random, require_usable

# Measured: an operation of an iteration waits on memory, and takes as long as this many of a factorization.
ITERATION_HANDICAP = 6
FRESH_ITERATIONS = 15  # a new factor that needs more is too inexact for this matrix


class MixedPrecisionCholesky:
    def __init__(self, factors: Factors) -> None:
        self._factors = factors
        self._costs: list[int] = []  # in iterations: of the last factorization, then of each solve with it

    def factor(self, matrix: csr_array) -> bool:
        """Whether the factor is good. It must leave a small residual under a pseudo-random load."""
        self._factored, diagonal = weakref.ref(matrix), matrix.diagonal()  # a later tangent may replace it
        require_usable(matrix, diagonal)
        self._scale = diagonal_scale(diagonal)
        if diagonal.min() <= 0 or not self._factors.factor_definite(matrix):
            return False
        iteration = ITERATION_HANDICAP * (4 * self._factors.entries + 2 * matrix.nnz)
        self._costs = [int(self._factors.operations / iteration)]
        load = pseudo_random(len(diagonal))[:, 0] / self._scale
        motion, _ = conjugate_gradients(matrix.dot, self._precondition, load, self._scale, 1e-6, FRESH_ITERATIONS)
        return length(self._scale * (load - matrix @ motion)) < 2e-6 and length(motion / self._scale) < 1e9

    def is_of(self, matrix: csr_array) -> bool:
        """The factor of an earlier matrix does not show that this one is definite."""
        return matrix is self._factored()

    def solve(self, matrix: csr_array, load: Array, share: float) -> Array | None:
        """It may leave this share of the load. None means that this matrix needs a double-precision factor."""
        if not self.is_of(matrix):
            # Once a solve costs more than the mean since the factorization, a new factor lowers that mean.
            ageing = len(self._costs) > 1 and self._costs[-1] > np.mean(self._costs)
            if not ageing and (solution := self._iterate(matrix, load, share, self._costs[0])) is not None:
                return solution
            if not self.factor(matrix):
                return None
        return self._iterate(matrix, load, share, FRESH_ITERATIONS)

    def _precondition(self, residual: Array) -> Array:
        return self._factors.substitute(residual[:, None])[:, 0]

    def _iterate(self, matrix: csr_array, load: Array, share: float, limit: int) -> Array | None:
        scale, multiply = self._scale, threaded_product(matrix)
        enough = share * length(scale * load)

        def allowed(solution: Array) -> float:
            return BACKWARD_ERROR * (np.abs(scale * load).max() + np.abs(solution / scale).max())

        first = self._precondition(load)
        target = max(4 * allowed(first), enough)  # on the residual's length, which is many times its largest entry
        rest, spent = conjugate_gradients(multiply, self._precondition, load - multiply(first), scale, target, limit)
        self._costs.append(spent + 1)
        solution = first + rest
        left = scale * (load - multiply(solution))
        return solution if np.abs(left).max() <= allowed(solution) or length(left) <= enough else None
