"""The function that a script needs for a unit cell."""

from collections.abc import Mapping
from pathlib import Path

from fendac.analysis.homogenization.effective_stiffness import Homogenized, homogenize_cell
from fendac.model.model import Model
from fendac.plugins.loaded import blaming
from fendac.preparation import checked_model
from fendac.solvers import require_solver
from fendac.threads import available_threads, heeding_threads


@heeding_threads
@blaming()
def homogenize(
    model: Model | str | Path,
    *,
    solver: str | None = None,
    threads: int | None = None,
    parameters: Mapping[str, float | str] | None = None,
) -> Homogenized:
    """The effective elastic properties of a periodic cell. Its restraints, loads and controls are not used.

    Raises `DeckError` if the mesh is not a periodic cell, and `SolutionError` if a part of it is loose.
    """
    cell, report = checked_model(model, to_run=False, parameters=parameters)
    require_solver(solver)
    return homogenize_cell(cell, report, solver, threads or available_threads())
