"""The benchmark's problems as input for CalculiX, OpenSeesPy, NGSolve and xslope, and their answers."""

import pickle
import re
from pathlib import Path

import meshed_workloads
import meshes
import numpy as np
from measuring import Command
from meshed_workloads import MeshedWorkload
from meshes import Mesh
from soil_workloads import Ground, Slope
from workloads import DENSITY, HARDENING, POISSON, YIELD_STRESS, YOUNG, Workload

import fendac


def calculix(workload: Workload, model: fendac.Model, folder: Path, solver: str) -> Command:
    def numbered(rows: np.ndarray) -> list[str]:
        return [", ".join(map(str, [number, *row])) for number, row in enumerate(rows.tolist(), 1)]

    held, loaded = _ends(model)
    duration, last_only = workload.duration, f"FREQUENCY={1_000_000 if workload.kind == 'explicit' else workload.steps}"
    step = {
        "static": [f"*STATIC, SOLVER={solver}, DIRECT", f"{duration / workload.steps}, {duration}"],
        "modes": [f"*FREQUENCY, SOLVER={solver}", str(workload.modes)],
        "explicit": ["*DYNAMIC, EXPLICIT, ALPHA=0", f"{duration / workload.steps:e}, {duration:e}"],
    }[workload.kind]
    loads = ["*CLOAD, AMPLITUDE=RAMP", f"LOADED, 2, {workload.force}", f"*NODE PRINT, NSET=TIP, {last_only}", "U"]
    lines = [
        *("*NODE", *numbered(model.coordinates)),
        f"*ELEMENT, ELSET=BOX, TYPE={'C3D8' if workload.dimensions == 3 else 'CPE4'}",
        *numbered(model.groups[0].connectivity + 1),
        *("*NSET, NSET=HELD", *map(str, held + 1), "*NSET, NSET=LOADED", *map(str, loaded + 1)),
        *("*NSET, NSET=TIP", str(model.histories[0].node + 1), "*BOUNDARY", f"HELD, 1, {workload.dimensions}"),
        *("*MATERIAL, NAME=STEEL", "*ELASTIC", f"{YOUNG}, {POISSON}", "*DENSITY", f"{DENSITY:e}"),
        *(["*PLASTIC", f"{YIELD_STRESS}, 0", f"{YIELD_STRESS + 10 * HARDENING}, 10"] if workload.plastic else []),
        "*SOLID SECTION, ELSET=BOX, MATERIAL=STEEL",
        *("*AMPLITUDE, NAME=RAMP", f"0, 0, {duration:e}, 1", "*STEP, NLGEOM=NO, INC=1000000", *step),
        *([] if workload.modes else loads),
        *(f"*NODE FILE, {last_only}", "U", f"*EL FILE, {last_only}", "S", "*END STEP"),
    ]
    (folder / "box.inp").write_text("\n".join(lines) + "\n")
    return _ccx(folder / "box.dat", 0 if workload.modes else 1, is_eigenvalue=bool(workload.modes))


def calculix_meshed(workload: MeshedWorkload, job: Path, solver: str) -> Command:
    """The same input as ours, but for the name of the solver."""
    text = re.sub(r"^\*(STATIC|FREQUENCY|BUCKLE)", rf"\g<0>, SOLVER={solver}", job.read_text(), flags=re.MULTILINE)
    job.with_name("peer.inp").write_text(text)
    is_eigenvalue = "*STATIC" not in workload.step
    return _ccx(job.with_name("peer.dat"), 0 if is_eigenvalue else workload.axis, is_eigenvalue)


def opensees(workload: Workload, model: fendac.Model, folder: Path, solver: str, python: str) -> Command:
    held, loaded = _ends(model)
    (group,) = model.groups
    masses = np.zeros(model.node_count)
    for batch in group.batches(model.context()):
        np.add.at(masses, batch.nodes, batch.mass(lumped=True)[:, :: workload.dimensions])
    problem = workload._asdict() | {
        "solver": solver,
        "points": model.coordinates.tolist(),
        "elements": (group.connectivity + 1).tolist(),
        "held": (held + 1).tolist(),
        "loaded": (loaded + 1).tolist(),
        "masses": masses.tolist(),
        "tip": model.histories[0].node + 1,
        "constants": (YOUNG, POISSON, DENSITY, YIELD_STRESS, HARDENING),
    }
    (folder / "problem.pickle").write_bytes(pickle.dumps(problem))
    return _script(folder, python, "opensees_box.py")


def opensees_ground(ground: Ground, model: fendac.Model, folder: Path, solver: str, python: str) -> Command:
    mesh = {"points": model.coordinates.tolist(), "elements": (model.groups[0].connectivity + 1).tolist()}
    problem = ground._asdict() | mesh | {"solver": solver, "record": ground.record().tolist()}
    (folder / "problem.pickle").write_bytes(pickle.dumps(problem))
    return _script(folder, python, "opensees_ground.py")


def xslope(slope: Slope, model: fendac.Model, folder: Path, python: str) -> Command:
    np.savez(folder / "problem.npz", points=model.coordinates, cells=model.groups[0].connectivity, **slope._asdict())
    return _script(folder, python, "xslope_peer.py")


def ngsolve(workload: Workload, model: fendac.Model, folder: Path, solver: str, python: str) -> Command:
    held, loaded = _ends(model)
    np.savez(
        folder / "problem.npz",
        points=model.coordinates,
        cells=model.groups[0].connectivity,
        held=held,
        loaded=loaded,
        young=YOUNG,
        poisson=POISSON,
        density=DENSITY,
        force=workload.force,
        modes=workload.modes,
        tip=model.histories[0].node,
    )
    return _script(folder, python, "ngsolve_peer.py", solver)


def ngsolve_meshed(workload: MeshedWorkload, mesh: Mesh, folder: Path, solver: str, python: str) -> Command:
    """The bracket's corner nodes, on which NGSolve builds the same quadratic elements."""
    corners, cells = np.unique(mesh.cells[:, :4], return_inverse=True)
    linear = Mesh(mesh.points[corners], cells.reshape(-1, 4), "C3D4")
    faces = linear.cells[:, meshes.TETRAHEDRON_FACES[:, :3]].reshape(-1, 3)
    held, loaded = (faces[linear.at(0, x)[faces].all(axis=1)] for x in (0, meshes.BRACKET_LENGTH))
    np.savez(
        folder / "problem.npz",
        points=linear.points,
        cells=linear.cells,
        held=held,
        loaded=loaded,
        young=meshed_workloads.YOUNG,
        poisson=meshed_workloads.POISSON,
        traction=workload.force / (meshes.BRACKET_WIDTH * meshes.BRACKET_THICKNESS),
        tip=np.linalg.norm(linear.points - (meshes.BRACKET_LENGTH, 0, 0), axis=1).argmin(),
    )
    return _script(folder, python, "ngsolve_peer.py", solver)


def _ccx(printed: Path, column: int, is_eigenvalue: bool) -> Command:
    def answer() -> float:
        rows = re.findall(r"^ +\d+ +(\S+E.*)", printed.read_text().split("B U C K L I N G")[-1], re.MULTILINE)
        return float(rows[0 if is_eigenvalue else -1].split()[column])

    return Command(["ccx", printed.stem], answer)


def _script(folder: Path, python: str, name: str, *arguments: str) -> Command:
    script = Path(__file__).with_name(name).resolve()
    return Command([python, str(script), *arguments], lambda: float((folder / "answer.txt").read_text()))


def _ends(model: fendac.Model) -> tuple[np.ndarray, np.ndarray]:
    return np.flatnonzero(model.restraints[:, 0]), np.flatnonzero(model.load_cases[1].values[:, 1])
