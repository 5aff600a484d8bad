"""The state at step 0, with the highest rate solved from equilibrium.

    ITYPE 3:  M a0 = F(t0) - f(d0) - C v0
    ITYPE 2:  C v0 = F(t0) - f(d0)

Starting from a zero rate instead would cost the trapezoidal rule and Newmark's method their second order.
"""

import numpy as np

from fendac.analysis.solution_state import Motion, SolutionState, StepMemory
from fendac.analysis.stepping.prescribed_motion import ImposedMotion
from fendac.arrays import Array
from fendac.assembly.nodal_matrix import NodalMatrix
from fendac.assembly.reduction import lumped_on_unknowns
from fendac.assembly.system import System
from fendac.materials.material import Conditions
from fendac.model.controls import Problem
from fendac.solvers.interface import SingularMatrix, SolverStalled
from fendac.solvers.nonlinear.iteration import largest


def initial_solution(system: System, step: float) -> SolutionState:
    model, time = system.model, system.model.controls.start_time
    problem, rest = model.controls.problem, np.zeros(system.size)
    initial = system.from_nodes(model.initial_displacement)
    is_temperature = np.tile(np.equal(system.direction_names, "temperature"), system.node_count)
    given = Motion(
        initial * is_temperature if problem is Problem.STATIC else initial,
        system.from_nodes(model.initial_velocity) if problem is Problem.DYNAMIC else rest,
        rest,
    )
    imposed = ImposedMotion(system).at_start(given, time, step)
    motion = Motion(*(system.constraints.free_part(free) + held for free, held in zip(given, imposed, strict=True)))
    _warn_of_overruled(system, given, motion)
    conditions, states, internal = Conditions(time), system.initial_states(), rest
    if problem is Problem.STATIC:
        memory = StepMemory(extrapolable=not system.loads.factors(time).any())
        if model.initial_stresses:
            internal, states = system.internal_force(rest, states, conditions, matrix_free=True)
        # No load has been applied yet, so an initial stress is shown as held by whatever it needs.
        applied = internal * ~system.constraints.restrained
        return SolutionState(system, 0, time, motion, states, internal, applied, conditions, memory=memory)
    if motion.displacement.any() or system.nonlinear:  # which may hold a force at rest
        internal, states = system.internal_force(motion.displacement, states, conditions, matrix_free=True)
    return with_equilibrium_rate(
        SolutionState(system, 0, time, motion, states, internal, system.loads.force(time), conditions)
    )


def after_change_of_problem(solution: SolutionState, before: Problem, step: float) -> SolutionState:
    """A restart as ITYPE 2 or 3. Static time only measured the load, so its rates must not set a support moving."""
    system, (displacement, velocity, _) = solution.system, solution.motion
    given = Motion.still(displacement)
    if before is not Problem.STATIC:
        given = given._replace(velocity=velocity)
    imposed = ImposedMotion(system).at_start(given, solution.time, step)
    velocity = system.constraints.free_part(given.velocity) + imposed.velocity
    solution.motion = Motion(displacement, velocity, imposed.acceleration)
    return with_equilibrium_rate(solution)


def with_equilibrium_rate(solution: SolutionState) -> SolutionState:
    """Solve for the acceleration, or in a first-order problem the velocity. A singular matrix leaves it unknown."""
    system, (displacement, velocity, acceleration) = solution.system, solution.motion
    dynamic = system.model.controls.problem is Problem.DYNAMIC
    residual = solution.applied - solution.internal - system.damping @ velocity - system.inertia @ acceleration
    rate = _solve(system, system.inertia if dynamic else system.damping, system.constraints.reduce(residual))
    if rate is None:
        system.report.note(
            f"the {'mass' if dynamic else 'capacity'} matrix is singular, so the first step is backward Euler"
        )
    elif rate.any():
        system.report.guess(f"the initial {'acceleration' if dynamic else 'rate'} is solved from equilibrium")
        rate = system.constraints.expand(rate)
        solution.motion = Motion(displacement, velocity + rate * (not dynamic), acceleration + rate * dynamic)
    solution.memory = solution.memory._replace(rates_known=rate is not None, peak_force=largest(solution.internal))
    return solution


def _solve(system: System, matrix: NodalMatrix, load: Array) -> Array | None:
    diagonal = lumped_on_unknowns(system.constraints, matrix.diagonal(system.size))
    if not (diagonal > 0).all():
        return None
    if matrix.is_diagonal and (system.is_explicit or system.constraints.is_selection):
        return load / diagonal
    # A mass matrix with a full diagonal is definite and well conditioned. The drag of a pore fluid is not.
    is_mass = matrix is system.inertia
    if is_mass and not load.any():
        return load
    solver = system.quiet_solver("pcg" if is_mass else "sparse")
    try:
        solver.factor(system.reduce(matrix))
        return solver.solve(load)
    except (SingularMatrix, SolverStalled):
        return None
    finally:
        solver.release()


def _warn_of_overruled(system: System, given: Motion, motion: Motion) -> None:
    for name, field, wanted, used in zip(("INITIALD", "INITIALV"), "DV", given, motion, strict=False):
        overruled = (wanted != 0) & (np.abs(wanted - used) > 1e-6 * largest(wanted))
        if (nodes := np.flatnonzero(system.by_node(overruled & ~system.constraints.restrained).any(axis=1))).size:
            message = f"the {name} value of node {system.model.label(nodes[0])} gives way to its constraint"
            system.report.warning(message, system.model.at(field, int(nodes[0])))
