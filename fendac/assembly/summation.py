"""Summing the elements' forces and matrices over some parts: those of the whole model, or of one MPI rank."""

from collections.abc import Callable, Iterator, Sequence
from functools import cached_property
from typing import TYPE_CHECKING, TypeVar

import numpy as np
from scipy.sparse import csr_array

from fendac.arrays import Array, State, labelled
from fendac.assembly.nodal_matrix import NodalMatrix
from fendac.assembly.pattern import Pattern
from fendac.assembly.scatter import added
from fendac.assembly.workers import in_order
from fendac.elements.batch import EXTERNAL, Forces, Part
from fendac.errors import PointFailure, StepFailure
from fendac.materials.material import Conditions, Tangent

if TYPE_CHECKING:
    from fendac.elements.contact.batch import ContactBatch

Result = TypeVar("Result")
_CANCELLED = 1e-13  # of the initial stiffness


class Summation:
    """Vectors have `block` degrees of freedom for each node in turn. A subclass places the `parts` among them."""

    def __init__(
        self, node_count: int, block: int, threads: int, at_rest: Conditions, element_labels: Sequence[Array | None]
    ) -> None:
        self.node_count, self.block, self.size = node_count, block, node_count * block
        self.threads = threads
        self.at_rest = at_rest
        self.element_labels = element_labels  # of each group
        self.parts: list[Part] = []
        self.nonlinear: list[Part] = []
        self.contacts: list[tuple[Part, ContactBatch]] = []
        self.unsymmetric = False  # tangents are kept as they are, and not made symmetric

    @cached_property
    def pattern(self) -> Pattern:
        return Pattern(self.parts, self.node_count, self.block, self._selected())

    def _selected(self) -> Array | None:
        """The degrees of freedom that are the unknowns, if the constraints only select them."""
        return None

    def each(self, work: Callable[[Part], Result], parts: Sequence[Part]) -> Iterator[tuple[Part, Result]]:
        """Do some work on each part, in threads. A failure is given its group and element."""

        def located(part: Part) -> Result:
            try:
                return work(part)
            except PointFailure as failure:
                if part.group == EXTERNAL:
                    raise StepFailure(str(failure)) from None
                labels = self.element_labels[part.group]
                element = "" if failure.element is None else f", element {labelled(failure.element, labels)}"
                raise StepFailure(f"group {part.group + 1}{element}: {failure}") from None

        return zip(parts, in_order(located, parts, self.threads), strict=True)

    def assemble(self, of_part: Callable[[Part], Array | None], parts: Sequence[Part]) -> NodalMatrix:
        """The sum of element matrices (e, n, n) or diagonals (e, n). Under MPI `of_part` is sent to every rank."""

        def placed(part: Part) -> tuple[Array, Array] | None:
            matrices = of_part(part)
            if matrices is None or not matrices[0].any() and not matrices.any():
                return None
            return part.dofs if matrices.ndim == 2 else self.pattern.positions(part), matrices

        values, lumped = None, None
        for positions, matrices in (entry for _, entry in self.each(placed, parts) if entry):
            if matrices.ndim == 2:
                lumped = added(lumped, self.size, positions, matrices)
            else:
                values = added(values, self.pattern.value_count, positions, matrices)
        return NodalMatrix(None if values is None else self.pattern, values, lumped)

    def stiffness(self, parts: Sequence[Part], frequency: float | None = None) -> NodalMatrix:
        """Of the virgin, undeformed elements."""
        conditions = self.at_rest._replace(frequency=frequency)
        return self.assemble(lambda part: self._as_declared(part, part.batch.stiffness(conditions)), parts)

    @cached_property
    def linear_stiffness(self) -> NodalMatrix:
        return self.stiffness([part for part in self.parts if part.batch.linear])

    @cached_property
    def initial_stiffness(self) -> NodalMatrix:
        return self.linear_stiffness + self.stiffness(self.nonlinear)

    @cached_property
    def stiffness_diagonal(self) -> Array:
        """The same matrix's diagonal, for which no matrix is formed."""
        at_rest = self.at_rest

        def diagonals(part: Part) -> Array:
            return np.diagonal(part.batch.stiffness(at_rest), axis1=1, axis2=2)

        return self.assemble(diagonals, self.parts).diagonal(self.size)

    def respond(self, part: Part, displacement: Array, states: Sequence[State], conditions: Conditions) -> Forces:
        return part.batch.respond(part.own(displacement), states[part.number], conditions)

    def linear_force(self, displacement: Array) -> Array:
        """Of the linear elements, each of which is strained from the shape in which it was added."""
        force = self.linear_stiffness @ displacement if displacement.any() else np.zeros_like(displacement)
        return force if self.birth_force is None else force - self.birth_force

    @cached_property
    def birth_force(self) -> Array | None:
        force = None
        for part in self.parts:
            if part.batch.linear and part.birth is not None:
                force = added(force, self.size, part.dofs, part.batch.respond(part.birth, {}, self.at_rest).force)
        return force

    def internal_force(
        self, displacement: Array, states: Sequence[State], conditions: Conditions, matrix_free: bool = False
    ) -> tuple[Array, list[State]]:
        """The force and the trial states. Linear elements use their assembled stiffness, unless `matrix_free`."""
        force = np.zeros(self.size) if matrix_free else self.linear_force(displacement)
        trial = list(states)
        parts = self.parts if matrix_free else self.nonlinear
        for part, forces in self.each(lambda part: self.respond(part, displacement, states, conditions), parts):
            force = added(force, self.size, part.dofs, forces.force)
            if not part.batch.linear:
                trial[part.number] = forces.state
        return force, trial

    @property
    def updates_stiffness(self) -> bool:
        """A tangent is the initial stiffness plus what has changed, and is not formed whole."""
        return all(part.batch.has_stiffness_update for part in self.nonlinear)

    def tangent(self, displacement: Array, states: Sequence[State], conditions: Conditions) -> NodalMatrix:
        """The initial stiffness, and what has changed in it. While nothing has, it is that very object."""
        asked = conditions._replace(tangent=Tangent.CONSISTENT)

        def change(part: Part) -> tuple[Array, Array]:
            rows, matrices = part.batch.stiffness_change(part.own(displacement), states[part.number], asked)
            return self.pattern.positions(part, rows), self._as_declared(part, matrices)

        def whole(part: Part) -> Array | None:
            stiffness = self.respond(part, displacement, states, asked).stiffness
            return None if stiffness is None else self._as_declared(part, stiffness)

        if not self.updates_stiffness:
            coupling = self._coupling(displacement, states, asked)
            return self.linear_stiffness + self.assemble(whole, self.nonlinear) + coupling
        initial, values = self.initial_stiffness, None
        for _, (positions, matrices) in self.each(change, self.nonlinear):
            if len(matrices):
                values = initial.values.copy() if values is None and initial.values is not None else values
                values = added(values, self.pattern.value_count, positions, matrices)
        if values is None:
            return initial
        if initial.values is not None:
            self._clear_cancelled(values, initial.values)
        return NodalMatrix(self.pattern, values, initial.lumped)

    def _clear_cancelled(self, values: Array, initial: Array) -> None:
        """Where all stiffness has gone, as at the apex of a cone, round-off is left. A solver would scale it up."""
        now, before = (np.abs(self.pattern.diagonal_of(own)) for own in (values, initial))
        if (lost := now < _CANCELLED * before).any():
            self.pattern.clear(values, lost)

    def _coupling(self, displacement: Array, states: Sequence[State], conditions: Conditions) -> NodalMatrix:
        """The stiffness of the contact pairs."""
        total = NodalMatrix()
        for part, pair in self.contacts:
            own, dofs = (
                pair.coupling(part.own(displacement), states[part.number], conditions).tocoo(),
                part.dofs.ravel(),
            )
            total += NodalMatrix(coupling=csr_array((own.data, (dofs[own.row], dofs[own.col])), (self.size, self.size)))
        return total

    def _as_declared(self, part: Part, stiffness: Array) -> Array:
        if part.batch.symmetric or self.unsymmetric:
            return stiffness
        return (stiffness + stiffness.mT) / 2
