"""The equilibrium iteration of one step, and its test of convergence.

    d = H R(x)          the search direction, where H is the inverse tangent or a stand-in: see newton_bfgs.py
    x <- x + s d        s = 1, or comes from the line search

x, d and the residual R are (equations,). The tolerances bound the largest entries of R and of the correction.
"""

import math

import numpy as np

from fendac.arrays import Array
from fendac.solvers.interface import LinearSolver, SingularMatrix
from fendac.solvers.nonlinear.interface import Iteration, IterationSettings, Log, NonlinearProblem, NotConverged
from fendac.solvers.nonlinear.line_search import search
from fendac.solvers.nonlinear.newton_bfgs import METHODS, Memoryless, Secant, firmed_direction


def largest(vector: Array) -> float:
    return float(np.abs(vector).max(initial=0.0))


def iterate(
    problem: NonlinearProblem, settings: IterationSettings, solver: LinearSolver, log: Log, start: Array
) -> Array:
    """The change at which the residual vanishes. Every step solves at least once."""
    method = METHODS[settings.method](problem, settings._replace(starts_near=bool(start.any())), solver)
    tolerances = [settings.search_tolerance] * settings.line_searches
    if isinstance(method, Memoryless):
        # Its directions have no natural length, so one secant step is part of the method.
        tolerances.insert(0, 0.0)
    change, residual, last = start, problem.residual(start), None
    if not problem.size:
        return change
    least, idle = math.inf, 0
    for number in range(1, settings.iterations + 1):
        try:
            direction, remark = method.direction(number, residual, last)
        except SingularMatrix as singular:
            direction, remark = firmed_direction(problem, solver, residual, singular), "singular tangent"
        # The slopes of noise would lead a search anywhere.
        settled = bool(tolerances) and problem.is_round_off(largest(residual), largest(direction))
        length, following = search(problem, change, residual, direction, [] if settled else tolerances)
        last = Secant(length * direction, residual - following)
        change, residual = change + last.move, following
        # A move that the search has cut short is no sign of convergence.
        iteration = Iteration(number, largest(residual), max(length, 1) * largest(direction), length, remark)
        log(iteration)
        if not math.isfinite(iteration.residual):
            raise failure("the iteration diverged", residual)
        if is_converged(iteration, settings) or problem.is_round_off(iteration.residual, iteration.correction):
            return change
        least, idle = (iteration.residual, 0) if iteration.residual < least / 2 else (least, idle + 1)
        if settings.patience and idle >= settings.patience:
            raise failure("the iteration has stalled", residual)
    raise failure(f"no convergence in NITER = {settings.iterations} iterations", residual)


def is_converged(iteration: Iteration, settings: IterationSettings) -> bool:
    tests = []
    if settings.residual_tolerance:
        tests.append(iteration.residual <= settings.residual_tolerance)
    if settings.correction_tolerance:
        tests.append(iteration.correction <= settings.correction_tolerance)
    # Once the iterations are spent, the first test alone decides.
    return bool(tests) and (tests[0] if iteration.number == settings.iterations else all(tests))


def failure(reason: str, residual: Array) -> NotConverged:
    worst = int(np.abs(residual).argmax())
    return NotConverged(reason, worst, float(residual[worst]))
