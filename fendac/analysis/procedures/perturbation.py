"""The static perturbation: K v = F, where K is the tangent of the given state and F the stage's own loads."""

from dataclasses import replace

import numpy as np

from fendac.analysis.job import Job
from fendac.analysis.solution_state import Motion, SolutionState
from fendac.arrays import Array
from fendac.assembly.loads.vectors import combine
from fendac.assembly.nodal_matrix import NodalMatrix
from fendac.assembly.point_fields.warming import warmed_by
from fendac.elements.batch import EXTERNAL, Part
from fendac.materials.material import Conditions, Tangent
from fendac.solvers.interface import LinearSolver

_SLIGHT = 1e-4  # of a change of temperature


class LiveLoads:
    """The loads of a perturbation, with their functions at 1. Those that follow act on the state's deformed shape."""

    def __init__(self, job: Job) -> None:
        assert job.stage is not None
        self.system, self.base, loads = job.system, job.stage.base, job.system.loads
        self.force, motion, strain = (
            combine(shapes, lambda number: loads.factor(number, 1.0), loads.size)
            for shapes in (loads.forces, loads.motions, loads.strains)
        )
        self.imposed, self.parts = motion + strain, list[Part]()
        self.thermal = _thermal_forces(self.base, self.imposed)
        for number, force in self.thermal.items():
            np.subtract.at(self.force, self.base.system.parts[number].dofs, force)
        site = self.base.system.site
        site = site._replace(context=site.context._replace(functions=job.model.functions))
        for batch in (batch for load in job.model.loads for batch in load.batches(site)):
            directions = batch.slots[:, 1]
            dofs = batch.nodes[:, batch.slots[:, 0]] * self.system.block + directions
            self.parts.append(part := Part(len(self.parts), EXTERNAL, batch, dofs, directions))
            flat, deformed = (
                batch.respond(moved, batch.initial_state(), Conditions(1.0)).force
                for moved in (np.zeros(dofs.shape), part.own(self.base.motion.displacement))
            )
            np.add.at(self.force, dofs, flat - deformed)

    def response(self, stiffness: NodalMatrix, solver: LinearSolver) -> Array:
        """The `solver` has factored the `stiffness`."""
        constraints = self.system.constraints
        load = constraints.reduce(self.force - stiffness @ self.imposed)
        return self.imposed + constraints.expand(solver.solve(load))

    def load_stiffness(self, transposed: bool = False) -> NodalMatrix:
        def of_part(part: Part) -> Array | None:
            moved, conditions = part.own(self.base.motion.displacement), Conditions(1.0, tangent=Tangent.CONSISTENT)
            matrices = part.batch.respond(moved, part.batch.initial_state(), conditions).stiffness
            return matrices.mT if transposed and matrices is not None else matrices

        return self.system.assemble(of_part, self.parts)


def _thermal_forces(base: SolutionState, imposed: Array) -> dict[int, Array]:
    """By the number of each part: what the imposed temperatures add to its forces (e, n), to first order."""
    system, displacement, conditions = base.system, base.motion.displacement, Conditions(base.time)
    warmer, cooler = (warmed_by(system, base.states, share * imposed) for share in (_SLIGHT, -_SLIGHT))
    forces = {}
    for part in (part for part in system.nonlinear if warmer[part.number] is not base.states[part.number]):
        hot, cold = (system.respond(part, displacement, states, conditions).force for states in (warmer, cooler))
        forces[part.number] = (hot - cold) / (2 * _SLIGHT)
    return forces


def solve_perturbation(job: Job) -> None:
    system, solver = job.system, job.make_solver(job.system.properties())
    try:
        with job.explaining("its solution"):
            with job.clock("assemble"):
                stiffness, live = system.linear_stiffness + job.preload_stiffness(), LiveLoads(job)
            with job.clock("solve"):
                solver.factor(system.reduce(stiffness))
                response = live.response(stiffness, solver)
    finally:
        solver.release()
    job.summary.update(iterations=job.summary["iterations"] + 1, solver=solver.name)
    rest = SolutionState.of_shape(system, "step", live.base.step + 1, live.base.time, 0 * response)
    solution = replace(rest, motion=Motion.still(response), internal=stiffness @ response, applied=live.force)
    job.publish(solution, with_fields=True)
