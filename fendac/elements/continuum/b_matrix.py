"""Strain from displacement, and its transpose, force from stress.

Axes are named e (element), q (point), a (node), i (component of displacement), k (direction of the
derivative) and s (component of strain). Plane and axisymmetric elements still give all six strains.
"""

import numpy as np

from fendac.arrays import Array
from fendac.elements.isoparametric.mapping import Geometry
from fendac.materials.numerics import voigt

_HOOP = 2


class Kinematics:
    """The strain-displacement matrix B, applied without being formed wherever that is possible.

        strain_ik = (du_i/dx_k + du_k/dx_i) / 2,   and the hoop strain u_1 / x_1 if axisymmetric

    Shears are stored doubled. `mean_dilatation` is Hughes's B-bar method, against volumetric locking:

        strain + (the element's mean of trace(strain) - trace(strain)) I / 3
    """

    def __init__(self, geometry: Geometry, mean_dilatation: bool = False) -> None:
        self.geometry = geometry
        self.elements, self.points, self.size, self.nodes = geometry.gradients.shape
        self.mean_dilatation = mean_dilatation and self.points > 1
        self._stacked = geometry.gradients.reshape(self.elements, -1, self.nodes)  # (e, q k, a)
        self._positions = voigt.POSITION[: self.size, : self.size]
        self._symmetrize = np.eye(6)[self._positions.ravel()]  # (k i, s)

    def strain(self, displacement: Array) -> Array:
        """(e, q, 6): B d, for displacements d (e, a i), in the order 11, 22, 33, 12, 23, 31."""
        by_node = displacement.reshape(self.elements, self.nodes, self.size)
        strain = ((self._stacked @ by_node).reshape(-1, self.size**2) @ self._symmetrize).reshape(self.elements, -1, 6)
        if self.geometry.hoop is not None:
            strain[..., _HOOP] = (self.geometry.hoop @ by_node[:, :, :1])[..., 0]
        return self._with_mean_trace(strain)

    def force(self, stress: Array) -> Array:
        """(e, a i): the integral of B' stress."""
        weighted = self._with_mean_trace(stress) * self.geometry.volumes[..., None]
        tensors = (weighted.reshape(-1, 6) @ self._symmetrize.T).reshape(self.elements, -1, self.size)
        return self._gather(tensors, weighted[..., _HOOP])

    def strain_matrix(self) -> Array:
        """B, as (e, q, s, a i). A plane element has only the first four rows, since the rest are zero."""
        rows = 6 if self.size == 3 else 4
        matrix: Array = np.zeros((self.elements, self.points, rows, self.nodes, self.size))
        for (k, i), row in np.ndenumerate(self._positions):
            matrix[:, :, row, :, i] = self.geometry.gradients[:, :, k]
        if self.geometry.hoop is not None:
            matrix[:, :, _HOOP, :, 0] = self.geometry.hoop
        matrix = matrix.reshape(self.elements, self.points, rows, -1)
        if self.mean_dilatation:
            dilatation = matrix[:, :, :3].sum(axis=2, keepdims=True)
            matrix[:, :, :3] += (self.geometry.mean(dilatation) - dilatation) / 3
        return matrix

    def stiffness(self, moduli: Array) -> Array:
        """The integral of B' D B, for moduli D that are (6, 6) or (e, q, 6, 6)."""
        matrix = self.strain_matrix()
        rows = matrix.shape[2]
        return integrate_products(matrix, moduli[..., :rows, :rows] @ matrix, self.geometry.volumes)

    def gradient(self, displacement: Array) -> Array:
        """(e, q, i, k): the displacement gradient as a 3 x 3 matrix."""
        by_node = displacement.reshape(self.elements, self.nodes, self.size)
        gradient = np.zeros((self.elements, self.points, 3, 3))
        in_plane = (self._stacked @ by_node).reshape(self.elements, self.points, self.size, self.size)
        gradient[..., : self.size, : self.size] = in_plane.mT
        if self.geometry.hoop is not None:
            gradient[..., _HOOP, _HOOP] = (self.geometry.hoop @ by_node[:, :, :1])[..., 0]
        return gradient

    def gradient_force(self, stress: Array) -> Array:
        """The transpose of `gradient`, integrated: the force of a first Piola-Kirchhoff stress."""
        weighted = stress * self.geometry.volumes[..., None, None]
        tensors = weighted[..., : self.size, : self.size].mT.reshape(self.elements, -1, self.size)
        return self._gather(tensors, weighted[..., _HOOP, _HOOP])

    def gradient_matrix(self) -> Array:
        """G, as (e, q, i k, a i): the derivative of `gradient`."""
        matrix = np.zeros((self.elements, self.points, 3, 3, self.nodes, self.size))
        for i in range(self.size):
            matrix[:, :, i, : self.size, :, i] = self.geometry.gradients
        if self.geometry.hoop is not None:
            matrix[:, :, _HOOP, _HOOP, :, 0] = self.geometry.hoop
        return matrix.reshape(self.elements, self.points, 9, -1)

    def gradient_stiffness(self, moduli: Array) -> Array:
        """The integral of G' A G, for moduli A (e, q, i k, j l). Two thirds of G are zero, so it is not formed."""
        if self.geometry.hoop is not None:
            matrix = self.gradient_matrix()
            return integrate_products(matrix, moduli @ matrix, self.geometry.volumes)
        count, size, slopes = self.elements, self.size, self.geometry.gradients
        order = np.arange(81).reshape(3, 3, 3, 3)[:size, :size, :size, :size].swapaxes(0, 1).reshape(-1, size)
        matrices = moduli.reshape(count, self.points, 81).take(order, axis=2)  # (e, q, k i j, l)
        matrices = matrices @ (slopes * self.geometry.volumes[..., None, None])  # (e, q, k i j, b)
        matrices = self._stacked.mT @ matrices.reshape(count, self.points * size, -1)  # (e, a, i j b)
        by_node = np.arange(size * self.nodes).reshape(size, -1).T.ravel()
        return matrices.reshape(count, len(by_node), -1).take(by_node, axis=2)

    def _gather(self, tensors: Array, hoop_stress: Array) -> Array:
        force = self._stacked.mT @ tensors
        if self.geometry.hoop is not None:
            force[:, :, 0] += (hoop_stress[:, None, :] @ self.geometry.hoop)[:, 0]
        return force.reshape(self.elements, -1)

    def _with_mean_trace(self, tensor: Array) -> Array:
        if not self.mean_dilatation:
            return tensor
        trace = voigt.trace(tensor)
        return tensor + ((self.geometry.mean(trace) - trace) / 3)[..., None] * voigt.IDENTITY


def integrate_products(left: Array, right: Array, volumes: Array) -> Array:
    """The sum over the points of volume times left' right, for matrices (e, q, rows, n)."""
    weighted = (right * volumes[..., None, None]).reshape(len(right), -1, right.shape[-1])
    return left.reshape(len(left), -1, left.shape[-1]).mT @ weighted
