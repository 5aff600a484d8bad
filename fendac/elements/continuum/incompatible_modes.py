"""Wilson and Taylor's incompatible modes, with which a linear quadrilateral or brick bends without locking.

Each element gains the functions 1 - r^2, 1 - s^2 and 1 - t^2 for each component of its displacement. They act as
further nodes that no neighbour shares. Their gradients are taken with the Jacobian at the centre and have no mean, so
a uniform stress does no work on them and the patch test holds on any shape.

The amplitudes a are found in each element so that their own forces f_a vanish, and are then condensed out:

    K = K_dd - K_da inverse(K_aa) K_ad

They add to the displacement gradient, so in finite deformation this is Simo and Armero's enhanced element.
"""

import numpy as np

from fendac.arrays import Array, State, times, without
from fendac.elements.batch import Batch, Forces, PointResults, Prestress
from fendac.elements.context import ElementContext
from fendac.elements.continuum.b_matrix import Kinematics
from fendac.elements.continuum.mode_balance import balance
from fendac.elements.continuum.mode_shapes import with_modes
from fendac.elements.continuum.small_strain import Formulation, SmallStrainBatch
from fendac.materials.material import Conditions, Law, Tangent

_OWN = ("modes", "mode_loads")


class IncompatibleModeBatch(SmallStrainBatch):
    """`enriched` is a batch of either kernel whose unknowns are the n of the nodes, then the m amplitudes.

    The state's "modes" (e, m) are the amplitudes beyond those of an elastic element. Its "mode_loads" hold an initial
    stress in balance, as the body forces do that give rise to it.
    """

    def __init__(
        self,
        kernel: type[SmallStrainBatch],
        form: Formulation,
        law: Law,
        context: ElementContext,
        elements: Array,
        nodes: Array,
    ) -> None:
        super().__init__(form, law, context, elements, nodes)
        self.enriched = enriched = kernel(form._replace(tangent=Tangent.CONSISTENT), law, context, elements, nodes)
        enriched.geometry = with_modes(self.geometry, form.interpolation, context.coordinates[nodes], nodes)
        enriched.kinematics = Kinematics(enriched.geometry)
        self.linear, self.symmetric, self.extent = enriched.linear, enriched.symmetric, enriched.extent
        self.has_stiffness_update = (law.affine or law.plastic) and kernel is SmallStrainBatch
        self.size = size = len(self.slots)
        elastic = enriched.stiffness(Conditions())
        self._mode_stiffness = _regular(elastic[:, size:, size:])
        self._elastic_modes = -np.linalg.solve(self._mode_stiffness, elastic[:, size:, :size])
        self._last_balance = np.empty(0), np.empty(0)

    def compile(self) -> None:
        """The balance of the modes needs tangents, which no compiled loop gives."""

    def initial_state(self) -> State:
        rest = np.zeros(self._elastic_modes.shape[:2])
        return {} if self.linear else self.enriched.initial_state() | dict.fromkeys(_OWN, rest)

    def stressed_state(self, prestress: Prestress) -> State:
        state = self.initial_state() | self.enriched.stressed_state(prestress)
        rest = self._unknowns(np.zeros((len(self.elements), self.size)), state)
        return state | {"mode_loads": self.enriched.respond(rest, _inner(state), Conditions()).force[:, self.size :]}

    def continued_state(self, previous: Batch, displacement: Array, state: State, conditions: Conditions) -> State:
        assert isinstance(previous, IncompatibleModeBatch)
        unknowns = previous._unknowns(displacement, state)
        continued = self.enriched.continued_state(previous.enriched, unknowns, _inner(state), conditions)
        modes = (unknowns - self._unknowns(displacement, {}))[:, self.size :]
        return continued | {"modes": modes, "mode_loads": state.get("mode_loads", np.zeros_like(modes))}

    def stiffness(self, conditions: Conditions) -> Array:
        return self._condensed(self.enriched.stiffness(conditions))

    def respond(self, displacement: Array, state: State, conditions: Conditions) -> Forces:
        unknowns = self._unknowns(displacement, state, conditions)
        if self.linear:
            force, trial, stiffness = self.enriched.respond(unknowns, state, conditions)
        else:
            step, (force, trial, stiffness) = self._balance(unknowns, state, conditions)
            trial = trial | {"modes": state["modes"] + step, "mode_loads": state["mode_loads"]}
            if conditions.tangent:
                stiffness = self.enriched.respond(self._moved(unknowns, step), _inner(state), conditions).stiffness
        condensed = self._condensed(stiffness) if conditions.tangent and stiffness is not None else None
        return Forces(force[:, : self.size], trial, condensed)

    def stiffness_change(self, displacement: Array, state: State, conditions: Conditions) -> tuple[Array, Array]:
        """With the modes counted from their elastic amplitudes, the elastic stiffness couples them to no node."""
        if self.material.law.affine:
            return super().stiffness_change(displacement, state, conditions)
        size, unknowns = self.size, self._unknowns(displacement, state, conditions)
        balanced = self._moved(unknowns, self._balance(unknowns, state, conditions)[0])
        rows, change = self.enriched.stiffness_change(balanced, _inner(state), conditions)
        if not len(rows):
            return Batch.stiffness_change(self, displacement, state, conditions)
        modes = self._elastic_modes[rows]
        change[:, :, :size] += change[:, :, size:] @ modes
        change[:, :size] += modes.mT @ change[:, size:]
        change[:, size:, size:] += self._mode_stiffness[rows]
        return rows, self._condensed(change, rows)

    def _balance(self, unknowns: Array, state: State, conditions: Conditions) -> tuple[Array, Forces]:
        """A tangent is mostly asked for where the last force was, so the step found there is tried first."""
        last_unknowns, last_step = self._last_balance
        guess = last_step if conditions.tangent and np.array_equal(unknowns, last_unknowns) else 0.0
        start = self._moved(unknowns, guess)
        step, answer = balance(
            self.enriched, start, state["mode_loads"], self._mode_stiffness, _inner(state), conditions
        )
        self._last_balance = unknowns, guess + step
        return guess + step, answer

    def _moved(self, unknowns: Array, step: Array | float) -> Array:
        return np.hstack([unknowns[:, : self.size], unknowns[:, self.size :] + step])

    def stress_stiffness(
        self, displacement: Array, state: State, change: Array, conditions: Conditions
    ) -> Array | None:
        """The modes keep themselves in balance, both in the change and in the motion that the matrix acts on."""
        size, unknowns, asked = (
            self.size,
            self._unknowns(displacement, state),
            conditions._replace(tangent=Tangent.CONSISTENT),
        )
        tangent = self.enriched.respond(unknowns, _inner(state), asked).stiffness
        assert tangent is not None
        modes = -np.linalg.solve(tangent[:, size:, size:] + 1e-13 * self._mode_stiffness, tangent[:, size:, :size])
        spread = np.hstack([np.broadcast_to(np.eye(size), (len(modes), size, size)), modes])
        matrix = self.enriched.stress_stiffness(unknowns, _inner(state), times(spread, change), conditions)
        return None if matrix is None else spread.mT @ matrix @ spread

    def sample(self, displacement: Array, velocity: Array, state: State, conditions: Conditions) -> PointResults:
        unknowns = self._unknowns(displacement, state, conditions)
        return self.enriched.sample(unknowns, velocity, _inner(state), conditions)

    def energy(self, displacement: Array, state: State, conditions: Conditions) -> float:
        return self.enriched.energy(self._unknowns(displacement, state, conditions), _inner(state), conditions)

    def _unknowns(self, displacement: Array, state: State, conditions: Conditions | None = None) -> Array:
        """(e, n + m): the displacements, and the amplitudes that go with them in this state."""
        size, modes = self.size, self._elastic_modes
        if self.rate_dependent and conditions and conditions.frequency is not None:
            harmonic = self.enriched.stiffness(conditions)
            modes = -np.linalg.solve(_regular(harmonic[:, size:, size:]), harmonic[:, size:, :size])
        return np.hstack([displacement, times(modes, displacement) + state.get("modes", 0)])

    def _condensed(self, stiffness: Array, rows: Array | slice = slice(None)) -> Array:
        """A trace of the elastic stiffness keeps a mode that flows freely from making the matrix singular."""
        size, trace = self.size, 1e-13 * self._mode_stiffness[rows]
        modes = np.linalg.solve(stiffness[:, size:, size:] + trace, stiffness[:, size:, :size])
        return stiffness[:, :size, :size] - stiffness[:, :size, size:] @ modes


def _inner(state: State) -> State:
    return without(state, *_OWN)


def _regular(stiffness: Array) -> Array:
    """A unit stiffness for the modes of collapsed and void elements, which have none."""
    return stiffness + np.eye(stiffness.shape[1]) * (stiffness == 0).all(axis=2, keepdims=True)
