"""What a run on MPI ranks can do. The data check refuses the rest by name."""

from fendac.assembly.system import System
from fendac.cards.diagnostics import Diagnostics, Place
from fendac.elements.continuum.group import ContinuumGroup
from fendac.model.contact import Contact
from fendac.model.controls import Controls, Mode, Problem
from fendac.model.model import Model
from fendac.model.stages.procedures import Dynamic, Geostatic, Static

_PROCEDURES = (Static, Geostatic, Dynamic)
_HINT = "MPI serves statics and implicit dynamics of continua; run this job in one process, with another solver"


def check_model_scope(model: Model, report: Diagnostics) -> None:
    for number, group in enumerate(model.groups, 1):
        if not isinstance(group, ContinuumGroup):
            _refuse(f"group {number} ({group.title})", group.at("NTYPE"), report)
        elif group.conducts or group.feels_temperature:
            _refuse(f"the thermal material of group {number}", group.at("MTYPE"), report)
    for index, stage in enumerate(model.stages):
        with report.about(stage.heading(index)):
            if type(stage.procedure) in _PROCEDURES:
                _check_controls(stage.procedure.controls(model.controls, 0.0), stage.procedure.at(), report)
            else:
                _refuse(f"a {stage.procedure.title} stage", stage.procedure.at(), report)
            for contact in (change for change in stage.changes if isinstance(change, Contact)):
                _refuse("contact", contact.at(), report)
    if not model.stages:
        _check_controls(model.controls, model.at("ITYPE"), report)
    options = {
        "design functionals": model.functionals and model.functionals[0],
        "the error estimate": model.controls.estimate_error and model.controls,
        "IOPTSTR, the picture of the matrix": model.algorithm.draw_matrix and model.algorithm,
    }
    for name, record in options.items():
        if record:
            _refuse(name, record.at(), report)


def check_system_scope(system: System, report: Diagnostics) -> None:
    for body in system.turning.bodies if system.turning else ():
        _refuse("a rigid body that follows large rotations", body.at(), report)


def _check_controls(controls: Controls, place: Place | None, report: Diagnostics) -> None:
    if controls.mode not in (Mode.CHECK, Mode.SOLVE):
        _refuse(f"MODE {controls.mode.value}", controls.at("MODE"), report)
    elif controls.problem is Problem.DIFFUSION:
        _refuse("ITYPE 2", place, report)
    elif controls.problem is Problem.DYNAMIC and controls.beta == 0:
        _refuse("explicit dynamics (BETA = 0)", place, report)


def _refuse(subject: str, place: Place | None, report: Diagnostics) -> None:
    report.error(f"a run on MPI ranks cannot have {subject}", place, _HINT)
