"""Viscous relaxation: the way to equilibrium when a soil that does not dilate enough defeats Newton's method.

Non-associated flow can soften a mesh locally, so that no equilibrium lies near the last one. The loads are then held
while the model creeps through a pseudo-time, against a drag that is a multiple m of the elastic stiffness K0:

    R(x) = m K0 (x - x0)              one creep from x0, with the tangent K + m K0

Each creep is solved only roughly, and the soil then commits its plastic strain, so that it may unload in the next.
m falls after an easy creep and rises after one that fails. The drag is only a means: the step ends when R itself
passes the test of any other step. If instead the model flows on and on under a steady R, it has collapsed.
"""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from fendac.analysis.stepping.residual import StepResidual
from fendac.arrays import Array, State
from fendac.assembly.nodal_matrix import NodalMatrix
from fendac.assembly.point_fields.weakening import materials_of
from fendac.errors import StepFailure
from fendac.solvers.interface import LinearSolver
from fendac.solvers.nonlinear.interface import Iteration, IterationSettings, Log
from fendac.solvers.nonlinear.iteration import failure, is_converged, iterate, largest

_PATIENCE = 4
_FIRST_DRAG, _LEAST_DRAG, _GREATEST_DRAG = 0.1, 1e-9, 1e3
_EASING = (3.0, 1.5, 1.0, 1.0)  # divides the drag after a creep of 1, 2, 3 or 4 iterations; no creep takes more
_FIRMING = 4.0  # multiplies it after a failure
_ROUGHLY = 0.5  # of the residual at its start: what a creep may leave unbalanced
_ITERATIONS = 20  # for each that NITER allows
_FAR = 4.0  # times the elastic displacement under all the forces, in the energy norm
_STEADY = 0.8  # of the driving force: what must be left of it after the flow has doubled


class Collapse(StepFailure):
    """The model flows without end. It was left at this `displacement`, with these `states`."""

    def __init__(self, displacement: Array, states: list[State], where: str) -> None:
        super().__init__(f"the soil collapses: it flows without end, fastest at {where}")
        self.displacement, self.states = displacement, states


def solve_or_relax(
    step: StepResidual, settings: IterationSettings, solver: LinearSolver, log: Log, start: Array
) -> None:
    """The usual iteration, for as long as it makes headway."""
    try:
        iterate(step, settings._replace(patience=_PATIENCE), solver, log, start)
    except StepFailure:
        Relaxation(step, settings, solver, log).solve(start)


class _Rest(NamedTuple):
    """Where a creep ended."""

    change: Array
    residual: Array
    stiffness: NodalMatrix


class Relaxation:
    """Of one step. It leaves `step` at its solution, as `iterate` does."""

    def __init__(self, step: StepResidual, settings: IterationSettings, solver: LinearSolver, log: Log) -> None:
        self.step, self.solver, self.log = step, solver, log
        self.settings = settings._replace(iterations=_ITERATIONS * settings.iterations)
        self.system = step.system
        self.elastic = self.system.reduce(self.system.initial_stiffness)
        self.number, self.is_settled = 0, False

    def solve(self, start: Array) -> None:
        step, drag = self.step, _FIRST_DRAG
        rest = _Rest(start, step.residual(start), step.stiffness())
        far, path = _FAR * self._elastic_reach(), list[tuple[float, float]]()
        while self.number < self.settings.iterations and drag < _GREATEST_DRAG:
            first, following = self.number, self._creep(rest, drag)
            if self.is_settled:
                return
            if following is None:
                drag *= _FIRMING
                continue
            move, rest = following.change - rest.change, following
            drag = max(drag / _EASING[self.number - first - 1], _LEAST_DRAG)
            self._commit()
            path.append((self._norm(rest.change - start), float(rest.residual @ move) / self._norm(move)))
            if path[-1][0] > far and _is_steady(np.array(path)):
                raise Collapse(step.motion.displacement, step.states, self.system.describe(int(np.abs(move).argmax())))
        raise failure(f"no convergence in {self.number} iterations of viscous relaxation", rest.residual)

    def _creep(self, rest: _Rest, drag: float) -> _Rest | None:
        step, (change, unbalanced, stiffness) = self.step, rest
        for attempt in range(len(_EASING)):
            self.number += 1
            try:
                self.solver.factor(step.tangent(stiffness + drag * self.system.initial_stiffness))
                change = change + (correction := self.solver.solve(unbalanced))
                residual = step.residual(change)
            except StepFailure:
                return None
            iteration = Iteration(self.number, largest(residual), largest(correction), remark=f"drag {drag:.1e}")
            self.log(iteration)
            # A correction that the drag has held back is no sign of convergence, so only a residual counts.
            self.is_settled = step.is_round_off(iteration.residual, iteration.correction) or (
                bool(self.settings.residual_tolerance) and is_converged(iteration, self.settings)
            )
            before, unbalanced = np.linalg.norm(unbalanced), residual - drag * (self.elastic @ (change - rest.change))
            left = np.linalg.norm(unbalanced)
            if self.is_settled or not np.isfinite(left) or (attempt and left > before):
                return None
            stiffness = step.stiffness()
            if left <= _ROUGHLY * np.linalg.norm(rest.residual):
                return _Rest(change, residual, stiffness)
        return None

    def _commit(self) -> None:
        """Only soils do. Whatever else has a history, such as creep in real time, still takes the step whole."""
        step, states = self.step, list(self.step.start.states)
        for part in self.system.nonlinear:
            if any(getattr(material, "frictional", False) for material in materials_of(self.system, part)):
                kept = {name: states[part.number][name] for name in getattr(part.batch, "history_in_time", ())}
                states[part.number] = step.states[part.number] | kept
        step.start = replace(step.start, states=states)

    def _elastic_reach(self) -> float:
        """The size of the elastic displacement that the loads, or the present motion of the supports, would bring."""
        step, reduce = self.step, self.system.constraints.reduce
        self.solver.factor(self.elastic)
        loads = np.column_stack([reduce(step.applied), reduce(step.internal)])
        imposed = step.predicted.displacement * self.system.constraints.restrained
        energies = [
            *np.vecdot(loads.T, self.solver.solve(loads).T),
            imposed @ (self.system.initial_stiffness @ imposed),
        ]
        return float(np.sqrt(np.abs(energies).max()))

    def _norm(self, move: Array) -> float:
        return float(np.sqrt(abs(move @ (self.elastic @ move)))) or np.inf


def _is_steady(path: Array) -> bool:
    """Each row is the distance flowed, and the force that drove the last creep."""
    distances, forces = path.T
    earlier = np.flatnonzero(distances <= distances[-1] / 2)
    return bool(earlier.size and forces[earlier[-1] :].min() > 0 and forces[-1] >= _STEADY * forces[earlier[-1]])
