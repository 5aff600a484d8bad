"""One step of the predictor-multicorrector, for every ITYPE, implicit or explicit.

1. Predict the motion at the end of the step (time_integration.py), and add the prescribed part.
2. Form the residual R = F - f(d) - C v - M a (residual.py), a vector (unknowns,).
3. Solve (c1 K + c2 C + c3 M) dx = R, correct d, v and a, and go back to 2 until R is small: Newton-Raphson,
   or a quasi-Newton variant. An explicit step makes one pass, in which the solve is a division by a diagonal.

Every trial starts from the history variables of the last converged state, so a failed step leaves no trace.
"""

from functools import cached_property

import numpy as np

from fendac.analysis.diagnostics.dead_pressure import PressureWatch
from fendac.analysis.diagnostics.instability import StabilityWatch
from fendac.analysis.diagnostics.jumps import check_jump
from fendac.analysis.job import Job
from fendac.analysis.solution_state import Motion, SolutionState
from fendac.analysis.stepping.contact_passes import in_contact
from fendac.analysis.stepping.draining import drained
from fendac.analysis.stepping.massless_rates import LooseRates
from fendac.analysis.stepping.prescribed_motion import ImposedMotion
from fendac.analysis.stepping.relaxation import solve_or_relax
from fendac.analysis.stepping.residual import Operators, StepResidual
from fendac.analysis.stepping.time_integration import predict
from fendac.arrays import Array
from fendac.assembly.drainage import drainage_time
from fendac.assembly.nodal_matrix import NodalMatrix
from fendac.assembly.reduction import lumped_on_unknowns
from fendac.assembly.system import System
from fendac.elements.batch import EXTERNAL
from fendac.errors import SolutionError, StepFailure
from fendac.materials.material import Conditions
from fendac.model.controls import Algorithm, EquationSolver, Prescribed, Problem
from fendac.model.stages.procedures import Dynamic
from fendac.solvers.interface import LinearSolver, SingularMatrix
from fendac.solvers.nonlinear.interface import Iteration, IterationSettings, Method
from fendac.solvers.nonlinear.iteration import iterate

_MEMORYLESS = {
    EquationSolver.MEMORYLESS_BFGS: Method.MEMORYLESS,
    EquationSolver.MEMORYLESS_BFGS_POWELL: Method.MEMORYLESS_POWELL,
}
_BLOWN_UP = 1e30
WORTH_COMPILING = 1e7  # element unknowns times explicit steps: about a second of NumPy


def iteration_settings(algorithm: Algorithm, solver_overruled: bool) -> IterationSettings:
    method = Method.BFGS if algorithm.bfgs else Method.NEWTON
    return IterationSettings(
        method if solver_overruled else _MEMORYLESS.get(algorithm.solver, method),
        algorithm.iterations,
        algorithm.refactor_every,
        algorithm.residual_tolerance,
        algorithm.correction_tolerance,
        algorithm.line_searches,
        algorithm.search_tolerance,
    )


def _only_turns(system: System) -> bool:
    """Whether elastic shells and beams are all that is nonlinear.

    A straight move along an arc stretches them, which the next iteration undoes. A line search would only hold it back.
    """
    batches = [part.batch for part in system.nonlinear if part.group != EXTERNAL]
    return bool(batches) and not system.contacts and all(getattr(batch, "only_turns", False) for batch in batches)


class Stepper:
    """Takes a solution state one step on. It keeps no state of the solution, only matrices and their factors."""

    def __init__(self, job: Job) -> None:
        self.job = job
        self.system = job.system
        self.controls = job.model.controls
        self.strategy = iteration_settings(job.model.algorithm, job.solver_choice is not None)
        if self.strategy.method is Method.NEWTON and _only_turns(self.system):
            self.strategy = self.strategy._replace(search_tolerance=np.inf)
        self.memoryless = self.strategy.method in _MEMORYLESS.values() and not self.system.is_explicit
        procedure = job.stage.procedure if job.stage else None
        hht_alpha = procedure.hht_alpha if isinstance(procedure, Dynamic) else 0.0
        self.heating = None
        if {"temperature", "x1"} <= set(self.system.direction_names):
            from fendac.analysis.stepping.heating import Heating

            self.heating = Heating(job)
        solved = self.heating.mechanical if self.heating else self.system
        self.operators = Operators(solved, job.clock, self.memoryless, hht_alpha)
        self.imposed = ImposedMotion(self.system)
        self.drainage_time = drainage_time(self.system)
        self.loose_rates = LooseRates(self.imposed)
        self.solver = self._make_solver()
        self.relaxes = bool(self.system.soils) and not self.memoryless  # a step that Newton's method fails on
        self._stability, self._pressures = StabilityWatch(job), PressureWatch(job)
        work = self.controls.steps * sum(part.dofs.size for part in self.system.nonlinear)
        for part in self.system.nonlinear if self.system.is_explicit and work > WORTH_COMPILING else ():
            part.batch.compile()

    def advance(self, start: SolutionState, time: float, step: float, ends_step: bool = True) -> SolutionState:
        """The converged state at `time`, which lies `step` ahead. It raises `StepFailure` if there is none."""
        constraints = self.system.constraints
        free = Motion(*(vector.take(constraints.unknowns) for vector in start.motion))
        free, weights = predict(self.controls, free, step, start.memory.rates_known)
        predicted = Motion(*map(constraints.expand, free))
        if not self.imposed.is_still():
            imposed = self.imposed.advance(start.motion, time, step, start.memory.rates_known)
            imposed = self.imposed.less_drift(imposed, step, start.step + 1 if ends_step else None)
            predicted = Motion(*(own + held for own, held in zip(predicted, imposed, strict=True)))
        if self.heating:
            predicted = self.heating.conduct(
                start, predicted, weights, Conditions(time, step), self.strategy, self._log
            )
            start = self.heating.warmed(start, predicted.displacement, time)
        equilibrium = StepResidual(self.operators, start, predicted, weights, Conditions(time, step))
        with self.job.clock("solve"):
            equilibrium = in_contact(equilibrium, self._solved) if self.system.contacts else self._solved(equilibrium)
        self._check_bounded(equilibrium.motion)
        if (expected := self._extrapolated(equilibrium)) is not None:
            check_jump(self._stability, equilibrium, expected)
        self._stability.check(equilibrium, self.solver)
        self._pressures.check(equilibrium.motion.displacement, time)
        extrapolable = start.step > 0 or start.increment is not None or start.memory.extrapolable
        memory = start.memory._replace(peak_force=equilibrium.peak_force(), rates_known=True, extrapolable=extrapolable)
        motion = self.loose_rates.settled(start.motion, equilibrium.motion, time, step)
        solved = (motion, equilibrium.states, equilibrium.internal, equilibrium.applied, equilibrium.conditions)
        increment = equilibrium.motion.displacement - start.motion.displacement
        return SolutionState(self.system, start.step + ends_step, time, *solved, increment=increment, memory=memory)

    def solver_name(self) -> str:
        if self.system.is_explicit:
            return "explicit"
        return self.strategy.method.value if self.memoryless else self.solver.name

    def _make_solver(self) -> LinearSolver:
        several, nonlinear = self.controls.steps > 1, bool(self.system.nonlinear)
        few_loads = self.strategy.refactor_every == 1 if nonlinear else not several
        properties = self.operators.system.properties(repeated=several or nonlinear)._replace(few_loads=few_loads)
        return (
            LinearSolver(properties) if self.system.is_explicit or self.memoryless else self.job.make_solver(properties)
        )

    @cached_property
    def _diagonal(self) -> Array:
        leading = self.system.inertia if self.controls.problem is Problem.DYNAMIC else self.system.damping
        return lumped_on_unknowns(self.system.constraints, leading.diagonal(self.system.size))

    def _solved(self, equilibrium: StepResidual, again: bool = False) -> StepResidual:
        """`again` says that the predicted motion is an earlier answer to the same step."""
        solve = self._solve_explicitly if self.system.is_explicit else self._solve_implicitly
        solve = self._solve_again if again else solve
        if self.drainage_time:
            return drained(equilibrium, self.drainage_time, solve, self._solve_again)
        solve(equilibrium)
        return equilibrium

    def _solve_explicitly(self, equilibrium: StepResidual) -> None:
        """One division by the lumped matrix. Damping acts on the predicted velocity."""
        equilibrium.move(equilibrium.residual(np.zeros(equilibrium.size)) / self._diagonal)

    def _solve_implicitly(self, equilibrium: StepResidual) -> None:
        guess, log = self._extrapolated(equilibrium), self._log
        if self.relaxes:
            start = self._linearized(equilibrium) if guess is None else guess
            solve_or_relax(equilibrium, self.strategy, self.solver, log, start)
            return
        if guess is not None:
            try:
                iterate(equilibrium, self.strategy, self.solver, self._log, guess)
                return
            except StepFailure:
                log = self._log_second_try  # the path may have turned, so start again from the last state
        iterate(equilibrium, self.strategy, self.solver, log, self._linearized(equilibrium))

    def _solve_again(self, equilibrium: StepResidual) -> None:
        solve = solve_or_relax if self.relaxes else iterate
        solve(equilibrium, self.strategy, self.solver, self._log, np.zeros(equilibrium.size))

    def _extrapolated(self, equilibrium: StepResidual) -> Array | None:
        """The last increment, scaled, if the loads of a nonlinear static problem go on in the same proportion."""
        start = equilibrium.start
        static = self.controls.problem is Problem.STATIC and self.imposed.kind is Prescribed.DISPLACEMENT
        if not (static and self.system.nonlinear and start.memory.extrapolable) or start.increment is None:
            return None
        times = (start.time - start.conditions.time_step, start.time, equilibrium.conditions.time)
        last, coming = np.diff([self.system.loads.factors(time) for time in times], axis=0)
        if last @ coming <= 0.999999 * np.linalg.norm(last) * np.linalg.norm(coming):
            return None
        return (last @ coming) / (last @ last) * start.increment[equilibrium.system.constraints.unknowns]

    def _linearized(self, equilibrium: StepResidual) -> Array:
        """Spread a prescribed increment by the tangent, lest the elements beside it take all the strain."""
        start, nothing = equilibrium.start, np.zeros(equilibrium.size)
        if not self.system.nonlinear or self.memoryless or not equilibrium.weights.displacement or not equilibrium.size:
            return nothing
        increment = equilibrium.predicted.displacement - start.motion.displacement
        if self.imposed.is_still() or not increment.any():
            return nothing
        increment = self.system.turning.linearized(increment) if self.system.turning else increment
        unmoved = equilibrium.predicted._replace(displacement=start.motion.displacement)
        before = StepResidual(self.operators, start, unmoved, equilibrium.weights, equilibrium.conditions)
        unbalanced = before.residual(nothing)

        def spread_by(stiffness: NodalMatrix) -> Array:
            self.solver.factor(before.tangent(stiffness))
            load = unbalanced - equilibrium.system.constraints.reduce(stiffness @ increment)
            equilibrium.note_force(load)
            return self.solver.solve(load)

        try:
            return spread_by(before.stiffness())
        except SingularMatrix:  # a material that has given way may still follow what is prescribed
            return spread_by(self.system.initial_stiffness)

    def _log(self, iteration: Iteration) -> None:
        self.job.summary["iterations"] += 1
        self.job.tell("iteration", iteration)

    def _log_second_try(self, iteration: Iteration) -> None:
        self._log(iteration._replace(remark="second try") if iteration.number == 1 else iteration)

    def _check_bounded(self, motion: Motion) -> None:
        sizes = np.abs(motion.displacement[self.system.constraints.unknowns])
        if not sizes.max(initial=0.0) < _BLOWN_UP or not np.isfinite(motion.acceleration).all():
            where = self.system.describe(int(sizes.argmax()))
            hint = "DT is probably over the critical step, which 'fendac check' estimates"
            raise SolutionError(f"the solution is growing without bound at {where}\n  hint: {hint}")
