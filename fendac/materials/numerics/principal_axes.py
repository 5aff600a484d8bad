"""The principal values and axes of many symmetric 3 x 3 matrices at once, several times faster than LAPACK.

The cubic's formula is accurate only for the root that lies furthest from the other two. That root's axis is found
first, and Mohr's circle in the plane across it gives the rest, however near they are to each other. If one of the
coordinate axes is principal, it comes out exactly. Components lead in every array here.
"""

import numpy as np

from fendac.arrays import Array


def principal_axes(matrices: Array) -> tuple[Array, Array]:
    """As `numpy.linalg.eigh` for (n, 3, 3): the ascending values (n, 3), and the axes (n, 3, 3) as columns."""
    deviator = matrices.transpose(1, 2, 0).copy()
    mean = (deviator[0, 0] + deviator[1, 1] + deviator[2, 2]) / 3
    deviator[0, 0] -= mean
    deviator[1, 1] -= mean
    deviator[2, 2] = -deviator[0, 0] - deviator[1, 1]
    size = np.sqrt(np.einsum("ijn,ijn->n", deviator, deviator) / 6)
    deviator /= np.where(size > 0, size, 1)

    half_determinant = _dot(deviator[0], _cross(deviator[1], deviator[2])) / 2
    lone = np.copysign(2 * np.cos(np.arccos(np.minimum(np.abs(half_determinant), 1)) / 3), half_determinant)
    lone_axis = _null_vector(deviator - np.eye(3)[..., None] * lone)
    radius, lower, upper = _across(deviator, lone_axis, centre=-lone / 2)

    values, axes = np.stack([-lone / 2 - radius, -lone / 2 + radius, lone]), np.stack([lower, upper, lone_axis])
    values, axes = (np.where(lone > 0, three, three[[2, 0, 1]]) for three in (values, axes))
    return (mean + size * values).T, axes.T


def _null_vector(matrix: Array) -> Array:
    """Of a symmetric matrix of rank two. Every row of its adjugate lies along it, and the longest is taken."""
    first, second, third = (_cross(matrix[row - 2], matrix[row - 1]) for row in range(3))
    longest = np.where(first[0] > second[1], first, second)
    return _unit(np.where(np.maximum(first[0], second[1]) > third[2], longest, third))


def _across(matrix: Array, normal: Array, centre: Array) -> tuple[Array, Array, Array]:
    """The radius of Mohr's circle in the plane across a principal axis, and its lower and upper axes."""
    (x, y, z), zero = normal, np.zeros(len(centre))
    first = _unit(np.where(np.abs(x) > np.abs(y), [-z, zero, x], [zero, z, -y]))
    second, traction = _cross(normal, first), np.einsum("ijn,jn->in", matrix, first)
    excess, shear = _dot(first, traction) - centre, _dot(second, traction)
    radius = np.sqrt(excess * excess + shear * shear)
    tangent = shear / np.copysign(np.where(radius > 0, np.abs(excess) + radius, 1), excess)
    first, second = np.stack([first + tangent * second, second - tangent * first]) / np.sqrt(1 + tangent * tangent)
    is_upper = ~np.signbit(excess)
    return radius, np.where(is_upper, second, first), np.where(is_upper, first, second)


def _dot(left: Array, right: Array) -> Array:
    return np.einsum("in,in->n", left, right)


def _cross(left: Array, right: Array) -> Array:
    return left[[1, 2, 0]] * right[[2, 0, 1]] - left[[2, 0, 1]] * right[[1, 2, 0]]


def _unit(vector: Array) -> Array:
    return vector / np.sqrt(_dot(vector, vector))
