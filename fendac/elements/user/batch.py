"""A plug-in element as a batch, with whatever it leaves out supplied numerically.

A missing tangent is found column by column, by central differences, K_j = (f(u + h e_j) - f(u - h e_j)) / 2h, or by
the complex step, K_j = Im f(u + i h e_j) / h, which subtracts nothing and so is exact to round-off. A missing energy
is the integral of f(s u) . u over 0 <= s <= 1, by Gauss quadrature.
"""

from collections.abc import Iterator

import numpy as np

from fendac.arrays import Array, State, times
from fendac.elements.batch import Batch, Forces, PointResults
from fendac.elements.context import ElementContext, ElementLoad
from fendac.elements.isoparametric.quadrature import gauss
from fendac.elements.user.lumping import lumped_diagonal, lumped_load
from fendac.elements.user.routines import ElementRoutines
from fendac.elements.user.validation import TRANSLATIONS, Calls, active_directions
from fendac.materials.material import Conditions

_STEP = 1e-6  # of an unknown's natural size, for central differences
_IMAGINARY_STEP = 1e-30
_ENERGY_POINTS = 12


class UserBatch(Batch):
    """Unknowns that belong to no node lie on the `extra` nodes (e, x), the shared ones last."""

    def __init__(
        self,
        element: ElementRoutines,
        context: ElementContext,
        elements: Array,
        nodes: Array,
        extra: Array,
        load_function: int,
    ) -> None:
        self.directions = list(active_directions(type(element), context.dimensions).values())
        super().__init__(elements, nodes, self.directions)
        self.element = element
        self.load_function = load_function
        self.calls = Calls(element, context, elements, nodes)
        self.linear = element.linear or context.linearized
        self.rate_dependent = getattr(element._library_material(), "rate_dependent", False)
        self.nodes, first = np.hstack([nodes, extra]), nodes.shape[1]
        for count in (element.internal_unknowns, element.shared_unknowns):
            carriers, directions = np.divmod(np.arange(count), context.dofs_per_node)
            self.slots = np.vstack([self.slots, np.column_stack([first + carriers, directions])])
            first += -(-count // context.dofs_per_node)
        sizes = np.ptp(self.calls.coordinates, axis=1).max(axis=1, keepdims=True)
        self.extent = float(sizes.max())
        self.names = self.calls.names * nodes.shape[1] + [""] * (len(self.slots) - self.calls.nodal_count)
        # The natural size of each unknown: the element's for a translation, and else 1.
        self.scales = np.where(np.isin(self.names, TRANSLATIONS) & (sizes > 0), sizes, 1.0)
        self.has_sources = self.names[0] == "potential"
        uniform = [name for name in self.calls.names if name in (*TRANSLATIONS, "potential")]
        self._uniform = np.array([[own == name for own in self.names] for name in uniform], bool).reshape(
            -1, len(self.names)
        )

    def initial_state(self) -> State:
        return {} if self.linear else self.calls.initial_state()

    def respond(self, displacement: Array, state: State, conditions: Conditions) -> Forces:
        if self.linear and not self.element.linear:
            stiffness = self.stiffness(conditions)
            return Forces(times(stiffness, displacement), state, stiffness)
        state = self.calls.initial_state() if self.linear else state
        force, trial = self.calls.force(displacement, state, conditions)
        return Forces(force, trial, self._tangent(displacement, state, conditions) if conditions.tangent else None)

    def stiffness(self, conditions: Conditions) -> Array:
        if self.rate_dependent and conditions.frequency is not None:
            raise self.element._fault("MODE 4 with a viscous material needs a built-in element")
        return self._tangent(np.zeros(self.calls.shape), self.calls.initial_state(), conditions)

    def central_differences(self, unknowns: Array, state: State, conditions: Conditions, share: float) -> Array:
        """The tangent by central differences, over this share of each unknown's size."""
        steps = share * np.maximum(self.scales, np.abs(unknowns) * ~np.isin(self.names, TRANSLATIONS))
        columns = []
        for step, unit in zip(steps.T[..., None], np.eye(len(self.slots)), strict=True):
            ahead, behind = (self.calls.force(unknowns + way * step * unit, state, conditions)[0] for way in (1, -1))
            columns.append((ahead - behind) / (2 * step))
        return np.stack(columns, axis=-1)

    def mass(self, lumped: bool) -> Array | None:
        mass = self.calls.matrices("the mass", self.element.mass(self.calls.at_rest()), or_diagonals=True)
        return lumped_diagonal(mass, self._uniform) if lumped else mass

    def damping(self, lumped: bool) -> Array | None:
        return self.calls.matrices("the damping", self.element.damping(self.calls.at_rest()), or_diagonals=True)

    def capacity(self, lumped: bool) -> Array | None:
        """Lumping would wipe out a dashpot, whose rows sum to zero, so only a potential's is lumped."""
        capacity = self.damping(lumped)
        return lumped_diagonal(capacity, self._uniform) if lumped and self.has_sources else capacity

    def loads(self, lumped: bool = False) -> Iterator[ElementLoad]:
        if (load := self.element.load(self.calls.at_rest())) is None:
            return
        given = self.calls.valid("the load", load, self.calls.by_node)
        if lumped:
            matrices = self.damping(False) if self.has_sources else None
            given = lumped_load(given, self.mass(False) if matrices is None else matrices, self._uniform)
        forces = np.zeros((*self.calls.nodes.shape, self.directions[-1] + 1))
        forces[..., self.directions] = given
        yield ElementLoad(self.load_function, self.calls.nodes, forces)

    def sample(self, displacement: Array, velocity: Array, state: State, conditions: Conditions) -> PointResults:
        if not self.linear:
            fields = self.calls.output(displacement, state, conditions)
        else:
            fields = self._linear_output(displacement.real, conditions)
            if np.iscomplexobj(displacement):
                imaginary = self._linear_output(displacement.imag, conditions)
                fields = {name: values + 1j * imaginary[name] for name, values in fields.items()}
        points = self.calls.nodes.shape[1] if self.element.projected else 1
        volumes = np.full((len(self.elements), points), 1 / points)
        return PointResults(volumes, fields, np.eye(points) if self.element.projected else None)

    def energy(self, displacement: Array, state: State, conditions: Conditions) -> float:
        """Unless the element gives it, the work along a straight path from rest."""
        if self.linear:
            return super().energy(displacement, state, conditions)
        if (energy := self.element.energy(self.calls.view(displacement, state, conditions))) is not None:
            return float(self.calls.valid("the energy", energy, self.elements.shape).sum())
        if self.element.finite_rotations or not all(variable.fixed for variable in self.element.history.values()):
            raise self.element._fault("its energy is needed, so it must define energy")
        places, weights = gauss(_ENERGY_POINTS, 1)
        path = [self.calls.force((1 + place) / 2 * displacement, state, conditions)[0] for place in places]
        return float(np.einsum("q,qen,en->", weights / 2, path, displacement))

    def _tangent(self, unknowns: Array, state: State, conditions: Conditions) -> Array:
        given = self.calls.matrices("the tangent", self.element.tangent(self.calls.view(unknowns, state, conditions)))
        if given is not None:
            return given
        if self.element.complex_step:
            shifts = 1j * _IMAGINARY_STEP * np.eye(len(self.slots))
            columns = [self.calls.force(unknowns + shift, state, conditions)[0].imag for shift in shifts]
            return np.stack(columns, axis=-1) / _IMAGINARY_STEP
        if self.element.linear:
            return self.central_differences(0 * unknowns, state, conditions, 1.0)
        fine = self.central_differences(unknowns, state, conditions, _STEP)
        if unknowns.any():
            return fine
        # At rest, what the step itself adds would be the only stiffness of a mechanism, and would hide it.
        # Richardson extrapolation takes it out.
        change = fine - self.central_differences(unknowns, state, conditions, 2 * _STEP)
        return _without_noise(np.where(np.abs(fine) > np.abs(change), fine + change / 3, 0.0), change)

    def _linear_output(self, unknowns: Array, conditions: Conditions) -> dict[str, Array]:
        """A mode's size is arbitrary, so a nonlinear element gives the first-order change of its results."""
        virgin = self.calls.initial_state()
        if self.element.linear:
            return self.calls.output(unknowns, virgin, conditions)
        share = _STEP / (np.abs(unknowns / self.scales).max() or 1.0)
        ahead, behind = (
            self.calls.output(motion, self.calls.force(motion, virgin, conditions)[1], conditions)
            for motion in (share * unknowns, -share * unknowns)
        )
        return {name: (ahead[name] - behind[name]) / (2 * share) for name in ahead}


def _without_noise(matrices: Array, noise: Array) -> Array:
    """Make exactly free the motions that only noise resists, since MODE 2 judges them to round-off."""
    sizes = np.sqrt(np.abs(np.diagonal(matrices, axis1=1, axis2=2)))
    # A multiplier has no diagonal, so it is measured by its coupling to the others.
    sizes = np.where(sizes > 0, sizes, (np.abs(matrices) / np.where(sizes > 0, sizes, np.inf)[:, None]).max(axis=2))
    scales = np.where(sizes > 0, sizes, np.inf)[:, :, None] * np.where(sizes > 0, sizes, np.inf)[:, None]
    left, values, right = np.linalg.svd(matrices / scales)
    floor = np.clip(10 * np.abs(noise / scales).max(axis=(1, 2)), 1e-9, 1e-7)[:, None]
    return (left * np.where(values > floor, values, 0)[:, None]) @ right * sizes[:, :, None] * sizes[:, None]
