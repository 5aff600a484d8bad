"""MODE 4: the steady response Im(u exp(i omega t)), from (K + i omega C - omega^2 M) u = F.

This is the direct frequency response: one complex factorization for each omega, with no modal superposition.
The amplitude u is complex, (dofs,); the velocity is i omega u, and the acceleration -omega^2 u. A viscoelastic
material adds its complex modulus to K, so only its elements are assembled again at each frequency.
"""

import cmath
from collections.abc import Iterator, Mapping
from typing import NamedTuple

from fendac.analysis.job import Job
from fendac.analysis.solution_state import Motion, SolutionState
from fendac.analysis.stepping.timekeeping import counted_times
from fendac.assembly.loads.vectors import CONSTANT, combine
from fendac.assembly.nodal_matrix import NodalMatrix
from fendac.cards.diagnostics import some
from fendac.errors import SolutionError
from fendac.model.functions import Sinusoid
from fendac.model.stages.procedures import Harmonic
from fendac.solvers.interface import LinearSolver


class Excitation(NamedTuple):
    frequency: float
    amplitudes: Mapping[int, complex]  # by function number; a missing one is off


def sweep(job: Job) -> None:
    system = job.system
    with job.clock("assemble"):
        constant = system.stiffness([part for part in system.parts if not part.batch.rate_dependent])
        constant += job.preload_stiffness()
    solver = job.make_solver(system.properties(repeated=True))
    solution = None
    try:
        for number, excitation in enumerate(_excitations(job), 1):
            with job.explaining(f"step {number}, omega {excitation.frequency:g}"):
                solution = _respond(job, solver, constant, number, excitation)
            job.summary.update(iterations=job.summary["iterations"] + 1, solver=solver.name)
            job.publish(solution, with_fields=job.is_output_step(number))
    finally:
        solver.release()
        if solution and not job.is_output_step(solution.step):  # the last that was solved, even if the next failed
            job.tell("output", solution)


def _excitations(job: Job) -> Iterator[Excitation]:
    model, loads = job.model, job.system.loads
    if job.stage and isinstance(job.stage.procedure, Harmonic):
        for frequency in job.stage.procedure.frequencies().tolist():
            yield Excitation(frequency, loads.amplitudes(frequency))
        return
    sinusoids = {number: entry for number, entry in model.functions.items() if isinstance(entry, Sinusoid)}
    if not sinusoids:
        job.report.guess("in MODE 4 with no sinusoid, time stands for omega, and the functions give the amplitudes")
        for frequency in counted_times(model):
            yield Excitation(frequency, {n: loads.factor(n, frequency) for n in (*model.functions, CONSTANT)})
        return
    job.report.guess("in MODE 4, each distinct omega among the sinusoids is one solve")
    if others := {*loads.forces, *loads.motions, *loads.strains} - set(sinusoids):
        which = f"of function {some(others - {CONSTANT})}" if others - {CONSTANT} else "that are constant"
        job.report.warning(f"the loads {which} are not sinusoidal, so MODE 4 leaves them out")
    for frequency in sorted({abs(sinusoid.frequency) for sinusoid in sinusoids.values()}):
        chosen = {number: entry for number, entry in sinusoids.items() if abs(entry.frequency) == frequency}
        yield Excitation(frequency, {number: _amplitude(entry) for number, entry in chosen.items()})


def _amplitude(sinusoid: Sinusoid) -> complex:
    amplitude = cmath.rect(sinusoid.amplitude, sinusoid.phase)
    return amplitude if sinusoid.frequency >= 0 else -amplitude.conjugate()


def _respond(
    job: Job, solver: LinearSolver, constant: NodalMatrix, number: int, excitation: Excitation
) -> SolutionState:
    system, (frequency, amplitudes) = job.system, excitation
    loads, constraints, rate = system.loads, system.constraints, 1j * frequency
    force, motion, strain = (
        combine(shapes, lambda function: amplitudes.get(function, 0), system.size).astype(complex)
        for shapes in (loads.forces, loads.motions, loads.strains)
    )
    integrations = job.model.controls.prescribed.value - 1
    if motion.any() and integrations and not frequency:
        raise SolutionError("a prescribed velocity or acceleration has no steady state at omega = 0")
    imposed = strain + (motion / rate**integrations if motion.any() else 0)
    with job.clock("assemble"):
        stiffness = constant + system.stiffness([part for part in system.parts if part.batch.rate_dependent], frequency)
        impedance = stiffness + rate * system.damping + (-(frequency**2)) * system.inertia
        matrix = system.reduce(impedance).astype(complex)
    with job.clock("solve"):
        solver.factor(matrix)
        response = imposed + constraints.expand(solver.solve(constraints.reduce(force - impedance @ imposed)))
    moving = Motion(response, rate * response, rate**2 * response)
    conditions = system.at_rest._replace(tangent=None, frequency=frequency)
    states = system.initial_states()
    return SolutionState(
        system,
        number,
        frequency,
        moving,
        states,
        stiffness @ response,
        force,
        conditions,
        "frequency",
        amplitudes=amplitudes,
    )
