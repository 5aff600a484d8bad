"""MODE 1: the incremental-iterative solution of M a + C v + f(d) = F(t), step after step.

ITYPE 2 drops M, and ITYPE 1 drops C too, so that time only measures the load. `Stepper` finds each equilibrium, a
`StepController` chooses the steps, and this driver publishes the states.
"""

from collections.abc import Callable

from fendac.analysis.diagnostics import solution_warnings
from fendac.analysis.diagnostics.lever_arms import LeverWatch
from fendac.analysis.job import Job
from fendac.analysis.solution_state import SolutionState
from fendac.analysis.stepping.controllers import StepController, controller_for
from fendac.analysis.stepping.initial_conditions import initial_solution
from fendac.analysis.stepping.predictor_corrector import Stepper
from fendac.analysis.stepping.prescribed_motion import warn_of_impulses
from fendac.analysis.stepping.timekeeping import reached_end, step_length


def solve_incrementally(
    job: Job, make_controller: Callable[[Stepper, SolutionState], StepController] = controller_for
) -> None:
    stepper = Stepper(job)
    solution = starting_point(job)
    controller, first_time, written = make_controller(stepper, solution), solution.time, solution.step
    levers = LeverWatch(job.system)
    try:
        while not controller.is_finished(solution):
            with job.explaining(f"step {solution.step + 1}, from time {solution.time:g}"):
                following = controller.advance(solution)
            if following is None:
                break
            levers.check(following)
            if controller.is_finished(following):
                stepper.solver.release()  # the output can then use its memory
            with job.interrupts:
                solution = following
                written = solution.step if job.is_output_step(solution.step) else written
                job.publish(solution, with_fields=written == solution.step)
    except (Exception, KeyboardInterrupt):  # a plug-in may raise anything
        _conclude(stepper, solution, written)
        raise
    _conclude(stepper, solution, written)
    if job.summary["status"] != "limit" and not job.stage and not reached_end(job.model, solution.time):
        solution_warnings.warn_if_cut_short(job, solution)
    warn_of_impulses(stepper.imposed, first_time, solution.time)
    solution_warnings.warn_if_locking(job)
    solution_warnings.warn_if_unstable(job, solution)


def starting_point(job: Job) -> SolutionState:
    if solution := job.state or job.resumed:
        job.summary.update(steps=solution.step, time=solution.time)
        return solution
    with job.explaining("step 0"), job.clock("assemble"):
        solution = initial_solution(job.system, step_length(job.model, job.model.controls.start_time))
    job.publish(solution, with_fields=False)
    return solution


def _conclude(stepper: Stepper, solution: SolutionState, written: int) -> None:
    stepper.job.summary["solver"] = stepper.solver_name()
    stepper.solver.release()
    if solution.step > written:
        stepper.job.tell("output", solution)
