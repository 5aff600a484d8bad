"""The least and greatest motion of each node over every step, whether its fields are written or not."""

import numpy as np

from fendac.analysis.postprocessing.ground_motion import Shaking
from fendac.analysis.solution_state import SolutionState
from fendac.arrays import Array
from fendac.assembly.system import System
from fendac.model.mesh import SCALAR_FIELDS

_BATCH = 30_000  # values of a vector; the steps of a small model are worked through many at a time


class MotionEnvelope:
    """Of one stage. A field's `bounds` are (2, columns, nodes): a scalar, or a magnitude and then the components."""

    def __init__(self, system: System) -> None:
        self.system, self.shaking = system, Shaking(system)
        self.order = 1 if system.has_potential else system.model.controls.problem.value
        self.bounds: dict[str, Array] = {}
        self.steps: list[int] = []  # the first and the last
        self.waiting: list[list[Array]] = []

    def add(self, solution: SolutionState) -> None:
        self.steps = [*(self.steps[:1] or [solution.step]), solution.step]
        of_shaking = (self.shaking.field(name, solution) for name in self.shaking.field_names)
        self.waiting.append([*map(self.system.by_node, solution.shown[: self.order]), *of_shaking])
        if len(self.waiting) * self.system.size > _BATCH and self._is_wanted:
            self._catch_up()

    def arrays(self) -> dict[str, Array]:
        if not self._is_wanted:
            return {}
        self._catch_up()
        bounds = {f"envelope_{name}": values.copy() for name, values in self.bounds.items()}
        return bounds | {"steps": np.array(self.steps)}

    @property
    def _is_wanted(self) -> bool:
        """One step is its own envelope."""
        return self.steps[1] - self.steps[0] >= 2

    def _catch_up(self) -> None:
        if not self.waiting:
            return
        vectors = [[step.T for step in steps] for steps in zip(*self.waiting, strict=True)]  # each step (dofs, nodes)
        system, self.waiting = self.system, []
        for column, name in enumerate(system.direction_names):
            if name in SCALAR_FIELDS:
                self._widen(name, np.array([step[[column]] for step in vectors[0]]))
        if not system.has_potential:
            names = [*("displacement", "velocity", "acceleration")[: self.order], *self.shaking.field_names]
            for name, steps in zip(names, vectors, strict=True):
                values = np.empty((len(steps), 1 + system.model.dimensions, steps[0].shape[1]))
                components = np.stack([step[: system.model.dimensions] for step in steps], out=values[:, 1:])
                values[:, 0] = np.sqrt(np.einsum("sin,sin->sn", components, components))
                self._widen(name, values)

    def _widen(self, name: str, values: Array) -> None:
        if name not in self.bounds:
            self.bounds[name] = values[[0, 0]]
        least, greatest = self.bounds[name]
        np.minimum(least, values.min(axis=0), out=least)
        np.maximum(greatest, values.max(axis=0), out=greatest)
