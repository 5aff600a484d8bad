"""The fields of one solution state on the mesh, as they are drawn."""

from functools import cached_property, partial
from typing import NamedTuple

import numpy as np

from fendac.analysis.solution_state import SolutionState
from fendac.arrays import Array
from fendac.assembly.presence import material_indices, own_columns, present_groups
from fendac.assembly.system import System
from fendac.elements.context import ElementContext
from fendac.elements.isoparametric.mapping import volume_mean
from fendac.model.mesh import SCALAR_FIELDS
from fendac.output.fields.seams import Parted, parted
from fendac.output.fields.vtk_cells import Cells, cells_of


class Frame(NamedTuple):
    """Points are in node order and cells in group and element order, without those that are absent.

    Tensors run 11, 22, 33, 12, 23, 31.
    """

    points: Array  # (nodes, 3)
    cells: Cells
    point_data: dict[str, Array]
    cell_data: dict[str, Array]


class Framer:
    """Makes the frames of one model, whose mesh it lays out once."""

    def __init__(self, system: System) -> None:
        self.system = system
        self.present = present_groups(system)
        groups = {number: system.model.groups[number] for number in self.present}
        self.drawn = {number: group for number, group in groups.items() if group.cell}
        nodes = {number: system.connectivity(number) for number in self.drawn}
        if not self.drawn:  # elements with no shape of their own still show where they are
            self.drawn = groups
            nodes = {number: group.connectivity[:, :1] for number, group in groups.items()}
        self.nodes = {number: self._shown(number, own) for number, own in nodes.items()}
        self.points = _three_components(system.context.coordinates)
        self.cells = self._cells(self.nodes)
        self.smoothers = {number: group.cell_smoother(self._context(number)) for number, group in self.drawn.items()}
        self.labels = {
            "group": {number: np.full(len(group), number + 1, np.int32) for number, group in self.drawn.items()},
            "material": {number: material_indices(system, number).astype(np.int32) + 1 for number in self.drawn},
        }
        if not system.present.all() or any(group.labels is not None for group in groups.values()):
            self.labels["element"] = {number: own.label(np.arange(len(own))) for number, own in self.drawn.items()}
        for number, group in self.drawn.items():
            for name, values in group.design_fields().items():
                self.labels.setdefault(name, {})[number] = values

    def frame(self, solution: SolutionState) -> Frame:
        of_points = self._motions(solution)
        of_groups = self.labels.copy()
        if solution.kind != "mesh":
            of_points |= self._projections(solution)
            for number in self.drawn:
                sample = solution.sample(number)
                volumes = sample.volumes + ~sample.volumes.any(axis=1, keepdims=True)  # absent elements have none
                means = {name: volume_mean(volumes, values) for name, values in sample.fields.items()}
                for name, values in self.smoothers[number](means).items():
                    of_groups.setdefault(name, {})[number] = values
            if "effective_stress" in of_groups:  # in a dry group, it is the stress itself
                of_groups["effective_stress"] = of_groups["stress"] | of_groups["effective_stress"]
        if self.system.model.node_labels is not None:
            of_points["node"] = self.system.model.label(np.arange(len(self.points)))
        of_cells = {name: self._over_cells(values) for name, values in (of_groups | solution.cell_fields).items()}
        return Frame(self.points, self.cells, _real(of_points | solution.point_fields), _real(of_cells))

    def unaveraged(self, solution: SolutionState, frame: Frame) -> Frame | None:
        """The same `frame`, with no average across groups or materials. None if none meet."""
        if solution.kind == "mesh" or (mesh := self._parted) is None:
            return None
        of_points = {name: values[mesh.nodes] for name, values in frame.point_data.items()}
        of_points |= _real(self._projections(solution, mesh)) | {"node": self.system.model.label(mesh.nodes)}
        return Frame(self.points[mesh.nodes], self._cells(self.nodes | mesh.connectivity), of_points, frame.cell_data)

    @cached_property
    def _parted(self) -> Parted | None:
        nodes = {number: self.nodes[number] for number, group in self.drawn.items() if group.projected}
        return parted(len(self.points), nodes, {at: self._shown(at, self.labels["material"][at]) for at in nodes})

    def _shown(self, group: int, values: Array) -> Array:
        return values if len(values) == len(self.present[group]) else values[self.present[group]]

    def _context(self, group: int) -> ElementContext:
        context = self.system.contexts[group]
        return context if self.system.present.all() else context._replace(elements=self.present[group])

    def _cells(self, nodes: dict[int, Array]) -> Cells:
        return cells_of([(group.cell or "vertex", nodes[number]) for number, group in self.drawn.items()])

    def _motions(self, solution: SolutionState) -> dict[str, Array]:
        system = self.system
        scalar = system.direction_names[0] in SCALAR_FIELDS
        names = ("displacement", "velocity", "acceleration")
        names = (system.direction_names[0], "rate", "second_rate") if scalar else names
        order = system.model.controls.problem.value if solution.kind == "step" else 1
        vectors = dict(zip(names[:order], solution.shown, strict=False))
        if solution.kind in ("step", "frequency"):
            vectors["reaction"] = solution.reaction
        if solution.kind == "step" and solution.increment is not None and not scalar:
            vectors["displacement_increment"] = solution.increment
        by_node = {name: system.by_node(vector) for name, vector in vectors.items()}
        size = system.model.dimensions
        fields = {
            name: values[:, 0] if scalar else _three_components(values[:, :size]) for name, values in by_node.items()
        }
        unknowns = solution.shown.displacement.reshape(-1, system.block)
        for column, name in enumerate(system.direction_names):
            if name in SCALAR_FIELDS:
                fields.setdefault(name, unknowns[: len(self.points), column].copy())
        for number in self.present:
            own = own_columns(system, number, unknowns)
            for name, (nodes, values) in system.model.groups[number].point_fields(system.contexts[number], own).items():
                fields.setdefault(name, np.zeros((len(self.points), *values.shape[1:]), unknowns.dtype))[nodes] = values
        return fields

    def _projections(self, solution: SolutionState, mesh: Parted | None = None) -> dict[str, Array]:
        names = dict.fromkeys(name for number in self.drawn for name in solution.projected(number))
        where = (mesh.connectivity, len(mesh.nodes)) if mesh else (None, 0)
        fields = {name: solution.at_nodes(name, *where) for name in names}

        def stress(name: str, state: SolutionState) -> Array:
            return fields[name] if state is solution else state.at_nodes(name, *where)

        if "stress" in fields and not np.iscomplexobj(fields["stress"]):
            # A shell's "stress" is the mean through its thickness, which bending leaves at zero.
            stresses = [partial(stress, name) for name in ("stress", "top_stress", "bottom_stress") if name in fields]
            fields["von_mises"] = np.max([solution.von_mises(own) for own in stresses], axis=0)
        return fields

    def _over_cells(self, by_group: dict[int, Array]) -> Array:
        """A group that lacks the field gets zeros."""
        like = next(iter(by_group.values()))
        blanks = {number: np.zeros((len(group), *like.shape[1:]), like.dtype) for number, group in self.drawn.items()}
        return np.concatenate([self._shown(number, by_group.get(number, blank)) for number, blank in blanks.items()])


def _three_components(vectors: Array) -> Array:
    return np.pad(vectors, ((0, 0), (0, 3 - vectors.shape[1])))


def _real(fields: dict[str, Array]) -> dict[str, Array]:
    """A complex field keeps its name for its real part, and gains its imaginary part and its amplitude."""
    real = {name: values.real for name, values in fields.items()}
    for name, values in fields.items():
        if np.iscomplexobj(values):
            real |= {f"{name}_im": values.imag, f"{name}_amplitude": np.abs(values)}
    return real
