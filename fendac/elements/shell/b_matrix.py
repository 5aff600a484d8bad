"""Strain from the displacements and rotations of a shell, with selective reduced integration against locking.

Strains are in the lamina axes, as 11, 22, 33, 12, 23, 31; component 33 is left to the material. They are found
on the laminae t = -1/sqrt(3) and 1/sqrt(3), and are linear in t through those: strain = (B0 + t B1) u.
"""

from enum import Flag, auto
from itertools import product

import numpy as np

from fendac.arrays import Array
from fendac.elements.isoparametric.mapping import volume_mean
from fendac.elements.isoparametric.quadrature import gauss
from fendac.elements.shell.geometry import MID_SURFACE, Fibres, dot, summed, to_axes
from fendac.elements.shell.membrane import Membrane
from fendac.elements.shell.membrane_modes import relaxed
from fendac.elements.shell.surfaces import BILINEAR

SHEAR_FACTOR = 5 / 6
TRANSVERSE = [5, 4]  # the places of components 31 and 23
_IN_PLANE = [0, 1, 3]
_LAMINAE = gauss(2, 1).points[:, 0]
_TRIANGLE_SOFTENING = 0.1
# From values at the nodes to their change along each edge, and to their mean there.
_CHANGE = np.roll(np.eye(4), 1, axis=1) - np.eye(4)
_MEAN = np.abs(_CHANGE) / 2
_POINTS_TO_EDGES = _MEAN @ np.linalg.inv(BILINEAR.functions)


class ReducedIntegration(Flag):
    """Selective reduced integration: the strains taken at one point. ASSUMED_SHEAR is MITC4, from the edges."""

    NONE = 0
    MEMBRANE = auto()
    MEMBRANE_SHEAR = auto()
    BENDING = auto()
    SHEAR = auto()
    ASSUMED_SHEAR = auto()
    ASSUMED_MEMBRANE = auto()  # of the six-node triangle
    MEMBRANE_MODES = auto()  # incompatible ones, of the flat quadrilateral


def _edges_to_points() -> Array:
    """(2, q, 2, edges): from the shear along each edge to the shears along r and s at each point.

    The first is Dvorkin and Bathe's MITC4: each shear is linear between two opposite edges. The second is
    for a triangle, where it is the one field a + b (-y, x) that is constant along each edge (MITC3).
    """
    r, s = BILINEAR.rule.points.T
    zero = np.zeros(len(r))
    quadrilateral = np.array([[1 - s, zero, -1 - s, zero], [zero, 1 + r, zero, r - 1]]).transpose(2, 0, 1) / 4
    merge = np.eye(3)[[0, 1, 2, 2]]
    values, slopes = (BILINEAR.functions @ merge)[:, None], BILINEAR.derivatives @ merge
    starts, ends = [0, 1, 2, 2], [1, 2, 2, 0]
    triangle = values[..., starts] * slopes[..., ends] - values[..., ends] * slopes[..., starts]
    return np.stack([quadrilateral, triangle])


_EDGES_TO_POINTS = _edges_to_points()


def strain_matrices(fibres: Fibres, triangles: Array, reduced: ReducedIntegration) -> Array:
    """B0 and B1, as (e, q, 2, 6, a d)."""
    bottom, top = np.moveaxis(_on_laminae(fibres, triangles, reduced), 2, 0)
    matrices = np.empty((*top.shape[:2], 2, *top.shape[2:]), top.dtype, order="F")
    np.add(top, bottom, out=matrices[:, :, 0])
    np.subtract(top, bottom, out=matrices[:, :, 1])
    matrices *= np.array([1 / 2, 1 / (2 * _LAMINAE[1])])[:, None, None, None]
    volumes = fibres.jacobians(MID_SURFACE)[..., 0]
    shares = volumes / volumes.sum(axis=1, keepdims=True)
    # The mean is the value at the centre of a flat element, and also passes the patch test where thickness varies.
    for flag, powers, rows in (
        (ReducedIntegration.MEMBRANE, [0], _IN_PLANE),
        (ReducedIntegration.MEMBRANE_SHEAR, [0], [3]),
        (ReducedIntegration.BENDING, [1], _IN_PLANE),
        (ReducedIntegration.SHEAR, [0, 1], TRANSVERSE),
    ):
        for power, row in product(powers, rows) if flag in reduced else ():
            matrices[:, :, power, row] = summed("eq,eqad->ead", shares, matrices[:, :, power, row])[:, None]
    if ReducedIntegration.MEMBRANE_MODES in reduced:
        matrices[:, :, 0, _IN_PLANE] = relaxed(fibres, np.asfortranarray(matrices[:, :, 0, _IN_PLANE]))
    matrices = np.ascontiguousarray(matrices).reshape(*matrices.shape[:4], -1)
    if ReducedIntegration.ASSUMED_MEMBRANE in reduced:
        matrices[:, :, 0, _IN_PLANE] = Membrane(fibres).matrix()
    return matrices


def shear_factors(fibres: Fibres, triangles: Array, reduced: ReducedIntegration) -> Array:
    """(e,): the share of the shear modulus that resists transverse shear.

    Three constraints a triangle lock a thin plate even with assumed shear. Lyly, Stenberg and Vihinen's factor
    h^2 / (h^2 + 0.1 L^2), for a thickness h and a longest side L, cures that, and tends to 1 as the mesh is refined.
    The quadratic shapes need far less of it.
    """
    softening = (
        fibres.surface.softening + (ReducedIntegration.ASSUMED_SHEAR in reduced) * triangles * _TRIANGLE_SOFTENING
    )
    corners = fibres.middles[:, : fibres.surface.shape.corners]
    sides = np.linalg.norm(np.roll(corners, -1, axis=1) - corners, axis=-1)
    slenderness = sides.max(axis=1) / volume_mean(fibres.jacobians(MID_SURFACE)[..., 0], fibres.thicknesses())
    return SHEAR_FACTOR / (1 + softening * slenderness**2)


def _on_laminae(fibres: Fibres, triangles: Array, reduced: ReducedIntegration) -> Array:
    """(e, q, l, 6, a, d). The shear along a line v of the lamina is v . du/dt + dx/dt . (the change of u along v)."""
    surface, axes, tangents = fibres.surface, fibres.lamina_axes(_LAMINAE), fibres.tangents(_LAMINAE)
    middle, top = fibres.motions()
    motions = middle[:, None] + summed("l,eiad->eliad", _LAMINAE, top)
    to_lamina = to_axes(tangents, axes)
    slopes = summed("eqlkr,qra->eqlka", to_lamina, surface.derivatives)[..., None]
    along = summed("eqlki,eliad->eqlkad", axes[..., :2, :], motions)  # the displacement along two axes of the lamina
    matrix = np.zeros((*along.shape[:3], 6, *along.shape[4:]), along.dtype, order="F")
    matrix[:, :, :, :2] = along * slopes
    matrix[:, :, :, 3] = along[:, :, :, 0] * slopes[:, :, :, 1] + along[:, :, :, 1] * slopes[:, :, :, 0]

    director = dot(axes, fibres.directors()[:, :, None, None])  # (e, q, l, 3) in the lamina axes
    to_shears = to_lamina / director[..., 2, None, None]  # from the shears along r and s
    if reduced & (ReducedIntegration.SHEAR | ReducedIntegration.ASSUMED_SHEAR):
        sides = summed("na,eali->elni", _CHANGE, fibres.on_laminae(_LAMINAE))
        turning = summed("elni,eiad->elnad", sides, top) * _MEAN[:, :, None]
        sliding = summed("eni,eliad->elnad", summed("na,eai->eni", _MEAN, fibres.halves), motions) * _CHANGE[:, :, None]
        of_edges = summed("eqlkr,eqrn->eqlkn", to_shears, np.asfortranarray(_EDGES_TO_POINTS[triangles.astype(int)]))
        shears = summed("eqlkn,elnad->eqlkad", of_edges, turning + sliding)
        leans = summed("np,eplj->elnj", _POINTS_TO_EDGES, director[..., :2])
        leaning = summed(
            "eqlkn,eqlnm,elnj->eqlkmj", of_edges, summed("elni,eqlmi->eqlnm", sides, axes[..., :2, :]), leans
        )
    else:
        turning = summed("eqlri,eiad->eqlrad", tangents, top) * surface.functions[:, None, None, :, None]
        sliding = summed(
            "eqlad,qra->eqlrad", summed("eqi,eliad->eqlad", fibres.directors(), motions), surface.derivatives
        )
        shears = summed("eqlkr,eqlrad->eqlkad", to_shears, turning + sliding)
        lines = summed("eqlri,eqlmi->eqlrm", tangents, axes[..., :2, :])
        leaning = summed("eqlkr,eqlrm,eqlj->eqlkmj", to_shears, lines, director[..., :2])
    # Between lines of the lamina and a fibre that leans, part of a shear is only in-plane strain. It is taken out
    # where the shear is sampled, so that stretching a curved or mitred shell shears nothing.
    for row, (first, second) in zip(_IN_PLANE, ((0, 0), (1, 1), (0, 1)), strict=True):
        share = leaning[..., first, second] + leaning[..., second, first]
        shears -= share[..., None, None] * matrix[:, :, :, None, row]
    matrix[:, :, :, TRANSVERSE[0]], matrix[:, :, :, TRANSVERSE[1]] = shears[:, :, :, 0], shears[:, :, :, 1]
    return matrix
