"""Deflated conjugate gradients: the smooth motions, which Jacobi steps are slow to find, are solved for directly.

They are the columns of P (n, coarse equations). With a smoother S ~ A^-1,

    Q = P (P'A P)^-1 P'             the coarse solve
    M^-1 = (I - Q A) S + Q          the preconditioner

M acts as a symmetric one once the iteration starts from Q b. A factor of P'A P in single precision will do.

    mesh                P                                                       S
    quadratic solids    the linear elements on the corners (p-multigrid)        Chebyshev's
    any other           the rigid-body modes of a node and its neighbours       half the inverse of the diagonal
"""

from functools import partial

import numpy as np
from scipy.sparse import csr_array

from fendac.arrays import Array
from fendac.solvers.direct.base import DirectSolver
from fendac.solvers.direct.ordering import node_graph
from fendac.solvers.interface import MatrixProperties, SingularMatrix, SolverStalled, node_starts
from fendac.solvers.iterative.chebyshev import chebyshev_smoother
from fendac.solvers.iterative.krylov import IterativeSolver, Operator
from fendac.solvers.iterative.threaded_matvec import product_by_shares, projected


class DeflatedPcg(IterativeSolver):
    name = "two-level pcg"  # as summary.json has it
    persistent = False

    def __init__(
        self, properties: MatrixProperties, coarse: DirectSolver, limit: int, corners: csr_array | None = None
    ) -> None:
        super().__init__(properties)
        self._corners = corners
        self._limit = limit
        self._coarse = coarse  # solves with P'A P

    def preconditioner(self, matrix: csr_array, scale: Array, modes: Array) -> Operator:
        smooth: Operator
        if (basis := self._corners) is not None:
            smooth = chebyshev_smoother(self._multiply, scale)
        else:
            basis = _aggregate_modes(matrix, node_starts(self.properties, len(scale)), scale, modes)
            smooth = partial(np.multiply, scale**2 / 2)
        self._basis = basis
        self._restriction = restriction = basis.T.tocsr()
        coarse, coupling = projected(matrix, basis, restriction)
        self._coarse_matrix = coarse
        try:
            if not coarse.diagonal().all():
                raise SingularMatrix(int(np.abs(coarse.diagonal()).argmin()))
            if self._coarse.factor_roughly(coarse, definite=True) is None:
                self._coarse.factor(coarse)
        except SingularMatrix as failure:
            moved = int(abs(restriction[[failure.equation]]).argmax())
            raise SolverStalled("a group of nodes moves freely", moved) from None
        coupled, substitute = product_by_shares(coupling), self._coarse.substitute

        def precondition(residual: Array) -> Array:
            smoothed = smooth(residual)
            return smoothed + basis @ substitute((restriction @ residual - coupled(smoothed))[:, None])[:, 0]

        return precondition

    def first_guess(self, load: Array) -> Array:
        reduced = (self._restriction @ load)[:, None]
        motion = self._coarse.substitute(reduced)
        return self._basis @ (motion + self._coarse.substitute(reduced - self._coarse_matrix @ motion))[:, 0]

    def iteration_limit(self, size: int) -> int:
        return self._limit

    def release(self) -> None:
        super().release()
        self._coarse.release()


def _aggregate_modes(matrix: csr_array, starts: Array, scale: Array, modes: Array) -> csr_array:
    """P (n, coarse equations): the modes on each aggregate, made orthonormal there."""
    from pyamg.aggregation import fit_candidates, standard_aggregation

    node_of = np.repeat(np.arange(len(starts) - 1, dtype=np.int32), np.diff(starts))
    aggregates = csr_array(standard_aggregation(node_graph(matrix, starts))[0])
    basis = csr_array(fit_candidates(aggregates[node_of], modes / scale[:, None])[0].tocsr())
    basis.data *= np.repeat(scale, np.diff(basis.indptr))
    basis.eliminate_zeros()
    return basis[:, np.flatnonzero(np.bincount(basis.indices))]
