"""The rates that no equation fixes: where there is no mass or capacity, and where a displacement is prescribed.

The trapezoidal rule hands such a rate's error on from step to step, with its sign turned, and never damps it.
"""

from functools import cached_property

import numpy as np
from scipy.sparse import diags_array

from fendac.analysis.solution_state import Motion
from fendac.analysis.stepping.prescribed_motion import ImposedMotion
from fendac.arrays import Array
from fendac.assembly.nodal_matrix import NodalMatrix
from fendac.assembly.system import System
from fendac.model.controls import Prescribed, Problem
from fendac.solvers.interface import LinearSolver, SingularMatrix, SolverStalled


class LooseRates:
    """Replaces them by backward differences, and leaves the residual as it is."""

    def __init__(self, imposed: ImposedMotion) -> None:
        self.imposed = imposed
        self.system = system = imposed.system
        self.velocities = self.accelerations = np.zeros(0, int)  # equations
        controls = system.model.controls
        follows_rule = controls.problem is Problem.DIFFUSION and 0.5 <= controls.alpha < 1
        self.supports_ring = follows_rule and imposed.kind is Prescribed.DISPLACEMENT
        if controls.problem is Problem.STATIC or system.is_explicit:
            return
        if (massless := _unused_by(system.inertia, system)).any():
            self.velocities = np.flatnonzero(massless & _unused_by(system.damping, system))
        if controls.problem is Problem.DYNAMIC:
            self.accelerations = np.flatnonzero(massless)

    def settled(self, before: Motion, after: Motion, time: float, step: float) -> Motion:
        """The motion `after` the step that ends at this time."""
        # The step that holds a corner has a mean slope, and only the next one has the new slope.
        turned = self.supports_ring and self.imposed.has_corner(time - 2 * step, time)
        if not (turned or self.velocities.size or self.accelerations.size):
            return after
        slope = (after.displacement - before.displacement) / step
        velocity = self._with_supports_at(slope, after.velocity) if turned else after.velocity
        velocity = self._replaced(velocity, slope, self.velocities)
        acceleration = self._replaced(after.acceleration, (velocity - before.velocity) / step, self.accelerations)
        return Motion(after.displacement, velocity, acceleration)

    def _replaced(self, rate: Array, difference: Array, equations: Array) -> Array:
        """Slaves follow their masters."""
        constraints = self.system.constraints
        change = np.zeros(constraints.count)
        change[equations] = (difference - rate)[constraints.unknowns[equations]]
        return rate + constraints.expand(change)

    def _with_supports_at(self, slope: Array, velocity: Array) -> Array:
        """The unknowns' rates make up for the change, so that C v, and with it every later step, stays the same."""
        constraints, error = self.system.constraints, slope - velocity
        change = error - constraints.free_part(error)
        load = constraints.reduce(self.system.damping @ change)
        try:
            return velocity + change - (constraints.expand(self._capacity.solve(load)) if load.any() else 0)
        except (SingularMatrix, SolverStalled):
            return velocity

    @cached_property
    def _capacity(self) -> LinearSolver:
        matrix = self.system.reduce(self.system.damping)
        solver = self.system.quiet_solver("pcg")
        solver.factor((matrix + diags_array(1.0 * (matrix.diagonal() == 0))).tocsr())
        return solver


def _unused_by(matrix: NodalMatrix, system: System) -> Array:
    """For each unknown, whether its column is empty."""
    if not matrix:
        return np.ones(system.constraints.count, bool)
    if matrix.diagonal(system.size)[system.constraints.unknowns].all():
        return np.zeros(system.constraints.count, bool)
    reached = abs(system.constraints.matrix) @ np.ones(system.constraints.count)
    return np.asarray(abs(system.constraints.matrix).T @ (abs(matrix) @ reached) == 0)
