"""The model at one moment: a converged step, a mode or a harmonic response."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from scipy.sparse import csc_array

from fendac.arrays import Array, State
from fendac.assembly.loads.followers import following_force
from fendac.assembly.point_fields.prestress import has_groundwater
from fendac.assembly.presence import present_groups
from fendac.assembly.system import System
from fendac.elements.batch import Part, PointResults
from fendac.materials.material import Conditions
from fendac.materials.numerics import voigt


class Motion(NamedTuple):
    """Vectors over all the degrees of freedom, or over the unknowns."""

    displacement: Array
    velocity: Array
    acceleration: Array

    @classmethod
    def still(cls, displacement: Array) -> "Motion":
        rest = np.zeros(len(displacement))
        return cls(displacement, rest, rest)


class StepMemory(NamedTuple):
    """What one step hands to the next, besides the motion and the history variables."""

    peak_force: float = 0.0  # the largest load or reaction so far, against which round-off is judged
    rates_known: bool = True  # if not, the next step is a backward Euler step
    extrapolable: bool = False  # the last increment came from the change in the loads alone
    limit_cuts: int = 0
    substep_share: float = 1.0
    counted_from: float = 0.0  # the time at which the present run of equal steps began
    counted_length: float = 0.0
    counted_steps: int = 0
    arc_steps: int = 0  # this and the rest belong to an arc-length stage
    arc_scale: float = 0.0  # the size of the linear response to a load factor of 1
    next_arc: float = 0.0
    factor_step: float = 0.0  # the last change of the load factor
    factor_slope: float = 0.0  # its rate along the path
    unstable: int = 0  # the number of motions with a negative stiffness


@dataclass
class SolutionState:
    """Its arrays are never changed, so keeping a state is enough to go back to it.

    Observers may add to `columns` (of history.csv), `point_fields` (nodes, ...) and `cell_fields`
    (for each name, a map from a group's index to values (elements, ...)).
    """

    system: System
    step: int
    time: float  # in MODE 3 and 4, the frequency in radians per unit time
    motion: Motion
    states: list[State]  # one for each of the system's parts
    internal: Array  # the force of the stresses, less the `following`
    applied: Array
    conditions: Conditions
    kind: str = "step"  # or "mode", "mechanism", "frequency", "mesh"
    increment: Array | None = None  # of the displacement, over the step
    memory: StepMemory = StepMemory()
    load_time: float | None = None  # at which the loads stand, if the load factor was an unknown
    amplitudes: Mapping[int, complex] = field(default_factory=dict)  # of the functions, in a harmonic response
    columns: dict[str, complex] = field(default_factory=dict)
    point_fields: dict[str, Array] = field(default_factory=dict)
    cell_fields: dict[str, dict[int, Array]] = field(default_factory=dict)

    def __post_init__(self) -> None:
        self._of_parts: dict[int, PointResults] = {}
        self._of_groups: dict[int, PointResults] = {}

    @classmethod
    def of_shape(cls, system: System, kind: str, number: int, time: float, shape: Array) -> "SolutionState":
        """A displacement of the linearized model that no load holds in equilibrium."""
        internal = system.linear_stiffness @ shape if shape.any() else shape
        conditions = system.at_rest._replace(tangent=None)
        return cls(
            system, number, time, Motion.still(shape), system.initial_states(), internal, 0 * shape, conditions, kind
        )

    @property
    def time_of_loads(self) -> float:
        return self.time if self.load_time is None else self.load_time

    @cached_property
    def shown(self) -> Motion:
        """The motion as it is reported: from the shape at the last reset of the displacements."""
        datum = self.system.datum
        return self.motion._replace(displacement=self.motion.displacement - datum) if datum.any() else self.motion

    @cached_property
    def following(self) -> Array | float:
        """The loads that follow the solution. With them, `applied` is the whole load and `internal` the stresses'."""
        if not self.system.loads.followed or not (self.step or self.internal.any()):  # or none has been applied yet
            return 0.0
        conditions = Conditions(self.time_of_loads)
        return following_force(self.system.nonlinear, self.motion.displacement, self.states, conditions)

    @cached_property
    def reaction(self) -> Array:
        """The force of the supports on the model, which also counts inertia, damping and loads."""
        resisting = self.system.damping @ self.motion.velocity + self.system.inertia @ self.motion.acceleration
        forces, turning = self.internal + resisting - self.applied, self.system.turning
        return self.system.constraints.reactions(turning.carried(forces, self.motion[0]) if turning else forces)

    def measure(self, gauge: Callable[["SolutionState"], Any]) -> Any:
        """A result that is linear in the motion. The peak of a response spectrum must find it mode by mode."""
        return gauge(self)

    def von_mises(self, stress: Callable[["SolutionState"], Array]) -> Array:
        return voigt.von_mises(stress(self))

    def sample_part(self, part: Part) -> PointResults:
        if part.number not in self._of_parts:
            self._of_parts[part.number] = self._sample(part, self.motion.velocity)
        return self._of_parts[part.number]

    def sample(self, group: int) -> PointResults:
        """The results at the points of a whole group, in element order. Absent elements have zeros, and no volume."""
        if group not in self._of_groups:
            self._of_groups[group] = self.sample_moving(group, self.motion.velocity)
        return self._of_groups[group]

    def sample_moving(self, group: int, velocity: Array) -> PointResults:
        """The same, were the model moving with this velocity."""
        count = len(self.system.model.groups[group])
        whole: PointResults | None = None
        for part, sample in self.system.each(lambda part: self._sample(part, velocity), self.system.parts_of(group)):
            whole = whole or PointResults(np.zeros((count, sample.volumes.shape[1])), {}, sample.extrapolation)
            whole.volumes[part.batch.elements] = sample.volumes
            for name, values in sample.fields.items():
                if name not in whole.fields:
                    whole.fields[name] = np.zeros((count, *values.shape[1:]), self.motion.displacement.dtype)
                whole.fields[name][part.batch.elements] = values
        return whole or PointResults(np.zeros((count, 1)), {})

    def projected(self, group: int) -> tuple[str, ...]:
        """The fields of a group that are carried to the nodes."""
        own = self.system.model.groups[group]
        is_wet = (
            own.is_continuum and has_groundwater(self.system.model) and "pore_pressure" in self.sample(group).fields
        )
        return (*own.projected, "pore_pressure", "effective_stress") if is_wet else own.projected

    def at_nodes(self, name: str, points: Mapping[int, Array] | None = None, count: int = 0) -> Array:
        """A field carried from each element's points to its nodes, and averaged there by the elements' volumes.

        A mesh that is parted gives `count` points, and for each group those (e, a) of the elements that are present.
        """
        model = self.system.model
        sums, weights = [], np.zeros(count or model.node_count)
        for number, present in present_groups(self.system).items():
            if name in self.projected(number) and (sample := self.sample(number)).extrapolation is not None:
                nodes, values = self.system.connectivity(number), sample.fields[name]
                if points:
                    nodes = nodes.copy()
                    nodes[present] = points[number]
                volumes = (sample.volumes.sum(axis=1, keepdims=True) / _repeats(nodes)).ravel()
                share = csc_array((volumes, nodes.ravel(), np.arange(nodes.size + 1)), (len(weights), nodes.size))
                at_corners = sample.extrapolation @ values.reshape(*sample.volumes.shape, -1)
                sums.append(share @ at_corners.reshape(nodes.size, *values.shape[2:]))
                weights += share.sum(axis=1)
        return (np.sum(sums, axis=0).T / np.where(weights > 0, weights, 1)).T

    def _sample(self, part: Part, velocity: Array) -> PointResults:
        displacement = part.own(self.motion.displacement)
        if sample_loaded := getattr(part.batch, "sample_loaded", None):
            from fendac.assembly.loads.member_loads import member_loads

            loads = member_loads(self.system, part, self._load_factor, self.motion.acceleration)
            return sample_loaded(displacement, self.states[part.number], self.conditions, loads)
        sample = part.batch.sample(displacement, velocity[part.dofs], self.states[part.number], self.conditions)
        if has_groundwater(self.system.model):
            from fendac.assembly.point_fields.groundwater import with_groundwater

            return with_groundwater(self.system, part, sample, self._load_factor)
        return sample

    def _load_factor(self, function: int) -> complex:
        if self.kind not in ("step", "trial") or not (self.step or self.applied.any() or self.internal.any()):
            return self.amplitudes.get(function, 0.0)
        return self.system.loads.factor(function, self.time_of_loads)


def _repeats(nodes: Array) -> Array:
    """How often each node (e, a) occurs in its element. A triangle, for one, repeats its third."""
    corners = np.ascontiguousarray(nodes.T)
    return np.asarray((corners[:, None] == corners).sum(axis=0, dtype=np.uint8)).T
