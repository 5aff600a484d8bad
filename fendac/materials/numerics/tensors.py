"""The kinematics of finite deformation. Every function takes any number of leading axes.

F is a deformation gradient (..., 3, 3). Six components are in the order 11, 22, 33, 12, 23, 31.
"""

import numpy as np

from fendac.arrays import Array
from fendac.materials.numerics import voigt
from fendac.materials.numerics.principal_axes import principal_axes
from fendac.materials.numerics.stacks import leading, product, trailing, transposed

_FEW_MATRICES = 150  # for which LAPACK is the faster


def determinant(matrix: Array) -> Array:
    """Of 3 x 3 matrices, real or complex."""
    (a, b, c), (d, e, f), (g, h, i) = np.moveaxis(matrix, (-2, -1), (0, 1))
    return a * (e * i - f * h) + b * (f * g - d * i) + c * (d * h - e * g)


def principal_values(tensor: Array) -> tuple[Array, Array]:
    """The ascending principal values (..., 3) of a symmetric matrix, and its principal axes as columns.

    Six components are taken as a stress. For a strain, pass `voigt.strain_matrix(strain)`.
    """
    matrix = voigt.stress_matrix(tensor) if tensor.shape[-1] == 6 else tensor
    is_few = matrix.size <= 9 * _FEW_MATRICES or matrix.dtype != float
    values, axes = np.linalg.eigh(matrix) if is_few else principal_axes(matrix.reshape(-1, 3, 3))
    return values.reshape(matrix.shape[:-1]), axes.reshape(matrix.shape)


def from_principal(values: Array, axes: Array) -> Array:
    """The symmetric matrix with these principal values and axes."""
    return (axes * values[..., None, :]) @ axes.mT


def principal_extensions(gradient: Array) -> tuple[Array, Array]:
    """The principal values and axes of F'F - I, formed from F - I so that tiny strains keep their digits."""
    change = leading(gradient.reshape(-1, 3, 3)) - np.eye(3)[..., None]
    extension = product(transposed(change), change) + change + transposed(change)
    return principal_values(trailing(extension).reshape(gradient.shape))


def polar_decomposition(gradient: Array) -> tuple[Array, Array]:
    """The rotation R and the right stretch U of F = R U, where det F > 0."""
    left, stretches, right = np.linalg.svd(gradient)
    return left @ right, from_principal(stretches, right.mT)


def rotation_matrix(turn: Array) -> Array:
    """Rodrigues' rotation (..., 3, 3) about a vector (..., 3), by its length in radians. It is analytic."""
    skew = np.cross(np.eye(3), turn[..., None, :])
    half_turns = np.sqrt((turn * turn).sum(axis=-1))[..., None, None] / np.pi
    return np.eye(3) + np.sinc(half_turns) * skew + np.sinc(half_turns / 2) ** 2 / 2 * skew @ skew


def logarithmic_strain(gradient: Array) -> Array:
    """The Lagrangian logarithmic strain ln U = ln(F'F)/2, as six components with engineering shear."""
    extensions, axes = principal_extensions(gradient)
    return voigt.strain_vector(from_principal(np.log1p(extensions) / 2, axes))


def spatial_logarithmic_strain(gradient: Array) -> Array:
    """The logarithmic strain in the deformed body, ln V = ln(F F')/2, with engineering shear."""
    return logarithmic_strain(gradient.mT)


def push_forward(gradient: Array, tensor: Array) -> Array:
    """A second Piola-Kirchhoff stress or its moduli in the deformed body, per deformed volume.

    A stress S, (..., 3, 3) or (..., 6), gives the Cauchy stress F S F'/J in the same form. Moduli
    (..., 6, 6), the derivative of S by the Green strain, give F_iA F_jB F_kC F_lD C_ABCD / J.
    `tensor` has the same leading axes as F.
    """
    volume = determinant(gradient)[..., None, None]
    leading = gradient.shape[:-2]
    if tensor.shape == (*leading, 3, 3):
        return gradient @ tensor @ gradient.mT / volume
    pull_back = voigt.strain_rotation(gradient.mT)
    if tensor.shape == (*leading, 6):
        return (tensor[..., None, :] @ pull_back / volume)[..., 0, :]
    if tensor.shape == (*leading, 6, 6):
        return pull_back.mT @ tensor @ pull_back / volume
    raise ValueError(f"shape {tensor.shape} is neither a stress nor moduli for F of shape {gradient.shape}")
