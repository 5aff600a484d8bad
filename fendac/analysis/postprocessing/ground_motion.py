"""Absolute and relative motion in a model that is shaken."""

from typing import TYPE_CHECKING, Any

import numpy as np

from fendac.analysis.solution_state import SolutionState
from fendac.arrays import Array
from fendac.assembly.loads.vectors import CONSTANT
from fendac.assembly.system import System

if TYPE_CHECKING:
    from fendac.model.loads.ground import GroundAcceleration


class Shaking:
    def __init__(self, system: System) -> None:
        self.rigid: list[tuple[GroundAcceleration, Any]] = []
        self.base = np.empty(0, int)
        if system.model.loads:
            self._find(system)

    def _find(self, system: System) -> None:
        from fendac.model.loads.ground import GroundAcceleration, OutcropMotion

        model = system.model
        self.rigid = [
            (load, sum(size * system.translation(axis) for axis, size in enumerate(load.vector)))
            for load in model.loads
            if isinstance(load, GroundAcceleration)
        ]
        faces = [load.places(model) for load in model.loads if isinstance(load, OutcropMotion)]
        blocks = system.site.facets(np.concatenate(faces)) if faces else ()
        self.base = np.unique(np.concatenate([np.empty(0, int), *(facets.nodes.ravel() for *_, facets in blocks)]))

    def absolute_acceleration(self, solution: SolutionState) -> Array:
        """A mode of a response spectrum has its own already, which is the pseudo-acceleration."""
        total, loads = solution.motion.acceleration, solution.system.loads
        for load, shape in self.rigid if solution.applied.any() else ():
            number = load.function or CONSTANT
            if solution.kind == "frequency":
                total = total + shape * loads.amplitude(number, solution.time) * np.exp(1j * np.radians(load.phase))
            else:
                total = total + shape * loads.factor(number, solution.time_of_loads)
        return total

    @property
    def field_names(self) -> list[str]:
        return ["absolute_acceleration"] * bool(self.rigid) + ["relative_displacement"] * bool(len(self.base))

    def field(self, name: str, solution: SolutionState) -> Array:
        """(nodes, 3). The displacement is relative to the mean of a compliant base."""
        system, size = solution.system, solution.system.model.dimensions
        if name == "absolute_acceleration":
            values = system.by_node(self.absolute_acceleration(solution))
        else:
            values = system.by_node(solution.shown.displacement)
            values = values - values[self.base].mean(axis=0)
        return np.pad(values[:, :size], ((0, 0), (0, 3 - size)))
