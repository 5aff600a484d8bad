"""Preconditioned Krylov iterations, and the solver that holds them to their true residual.

The preconditioned conjugate gradient method (PCG) solves a symmetric A x = b. From x = p = 0 and r = b, all
(n,), and with a preconditioner M ~ A, it repeats

    z = M^-1 r
    p <- z + (r'z / previous r'z) p         the search direction
    alpha = r'z / p'A p
    x <- x + alpha p,    r <- r - alpha A p

That r drifts from b - A x by round-off, so the solver forms the true residual and restarts from it. An
unsymmetric matrix, or one on which PCG fails, goes to GCROT(m, k): GMRES that recycles a subspace at restarts.
"""

from collections.abc import Callable

import numpy as np
from scipy.sparse import csr_array

from fendac.arrays import Array
from fendac.solvers.equilibration import equilibrating_scale
from fendac.solvers.interface import ROUGH, LinearSolver, MatrixProperties, SolverStalled, node_starts
from fendac.solvers.iterative.threaded_matvec import threaded_product
from fendac.solvers.matrix_tools import EPSILON, require_resisted, require_usable

Operator = Callable[[Array], Array]

TOLERANCE = 1e-10  # the scaled residual over the scaled load
LOOSEST = 1e-6  # the same, where round-off in the residual itself allows no better


def conjugate_gradients(
    multiply: Operator, precondition: Operator, load: Array, scale: Array, target: float, limit: int
) -> tuple[Array, int]:
    """The last iterate and the number of iterations, on reaching |scale residual| <= target or giving up.

    Products are not conjugated, so that complex symmetric matrices are served too. Sums go through
    einsum: they are too short to repay waking the threads of BLAS.
    """
    solution, residual = np.zeros_like(load), load.copy()
    direction, previous = np.zeros_like(load), 1.0
    start = length(scale * load)
    for iteration in range(limit):
        if not target < length(scale * residual) < 1e8 * start:
            return solution, iteration
        smoothed = precondition(residual)
        product = np.einsum("i,i", residual, smoothed)
        direction *= product / previous
        direction += smoothed
        force = multiply(direction)
        curvature = np.einsum("i,i", direction, force)
        if product == 0 or curvature == 0:
            return solution, iteration
        solution += product / curvature * direction
        residual -= product / curvature * force
        previous = product
    return solution, limit


def length(vector: Array) -> float:
    return float(np.sqrt(np.einsum("i,i", vector.conj(), vector).real))


class IterativeSolver(LinearSolver):
    """Conjugate gradients, or recycled GMRES where they fail. A subclass gives the preconditioner."""

    persistent = True  # whether GMRES follows when conjugate gradients fail

    def __init__(self, properties: MatrixProperties) -> None:
        super().__init__(properties)
        self.iterations = 0  # of the last load
        self._matrix: csr_array | None = None
        self._precondition: Operator = np.copy
        self._multiply: Operator = np.copy

    def preconditioner(self, matrix: csr_array, scale: Array, modes: Array) -> Operator:
        """r -> M^-1 r. `scale` (n,) is about |A_ii|^-1/2, and `modes` (n, modes) is the near-null space."""
        raise NotImplementedError

    def iteration_limit(self, size: int) -> int:
        raise NotImplementedError

    def first_guess(self, load: Array) -> Array:
        return np.zeros_like(load)

    def factor(self, matrix: csr_array) -> None:
        if matrix is self._matrix:
            return
        self.release()
        if matrix.shape[0]:
            diagonal = matrix.diagonal()
            require_usable(matrix, diagonal)
            positive = not np.iscomplexobj(diagonal) and diagonal.min() > 0
            self._scale = diagonal**-0.5 if positive else equilibrating_scale(matrix)
            self._multiply = threaded_product(matrix)
            modes = _near_null_space(self.properties, len(diagonal))
            _require_supported(matrix, self._scale, modes)
            self._precondition = self.preconditioner(matrix, self._scale, modes)
        self._matrix = matrix

    def solve_roughly(self, load: Array, share: float = ROUGH) -> Array:
        return self.solve(load, share)

    def solve(self, load: Array, tolerance: float = TOLERANCE) -> Array:
        matrix = self._matrix
        assert matrix is not None, "factor comes before solve"
        if not load.size:
            return np.zeros(load.shape, np.result_type(matrix.dtype, load))
        if load.ndim == 2:
            return np.column_stack([self.solve(column) for column in load.T])
        if np.iscomplexobj(load) and not np.iscomplexobj(matrix.data):
            return self.solve(load.real) + 1j * self.solve(load.imag)
        if not np.isfinite(load).all():
            raise SolverStalled("the load is not finite", int(np.isfinite(load).argmin()))
        size = np.abs(self._scale * load).max() or 1.0
        with np.errstate(all="ignore"):  # a diverging iterate is caught by its residual
            return size * self._iterate(load.astype(matrix.dtype) / size, tolerance)

    def release(self) -> None:
        self._matrix = None
        self._precondition = self._multiply = np.copy

    def _iterate(self, load: Array, tolerance: float) -> Array:
        scale = self._scale
        solution, residual = np.zeros_like(load), load
        start = error = length(scale * load)
        self.iterations = 0
        methods = [self._pcg, self._gmres] if self.persistent else [self._pcg]
        for method in methods if self.properties.symmetric else [self._gmres]:
            budget = self.iterations + self.iteration_limit(len(load))
            while self.iterations < budget:
                change, spent = method(residual, tolerance * start, budget - self.iterations)
                self.iterations += spent
                trial = solution + change
                trial_residual = load - self._multiply(trial)
                trial_error = length(scale * trial_residual)
                round_off = min(8 * EPSILON * length(trial / scale), LOOSEST * start)
                if trial_error <= max(tolerance * start, round_off):
                    return trial
                if not trial_error < error / 2:
                    break
                solution, residual, error = trial, trial_residual, trial_error
        raise SolverStalled(
            f"{self.name} left a residual of {error / start:.1e} of the load after {self.iterations} iterations: "
            "the model is singular or ill-conditioned; try --solver sparse",
            int(np.abs(scale * residual).argmax()),
        )

    def _pcg(self, load: Array, target: float, limit: int) -> tuple[Array, int]:
        guess = self.first_guess(load)
        rest = load - self._multiply(guess)
        change, spent = conjugate_gradients(self._multiply, self._precondition, rest, self._scale, target, limit)
        return guess + change, spent

    def _gmres(self, load: Array, target: float, limit: int) -> tuple[Array, int]:
        from scipy.sparse.linalg import LinearOperator, gcrotmk

        scale, products = self._scale, 0

        def multiply(vector: Array) -> Array:
            nonlocal products
            products += 1
            return scale * self._multiply(self._precondition(vector / scale))

        inner = 40
        operator = LinearOperator((len(load), len(load)), multiply, dtype=load.dtype)
        try:
            answer, _ = gcrotmk(operator, scale * load, rtol=0, atol=target, m=inner, maxiter=limit // inner + 1)
        except (np.linalg.LinAlgError, ValueError):  # it overflowed
            return np.zeros_like(load), limit
        return self._precondition(answer / scale), products


def _near_null_space(properties: MatrixProperties, size: int) -> Array:
    """The rigid-body modes, or else a unit value of each unknown of a node in turn."""
    if properties.rigid_modes and (modes := properties.rigid_modes()).any():
        return modes[:, modes.any(axis=0)]
    starts = node_starts(properties, size)
    places = np.arange(size) - np.repeat(starts[:-1], np.diff(starts))
    return np.eye(6)[places % 6, : places.max() + 1]


def _require_supported(matrix: csr_array, scale: Array, modes: Array) -> None:
    """An iteration would converge under a self-equilibrated load on a free body, and move the body at random."""
    basis = modes / scale[:, None]
    basis /= np.linalg.norm(basis, axis=0)
    weights, mixes = np.linalg.eigh(basis.T @ basis)
    kept = weights > 1e-14  # restraints can leave two modes alike
    basis = scale[:, None] * (basis @ (mixes[:, kept] / np.sqrt(weights[kept])))
    forces = scale[:, None] * threaded_product(matrix)(basis)
    require_resisted(matrix, scale, basis @ np.linalg.eigh(forces.conj().T @ forces)[1][:, 0])
