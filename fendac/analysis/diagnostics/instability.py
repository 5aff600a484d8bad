"""Newton's method finds unstable equilibria as readily as stable ones: a straight column, for one.

A static equilibrium is unstable if its tangent has more negative eigenvalues than the virgin stiffness, which has
one for each multiplier or pore pressure.
"""

from functools import cached_property

from scipy.sparse import csr_array

from fendac.analysis.job import Job
from fendac.analysis.solution_state import SolutionState
from fendac.analysis.stepping.load_rate import load_rate
from fendac.analysis.stepping.residual import FIRMING, StepResidual
from fendac.arrays import Array, State
from fendac.assembly.nodal_matrix import NodalMatrix
from fendac.elements.group import any_finite_deformation
from fendac.elements.rotations.triads import TRIADS, TURNS
from fendac.errors import StepFailure
from fendac.materials.material import Conditions
from fendac.model.controls import Problem
from fendac.solvers.interface import LinearSolver

_MOST_EQUATIONS = 30_000  # beyond which one more factorization is too dear to make unasked
_LIMIT_POINT, _BIFURCATION = "limit point", "bifurcation"
BY_ARC_LENGTH = "arc length (an ARCLENGTH stage, or *STATIC, RIKS)"


class StabilityWatch:
    """Warns of the first unstable state on a static path."""

    def __init__(self, job: Job) -> None:
        self.job, self.system = job, job.system
        model, size = job.model, job.system.constraints.count
        self._finite = any_finite_deformation(model.groups)
        materials = (material for group in model.groups for material in group.materials)
        # The symmetric part of an unsymmetric tangent can be indefinite in a sound state.
        self._elastic_only = any(getattr(material, "unsymmetric", False) for material in materials)
        self._elastic_only |= any(not pair.symmetric for _, pair in self.system.contacts)  # friction
        static = model.controls.problem is Problem.STATIC
        self._watching = bool(static and size and self.system.nonlinear and (self._finite or not self._elastic_only))
        self._affordable = size <= _MOST_EQUATIONS

    def check(self, equilibrium: StepResidual, solver: LinearSolver) -> None:
        """After a step whose loads were given."""
        if self._watching and (passed := self.unstable_motions(equilibrium, solver)):
            kind = _LIMIT_POINT if self._gives_way(equilibrium) else _BIFURCATION
            self._warn(passed, equilibrium.conditions.time, equilibrium.start.step + 1, kind)

    def check_last(self, last: SolutionState) -> None:
        if self._watching and self._finite and self._affordable and last.load_time is None:
            with self.job.clock("solve"):
                passed = self._excess(self._elastic(last.motion.displacement, last.states, last.conditions))
            if passed:
                self._warn(passed, last.time, last.step)

    def unstable_motions(self, equilibrium: StepResidual, solver: LinearSolver, at_any_cost: bool = False) -> int:
        """The step's last factor raises the suspicion, and the tangent of the converged state decides."""
        if not self._watching:
            return 0
        with self.job.clock("solve"):
            suspected = solver.negative_eigenvalues()
            if suspected is None and (self._finite or at_any_cost):
                if self._affordable or at_any_cost:
                    return self._excess(self._converged(equilibrium))
                self.job.report.note(
                    f"with more than {_MOST_EQUATIONS:,} equations, a step is checked for buckling "
                    "only if the solver has a symmetric factor of its tangent; some here are not"
                )
            return self._excess(self._converged(equilibrium)) if suspected and suspected > self._virgin_count else 0

    def is_unstable_at(self, displacement: Array, states: list[State], conditions: Conditions) -> bool:
        """Whether a shape that a step might have reached from these states would buckle."""
        if not (self._watching and self._finite and self._affordable) or self._elastic_only:
            return False
        _, reached = self.system.internal_force(displacement, states, conditions)
        return self._excess(self.system.tangent(displacement, _with_triads(states, reached), conditions)) > 0

    def report_on_path(self, start: SolutionState, end: SolutionState) -> None:
        """Of an arc-length step. At a limit point the load factor turns back, and at a bifurcation it goes on."""
        before, after = start.memory, end.memory
        turns = before.factor_slope * after.factor_slope < 0
        if not turns and before.unstable == after.unstable:
            return
        factor = end.columns["load_factor"].real
        if turns and after.factor_step * before.factor_slope < 0:
            factor -= after.factor_step  # the end of the step that is nearer to the peak
        kind, points = _LIMIT_POINT if turns else _BIFURCATION, self.job.summary.setdefault("critical_points", [])
        points.append({"step": end.step, "kind": kind, "load_factor": factor, "negative_pivots": after.unstable})
        columns = {name.replace("_", " "): [point[name] for point in points] for name in points[0]}
        self.job.show("critical points of the path", columns)
        if after.unstable and not before.unstable:
            message = f"stability is lost in step {end.step}, at a {kind}, with a load factor of {factor:.6g}"
            if turns:
                self.job.report.note(message)
            else:
                hint = f"the structure leaves the path that is followed from here: {self._remedy}"
                self.job.report.warning(message, hint=hint)

    def _converged(self, equilibrium: StepResidual) -> NodalMatrix:
        displacement, conditions = equilibrium.motion.displacement, equilibrium.conditions
        if self._elastic_only:
            return self._elastic(displacement, equilibrium.states, conditions)
        return self.system.tangent(displacement, _with_triads(equilibrium.start.states, equilibrium.states), conditions)

    def _elastic(self, displacement: Array, states: list[State], conditions: Conditions) -> NodalMatrix:
        """The elastic and geometric stiffness of a converged state."""
        return self.system.tangent(displacement, states, conditions._replace(time_step=0.0))

    def _excess(self, stiffness: NodalMatrix) -> int:
        # Firming keeps the zero eigenvalues of perfect plasticity from counting by their round-off.
        count = self._count(self.system.reduce(stiffness + FIRMING * self.system.initial_stiffness))
        return max(count - self._virgin_count, 0) if count else 0

    def _gives_way(self, equilibrium: StepResidual) -> bool:
        """Whether more load q would do negative work, q K^-1 q, as it does past a limit point."""
        from fendac.solvers.automatic import fastest_direct

        step, stiffness = equilibrium.conditions.time_step, self._converged(equilibrium)
        increment = equilibrium.motion.displacement - equilibrium.start.motion.displacement
        imposed = increment - equilibrium.system.constraints.free_part(increment)
        load = load_rate(equilibrium, stiffness, imposed / step, step)
        solver = fastest_direct(equilibrium.system.properties())
        try:
            solver.factor(equilibrium.system.reduce(stiffness + FIRMING * self.system.initial_stiffness).tocsr())
            return float(load @ solver.solve(load)) < 0
        except StepFailure:
            return False
        finally:
            solver.release()

    def _warn(self, passed: int, time: float, step: int, kind: str = "") -> None:
        self._watching = False
        if self._finite:
            cause = f"it lies past {passed} buckling load" + "s" * (passed > 1)
        else:
            cause = f"softening has left {passed} motion{'s' * (passed > 1)} with a negative stiffness"
        where = f"stability was lost in step {step}" + f", at a {kind}" * bool(kind)
        hint = f"follow the path by {BY_ARC_LENGTH}" if kind == _LIMIT_POINT else self._remedy
        self.job.report.warning(f"the equilibrium at time {time:.9g} is unstable: {cause}; {where}", hint=hint)

    @property
    def _remedy(self) -> str:
        if not self._finite:
            return "the strain would gather in a band: weaken one element a little, and expect the mesh to matter"
        return f"give the shape a small imperfection, such as a buckling mode, and follow the path by {BY_ARC_LENGTH}"

    @cached_property
    def _virgin_count(self) -> int:
        return self._count(self.system.reduce(self.system.initial_stiffness))

    def _count(self, matrix: csr_array) -> int:
        from fendac.solvers.automatic import fastest_direct
        from fendac.solvers.matrix_tools import shifted

        properties, matrix = self.system.properties(), matrix.tocsr()  # under MPI, this gathers it
        solver = fastest_direct(properties._replace(symmetric=True))
        try:
            return solver.count_negative(matrix if properties.symmetric else shifted(matrix, 1.0, matrix.T.tocsr()))
        finally:
            solver.release()


def _with_triads(start: list[State], reached: list[State]) -> list[State]:
    """A step's tangent is symmetric only for further turns from the triads that it has reached."""
    pairs = zip(start, reached, strict=True)
    return [old | {name: new[name] for name in (TRIADS, TURNS) if name in new} for old, new in pairs]
