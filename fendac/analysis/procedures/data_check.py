"""MODE 0, the data check: the model is described and drawn, and nothing is solved."""

from collections.abc import Iterator

import numpy as np

from fendac.analysis.job import Job
from fendac.analysis.solution_state import SolutionState
from fendac.analysis.stage import ActiveStage
from fendac.arrays import Array
from fendac.assembly.loads.shown_loads import shown_loads
from fendac.assembly.loads.vectors import CONSTANT
from fendac.assembly.presence import present_elements
from fendac.assembly.system import System
from fendac.cards.diagnostics import Diagnostics, printable
from fendac.model.controls import Mode
from fendac.model.mesh import SCALAR_FIELDS
from fendac.solvers.direct.ordering import dissection_cost, profile

# Bytes, fitted to the peak memory of runs.
_PROGRAM, _PER_MATRIX_ENTRY, _PER_FACTOR_ENTRY = 100e6, 50, 8


def check_data_only(job: Job) -> None:
    system = job.system
    job.summary["status"] = "checked"
    job.show("size", _size(job), headline=True)
    job.show("extent", _extent(system), headline=True)
    if job.stage:
        _describe_stages(job, job.stage)
    else:
        _describe(job, system)


def _describe(job: Job, system: System, stage: ActiveStage | None = None) -> None:
    of_stage = f"{printable(stage.heading)}: " if stage else ""
    job.show(f"{of_stage}element groups", _groups(system), headline=True)
    if forces := shown_loads(system, system.model.controls.end_time)[0]:
        when = "at its end" if stage else "where the load-time function is 1"
        job.show(f"{of_stage}load resultants, {when}", _resultants(system, forces), headline=True)
    job.tell("output", loaded_mesh(system, stage.index + 1 if stage else 0))


def _describe_stages(job: Job, first: ActiveStage) -> None:
    rows = []
    for stage in _rehearsed(first):
        system, record = stage.system, stage.record
        _describe(job, system, stage)
        titles = [change.title for change in record.changes] + [load.title for load in record.loads]
        rows.append(
            {
                "stage": stage.index + 1,
                "name": printable(record.name),
                "procedure": stage.procedure.title,
                "from time": float(stage.starts[-1].time),
                "elements": int(system.present.sum()),
                "equations": system.constraints.count,
                "restraints": int(system.model.restraints.sum()),
                "changes and loads": ", ".join(dict.fromkeys(titles)),
            }
        )
    job.show("stages", {name: [row[name] for row in rows] for name in rows[0]}, headline=True)


def _rehearsed(stage: ActiveStage) -> Iterator[ActiveStage]:
    """Each stage as it would be if nothing moved. What they have to report has been said already."""
    yield stage
    while not stage.is_last:
        start = stage.starts[-1]
        end = start.time + (0.0 if stage.procedure.perturbs else stage.procedure.length)
        starts = [*stage.starts, start._replace(time=end, load_time=end)]
        stage = ActiveStage(stage.whole, starts, Diagnostics(), stage.system.maker)
        yield stage


def loaded_mesh(system: System, stage: int = 0) -> SolutionState:
    """The mesh with its supports and loads."""
    solution = SolutionState.of_shape(system, "mesh", stage, 0.0, np.zeros(system.size))
    solution.point_fields |= _supports_and_loads(system)
    return solution


def _size(job: Job) -> dict[str, list]:
    counts = {name: [job.summary[name]] for name in ("nodes", "elements", "equations")}
    restraints = int(job.model.restraints.sum())
    return counts | {"restraints": [restraints], "estimated memory": [f"{estimated_bytes(job) / 1e9:.2f} GB"]}


def estimated_bytes(job: Job) -> float:
    """Of a run with the deck's own solver: the program, the history variables, the matrices and their factor."""
    system, controls = job.system, job.model.controls
    states = sum(values.nbytes for state in system.initial_states() for values in state.values())
    total = _PROGRAM + 3 * states + 400 * sum(part.dofs.size for part in system.parts) / system.block
    if not system.constraints.count or (system.is_explicit and controls.mode in (Mode.CHECK, Mode.SOLVE)):
        return total
    structure = system.reduction.structure
    solver = "sparse" if job.solver_name == "auto" else job.solver_name  # the most that it may need
    count_factor = {"skyline": profile, "sparse": lambda matrix: dissection_cost(matrix)[0]}.get(solver)
    factor = count_factor(structure) * (1 + controls.unsymmetric) if count_factor else 0
    return total + _PER_MATRIX_ENTRY * structure.nnz + _PER_FACTOR_ENTRY * factor


def _extent(system: System) -> dict[str, Array | list]:
    points = system.context.coordinates
    axes = [f"x{axis + 1}" for axis in range(points.shape[1])]
    return {"axis": axes, "from": points.min(axis=0), "to": points.max(axis=0)}


def _groups(system: System) -> dict[str, Array | list]:
    groups = system.model.groups
    return {
        "group": np.arange(1, len(groups) + 1),
        "NTYPE": [group.number for group in groups],
        "kind": [group.title for group in groups],
        "elements": [len(present_elements(system, number)) for number in range(len(groups))],
        "materials": [len(group.materials) for group in groups],
        "capacity" if system.has_potential else "mass": [_mass(system, number) for number in range(len(groups))],
    }


def _mass(system: System, group: int) -> float:
    """What resists the whole group's acceleration along x1."""
    directions = system.moving_directions(group, 0).tolist() or system.columns[group][:1]
    total = 0.0
    for part, masses in system.each(
        lambda part: part.batch.capacity(False) if system.has_potential else part.batch.mass(False),
        system.parts_of(group),
    ):
        if masses is not None:
            moving = np.isin(part.directions, directions)
            total += (masses @ moving @ moving if masses.ndim == 3 else masses @ moving).sum()
    return float(total)


def _resultants(system: System, by_function: dict[int, Array]) -> dict[str, Array | list]:
    numbers = sorted(by_function)
    forces = np.array([system.by_node(by_function[number]) for number in numbers])
    sums = forces.sum(axis=1)
    sums[np.abs(sums) < 1e-12 * np.abs(forces).sum(axis=(1, 2))[:, None]] = 0
    names = ["inflow"] if system.has_potential else system.direction_names
    functions = ["constant" if number == CONSTANT else str(number) for number in numbers]
    return ({} if system.setting else {"function": functions}) | dict(zip(names, sums.T, strict=False))


def _supports_and_loads(system: System) -> dict[str, Array]:
    """Three components each, which ParaView draws as arrows. Further degrees of freedom have a field of their own."""
    model = system.model
    forces, motions = shown_loads(system, model.controls.end_time)
    vectors = {
        "restrained": model.restraints.astype(float),
        "load": system.by_node(sum(forces.values(), np.zeros(system.size))),
        "prescribed": system.by_node(sum(motions.values(), np.zeros(system.size))),
    }
    if system.direction_names[0] in SCALAR_FIELDS:
        return {name: values[:, 0] for name, values in vectors.items()}
    size = model.dimensions
    fields = {name: np.pad(values[:, :size], ((0, 0), (0, 3 - size))) for name, values in vectors.items()}
    return fields | {f"{name}_further": values[:, size:] for name, values in vectors.items() if system.block > size}
