"""The lowest modes of the generalized eigenproblem K x = lambda M x, where either matrix (n, n) may be singular.

A shift s makes K + s M positive definite, and leaves the modes as they are:

    (K + s M) x = (lambda + s) M x

A small problem is then solved densely, and a large one by shift-invert block Lanczos. Lanczos can miss a mode,
so a Sturm sequence check follows: K - b M = L D L' has one negative pivot for each eigenvalue below b. With b
just under the highest mode found, the search goes on until the two counts agree. A large solid is factored in
single precision where that proves good enough, and b is then a little above that mode.

A bulky mesh of quadratic solids needs only the second of those factors: see `one_factor.py`.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from scipy.sparse import csr_array

from fendac.arrays import Array
from fendac.errors import SolutionError
from fendac.solvers.automatic import counting_solvers, fastest_direct
from fendac.solvers.direct.base import DirectSolver
from fendac.solvers.direct.dense import DENSE_LIMIT
from fendac.solvers.eigen.block_lanczos import BLOCK, BlockLanczos
from fendac.solvers.eigen.mode_tools import CLEARANCE, SMALL_SHIFT, normalized, round_off, without_zeros
from fendac.solvers.eigen.one_factor import by_one_factor
from fendac.solvers.interface import LinearSolver, MatrixProperties, SingularMatrix, SolverStalled
from fendac.solvers.matrix_tools import shifted
from fendac.threads import yielding_openblas

_HELD = 1e-6  # of the stiffness: the force of a rigid translation, above which the body has supports


class Modes(NamedTuple):
    values: Array  # (modes,) omega squared, ascending
    vectors: Array  # (equations, modes), of unit modal mass, with the first of their large entries positive
    solver_name: str


def lowest_modes(
    stiffness: csr_array,
    mass: csr_array,
    count: int,
    make_solver: Callable[[MatrixProperties], LinearSolver],
    properties: MatrixProperties,
) -> Modes:
    """The `count` lowest modes, or all if fewer have mass. A mechanism without mass is a `SingularMatrix`."""
    solver, counter = counting_solvers(make_solver, properties, "the search for modes")
    size, masses = stiffness.shape[0], mass.diagonal()
    if (masses < 0).any():
        raise SolutionError("the mass matrix has a negative entry on its diagonal")
    count = min(count, int(np.count_nonzero(masses)))
    if count <= 0:
        return Modes(np.zeros(0), np.zeros((size, 0)), solver.name)
    ratios = np.abs(stiffness.diagonal()[masses > 0]) / masses[masses > 0]
    ratios = np.sort(ratios[ratios > 0]) if ratios.any() else np.ones(1)
    typical = float(ratios[len(ratios) // 2])
    try:
        if size <= max(DENSE_LIMIT // 2, 3 * count + 24 * BLOCK):
            shift = _definite_shift(stiffness, mass, float(ratios[0]), typical, counter, counter)
            values, vectors = normalized(stiffness, mass, _dense_modes(stiffness, mass, shift, count))
            name = f"{counter.name.split()[0]} (dense LAPACK)"
        else:
            found = (
                by_one_factor(stiffness, mass, count, typical, counter, _coarse_modes) if solver is counter else None
            )
            values, vectors = found or _sparse_modes(stiffness, mass, count, typical, solver, counter)
            name = solver.name
    finally:
        solver.release()
        counter.release()
    return Modes(values, vectors, name)


def _coarse_modes(stiffness: csr_array, mass: csr_array, count: int) -> tuple[Array, Array]:
    return lowest_modes(stiffness, mass, count, fastest_direct, MatrixProperties())[:2]


def _definite_shift(
    stiffness: csr_array,
    mass: csr_array,
    shift: float,
    typical: float,
    solver: LinearSolver,
    counter: DirectSolver,
) -> float:
    """A shift s, from the given one up, that makes K + s M positive definite. `solver` has factored it."""
    while True:
        matrix = shifted(stiffness, shift, mass)
        last = shift > 1e10 * typical
        try:
            solver.factor(matrix)
            if counter.definite or not counter.count_negative(matrix):
                solver.factor(matrix)
                return shift
        except SingularMatrix as failure:
            if last or (shift > typical and not mass.diagonal()[failure.equation]):
                raise
        if last:
            raise SolutionError("a motion without mass has negative stiffness; MODE 2 will name it")
        shift *= 30


def _sparse_modes(
    stiffness: csr_array,
    mass: csr_array,
    count: int,
    typical: float,
    solver: LinearSolver,
    counter: DirectSolver,
) -> tuple[Array, Array]:
    shift = SMALL_SHIFT * typical
    # The iteration corrects the errors of a rough factor, unless the body is free, and so all but singular.
    is_rough = solver is counter and np.abs(stiffness.sum(axis=1)).max() > _HELD * stiffness.diagonal().max()
    if not (is_rough := is_rough and counter.factor_roughly(shifted(stiffness, shift, mass), definite=True) == 0):
        shift = _definite_shift(stiffness, mass, shift, typical, solver, counter)
    solve = counter.substitute if solver is counter else solver.solve
    compact = without_zeros(mass)
    lanczos = BlockLanczos(stiffness, compact, shift, max(typical, shift), solve, count)
    for _ in range(8 + count // 2):
        with yielding_openblas():
            values, vectors = normalized(stiffness, compact, lanczos.search())
        if is_rough and lanczos.gap > CLEARANCE / 2:
            above = (1 + min(CLEARANCE, lanczos.gap / 3)) * values[-1]
            if counter.factor_roughly(shifted(stiffness, -above, mass), definite=False) == len(values):
                return values, vectors
        bound = _sturm_bound(values, typical + (stiffness.diagonal() + shift * mass.diagonal()) @ vectors**2)
        exist, found = counter.count_negative(shifted(stiffness, -bound, mass)), int((values < bound).sum())
        if exist == found:
            return values, vectors
        if exist < found:
            break
        solver.factor(shifted(stiffness, shift, mass))
        lanczos.widen()
    raise SolverStalled(
        f"{found} modes were found below omega squared = {bound:.6g}, but the Sturm sequence check counts {exist}",
        int(np.abs(vectors[:, -1]).argmax()),
    )


def _sturm_bound(values: Array, cancelling: Array) -> float:
    """A value just below the cluster of the highest mode, and clear of every mode's round-off."""
    margins = round_off(values, cancelling)
    bound = values[-1]
    for value, margin in zip(values[::-1], margins[::-1], strict=True):
        if value + margin >= bound:
            bound = min(bound, value - margin)
    return float(bound)


def _dense_modes(stiffness: csr_array, mass: csr_array, shift: float, count: int) -> Array:
    """With K + s M = L L', the eigenvalues of L^-1 M L^-T are 1 / (lambda + s)."""
    inertia, masses = mass.toarray(), mass.diagonal()
    scale = np.where(masses > 0, masses, 1.0) ** -0.5
    finite = int((np.linalg.eigvalsh(scale[:, None] * inertia * scale) > 1e-12).sum())
    # Twice the shift that was tried keeps clear of a negative eigenvalue that it only just passed.
    matrix = stiffness.toarray() + 2 * shift * inertia
    scale = matrix.diagonal() ** -0.5
    inverse = np.linalg.inv(np.linalg.cholesky(scale[:, None] * matrix * scale)) * scale
    return inverse.T @ np.linalg.eigh(inverse @ inertia @ inverse.T)[1][:, ::-1][:, : min(count, finite)]
