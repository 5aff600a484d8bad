"""A system whose elements are formed on MPI ranks. The sums that every iteration needs are made on all at once."""

import os
from collections.abc import Callable, Iterable, Sequence
from functools import cached_property, partial
from operator import attrgetter
from typing import Any, NamedTuple, cast

import numpy as np
from scipy.sparse import csr_array

from fendac.arrays import Array, State
from fendac.assembly.nodal_matrix import NodalMatrix
from fendac.assembly.system import System, SystemMaker
from fendac.cards.diagnostics import Diagnostics
from fendac.elements.batch import Batch, Part
from fendac.elements.context import ElementContext
from fendac.elements.dashpots import Dashpots
from fendac.elements.group import Group
from fendac.materials.material import Conditions
from fendac.model.model import Model
from fendac.parallel.matrices import Overlap, ReducedMatrix, SharedMatrix
from fendac.parallel.partition import element_ranks
from fendac.parallel.ranks import PerRank, Ranks, here
from fendac.parallel.remote import Keep, RemoteBatch, keep_batch, kept_here
from fendac.parallel.scope import check_model_scope, check_system_scope
from fendac.parallel.share import OwnSpread, Share
from fendac.parallel.solver import SharedSolver, row_layout
from fendac.plugins.loaded import LOADED
from fendac.plugins.loading import load_plugin
from fendac.solvers.interface import LinearSolver, MatrixProperties


class Sharing(NamedTuple):
    """It holds for every stage of a job, so that an element's history stays on its rank."""

    element_ranks: Array
    node_ranks: Array  # of an element that meets each
    threads: int  # of each rank


def shared_out(model: Model, report: Diagnostics, ranks: Ranks, threads: int) -> SystemMaker:
    check_model_scope(model, report)
    report.raise_errors()
    for source in filter(os.path.isfile, LOADED):
        for rank in range(1, ranks.count):
            ranks.call(rank, _load, source)
    owners, node_ranks = element_ranks(model, ranks.count), np.zeros(model.node_count, int)
    for number, group in enumerate(model.groups):
        node_ranks[group.connectivity] = owners[model.first_element(number) :][: len(group), None]
    counts = np.bincount(owners, minlength=ranks.count)
    report.note(f"MPI ranks: {ranks.count}, each with {counts.min():,} to {counts.max():,} elements")
    report.note("PETSc solves, whatever ISOLVE says")
    return partial(SharedSystem, sharing=Sharing(owners, node_ranks, threads))


class SharedSystem(System):
    """Any other use of a part is passed on to its rank, one call at a time."""

    def __init__(self, model: Model, report: Diagnostics, sharing: Sharing, **more: Any) -> None:
        self.sharing = sharing
        super().__init__(model, report, threads=1, **more)
        check_system_scope(self, report)

    @property
    def maker(self) -> SystemMaker:
        return partial(SharedSystem, sharing=self.sharing)

    def __reduce__(self) -> Any:
        raise TypeError("a function that is sent to the ranks must not refer to the whole system")

    # Placing the parts

    def _batches(self, number: int, group: Group, context: ElementContext) -> Iterable[Batch]:
        wanted = group.wanted(context)
        owners = self.sharing.element_ranks[self.model.first_element(number) + wanted]
        elements = PerRank(wanted[owners == rank] for rank in range(here().count))
        # Sent once, so that the batches of many groups do not each hold a copy.
        coordinates = self._coordinates if context.coordinates is self.context.coordinates else context.coordinates
        bare = context._replace(coordinates=np.empty(0), functions={}, groups=(), node_labels=None, elements=None)
        return [batch for own in here().call_all(_formed, group, bare, coordinates, elements) for batch in own]

    @cached_property
    def _coordinates(self) -> PerRank:
        return here().call_all(Keep, self.context.coordinates)

    def _placed(self, batch: Batch, group: int, directions: Array) -> Part:
        """Dashpots are as large as the matrices of the elements that they damp, so they join those."""
        if isinstance(batch, Dashpots):
            rank = int(np.bincount(self.sharing.node_ranks[batch.nodes].ravel()).argmax())
            batch = here().call(rank, keep_batch, batch)
        return super()._placed(batch, group, directions)

    def _borrow_equations(self, like: System) -> None:
        self.constraints = like.constraints

    @cached_property
    def _parts_by_rank(self) -> list[list[Part]]:
        """The batches of follower loads are rank 0's."""
        dealt: list[list[Part]] = [[] for _ in range(here().count)]
        for part in self.parts:
            remote = part.batch if isinstance(part.batch, RemoteBatch) else kept_here(part.batch)
            dealt[remote.rank].append(part._replace(batch=cast(Batch, remote), material=None))
        return dealt

    @cached_property
    def _dofs(self) -> Overlap:
        met = np.zeros((here().count, self.node_count), bool)
        for rank, parts in enumerate(self._parts_by_rank):
            for part in parts:
                met[rank, part.dofs // self.block] = True
        return Overlap([np.flatnonzero(np.repeat(own, self.block)) for own in met], self.size)

    @cached_property
    def _shares(self) -> PerRank:
        nodes = PerRank(dofs[:: self.block] // self.block for dofs in self._dofs.entries)
        settings = (self.block, self.unsymmetric, self.sharing.threads, self.at_rest, self.element_labels)
        shares = here().call_all(_kept_share, PerRank(self._parts_by_rank), nodes, *settings)
        self._constrain(shares)
        return shares

    # Sums

    def _summed(self, function: Callable[..., NodalMatrix], *arguments: Any) -> SharedMatrix:
        return SharedMatrix(self._dofs, function, self._shares, *arguments)

    def assemble(self, of_part: Callable[[Part], Array | None], parts: Sequence[Part]) -> NodalMatrix:
        return self._summed(Share.assemble_among, of_part, {part.number for part in parts})

    def stiffness(self, parts: Sequence[Part], frequency: float | None = None) -> NodalMatrix:
        return self._summed(Share.stiffness_among, {part.number for part in parts}, frequency)

    @cached_property
    def linear_stiffness(self) -> SharedMatrix:
        return self._summed(attrgetter("linear_stiffness"))

    @cached_property
    def initial_stiffness(self) -> SharedMatrix:
        return self._summed(attrgetter("initial_stiffness"))

    def internal_force(
        self, displacement: Array, states: Sequence[State], conditions: Conditions, matrix_free: bool = False
    ) -> tuple[Array, list[State]]:
        own = (self._shares, self._dofs.dealt(displacement), self._dealt_states(states))
        forces, renewed = zip(*here().call_all(Share.force_and_new_states, *own, conditions, matrix_free), strict=True)
        trial = {number: state for own_states in renewed for number, state in own_states.items()}
        return self._dofs.summed(list(forces)), [trial.get(number, state) for number, state in enumerate(states)]

    def tangent(self, displacement: Array, states: Sequence[State], conditions: Conditions) -> NodalMatrix:
        matrix = self._summed(Share.tangent, self._dofs.dealt(displacement), self._dealt_states(states), conditions)
        is_unchanged = self.updates_stiffness and matrix.has_the_pieces_of(self.initial_stiffness)
        return self.initial_stiffness if is_unchanged else matrix

    def _dealt_states(self, states: Sequence[State]) -> PerRank:
        numbers = ({part.number for part in parts} for parts in self._parts_by_rank)
        return PerRank([state if number in own else None for number, state in enumerate(states)] for own in numbers)

    # Equations

    @cached_property
    def _equations(self) -> Overlap:
        """Those that each rank touches."""
        rows = (self.constraints.stiff_rows[dofs] for dofs in self._dofs.entries)
        return Overlap([np.flatnonzero(np.bincount(own.indices)) for own in rows], self.constraints.count)

    def _constrain(self, shares: PerRank) -> None:
        whole, pairs = self.constraints.stiff_rows, zip(self._dofs.entries, self._equations.entries, strict=True)
        spreads = (OwnSpread(whole[dofs][:, equations], self.constraints.is_selection) for dofs, equations in pairs)
        here().call_all(Share.constrain, shares, PerRank(spreads))

    def renumber(self, unknowns: Array) -> None:
        super().renumber(unknowns)
        vars(self).pop("_equations", None)
        self._constrain(self._shares)

    def reduce(self, matrix: NodalMatrix) -> csr_array:
        shared = matrix if isinstance(matrix, SharedMatrix) else SharedMatrix(self._dofs, NodalMatrix)
        assert matrix is shared or not matrix
        return cast(csr_array, ReducedMatrix(shared, self.constraints, self._shares, self._equations))

    def solver_maker(self, name: str) -> Callable[[MatrixProperties], LinearSolver]:
        """A mass matrix asks for "pcg", and needs no multigrid."""
        layout = row_layout(self.constraints.unknowns, self.block, self.context.coordinates, self._equations)
        return partial(SharedSolver, layout=layout, is_mass=name == "pcg")


def _load(source: str) -> None:
    load_plugin(source)


def _formed(group: Group, context: ElementContext, coordinates: Array, elements: Array) -> list[Keep]:
    return [keep_batch(batch) for batch in group.batches(context._replace(coordinates=coordinates, elements=elements))]


def _kept_share(*arguments: Any) -> Keep:
    return Keep(Share(*arguments))
