"""Linear, nonlinear and eigenvalue solvers, and the table of `--solver` names. They know no elements."""

from collections.abc import Callable
from importlib.util import find_spec

from fendac.errors import FendacError
from fendac.registry import Registry
from fendac.solvers.interface import LinearSolver, MatrixProperties

ALWAYS_DIRECT = 5000  # equations, up to which `auto` has nothing to choose
ON_RANKS = "petsc"  # not in the table, since no one process holds its matrix
SOLVERS: Registry[str, Callable[[MatrixProperties], LinearSolver]] = Registry(
    "solver",
    {
        "skyline": "fendac.solvers.direct.skyline:Skyline",
        "sparse": "fendac.solvers.automatic:sparse_direct",
        "pcg": "fendac.solvers.iterative.jacobi_pcg:JacobiPcg",
        "amg": "fendac.solvers.iterative.amg:Multigrid",
        "auto": "fendac.solvers.automatic:automatic_solver",
    },
)


def uses_ranks(name: str | None) -> bool:
    """Whether this choice shares a model out among MPI ranks. A plug-in may have taken the name."""
    return name == ON_RANKS and name not in SOLVERS


def require_solver(name: str | None) -> None:
    """None leaves the choice to the deck."""
    if uses_ranks(name):
        raise FendacError(f"the solver '{ON_RANKS}' serves only `fendac run` and `fendac.run`")
    if name is not None and name not in SOLVERS:
        raise FendacError(f"there is no solver '{name}'; choose from {', '.join(SOLVERS)}")
    if name == "amg" and not has_pyamg():
        raise FendacError(
            "the solver 'amg' needs PyAMG, which is not installed\n"
            "  hint: use the solver 'auto', or run `pip install pyamg`, which may need a C++ compiler"
        )


def has_pyamg() -> bool:
    """It has no wheel for Linux on ARM, so it is not installed there."""
    return find_spec("pyamg") is not None
