"""The search directions d = H R of Newton-Raphson iteration and of the quasi-Newton methods.

Newton's method takes H = K^-1 for the tangent K = -dR/dx, and modified Newton keeps an older factor of K.
BFGS corrects H after a step s that lowered the residual by y, so that the secant condition H y = s holds:

    H <- (I - s y' / s'y) H (I - y s' / s'y) + s s' / s'y

H is never formed: the pairs s and y, each (equations,), are applied in turn. A pair whose curvature s'y is not
positive is skipped, since it would make H indefinite.
"""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from fendac.arrays import Array
from fendac.solvers.interface import ROUGH, LinearSolver, SingularMatrix, StiffnessLost
from fendac.solvers.nonlinear.interface import IterationSettings, Method, NonlinearProblem

_POWELL_OVERLAP = 0.2
_ROUGHEST = 1e-3  # of the residual: what a correction may leave while the iteration is still far off
_UNRESISTED_SHARE = 1e-3  # of a residual, above which it pushes on a free motion


class Secant(NamedTuple):
    """A move, and the fall in the residual that it brought."""

    move: Array  # s
    fall: Array  # y

    @property
    def curvature(self) -> float:
        return float(self.move @ self.fall)


class Newton:
    """Full or modified Newton-Raphson: the tangent is factored anew every `refactor_every` iterations."""

    def __init__(self, problem: NonlinearProblem, settings: IterationSettings, solver: LinearSolver) -> None:
        self.problem = problem
        self.settings = settings
        self.solver = solver
        self._last_size = 0.0  # of the residual

    def direction(self, number: int, residual: Array, last: Secant | None) -> tuple[Array, str]:
        """The direction of iteration `number`, from 1, and a remark for the listing."""
        fresh = self.refresh(number)
        size, earlier = float(np.abs(residual).max()), self._last_size
        self._last_size = size
        if number == 1 and not self.settings.starts_near:  # exact, so that a linear step needs no other
            return self.solver.solve(residual), ""
        # Inexact Newton (Eisenstat and Walker): a solution need be no better than the tangent's own prediction.
        share = _ROUGHEST if number == 1 or not earlier else min((size / earlier) ** 2 / 10, _ROUGHEST)
        return self.solver.solve_roughly(residual, max(share, ROUGH)), "" if fresh else "old tangent"

    def refresh(self, number: int) -> bool:
        every = self.settings.refactor_every
        due = number == 1 or (every > 0 and (number - 1) % every == 0)
        if due:
            self.solver.factor(self.problem.tangent())
        return due


class Bfgs(Newton):
    """The factored tangent, updated by every secant since it was formed and by the one that led there."""

    def __init__(self, problem: NonlinearProblem, settings: IterationSettings, solver: LinearSolver) -> None:
        super().__init__(problem, settings, solver)
        self.secants: list[Secant] = []

    def direction(self, number: int, residual: Array, last: Secant | None) -> tuple[Array, str]:
        if self.refresh(number):
            self.secants = []
        if last and last.curvature > 0:
            self.secants.append(last)
        return _two_loop_recursion(self.solver.solve, self.secants, residual), "BFGS update" if self.secants else ""


class Memoryless(Newton):
    """Memoryless BFGS: the diagonal, updated by the last secant alone. No matrix is formed.

    With Powell's restarts it is updated first by the secant of the last restart, which falls due
    whenever two successive residuals are far from orthogonal.
    """

    def __init__(self, problem: NonlinearProblem, settings: IterationSettings, solver: LinearSolver) -> None:
        super().__init__(problem, settings, solver)
        self.diagonal = problem.diagonal()
        self.at_restart: list[Secant] = []

    def direction(self, number: int, residual: Array, last: Secant | None) -> tuple[Array, str]:
        secants = [*self.at_restart, last] if last and last.curvature > 0 else []
        scaled, remark = residual / self.diagonal, ""
        if secants and self.settings.method is Method.MEMORYLESS_POWELL:
            overlap = abs(scaled @ (residual + secants[-1].fall))
            if not self.at_restart or overlap >= _POWELL_OVERLAP * (scaled @ residual):
                secants = self.at_restart = secants[-1:]
                remark = "Powell restart"
        scale = secants[0].curvature / (secants[0].fall @ (secants[0].fall / self.diagonal)) if secants else 1.0
        return _two_loop_recursion(lambda vector: scale * vector / self.diagonal, secants, residual), remark


def firmed_direction(
    problem: NonlinearProblem, solver: LinearSolver, residual: Array, singular: SingularMatrix
) -> Array:
    """The direction where the tangent is singular but nothing pushes on its free motions, as at the apex of a cone."""
    if (firmed := problem.firmed_tangent()) is None:
        raise singular
    solver.factor(firmed)
    direction = solver.solve(residual)
    size, unresisted = np.abs(residual).max(), np.abs(residual - problem.tangent() @ direction).max()
    if unresisted <= _UNRESISTED_SHARE * size:
        return direction
    if problem.is_round_off(size, np.inf):
        return np.zeros_like(direction)
    raise StiffnessLost(singular.equation)


def _two_loop_recursion(inverse: Callable[[Array], Array], secants: Sequence[Secant], residual: Array) -> Array:
    """An inverse with its BFGS updates, applied to the residual by the two-loop recursion."""
    shares = []
    for secant in reversed(secants):
        shares.append(secant.move @ residual / secant.curvature)
        residual = residual - shares[-1] * secant.fall
    direction = inverse(residual)
    for secant, share in zip(secants, reversed(shares), strict=True):
        direction = direction + (share - secant.fall @ direction / secant.curvature) * secant.move
    return direction


METHODS = {
    Method.NEWTON: Newton,
    Method.BFGS: Bfgs,
    Method.MEMORYLESS: Memoryless,
    Method.MEMORYLESS_POWELL: Memoryless,
}
