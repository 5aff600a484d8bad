"""Analysing one design after another, with the equations numbered and their sparsity analysed only once."""

from collections.abc import Callable

import numpy as np
from scipy.sparse import csr_array

from fendac.analysis.job import Job
from fendac.analysis.procedures.incremental import solve_incrementally
from fendac.analysis.solution_state import SolutionState
from fendac.arrays import Array
from fendac.cards.diagnostics import Diagnostics
from fendac.design.sensitivity.load_path import LoadPath
from fendac.model.model import Model
from fendac.solvers.interface import LinearSolver, MatrixProperties


class KeptSolver(LinearSolver):
    """Outlives the analyses that borrow it. Their matrices all have one pattern."""

    def __init__(self, solver: LinearSolver) -> None:
        super().__init__(solver.properties)
        self.solver = solver
        self._factored: csr_array | None = None

    def factor(self, matrix: csr_array) -> None:
        """The adjoint of a linear model assembles the same matrix again, and finds it factored."""
        if self._factored is None or not np.array_equal(matrix.data, self._factored.data):
            self._factored = None
            self.solver.factor(matrix)
            self._factored = matrix

    def solve(self, load: Array) -> Array:
        return self.solver.solve(load)


class Reanalysis(Job):
    """The job of a model that differs from the `first` job's in its design alone. It writes nothing."""

    def __init__(self, first: Job, model: Model, solver: KeptSolver) -> None:
        system = first.system.maker(model, Diagnostics(), like=first.system)
        super().__init__(system, solver=first.solver_choice, auto_step=first.auto_step)
        self.solver = solver

    @property
    def make_solver(self) -> Callable[[MatrixProperties], LinearSolver]:
        return lambda properties: self.solver

    def load_path(self) -> list[SolutionState]:
        path = LoadPath()
        self.observers = [path]
        solve_incrementally(self)
        return path.states
