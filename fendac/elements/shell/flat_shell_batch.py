"""The flat shell with six degrees of freedom a node: the shell element, and a drilling stiffness about its normal."""

from functools import cached_property

import numpy as np

from fendac.arrays import Array, State
from fendac.elements.batch import Batch, Forces
from fendac.elements.material_points import LOCKED_FORCE
from fendac.elements.shell.batch import ShellBatch
from fendac.elements.shell.geometry import MID_SURFACE, Fibres, summed, unit
from fendac.materials.material import Conditions

DRILLING_SHARE = 0.02  # of the shear modulus; the energy is half of this, as for any spring


class PlateBatch(ShellBatch):
    """Adds Hughes and Brezzi's drilling stiffness. With u1 and u2 in the facet's plane, its energy is

        0.01 G times the volume integral of (drilling rotation - (du2/dx1 - du1/dx2) / 2)^2

    The drilling rotation gets the same share of the rotary inertia. That keeps the mass positive definite, and
    puts the drilling modes as high as those of transverse shear. Under large rotations it gets the whole, so that
    the rotary inertia is the same about every axis, and need not turn with the element.
    """

    @cached_property
    def springs(self) -> Array:
        """(e, rows, n): takes the unknowns to what is resisted beside the strain, times the root of its stiffness."""
        return np.sqrt(DRILLING_SHARE * self.rigidities())[..., None] * drilling_mismatch(self.fibres, self.axes)

    def rigidities(self) -> Array:
        """(e, q): the shear modulus times the volume."""
        moduli = self.material.law.elastic_moduli(self.material.points)
        shear = np.broadcast_to(moduli[..., 3, 3], self.volumes.size).reshape(self.volumes.shape)
        return (shear * self.volumes).sum(axis=2)

    @cached_property
    def spring_stiffness(self) -> Array:
        """(e, n, n), kept for the tangents of Newton's method. `stiffness` is asked for once, and so keeps none."""
        return self.springs.mT @ self.springs

    def initial_state(self) -> State:
        state = super().initial_state()
        locked = {LOCKED_FORCE: np.zeros((len(self.elements), len(self.slots)))}
        return state | locked if "initial_strain" in state else state

    def continued_state(self, previous: Batch, displacement: Array, state: State, conditions: Conditions) -> State:
        assert isinstance(previous, PlateBatch)
        locked = previous._spring_force(displacement, state) - self._spring_force(displacement, {})
        return super().continued_state(previous, displacement, state, conditions) | {LOCKED_FORCE: locked}

    def respond(self, displacement: Array, state: State, conditions: Conditions) -> Forces:
        force, trial, stiffness = super().respond(displacement, state, conditions)
        force = force + self._spring_force(displacement, state)
        return Forces(force, trial, None if stiffness is None else stiffness + self.spring_stiffness)

    def stiffness(self, conditions: Conditions) -> Array:
        return super().stiffness(conditions) + self.springs.mT @ self.springs

    def consistent_mass(self) -> Array:
        fibres, share = self.fibres.fully_integrated(), 1.0 if self.form.turning else DRILLING_SHARE
        masses = self.material.densities()[:, None] * 2 * fibres.jacobians(MID_SURFACE)[..., 0]
        inertias, rotation = share * masses * fibres.thicknesses() ** 2 / 12, _about_normal(fibres)
        return super().consistent_mass() + rotation.mT @ (inertias[..., None] * rotation)

    def energy(self, displacement: Array, state: State, conditions: Conditions) -> float:
        of_springs = 0.0 if self.linear else np.square(self.springs @ displacement[..., None]).sum() / 2
        return super().energy(displacement, state, conditions) + float(of_springs)

    def _spring_force(self, displacement: Array, state: State) -> Array:
        return (self.springs.mT @ (self.springs @ displacement[..., None]))[..., 0] + state.get(LOCKED_FORCE, 0.0)


def drilling_mismatch(fibres: Fibres, axes: Array | None = None) -> Array:
    """(e, q, n): takes the unknowns to the drilling rotation at each point, less the membrane's own."""
    axes = fibres.lamina_axes(MID_SURFACE)[:, :, 0] if axes is None else axes
    slopes, middle = fibres.slopes(axes)[..., None], fibres.motions()[0]
    in_plane = summed("eqki,eiad->eqkad", axes[:, :, :2], middle)
    membrane = (slopes[:, :, 0] * in_plane[:, :, 1] - slopes[:, :, 1] * in_plane[:, :, 0]) / 2
    return _about_normal(fibres) - membrane.reshape(*membrane.shape[:2], -1)


def _about_normal(fibres: Fibres) -> Array:
    """(e, q, n): takes the unknowns to the drilling rotation at each point."""
    of_node = np.pad(unit(fibres.areas(MID_SURFACE)), ((0, 0), (0, 0), (0, 0), (3, 0)))
    return (fibres.surface.functions[:, :, None] * of_node).reshape(*of_node.shape[:2], -1)
