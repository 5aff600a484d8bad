"""The least and greatest motion of each node over every step, whether its fields are written or not."""

import numpy as np

from fendac.analysis.postprocessing.ground_motion import Shaking
from fendac.analysis.solution_state import SolutionState
from fendac.arrays import Array
from fendac.assembly.system import System
from fendac.model.mesh import SCALAR_FIELDS

_BATCH = 4000  # values of a vector; the steps of a small model are worked through many at a time


class _Bounds:
    """Of a field (nodes, columns): of each column, and of the squared length of the first few."""

    def __init__(self, first: Array, dimensions: int) -> None:
        self._is_axis = 1.0 * (np.arange(first.shape[1]) < dimensions)
        self.columns = np.array([first, first])
        self.squares = np.square(self.columns) @ self._is_axis

    def widen(self, steps: list[Array]) -> None:
        values = steps[0] if len(steps) == 1 else np.array(steps)
        for (least, greatest), own in ((self.columns, values), (self.squares, np.square(values) @ self._is_axis)):
            np.minimum(least, own if len(steps) == 1 else own.min(axis=0), out=least)
            np.maximum(greatest, own if len(steps) == 1 else own.max(axis=0), out=greatest)


class MotionEnvelope:
    """Of one stage."""

    def __init__(self, system: System) -> None:
        self.system, self.shaking = system, Shaking(system)
        self.order = 1 if system.has_potential else system.model.controls.problem.value
        self.bounds: list[_Bounds] = []
        self.steps: list[int] = []  # the first and the last
        self.waiting: list[list[Array]] = []

    def add(self, solution: SolutionState) -> None:
        self.steps = [*(self.steps[:1] or [solution.step]), solution.step]
        of_shaking = (self.shaking.field(name, solution) for name in self.shaking.field_names)
        self.waiting.append([*map(self.system.by_node, solution.shown[: self.order]), *of_shaking])
        if len(self.waiting) * self.system.size > _BATCH and self._is_wanted:
            self._catch_up()

    def arrays(self) -> dict[str, Array]:
        """Each field's is (2, columns, nodes): a scalar, or a magnitude and then the components."""
        if not self._is_wanted:
            return {}
        self._catch_up()
        system, found = self.system, {}
        for column, name in enumerate(system.direction_names):
            if name in SCALAR_FIELDS:
                found[name] = self.bounds[0].columns[:, None, :, column]
        names = [*("displacement", "velocity", "acceleration")[: self.order], *self.shaking.field_names]
        for name, bounds in () if system.has_potential else zip(names, self.bounds, strict=True):
            components = bounds.columns[..., : system.model.dimensions].mT
            found[name] = np.concatenate([np.sqrt(bounds.squares)[:, None], components], axis=1)
        return {f"envelope_{name}": values.copy() for name, values in found.items()} | {"steps": np.array(self.steps)}

    @property
    def _is_wanted(self) -> bool:
        """One step is its own envelope."""
        return self.steps[1] - self.steps[0] >= 2

    def _catch_up(self) -> None:
        if self.waiting:
            self.bounds = self.bounds or [_Bounds(field, self.system.model.dimensions) for field in self.waiting[0]]
            for bounds, *steps in zip(self.bounds, *self.waiting, strict=True):
                bounds.widen(steps)
            self.waiting = []
