"""A job in stages: each stage's driver in turn, from the state that the one before has left."""

from collections.abc import Callable, Mapping
from typing import Any

from fendac.analysis.imperfection import with_imperfections
from fendac.analysis.job import Job
from fendac.analysis.stage import ActiveStage
from fendac.analysis.stepping.initial_conditions import after_change_of_problem
from fendac.errors import SolutionError
from fendac.model.controls import Problem
from fendac.model.stages.procedures import Static
from fendac.model.stages.safety import StrengthReduction
from fendac.model.stages.setting import Start


def solve_stages(job: Job, drivers: Mapping[Any, Callable[[Job], None]]) -> None:
    """It starts with `job.stage`, and stops early if a stage finds its limit."""
    assert job.stage is not None
    stage = job.stage
    while True:
        try:
            with job.report.about(stage.heading):
                _solve_stage(job, stage, drivers[stage.procedure.driver])
        except SolutionError as failure:
            if not (_precedes_safety(stage) and job.state and job.state.system is stage.system):
                raise SolutionError(f"{stage.heading}: {failure}") from failure.__cause__
            job.report.warning(f"{stage.heading} does not reach its end: {str(failure).splitlines()[0]}")
            job.summary["status"] = "limit"
            job.tell("end_stage", job)
        if job.summary["status"] == "limit" and _precedes_safety(stage):
            job.summary["status"] = "completed"
        if job.summary["status"] != "completed" or stage.is_last:
            return
        with job.clock("setup"), job.report.about(stage.whole.stages[stage.index + 1].heading(stage.index + 1)):
            starts = [
                *stage.starts,
                with_imperfections(_next_start(job, stage), stage.whole, stage.index + 1, job.modes),
            ]
            stage = ActiveStage(stage.whole, starts, job.report, job.system.maker, job.state)
        job.enter(stage)


def _precedes_safety(stage: ActiveStage) -> bool:
    """Then loads that the ground cannot carry only mean a factor of safety below 1."""
    following = None if stage.is_last else stage.whole.stages[stage.index + 1].procedure
    return isinstance(stage.procedure, Static) and isinstance(following, StrengthReduction)


def _solve_stage(job: Job, stage: ActiveStage, driver: Callable[[Job], None]) -> None:
    is_under_way = job.resumed is not None and job.resumed.system is stage.system
    if not stage.procedure.perturbs and not is_under_way:
        with job.explaining("at its start"), job.clock("assemble"):
            job.state = stage.take_over()
            if job.state and stage.before and job.model.controls.problem is not Problem.STATIC:
                before = stage.before.system.model.controls.problem
                job.state = after_change_of_problem(job.state, before, job.model.controls.time_step)
    job.tell("begin_stage", job)
    _show_seepage(job, stage)
    driver(job)
    job.tell("end_stage", job)
    if stage.procedure.perturbs:
        job.state = stage.before


def _show_seepage(job: Job, stage: ActiveStage) -> None:
    for load in stage.record.loads:
        if hasattr(load, "inflows"):
            job.summary["inflow"] = inflows = load.inflows(stage.system.site)
            job.show("steady seepage", {"boundary": list(inflows), "inflow": list(inflows.values())}, True)


def _next_start(job: Job, stage: ActiveStage) -> Start:
    if (state := job.state) is None:
        return stage.starts[-1]
    return Start(
        state.time, state.system.by_node(state.motion.displacement), state.time_of_loads, stage.starts[-1].shift
    )
