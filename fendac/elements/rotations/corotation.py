"""The element-independent corotational method: an element's rigid turn is taken out, and what is left is small.

The turn R is the one that best fits the nodes' places X to their present ones x, both from their centroid. It is the
rotation in the polar decomposition of sum(x X') + c sum(R_a), so it does not depend on the order of the nodes. The
triads R_a count, by a small c, only where the nodes lie on one line and so cannot tell its twist.

    d_a = (R' x_a - X_a, log(R' R_a))       the deformation, in the axes of the undeformed model
    f = R P' H' f(d)                        P = I - (rigid spin) G,  where G gives the spin of R from the nodes' motion

H takes spins to changes of the logarithm. The stiffness is the exact derivative of f by translations and spins.
"""

from functools import cached_property

import numpy as np

from fendac.arrays import Array, times
from fendac.elements.rotations.triads import axial, inverse_spin_matrix, moment_slope, outer, rotation_vector, skew

_TRIAD_SHARE = 1e-5  # c, over the sum of X . X


class Corotation:
    """Of e elements of a nodes. Vectors are (e, a, 2, 3): a translation and a rotation, or a force and a moment."""

    def __init__(self, places: Array, weights: Array, translations: Array, triads: Array, on_line: bool) -> None:
        """The `weights` (e, a, 1) of the nodes in the fit sum to 1."""
        places, translations = (own - (weights * own).sum(axis=1, keepdims=True) for own in (places, translations))
        self.arms = weights * places
        self.share = on_line * _TRIAD_SHARE * (self.arms * places).sum(axis=(1, 2))[:, None, None, None]
        fit = (places + translations).mT @ self.arms + (self.share * triads).sum(axis=1)
        left, _, right = np.linalg.svd(fit)
        left[..., 2] *= np.linalg.det(left @ right)[:, None]
        self.frame = left @ right  # R, (e, 3, 3)
        self.stretch = self.frame.mT @ fit
        self.places = (places + translations) @ self.frame
        self.triads = self.frame.mT[:, None] @ triads
        self.deformation = np.stack([self.places - places, rotation_vector(self.triads)], axis=2)

    def straining(self, motion: Array) -> Array:
        """The change of the `deformation`, but for a translation, by small translations and spins of the nodes."""
        translations, spins = np.moveaxis(own := motion @ self.frame[:, None], 2, 0)
        spin = own.reshape(len(own), 1, -1) @ self._frame_spin.mT
        bending = times(self._to_logarithm, spins - spin)
        return np.stack([translations - np.cross(spin, self.places), bending], axis=2)

    def force(self, local: Array) -> Array:
        """The nodal forces and moments about the global axes, of those that resist the `deformation`."""
        return self._balanced(self._about_axes(local)) @ self.frame[:, None].mT

    def stiffness(self, local: Array, local_stiffness: Array | None = None) -> Array:
        """(e, 6 a, 6 a). Without a `local_stiffness` it is the geometric stiffness of these forces alone."""
        count, nodes = local.shape[:2]
        forces, spin = self._about_axes(local), self._frame_spin
        rigid = np.stack([-skew(self.places), np.broadcast_to(np.eye(3), self.triads.shape)], axis=2)
        rigid = rigid.reshape(count, -1, 3)
        # The derivatives of H' f, and then of what G' multiplies, by the motion that P leaves.
        slopes = np.zeros((count, nodes, 2, 3, nodes, 2, 3))
        if local_stiffness is not None:
            slopes[...] = local_stiffness.reshape(slopes.shape)
            by_rows = slopes.reshape(count, nodes, 2, 3, -1)
            by_rows[:, :, 1] = self._to_logarithm.mT @ by_rows[:, :, 1]
        own = np.arange(nodes)
        slopes[:, own, 1, :, own, 1] += moment_slope(self.deformation[:, :, 1], local[:, :, 1]).swapaxes(0, 1)
        by_columns = slopes.reshape(count, -1, nodes, 2, 3).swapaxes(1, 2)
        by_columns[:, :, :, 1] = by_columns[:, :, :, 1] @ self._to_logarithm
        of_frame, of_triads = self._fit_slopes(forces)
        of_frame = of_frame + rigid.mT @ slopes.reshape(count, 6 * nodes, -1)
        slopes[:, own, 1, :, own, 1] -= of_triads.swapaxes(0, 1)
        matrix = slopes.reshape(count, 6 * nodes, -1) - spin.mT @ of_frame
        matrix -= (matrix @ rigid + skew(self._balanced(forces)).reshape(count, -1, 3)) @ spin
        matrix = (matrix.reshape(count, -1, 3) @ self.frame.mT).reshape(count, 2 * nodes, 3, -1)
        return (self.frame[:, None] @ matrix).reshape(count, 6 * nodes, -1)

    @cached_property
    def _to_logarithm(self) -> Array:
        return inverse_spin_matrix(self.deformation[:, :, 1])

    @cached_property
    def _compliance(self) -> Array:
        """(e, 3, 3): the spin of the frame for a unit misfit."""
        return np.linalg.inv(_trace_less(self.stretch))

    @cached_property
    def _frame_spin(self) -> Array:
        """G, (e, 3, 6 a)."""
        return self._compliance @ _side_by_side(skew(self.arms), self.share * _trace_less(self.triads))

    def _about_axes(self, local: Array) -> Array:
        return np.stack([local[:, :, 0], (local[:, :, 1, None] @ self._to_logarithm)[:, :, 0]], axis=2)

    def _net_moment(self, forces: Array) -> Array:
        """(e, 1, 3). It is not zero, since the forces balance on the undeformed element."""
        return (np.cross(self.places, forces[:, :, 0]) + forces[:, :, 1]).sum(axis=1, keepdims=True)

    def _balanced(self, forces: Array) -> Array:
        return forces - (self._net_moment(forces) @ self._frame_spin).reshape(forces.shape)

    def _fit_slopes(self, forces: Array) -> tuple[Array, Array]:
        """What the changes of the lever arms and of G add: (e, 3, 6 a) through G', and (e, a, 3, 3) at each triad."""
        multiplier = self._net_moment(forces) @ self._compliance
        along = np.vecdot(self.arms, multiplier)[..., None, None] * np.eye(3)
        by_places = along - outer(multiplier, self.arms) - skew(forces[:, :, 0])
        of_trace = 2 * outer(multiplier, axial(self.triads))
        by_triads = self.share * (of_trace - skew(times(self.triads, multiplier)))
        return _side_by_side(by_places, by_triads), -self.share * (of_trace + self.triads.mT @ skew(multiplier))


def _trace_less(matrices: Array) -> Array:
    """Their trace times the identity, less themselves."""
    return np.linalg.trace(matrices)[..., None, None] * np.eye(3) - matrices


def _side_by_side(by_translation: Array, by_spin: Array) -> Array:
    """(e, 3, 6 a), from two arrays (e, a, 3, 3)."""
    return np.concatenate([by_translation, by_spin], axis=-1).swapaxes(1, 2).reshape(len(by_spin), 3, -1)
