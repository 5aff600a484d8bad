"""A stage of strength reduction: the factor of safety, the path to it, and the slip surface."""

from collections.abc import Callable, Iterable
from copy import copy
from dataclasses import replace
from typing import Any

import numpy as np

from fendac.analysis.diagnostics.solution_warnings import warn_if_locking
from fendac.analysis.job import Job
from fendac.analysis.solution_state import Motion, SolutionState
from fendac.analysis.stage import ActiveStage
from fendac.analysis.stepping.initial_conditions import initial_solution
from fendac.analysis.stepping.predictor_corrector import Stepper
from fendac.analysis.stepping.relaxation import Collapse
from fendac.analysis.stepping.strength_reduction import GREATEST_FACTOR, SafetySearch
from fendac.arrays import Array
from fendac.assembly.point_fields.weakening import Weakening, materials_of, weakened_parts
from fendac.assembly.system import System
from fendac.cards.diagnostics import some
from fendac.elements.batch import Part
from fendac.elements.isoparametric.mapping import volume_mean
from fendac.errors import SolutionError
from fendac.materials.numerics import voigt
from fendac.materials.plasticity.base import Plasticity
from fendac.materials.plasticity.radial_return import RadialReturn
from fendac.model.stages.procedures import Static
from fendac.model.stages.safety import StrengthReduction

_LARGE_MOTION = 0.1  # of the model's size


def reduce_strength(job: Job) -> None:
    assert job.stage is not None and isinstance(procedure := job.stage.procedure, StrengthReduction)
    start, time = _starting_point(job, job.stage)
    parts = weakened_parts(start.system, procedure.on)
    _say_what_is_weakened(start.system, parts, is_chosen=procedure.on is not None)
    soil, trials = Weakening(start.system, parts), copy(job)
    trials.system, trials.model = soil.system, soil.system.model
    stepper = Stepper(trials)
    stepper.relaxes = True
    search = SafetySearch(stepper, start, soil, time, procedure.tolerance)
    try:
        solution: SolutionState | None = search.first_equilibrium(replace(start, step=0), 1.0)
        while solution:
            last = replace(solution, kind="trial", time=search.stable, load_time=time, increment=None)
            last.columns = {"greatest_displacement": _sizes(last, start.motion.displacement).max()}
            job.publish(last, with_fields=False)
            solution = search.advance(solution)
    finally:
        job.summary["solver"] = stepper.solver_name()
        stepper.solver.release()
    if isinstance(search.failure, Collapse):
        _add_slip_surface(last, search.failure)
    soil.factor = search.stable
    job.tell("output", last)
    warn_if_locking(trials, seeks_limit=True)
    _conclude(job, search, last)
    if time > start.time:  # the stage before did not reach its end, so no later one can start
        job.summary["status"] = "limit"


def _starting_point(job: Job, stage: ActiveStage) -> tuple[SolutionState, float]:
    """The last state, at rest under static loads, and the time at which those are to stand."""
    before = stage.before
    if before and before.load_time is None and before.time < (end := before.system.model.controls.end_time):
        return before, end
    static = replace(stage.record, procedure=Static(), ramp=False)
    whole = replace(stage.whole, stages=[*stage.whole.stages[: stage.index], static])
    with job.explaining("at its start"), job.clock("setup"):
        held = ActiveStage(whole, stage.starts, job.report, job.system.maker, before)
        start = held.take_over() or initial_solution(held.system, 1.0)
    return replace(start, motion=Motion.still(start.motion.displacement)), start.time


def _say_what_is_weakened(system: System, parts: list[Part], is_chosen: bool) -> None:
    def groups(which: Iterable[Part]) -> str:
        return some(sorted({part.group + 1 for part in which}))

    def having(trait: Callable[[Any], bool]) -> list[Part]:
        return [part for part in system.parts if any(map(trait, materials_of(system, part)))]

    system.report.note(f"the strength of group {groups(parts)} is reduced")
    if is_chosen:
        return
    weakened = {part.number for part in parts}
    metals = [part for part in having(lambda own: isinstance(own, RadialReturn)) if part.number in weakened]
    if 0 < len(metals) < len(parts):
        hint = "if it is steel, name the set of the soil alone: --on, or the stage's own option"
        system.report.warning(f"the von Mises material of group {groups(metals)} is weakened as a clay", hint=hint)
    kept = (part for part in having(_has_strength) if part.number not in weakened)
    if solids := [part for part in kept if system.model.groups[part.group].is_continuum]:
        system.report.warning(f"group {groups(solids)} keeps its full strength: its model has no rule for reducing it")


def _has_strength(material: Any) -> bool:
    """Cam-clay is no `Plasticity`, and a thermal material holds others."""
    inner = getattr(material, "materials", [material])
    return any(isinstance(own, Plasticity) or getattr(own, "frictional", False) for own in inner)


def _translations(solution: SolutionState, datum: Array) -> Array:
    system = solution.system
    return system.by_node(solution.motion.displacement - datum)[:, : system.model.dimensions]


def _sizes(solution: SolutionState, datum: Array) -> Array:
    return np.linalg.norm(_translations(solution, datum), axis=1)


def _add_slip_surface(last: SolutionState, collapse: Collapse) -> None:
    """The flow beyond the last equilibrium has no size of its own, so each of its fields is scaled to 1."""
    flowed, shears = replace(last, motion=Motion.still(collapse.displacement), states=collapse.states), {}
    for number, group in enumerate(last.system.model.groups):
        if group.is_continuum and "strain" in (sample := last.sample(number)).fields:
            strain = (flowed.sample(number).fields["strain"] - sample.fields["strain"]) / voigt.ENGINEERING
            volumes = sample.volumes + ~sample.volumes.any(axis=1, keepdims=True)  # absent elements have none
            shears[number] = volume_mean(volumes, voigt.norm(voigt.deviator(strain)))
    greatest = max(values.max() for values in shears.values()) or 1.0
    last.cell_fields["shear_strain_increment"] = {number: values / greatest for number, values in shears.items()}
    motion = _translations(flowed, last.motion.displacement) / _sizes(flowed, last.motion.displacement).max()
    last.point_fields["mechanism"] = np.pad(motion, ((0, 0), (0, 3 - motion.shape[1])))


def _conclude(job: Job, search: SafetySearch, last: SolutionState) -> None:
    stable, failing, collapsed = search.stable, search.failing, isinstance(search.failure, Collapse)
    job.summary["factor_of_safety"] = stable if collapsed else None
    job.summary["safety_bounds"] = [stable, failing if collapsed else None]
    if search.failure is None:
        hint = "soil that hardens without end, or is loaded only by prescribed motion, does not collapse"
        job.report.warning(f"nothing collapses up to a strength factor of {GREATEST_FACTOR:g}", hint=hint)
        return
    if not collapsed:
        message = f"the factor of safety is at least {stable:.4g}; beyond that no collapse is found, but"
        raise SolutionError(f"{message} {job.explain(search.failure).splitlines()[0]}")
    job.show("strength reduction", {"factor of safety": [f"{stable:.3f}"], "collapse at": [f"{failing:.3f}"]}, True)
    if failing > search.margin * stable:
        job.report.warning(f"between the factors {stable:.4g} and {failing:.4g} the iteration does not converge")
    if stable < 1:
        job.report.warning(f"the factor of safety is {stable:.3f}: the ground does not stand")
    if last.columns["greatest_displacement"].real > _LARGE_MOTION * np.ptp(job.model.coordinates, axis=0).max():
        hint = "hardening or elements that lock may hold up ground that has in effect failed: look at the histories"
        job.report.warning("at the factor of safety the ground has already moved a tenth of its size", hint=hint)
