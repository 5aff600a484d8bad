"""A run from end to end: prepare the job, attach its observers, and solve it."""

from collections.abc import Callable
from contextlib import nullcontext
from pathlib import Path
from typing import TypeVar

import numpy as np

from fendac.analysis import DRIVERS
from fendac.analysis.job import Job
from fendac.analysis.observer import Observer
from fendac.analysis.postprocessing.histories import Histories
from fendac.arrays import Array
from fendac.errors import PluginError, SolutionError
from fendac.keywords import is_keyword_input
from fendac.model.controls import Mode
from fendac.model.model import Model
from fendac.output import folder as names
from fendac.output.fields.writer import FieldFiles
from fendac.output.history import HistoryTable
from fendac.output.listing.writer import Listing
from fendac.output.readying import make_ready
from fendac.output.recorder import Recorder
from fendac.output.restart.state_file import RestartFile
from fendac.output.results import Results
from fendac.plugins.loaded import blaming, plugin_observers
from fendac.plugins.observer import UserObserver, Watching
from fendac.preparation import Options, prepare
from fendac.solvers import uses_ranks
from fendac.threads import limited_threads

Answer = TypeVar("Answer")


class _StoppedByPlugin(PluginError, SolutionError):
    """A plug-in failed once the solution was under way."""


def execute(source: Model | str | Path, folder: Path | None, options: Options) -> Results:
    """A failed or interrupted run writes all that it has, then raises."""
    return _run(source, folder, options, Recorder.results)


def execute_into(source: Model | str | Path, folder: Path, options: Options) -> None:
    """The same, for a caller that wants only the files."""
    _run(source, folder, options, lambda recorder, job: None)


def _run(
    source: Model | str | Path, folder: Path | None, options: Options, answer: Callable[[Recorder, Job], Answer]
) -> Answer:
    """The `answer` is taken while the folder is still held."""
    if uses_ranks(options.solver) and options.ranks is None:
        from fendac.parallel.ranks import led

        with limited_threads(options.threads or 1):  # the ranks fill the cores
            return led(lambda ranks: _run(source, folder, options._replace(ranks=ranks), answer))
    # Overflow in a diverging iterate is found and reported by the iteration itself.
    with np.errstate(all="ignore"), blaming():
        job = prepare(source, options, folder)
        with names.claimed(folder) if folder else nullcontext(), job.interrupts.caught():
            earlier = make_ready(job, folder, options.folder_is_default)
            recorder = _attach_observers(job, folder, earlier, options)
            _analyse(job)
            return answer(recorder, job)


def _attach_observers(job: Job, folder: Path | None, earlier: dict[str, Array], options: Options) -> Recorder:
    """Those that measure come before those that write."""
    history = HistoryTable(folder / names.HISTORY if folder else None, earlier)
    given = [*plugin_observers(), *options.observers]
    watching = [Watching(observer) if isinstance(observer, UserObserver) else observer for observer in given]
    job.observers = [*gauges(options.energy), *_studies(job, folder), *watching, history]
    if folder:
        job.observers += [FieldFiles(folder, earlier), Listing(folder / names.LISTING)]
        if job.mode is Mode.SOLVE or (job.stage and job.mode is not Mode.CHECK):
            job.observers.append(RestartFile(folder))
        if job.model.algorithm.draw_matrix:
            from fendac.output.pictures.matrix_picture import MatrixPicture

            job.observers.append(MatrixPicture(folder / names.MATRIX))
    recorder = Recorder(folder, history, options.keeps_fields)
    job.observers.append(recorder)
    return recorder


def gauges(energy: bool) -> list[Observer]:
    """The observers that measure the histories."""
    if not energy:
        return [Histories()]
    from fendac.analysis.postprocessing.energy import Energy

    return [Histories(), Energy()]


def _studies(job: Job, folder: Path | None) -> list[Observer]:
    """The further results that the control cards ask for."""
    studies: list[Observer] = []
    if job.mode is not Mode.CHECK and job.model.controls.estimate_error:
        from fendac.analysis.postprocessing.error_estimate import ErrorEstimate

        studies.append(ErrorEstimate())
    if job.mode is not Mode.CHECK and job.model.functionals:
        from fendac.design.sensitivity.observer import Sensitivities

        studies.append(Sensitivities(folder / names.GRADIENTS if folder else None))
    return studies


def _analyse(job: Job) -> None:
    try:
        job.tell("start", job)
        if job.model.controls.renumber:
            from fendac.analysis.renumbering import narrow_profile

            narrow_profile(job)
        with blaming():
            if job.stage and job.mode is not Mode.CHECK:
                from fendac.analysis.procedures.stages import solve_stages

                solve_stages(job, DRIVERS)
            else:
                DRIVERS[job.mode](job)
            for observer in job.observers:
                observer.conclude(job)
    except PluginError as failure:
        job.summary.update(status="failed", message=str(failure))
        job.tell("finish", job)
        raise _StoppedByPlugin(str(failure)) from failure.__cause__
    except SolutionError as failure:
        if is_keyword_input(job.model.path):
            from fendac.keywords.wording import reworded_failure

            failure.args = (reworded_failure(str(failure)),)
        job.summary.update(status="failed", message=str(failure))
        job.tell("finish", job)
        raise
    except KeyboardInterrupt:
        job.summary["status"] = "interrupted"
        job.tell("finish", job)
        raise
    job.tell("finish", job)
