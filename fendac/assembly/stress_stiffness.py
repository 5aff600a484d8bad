"""The geometric stiffness of a whole model, whether or not its groups have finite deformation.

A batch of finite deformation gives its own `stress_stiffness`. Any other borrows that of its twin: the same elements
with finite deformation switched on, virgin and undeformed.
"""

from collections.abc import Mapping, Sequence
from copy import copy
from dataclasses import replace

import numpy as np

from fendac.arrays import Array, State, times
from fendac.assembly.assembler import Assembler
from fendac.assembly.nodal_matrix import NodalMatrix
from fendac.assembly.system import System
from fendac.elements.batch import Part
from fendac.elements.group import Group
from fendac.materials.material import Conditions, Tangent
from fendac.model.stages.cohorts import Cohort


class StressStiffness:
    """About a converged state of the `system`, which is made of these `cohorts`. Every matrix is symmetric."""

    def __init__(
        self, system: System, cohorts: Sequence[Cohort], displacement: Array, states: Sequence[State], time: float
    ) -> None:
        self.system, self.displacement, self.states, self.conditions = system, displacement, states, Conditions(time)
        groups = system.model.groups
        small = [cohort for cohort in cohorts if getattr(groups[cohort.group], "finite_deformation", None) is False]
        virgin = [cohort._replace(prestressed=False, birth=None) for cohort in small]
        twin = replace(system.model, groups=[_finite(group) for group in groups], loads=[])
        self.twins = {part.key: part.batch for part in Assembler(twin, 1, virgin).site.parts} if small else {}
        self.lacking: set[int] = set()  # the groups that have been asked, and have no geometric stiffness

    def of_change(self, change: Array, thermal: Mapping[int, Array]) -> NodalMatrix:
        """Of the stress that a small change of the displacement adds, with the `thermal` forces of some parts."""

        def of_part(part: Part) -> Array | None:
            straining = change[part.dofs]
            if part.number in thermal:
                straining = straining + _equivalent(self._stiffness(part), thermal[part.number])
            return self._of_part(part, straining)

        return self.system.assemble(of_part, self.system.site.parts)

    def of_state(self) -> NodalMatrix:
        """Of the state's own stress, in the groups whose tangent leaves it out."""
        parts = [part for part in self.system.site.parts if part.key in self.twins]
        return self.system.assemble(lambda part: self._of_part(part, self._elastic_equivalent(part)), parts)

    def _of_part(self, part: Part, change: Array) -> Array | None:
        if self.system.direction_names[part.directions[0]] == "temperature":
            return None
        if twin := self.twins.get(part.key):
            matrices = twin.stress_stiffness(np.zeros(change.shape), twin.initial_state(), change, self.conditions)
        else:
            own, state = part.own(self.displacement), self.states[part.number]
            matrices = part.batch.stress_stiffness(own, state, change, self.conditions)
        if matrices is None:
            self.lacking.add(part.group)
        return None if matrices is None else (matrices + matrices.mT) / 2

    def _elastic_equivalent(self, part: Part) -> Array:
        """The displacement that would give virgin elements the forces that these have, after any history."""
        if part.batch.linear:
            return part.own(self.displacement)
        force = self.system.respond(part, self.displacement, self.states, self.conditions).force
        return _equivalent(part.batch.stiffness(self.system.at_rest), force)

    def _stiffness(self, part: Part) -> Array:
        """That by which `_of_part` turns a change into a stress."""
        if part.key in self.twins:
            return part.batch.stiffness(self.system.at_rest)
        asked = self.conditions._replace(tangent=Tangent.CONSISTENT)
        stiffness = self.system.respond(part, self.displacement, self.states, asked).stiffness
        assert stiffness is not None
        return (stiffness + stiffness.mT) / 2


def _equivalent(stiffness: Array, force: Array) -> Array:
    """(e, n): a displacement that gives free elements these forces."""
    diagonal = np.abs(np.diagonal(stiffness, axis1=1, axis2=2))
    scale = np.where(diagonal > 0, diagonal, 1.0) ** -0.5
    inverse = np.linalg.pinv(scale[:, :, None] * stiffness * scale[:, None, :], rtol=1e-11, hermitian=True)
    return scale * times(inverse, scale * force)


def _finite(group: Group) -> Group:
    twin = copy(group)
    if hasattr(twin, "finite_deformation"):
        twin.finite_deformation = True
    return twin
