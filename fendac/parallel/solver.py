"""Rank 0's side of the solver `petsc`: which rank holds each row, and the steps that all take together."""

from typing import Any, NamedTuple

import numpy as np

from fendac.arrays import Array
from fendac.assembly.nodal_matrix import NodalMatrix
from fendac.errors import StepFailure
from fendac.parallel.matrices import Overlap, ReducedMatrix
from fendac.parallel.ranks import PerRank, here
from fendac.parallel.remote import Keep
from fendac.parallel.share import Share
from fendac.solvers.automatic import fastest_direct
from fendac.solvers.interface import ROUGH, LinearSolver, MatrixProperties, SingularMatrix, SolverStalled
from fendac.solvers.iterative.krylov import TOLERANCE
from fendac.solvers.petsc import Rows, RowSolver

_MOST_GATHERED = {2: 500_000, 3: 100_000}  # equations, by the number of dimensions: a factor of a few GB at most


class RowLayout(NamedTuple):
    rows: Array  # PETSc's for each equation
    of_ranks: PerRank  # of `Rows`


def row_layout(unknowns: Array, block: int, coordinates: Array, equations: Overlap) -> RowLayout:
    """Multigrid wants whole nodes, so a node with a support keeps an idle row in its place.

    The rotations of a reference node count as a further node. A node belongs to the last rank that touches it.
    """
    size, (nodes, directions) = coordinates.shape[1], np.divmod(unknowns, block)
    whole_nodes, node_of = np.unique(nodes * block + directions // size, return_inverse=True)
    owners = np.zeros(len(whole_nodes), int)
    for rank, own in enumerate(equations.entries):
        owners[node_of[own]] = rank
    order = np.argsort(owners, kind="stable")
    rows = np.argsort(order)[node_of] * size + directions % size
    bounds = np.searchsorted(owners[order], np.arange(len(equations.entries) + 1))
    is_idle = np.ones(len(whole_nodes) * size, bool)
    is_idle[rows] = False
    of_ranks = PerRank(
        Rows(
            rows[own],
            bounds * size,
            coordinates[whole_nodes[order[first:last]] // block],
            is_idle[first * size : last * size],
        )
        for own, first, last in zip(equations.entries, bounds, bounds[1:], strict=False)
    )
    return RowLayout(rows, of_ranks)


class SharedSolver(LinearSolver):
    """It takes a `ReducedMatrix`. If PETSc fails on a small model, rank 0 gathers and factors it from then on."""

    name = "petsc"

    def __init__(self, properties: MatrixProperties, layout: RowLayout, is_mass: bool) -> None:
        super().__init__(properties)
        self._layout, self._is_mass = layout, is_mass
        self._may_gather = not is_mass and len(layout.rows) <= _MOST_GATHERED[properties.dimensions]
        self._solvers: PerRank | None = None
        self._direct: LinearSolver | None = None
        self._matrix: ReducedMatrix | None = None
        self._iterations: list[int] = []

    def factor(self, matrix: Any) -> None:
        if matrix is not self._matrix and len(self._layout.rows):
            self._matrix = None
            if self._direct:
                self._direct.factor(matrix.tocsr())
            else:
                self._fill(matrix)
            self._matrix = matrix

    def solve_roughly(self, load: Array, share: float = ROUGH) -> Array:
        return self.solve(load, share)

    def solve(self, load: Array, tolerance: float = TOLERANCE) -> Array:
        if load.ndim == 2:
            return np.column_stack([self.solve(column) for column in load.T])
        if not load.any():
            return np.zeros_like(load)
        if not np.isfinite(load).all():
            raise SolverStalled("the load is not finite", int(np.isfinite(load).argmin()))
        return self._direct.solve(load) if self._direct else self._iterated(load, tolerance)

    def negative_eigenvalues(self) -> int | None:
        return self._direct.negative_eigenvalues() if self._direct else None

    def release(self) -> None:
        solvers, self._solvers, self._matrix = self._solvers, None, None
        if self._direct:
            self._direct.release()
        unused = here().call_together(RowSolver.release, solvers)[0] if solvers else []
        if solvers and self._iterations:
            self.properties.note(f"{self.name}: {np.mean(self._iterations):.0f} iterations a solve")
            for option in unused:
                self.properties.warn(f"PETSc has not used the option -{option}")

    def _fill(self, matrix: ReducedMatrix) -> None:
        settings = (self._layout.of_ranks, self.properties.symmetric, self._is_mass, self._may_gather)
        self._solvers = self._solvers or here().call_together(_kept_solver, *settings)
        diagonals = here().call_together(_filled, self._solvers, matrix.shares, matrix.nodal.pieces)
        diagonal = np.concatenate(diagonals)[self._layout.rows]
        if not np.isfinite(diagonal).all():
            raise StepFailure("the matrix has entries that are not finite")
        if not diagonal.all():
            raise SingularMatrix(int(np.abs(diagonal).argmin()))

    def _iterated(self, load: Array, tolerance: float) -> Array:
        matrix, rows, bounds = self._matrix, self._layout.rows, self._layout.of_ranks[0].bounds
        assert matrix is not None, "factor comes before solve"
        padded = np.zeros(bounds[-1])
        padded[rows] = load
        loads = PerRank(np.split(padded, bounds[1:-1]))
        pieces = here().call_together(RowSolver.solve, self._solvers, loads, tolerance)
        solution, outcome = np.concatenate([values for values, _ in pieces])[rows], pieces[0][1]
        self.name = f"petsc ({outcome.method})"
        self._iterations.append(outcome.iterations)
        if not outcome.failure:
            return solution
        reason = f"{self.name} stopped after {outcome.iterations} iterations ({outcome.failure})"
        if self._may_gather and not outcome.is_chosen:
            self.release()
            self.properties.note(f"{reason}, so rank 0 factors the matrix")
            self._direct, self.name = fastest_direct(self.properties), "petsc (then a factor on rank 0)"
            self.factor(matrix)
            return self.solve(load)
        self.properties.warn(f"{self.name} could not solve a step, so a limit or a collapse may be the solver's")
        raise SolverStalled(reason, int(np.abs(np.nan_to_num(load - matrix @ solution)).argmax()))


def _kept_solver(*arguments: Any) -> Keep:
    return Keep(RowSolver(*arguments))


def _filled(solver: RowSolver, share: Share, matrix: NodalMatrix) -> Array:
    return solver.fill(lambda: share.reduced(matrix))
