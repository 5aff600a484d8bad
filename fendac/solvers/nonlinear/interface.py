"""What a nonlinear iteration is given, and what it gives back."""

from collections.abc import Callable
from enum import Enum
from typing import NamedTuple, Protocol

from scipy.sparse import csr_array

from fendac.arrays import Array
from fendac.errors import StepFailure


class NonlinearProblem(Protocol):
    """The equilibrium of one step, R(x) = 0. The residual R and the change x from the predictor are (size,)."""

    size: int

    def residual(self, change: Array) -> Array:
        """R at x. The last call of a successful iteration is at its solution. It may raise `StepFailure`."""

    def tangent(self) -> csr_array:
        """-dR/dx at the last residual. It is the same object for as long as its values are the same."""

    def diagonal(self) -> Array:
        """A positive estimate of the tangent's diagonal, for which no matrix is formed."""

    def is_round_off(self, residual: float, correction: float) -> bool:
        """Whether the last residual is noise, given its largest entry and that of the correction beside it."""

    def firmed_tangent(self) -> csr_array | None:
        """The tangent with a trace of the virgin stiffness added, or None if it can have lost no stiffness."""


class Method(Enum):
    NEWTON = "Newton"
    BFGS = "BFGS"
    MEMORYLESS = "memoryless BFGS"
    MEMORYLESS_POWELL = "memoryless BFGS with Powell restarts"


class IterationSettings(NamedTuple):
    """ITERALGO, as far as the iteration is concerned. A tolerance of zero drops its test."""

    method: Method = Method.NEWTON
    iterations: int = 25
    refactor_every: int = 1  # 0 factors once a step
    residual_tolerance: float = 0.0
    correction_tolerance: float = 0.0
    line_searches: int = 0
    search_tolerance: float = 0.5
    patience: int = 0  # unless 0, it gives up after so many iterations that do not halve the residual
    starts_near: bool = False  # a linear step has been taken already, so what is left of the residual is nonlinear


class Iteration(NamedTuple):
    """One line of the listing: the largest entries after an iteration."""

    number: int
    residual: float
    correction: float
    step_length: float = 1.0
    remark: str = ""  # such as "factored" or "restart"


Log = Callable[[Iteration], None]


class NotConverged(StepFailure):
    """`equation` has the largest residual."""

    def __init__(self, reason: str, equation: int, residual: float) -> None:
        super().__init__(reason)
        self.equation = equation
        self.residual = residual
