"""From a deck or a model to a job that is ready to solve: read, check, and number the equations."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from functools import partial
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple, NoReturn

from fendac.analysis.imperfection import with_imperfections
from fendac.analysis.job import Job
from fendac.analysis.observer import Observer
from fendac.analysis.stage import ActiveStage
from fendac.analysis.timing import Clock
from fendac.assembly.system import System, SystemMaker
from fendac.cards.diagnostics import DeckError, Diagnostic, Diagnostics, Severity
from fendac.checks.equations import check_equations
from fendac.checks.model import check_model
from fendac.deck.reading import open_deck, read_deck
from fendac.errors import FendacError
from fendac.keywords import is_keyword_input
from fendac.model.controls import Mode
from fendac.model.model import Model
from fendac.model.stages.staging import first_start
from fendac.output import folder as names
from fendac.output.fields.frame import Framer
from fendac.output.fields.vtk import write_vtu
from fendac.output.ownership import OF_A_RUN, require_ours
from fendac.output.saved_modes import saved_modes
from fendac.plugins.hooks import apply_hooks
from fendac.plugins.loaded import blaming, descriptions
from fendac.plugins.loading import load_installed
from fendac.plugins.observer import UserObserver
from fendac.solvers import require_solver
from fendac.threads import available_threads

if TYPE_CHECKING:
    from fendac.parallel.ranks import Ranks


class Options(NamedTuple):
    """The choices that are made outside the deck."""

    solver: str | None = None
    threads: int | None = None
    auto_step: bool | None = None  # None cuts a failed step back, unless ILIMIT does
    only_check: bool = False
    observers: Sequence[Observer | UserObserver] = ()
    parameters: Mapping[str, float | str] | None = None
    energy: bool = False
    folder_is_default: bool = False  # the user did not name it
    keeps_fields: bool = True  # in memory, if there is no folder
    ranks: "Ranks | None" = None  # among which the elements are shared out


@blaming()
def checked_model(
    source: Model | str | Path, to_run: bool, parameters: Mapping[str, float | str] | None = None
) -> tuple[Model, Diagnostics]:
    """Raises `DeckError` with every fault of the data, and if it is `to_run`, of the settings too."""
    if not isinstance(source, Model | str | PathLike):
        raise FendacError(f"expected a Model or the path of a deck, not {type(source).__name__}")
    load_installed()
    if isinstance(source, Model):
        if parameters:
            raise FendacError("parameters are set as a deck is read, so they need its path and not a model")
        model, failed, report = source, set[str](), _report_on(source)
    elif is_keyword_input(source):
        from fendac.keywords.reading import read_keywords

        model, failed = read_keywords(Path(source), Diagnostics(), parameters), set()
        report = _report_on(model)
    else:
        overrides = {name: str(value) for name, value in (parameters or {}).items()}
        reader = open_deck(source, overrides)
        (model, failed), report = read_deck(reader), reader.report
        apply_hooks(model, report, is_sound=not report.error_count)
    check_model(model, report, failed, to_run)
    return model, report


def _report_on(model: Model) -> Diagnostics:
    """It speaks the language that the model was written in."""
    if not is_keyword_input(model.path):
        return Diagnostics(model.remarks)
    from fendac.keywords.wording import KeywordReport

    return KeywordReport(model)


def prepare(source: Model | str | Path, options: Options, folder: Path | None = None) -> Job:
    """A job whose model has passed every check. A data check that fails only on the equations draws in `folder`."""
    load_installed()
    require_solver(None if options.ranks else options.solver)
    clock = Clock()
    with clock("read"):
        model, report = checked_model(source, to_run=True, parameters=options.parameters)
        if model is source:
            from fendac.model.copying import own_copy

            model = own_copy(model)
    mode = Mode.CHECK if options.only_check else model.controls.mode
    with clock("setup"):
        make_system = _system_maker(model, report, options)
        # An iteration may not notice a part that is loose, so under MPI the check must refuse it.
        system = _checked_system(model, report, make_system, is_strict=mode is Mode.CHECK or bool(options.ranks))
    if report.error_count and folder and mode is Mode.CHECK:
        _refuse_with_picture(system, folder)
    report.raise_errors()
    for line in descriptions():
        report.note(line)
    if options.energy:
        from fendac.analysis.postprocessing.energy import check_energy

        check_energy(system, mode)
    solver = options.solver or ("auto" if is_keyword_input(model.path) else None)
    job = Job(system, mode=mode, solver=solver, auto_step=options.auto_step, clock=clock)
    job.interrupts = options.ranks.interrupts if options.ranks else job.interrupts
    if model.stages:
        job.modes = saved_modes(model)
        start = with_imperfections(first_start(model), model, 0, job.modes)
        job.enter(ActiveStage(model, [start], report, make_system, system=system if start.shift is None else None))
    return job


def _system_maker(model: Model, report: Diagnostics, options: Options) -> SystemMaker:
    if options.ranks is None:
        return partial(System, threads=options.threads or available_threads())
    from fendac.parallel.system import shared_out

    return shared_out(model, report, options.ranks, options.threads or 1)


def _checked_system(model: Model, report: Diagnostics, make: SystemMaker, is_strict: bool) -> System:
    """Of the whole job, or of its first stage."""
    if model.stages:
        from fendac.checks.stages import check_stage_equations

        return check_stage_equations(model, report, make)
    system = make(model, report)
    check_equations(system, report, only_checking=is_strict)
    return system


def _refuse_with_picture(system: System, folder: Path) -> NoReturn:
    """A missing support or a misplaced load is easiest to see. The results of an earlier run stay as they are."""
    from fendac.analysis.procedures.data_check import loaded_mesh

    error, path = DeckError(system.report), folder / names.FAULTY_MESH
    with suppress(FendacError), names.claimed(folder):  # the faults themselves are the news
        require_ours(folder, OF_A_RUN, only=names.FAULTY_MESH)
        write_vtu(path, Framer(system).frame(loaded_mesh(system)))
        error.diagnostics.append(Diagnostic(Severity.NOTE, f"{path} shows the mesh with its supports and loads"))
    raise error
