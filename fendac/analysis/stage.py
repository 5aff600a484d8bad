"""One stage of a running job, and how it takes over the state that the stage before has left."""

from collections.abc import Sequence
from copy import copy
from dataclasses import replace
from functools import cached_property

import numpy as np

from fendac.analysis.diagnostics.lever_arms import LeverWatch
from fendac.analysis.solution_state import Motion, SolutionState, StepMemory
from fendac.arrays import Array, State
from fendac.assembly.loads.followers import following_force
from fendac.assembly.loads.vectors import Loads
from fendac.assembly.point_fields.prestress import at_temperature, warn_of_lost_stress
from fendac.assembly.stages import stage_system
from fendac.assembly.system import System, SystemMaker
from fendac.cards.diagnostics import Diagnostics
from fendac.checks.critical_time_step import fit_step
from fendac.materials.material import Conditions
from fendac.model.model import Model
from fendac.model.stages.setting import Setting, Start
from fendac.model.stages.staging import (
    modal_stage_before,
    preloaded_model,
    setting_before_stages,
    setting_of,
    stage_model,
)


class ActiveStage:
    """`starts` says where each stage up to this one began, which is enough to set it up again at a restart.

    The forces that removed elements and released supports exerted do not vanish at once. They become a load,
    `fading`, which the stage's ramp takes away.
    """

    def __init__(
        self,
        whole: Model,
        starts: Sequence[Start],
        report: Diagnostics,
        make: SystemMaker,
        before: SolutionState | None = None,
        system: System | None = None,
    ) -> None:
        """`before` is the state to take over, if there is one yet. The data check may lend its `system`."""
        self.whole, self.starts, self.before = whole, list(starts), before
        self.index = len(starts) - 1
        self.record = whole.stages[self.index]
        self.is_last = len(starts) == len(whole.stages)
        self.procedure = self.record.procedure
        self.heading = self.record.heading(self.index)
        self.setting = _replayed(whole, starts)
        model, earlier = stage_model(whole, self.record, self.setting), before.system if before else None
        self.system = system or stage_system(whole, model, self.setting, report, make, earlier)
        if system is None:
            fit_step(self.system, self.procedure, Diagnostics())  # the data check has said what there is to say
        self.fading = np.zeros(self.system.size)

    def fade(self, force: Array) -> None:
        self.fading = force
        if self.record.ramps and force.any():
            self.system.loads.add_force(force, self.setting.ramp.complement())

    def take_over(self) -> SolutionState | None:
        """The state before, on this stage's elements and supports. None means that nothing has happened yet."""
        system, before = self.system, self.before
        if before is None:
            if self.whole.initial_stresses:
                self.fade(_of_elements(_virgin(system)) * ~system.constraints.restrained)
            return None
        solution = _carried(before, system)
        if self.record.ramps:
            inherited = stage_model(self.whole, self.record, self.setting, self.setting.inherited)
            loads = Loads(inherited, system, system.constraints, Diagnostics())
            released = before.system.constraints.supported & ~system.constraints.supported
            inherited_force = loads.force_on(system, solution.motion.displacement, before.time)
            lost = (_of_elements(solution) - inherited_force) - (before.internal - before.applied)
            is_force = np.tile(np.not_equal(system.direction_names, "temperature"), system.node_count)
            let_go = self.whole.turned(self.whole.turned(before.reaction) * released, back=True)
            self.fade((lost + let_go) * is_force * (system.constraints.touched | system.constraints.linked))
        solution.applied = system.loads.force(solution.time)
        return solution

    @property
    def preload(self) -> str:
        """What a perturbation takes from its state. A sum of modes takes what the modes did."""
        index = modal_stage_before(self.whole, self.record)
        return getattr(self.procedure if index is None else self.whole.stages[index].procedure, "preload", "tangent")

    @property
    def is_preloaded(self) -> bool:
        is_warm = any(group.feels_temperature for group in self.whole.groups)
        return self.before is not None or bool(self.whole.initial_stresses) or is_warm

    @cached_property
    def base(self) -> SolutionState:
        """The state that a perturbation linearizes about. Its system has the same equations as the stage's own."""
        own, model = self.system, preloaded_model(self.whole, self.record, self.setting)
        setting = copy(self.setting)
        setting.group_loads = setting.inherits_group_loads
        system = stage_system(self.whole, model, setting, own.report, own.maker, own)
        system.unsymmetric = own.unsymmetric  # modes need the symmetric part of a load's stiffness
        if self.before is None or self.preload == "none":
            return _virgin(system)
        LeverWatch(system, linearizing=True).check(self.before)
        return _carried(self.before, system)


def _replayed(whole: Model, starts: Sequence[Start]) -> Setting:
    before = setting = setting_before_stages(whole)
    for stage, start in zip(whole.stages, starts, strict=False):
        setting = setting_of(whole, stage, before, start)
        before = before if stage.procedure.perturbs else setting
    return setting


def _of_elements(solution: SolutionState) -> Array:
    """The internal force, less the share of the loads that follow the solution."""
    parts, displacement = solution.system.nonlinear, solution.motion.displacement
    return solution.internal + following_force(parts, displacement, solution.states, Conditions(solution.time))


def _virgin(system: System) -> SolutionState:
    rest, conditions = np.zeros(system.size), Conditions(system.model.controls.start_time)
    internal, states = system.internal_force(rest, system.initial_states(), conditions, matrix_free=True)
    return SolutionState(system, 0, conditions.time, Motion.still(rest), states, internal, rest, conditions)


def _carried(before: SolutionState, system: System) -> SolutionState:
    displacement, conditions = before.motion.displacement, Conditions(before.time)
    internal, states = system.internal_force(displacement, _carried_states(before, system), conditions)
    memory = StepMemory(peak_force=before.memory.peak_force)
    taken = replace(before, system=system, states=states, internal=internal, increment=None, memory=memory)
    taken.load_time, taken.point_fields, taken.cell_fields = None, {}, {}
    return taken


def _carried_states(before: SolutionState, system: System) -> list[State]:
    """A batch keeps its history. One that has just been added starts afresh."""
    earlier = {part.key: part for part in before.system.parts if part.key is not None}
    states, unknowns = [], system.by_node(before.motion.displacement)
    for part in system.parts:
        if (old := earlier.get(part.key)) is None:
            states.append(at_temperature(system.model, part, part.batch.initial_state(), unknowns))
        elif old.material is part.material:
            states.append(before.states[old.number])
        else:
            displacement, conditions = part.own(before.motion.displacement), Conditions(before.time)
            given = part.batch.continued_state(old.batch, displacement, before.states[old.number], conditions)
            if "initial_temperature" not in before.states[old.number]:
                given = at_temperature(system.model, part, given, unknowns)
            held = part.batch.respond(displacement, given, conditions).state
            warn_of_lost_stress(system.model, part, given, held, "the stress left to the new material", system.report)
            states.append(given)
    return states
