"""One MPI rank's rows of a matrix in PETSc, and its part in solving. All ranks must call each method together.

It takes conjugate gradients, or GMRES if they fail or the matrix is unsymmetric. The preconditioner is
smoothed-aggregation multigrid (GAMG), with the rigid-body modes. A method that PETSC_OPTIONS names is the only one.
"""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any, NamedTuple

import numpy as np
from scipy.sparse import csr_array

from fendac.arrays import Array
from fendac.errors import SolutionError

_MOST_ITERATIONS, _WITH_A_RESERVE = 2000, 200
_RESTART = 100  # of GMRES


class Rows(NamedTuple):
    touched: Array  # the row of each equation that this rank's elements add to
    bounds: Array  # (ranks + 1,) the first row that each rank holds
    coordinates: Array  # (nodes, dimensions) of the rows held here, of which each node has as many as dimensions
    is_idle: Array  # of the rows held here: no equation has it


class Method(NamedTuple):
    iteration: str
    preconditioner: str
    limit: int = _MOST_ITERATIONS


class Outcome(NamedTuple):
    method: str
    iterations: int
    failure: str  # PETSc's reason, or empty
    is_chosen: bool  # by the user


class RowSolver:
    """A mass matrix needs no multigrid, and takes only the options that begin with -mass_."""

    def __init__(self, rows: Rows, symmetric: bool, is_mass: bool, has_reserve: bool) -> None:
        """With a reserve, which is the caller's, it gives up early."""
        from petsc4py import PETSc

        self._petsc, self._rows, self._symmetric = PETSc, rows, symmetric
        self._prefix = "mass_" if is_mass else None
        self._given = set() if is_mass else set(PETSc.Options().getAll())
        self._is_chosen = bool(self._given & {"ksp_type", "pc_type", "ksp_max_it"})
        self._methods = [Method("cg", "jacobi")] if is_mass else self._ranked(has_reserve)
        self._matrix: Any = None
        self._solver: Any = None

    def fill(self, form: Callable[[], csr_array]) -> Array:
        """`form` gives this rank's addition to the `touched` rows, always in one pattern. It returns the diagonal."""
        own, integer = form(), self._petsc.IntType
        with self._worded():
            matrix = self._matrix = self._matrix or self._allocated(own)
            matrix.zeroEntries()
            matrix.setValuesLocalCSR(np.asarray(own.indptr, integer), np.asarray(own.indices, integer), own.data, True)
            first = self._rows.bounds[self._petsc.COMM_WORLD.rank]
            idle = (first + np.flatnonzero(self._rows.is_idle)).astype(integer)[:, None]
            matrix.setValuesRCV(idle, idle, np.ones(idle.shape), addv=True)
            matrix.assemble()
            return _taken(matrix.getDiagonal())

    def solve(self, load: Array, tolerance: float) -> tuple[Array, Outcome]:
        """For the rows held here."""
        with self._worded():
            solver = self._solver = self._solver or self._made(self._methods[0])
            solution, right = self._matrix.createVecs()
            right.array[:] = load
            if "ksp_rtol" not in self._given:
                solver.setTolerances(rtol=tolerance)
            solver.solve(right, solution)
            right.destroy()
            values, reason = _taken(solution), solver.getConvergedReason()
            if reason < 0 and len(self._methods) > 1:
                self._solver, self._methods = solver.destroy(), self._methods[1:]
                return self.solve(load, tolerance)
        names = {value: name for name, value in vars(self._petsc.KSP.ConvergedReason).items() if name.isupper()}
        method = f"{solver.getType()}, {solver.getPC().getType()}"
        return values, Outcome(
            method, solver.getIterationNumber(), names[reason] if reason < 0 else "", self._is_chosen
        )

    def release(self) -> list[str]:
        """It gives the user's options that nothing has read."""
        for made in filter(None, (self._solver, self._matrix)):
            made.destroy()
        self._petsc.garbage_cleanup()
        return sorted(name for name in self._given if not self._petsc.Options().used(name))

    def _ranked(self, has_reserve: bool) -> list[Method]:
        methods = [Method("cg", "gamg")] * self._symmetric + [Method("gmres", "gamg")]
        if self._is_chosen:
            return methods[:1]
        return [methods[0]._replace(limit=_WITH_A_RESERVE)] if has_reserve else methods

    def _made(self, method: Method) -> Any:
        solver = self._petsc.KSP().create()
        solver.setOptionsPrefix(self._prefix)
        solver.setOperators(self._matrix)
        solver.setType(method.iteration)
        solver.getPC().setType(method.preconditioner)
        solver.setTolerances(max_it=method.limit)
        solver.setGMRESRestart(_RESTART)
        if "ksp_type" not in self._given:  # not every method can test the true residual
            solver.setNormType(self._petsc.KSP.NormType.UNPRECONDITIONED)
        solver.setFromOptions()
        return solver

    def _allocated(self, own: csr_array) -> Any:
        petsc, rows = self._petsc, self._rows
        held, block = len(rows.is_idle), rows.coordinates.shape[1]
        touched = rows.touched.astype(petsc.IntType)
        # PETSc stores apart the columns of a row that its own rank holds, and must know how many of each there are.
        holders = np.searchsorted(rows.bounds, touched, side="right").astype(np.int32)
        lengths = np.diff(own.indptr)
        is_near = holders[own.indices] == np.repeat(holders, lengths)
        near = np.add.reduceat(is_near, own.indptr[:-1], dtype=np.int32) if len(touched) else lengths
        counts = (
            np.minimum(self._totals(touched, near) + rows.is_idle, held).astype(petsc.IntType),
            np.minimum(self._totals(touched, lengths - near), rows.bounds[-1] - held).astype(petsc.IntType),
        )
        matrix = petsc.Mat().createAIJ(((held, rows.bounds[-1]),) * 2, bsize=block, nnz=counts)
        # A rank that holds no rows would not set this itself, and the assembly would then hang.
        matrix.setOption(petsc.Mat.Option.NEW_NONZERO_ALLOCATION_ERR, True)
        matrix.setOption(petsc.Mat.Option.SYMMETRIC, self._symmetric)
        matrix.setOption(petsc.Mat.Option.SYMMETRY_ETERNAL, True)
        mapping = petsc.LGMap().create(touched)
        matrix.setLGMap(mapping, mapping)
        points = matrix.createVecRight()
        points.array[:] = rows.coordinates.ravel()
        matrix.setNearNullSpace(petsc.NullSpace().createRigidBody(points))
        return matrix

    def _totals(self, touched: Array, counts: Array) -> Array:
        """Over all ranks, for the rows held here."""
        totals = self._petsc.Vec().createMPI((len(self._rows.is_idle), self._rows.bounds[-1]))
        totals.setValues(touched, counts, addv=True)
        totals.assemble()
        return _taken(totals)

    @contextmanager
    def _worded(self) -> Iterator[None]:
        try:
            yield
        except self._petsc.Error as error:
            reasons = [line.split("] ", 1)[-1] for line in str(error).splitlines()[1:] if "() at " not in line]
            raise SolutionError(f"PETSc has failed: {'; '.join(reasons) or error}") from None


def _taken(vector: Any) -> Array:
    """PETSc frees nothing that ranks share until they all ask it to."""
    values = vector.array.copy()
    vector.destroy()
    return values
