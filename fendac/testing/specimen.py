"""A few elements of one group, assembled into dense matrices with no supports, for the checks to work on."""

from collections.abc import Callable, Iterator
from itertools import combinations

import numpy as np

from fendac.arrays import Array, State
from fendac.assembly.assembler import Assembler
from fendac.elements.batch import Batch
from fendac.elements.user.validation import ROTATIONS, TRANSLATIONS
from fendac.materials.material import Conditions, Tangent
from fendac.model.model import Model
from fendac.preparation import checked_model


class Specimen:
    """Its n unknowns are those that the elements use: the `nodal_count` of the nodes, then any others."""

    def __init__(self, model: Model, title: str) -> None:
        self.title, self.model = title, checked_model(model, to_run=False)[0]
        assembler = Assembler(self.model, threads=1)
        self.group, self.context = self.model.groups[0], assembler.contexts[0]
        dofs = np.unique(np.concatenate([part.dofs.ravel() for part in assembler.parts]))
        self.batches = [(part.batch, np.searchsorted(dofs, part.dofs)) for part in assembler.parts]
        self.size = len(dofs)
        self.nodes, self.directions = np.divmod(dofs[dofs < model.restraints.size], model.dofs_per_node)
        self.nodal_count = len(self.nodes)
        self.names = np.array(self.group.direction_names(self.context))[self.directions]
        # The natural size of each unknown: the specimen's for a translation, and else 1.
        self.scales = np.ones(self.size)
        extent = np.ptp(self.context.coordinates[self.nodes], axis=0).max()
        self.scales[: self.nodal_count][[name.split()[-1] in TRANSLATIONS for name in self.names]] = extent or 1.0

    def require(self, holds: object, fault: str) -> None:
        if not holds:
            raise AssertionError(f"{self.title}: {fault}")

    def name(self, unknown: int) -> str:
        if unknown >= self.nodal_count:
            return f"extra unknown {unknown - self.nodal_count + 1}"
        return f"{self.names[unknown]} of node {self.nodes[unknown] + 1}"

    def initial_states(self) -> list[State]:
        return [batch.initial_state() for batch, _ in self.batches]

    def respond(self, unknowns: Array, states: list[State], conditions: Conditions) -> tuple[Array, list[State], Array]:
        """The internal force (n,), the trial states, and the tangent (n, n), which is zero unless it is asked for."""
        force, trials, tangent = np.zeros(self.size), [], np.zeros((self.size, self.size))
        for (batch, rows), state in zip(self.batches, states, strict=True):
            answer = batch.respond(unknowns[rows], state, conditions)
            np.add.at(force, rows, answer.force)
            trials.append(answer.state)
            if conditions.tangent:
                _scatter(tangent, rows, answer.stiffness)
        return force, trials, tangent

    def assemble(self, of_batch: Callable[[Batch], Array | None]) -> Array:
        total = np.zeros((self.size, self.size))
        for batch, rows in self.batches:
            _scatter(total, rows, of_batch(batch))
        return total

    def stiffness(self) -> Array:
        return self.assemble(lambda batch: batch.stiffness(Conditions(tangent=Tangent.CONSISTENT)))

    def rigid_body_modes(self) -> Iterator[tuple[str, Array]]:
        """Each in words, and over the nodal unknowns: u = t for a translation, and u = w x (x - centre) for a turn."""
        points = self.context.coordinates[self.nodes]
        arms = (points - points.mean(axis=0)) @ np.eye(points.shape[1], 3)
        moved = np.zeros((self.nodal_count, 3))  # the share that each unknown has of a translation along each axis
        for axis, name in enumerate(TRANSLATIONS):
            if name in self.names:
                moved[:, axis] = np.isin(self.directions, self.group.moving_directions(self.context, axis))
                yield f"a uniform change of {name}", moved[:, axis]
        for name in ("potential", "temperature"):
            if name in self.names:
                yield f"a uniform change of {name}", (self.names == name).astype(float)
        turned = self._rotation_axes()
        for first, second in combinations(range(3), 2):
            axis = 3 - first - second
            if turned[:, axis].any() or moved[:, [first, second]].any(axis=0).all():
                motion = (moved * np.cross(np.eye(3)[axis], arms)).sum(axis=1) + turned[:, axis]
                yield f"a rigid turn about x{axis + 1}", motion

    def _rotation_axes(self) -> Array:
        """(nodal unknowns, 3): the axis of each rotation. They are global, unless the group has `rotation_axes`."""
        axes = (self.names[:, None] == np.array(ROTATIONS)).astype(float)
        if self.context.dimensions < 3 or not hasattr(self.group, "rotation_axes"):
            return axes
        nodes, local = self.group.rotation_axes(self.context)
        return np.einsum("nr,nrk->nk", axes[:, : local.shape[1]], local[np.searchsorted(nodes, self.nodes)])


def _scatter(total: Array, rows: Array, matrices: Array | None) -> None:
    """Add element matrices (e, n, n), or their diagonals (e, n)."""
    if matrices is not None:
        np.add.at(total, (rows[:, :, None], rows[:, None]) if matrices.ndim == 3 else (rows, rows), matrices)
