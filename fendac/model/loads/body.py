"""Weight, centrifugal force and other body forces on sets of elements."""

from collections.abc import Iterator

import numpy as np

from fendac.arrays import Array, times
from fendac.cards.diagnostics import Diagnostics
from fendac.elements.batch import Batch, Part
from fendac.model.loads.load import Load, Site, as_vectors
from fendac.model.mesh import Mesh


class MassLoad(Load):
    """A force per unit mass, f = M a. Being formed from the mass matrix, it suits every family, lumped or not."""

    acts_on = "elements"

    def accelerations(self, points: Array) -> Array:
        """(..., k) at points (..., k). It is linear in them, so that the shape functions carry it exactly."""
        raise NotImplementedError

    def forces(self, site: Site) -> Iterator[tuple[Array, Array]]:
        loaded = np.zeros(site.mesh.element_count, bool)
        loaded[self.places(site.mesh)] = True
        for part in site.parts:
            rows = loaded[site.mesh.first_element(part.group) + part.batch.elements]
            if rows.any() and site.moves(part.group) and (mass := part.batch.mass(site.lumped)) is not None:
                yield part.dofs[rows], self.on_batch(part.batch, mass, self._of_unknowns(site, part))[rows]

    def on_part(self, site: Site, part: Part) -> Array | float:
        rows = np.isin(site.mesh.first_element(part.group) + part.batch.elements, self.places(site.mesh))
        if not rows.any() or (mass := part.batch.mass(site.lumped)) is None:
            return 0.0
        return rows[:, None] * self.on_batch(part.batch, mass, self._of_unknowns(site, part))

    def on_batch(self, batch: Batch, mass: Array, accelerations: Array) -> Array:
        return mass * accelerations if mass.ndim == 2 else times(mass, accelerations)

    def _of_unknowns(self, site: Site, part: Part) -> Array:
        context, group = site.context, site.mesh.groups[part.group]
        nodes, directions = part.batch.slots.T
        axes = range(context.dimensions)
        moving = np.transpose([np.isin(directions, group.moving_directions(context, axis)) for axis in axes])
        # An unknown that belongs to no node has no position, and no translation moves it.
        points = context.coordinates.take(part.batch.nodes[:, nodes], axis=0, mode="clip")
        return (self.accelerations(points) * moving).sum(axis=-1)


class Gravity(MassLoad):
    """The weight of the elements, their pore fluid's included. The `acceleration` points the way that things fall."""

    title = "gravity"

    acceleration: tuple[float, ...]

    def __post_init__(self) -> None:
        self.acceleration = tuple(np.ravel(self.acceleration).tolist())

    def accelerations(self, points: Array) -> Array:
        return np.broadcast_to(self.acceleration, points.shape)

    def on_batch(self, batch: Batch, mass: Array, accelerations: Array) -> Array:
        correction = batch.weight_correction(np.array(self.acceleration))
        return super().on_batch(batch, mass, accelerations) + correction

    def check(self, mesh: Mesh, report: Diagnostics) -> None:
        super().check(mesh, report)
        self.check_vector("acceleration", mesh.dimensions, report)


class Centrifugal(MassLoad):
    """Of a spin at `omega` radians in unit time, about the `axis` through the `point`, on the undeformed shape.

    Both have three components, or in a plane two. A load-time function scales the force, and so omega squared.
    """

    title = "centrifugal load"

    omega: float
    point: tuple[float, ...] = (0.0, 0.0, 0.0)
    axis: tuple[float, ...] = (0.0, 0.0, 1.0)

    def __post_init__(self) -> None:
        self.point, self.axis = ((*np.ravel(v).tolist(), *[0.0] * (3 - np.size(v))) for v in (self.point, self.axis))

    def accelerations(self, points: Array) -> Array:
        size, axis = points.shape[-1], np.array(self.axis) / np.linalg.norm(self.axis)
        arms = points @ np.eye(size, 3) - self.point
        return self.omega**2 * (arms - (arms @ axis)[..., None] * axis)[..., :size]

    def check(self, mesh: Mesh, report: Diagnostics) -> None:
        errors = report.error_count
        super().check(mesh, report)
        self.check_vector("point", 3, report)
        self.check_vector("axis", 3, report)
        if not np.isfinite(self.omega) or not any(self.axis):
            report.error("a centrifugal load needs a finite omega, and an axis of some length", self.at())
        if report.error_count > errors:
            return
        if any(mesh.groups[number].is_axisymmetric for number, _, _ in mesh.by_group(self.places(mesh))):
            if self.axis[0] or self.axis[2] or self.point[0] or self.point[2]:
                hint = "give the axis (0, 1, 0), through the origin"
                report.error("axisymmetric elements can spin only about their own axis, x2", self.at(), hint)
        elif mesh.dimensions == 2 and any(self.axis[:2]) and (self.axis[2] or self.point[2]):
            report.error("the axis of a plane model's spin must lie in its plane or be normal to it", self.at())


class BodyForce(Load):
    """A force per unit of undeformed volume, along the global axes: one `vector`, or a row for each element."""

    title = "body force"
    acts_on = "elements"
    per_place = ("vector",)

    vector: tuple[float, ...] | Array

    def __post_init__(self) -> None:
        self.vector = as_vectors(self.vector)

    def forces(self, site: Site) -> Iterator[tuple[Array, Array]]:
        places = self.places(site.mesh)
        vectors = np.broadcast_to(self.vector, (len(places), site.mesh.dimensions))
        for number, rows, elements in site.by_group(places):
            group = site.mesh.groups[number]
            if site.moves(number) and (volumes := group.nodal_volumes(site.context, elements, site.lumped)) is not None:
                dofs = site.group_dofs(number, group.nodes(site.context)[elements], site.mesh.dimensions)
                yield dofs, volumes[..., None] * vectors[rows, None]
        for part in site.parts:
            if isinstance(forces := self.on_part(site, part), np.ndarray):
                yield part.dofs, forces

    def on_part(self, site: Site, part: Part) -> Array | float:
        """A beam has no `nodal_volumes`, since its nodes take moments too."""
        if (of_beams := getattr(part.batch, "body_forces", None)) is None:
            return 0.0
        return of_beams(self.by_element(self.vector, site, part))

    def check(self, mesh: Mesh, report: Diagnostics) -> None:
        super().check(mesh, report)
        self.check_vector("vector", mesh.dimensions, report)
