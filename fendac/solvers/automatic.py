"""The one place where a linear solver is chosen. The solvers themselves know nothing of these rules.

    who asks            function           gets
    --solver sparse     sparse_direct      dense LAPACK if tiny, else PARDISO, else SuperLU
    any direct solve    fastest_direct     the same, but the profile-reordered skyline for SuperLU in 3-D
    --solver auto       automatic_solver   `fastest_direct` or an iteration by estimated cost, the rest in reserve
    MODE 2 and 3        counting_solvers   the user's solver if it can count pivots, else `fastest_direct`

Each library is imported once it is chosen, so that a small run loads none.
"""

from collections.abc import Callable
from ctypes import CDLL

import numpy as np
from scipy.sparse import csr_array

from fendac.solvers import ALWAYS_DIRECT, has_pyamg
from fendac.solvers.direct.base import DirectSolver, Factors
from fendac.solvers.direct.dense import DENSE_LIMIT, DenseFactors
from fendac.solvers.direct.sparse import SparseDirect
from fendac.solvers.interface import LinearSolver, MatrixProperties, is_solid

MIXED_PRECISION_SIZE = 5000  # equations, below which a double-precision factor is quick anyway
SLOW_SUPERLU = 5e9  # operations: several seconds
QUICK_FACTOR = 1e10  # operations: a fraction of a second
SLOW_FACTOR = 2e13  # minutes: too long even if many solves follow
# Measured: an iteration takes as long as this many operations of a factorization, for each matrix entry.
ITERATION_COST = 60
USUAL_ITERATIONS = 60
TANGENTS_A_FACTOR = 15  # with a margin: plastic flow slows the iteration
MOST_CORNERS = 0.4  # of the equations; with more, the mesh is mostly of linear elements
SKYLINE_HANDICAP = 3  # its time over PARDISO's on a solid
DEFLATION_LIMIT = 400_000  # equations; the coarse factor of a larger model is slow without PARDISO
BUILT_IN_WITHOUT_FACTORS = ("pcg", "amg", "auto")


def sparse_direct(properties: MatrixProperties) -> DirectSolver:
    """`--solver sparse`: the best sparse factorization that is installed."""
    return SparseDirect(properties, _sparse_factors, _suits_mixed_precision)


def fastest_direct(properties: MatrixProperties) -> DirectSolver:
    """The sparse solver, unless that would hand a 3-D model to SuperLU."""
    return SparseDirect(properties, _fastest_factors, _suits_mixed_precision)


def automatic_solver(properties: MatrixProperties) -> LinearSolver:
    """`--solver auto`: picks a solver by its estimated cost, and turns to another if that one fails."""
    from fendac.solvers.fallback import FallbackSolver

    return FallbackSolver(properties, _ranked)


def counting_solvers(
    make_solver: Callable[[MatrixProperties], LinearSolver], properties: MatrixProperties, work: str
) -> tuple[LinearSolver, DirectSolver]:
    """A solver for the solves and one to count negative pivots. They are the same unless the first is a plug-in."""
    properties = properties._replace(symmetric=True, repeated=True)
    solver = make_solver(properties)
    if isinstance(solver, DirectSolver):
        return solver, solver
    counter = fastest_direct(properties)
    if solver.name in BUILT_IN_WITHOUT_FACTORS:
        if solver.name != "auto":
            properties.note(f"{work} needs a factorization, so a direct solver is used in place of {solver.name}")
        return counter, counter
    return solver, counter


def coarse_corners(properties: MatrixProperties) -> csr_array | None:
    """The corner space, if it is small enough to be a coarse level."""
    corners = properties.corner_space()
    return corners if corners is not None and 0 < corners.shape[1] < MOST_CORNERS * corners.shape[0] else None


def _sparse_factors(matrix: csr_array, properties: MatrixProperties) -> tuple[str, Factors]:
    if matrix.shape[0] <= DENSE_LIMIT:
        return "sparse (dense LAPACK)", DenseFactors()
    if library := _mkl():
        from fendac.solvers.direct.pardiso import PardisoFactors

        return "sparse (PARDISO)", PardisoFactors(library, matrix, properties.symmetric, not properties.repeated)

    from fendac.solvers.direct.superlu import SuperLuFactors

    factors = SuperLuFactors(matrix)
    if properties.dimensions == 3 and factors.operations > SLOW_SUPERLU:
        properties.warn("without MKL the sparse solver is slow on a 3-D model; --solver auto would be far faster")
    return "sparse (SuperLU)", factors


def _fastest_factors(matrix: csr_array, properties: MatrixProperties) -> tuple[str, Factors]:
    if properties.dimensions < 3 or matrix.shape[0] <= DENSE_LIMIT or _mkl():
        return _sparse_factors(matrix, properties)

    from fendac.solvers.direct.skyline_reordered import ReorderedSkylineFactors

    return "skyline (reordered)", ReorderedSkylineFactors(matrix, properties.symmetric)


def _suits_mixed_precision(matrix: csr_array, properties: MatrixProperties) -> bool:
    """A large solid repays it. Only PARDISO factors in single precision."""
    size = matrix.shape[0]
    if not properties.symmetric or np.iscomplexobj(matrix.data):
        return False
    return size >= MIXED_PRECISION_SIZE and is_solid(properties, size) and _mkl() is not None


def _ranked(matrix: csr_array, properties: MatrixProperties) -> list[LinearSolver]:
    """The solvers to try, best first. Only a large, well-conditioned solid is worth iterating on."""
    from fendac.solvers.direct.ordering import dissection_cost
    from fendac.solvers.iterative.amg import Multigrid
    from fendac.solvers.iterative.chebyshev import STEPS as CHEBYSHEV_STEPS
    from fendac.solvers.iterative.deflated_pcg import DeflatedPcg
    from fendac.solvers.iterative.jacobi_pcg import JacobiPcg

    size, direct = matrix.shape[0], fastest_direct(properties)
    if size <= ALWAYS_DIRECT:
        return [direct]
    iterative = Multigrid(properties) if has_pyamg() else JacobiPcg(properties)
    if (
        not is_solid(properties, size)
        or np.iscomplexobj(matrix.data)
        or not properties.symmetric
        or matrix.diagonal().min() <= 0
    ):
        return [direct, iterative]
    has_mkl = _mkl() is not None
    operations = dissection_cost(matrix, properties)[1] * (1 if has_mkl else SKYLINE_HANDICAP)
    affordable = int(operations / (ITERATION_COST * matrix.nnz))  # iterations in the time of one factor
    if operations < QUICK_FACTOR or affordable < USUAL_ITERATIONS:
        return [direct, iterative]
    # Newton's method makes one factor serve several tangents, and a linear problem all its loads.
    is_shared = properties.repeated and operations < SLOW_FACTOR
    if is_shared and not (properties.few_loads and affordable > TANGENTS_A_FACTOR * USUAL_ITERATIONS):
        return [direct, iterative]
    limit = min(max(affordable, 3 * USUAL_ITERATIONS), 2000)
    if (corners := coarse_corners(properties)) is not None:
        limit //= CHEBYSHEV_STEPS
    elif is_shared:
        return [direct, iterative]
    elif not has_pyamg():  # there is no coarse level, without which iteration can miss a part that is loose
        return [direct, iterative] if operations < SLOW_FACTOR else [iterative, direct]
    if not has_mkl and size > DEFLATION_LIMIT:
        return [iterative, direct]
    coarse = fastest_direct(MatrixProperties(properties.symmetric, properties.dimensions, repeated=True))
    deflated = DeflatedPcg(properties, coarse, limit, corners)
    return [deflated, direct, iterative] if operations < SLOW_FACTOR else [deflated, iterative, direct]


def _mkl() -> CDLL | None:
    from fendac.solvers.direct.mkl import load_mkl

    return load_mkl()
