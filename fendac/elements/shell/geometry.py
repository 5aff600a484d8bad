"""The shape of shell elements, and how their nodes move them.

A point is x = sum of N_a(r, s) (middle_a + t half_a), where t runs along the fibre from -1 at the bottom to 1
at the top. A lamina is a surface of constant t. Axes of arrays are named e (element), q (point of the surface),
l (lamina), a (node) and d (degree of freedom of a node).

These arrays are in Fortran's order, so that NumPy's inner loops run over the elements and not over three components.
"""

from typing import NamedTuple

import numpy as np

from fendac.arrays import Array
from fendac.elements.shell.surfaces import BILINEAR, Surface

MID_SURFACE = np.zeros(1)
_NEARLY_NORMAL = np.sin(np.radians(1.0))


class Fibres(NamedTuple):
    """The straight, inextensible line through the thickness at each node of some elements."""

    middles: Array  # (e, a, 3) on the mid-surface
    halves: Array  # (e, a, 3) from the middle to the top
    offsets: Array  # (e, a, 3) from the node to the middle
    axes: Array  # (e, a, rotations, 3) about which the node's degrees of freedom 4, 5 and perhaps 6 turn
    surface: Surface = BILINEAR
    moved: Array | None = None  # (e, a, d): a displacement, which then stands as the one degree of freedom of each node

    def take(self, elements: Array) -> "Fibres":
        middles, halves, offsets, axes = (np.asfortranarray(values[elements]) for values in self[:4])
        return Fibres(middles, halves, offsets, axes, self.surface)

    def fully_integrated(self) -> "Fibres":
        return self._replace(surface=self.surface.full)

    def positions(self, heights: Array) -> Array:
        """(e, q, l, 3), on the laminae whose t are `heights`."""
        return summed("qa,eali->eqli", self.surface.functions, self.on_laminae(heights))

    def directors(self) -> Array:
        """(e, q, 3): the derivative of x by t."""
        return summed("qa,eai->eqi", self.surface.functions, self.halves)

    def tangents(self, heights: Array) -> Array:
        """(e, q, l, 2, 3): the derivatives of x by r and s."""
        return summed("qra,eali->eqlri", self.surface.derivatives, self.on_laminae(heights))

    def areas(self, heights: Array) -> Array:
        """(e, q, l, 3): the upward normal of each lamina, times the area that the point stands for."""
        tangents = self.tangents(heights)
        return cross(tangents[..., 0, :], tangents[..., 1, :]) * self.surface.rule.weights[:, None, None]

    def jacobians(self, heights: Array) -> Array:
        """(e, q, l): the volume that a point stands for, per unit of t."""
        return dot(self.areas(heights), self.directors()[:, :, None])

    def thicknesses(self) -> Array:
        """(e, q), along the normal."""
        return 2 * dot(unit(self.areas(MID_SURFACE))[:, :, 0], self.directors())

    def lamina_axes(self, heights: Array) -> Array:
        """(e, q, l, 3, 3), as rows: Hughes and Liu's basis, as near to the directions r and s as can be.

        It is built at the element's centre and tilted onto each point, so that it is uniform in a flat element.
        """
        along_r, along_s = unit(self.central_tangents()).swapaxes(0, 1)
        central = self.normals()
        first = (along_r + cross(along_s, central))[:, None, None]
        normals = unit(self.areas(heights))
        # A reflection in the bisector of the two normals tilts the basis without favouring either axis.
        bisectors = unit(normals + central[:, None, None])
        return right_handed_basis(first - 2 * dot(first, bisectors)[..., None] * bisectors, normals)

    def output_axes(self) -> Array:
        """(e, q, 3, 3), as rows. The first is x1 projected on the mid-surface, or x2 where x1 is normal to it."""
        normals = self.normals()
        across_x1 = np.hypot(normals[:, 1], normals[:, 2]) < _NEARLY_NORMAL
        first = right_handed_basis(np.eye(3)[across_x1.astype(int)], normals)[:, 0]
        return right_handed_basis(first[:, None], unit(self.areas(MID_SURFACE))[:, :, 0])

    def normals(self) -> Array:
        """(e, 3), at the centre."""
        return unit(cross(*self.central_tangents().swapaxes(0, 1)))

    def slopes(self, axes: Array) -> Array:
        """(e, q, 2, a): the derivatives of the shape functions along the first two lamina `axes` of the mid-surface."""
        return summed("eqkr,qra->eqka", to_axes(self.tangents(MID_SURFACE)[:, :, 0], axes), self.surface.derivatives)

    def motions(self) -> tuple[Array, Array]:
        """How each degree of freedom moves its fibre's middle, and its top relative to that. Both are (e, 3, a, d)."""
        count, nodes, rotations, _ = self.axes.shape
        middle, top = (np.zeros((count, 3, nodes, 3 + rotations), order="F") for _ in range(2))
        middle[..., :3] = np.eye(3)[:, None]
        for motion, arms in ((middle, self.offsets), (top, self.halves)):
            motion[..., 3:] = np.moveaxis(cross(self.axes, arms[:, :, None]), -1, 1)
        if self.moved is not None:
            middle, top = (
                summed("eiad,ead->eia", motion, np.asfortranarray(self.moved))[..., None] for motion in (middle, top)
            )
        return middle, top

    def displacement_matrix(self, heights: Array) -> Array:
        """(e, q, l, 3, a d): takes the unknowns to the displacement of each point."""
        middle, top = (motion[:, None, None] for motion in self.motions())
        matrix = (middle + heights[:, None, None, None] * top) * self.surface.functions[:, None, None, :, None]
        return matrix.reshape(*matrix.shape[:4], -1)

    def on_laminae(self, heights: Array) -> Array:
        """(e, a, l, 3): the points of the nodes' fibres."""
        return self.middles[:, :, None] + summed("l,eai->eali", heights, self.halves)

    def central_tangents(self) -> Array:
        """(e, 2, 3): the derivatives of x by r and s at the centre of the mid-surface."""
        return summed("ra,eai->eri", self.surface.central_derivatives, self.middles - self.middles[:, :1])


def summed(subscripts: str, *operands: Array) -> Array:
    return np.einsum(subscripts, *operands, order="F")


def dot(left: Array, right: Array) -> Array:
    return summed("...i,...i", left, right)


def cross(left: Array, right: Array) -> Array:
    product = np.empty(np.broadcast_shapes(left.shape, right.shape), np.result_type(left, right), order="F")
    for axis in range(3):
        product[..., axis] = left[..., axis - 2] * right[..., axis - 1] - left[..., axis - 1] * right[..., axis - 2]
    return product


def unit(vectors: Array) -> Array:
    return vectors / np.sqrt(dot(vectors, vectors))[..., None]


def to_axes(tangents: Array, axes: Array) -> Array:
    """(..., 2, 2): takes derivatives by r and s, whose `tangents` are (..., 2, 3), to the first two `axes`."""
    jacobians = summed("...ri,...ki->...rk", tangents, axes[..., :2, :])
    (a, b), (c, d) = np.moveaxis(jacobians, (-2, -1), (0, 1))
    return (np.array([[d.T, -c.T], [-b.T, a.T]]) / (a * d - b * c).T).T


def normals_of(corners: Array) -> Array:
    """The unit normal to both diagonals of quadrilaterals (e, 4, 3)."""
    return unit(np.cross(corners[:, 2] - corners[:, 0], corners[:, 3] - corners[:, 1]))


def right_handed_basis(first: Array, normals: Array) -> Array:
    """(..., 3, 3), as rows: the orthonormal basis whose third axis is the normal and whose first is nearest `first`."""
    second = unit(cross(normals, first))
    basis = np.empty((*second.shape, 3), second.dtype, order="F")
    basis[..., 0, :], basis[..., 1, :], basis[..., 2, :] = cross(second, normals), second, normals
    return basis
