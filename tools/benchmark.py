"""Time FENDAC beside CalculiX (`ccx` on the path), NGSolve, OpenSeesPy and xslope, as whole processes, on Linux.

It prints Markdown tables. The exit status is 1 if a program fails or the answers disagree.
"""

import argparse
import os
import sys
import tempfile
from pathlib import Path
from subprocess import CalledProcessError
from typing import NamedTuple

import peers
from measuring import Command, Timing, heading, measure, row
from meshed_workloads import MESHED_WORKLOADS, keyword_input
from soil_workloads import Ground, Slope, write_ground, write_slope
from workloads import WORKLOADS, write_deck

import fendac

PHASES = ("read", "setup", "assemble", "solve", "output")
SPOOLES, ITERATIVE, MUMPS = "CalculiX SPOOLES", "CalculiX ITERATIVE CHOLESKY", "OpenSees Mumps"
# Compiled code is kept, as after an installation, but outside the trees that are timed.
CACHE = str(Path.home() / ".cache" / "fendac-benchmark")
AS_INSTALLED = {"PYTHONDONTWRITEBYTECODE": "", "PYTHONPYCACHEPREFIX": CACHE, "NUMBA_CACHE_DIR": CACHE}


class Race(NamedTuple):
    peers: tuple[str, ...]  # each a program and its solver, the fastest first
    agreement: float = 1e-4  # of the answers


RACES = {
    "bracket_static": Race(("NGSolve bddc", SPOOLES)),
    "bracket_modes": Race((SPOOLES,)),
    "bracket_plastic": Race((SPOOLES,), 1e-3),
    "bracket_finite": Race((SPOOLES,), 1e-2),  # the elastic laws differ at finite strain
    "bracket_buckling": Race((SPOOLES,), 1e-3),
    "girder_static": Race((SPOOLES,), 1e-2),  # CalculiX expands shells into bricks
    "pad_contact": Race((SPOOLES,), 1e-2),  # the gap is integrated differently
    "site_response": Race(("OpenSees BandSPD", MUMPS)),
    "slope_safety": Race(("xslope bisection",), 3e-2),  # they tell collapse in different ways
    "static3d": Race((ITERATIVE, "NGSolve pardiso", SPOOLES, MUMPS), 1e-3),  # that iteration stops early
    "static2d": Race(("NGSolve sparsecholesky", "OpenSees UmfPack", SPOOLES)),
    "plastic3d": Race((SPOOLES, MUMPS)),
    "modes3d": Race(("NGSolve sparsecholesky", MUMPS, SPOOLES)),
    "newmark2d": Race(("OpenSees BandSPD", MUMPS)),
    "explicit3d": Race((SPOOLES, "OpenSees Diagonal")),
    "small": Race(("Python importing SciPy",)),
}


class Contest:
    """One workload, written into a folder for whichever program is to run it."""

    def __init__(self, name: str, folder: Path, options: argparse.Namespace, scale: float = 1.0) -> None:
        self.folder, self.options, self.is_box = folder, options, name in WORKLOADS
        self.name, self.input = name, folder / ("job.inp" if name in MESHED_WORKLOADS else "job.dat")
        if name == "site_response":
            self.ground = Ground().enlarged(options.scale * scale)
            self.model = write_ground(self.ground, self.input)
        elif name == "slope_safety":
            self.slope = Slope().enlarged(options.scale * scale)
            self.model = write_slope(self.slope, self.input)
        elif self.is_box:
            self.box = WORKLOADS[name].enlarged(options.scale * scale)
            self.model = write_deck(self.box, self.input, options.irregular)
        else:
            self.meshed = MESHED_WORKLOADS[name].enlarged(options.scale * scale)
            self.mesh = self.meshed.mesher(self.meshed.size)
            self.input.write_text(keyword_input(self.meshed, self.mesh))

    def results(self) -> fendac.Results:
        return fendac.load(self.folder / "job.results")

    def ours(self, repeats: int, **environment: str) -> Timing:
        words = [sys.executable, "-m", "fendac", self.input.name, "-q", "-o", "job.results"]
        words += ["--solver", self.options.solver]
        return measure(Command(words, self._answer), self.folder, repeats, **AS_INSTALLED, **environment)

    def peer(self, name: str) -> Timing:
        (program, solver), folder, python = name.split(" ", 1), self.folder, self.options.peer_python
        if program == "Python":
            imports = Command([sys.executable, "-c", "import scipy.sparse, scipy.linalg"], self._answer)
            return measure(imports, folder, self.options.repeats)
        if program == "xslope":
            command = peers.xslope(self.slope, self.model, folder, python)
        elif self.name == "site_response":
            command = peers.opensees_ground(self.ground, self.model, folder, solver, python)
        elif program == "OpenSees":
            command = peers.opensees(self.box, self.model, folder, solver, python)
        elif program == "NGSolve" and self.is_box:
            command = peers.ngsolve(self.box, self.model, folder, solver, python)
        elif program == "NGSolve":
            command = peers.ngsolve_meshed(self.meshed, self.mesh, folder, solver, python)
        elif self.is_box:
            command = peers.calculix(self.box, self.model, folder, solver)
        else:
            command = peers.calculix_meshed(self.meshed, self.input, solver)
        return measure(command, folder, self.options.repeats if program == "NGSolve" else 1)

    def _answer(self) -> float:
        results = self.results()
        if values := results.summary.get("eigenvalues") or results.summary.get("buckling_factors"):
            return values[0]
        if self.name in ("site_response", "slope_safety"):
            return results.summary.get("factor_of_safety") or abs(results.history["sway"]).max()
        suffix = "" if self.is_box else f"_d{self.meshed.axis + 1}"
        return [values for name, values in results.history.items() if name.endswith(suffix)][-1][-1]


def race_peers(folder: Path, options: argparse.Namespace) -> bool:
    columns = ("workload", "equations", "FENDAC", "fastest peer", "time ratio", "memory ratio", "answers differ by")
    heading(*columns, *map(str, options.beside))
    agreed = True
    for name in options.only:
        race, contest = RACES[name], Contest(name, folder, options)
        others = [_other_version(contest, tree) for tree in options.beside]
        try:
            own = contest.ours(options.repeats)
            timings = {peer: contest.peer(peer) for peer in race.peers[: None if options.all_peers else 1]}
        except CalledProcessError as failure:
            agreed = False
            row(name, f"`{' '.join(failure.cmd[3:])}` failed: {(failure.stderr or failure.stdout)[-200:]!r}")
            continue
        best, difference = min(timings.values()), max(abs(peer.answer / own.answer - 1) for peer in timings.values())
        agreed &= difference < race.agreement
        shown = "; ".join(f"{peer}: {timings[peer]}" for peer in sorted(timings, key=timings.__getitem__))
        ratios = f"{own.seconds / best.seconds:.2f}", f"{own.megabytes / best.megabytes:.2f}"
        row(name, f"{contest.results().summary['equations']:,}", own, shown, *ratios, f"{difference:.0e}", *others)
    return agreed


def _other_version(contest: Contest, tree: Path) -> Timing | str:
    try:
        return contest.ours(contest.options.repeats, PYTHONPATH=str(tree.resolve()))
    except CalledProcessError:
        return "cannot run it"


def show_phases(folder: Path, options: argparse.Namespace) -> None:
    heading("workload", "the rest", *PHASES, "with MKL", "without MKL")
    for name in options.only:
        contest = Contest(name, folder, options)
        own, seconds = contest.ours(1), contest.results().summary["seconds"]
        spent = [seconds.get(phase, 0.0) / own.seconds for phase in PHASES]
        row(name, *(f"{share:.0%}" for share in (1 - sum(spent), *spent)), own, contest.ours(1, FENDAC_NO_MKL="1"))


def show_growth(folder: Path, options: argparse.Namespace) -> None:
    heading("workload", "equations", "FENDAC", "growth of equations", "of time", "of memory")
    for name in options.only:
        runs = []
        for scale in (1, 10):
            contest = Contest(name, folder, options, scale)
            timing = contest.ours(1)
            runs.append((contest.results().summary["equations"], timing.seconds, timing.megabytes))
        row(name, f"{runs[1][0]:,}", timing, *(f"{large / small:.1f}" for small, large in zip(*runs, strict=True)))


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    add = parser.add_argument
    add("table", choices=["peers", "phases", "growth"], nargs="?", default="peers")
    add("--only", nargs="+", choices=RACES, default=list(RACES), metavar="WORKLOAD", help=", ".join(RACES))
    add("--scale", type=float, default=1.0, help="about this many times the elements")
    add("--irregular", action="store_true", help="move and renumber a box's nodes, and write every card")
    add("--repeats", type=int, default=3, help="runs of FENDAC, of which the median counts")
    add("--solver", default="auto", help="FENDAC's")
    add("--all-peers", action="store_true", help="run the slower peers too")
    add(
        "--peer-python",
        type=os.path.abspath,
        default=sys.executable,
        help="one that has ngsolve, openseespy and xslope",
    )
    add("--beside", nargs="+", type=Path, default=[], metavar="TREE", help="also time the FENDAC in these folders")
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as name:
        if options.table == "peers":
            return 0 if race_peers(Path(name), options) else 1
        (show_phases if options.table == "phases" else show_growth)(Path(name), options)
    return 0


if __name__ == "__main__":
    sys.exit(main())
