"""The factor of safety of any job: the job, with strength reduction as its last stage."""

from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path

from fendac.analysis.stepping.timekeeping import reached_end, step_length, time_after
from fendac.errors import FendacError
from fendac.model.controls import Mode, Problem
from fendac.model.mesh import Selection
from fendac.model.model import Model
from fendac.model.stages.procedures import Dynamic, Procedure, Static, Transient
from fendac.model.stages.safety import StrengthReduction
from fendac.model.stages.stage import Stage
from fendac.output.results import Results
from fendac.preparation import checked_model


def safety(
    model: Model | str | Path,
    out: str | Path | None = None,
    *,
    solver: str | None = None,
    threads: int | None = None,
    parameters: Mapping[str, float | str] | None = None,
) -> Results:
    """Run a job, then reduce the strength of its soil until it collapses. The arguments are those of `run`.

    `summary["factor_of_safety"]` may be below 1, and is None if nothing collapses. Raises `SolutionError` if the
    iteration fails before it finds a collapse.
    """
    from fendac.api.run import run

    return run(with_strength_reduction(model, parameters), out, solver=solver, threads=threads)


def with_strength_reduction(
    source: Model | str | Path,
    parameters: Mapping[str, float | str] | None,
    tolerance: float | None = None,
    on: Selection = None,
) -> Model:
    """A job without stages first becomes one stage. One that ends in a strength reduction gains no other."""
    model, report = checked_model(source, to_run=True, parameters=parameters)
    report.raise_errors()
    stages = list(model.stages) or [Stage(procedure=_as_procedure(model), ramp=False)]
    if not isinstance(procedure := stages[-1].procedure, StrengthReduction):
        stages.append(Stage(name="safety", procedure=(procedure := StrengthReduction())))
    procedure = procedure if tolerance is None else replace(procedure, tolerance=tolerance)
    stages[-1] = replace(stages[-1], procedure=procedure if on is None else replace(procedure, on=on))
    return replace(model, stages=stages)


def _as_procedure(model: Model) -> Procedure:
    controls = model.controls
    if controls.mode is not Mode.SOLVE or controls.restart:
        cause = "is a restart" if controls.restart else f"has MODE {controls.mode.value}"
        raise FendacError(f"a factor of safety needs a job that loads the ground from its start, but this one {cause}")
    end = controls.start_time
    for _ in range(controls.steps):
        end = time_after(end, 1, step_length(model, end))
        if reached_end(model, end):
            end = controls.end_time
            break
    duration, step, lumped = end - controls.start_time, controls.time_step, controls.lumped_mass
    if controls.problem is Problem.STATIC:
        return Static(duration=duration, first_step=step)
    if controls.problem is Problem.DIFFUSION:
        return Transient(duration=duration, first_step=step, alpha=controls.alpha, lumped_mass=lumped)
    newmark = Dynamic(gamma=controls.alpha, beta=controls.beta, lumped_mass=lumped, prescribed=controls.prescribed)
    return replace(newmark, duration=duration, first_step=step)
