"""Faults that show once the equations are numbered."""

from collections.abc import Sequence

import numpy as np

from fendac.assembly.nodal_matrix import NodalMatrix
from fendac.assembly.reduction import lumped_on_unknowns
from fendac.assembly.system import System
from fendac.cards.diagnostics import Diagnostics
from fendac.checks.critical_time_step import check_stability
from fendac.checks.design import check_modal_functionals
from fendac.checks.initial_stress import check_initial_stress
from fendac.checks.loading import check_loading, lacks_density
from fendac.checks.pore_fluid import check_pore_fluid
from fendac.checks.supports import check_supports
from fendac.elements.batch import EXTERNAL
from fendac.elements.group import Group
from fendac.model.controls import Mode, Prescribed, Problem

_LAPLACIAN = 4  # NTYPE
_SPRINGS = (9, 10)  # NTYPE


def check_equations(system: System, report: Diagnostics, only_checking: bool) -> None:
    model, controls = system.model, system.model.controls
    if system.loads.strains and system.loads.motions and controls.prescribed is not Prescribed.DISPLACEMENT:
        report.error("a macroscopic strain cannot be combined with prescribed rates; set LDVA to 1", model.at("LDVA"))
    check_mass(system, report)
    check_modal_functionals(system, report)
    check_loading(system, report)
    check_pore_fluid(system, report)
    check_initial_stress(system, report)
    _check_damped_springs(system, report)
    if system.setting and system.setting.contacts:
        from fendac.checks.contact import check_contact

        check_contact(system, report)
    check_supports(system, report, only_checking)
    if (
        controls.mode in (Mode.CHECK, Mode.SOLVE)
        and controls.problem is not Problem.STATIC
        and _has_rates(system, report)
    ):
        check_stability(system, report)


def _check_damped_springs(system: System, report: Diagnostics) -> None:
    """Rayleigh damping keeps to the initial stiffness, whatever becomes of a spring."""
    model = system.model
    changing = {
        part.group
        for part in system.nonlinear
        if part.group != EXTERNAL and model.groups[part.group].number in _SPRINGS
    }
    for number, rayleigh in enumerate(model.damping if model.controls.problem is Problem.DYNAMIC else ()):
        if rayleigh.ratio and number in changing:
            message = f"the springs of group {number + 1} keep their initial damping, even when they open or change"
            report.warning(message, rayleigh.at(), "give this group a damping ratio of 0, unless dashpots are meant")


def check_mass(system: System, report: Diagnostics) -> None:
    """A model with no mass at all. This holds whatever its supports are."""
    model, controls = system.model, system.model.controls
    if controls.mode is Mode.MODES and not system.mass:
        report.error("MODE 3 needs mass, but the model has none", model.at("MODE"), _for_mass(model.groups))
    if controls.mode in (Mode.CHECK, Mode.SOLVE) and controls.problem is not Problem.STATIC:
        name, matrix = _leading_matrix(system)
        if not matrix and "pressure" not in system.direction_names:  # whose elements store the fluid themselves
            message = f"ITYPE is {controls.problem.value}, but the model has no {name}"
            hint = _for_mass(model.groups) if name == "mass" else _for_capacity(model.groups)
            report.warning(message, model.at("ITYPE"), hint)


def _for_mass(groups: Sequence[Group], otherwise: str = "add elements that have mass") -> str:
    return "give each material its density, RHO" if any(map(lacks_density, groups)) else otherwise


def _for_capacity(groups: Sequence[Group]) -> str:
    if any(group.number == _LAPLACIAN for group in groups):
        return "give each material its capacity, RHO"
    return "a solid's density counts only under ITYPE 3; slow loading and creep need only ITYPE 1"


def _leading_matrix(system: System) -> tuple[str, NodalMatrix]:
    dynamic = system.model.controls.problem is Problem.DYNAMIC
    return ("mass", system.inertia) if dynamic else ("capacity", system.damping)


def _has_rates(system: System, report: Diagnostics) -> bool:
    """Whether every unknown has mass, or capacity. A scheme that leaves the stiffness out needs that."""
    model, controls = system.model, system.model.controls
    dynamic = controls.problem is Problem.DYNAMIC
    name, matrix = _leading_matrix(system)
    lacking = np.flatnonzero(lumped_on_unknowns(system.constraints, matrix.diagonal(system.size)) <= 0)
    if len(lacking) and (controls.beta == 0 if dynamic else controls.alpha < 0.5):
        scheme = "an explicit step" if dynamic or not controls.alpha else "ALPHA below 0.5"
        message = f"{scheme} needs {name} everywhere, but {system.describe(lacking[0])} has none"
        dof = system.constraints.unknowns[lacking[0]]
        groups = [model.groups[part.group] for part in system.site.parts if (part.dofs == dof).any()]
        hint = _for_mass(groups, "take implicit steps, with BETA = 0.25") if dynamic else "take ALPHA from 0.5 to 1"
        report.error(message, model.at("BETA" if dynamic else "ALPHA"), hint)
    return not len(lacking)
