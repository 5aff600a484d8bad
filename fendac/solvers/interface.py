"""What an analysis may ask of a linear solver."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from scipy.sparse import csr_array

from fendac.arrays import Array
from fendac.errors import StepFailure

ROUGH = 1e-5  # of the scaled load: what a rough solution may leave


class MatrixProperties(NamedTuple):
    """What is known of the equations besides their matrix."""

    symmetric: bool = True  # A' = A, without conjugation if A is complex
    dimensions: int = 3  # of the mesh
    nodes: Array | None = None  # the node of each equation; those of one node are consecutive
    rigid_modes: Callable[[], Array] | None = None  # (equations, modes) rigid-body modes, the near-null space
    repeated: bool = False  # many solves will follow
    few_loads: bool = False  # but each matrix will have only a few, all through `solve`
    note: Callable[[str], None] = lambda message: None  # a line for the listing
    warn: Callable[[str], None] = lambda message: None  # the same, and shown on the terminal
    corner_space: Callable[[], csr_array | None] = lambda: None  # (equations, fewer) from quadratic elements' corners
    node_graph: Callable[[], csr_array | None] = lambda: None  # of the mesh, if that is all that couples the equations


def node_starts(properties: MatrixProperties, size: int) -> Array:
    """The first equation of each node, then `size`. Unless nodes are given, each equation is one."""
    if properties.nodes is None:
        return np.arange(size + 1)
    return np.concatenate([[0], np.flatnonzero(np.diff(properties.nodes)) + 1, [size]])


def is_solid(properties: MatrixProperties, size: int) -> bool:
    """Shells and porous solids, which are ill-conditioned, have more than three unknowns to a node."""
    return properties.dimensions == 3 and np.diff(node_starts(properties, size)).max() <= 3


class SingularMatrix(StepFailure):
    """`equation` takes part in a motion that meets no resistance."""

    def __init__(self, equation: int) -> None:
        super().__init__(f"the matrix is singular at equation {equation + 1}")
        self.equation = equation


class StiffnessLost(SingularMatrix):
    """The supports are enough for the virgin model, but the deformed one has given way."""


class SolverStalled(StepFailure):
    """A solution could not be brought within its tolerance. `equation` has the largest residual."""

    def __init__(self, reason: str, equation: int) -> None:
        super().__init__(reason)
        self.equation = equation


class LinearSolver:
    """Solves A x = b for one matrix after another, usually of one sparsity pattern.

    A matrix is a real or complex `csr_array` with both triangles, sorted indices and every diagonal
    entry stored. It may be indefinite, and may have no rows. It is never changed, by caller or solver.
    """

    name = ""  # for the listing and summary.json

    def __init__(self, properties: MatrixProperties) -> None:
        self.properties = properties

    def factor(self, matrix: csr_array) -> None:
        """Prepare to solve with this matrix. Giving the same object again costs nothing."""
        raise NotImplementedError

    def solve(self, load: Array) -> Array:
        """The solution for one right-hand side (n,) or several (n, k), held to its residual."""
        raise NotImplementedError

    def solve_roughly(self, load: Array, share: float = ROUGH) -> Array:
        """The same for one right-hand side. It may leave this share of it, since the caller iterates on its own."""
        return self.solve(load)

    def negative_eigenvalues(self) -> int | None:
        """How many the last matrix has, read from the pivots of its factor, which stays fit to solve with.

        None if the solver cannot tell at little cost, or if the matrix is not real and symmetric.
        """
        return None

    def release(self) -> None:
        """Free the factors."""
