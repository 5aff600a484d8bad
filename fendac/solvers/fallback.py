"""A solver that tries several in turn, until one neither stalls nor runs out of memory."""

from collections.abc import Callable
from typing import TypeVar

from scipy.sparse import csr_array

from fendac.arrays import Array
from fendac.solvers.direct.memory import FactorTooLarge
from fendac.solvers.interface import ROUGH, LinearSolver, MatrixProperties, SolverStalled

Answer = TypeVar("Answer")
Ranking = Callable[[csr_array, MatrixProperties], list[LinearSolver]]


class FallbackSolver(LinearSolver):
    """`rank` lists the solvers, best first. It is asked again when the size or number type changes."""

    name = "auto"

    def __init__(self, properties: MatrixProperties, rank: Ranking) -> None:
        super().__init__(properties)
        self._rank = rank
        self._solvers: list[LinearSolver] = []  # the one in use, then its reserves
        self._matrix: csr_array | None = None

    def factor(self, matrix: csr_array) -> None:
        if self._matrix is None or matrix.shape != self._matrix.shape or matrix.dtype != self._matrix.dtype:
            self.release()
            self._solvers = self._rank(matrix, self.properties)
        self._matrix = matrix
        self._attempt(lambda solver: None)

    def solve(self, load: Array) -> Array:
        return self._attempt(lambda solver: solver.solve(load))

    def solve_roughly(self, load: Array, share: float = ROUGH) -> Array:
        return self._attempt(lambda solver: solver.solve_roughly(load, share))

    def negative_eigenvalues(self) -> int | None:
        return None if self._matrix is None else self._solvers[0].negative_eigenvalues()

    def release(self) -> None:
        for solver in self._solvers:
            solver.release()
        self._matrix = None

    def _attempt(self, work: Callable[[LinearSolver], Answer]) -> Answer:
        """The first solver that can do the work keeps it from then on. If none can, none is dropped."""
        assert self._matrix is not None, "factor comes before solve"
        stalled: SolverStalled | None = None
        for index, solver in enumerate(self._solvers):
            try:
                solver.factor(self._matrix)
                answer = work(solver)
            except (SolverStalled, FactorTooLarge) as failure:
                solver.release()
                stalled = failure if isinstance(failure, SolverStalled) else stalled
                if solver is self._solvers[-1]:
                    raise (stalled or failure) from None
                reason = "stalled" if failure is stalled else "does not fit in memory"
                self.properties.note(f"--solver auto: {solver.name} {reason}")
                continue
            del self._solvers[:index]
            self._announce(solver, self._matrix.shape[0])
            return answer
        raise AssertionError("there is always a solver")

    def _announce(self, solver: LinearSolver, size: int) -> None:
        name = f"auto ({solver.name.replace(' (', ', ').rstrip(')')})"
        if name != self.name:
            self.name = name
            self.properties.note(f"--solver auto picked {solver.name} for {size:,} equations")
