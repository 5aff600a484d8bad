"""The four functions that a script needs."""

from collections.abc import Mapping, Sequence
from pathlib import Path

from fendac.analysis.observer import Observer
from fendac.deck.writing import write_deck
from fendac.errors import FendacError
from fendac.model.model import Model
from fendac.output.loading import load_results
from fendac.output.results import Results
from fendac.pipeline import execute
from fendac.plugins.loaded import blaming
from fendac.plugins.observer import UserObserver
from fendac.preparation import Options, checked_model
from fendac.threads import heeding_threads


def read(path: str | Path, *, parameters: Mapping[str, float | str] | None = None) -> Model:
    """The model in a deck. Raises `DeckError` with every fault; `model.remarks` holds the warnings on its cards.

    `parameters` overrule those of its PARAMETR module, by numbers or expressions.
    """
    return checked_model(path, to_run=False, parameters=parameters)[0]


def write(model: Model, path: str | Path) -> None:
    """Write a deck that reads back equal, and any files that belong beside it."""
    with blaming():
        write_deck(checked_model(model, to_run=False)[0], Path(path))


@heeding_threads
def run(
    model: Model | str | Path,
    out: str | Path | None = None,
    *,
    solver: str | None = None,
    threads: int | None = None,
    auto_step: bool | None = None,
    energy: bool = False,
    parameters: Mapping[str, float | str] | None = None,
    observers: Sequence[UserObserver | Observer] = (),
) -> Results:
    """Run a model or a deck. Files are written only if `out` names a folder.

    With `solver="petsc"`, every MPI rank calls this, and they share the model.
    A step that fails is cut back, unless `auto_step` is False or ILIMIT searches for a limit.
    Raises `DeckError` for bad data, and `SolutionError`, after writing the converged steps, if a step fails.
    """
    if not all(isinstance(observer, UserObserver | Observer) for observer in observers):
        raise FendacError("each of the observers must be an instance of fendac.plugins.UserObserver")
    options = Options(solver, threads, auto_step, observers=observers, parameters=parameters, energy=energy)
    return execute(model, None if out is None else Path(out), options)


def load(folder: str | Path) -> Results:
    """The results that a run left in a folder."""
    return load_results(Path(folder))
