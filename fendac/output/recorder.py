"""Gathering a run into its `Results`, and writing summary.json and results.npz."""

import json
import re
from array import array
from copy import deepcopy
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

from fendac.analysis.job import Findings, Job
from fendac.analysis.observer import Observer
from fendac.analysis.solution_state import Motion, SolutionState
from fendac.arrays import Array
from fendac.assembly.loads.shown_loads import shown_loads
from fendac.cards.diagnostics import Severity
from fendac.files import replace_text
from fendac.output import folder as names
from fendac.output.archive import write_archive
from fendac.output.fields.frame import Framer
from fendac.output.fields.writer import bare_mesh, series_time
from fendac.output.history import HistoryTable
from fendac.output.loading import Stored, outputs_in, read_stage, results_from
from fendac.output.results import FORMAT, Output, Results
from fendac.output.traces.recorder import Traces
from fendac.solvers.nonlinear.interface import Iteration

_MOST_ROWS = 1000


class Recorder(Observer):
    """It comes last among the observers. A stage is saved as soon as it ends, so that it outlives a kill."""

    def __init__(self, folder: Path | None, history: HistoryTable, keeps_fields: bool = True) -> None:
        self.keeps_fields = keeps_fields
        self.folder = folder
        self.history = history
        self.convergence = array("d")
        self.shapes: list[Array] = []
        self.tables: dict[str, tuple[str, dict[str, list]]] = {}
        self.last: SolutionState | None = None
        self.kept: list[SolutionState] = []
        self.step = 0
        self.stages: list[Stored | None] = []
        self.outputs: list[Output] = []  # of the stages that have ended, if there is no folder
        self.begun: tuple[int, int] | None = None  # the iterations, and the size of `convergence`, before this stage

    def start(self, job: Job) -> None:
        self.last, self.traces = job.resumed, Traces(job.resumed)
        if self.folder and job.stage and job.resumed:
            self.stages = [read_stage(self.folder, number + 1) for number in range(job.stage.index)]
            if None in self.stages:
                job.report.warning(f"{names.stage_file(self.stages.index(None) + 1)} is missing or damaged")

    def begin_stage(self, job: Job) -> None:
        self.last = None if job.stage and job.stage.procedure.perturbs else job.state
        self.shapes, self.tables, self.kept, self.traces = [], {}, [], Traces(self.last)
        self.begun = job.summary["iterations"], len(self.convergence)

    def end_stage(self, job: Job) -> None:
        assert job.stage is not None and self.begun is not None
        (iterations, first), number, self.begun = self.begun, job.stage.index + 1, None
        summary = job.summary | {"iterations": job.summary["iterations"] - iterations}
        summary |= {"stage": number, "name": job.stage.record.name, "procedure": job.stage.procedure.title}
        if self.folder and job.resumed and self.last is job.resumed:  # it may have ended before the restart
            saved = read_stage(self.folder, number)
            if saved and all(_summary_of(saved)[key] == summary[key] for key in ("status", "steps")):
                self.stages.append(saved)
                return
        arrays = self._arrays(job, first) | {"summary": np.array(json.dumps(summary))}
        self.stages.append(arrays)
        if self.folder:
            write_archive(self.folder / names.stage_file(number), FORMAT, arrays)
        else:
            self.outputs += self._in_memory(job, number)

    def before_step(self, solution: SolutionState, time: float) -> None:
        self.step = solution.step + 1

    def iteration(self, iteration: Iteration) -> None:
        self.convergence.extend((self.step, iteration.number, iteration.residual))

    def after_step(self, solution: SolutionState) -> None:
        if solution.kind in ("mode", "mechanism"):
            self.shapes.append(solution.system.by_node(solution.shown.displacement))
        else:
            self.last = solution
        if solution.kind == "step":
            self.traces.add(solution)

    def output(self, solution: SolutionState) -> None:
        if not self.folder:
            self.kept = [*self.kept, solution] if self.shapes else [solution]

    def findings(self, findings: Findings) -> None:
        """Short tables are kept for the report. Of those that every step repeats, the latest."""
        columns = findings.columns
        if "element" not in columns and all(len(column) <= _MOST_ROWS for column in columns.values()):
            listed = {name: np.asarray(column, object).tolist() for name, column in columns.items()}
            self.tables[re.sub(r"(step|mode) \d+", "", findings.title)] = findings.title, listed

    def finish(self, job: Job) -> None:
        if self.begun:
            self.end_stage(job)
        self.arrays = self._arrays(job)
        if self.folder:
            write_archive(self.folder / names.ARRAYS, FORMAT, self.arrays)
        stages = {"stages": [_summary_of(stage) if stage else None for stage in self.stages]} if self.stages else {}
        self.summary = json.dumps(_summary(job) | stages, indent=1)
        if self.folder:
            replace_text(self.folder / names.SUMMARY, self.summary + "\n")

    def results(self, job: Job) -> Results:
        """Of the finished job. They are plain data, which share nothing with it or its model."""
        history = self.history.arrays()
        if self.folder:
            outputs = outputs_in(self.folder, history, len(self.stages))
        else:
            outputs = self.outputs or self._in_memory(job)
        return results_from(json.loads(self.summary), history, self.arrays, outputs, self.stages)

    def _in_memory(self, job: Job, stage: int = 0) -> list[Output]:
        outputs, framer = [], None
        for solution in self.kept or [bare_mesh(job)] if self.keeps_fields else ():
            framer = framer or Framer(solution.system)
            frame = framer.frame(solution)
            parted = framer.unaveraged(solution, frame)
            frames = partial(deepcopy, frame), partial(deepcopy, parted) if parted else None
            outputs.append(Output(solution.kind, solution.step, series_time(solution), *frames, stage))
        return outputs

    def _arrays(self, job: Job, first_iteration: int = 0) -> dict[str, Array]:
        system, rest = job.system, np.zeros(job.system.size)
        motion, reaction = (self.last.shown, self.last.reaction) if self.last else (Motion.still(rest), rest)
        vectors = motion._asdict() | {"reaction": reaction}
        time = system.model.controls.end_time if not self.last else self.last.load_time or self.last.time
        for kind, by_function in zip(("forces", "motions"), shown_loads(system, time), strict=True):
            vectors |= {f"{kind}_{max(number, 0)}": by_function[number] for number in sorted(by_function)}
        arrays = {name: system.by_node(vector).copy() for name, vector in vectors.items()}
        arrays |= self.traces.arrays(job.model)
        return arrays | {
            "displacement": self.shapes[0].copy() if self.shapes else arrays["displacement"],
            "modes": np.reshape(self.shapes, (-1, *job.model.restraints.shape)),
            "coordinates": system.context.coordinates.copy(),
            "directions": np.array(system.direction_names),
            "restraints": job.model.restraints.copy(),
            "convergence": np.reshape(self.convergence[first_iteration:], (-1, 3)),
            "node_labels": job.model.label(np.arange(job.model.node_count)),
            "element_labels": job.model.element_labels,
            "tables": np.array(json.dumps(dict(self.tables.values()), default=str)),
        }


def _summary_of(stage: Stored) -> dict[str, Any]:
    return json.loads(str(stage["summary"]))


def _summary(job: Job) -> dict[str, Any]:
    return job.summary | {
        "deck": job.model.path.name if job.model.path else None,
        "groups": [
            {"type": group.number, "name": group.title, "elements": len(group), "materials": len(group.materials)}
            for group in job.model.groups
        ],
        "warnings": [str(entry).splitlines()[0] for entry in job.report.of(Severity.WARNING)],
        "notes": [entry.message for entry in job.report.of(Severity.NOTE)],
        "seconds": job.clock.seconds(),
    }
