"""The faults of a job in stages, all found before the first stage is solved."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace

from fendac.assembly.point_fields.weakening import weakened_parts
from fendac.assembly.stages import stage_system
from fendac.assembly.system import System, SystemMaker
from fendac.cards.diagnostics import Diagnostics
from fendac.cards.record import Record
from fendac.checks.critical_time_step import fit_step
from fendac.checks.dynamics import check_by_modes, check_dynamic_loads
from fendac.checks.equations import check_equations
from fendac.checks.heat import warn_of_unconducted_heat
from fendac.checks.loading import check_places
from fendac.checks.stability import check_stability_stage
from fendac.deck.algorithm import ALGORITHM
from fendac.deck.controls import SECOND
from fendac.errors import NotInModel
from fendac.model.controls import Mode
from fendac.model.histories import SetHistory
from fendac.model.initial_stress import StressField
from fendac.model.loads.load import Load
from fendac.model.loads.surface import Pressure
from fendac.model.model import Model
from fendac.model.stages.changes import Change, ElementChange, ResetDisplacement
from fendac.model.stages.heat import HeatProcedure, Temperature
from fendac.model.stages.safety import StrengthReduction
from fendac.model.stages.setting import Setting
from fendac.model.stages.stage import Stage
from fendac.model.stages.staging import first_start, setting_before_stages, setting_of, stage_model


def check_records(model: Model, report: Diagnostics) -> None:
    """Every set, direction and function that a load, a history or a stage names must exist."""
    errors = report.error_count
    records: list[StressField | SetHistory] = [*model.initial_stresses, *model.set_histories]
    for record in records:
        with reporting(record, report):
            record.check(model, report)
    for load in model.loads:
        _check_load(load, model, report)
    for index, stage in enumerate(model.stages):
        with report.about(stage.heading(index)):
            _check_stage(stage, model, report)
    if model.stages and report.error_count == errors:
        settings: list[Setting] = []
        for index, stage, setting in _rehearsal(model, report):
            if not setting.present.any():
                report.error("no element is left", stage.at())
            settings.append(setting)
            check_by_modes(model, index, settings, report)
            controls, acting = stage.procedure.controls(model.controls, 0.0), [entry.item for entry in setting.loads]
            own = stage.loads if stage.procedure.perturbs else [*model.loads, *stage.loads]
            check_dynamic_loads(model, controls, own, acting, report)
    elif report.error_count == errors:
        check_dynamic_loads(model, model.controls, model.loads, model.loads, report)


def check_stage_equations(model: Model, report: Diagnostics, make: SystemMaker) -> System:
    """Assemble and check each stage in turn, and give the system of the first, or of the first that has a fault."""
    first = faulty = last = None
    for index, stage, setting in _rehearsal(model, report):
        last = stage_system(model, stage_model(model, stage, setting), setting, report, make, last)
        fit_step(last, stage.procedure, report)
        check_places(last, stage.loads, report)
        check_equations(last, report, only_checking=True)
        check_stability_stage(model, index, last, report)
        if isinstance(stage.procedure, StrengthReduction):
            with reporting(stage.procedure, report):
                weakened_parts(last, stage.procedure.on)
        first, faulty = first or last, faulty or (last if report.error_count else None)
    assert first is not None
    return faulty or first


def _rehearsal(model: Model, report: Diagnostics) -> Iterator[tuple[int, Stage, Setting]]:
    """The stages as they would be if nothing moved. Meanwhile the report names the stage."""

    def make(change: Change, setting: Setting) -> None:
        with reporting(change, report):
            change.apply(setting)

    before, start = setting_before_stages(model), first_start(model)
    for index, stage in enumerate(model.stages):
        with report.about(stage.heading(index)):
            setting = setting_of(model, stage, before, start, make)
            yield index, stage, setting
        if not stage.procedure.perturbs:
            end = start.time + stage.procedure.length
            before, start = setting, start._replace(time=end, load_time=end)


def _check_stage(stage: Stage, model: Model, report: Diagnostics) -> None:
    errors, procedure = report.error_count, stage.procedure
    procedure.check(report)
    if report.error_count == errors:
        procedure.controls(model.controls, 0.0).check_ranges(SECOND, report)
    if isinstance(procedure, StrengthReduction) and (stage.changes or stage.loads):
        message = "a strength reduction takes the loads and supports as they stand, so it can change none"
        report.error(message, procedure.at(), "put a static stage before it")
    if stage.algorithm:
        stage.algorithm.check_ranges(ALGORITHM, report)
    if isinstance(procedure, HeatProcedure) and not any(group.conducts for group in model.groups):
        message = f"a {procedure.title} stage needs elements that conduct heat"
        report.error(message, procedure.at(), "give their material a conduction")
    warn_of_unconducted_heat(stage, model, report)
    for change in stage.changes:
        if isinstance(change, Temperature) and procedure.driver not in (
            Mode.SOLVE,
            "geostatic",
            "arc length",
            "buckling",
        ):
            message = f"a {procedure.title} stage cannot have a {change.title}"
            report.error(message, change.at(), "give it in a static stage before; a heat stage takes supports")
            continue
        if procedure.perturbs and isinstance(change, ElementChange | ResetDisplacement):
            message = f"a {procedure.title} stage leaves the state as it was, so it cannot have a {change.title}"
            report.error(message, change.at(), "put a static stage before it")
        with reporting(change, report):
            change.check(model, report)
    for load in stage.loads:
        # In a perturbation a pressure may follow any group, since buckling turns the stresses of them all.
        _check_load(
            replace(load, follows=False) if procedure.perturbs and isinstance(load, Pressure) else load, model, report
        )


def _check_load(load: Load, model: Model, report: Diagnostics) -> None:
    with reporting(load, report):
        load.check(model, report)
    if load.function and load.function not in model.functions:
        report.error(f"this {load.title} needs load-time function {load.function}, which does not exist", load.at())


@contextmanager
def reporting(record: Record, report: Diagnostics) -> Iterator[None]:
    try:
        yield
    except NotInModel as fault:
        report.error(fault.message, record.at(), fault.hint)
