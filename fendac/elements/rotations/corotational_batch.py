"""Large displacements and rotations for any small-strain batch whose nodes turn about the global axes."""

from collections.abc import Iterable
from functools import cached_property

import numpy as np

from fendac.arrays import Array, State, times, without
from fendac.elements.batch import Batch, Forces, PointResults, Prestress
from fendac.elements.context import ElementLoad, distinct_nodes
from fendac.elements.rotations.corotation import Corotation
from fendac.elements.rotations.triads import TRIADS, TURNS, spin_matrix, turned, unturned
from fendac.errors import PointFailure
from fendac.materials.material import Conditions, Tangent
from fendac.materials.numerics import voigt

_IN_PLANE = [0, 1, 5]  # x1, x2 and r3 among the six
_VECTORS = ("axis_1", "axis_2", "axis_3", "normal")
_MOST_BEND = 2.5  # radians between a node and its element; the logarithm is singular at pi


class Corotational(Batch):
    """Each node of `batch` has x1, x2, x3, r1, r2, r3, or in a plane x1, x2, r3. Its strains must stay small.

    The mass and the loads stay those of the undeformed elements. Stresses, strains and axes in the results turn with
    the element.
    """

    unsymmetric = True

    def __init__(self, batch: Batch, coordinates: Array, on_line: bool = False) -> None:
        """`on_line` says that an element's nodes lie on one line, or nearly, as a beam's do."""
        self.batch, self.elements, self.nodes, self.slots = batch, batch.elements, batch.nodes, batch.slots
        self.takes_stress, self.rate_dependent, self.on_line = batch.takes_stress, batch.rate_dependent, on_line
        self.places = np.pad(coordinates[self.nodes], ((0, 0), (0, 0), (0, 3 - coordinates.shape[1])))
        self.extent = float(np.ptp(self.places, axis=1).max())
        distinct = distinct_nodes(self.nodes)[..., None]
        self.weights = distinct / distinct.sum(axis=1, keepdims=True)
        count = self.nodes.shape[1]
        in_plane = (6 * np.arange(count)[:, None] + _IN_PLANE).ravel()
        self.own: Array | slice = slice(None) if len(self.slots) == 6 * count else in_plane

    @property
    def only_turns(self) -> bool:
        """Whether its material is elastic, so that the turning is all that is nonlinear."""
        return self.batch.linear or getattr(self.batch, "is_elastic", False)

    def initial_state(self) -> State:
        return self.batch.initial_state() | unturned(self.nodes.shape)

    def stressed_state(self, prestress: Prestress) -> State:
        return self.batch.stressed_state(prestress) | unturned(self.nodes.shape)

    def continued_state(self, previous: Batch, displacement: Array, state: State, conditions: Conditions) -> State:
        assert isinstance(previous, Corotational)
        motion, triads = self._motion(displacement, state)
        local = self._packed(motion.deformation)
        return self.batch.continued_state(previous.batch, local, _inner(state), conditions) | triads

    def respond(self, displacement: Array, state: State, conditions: Conditions) -> Forces:
        motion, triads = self._motion(displacement, state)
        force, trial, stiffness = self._local_forces(motion, state, conditions)
        local = self._unpacked(force)
        if stiffness is None or not conditions.tangent:
            return Forces(self._packed(motion.force(local)), trial | triads)
        tangent = motion.stiffness(local, self._unpacked_matrix(stiffness))
        by_columns = tangent.reshape(len(tangent), -1, *local.shape[1:]).swapaxes(1, 2)
        by_columns[:, :, :, 1] = by_columns[:, :, :, 1] @ spin_matrix(triads[TURNS] - state[TURNS])
        return Forces(self._packed(motion.force(local)), trial | triads, tangent[:, self.own][:, :, self.own])

    def stress_stiffness(self, displacement: Array, state: State, change: Array, conditions: Conditions) -> Array:
        """The geometric stiffness of the forces that a small `change` (e, n) adds to those of a converged state."""
        motion, _ = self._motion(displacement, state)
        conditions = conditions._replace(tangent=Tangent.CONSISTENT)
        stiffness = self._local_forces(motion, state, conditions).stiffness
        assert stiffness is not None
        straining = self._packed(motion.straining(self._unpacked(change)))
        bowing = self.batch.stress_stiffness(self._packed(motion.deformation), _inner(state), straining, conditions)
        within = None if bowing is None else self._unpacked_matrix(bowing)
        matrix = motion.stiffness(self._unpacked(times(stiffness, straining)), within)
        return matrix[:, self.own][:, :, self.own]

    def stiffness(self, conditions: Conditions) -> Array:
        return self.batch.stiffness(conditions)

    def mass(self, lumped: bool) -> Array | None:
        return self.batch.mass(lumped)

    def damping(self, lumped: bool) -> Array | None:
        return self.batch.damping(lumped)

    def loads(self, lumped: bool = False) -> Iterable[ElementLoad]:
        return self.batch.loads(lumped)

    def sample(self, displacement: Array, velocity: Array, state: State, conditions: Conditions) -> PointResults:
        motion, _ = self._motion(displacement, state)
        rate = self._packed(motion.straining(self._unpacked(velocity)))
        results = self.batch.sample(self._packed(motion.deformation), rate, _inner(state), conditions)
        return results._replace(fields={name: _turned(name, own, motion.frame) for name, own in results.fields.items()})

    def energy(self, displacement: Array, state: State, conditions: Conditions) -> float:
        motion, _ = self._motion(displacement, state)
        return self.batch.energy(self._packed(motion.deformation), _inner(state), conditions)

    @cached_property
    def _linear_stiffness(self) -> Array:
        return self.batch.stiffness(Conditions(tangent=Tangent.CONSISTENT))

    def _local_forces(self, motion: Corotation, state: State, conditions: Conditions) -> Forces:
        deformation = self._packed(motion.deformation)
        if self.batch.linear:
            return Forces(times(self._linear_stiffness, deformation), {}, self._linear_stiffness)
        return self.batch.respond(deformation, _inner(state), conditions)

    def _motion(self, displacement: Array, state: State) -> tuple[Corotation, State]:
        translations, turns = np.moveaxis(self._unpacked(displacement), 2, 0)
        increments = turns - state[TURNS]
        # The triads cannot tell a whole turn between two nodes from none.
        self._require(np.linalg.norm(increments - increments[:, :1], axis=2) < np.pi)
        self._require(np.isfinite(translations).all(axis=2))
        triads = turned(state, turns.copy())
        motion = Corotation(self.places, self.weights, translations, triads[TRIADS], self.on_line)
        self._require(np.linalg.trace(motion.triads) > 1 + 2 * np.cos(_MOST_BEND))
        return motion, triads

    def _require(self, holds: Array) -> None:
        if not holds.all():
            raise PointFailure("its nodes turn too far against each other", int(self.elements[holds.all(1).argmin()]))

    def _packed(self, by_node: Array) -> Array:
        return by_node.reshape(len(by_node), -1)[:, self.own]

    def _unpacked(self, vectors: Array) -> Array:
        full = np.zeros((len(vectors), 6 * self.nodes.shape[1]))
        full[:, self.own] = vectors
        return full.reshape(*self.nodes.shape, 2, 3)

    def _unpacked_matrix(self, matrices: Array) -> Array:
        if isinstance(self.own, slice):
            return matrices
        spread = np.eye(6 * self.nodes.shape[1])[self.own]
        return spread.T @ matrices @ spread


def _inner(state: State) -> State:
    return without(state, TRIADS, TURNS)


def _turned(name: str, values: Array, frame: Array) -> Array:
    """A field (e, q, ...) of the undeformed axes, in the global ones."""
    if name in _VECTORS:
        return values @ frame.mT
    if values.shape[2:] == (6,) and name.endswith("stress"):
        return values @ voigt.strain_rotation(frame)
    if values.shape[2:] == (6,) and name.endswith("strain"):
        return values @ voigt.strain_rotation(frame.mT).mT
    return values
