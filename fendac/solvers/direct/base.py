"""What all direct solvers share: equilibration, the search for a mechanism, and iterative refinement.

A (n, n) is factored by Cholesky's method if it is positive definite, and otherwise as S A S with pivoting,
where S is the equilibrating scale. With F^-1 for forward and back substitution, iterative refinement repeats

    r = b - A x,    x <- x + F^-1 r        until  max|S r| <= BACKWARD_ERROR (max|S b| + max|x / S|)

for each column of the loads b (n, k). By Sylvester's law of inertia, the D of L D L' has as many negative
eigenvalues as A, so a factorization also counts those.
"""

import numpy as np
from scipy.sparse import csr_array

from fendac.arrays import Array
from fendac.solvers.equilibration import diagonal_scale, equilibrating_scale, scaled
from fendac.solvers.interface import LinearSolver, MatrixProperties, SolverStalled
from fendac.solvers.matrix_tools import pseudo_random, require_resisted, require_usable, same_pattern, with_values

BACKWARD_ERROR = 1e-13  # the scaled residual over the scaled load and solution
REFINEMENTS = 12


class Factors:
    """One way to factor the matrices of one pattern and number type. It checks nothing."""

    operations = 0.0  # floating-point operations of one factorization, if known
    entries = 0.0  # in one triangular factor, if known
    single_precision = False  # asks for a single-precision factor, which only PARDISO can make
    few_solves = False  # will follow each analysis, so its speed counts for more than theirs

    def factor_definite(self, matrix: csr_array) -> bool:
        """Try Cholesky's method on a real symmetric matrix, and tell whether it worked."""
        return False

    def factor_general(self, matrix: csr_array) -> None:
        """Factor an equilibrated matrix. A pivot of zero is replaced by a small one."""
        raise NotImplementedError

    def count_negative(self, matrix: csr_array) -> int:
        """The number of negative eigenvalues of an equilibrated real symmetric matrix. The factors are lost."""
        raise NotImplementedError

    def negative_eigenvalues(self) -> int | None:
        """The same for the matrix of the last `factor_general`, if its factors show it. They are kept."""
        return None

    def substitute(self, loads: Array) -> Array:
        """The solutions (n, k) for loads (n, k) of the matrix's number type."""
        raise NotImplementedError

    def release(self) -> None:
        """Free whatever Python would not."""


class DirectSolver(LinearSolver):
    """A solver by factorization. A subclass says which `Factors` suit a pattern."""

    def __init__(self, properties: MatrixProperties) -> None:
        super().__init__(properties)
        self.factors = Factors()
        self.definite = False  # Cholesky's method worked on the last matrix
        self._pattern: csr_array | None = None
        self._matrix: csr_array | None = None

    def analyse(self, matrix: csr_array) -> Factors:
        """The symbolic phase: ordering and storage, done once for all matrices of this pattern."""
        raise NotImplementedError

    def factor(self, matrix: csr_array) -> None:
        if matrix is not self._matrix:
            self._factor(matrix, self.properties.symmetric)

    def factor_indefinite(self, matrix: csr_array) -> None:
        """The same without a trial of Cholesky's method, which may fail only at its last pivots."""
        self._factor(matrix, False)

    def factor_roughly(self, matrix: csr_array, definite: bool, few_solves: bool = False) -> int | None:
        """A factor in single precision, which serves only `substitute`. It gives the number of negative eigenvalues.

        None means that no such factor is to be had, or is near enough to the matrix to share its inertia.
        """
        return None

    def _factor(self, matrix: csr_array, may_be_definite: bool) -> None:
        self._matrix = None
        if matrix.shape[0]:
            diagonal = matrix.diagonal()
            require_usable(matrix, diagonal)
            self._prepare(matrix)
            hopeful = may_be_definite and not np.iscomplexobj(diagonal) and diagonal.min() > 0
            self.definite = bool(hopeful) and self.factors.factor_definite(matrix)
            self._scale = (diagonal_scale(diagonal) if self.definite else equilibrating_scale(matrix))[:, None]
            if not self.definite:
                self.factors.factor_general(scaled(matrix, self._scale[:, 0]))
            self._require_nonsingular(matrix)
        self._matrix = matrix

    def count_negative(self, matrix: csr_array) -> int:
        """The number of negative eigenvalues of a real symmetric matrix. Factor again before solving."""
        self._matrix = None
        self._prepare(matrix)
        return self.factors.count_negative(scaled(matrix, equilibrating_scale(matrix)))

    def negative_eigenvalues(self) -> int | None:
        matrix = self._matrix
        if matrix is None or not self.properties.symmetric or np.iscomplexobj(matrix.data):
            return None
        return 0 if self.definite or not matrix.shape[0] else self.factors.negative_eigenvalues()

    def solve(self, load: Array) -> Array:
        matrix = self._matrix
        assert matrix is not None, "factor comes before solve"
        if not load.size:
            return np.zeros(load.shape, np.result_type(matrix.dtype, load))
        if np.iscomplexobj(load) and not np.iscomplexobj(matrix.data):
            return self.solve(load.real) + 1j * self.solve(load.imag)
        loads = load.reshape(len(load), -1).astype(matrix.dtype, copy=False)
        if not np.isfinite(loads).all():
            raise SolverStalled("the load is not finite", int(np.isfinite(loads).all(axis=1).argmin()))
        load_size = np.abs(self._scale * loads).max(axis=0)
        solution = self.substitute(loads)
        for _ in range(REFINEMENTS):
            residual = loads - matrix @ solution
            error = np.abs(self._scale * residual)
            allowed = BACKWARD_ERROR * (load_size + np.abs(solution / self._scale).max(axis=0))
            if (error.max(axis=0) <= allowed + np.finfo(float).tiny).all():
                return solution.reshape(load.shape)
            solution += self.substitute(residual)
        raise SolverStalled(f"{self.name} could not reduce its residual", int(error.max(axis=1).argmax()))

    def substitute(self, loads: Array) -> Array:
        """Unchecked solutions (n, k), for a caller that checks a residual of its own."""
        if self.definite:
            return self.factors.substitute(loads)
        return self._scale * self.factors.substitute(self._scale * loads)

    def release(self) -> None:
        self.factors.release()
        self.factors = Factors()
        self._pattern = self._matrix = None

    def _prepare(self, matrix: csr_array, single_precision: bool = False) -> None:
        known = self._pattern
        if known is None or known.dtype != matrix.dtype or not same_pattern(known, matrix):
            self.release()
            self.factors = self.analyse(matrix)
        self._pattern = with_values(matrix, np.broadcast_to(np.zeros(1, matrix.dtype), matrix.nnz))  # the values may go
        self.factors.single_precision = single_precision

    def _require_nonsingular(self, matrix: csr_array) -> None:
        """Look for a free motion with a pseudo-random load, which has a part along every eigenvector.

        A singular matrix leaves a residual. Small pivots prove nothing either way, so a doubtful matrix
        is condemned only by a motion that is shown to do no work.
        """
        scale = self._scale
        load = pseudo_random(len(scale)).astype(matrix.dtype) / scale
        motion = self.substitute(load)
        residual = np.linalg.norm(scale * (load - matrix @ motion))
        if residual < 1e-6 and np.linalg.norm(motion / scale) < 1e9:
            return
        for step in range(6):
            motion /= np.abs(motion / scale).max() or 1.0
            require_resisted(matrix, scale[:, 0], motion[:, 0])
            if step < 2:  # inverse iteration
                motion = self.substitute(motion / scale**2)
            else:  # removes the resisted part even if pivots were replaced
                motion -= self.substitute(matrix @ motion)
