"""What the searches for natural modes share."""

import numpy as np
from scipy.sparse import csr_array

from fendac.arrays import Array
from fendac.solvers.iterative.threaded_matvec import threaded_product
from fendac.solvers.matrix_tools import EPSILON

CLEARANCE = 0.03  # of an eigenvalue: nearer to it, a factor in single precision is often too inexact to count
SMALL_SHIFT = 1e-10  # of a typical K_ii / M_ii: well above round-off, and below most elastic modes


def without_zeros(mass: csr_array) -> csr_array:
    """Stored zeros are two thirds of a solid's consistent mass, and of its geometric stiffness."""
    kept = np.flatnonzero(mass.data != 0)
    starts = np.searchsorted(kept, mass.indptr).astype(mass.indptr.dtype)
    return csr_array((mass.data[kept], mass.indices[kept], starts), shape=mass.shape)


def round_off(values: Array, cancelling: Array) -> Array:
    """How far each eigenvalue may be off. `cancelling` is the size of the terms that it is a sum of."""
    return 1e-7 * np.abs(values) + 50 * EPSILON * cancelling


def normalized(stiffness: csr_array, mass: csr_array, vectors: Array) -> tuple[Array, Array]:
    """Rayleigh quotients in ascending order, and their vectors as `Modes` has them."""
    vectors = np.ascontiguousarray(vectors)
    sizes = np.abs(vectors)
    leading = (sizes > 0.61 * sizes.max(axis=0)).argmax(axis=0)  # the largest often has a mirror image
    signs = np.sign(vectors[leading, np.arange(len(leading))])
    vectors = vectors * (signs / np.sqrt(np.einsum("ij,ij->j", vectors, threaded_product(mass)(vectors))))
    values = np.einsum("ij,ij->j", vectors, threaded_product(stiffness)(vectors))
    order = np.argsort(values, kind="stable")
    return values[order], vectors[:, order]
