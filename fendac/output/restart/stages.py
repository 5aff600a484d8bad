"""What restart.npz adds for a job in stages, and finding the place in such a job at which to go on."""

import zlib
from dataclasses import replace
from typing import Any

import numpy as np

from fendac.analysis.job import Job
from fendac.analysis.solution_state import SolutionState
from fendac.analysis.stage import ActiveStage
from fendac.arrays import Array
from fendac.assembly.system import System
from fendac.errors import FendacError
from fendac.model.controls import Problem
from fendac.model.stages.cohorts import cohorts_of
from fendac.model.stages.setting import Start
from fendac.output.restart.material_data import checksums_of


def stage_contents(stage: ActiveStage) -> tuple[dict[str, Any], dict[str, Array]]:
    """The facts and the arrays from which a stage is set up again."""
    facts = {"starts": [(start.time, start.load_time) for start in stage.starts], "setting": _fingerprint(stage)}
    starts = np.array([start.displacement for start in stage.starts])
    shift = stage.starts[-1].shift
    return facts, {"stage_starts": starts, "fading": stage.fading} | ({} if shift is None else {"imperfection": shift})


def saved_system(job: Job, facts: dict[str, Any], arrays: dict[str, Array]) -> System:
    """The system that the saved state belongs to. If that is a stage's, the job enters it."""
    if job.stage is None:
        if "starts" in facts:
            raise FendacError("the run that is to be continued was in stages, but this model has none")
        return job.system
    whole = job.stage.whole
    if "starts" not in facts:
        controls = replace(whole.controls, problem=Problem(facts["problem"]))
        plain = replace(whole, stages=[], controls=controls)
        return job.system.maker(plain, job.report, cohorts=cohorts_of(whole))
    if len(facts["starts"]) > len(whole.stages):
        raise FendacError(f"the run stopped in stage {len(facts['starts'])}, but this model has {len(whole.stages)}")
    pairs = zip(facts["starts"], arrays["stage_starts"], strict=True)
    shift = arrays.get("imperfection")
    starts = [Start(time, displacement, load_time, shift) for (time, load_time), displacement in pairs]
    stage = ActiveStage(whole, starts, job.report, job.system.maker)
    if changed := [name for name, value in _fingerprint(stage).items() if facts["setting"][name] != value]:
        hint = "keep the stages that have begun, and make the change in a further one"
        raise FendacError(f"{stage.heading} has other {changed[0]} than when it stopped\n  hint: {hint}")
    stage.fade(arrays["fading"])
    job.enter(stage)
    return stage.system


def begin_stages_from(job: Job, saved: SolutionState) -> None:
    """A run that had no stages is the state before the first."""
    assert job.stage is not None
    start = Start(saved.time, saved.system.by_node(saved.motion.displacement), saved.time)
    job.enter(ActiveStage(job.stage.whole, [start], job.report, job.system.maker, saved))


def _fingerprint(stage: ActiveStage) -> dict[str, Any]:
    setting = stage.setting
    return {
        "procedure": stage.procedure.title,
        "elements": zlib.crc32(np.array([setting.present, setting.birth_of], "<i8").tobytes()),
        "supports": zlib.crc32(setting.restraints.tobytes()),
        "materials": checksums_of({"materials": setting.materials, "elements": setting.material_of}),
    }
