"""The lowest modes of a mesh of quadratic solids, and their Sturm sequence check, by a single factorization.

With the corner space P, the modes of P'K P y = lambda P'M P y are those of linear elements, which are too stiff.
Chebyshev smoothing of the shapes P y removes much of the excess, and by the Rayleigh-Ritz principle the values stay
above the true ones. With b just over the highest, the factor of K - b M counts the modes below b, and serves the
Lanczos iteration, which must then find every one of them.
"""

from collections.abc import Callable

import numpy as np
from scipy.sparse import csr_array

from fendac.arrays import Array
from fendac.errors import SolutionError
from fendac.solvers.automatic import coarse_corners
from fendac.solvers.direct.base import DirectSolver
from fendac.solvers.direct.ordering import dissection_cost
from fendac.solvers.eigen.block_lanczos import BLOCK, BlockLanczos
from fendac.solvers.eigen.mode_tools import SMALL_SHIFT, normalized, round_off, without_zeros
from fendac.solvers.iterative.chebyshev import chebyshev_smoother
from fendac.solvers.iterative.threaded_matvec import projected, threaded_product
from fendac.solvers.matrix_tools import pseudo_random, shifted
from fendac.threads import yielding_openblas

Search = Callable[[csr_array, csr_array, int], tuple[Array, Array]]  # the lowest values and vectors of K and M

# A second factor costs less than an estimate of the modes if there are more of them, or fewer equations, than this,
# or if the factor has fewer entries for each of the matrix's, as that of a thin body has.
MOST_MODES, FEWEST_EQUATIONS, LEAST_FILL = 30, 20_000, 8


def by_one_factor(
    stiffness: csr_array, mass: csr_array, count: int, typical: float, solver: DirectSolver, modes_of: Search
) -> tuple[Array, Array] | None:
    """None leaves the model, and the naming of any fault in it, to the search with two factors."""
    size = stiffness.shape[0]
    if size < FEWEST_EQUATIONS or count > MOST_MODES or (corners := coarse_corners(solver.properties)) is None:
        return None
    fill = dissection_cost(stiffness, solver.properties)[0] / stiffness.nnz
    if fill < LEAST_FILL or corners.shape[1] < count:
        return None
    shift, compact, diagonal = SMALL_SHIFT * typical, without_zeros(mass), stiffness.diagonal()
    if min(compact.diagonal().min(), diagonal.min()) <= 0:
        return None
    try:
        bounds, shapes = estimated_modes(stiffness, compact, count, corners, modes_of)
        if len(bounds) < count or bounds[0] < -shift or (bound := 1.01 * bounds[-1]) < shift:
            return None
        if (exist := solver.factor_roughly(shifted(stiffness, -bound, mass), definite=False, few_solves=True)) is None:
            solver.factor_indefinite(shifted(stiffness, -bound, mass))
            exist = solver.negative_eigenvalues()
        if exist is None or not count <= exist <= 2 * count + 5 * BLOCK:
            return None
        # One block of mixed shapes converges sooner than all of them. It cannot hold six rigid-body modes.
        start = np.hstack([shapes[:, bounds < shift], shapes @ pseudo_random(count, BLOCK)])
        lanczos = BlockLanczos(stiffness, compact, shift, typical, solver.substitute, exist)
        with yielding_openblas():
            values, vectors = normalized(stiffness, compact, lanczos.search(start))
    except (SolutionError, np.linalg.LinAlgError):
        return None
    is_clear = values + round_off(values, typical + diagonal @ vectors**2) < bound
    return (values[:count], vectors[:, :count]) if is_clear.sum() == exist and values[0] > -shift else None


def estimated_modes(
    stiffness: csr_array, mass: csr_array, count: int, corners: csr_array, modes_of: Search
) -> tuple[Array, Array]:
    """Values (modes,) and shapes (equations, modes). The values are high in thin walls, where the corners lock."""
    restriction = corners.T.tocsr()
    coarse_stiffness, coarse_mass = (projected(matrix, corners, restriction)[0] for matrix in (stiffness, mass))
    values, vectors = modes_of(coarse_stiffness, coarse_mass, count)
    elastic, inertial = threaded_product(stiffness), threaded_product(mass)
    shapes = corners @ vectors
    smooth = chebyshev_smoother(elastic, stiffness.diagonal() ** -0.5)
    shapes -= smooth(elastic(shapes) - inertial(shapes) * values)
    shapes = shapes @ np.linalg.inv(np.linalg.cholesky(shapes.T @ inertial(shapes))).T
    bounds, mixes = np.linalg.eigh(shapes.T @ elastic(shapes))
    return bounds, shapes @ mixes
