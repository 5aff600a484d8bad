"""Time one of the benchmark's boxes under mpiexec, and compare its answer with that of one process.

It needs the extra [mpi] and GNU time. The exit status is 1 if a displacement differs by more than 1e-8 of the greatest.
"""

import argparse
import os
import re
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
from benchmark import AS_INSTALLED
from measuring import heading, row
from workloads import WORKLOADS, generated_deck

import fendac

ONE_THREAD = {"OMP_NUM_THREADS": "1", "MPIR_CVAR_CH4_PROGRESS_THROTTLE": "1"}  # the second lets ranks share a core


def timed(launcher: list[str], solver: str, folder: Path, variables: dict[str, str]) -> tuple[float, list[float]]:
    """The seconds, and the peak gigabytes of each process, the greatest first."""
    memory = folder / "memory.txt"
    memory.write_text("")
    words = ["time", "--append", "--format=%M", f"--output={memory}", sys.executable, "-m", "fendac", "job.dat", "-q"]
    start = time.perf_counter()
    subprocess.run([*launcher, *words, "--solver", solver], cwd=folder, env=os.environ | variables, check=True)
    return time.perf_counter() - start, sorted(
        (1.024e-6 * int(line) for line in memory.read_text().split()), reverse=True
    )


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("workload", choices=["static3d", "plastic3d", "static2d", "newmark2d"])
    parser.add_argument("--scale", type=float, default=1.0, help="about this many times the elements")
    parser.add_argument("--ranks", type=int, nargs="+", default=[1, 2, 3])
    options = parser.parse_args()
    heading("ranks", "equations", "seconds", "of which PETSc", "peak GB a rank", "iterations a solve", "differs by")
    alone, worst = None, 0.0
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        (folder / "job.dat").write_text(generated_deck(WORKLOADS[options.workload].enlarged(options.scale)))
        for count in [0, *options.ranks]:
            launcher = ["mpiexec", "-n", str(count)] if count else []
            variables = AS_INSTALLED | (ONE_THREAD if count else {})
            seconds, memory = timed(launcher, "petsc" if count else "auto", folder, variables)
            results = fendac.load(folder / "job.results")
            summary, alone = results.summary, results.displacement if alone is None else alone
            difference = np.abs(results.displacement - alone).max() / np.abs(alone).max()
            worst = max(worst, difference)
            iterations = re.findall(r"(\d+) iterations a solve", "\n".join(summary["notes"]))
            of_ranks = [f"{summary['seconds']['solve']:.1f}", ", ".join(f"{own:.2f}" for own in memory), *iterations]
            cells = [*of_ranks, f"{difference:.0e}"] if count else ["", of_ranks[1], "", ""]
            row(count or "no MPI", f"{summary['equations']:,}", f"{seconds:.1f}", *cells)
    return int(worst > 1e-8)


if __name__ == "__main__":
    sys.exit(main())
