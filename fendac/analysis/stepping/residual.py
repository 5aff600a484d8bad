"""The residual of one step: R = F - f(d) - C v - M a, and its tangent c1 K + c2 C + c3 M.

The HHT-alpha method takes all but the inertia at a time within the step. Divided by 1 + alpha, its residual is

    R = F - f(d) - C v - M a / (1 + alpha) - alpha / (1 + alpha) (F - f - C v at the step's start)
"""

import numpy as np
from scipy.sparse import csr_array

from fendac.analysis.solution_state import Motion, SolutionState
from fendac.analysis.stepping.time_integration import Weights
from fendac.analysis.timing import Clock
from fendac.arrays import Array
from fendac.assembly.loads.followers import following_force
from fendac.assembly.nodal_matrix import NodalMatrix
from fendac.assembly.reduction import lumped_on_unknowns
from fendac.assembly.system import System
from fendac.materials.material import Conditions
from fendac.solvers.nonlinear.iteration import largest

_NOISE = 100 * np.finfo(float).eps
_LEAST_FLOOR, _GREATEST_FLOOR = 1e-12, 1e-6  # of the loads and reactions
_SETTLED = 1e-6  # of the displacements that a step starts from: a correction that no longer matters
_LEAST_REACH = 1e-4  # of an element's size, if displacements are added to its shape
FIRMING = 1e-8  # of the virgin stiffness: well above round-off, and well below any stiffness that matters


class Operators:
    """The matrices that last from step to step."""

    def __init__(self, system: System, clock: Clock, matrix_free: bool, hht_alpha: float = 0.0) -> None:
        self.hht_alpha = hht_alpha
        self.system = system
        self.clock = clock
        self.matrix_free = matrix_free
        self._last: dict[tuple[NodalMatrix, Weights], csr_array] = {}

    def of_rates(self, weights: Weights) -> NodalMatrix:
        return weights.velocity * self.system.damping + weights.acceleration * self.system.inertia

    def tangent(self, stiffness: NodalMatrix, weights: Weights) -> csr_array:
        """The same object while the stiffness and the step stay the same, so that it is factored once."""
        if (stiffness, weights) not in self._last:
            self._last.clear()
            self._last[stiffness, weights] = self.system.reduce(
                weights.displacement * stiffness + self.of_rates(weights)
            )
        return self._last[stiffness, weights]


class StepResidual:
    """The `NonlinearProblem` of one step. After each residual, `motion`, `internal` and `states` are its trial."""

    def __init__(
        self, operators: Operators, start: SolutionState, predicted: Motion, weights: Weights, conditions: Conditions
    ) -> None:
        self.operators = operators
        self.system = operators.system
        self.size = self.system.constraints.count
        self.start = start
        self.predicted = self.motion = self._placed(predicted)
        self.weights = weights
        self.conditions = conditions
        self.applied = self.system.loads.force(conditions.time)
        self.internal, self.states = start.internal, start.states
        alpha = operators.hht_alpha if start.memory.rates_known else 0.0
        self._inertia_share, self._load = 1 / (1 + alpha), self.applied
        self._matrix_weights = weights._replace(acceleration=weights.acceleration * self._inertia_share)
        if alpha:
            earlier = start.applied - start.internal - self.system.damping @ start.motion.velocity
            self._load = self.applied - alpha * self._inertia_share * earlier
        self.full_residual = self.applied  # over all degrees of freedom, the restrained ones too
        self._evaluated_at: Array | None = None
        self._first_residual: float | None = None
        self._last_diagonal: Array | None = None  # of the stiffness in the latest tangent

    def residual(self, change: Array) -> Array:
        with self.operators.clock("assemble"):
            self.move(change)
            displacement, velocity, acceleration = self.motion
            if displacement is not self._evaluated_at:
                self.internal, self.states = self.system.internal_force(
                    displacement, self.start.states, self.conditions, self.operators.matrix_free
                )
                self._evaluated_at = displacement
            self.full_residual = self._load - self.internal
            if self.system.damping:
                self.full_residual -= self.system.damping @ velocity
            if self.system.inertia:
                self.full_residual -= self._inertia_share * (self.system.inertia @ acceleration)
            if self.system.turning:
                self.full_residual = self.system.turning.carried(self.full_residual, displacement)
            residual = self.system.constraints.reduce(self.full_residual)
            self.note_force(residual)
            return residual

    def note_force(self, residual: Array) -> None:
        """The first residual of a step is a load too: that of a prescribed motion, or of inertia."""
        if self._first_residual is None:
            self._first_residual = largest(residual)

    def move(self, change: Array) -> None:
        self.motion = self.predicted
        if change.any():
            spread = self.system.constraints.expand(change)
            pairs = zip(self.predicted, self.weights, strict=True)
            self.motion = Motion(*(vector + weight * spread if weight else vector for vector, weight in pairs))
            self.motion = self._placed(self.motion)

    def _placed(self, motion: Motion) -> Motion:
        if not self.system.turning:
            return motion
        return motion._replace(displacement=self.system.turning.placed(motion.displacement, self.start.motion[0]))

    def stiffness(self) -> NodalMatrix:
        with self.operators.clock("assemble"):
            displacement, turning = self.motion.displacement, self.system.turning
            matrix = self.system.tangent(displacement, self.start.states, self.conditions)
            if turning:
                return turning.stiffness(matrix, self.full_residual, displacement, self.start.motion.displacement)
            return matrix

    def tangent(self, stiffness: NodalMatrix | None = None) -> csr_array:
        with self.operators.clock("assemble"):
            if not self.system.nonlinear or not self.weights.displacement:
                stiffness = self.system.linear_stiffness
            stiffness = self.stiffness() if stiffness is None else stiffness
            if self.system.nonlinear and self.weights == Weights(1.0):
                self._last_diagonal = stiffness.diagonal(self.system.size)
            return self.operators.tangent(stiffness, self._matrix_weights)

    def firmed_tangent(self) -> csr_array | None:
        if not self.system.nonlinear or not self.weights.displacement:
            return None
        return self.tangent(self.stiffness() + FIRMING * self.system.initial_stiffness)

    def diagonal(self) -> Array:
        diagonal = self.operators.of_rates(self._matrix_weights).diagonal(self.system.size)
        diagonal = np.abs(diagonal + self.weights.displacement * self.system.stiffness_diagonal)
        reduced = lumped_on_unknowns(self.system.constraints, diagonal)
        return np.where(reduced > 0, reduced, reduced.max(initial=0.0) or 1.0)

    def peak_force(self) -> float:
        """The largest load or reaction of the run so far."""
        reactions = largest(self.full_residual[self.system.constraints.restrained | self.system.constraints.linked])
        applied = self.applied
        if self.system.loads.followed:
            applied = applied + following_force(
                self.system.nonlinear, self.motion.displacement, self.start.states, self.conditions
            )
        return max(self.start.memory.peak_force, largest(applied), reactions)

    def is_round_off(self, residual: float, correction: float) -> bool:
        """A motion that runs away makes noise enough to hide any residual, and so does a very stiff part.

        So the residual must also be slight beside the forces. Where those are themselves little more than noise,
        as in a rigid-body motion or a quiet start, the correction must be slight instead.
        """
        forces = max(self.peak_force(), self._first_residual or 0.0)
        if residual <= _LEAST_FLOOR * forces:
            return True
        extent = max((part.batch.extent for part in self.system.nonlinear), default=0.0)
        reach = max(
            largest(self.start.motion.displacement), largest(self.predicted.displacement), _LEAST_REACH * extent
        )
        slight = residual <= _GREATEST_FLOOR * forces or self.weights.displacement * correction <= _SETTLED * reach
        return slight and residual <= self._noise(extent)

    def _noise(self, extent: float) -> float:
        """The round-off in the largest of the terms that cancel in the residual."""
        system, size = self.system, self.system.size
        is_formed = not self.operators.matrix_free and system.updates_stiffness
        stiffness = system.initial_stiffness.diagonal(size) if is_formed else system.stiffness_diagonal
        diagonals = (stiffness, system.damping.diagonal(size), system.inertia.diagonal(size))
        terms = zip(diagonals, self.motion, self.predicted, strict=True)
        cancelling = max(largest(diagonal * (np.abs(now) + np.abs(before))) for diagonal, now, before in terms)
        if self._last_diagonal is not None:  # a gap that has closed is far stiffer
            free = ~system.constraints.restrained
            cancelling = max(cancelling, largest((self._last_diagonal * self.motion.displacement)[free]))
        return _NOISE * (cancelling + extent * largest(stiffness) / 10)
