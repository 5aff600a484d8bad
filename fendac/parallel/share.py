"""One rank's share of a system: its parts, over their own nodes alone, and its rows of the constraint map."""

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

import numpy as np
from scipy.sparse import csr_array

from fendac.arrays import Array, State
from fendac.assembly.nodal_matrix import NodalMatrix
from fendac.assembly.reduction import Reduction
from fendac.assembly.summation import Summation
from fendac.elements.batch import Part
from fendac.materials.material import Conditions
from fendac.parallel.remote import keep_state


class OwnSpread(NamedTuple):
    """T from the equations that a share touches to its degrees of freedom."""

    matrix: csr_array
    is_selection: bool

    @property
    def unknowns(self) -> Array:
        return self.matrix.tocsc().indices

    @property
    def stiff_rows(self) -> csr_array:
        return self.matrix


class Share(Summation):
    """Its parts keep the numbers that they have in the whole system, so a list of states has gaps."""

    reduction: Reduction

    def __init__(self, parts: Sequence[Part], nodes: Array, block: int, unsymmetric: bool, *settings: Any) -> None:
        """`nodes` are those of the parts, ascending. The other `settings` are those of any `Summation`."""
        super().__init__(len(nodes), block, *settings)
        self.parts = [
            part._replace(dofs=np.searchsorted(nodes, part.dofs // block) * block + part.directions) for part in parts
        ]
        self.nonlinear = [part for part in self.parts if not part.batch.linear]
        self.unsymmetric = unsymmetric

    def constrain(self, spread: OwnSpread) -> None:
        self._spread = spread
        self.reduction = Reduction(self.pattern, spread)

    def _selected(self) -> Array | None:
        return self._spread.unknowns if self._spread.is_selection else None

    def assemble_among(self, of_part: Callable[[Part], Array | None], numbers: set[int]) -> NodalMatrix:
        return self.assemble(of_part, self._among(numbers))

    def stiffness_among(self, numbers: set[int], frequency: float | None) -> NodalMatrix:
        return self.stiffness(self._among(numbers), frequency)

    def force_and_new_states(
        self, displacement: Array, states: Sequence[State], conditions: Conditions, matrix_free: bool
    ) -> tuple[Array, dict[int, State]]:
        force, trial = self.internal_force(displacement, states, conditions, matrix_free)
        return force, {part.number: keep_state(trial[part.number]) for part in self.nonlinear}

    def reduced(self, matrix: NodalMatrix) -> csr_array:
        return self.reduction(matrix)

    def _among(self, numbers: set[int]) -> list[Part]:
        return [part for part in self.parts if part.number in numbers]
