"""An optimization from end to end: check, search, and run the best design as a plain run would."""

from collections.abc import Callable, Iterator, Mapping
from contextlib import closing, contextmanager, nullcontext, suppress
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from fendac import pipeline
from fendac.analysis.job import Job
from fendac.analysis.observer import Observer
from fendac.arrays import Array
from fendac.design.optimization.checkpoint import PICTURE, Checkpoint, Journal
from fendac.design.optimization.mma import Search, Spent
from fendac.design.optimization.problem import Trial
from fendac.design.optimization.select_problem import problem_of
from fendac.errors import FendacError, SolutionError
from fendac.model.model import Model
from fendac.output.folder import claimed
from fendac.output.ownership import OF_A_RUN, OF_A_SEARCH, require_ours
from fendac.output.results import Results
from fendac.plugins.loaded import blaming
from fendac.preparation import Options, prepare
from fendac.threads import heeding_threads

ANALYSES = 1000


@dataclass(eq=False)
class Optimum:
    model: Model  # with the best design in its groups
    results: Results  # of a plain run of that model
    converged: bool  # if not, the analyses ran out first
    history: dict[str, Array]  # one row an analysis, as in optimization.csv


@heeding_threads
@blaming()
def optimize(
    model: Model | str | Path,
    out: str | Path | None = None,
    *,
    radius: float | None = None,
    minimum: float | None = None,
    analyses: int = ANALYSES,
    resume: bool = False,
    solver: str | None = None,
    threads: int | None = None,
    auto_step: bool | None = None,
    parameters: Mapping[str, float | str] | None = None,
    progress: Callable[[dict[str, float]], None] | None = None,
) -> Optimum:
    """Optimize the volume fractions of a model with TOPOLOGY, or size its ground structure.

    The model is not changed, and files are written only if `out` names a folder. `progress` is given each
    row of the history. Raises `DeckError` for bad data, and `SolutionError` if no design meets the limits.
    """
    folder, options = None if out is None else Path(out), Options(solver, threads, auto_step)
    if analyses < 1:
        raise FendacError(f"an optimization needs at least 1 analysis, not {analyses}")
    if resume and folder is None:
        raise FendacError("to resume, give the folder of the optimization that was stopped")
    job = prepare(model, options._replace(parameters=parameters))
    checkpoint = Checkpoint.read(folder) if resume and folder else None
    if checkpoint:
        radius = checkpoint.radius if radius is None else radius
        minimum = checkpoint.minimum if minimum is None else minimum
    problem = problem_of(job, radius or 0.0, minimum)
    journal = Journal(problem, folder, radius or 0.0, minimum)
    journal.history = checkpoint.history if checkpoint else {}

    def watch(trial: Trial, best: Trial) -> None:
        with job.interrupts:
            row = journal.add(trial, best)
        if progress:
            progress(row)

    search, converged = Search(problem, analyses, watch), False
    start = checkpoint.restore(problem) if checkpoint else problem.start()
    with closing(problem), _kept_whatever_happens(job, search, journal), suppress(Spent):
        search.run(start)
        converged = True
    outcome = _Outcome(search.best, converged, list(problem.faults(search.best)), len(journal), job)
    best = problem.model_at(search.best.point)
    results = pipeline.execute(best, folder, options._replace(observers=[outcome]))
    if outcome.faults:
        hint = "loosen the limits" if converged else "the analyses ran out, so resume the search"
        raise SolutionError(f"no design was found within the limits: {'; '.join(outcome.faults)}\n  hint: {hint}")
    return Optimum(best, results, converged, journal.arrays())


@contextmanager
def _kept_whatever_happens(job: Job, search: Search, journal: Journal) -> Iterator[None]:
    """Hold the folder, and leave the best design there however the search ends."""
    folder, problem = journal.folder, search.problem
    with claimed(folder) if folder else nullcontext(), job.interrupts.caught(), np.errstate(all="ignore"):
        if folder:
            require_ours(folder, OF_A_RUN, OF_A_SEARCH)
        try:
            yield
        finally:
            if folder and search.has_begun and len(journal):
                from fendac.design.optimization.plot import draw_design

                with job.interrupts:
                    journal.save(search.best)
                model = problem.model_at(search.best.point)
                draw_design(folder / PICTURE, problem.variables, model, journal.arrays(), problem.objective)


@dataclass
class _Outcome(Observer):
    """Tells the final run's summary and listing how its design was found."""

    best: Trial
    converged: bool
    faults: list[str]
    analyses: int
    searched: Job

    def start(self, job: Job) -> None:
        for entry in self.searched.report:
            job.report.add(entry)
        for remark in self.best.remarks:
            job.report.warning(remark)
        status = "infeasible" if self.faults else "converged" if self.converged else "stopped"
        job.summary["optimization"] = {"status": status, "analyses": self.analyses, **self.best.figures}
        job.report.note(f"this is the best design of an optimization: {status} after {self.analyses} analyses")
