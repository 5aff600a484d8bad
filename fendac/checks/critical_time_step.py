"""The critical step of a scheme that is only conditionally stable, from the highest mode of the mesh."""

import math
from collections.abc import Callable

import numpy as np

from fendac.arrays import Array
from fendac.assembly.nodal_matrix import NodalMatrix
from fendac.assembly.reduction import lumped_on_unknowns
from fendac.assembly.system import System
from fendac.cards import limits
from fendac.cards.diagnostics import Diagnostics
from fendac.model.controls import Problem, stability_margin
from fendac.model.functions import TimeTable
from fendac.model.stages.procedures import Dynamic, Procedure
from fendac.solvers.interface import SingularMatrix, SolverStalled

_LANCZOS_STEPS = 30


def fit_step(system: System, procedure: Procedure, report: Diagnostics) -> None:
    """Give a stage that asks for it equal steps within its share of the critical step."""
    if not isinstance(procedure, Dynamic) or not procedure.critical_share:
        return
    if (lumped_on_unknowns(system.constraints, system.inertia.diagonal(system.size)) <= 0).any():
        return  # the data check names the node
    controls, longest = system.model.controls, procedure.critical_share * critical_step(system)
    if math.isinf(longest) and controls.steps == 1:
        report.error("nothing is stiff at the start, so no critical step exists", procedure.at(), "give the step")
    elif longest * limits.STEPS < procedure.duration:
        report.error(f"steps of {longest:.4g} would number more than {limits.STEPS}", procedure.at(), "check the units")
    elif longest < controls.time_step:
        controls.steps = math.ceil(procedure.duration / longest)
        controls.time_step = procedure.duration / controls.steps
        report.note(f"it takes {controls.steps} steps of {controls.time_step:.4g}")


def check_stability(system: System, report: Diagnostics) -> None:
    model, controls = system.model, system.model.controls
    critical = critical_step(system)
    if math.isfinite(critical):
        report.note(f"the critical time step is about {critical:.4g}")
        scale = model.functions.get(controls.step_function)
        longest = controls.time_step * (float(np.max(scale.values)) if isinstance(scale, TimeTable) else 1.0)
        if longest > critical:
            message = (
                f"DT gives a step of {longest:g}, over the critical step of about {critical:.4g}: the run is unstable"
            )
            report.warning(message, model.at("DT"), "lower DT, or choose an unconditionally stable ALPHA and BETA")
    elif controls.problem is Problem.DIFFUSION and controls.alpha < 0.5 and _is_singular(system, system.damping):
        message = f"ALPHA is {controls.alpha:g}, and below 0.5 no step is stable if the capacity matrix is singular"
        report.error(message, model.at("ALPHA"), "consolidation needs ALPHA from 0.5 to 1")


def _is_singular(system: System, matrix: NodalMatrix) -> bool:
    try:
        _inverse(system, matrix)
    except SingularMatrix:
        return True
    return False


def critical_step(system: System) -> float:
    """Infinite if any step is stable. It errs on the long side, by about a percent."""
    controls = system.model.controls
    dynamic = controls.problem is Problem.DYNAMIC
    margin = stability_margin(controls)
    if margin <= 0 or not system.constraints.count:
        return math.inf
    leading = system.inertia if dynamic else system.damping
    try:
        solve = _inverse(system, leading)
        eigenvalue = _highest_eigenvalue(system, system.initial_stiffness, solve)
        # Damping that acts on the predicted velocity shortens the step further.
        drag = _highest_eigenvalue(system, system.damping, solve) if dynamic and system.is_explicit else 0.0
    except (SingularMatrix, SolverStalled):
        return math.inf
    if eigenvalue <= 0:
        return math.inf
    if not dynamic:
        return 1 / (margin * eigenvalue)
    return 2 / (drag / 2 + math.sqrt(drag**2 / 4 + 4 * margin * eigenvalue))


def _inverse(system: System, matrix: NodalMatrix) -> Callable[[Array], Array]:
    if matrix.is_diagonal and not system.constraints.linked.any():
        diagonal = lumped_on_unknowns(system.constraints, matrix.diagonal(system.size))
        return lambda force: force / diagonal
    solver = system.quiet_solver("pcg" if matrix is system.inertia else "sparse")
    solver.factor(system.reduce(matrix))
    return solver.solve


def _highest_eigenvalue(system: System, matrix: NodalMatrix, solve: Callable[[Array], Array]) -> float:
    """Of A x = value M x by Lanczos's recurrence, where `solve` inverts M."""
    constraints = system.constraints
    force = np.sin(np.arange(1.0, constraints.count + 1) ** 2)  # irregular, and the same in every run
    previous = np.zeros_like(force)
    diagonal: list[float] = []
    couplings: list[float] = []
    for _ in range(min(_LANCZOS_STEPS, constraints.count) if matrix else 0):
        vector = solve(force)
        length = math.sqrt(max(float(vector @ force), 0.0))
        if diagonal and length <= 1e-8 * max(diagonal):
            break
        couplings.append(length)
        vector, current = vector / length, force / length
        force = constraints.reduce(matrix @ constraints.expand(vector))
        diagonal.append(float(vector @ force))
        force, previous = force - diagonal[-1] * current - length * previous, current
    return float(np.linalg.eigvalsh(np.diag(diagonal) + np.diag(couplings[1:], -1))[-1]) if diagonal else 0.0
