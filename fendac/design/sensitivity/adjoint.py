"""Gradients of a response by the adjoint method, from the last step back to the first.

Step k solves R_k = F_k - f_k(d_1 .. d_k) - C v_k - M a_k = 0, where F, f, C and M depend on the design too.
With a multiplier m_k for each step, a functional J has the gradient of

    L = J + sum over k of m_k . R_k

at a fixed motion, provided that L is stationary in the correction that each step solves for. That fixes m_k
by one solve with the transposed tangent of step k, once the multipliers of the later steps are known.
"""

from collections.abc import Sequence
from functools import cached_property

import numpy as np

from fendac.analysis.job import Job
from fendac.analysis.solution_state import Motion, SolutionState
from fendac.analysis.stepping.residual import Operators
from fendac.analysis.stepping.time_integration import Weights, predict
from fendac.arrays import Array
from fendac.assembly.nodal_matrix import NodalMatrix
from fendac.design.sensitivity.load_and_inertia_terms import BodyForces
from fendac.design.sensitivity.path_dependence import Replay, answer
from fendac.design.sensitivity.response_functionals import INTEGRALS, Partials, integrals_of
from fendac.design.variables import Slopes
from fendac.elements.batch import Batch, Part
from fendac.model.controls import Problem
from fendac.solvers import SOLVERS


class Adjoint:
    """Serves several functionals at once. They run along the last axis of every array."""

    def __init__(self, job: Job, path: Sequence[SolutionState], partials: Sequence[Partials]) -> None:
        self.system, self.path = job.system, path
        self.controls = job.model.controls
        self.first_step = 1 if self.controls.problem is Problem.STATIC else 0
        shape = len(path), self.system.size
        self.by_displacement = _stacked([entry.by_displacement for entry in partials], shape)
        self.by_force = _stacked([entry.by_force for entry in partials], shape)
        self.by_integrals = _stacked([entry.by_integrals for entry in partials], (len(path), INTEGRALS))
        self.multipliers = np.zeros_like(self.by_force)
        self.replays = {part.number: Replay(part, path, self._integrated(part)) for part in self.system.nonlinear}
        self.operators = Operators(self.system, job.clock, matrix_free=False)
        properties = self.system.properties(repeated=True)
        # The differenced tangent of an inelastic element need not be symmetric, whatever ISYMM says.
        self.solver = (
            SOLVERS["sparse"](properties._replace(symmetric=False)) if self.replays else job.make_solver(properties)
        )

    def gradients(self, slopes: Slopes) -> Array:
        """(variables, functionals), by the physical variables."""
        by_motion = np.zeros((3, *self.by_force.shape[1:]))
        try:
            for step in range(len(self.path) - 1, 0, -1):
                by_motion = self._step_back(step, by_motion)
            if self.first_step == 0 and self.path[0].memory.rates_known:
                # The run began by solving for its highest rate.
                self._solve(0, Weights(*np.eye(3)[self.controls.problem.value - 1]), by_motion, NodalMatrix())
        finally:
            self.solver.release()
        return slopes(self._lagrangian)

    def _step_back(self, step: int, by_motion: Array) -> Array:
        """Takes the derivative of the later steps' L by d, v and a at this step; gives that at the step before."""
        system, length = self.system, self.path[step].conditions.time_step
        predictor, weights = predict(self.controls, Motion(*np.eye(3)), length, self.path[step - 1].memory.rates_known)
        by_motion[0] += self.by_displacement[step] + system.linear_stiffness @ self.by_force[step]
        if self.by_integrals[step].any():
            by_motion[0] += self._linear_integrals @ self.by_integrals[step]
        tangents = {}
        for part, (pull, tangent) in system.each(lambda part: self._pull(part, step), system.nonlinear):
            np.add.at(by_motion[0], part.dofs, pull)
            tangents[part.number] = tangent
        inelastic = system.assemble(lambda part: tangents[part.number], system.nonlinear)
        self._solve(step, weights, by_motion, inelastic)
        if self.controls.problem is Problem.STATIC:
            return np.zeros_like(by_motion)
        for row, matrix in enumerate((system.linear_stiffness + inelastic, system.damping, system.inertia)):
            by_motion[row] -= matrix @ self.multipliers[step]
        return np.tensordot(np.transpose(predictor), by_motion, 1)

    def _solve(self, step: int, weights: Weights, by_motion: Array, inelastic: NodalMatrix) -> None:
        system = self.system
        stiffness = system.linear_stiffness + inelastic if weights.displacement else system.linear_stiffness
        self.solver.factor(self.operators.tangent(stiffness, weights))
        load = system.constraints.reduce(np.tensordot(weights, by_motion, 1))
        self.multipliers[step] = system.constraints.expand(self.solver.solve(load))

    def _pull(self, part: Part, step: int) -> tuple[Array, Array]:
        """The derivative of L by the part's displacements at a step, and its transposed tangent there."""
        elements, unknowns = part.dofs.shape
        pull = np.zeros((elements, unknowns, self.by_force.shape[2]))
        transposed = np.empty((elements, unknowns, unknowns))
        for unknown in range(unknowns):
            for later, slope in self.replays[part.number].slopes(step, unknown):
                pull[:, unknown] += self._weighed(part, later, slope)
                if later == step:
                    transposed[:, unknown] = slope[:, :unknowns]
        return pull, transposed

    def _lagrangian(self, part: Part, batch: Batch) -> Array:
        """Each element's share of L, along the path that the true design took."""
        total = np.zeros((len(part.dofs), self.by_force.shape[2]))
        state, body_forces = batch.initial_state(), BodyForces(self.system, part, batch)
        for step, solution in enumerate(self.path[self.first_step :], self.first_step):
            motion, own = solution.motion.displacement[part.dofs], {} if batch.linear else state
            values, state = answer(batch, motion, own, solution.conditions, self._integrated(part))
            total += self._weighed(part, step, values) + body_forces.work(solution, self.multipliers[step])
        return total

    def _weighed(self, part: Part, step: int, values: Array) -> Array:
        """What these forces and integrals of a part's elements add to L."""
        forces, integrals = np.split(values, [part.dofs.shape[1]], axis=1)
        share = np.einsum("ei,eif->ef", forces, self.by_force[step][part.dofs] - self.multipliers[step][part.dofs])
        return share + integrals @ self.by_integrals[step] if integrals.size else share

    def _integrated(self, part: Part) -> bool:
        return self.system.model.groups[part.group].is_continuum and self._has_integrals

    @cached_property
    def _has_integrals(self) -> bool:
        return bool(self.by_integrals.any())

    @cached_property
    def _linear_integrals(self) -> Array:
        """(dofs, 13): what a unit of each displacement adds to the integrals of the linear elements."""
        matrix = np.zeros((self.system.size, INTEGRALS))
        for part in (part for part in self.system.parts if part.batch.linear and self._integrated(part)):
            for dofs, unit in zip(part.dofs.T, np.eye(part.dofs.shape[1]), strict=True):
                motion = np.tile(unit, (len(dofs), 1))
                sample = part.batch.sample(motion, 0 * motion, {}, self.path[-1].conditions)
                np.add.at(matrix[:, :-1], dofs, integrals_of(sample)[:, :-1])
        return matrix


def _stacked(arrays: Sequence[Array | None], shape: tuple[int, int]) -> Array:
    return np.stack([np.zeros(shape) if array is None else array for array in arrays], axis=-1)
