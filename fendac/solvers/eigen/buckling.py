"""The factors nearest to 0 of (K + lambda G) x = 0, where K (n, n) is positive definite and G only symmetric.

They are the reciprocals of the largest eigenvalues mu, of either sign, of -G x = mu K x. Lanczos can miss one of a
repeated pair, so a Sturm sequence check follows: K + b G has one negative pivot for each factor between 0 and b. With
b just short of the farthest factor found, on either side of 0, the search goes on until the counts agree.
"""

from typing import NamedTuple

import numpy as np
from scipy.linalg import eigh
from scipy.sparse import csr_array
from scipy.sparse.linalg import ArpackError, LinearOperator, eigsh

from fendac.arrays import Array
from fendac.errors import SolutionError
from fendac.solvers.direct.base import DirectSolver
from fendac.solvers.eigen.mode_tools import CLEARANCE, without_zeros
from fendac.solvers.iterative.threaded_matvec import threaded_product
from fendac.solvers.matrix_tools import EPSILON, pseudo_random, shifted

_MOST_DENSE = 200  # equations
_FARTHEST = 1e9  # times the nearest factor: beyond it, a factor is the reciprocal of round-off
_SEARCHES = 8


class Factors(NamedTuple):
    values: Array  # (modes,) by size; of two alike, the positive first
    vectors: Array  # (equations, modes)


def buckling_factors(stiffness: csr_array, geometric: csr_array, count: int, solver: DirectSolver) -> Factors:
    """Fewer than `count` if there are no more."""
    size = stiffness.shape[0]
    if not geometric.count_nonzero():
        return Factors(np.zeros(0), np.zeros((size, 0)))
    if size <= max(_MOST_DENSE, 4 * count + 20):
        values, shapes = eigh(-geometric.toarray(), stiffness.toarray())
        return _nearest(values, shapes, count)
    reciprocals, vectors = np.zeros(0), np.zeros((size, 0))
    for _ in range(_SEARCHES):
        values, shapes = _lanczos(stiffness, geometric, count, solver, reciprocals, vectors)
        reciprocals, vectors = np.append(reciprocals, values), np.hstack([vectors, shapes])
        found = _nearest(reciprocals, vectors, count)
        if _is_complete(stiffness, geometric, found.values, solver):
            return found
        bound = _sturm_bound(np.abs(found.values), stiffness.diagonal() @ found.vectors**2)
        exist = [solver.count_negative(shifted(stiffness, sign * bound, geometric)) for sign in (1, -1)]
        known = [int(((sign * found.values > 0) & (sign * found.values < bound)).sum()) for sign in (1, -1)]
        if exist == known:
            return found
    raise SolutionError(
        f"{sum(known)} buckling factors were found within {bound:.6g} of 0, but the Sturm sequence check counts "
        f"{sum(exist)}"
    )


def _is_complete(stiffness: csr_array, geometric: csr_array, factors: Array, solver: DirectSolver) -> bool:
    """Whether rough factors count no others up to a little beyond the farthest. False proves nothing."""
    beyond = (1 + CLEARANCE) * np.abs(factors).max()
    return all(
        solver.factor_roughly(shifted(stiffness, sign * beyond, geometric), definite=False)
        == (sign * factors > 0).sum()
        for sign in (1, -1)
    )


def _lanczos(
    stiffness: csr_array, geometric: csr_array, count: int, solver: DirectSolver, known: Array, vectors: Array
) -> tuple[Array, Array]:
    """The largest pairs but for those that are known, which Hotelling's deflation moves to mu = 0."""
    solver.factor(stiffness)
    forces = stiffness @ vectors
    shape, start = stiffness.shape, pseudo_random(stiffness.shape[0], 1, len(known) + 1)[:, 0]
    # The pencil is scaled so that the largest mu is at least about 1, since ARPACK's test has an absolute floor.
    scale = float(np.abs(geometric.data).max() / stiffness.diagonal().max())
    turning = threaded_product(without_zeros(geometric))
    elastic = LinearOperator(shape, threaded_product(stiffness), dtype=float)
    deflated = LinearOperator(shape, lambda x: -(turning(x) + forces @ (known * (x @ forces))) / scale, dtype=float)
    inverse = LinearOperator(shape, lambda x: solver.substitute(x.reshape(-1, 1)), dtype=float)
    try:
        values, shapes = eigsh(
            deflated, count, elastic, Minv=inverse, v0=start, ncv=2 * count + 20, tol=1e-9, maxiter=300
        )
    except ArpackError as failure:
        raise SolutionError(f"the search for buckling factors stalled\n  hint: ask for fewer than {count}") from failure
    return scale * values, shapes


def _nearest(reciprocals: Array, vectors: Array, count: int) -> Factors:
    order = np.argsort(-np.abs(reciprocals) * (1 + 1e-6 * (reciprocals > 0)), kind="stable")[:count]
    order = order[np.abs(reciprocals[order]) * _FARTHEST > np.abs(reciprocals).max()]
    return Factors(1 / reciprocals[order], vectors[:, order])


def _sturm_bound(sizes: Array, cancelling: Array) -> float:
    """A size just below the cluster of the farthest factor, and clear of every factor's round-off."""
    margins = sizes * np.minimum(1e-5 + 50 * EPSILON * cancelling, 0.5)
    bound = sizes[-1]
    for size, margin in zip(sizes[::-1], margins[::-1], strict=True):
        if size + margin >= bound:
            bound = min(bound, size - margin)
    return float(bound)
