"""One run of one model: what its driver is given, and where it reports."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import Any, NamedTuple, Protocol

from fendac.analysis.interrupts import Interrupts
from fendac.analysis.solution_state import SolutionState
from fendac.analysis.stage import ActiveStage
from fendac.analysis.timing import Clock
from fendac.arrays import Array
from fendac.assembly.nodal_matrix import NodalMatrix
from fendac.assembly.system import System
from fendac.errors import SolutionError, StepFailure
from fendac.materials.material import Conditions
from fendac.model.controls import EquationSolver, Mode
from fendac.model.stages.stability import Buckling
from fendac.solvers import ALWAYS_DIRECT
from fendac.solvers.interface import LinearSolver, MatrixProperties


class Findings(NamedTuple):
    """A table for people to read: columns of numbers or of words, by heading."""

    title: str
    columns: Mapping[str, Array | list]
    headline: bool = False  # it is worth showing on the terminal too


class Listener(Protocol):
    """Whatever a job can `tell` of its events. Derive one from `Observer`, which lists them all."""

    def start(self, job: "Job") -> None: ...

    def conclude(self, job: "Job") -> None: ...

    def finish(self, job: "Job") -> None: ...


class Job:
    """A driver solves `system`, hands each state to `publish`, and keeps its totals in `summary` (summary.json)."""

    def __init__(
        self,
        system: System,
        observers: Sequence[Listener] = (),
        *,
        mode: Mode | None = None,
        solver: str | None = None,
        auto_step: bool | None = None,
        clock: Clock | None = None,
    ) -> None:
        """`mode` and `solver` overrule the model's own. By default failed steps are cut back, if ILIMIT is 0."""
        self.system = system
        self.model = system.model
        self.report = system.report
        self.observers = list(observers)
        self.mode = mode or self.model.controls.mode
        self.solver_choice = solver
        self.auto_step = not self.model.controls.limit_cuts if auto_step is None else auto_step
        self.clock = clock or Clock()
        self.interrupts = Interrupts()
        self.resumed: SolutionState | None = None  # the state that a restart continues from
        self.state: SolutionState | None = None  # the latest converged one, from which a driver goes on
        self.stage: ActiveStage | None = None  # of a job in stages; `model` and `system` are then that stage's
        # For imperfections: by their folder, which is "" for this job, and their stage's number, or 0 for the last.
        self.modes: dict[tuple[str, int], list[Array]] = {}
        self.natural_modes: tuple[Array, Array] | None = None  # the latest: omegas, and shapes (dofs, modes)
        self.modal_end: SolutionState | None = None  # where the last modal dynamic stage ended
        self.summary: dict[str, Any] = {
            "format": 1,
            "title": self.model.title,
            "mode": self.mode.value,
            "status": "completed",
            "nodes": self.model.node_count,
            "elements": sum(map(len, self.model.groups)),
            "equations": system.constraints.count,
            "steps": 0,
            "time": self.model.controls.start_time,
            "iterations": 0,
            "solver": "none",
        }
        self._lasting = set(self.summary)  # any other entry is a driver's, and belongs to its stage

    def enter(self, stage: ActiveStage) -> None:
        self.stage, self.system, self.model = stage, stage.system, stage.system.model
        self.mode = self.mode if self.mode is Mode.CHECK else self.model.controls.mode
        self.summary = {key: value for key, value in self.summary.items() if key in self._lasting}
        self.summary.update(mode=self.mode.value, equations=self.system.constraints.count)
        self.summary.update(steps=self.state.step if self.state else 0, time=self.model.controls.start_time)

    @property
    def solver_name(self) -> str:
        chosen = self.model.algorithm.solver
        if not self.model.algorithm.names_solver and self.system.constraints.count > ALWAYS_DIRECT:
            return self.solver_choice or "auto"
        iterative = chosen is EquationSolver.JACOBI_PCG
        return self.solver_choice or ("skyline" if chosen.is_skyline else "pcg" if iterative else "sparse")

    @property
    def make_solver(self) -> Callable[[MatrixProperties], LinearSolver]:
        return self.system.solver_maker(self.solver_name)

    def preload_stiffness(self) -> NodalMatrix:
        """What the state that a perturbation is given adds to the virgin stiffness."""
        stage, added = self.stage, NodalMatrix()
        if stage is None or not stage.is_preloaded:
            return added
        base = stage.base
        if stage.preload == "stress" and not isinstance(stage.procedure, Buckling):  # which adds it itself
            from fendac.assembly.stress_stiffness import StressStiffness
            from fendac.model.stages.cohorts import cohorts_of

            cohorts = cohorts_of(stage.whole, stage.setting)
            added = StressStiffness(base.system, cohorts, base.motion.displacement, base.states, base.time).of_state()
        if not base.system.nonlinear:
            return added
        tangent = base.system.tangent(base.motion.displacement, base.states, Conditions(base.time))
        return added + tangent + -1 * self.system.linear_stiffness

    def tell(self, event: str, *arguments: Any) -> None:
        """Call one method of every observer. No interruption comes between them."""
        with self.interrupts, self.clock("output"):
            for observer in self.observers:
                getattr(observer, event)(*arguments)

    def show(self, title: str, columns: dict[str, Any], headline: bool = False) -> None:
        self.tell("findings", Findings(title, columns, headline))

    def publish(self, solution: SolutionState, with_fields: bool) -> None:
        with self.interrupts:
            self.state = solution if solution.kind == "step" and not self.model.linearized else self.state
            self.summary["steps"] = solution.step
            if solution.kind in ("step", "frequency"):
                self.summary["time"] = solution.time
            self.tell("after_step", solution)
            if with_fields:
                self.tell("output", solution)

    def is_output_step(self, step: int) -> bool:
        every = self.model.controls.output_every
        return every > 0 and step % every == 0

    @contextmanager
    def explaining(self, where: str) -> Iterator[None]:
        """Word a failure inside this block for the user, with its node and direction."""
        try:
            yield
        except SolutionError as failure:
            reason = self.explain(failure) if isinstance(failure, StepFailure) else failure
            raise SolutionError(f"{where}: {reason}") from None

    def explain(self, failure: StepFailure) -> str:
        from fendac.analysis.diagnostics.failure_hints import FailedRun, explained

        steps, time = self.summary["steps"], self.summary["time"]
        overruled = self.solver_choice is not None
        return explained(failure, FailedRun(self.system, self.mode, steps, time, self.auto_step, overruled))
