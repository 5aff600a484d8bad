"""Incompatible modes for the membrane of a flat quadrilateral, so that it bends in its own plane without locking.

The strains G of the displacements (1 - r^2) and (1 - s^2), taken with the Jacobian of the centre, have no mean. Their
amplitudes are those that leave the least energy in an isotropic sheet, whose moduli times the volumes are W:

    B <- B - G (G' W G)^-1 G' W B

The sheet has one Poisson's ratio whatever the material, so B depends on the shape alone, and any law may use it.
"""

import numpy as np

from fendac.arrays import Array
from fendac.elements.shell.geometry import MID_SURFACE, Fibres, summed, to_axes

_POISSON = 0.3
_SHEET = np.array([[1, _POISSON, 0], [_POISSON, 1, 0], [0, 0, (1 - _POISSON) / 2]])


def relaxed(fibres: Fibres, membrane: Array) -> Array:
    """`membrane` (e, q, 3, a, d) takes the unknowns to the strains 11, 22 and 12 in the lamina axes."""
    volumes, axes = fibres.jacobians(MID_SURFACE), fibres.lamina_axes(MID_SURFACE)[:, 0, 0]
    gradients = summed("ekm,qm->eqkm", to_axes(fibres.central_tangents(), axes), fibres.surface.rule.points)
    gradients /= volumes[..., None]
    modes = np.zeros((*volumes.shape[:2], 3, 4), order="F")  # two along axis 1, then two along axis 2
    modes[:, :, 0, :2] = modes[:, :, 2, 2:] = gradients[:, :, 0]
    modes[:, :, 1, 2:] = modes[:, :, 2, :2] = gradients[:, :, 1]
    weighted = summed("st,eqtm->eqsm", _SHEET, modes) * volumes[..., None]
    flexibility = np.asfortranarray(np.linalg.inv(summed("eqsm,eqsn->emn", weighted, modes)))
    amplitudes = summed("emn,enad->emad", flexibility, summed("eqsn,eqsad->enad", weighted, membrane))
    return membrane - summed("eqsm,emad->eqsad", modes, amplitudes)
