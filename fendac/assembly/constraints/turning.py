"""Rigid bodies that turn by any angle in a static stage, as a correction to the linear constraint map.

Like a shell's triad, an arm turns about each step's increment of the rotations, and its node goes with it:

    a = exp(theta - theta_n) a_n        u = u_ref + a - a_0

The map passes on a node's force f with the moment a_0 x f, so what is left to add is (a - a_0) x f.
"""

from typing import NamedTuple

import numpy as np
from scipy.sparse import csr_array

from fendac.arrays import Array
from fendac.assembly.constraints.constraint_map import ConstraintMap
from fendac.assembly.nodal_matrix import NodalMatrix
from fendac.elements.rotations.triads import skew, spin_matrix
from fendac.materials.numerics.tensors import rotation_matrix
from fendac.model.loads.load import Site
from fendac.model.model import Model
from fendac.model.multipoint.constraint import Freedoms
from fendac.model.multipoint.rigid_body import Arms, RigidBody


class TurningBodies(NamedTuple):
    """The arms of all of them. In a plane, k is 2, and the one rotation is about x3."""

    bodies: list[RigidBody]
    arms: Arms

    def placed(self, displacement: Array, start: Array) -> Array:
        """With each node where its arm takes it from the `start` of the step."""
        turned = rotation_matrix(self._turns(displacement - start)) @ self._present(start)[..., None]
        return self._with_ends(displacement, turned[..., 0] - self.arms.vectors)

    def linearized(self, increment: Array) -> Array:
        """With each node where the linear map takes it."""
        return self._with_ends(increment, np.cross(self._turns(increment), self.arms.vectors))

    def carried(self, forces: Array, displacement: Array) -> Array:
        """With the moments that the linear map misses."""
        moments = np.cross(self._present(displacement) - self.arms.vectors, _in_space(forces[self.arms.ends]))
        return forces + np.bincount(self.arms.rotations.ravel(), moments[:, self._about].ravel(), len(forces))

    def stiffness(self, matrix: NodalMatrix, residual: Array, displacement: Array, start: Array) -> NodalMatrix:
        """The matrix that the linear map reduces to the true tangent."""
        arms, size, along = self.arms, len(residual), self.arms.ends.shape[1]
        present, first = skew(self._present(displacement)), skew(arms.vectors)
        swing = -present @ spin_matrix(self._turns(displacement - start))
        tested = _entries(arms.ends, arms.rotations, (first - present)[:, :along, self._about], size).T
        moved = _entries(arms.ends, arms.rotations, (first + swing)[:, :along, self._about], size)
        geometric = (skew(_in_space(residual[arms.ends])) @ swing)[:, self._about, self._about]
        whole = matrix.tocsr(size)
        forces = whole @ moved
        coupling = forces + tested @ whole + tested @ forces + _entries(arms.rotations, arms.rotations, geometric, size)
        return matrix + NodalMatrix(coupling=csr_array(coupling))

    @property
    def _about(self) -> slice:
        return slice(3 - self.arms.rotations.shape[1], 3)

    def _turns(self, displacement: Array) -> Array:
        return np.pad(displacement[self.arms.rotations], ((0, 0), (self._about.start, 0)))

    def _present(self, displacement: Array) -> Array:
        return self.arms.vectors + _in_space(displacement[self.arms.ends] - displacement[self.arms.roots])

    def _with_ends(self, displacement: Array, relative: Array) -> Array:
        moved = displacement.copy()
        moved[self.arms.ends] = displacement[self.arms.roots] + relative[:, : self.arms.ends.shape[1]]
        return moved


def turning_bodies(model: Model, site: Site, constraints: ConstraintMap) -> TurningBodies | None:
    """Those that hold every translation of their nodes, none of which has a support or another constraint."""
    freedoms = Freedoms(model, model.constraints, site)
    candidates = [
        (body, body.arms(freedoms))
        for body in model.constraints
        if isinstance(body, RigidBody) and (not body.directions or set(freedoms.translations) <= set(body.directions))
    ]
    is_alone = (constraints.uses == 1) & ~constraints.supported
    found = [(body, arms) for body, arms in candidates if is_alone[arms.ends].all()]
    if not found or model.slaves or not freedoms.rotations:
        return None
    bodies, arms = zip(*found, strict=True)
    return TurningBodies(list(bodies), Arms(*map(np.concatenate, zip(*arms, strict=True))))


def _in_space(vectors: Array) -> Array:
    return np.pad(vectors, ((0, 0), (0, 3 - vectors.shape[1])))


def _entries(rows: Array, columns: Array, blocks: Array, size: int) -> csr_array:
    rows, columns = np.broadcast_arrays(rows[:, :, None], columns[:, None, :])
    return csr_array((blocks.ravel(), (rows.ravel(), columns.ravel())), (size, size))
