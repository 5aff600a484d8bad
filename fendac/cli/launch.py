"""A command that `mpiexec` has started on several ranks. Importing this does not start NumPy."""

import os
import sys
from collections.abc import Callable

from fendac.errors import FendacError
from fendac.threads import THREAD_VARIABLES

# The number of ranks and this one's, as MPICH and its kin, and Open MPI, give them.
_LAUNCHERS = {"PMI_SIZE": "PMI_RANK", "OMPI_COMM_WORLD_SIZE": "OMPI_COMM_WORLD_RANK"}
_SWITCH = "FENDAC_NO_MPI"
_ON_RANKS = ("run", "check")
_BAD_INPUT = 2


def launched_ranks() -> int:
    if os.environ.get(_SWITCH, "0") not in ("", "0"):
        return 1
    return next((int(os.environ[size]) for size in _LAUNCHERS if os.environ.get(size, "").isdecimal()), 1)


def once_for_all_ranks(command: Callable[[], int]) -> int:
    """Rank 0 runs the command, and its exit status is the launcher's. Ranks with different commands run their own."""
    for name in THREAD_VARIABLES:
        os.environ.setdefault(name, "1")
    from fendac.parallel.ranks import led, require_extra

    try:
        require_extra()
    except FendacError as error:
        if all(os.environ.get(rank, "0") == "0" for rank in _LAUNCHERS.values()):
            print(f"fendac: error: {error}\n  hint: with {_SWITCH}=1, each rank is a run of its own", file=sys.stderr)
            return _BAD_INPUT
        return 0
    from mpi4py.MPI import COMM_WORLD as world

    if world.size != launched_ranks():
        print("fendac: error: mpi4py was built for another MPI than that of this launcher", file=sys.stderr)
        return _BAD_INPUT
    if len(set(world.allgather((os.getcwd(), *sys.argv[1:])))) > 1:
        os.environ[_SWITCH] = "1"
        return command()
    status = led(lambda ranks: command())
    return 0 if world.rank else status


def require_shared(command: str) -> None:
    if launched_ranks() > 1 and command not in _ON_RANKS:
        raise FendacError(f"'fendac {command}' cannot share its work among MPI ranks; start it without mpiexec")


def solver_on_ranks(chosen: str | None) -> str:
    from fendac.solvers import ON_RANKS

    if chosen not in (None, "auto", ON_RANKS):
        raise FendacError(
            f"the solver '{chosen}' cannot work on MPI ranks; PETSC_OPTIONS chooses among PETSc's methods"
        )
    return ON_RANKS
