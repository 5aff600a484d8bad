"""Starting FENDAC under mpiexec, and comparing what it writes with one process's results."""

import os
import shutil
import subprocess
import sys
from importlib.util import find_spec
from pathlib import Path

import numpy as np
import pytest

import fendac

MPIEXEC = shutil.which("mpiexec", path=f"{Path(sys.executable).parent}{os.pathsep}{os.environ.get('PATH', '')}")
needs_mpi = pytest.mark.skipif(not (MPIEXEC and find_spec("petsc4py")), reason="needs the extra [mpi]; .ci/mpi runs it")
HANG = 120  # seconds, after which a run is taken to hang
# Without it, more ranks than cores spin in turn.
_SHARING_CORES = {"MPIR_CVAR_CH4_PROGRESS_THROTTLE": "1"}


def started(count, *words, **variables):
    environment = os.environ | _SHARING_CORES | {"FENDAC_DEBUG": ""} | variables
    command = [MPIEXEC, "-n", str(count), sys.executable, *map(str, words)]
    return subprocess.Popen(command, env=environment, text=True, stdout=subprocess.PIPE, stderr=subprocess.PIPE)


def ended(process):
    """Its exit status, and what it has printed on each stream."""
    try:
        printed, errors = process.communicate(timeout=HANG)
    finally:
        process.kill()
    return process.returncode, printed, errors


def on_ranks(count, *words, **variables):
    return ended(started(count, "-m", "fendac", *words, **variables))


def solved_on(count, deck, folder, *words, **variables):
    status, _, errors = on_ranks(count, "run", deck, "-o", folder, "--solver", "petsc", *words, **variables)
    assert status == 0, errors
    return fendac.load(folder)


def written(model, folder, name="job.dat"):
    fendac.write(model, folder / name)
    return folder / name


def assert_same(results, expected, tolerance=1e-8):
    """Every stage's motion and reactions, the histories, and all the fields of the last frame."""
    frames = results.frame(), expected.frame()
    # Some histories are zero by symmetry, so all share one scale.
    histories = tuple({"history": np.array(list(own.history.values()))} for own in (results, expected))
    tables = [histories, (frames[0].point_data, frames[1].point_data)]
    tables.append((frames[0].cell_data, frames[1].cell_data))
    for own, its in zip(results.stages, expected.stages, strict=True):
        names = ("displacement", "velocity", "acceleration", "reaction")
        tables.append(tuple({name: getattr(stage, name) for name in names} for stage in (own, its)))
    for own, its in tables:
        assert own.keys() == its.keys()
        for name, values in its.items():
            np.testing.assert_allclose(own[name], values, 0, tolerance * np.nanmax(np.abs(values)), err_msg=name)
