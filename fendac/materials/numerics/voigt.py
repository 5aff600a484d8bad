"""Voigt notation, symmetric tensors as six components: 11, 22, 33, 12, 23, 31.

Stress keeps the tensor's shear components. Strain doubles them (engineering shear), so that
`stress @ strain` is work. Every function takes any number of leading axes.
"""

import numpy as np

from fendac.arrays import Array, times

LABELS = ("11", "22", "33", "12", "23", "31")
ROWS, COLUMNS = np.array([0, 1, 2, 0, 1, 2]), np.array([0, 1, 2, 1, 2, 0])
POSITION = np.array([[0, 3, 5], [3, 1, 4], [5, 4, 2]])

IDENTITY = np.array([1.0, 1, 1, 0, 0, 0])
ENGINEERING = np.array([1.0, 1, 1, 2, 2, 2])
VOLUMETRIC = np.outer(IDENTITY, IDENTITY)
# Takes a strain to its deviator, in a stress's components.
DEVIATORIC = np.diag(1 / ENGINEERING) - VOLUMETRIC / 3


def trace(tensor: Array) -> Array:
    return tensor @ IDENTITY


def deviator(tensor: Array) -> Array:
    return tensor @ (np.eye(6) - VOLUMETRIC / 3)


def norm(stress: Array) -> Array:
    return np.sqrt((stress * stress) @ ENGINEERING)


def von_mises(stress: Array) -> Array:
    return np.sqrt(1.5) * norm(deviator(stress))


def stress_matrix(stress: Array) -> Array:
    return stress[..., POSITION]


def strain_matrix(strain: Array) -> Array:
    return (strain / ENGINEERING)[..., POSITION]


def stress_vector(matrix: Array) -> Array:
    return (matrix[..., ROWS, COLUMNS] + matrix[..., COLUMNS, ROWS]) / 2


def strain_vector(matrix: Array) -> Array:
    return stress_vector(matrix) * ENGINEERING


def isotropic_moduli(bulk: complex, shear: complex) -> Array:
    return bulk * VOLUMETRIC + 2 * shear * DEVIATORIC


def bulk_and_shear(moduli: Array) -> tuple[float, float]:
    """The moduli of the nearest isotropic solid."""
    bulk = moduli[:3, :3].sum() / 9
    return float(bulk), float((np.diagonal(moduli) @ ENGINEERING - 3 * bulk) / 10)


def strain_rotation(axes: Array) -> Array:
    """The matrix Q that takes a strain to the axes given as rows: stress = Q' local stress."""
    components = axes.reshape(-1, 9).T.copy().reshape(3, 3, -1)  # they lead, so that each is contiguous
    first, second = components[ROWS], components[COLUMNS]
    products = first[:, ROWS] * second[:, COLUMNS] + first[:, COLUMNS] * second[:, ROWS]
    return (products * (ENGINEERING[:, None, None] / 2)).transpose(2, 0, 1).reshape(*axes.shape[:-2], 6, 6)


def apply(moduli: Array, strain: Array) -> Array:
    """Moduli times strain, where the moduli are one matrix for all points or one for each."""
    return strain @ moduli.T if moduli.ndim == 2 else times(moduli, strain)
