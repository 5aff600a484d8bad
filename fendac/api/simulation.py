"""A run that a script takes step by step, as coupling to another program needs."""

import math
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from typing import Self

import numpy as np
from numpy.typing import ArrayLike
from scipy.sparse import csr_array

from fendac.analysis.procedures.incremental import starting_point
from fendac.analysis.step_view import Step
from fendac.analysis.stepping.controllers import take_step
from fendac.analysis.stepping.predictor_corrector import Stepper
from fendac.analysis.stepping.timekeeping import reached_end, step_length
from fendac.arrays import Array
from fendac.assembly.loads.vectors import Loads
from fendac.assembly.nodal_matrix import NodalMatrix
from fendac.cards.diagnostics import Diagnostics, Severity
from fendac.errors import FendacError
from fendac.materials.material import Conditions
from fendac.model.controls import Mode
from fendac.model.loads.cases import LoadCase
from fendac.model.model import Model
from fendac.pipeline import gauges
from fendac.plugins.loaded import blaming
from fendac.preparation import Options, checked_model, prepare
from fendac.threads import limited_threads


class Simulation:
    """The steps of MODE 1, one at a time. It writes no files, and never changes the model that it is given.

    `step` is the present state. The matrices and the residual are over the unknowns q, which `equations`
    names. The displacement of all the nodes, flattened, is `expansion @ q` plus what is prescribed.
    """

    def __init__(
        self,
        model: Model | str | Path,
        *,
        solver: str | None = None,
        threads: int | None = None,
        auto_step: bool | None = None,
        energy: bool = False,
        parameters: Mapping[str, float | str] | None = None,
    ) -> None:
        self._threads = threads
        with self._working():
            given = checked_model(model, to_run=False, parameters=parameters)[0]
            if given.controls.restart:
                raise FendacError("IREST is 1, but a Simulation starts from the initial conditions")
            if given.stages:
                raise FendacError("a Simulation takes the steps of one procedure, but this model has stages")
            controls = replace(given.controls, mode=Mode.SOLVE)
            own = replace(given, controls=controls, functions=dict(given.functions), load_cases=dict(given.load_cases))
            self._job = job = prepare(own, Options(solver, threads, auto_step, energy=energy))
            self._system = job.system
            if (np.diff(unknowns := job.system.constraints.unknowns) < 0).any():
                job.system.renumber(np.sort(unknowns))  # callers see the model's own order
            job.observers = [*gauges(energy)]
            job.tell("start", job)
            self._stepper = Stepper(job)
            self._step = Step(starting_point(job))
        self._follows_on = True  # the histories have seen nothing since the present state
        self._loads_changed = False

    @property
    def step(self) -> Step:
        return self._step

    @property
    def warnings(self) -> list[str]:
        return [str(entry) for entry in self._job.report.of(Severity.WARNING)]

    def advance(self, time_step: float | None = None) -> Step:
        """Take one step, by default of the model's own length. A `SolutionError` leaves the state as it was."""
        job, start = self._job, self._step._solution
        if time_step is not None and not 0 < time_step < math.inf:
            raise FendacError(f"the time step is {time_step}, but must be greater than 0")
        if reached_end(job.model, start.time):
            raise FendacError(f"the simulation has reached TMAX, {start.time:g}")
        if self._loads_changed:
            start.memory = start.memory._replace(extrapolable=False)
        with self._working(), job.explaining(f"step {start.step + 1}, from time {start.time:g}"):
            if not self._follows_on:
                job.resumed = start
                job.tell("start", job)
            self._follows_on = False
            solution = take_step(self._stepper, start, time_step or step_length(job.model, start.time))
            job.publish(solution, with_fields=False)
        self._step, self._follows_on, self._loads_changed = Step(solution), True, False
        return self._step

    def roll_back(self, step: Step) -> None:
        """Return to any state that this simulation has reached. Changes to the loads stay."""
        if not isinstance(step, Step) or step._solution.system is not self._system:
            raise FendacError("roll_back needs a step of this simulation")
        self._step, self._follows_on = step, False

    def set_loads(self, values: ArrayLike, case: int = 1) -> None:
        """Replace a load case (nodes, dofs): forces, and motions at restraints. A new case's function is 1."""
        model, values = self._job.model, np.array(values, float)
        if values.shape != model.restraints.shape or not np.isfinite(values).all():
            raise FendacError(f"the loads must be numbers in the shape (nodes, dofs) = {model.restraints.shape}")
        if case < 1:
            raise FendacError(f"the load case is {case}, but must be at least 1")
        cases, report = model.load_cases | {case: LoadCase(values=values)}, Diagnostics()
        with self._working():
            loads = Loads(replace(model, load_cases=cases), self._system, self._system.constraints, report)
        report.raise_errors()
        model.functions.setdefault(case, lambda time: 1.0)
        model.load_cases, self._system.loads, self._loads_changed = cases, loads, True

    def set_function(self, number: int, function: Callable[[float], float] | float) -> None:
        """Replace a load-time function by a function of time, or by a constant."""
        functions = self._job.model.functions
        if number not in functions:
            raise FendacError(f"there is no load-time function {number}")
        functions[number] = function if callable(function) else lambda time: float(function)
        self._loads_changed = True

    @property
    def equations(self) -> Array:
        """(equations, 2): the node and degree of freedom of each unknown, from 0; -1 for one of no node."""
        pairs = np.column_stack(np.divmod(self._system.constraints.unknowns, self._system.block))
        return np.where(pairs[:, :1] < self._job.model.node_count, pairs, -1)

    @property
    def expansion(self) -> csr_array:
        """T, (nodes * dofs, equations). It carries the unknowns to slaves too, and T' gathers nodal forces."""
        return csr_array(self._system.constraints.matrix[: self._job.model.restraints.size], copy=True)

    def stiffness(self, unknowns: ArrayLike | None = None) -> csr_array:
        """K: the tangent in the present state, or after the unknowns have jumped from it to these values."""
        solution = self._step._solution
        with self._working(), self._job.explaining("stiffness"):
            return self._reduced(
                self._system.tangent(self._moved(unknowns), solution.states, Conditions(solution.time))
            )

    def mass(self) -> csr_array:
        """M, whatever ITYPE is."""
        with self._working():
            return self._reduced(self._system.mass)

    def damping(self) -> csr_array:
        """C: the damping under ITYPE 3, the capacity under ITYPE 2, and else zero."""
        with self._working():
            return self._reduced(self._system.damping)

    def residual(self, unknowns: ArrayLike | None = None) -> Array:
        """F - f(d) - C v - M a, with the present loads and rates. `unknowns` is as for `stiffness`."""
        system, solution = self._system, self._step._solution
        with self._working(), self._job.explaining("residual"):
            internal = solution.internal
            if unknowns is not None:
                internal = system.internal_force(self._moved(unknowns), solution.states, Conditions(solution.time))[0]
            of_rates = system.damping @ solution.motion.velocity + system.inertia @ solution.motion.acceleration
            return system.constraints.reduce(system.loads.force(solution.time) - internal - of_rates)

    def unknowns(self) -> Array:
        """q in the present state."""
        return self._step._solution.motion.displacement[self._system.constraints.unknowns]

    def close(self) -> None:
        """Free the solver's factors. A `with` statement does this."""
        self._stepper.solver.release()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()

    def _moved(self, unknowns: ArrayLike | None) -> Array:
        present, displacement = self.unknowns(), self._step._solution.motion.displacement
        if unknowns is None:
            return displacement
        if np.shape(unknowns) != present.shape:
            raise FendacError(f"the unknowns have shape {np.shape(unknowns)}, but must have {present.shape}")
        return displacement + self._system.constraints.expand(np.asarray(unknowns) - present)

    def _reduced(self, matrix: NodalMatrix) -> csr_array:
        return self._system.reduce(matrix).copy()

    @contextmanager
    def _working(self) -> Iterator[None]:
        with np.errstate(all="ignore"), limited_threads(self._threads), blaming():
            yield
