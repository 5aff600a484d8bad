"""What the assembler may ask of a batch: some elements of one group, worked on together.

Vectors are (e, n) and matrices (e, n, n), for e elements of n unknowns each.
"""

from collections.abc import Hashable, Iterable, Iterator
from typing import Any, NamedTuple

import numpy as np

from fendac.arrays import Array, State, times
from fendac.elements.context import ElementLoad
from fendac.materials.material import Conditions
from fendac.materials.numerics import voigt

EXTERNAL = -1  # in place of a group's index
_MATRIX_ENTRIES = 800_000  # of one batch: more leave the cache, and with fewer the threads queue for the interpreter


class Forces(NamedTuple):
    """The internal forces, the trial state, and the stiffness if `Conditions.tangent` asked for it."""

    force: Array
    state: State
    stiffness: Array | None = None


class PointResults(NamedTuple):
    """Results at the q output points of each element."""

    volumes: Array  # (e, q)
    fields: dict[str, Array]  # each (e, q) or (e, q, components)
    extrapolation: Array | None = None  # (element nodes, q), if the fields can be carried to the nodes


class Prestress:
    """The initial stress of a batch, at any positions (e, q, 3) in its elements, and in the global axes."""

    def effective_at(self, positions: Array) -> Array:
        """Terzaghi's effective stress, (e, q, 6)."""
        raise NotImplementedError

    def pore_pressure_at(self, positions: Array) -> Array:
        """(e, q), compression positive."""
        raise NotImplementedError

    def total_at(self, positions: Array) -> Array:
        return self.effective_at(positions) - self.pore_pressure_at(positions)[..., None] * voigt.IDENTITY


class Batch:
    """`nodes` (e, a) holds the nodes of the group's `elements`.

    The unknowns of an element are the degrees of freedom `directions` of each node in turn, unless a subclass sets
    `slots` (n, 2), the element node and degree of freedom of each unknown, to something else.

    A batch changes none of its arguments, and may be called from several threads. The first axis of each
    history variable runs over the elements, or over their points, element by element.
    """

    linear = False  # the force is a constant stiffness times the displacement, and there is no history
    symmetric = False  # the stiffness is known to be symmetric, so ISYMM = 0 need not make it so
    unsymmetric = False  # Newton's method needs its stiffness whole, whatever ISYMM says
    has_stiffness_update = False  # it has a `stiffness_change`
    takes_stress = False  # it has a `stressed_state` and its own `continued_state`
    rate_dependent = False  # the stiffness depends on `Conditions.frequency`
    has_sources = False  # its `loads` fill its `capacity`, so a first-order problem lumps both or neither
    key: Hashable = None  # by which a load's batch finds its history again in the next stage
    extent = 0.0  # the size of its elements, if it adds displacements to their shape and so rounds small ones off

    def __init__(self, elements: Array, nodes: Array, directions: Iterable[int]) -> None:
        self.elements = elements
        self.nodes = nodes
        chosen = list(directions)
        self.slots = np.array([(node, direction) for node in range(nodes.shape[1]) for direction in chosen])

    def initial_state(self) -> State:
        return {}

    def stressed_state(self, prestress: Prestress) -> State:
        """The state in which the undisplaced elements carry a stress. Their context must be `prestressed`."""
        raise NotImplementedError

    def continued_state(self, previous: "Batch", displacement: Array, state: State, conditions: Conditions) -> State:
        """The state that takes over from a `previous` batch: the same elements, of another material.

        This default keeps the history. A batch that `takes_stress` keeps the stress.
        """
        return {name: state.get(name, virgin) for name, virgin in self.initial_state().items()}

    def respond(self, displacement: Array, state: State, conditions: Conditions) -> Forces:
        """The answer to a total displacement, reached from the committed state. It may raise `PointFailure`."""
        raise NotImplementedError

    def compile(self) -> None:
        """Very many forces will be asked for, so a faster way to the same ones may take a second to prepare."""

    def stiffness(self, conditions: Conditions) -> Array:
        """The stiffness of the virgin, undeformed elements."""
        rest = np.zeros((len(self.elements), len(self.slots)))
        stiffness = self.respond(rest, self.initial_state(), conditions).stiffness
        assert stiffness is not None
        return stiffness

    def stiffness_change(self, displacement: Array, state: State, conditions: Conditions) -> tuple[Array, Array]:
        """The rows of the elements whose tangent differs from their `stiffness`, and those differences."""
        return np.empty(0, int), np.empty((0, len(self.slots), len(self.slots)))

    def stress_stiffness(
        self, displacement: Array, state: State, change: Array, conditions: Conditions
    ) -> Array | None:
        """The geometric stiffness of the stress that a small `change` (e, n) adds to that of a converged state.

        Only a batch of finite deformation has one.
        """
        return None

    def mass(self, lumped: bool) -> Array | None:
        """The mass matrices, or if lumped their diagonals (e, n); None if there is no mass."""
        return None

    def damping(self, lumped: bool) -> Array | None:
        """The matrices, or diagonals, that multiply the velocity, apart from Rayleigh damping."""
        return None

    def capacity(self, lumped: bool) -> Array | None:
        """The same in a first-order problem, which has no inertia."""
        return self.damping(lumped)

    def diffusivity(self) -> float:
        """The least coefficient of consolidation, if it has a pore fluid."""
        return np.inf

    def loads(self, lumped: bool = False) -> Iterable[ElementLoad]:
        """The body forces. If lumped, the nodes share them as they share the lumped mass: see `nodal_shares`."""
        return ()

    def weight_correction(self, gravity: Array) -> Array | float:
        """(e, n): what to add to the mass times a uniform gravity, to make the weight."""
        return 0.0

    def sample(self, displacement: Array, velocity: Array, state: State, conditions: Conditions) -> PointResults:
        """Results for output, given the state that `respond` returned for this displacement.

        A linear batch is given an empty state, and in MODE 4 a complex motion.
        """
        return PointResults(np.ones((len(self.elements), 1)), {})

    def energy(self, displacement: Array, state: State, conditions: Conditions) -> float:
        """The recoverable energy of the whole batch. This default is exact for a linear one."""
        return float(np.vdot(self.respond(displacement, state, conditions).force, displacement)) / 2


class LinearBatch(Batch):
    """A batch that is defined by its `stiffness`."""

    linear = True
    symmetric = True

    def respond(self, displacement: Array, state: State, conditions: Conditions) -> Forces:
        stiffness = self.stiffness(conditions)
        return Forces(times(stiffness, displacement), state, stiffness)

    def stiffness(self, conditions: Conditions) -> Array:
        raise NotImplementedError


class Part(NamedTuple):
    """A batch in its place in the model."""

    number: int  # among the parts, and so among the states
    group: int  # EXTERNAL for the batch of a load
    batch: Batch
    dofs: Array  # (e, n)
    directions: Array  # (n,): the model's degree of freedom of each unknown
    key: Hashable = None  # the same in every stage through which it keeps its history
    material: Any = None  # that a stage has given it, in place of its group's
    birth: Array | None = None  # (e, n): the displacement at which it was added, free of stress

    def own(self, displacement: Array) -> Array:
        """(e, n): what strains its elements, of the model's displacement."""
        return displacement[self.dofs] if self.birth is None else displacement[self.dofs] - self.birth


def in_batches(elements: Array, unknowns: int) -> Iterator[Array]:
    """Cut a list of elements with so many unknowns each into batches of a good, even size."""
    if len(elements):
        count = -(-len(elements) * unknowns**2 // _MATRIX_ENTRIES)
        count = count if count < 2 else max(count + count % 2, 4)  # so that threads share them evenly
        yield from np.array_split(elements, min(count, len(elements)))


def for_each_direction(matrices: Array, directions: int) -> Array:
    """Matrices (e, a, a), or diagonals (e, a), that act alike on each direction of the nodes."""
    if matrices.ndim == 2:
        return np.repeat(matrices, directions, axis=1)
    elements, nodes, _ = matrices.shape
    spread = np.zeros((elements, nodes, directions, nodes, directions), matrices.dtype)
    for direction in range(directions):
        spread[:, :, direction, :, direction] = matrices
    return spread.reshape(elements, nodes * directions, -1)


def lump(consistent: Array, nodes: Array) -> Array:
    """HRZ (Hinton, Rock and Zienkiewicz) lumping: the diagonal (e, a) of a mass (e, a, a), scaled to keep its total.

    A node that a collapsed element repeats counts as one, so that a triangle's corners weigh alike.
    """
    diagonal = (consistent * (nodes[:, :, None] == nodes[:, None, :])).sum(axis=2)
    trace = diagonal.sum(axis=1, keepdims=True)
    return diagonal * consistent.sum(axis=(1, 2))[:, None] / np.where(trace > 0, trace, 1)


def nodal_shares(consistent: Array, nodes: Array, lumped: bool) -> Array:
    """(e, a): the rows' sums of a scalar mass matrix, lumped or not.

    A weight that is shared in any other way would give the nodes of a free body different accelerations.
    """
    return lump(consistent, nodes) if lumped else consistent.sum(axis=2)
