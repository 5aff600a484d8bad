"""A model made ready to solve: its equations, loads and matrices."""

from collections.abc import Callable, Sequence
from functools import cached_property, partial
from itertools import chain, combinations
from typing import TYPE_CHECKING

import numpy as np
from scipy.sparse import csr_array

from fendac.arrays import Array
from fendac.assembly.assembler import Assembler
from fendac.assembly.constraints.constraint_map import ConstraintMap
from fendac.assembly.constraints.multipoint import multipoint_equations
from fendac.assembly.drainage import static_drag
from fendac.assembly.loads.followers import present_context
from fendac.assembly.loads.vectors import Loads
from fendac.assembly.locality import FEWEST_EQUATIONS, by_locality, is_scattered
from fendac.assembly.nodal_matrix import NodalMatrix
from fendac.assembly.reduction import Reduction
from fendac.cards.diagnostics import Diagnostics, some
from fendac.elements.group import any_finite_deformation
from fendac.model.controls import Problem
from fendac.model.local_axes import ROTATIONS
from fendac.model.model import Model
from fendac.model.stages.cohorts import Cohort
from fendac.model.stages.setting import Setting
from fendac.solvers import SOLVERS
from fendac.solvers.interface import LinearSolver, MatrixProperties

if TYPE_CHECKING:
    from fendac.assembly.constraints.turning import TurningBodies


class System(Assembler):
    """The residual is R = F - f(d) - C v - M a, over the degrees of freedom node by node."""

    constraints: ConstraintMap

    def __init__(
        self,
        model: Model,
        report: Diagnostics,
        threads: int = 1,
        like: "System | None" = None,
        cohorts: Sequence[Cohort] | None = None,
        setting: Setting | None = None,
    ) -> None:
        """A system `like` this one, of the same mesh and constraints, lends its equation numbers and sparsity."""
        super().__init__(model, threads, cohorts, setting)
        self.datum = self.from_nodes(setting.datum if setting else None)  # from which displacements are shown
        self.report = report
        if like:
            self._borrow_equations(like)
        else:
            self._number_equations()
        self.loads = Loads(model, self, self.constraints, report)
        self.turning: TurningBodies | None = None
        if model.constraints and self.has_finite_deformation and model.controls.problem is Problem.STATIC:
            from fendac.assembly.constraints.turning import turning_bodies

            self.turning = turning_bodies(model, self.site, self.constraints)
            self.unsymmetric |= self.turning is not None and model.dimensions == 3

    @property
    def has_finite_deformation(self) -> bool:
        return not self.context.linearized and any_finite_deformation(self.model.groups)

    @property
    def maker(self) -> "SystemMaker":
        """It makes other systems that are worked on as this one is: in as many threads, or on the same ranks."""
        return partial(System, threads=self.threads)

    def _selected(self) -> Array | None:
        return self.constraints.unknowns if self.constraints.is_selection else None

    def _borrow_equations(self, like: "System") -> None:
        self.constraints, self.pattern, self.reduction = like.constraints, like.pattern, like.reduction

    def _number_equations(self) -> None:
        touched = np.zeros(self.size, bool)
        for part in self.site.parts:
            touched[part.dofs] = True
        for part, pair in self.contacts:
            touched[part.dofs[pair.interface.carriers, : self.model.dimensions]] = True
        of_groups = (
            group.constraints(present_context(self.site, self.contexts[number], number))
            for number, group in enumerate(self.model.groups)
        )
        multipoint = None
        if self.model.has_multipoint:
            multipoint = multipoint_equations(self.model, self.site, self.size, self.report)
        self.constraints = ConstraintMap(self.model, touched, chain(*of_groups), multipoint)
        may_reorder = self.constraints.count >= FEWEST_EQUATIONS and not self.model.controls.renumber
        if may_reorder and is_scattered(self.parts, self.size):
            self.constraints.renumber(by_locality(self.constraints.unknowns, self.block, self.context.coordinates))
        if self.setting is None:  # in a stage, the nodes of absent elements are idle as a matter of course
            self._note_idle()

    @property
    def is_explicit(self) -> bool:
        """A step is one division by a lumped matrix."""
        controls = self.model.controls
        if self.constraints.linked.any():  # the equations couple the masses
            return False
        if controls.problem is Problem.DIFFUSION:
            return controls.lumped_mass and controls.alpha == 0 and self.damping.is_diagonal
        central = controls.problem is Problem.DYNAMIC and controls.lumped_mass and controls.beta == 0
        return central and self.inertia.is_diagonal  # a pore fluid's lumped mass need not be diagonal

    @cached_property
    def direction_names(self) -> list[str]:
        return self.model.directions

    @property
    def has_potential(self) -> bool:
        """The unknown is a scalar, such as a temperature, and not a displacement."""
        return self.direction_names[0] in ("potential", "temperature")

    def describe(self, equation: int) -> str:
        """The node and direction of an equation, in words."""
        node, direction = divmod(int(self.constraints.unknowns[equation]), self.block)
        if node >= self.model.node_count:
            group = sum(context.first_extra_node <= node for context in self.contexts)
            return f"an internal unknown of group {group}"
        return f"node {self.model.label(node)}, direction {direction + 1} ({self.direction_names[direction]})"

    @cached_property
    def reduction(self) -> Reduction:
        return Reduction(self.pattern, self.constraints)

    def renumber(self, unknowns: Array) -> None:
        self.constraints.renumber(unknowns)
        self.reduction = Reduction(self.pattern, self.constraints)

    def reduce(self, matrix: NodalMatrix) -> csr_array:
        return self.reduction(matrix)

    @cached_property
    def mass(self) -> NodalMatrix:
        lumped = self.model.controls.lumped_mass
        return self.assemble(lambda part: part.batch.mass(lumped), self.parts)

    @cached_property
    def inertia(self) -> NodalMatrix:
        """M: the mass, in a dynamic problem."""
        controls = self.model.controls
        if controls.problem is not Problem.DYNAMIC:
            return NodalMatrix()
        return self._as_stepped(self.mass) if controls.beta == 0 else self.mass

    @cached_property
    def damping(self) -> NodalMatrix:
        """C: the capacity of a first-order problem; the elements' and Rayleigh's damping of a dynamic one."""
        problem, lumped = self.model.controls.problem, self.model.controls.lumped_mass
        if problem is Problem.STATIC:
            return static_drag(self)
        if problem is Problem.DIFFUSION:
            capacity = self.assemble(lambda part: part.batch.capacity(lumped), self.parts)
            return self._as_stepped(capacity) if self.model.controls.alpha == 0 else capacity
        damping = self.assemble(lambda part: part.batch.damping(lumped), self.parts)
        for group, rayleigh in enumerate(self.model.damping):
            of_mass, of_stiffness = rayleigh.coefficients()
            if parts := self.parts_of(group) if rayleigh.ratio else []:
                mass = self.assemble(lambda part: part.batch.mass(lumped), parts)
                damping = damping + of_mass * mass + of_stiffness * self.stiffness(parts)
        return damping

    def _as_stepped(self, matrix: NodalMatrix) -> NodalMatrix:
        """An explicit step lumps a hanging node on its masters. The residual and the reactions must do so too."""
        if (
            not self.model.hanging_nodes
            or self.constraints.linked.any()
            or self.context.linearized
            or matrix.lumped is None
            or not matrix.is_diagonal
        ):
            return matrix
        return NodalMatrix(lumped=self.constraints.gathered(matrix.lumped))

    def keep_consistent_loads(self, time: float) -> None:
        """For a restart from a state that bears its body forces unlumped, and must not be jolted."""
        if self.loads.keep_consistent(self, time):
            self.report.note("weight and sources stay consistent under IMASS = 1, as the saved state bears them")

    def translation(self, axis: int) -> Array:
        """A rigid unit translation of the whole model."""
        motion = np.zeros((self.node_count, self.block))
        for group in range(len(self.model.groups)):
            motion[: self.model.node_count, self.moving_directions(group, axis)] = 1
        return motion.ravel()

    def solver_maker(self, name: str) -> Callable[[MatrixProperties], LinearSolver]:
        """For the matrices that `reduce` gives."""
        return SOLVERS[name]

    def quiet_solver(self, name: str) -> LinearSolver:
        """For a solution on the side, of which the listing need not tell."""
        return self.solver_maker(name)(self.properties()._replace(note=lambda message: None))

    def properties(self, repeated: bool = False) -> MatrixProperties:
        return MatrixProperties(
            symmetric=not self.unsymmetric,
            dimensions=self.model.dimensions,
            nodes=self.constraints.unknowns // self.block,
            rigid_modes=self._rigid_body_modes,
            repeated=repeated,
            note=self.report.note,
            warn=self.report.warning,
            corner_space=self._corner_space,
            node_graph=lambda: self.pattern.graph if self.constraints.is_selection and not self.contacts else None,
        )

    def _corner_space(self) -> csr_array | None:
        from fendac.assembly.corner_space import corner_space

        return corner_space(self, self.constraints)

    def _rigid_body_modes(self) -> Array:
        """Each degree of freedom moving alike everywhere, and the turns of the translations."""
        nodes, directions = np.divmod(self.constraints.unknowns, self.block)
        motions = [directions == direction for direction in range(self.block)]
        if self.block >= self.model.dimensions:
            centred = self.context.coordinates - self.context.coordinates.mean(axis=0)
            points = centred[np.minimum(nodes, len(centred) - 1)] / (np.abs(centred).max() or 1)
            for first, second in combinations(range(self.model.dimensions), 2):
                motions.append(points[:, first] * (directions == second) - points[:, second] * (directions == first))
        return np.column_stack([motion for motion in motions if motion.any()]).astype(float)

    def _note_idle(self) -> None:
        idle = self.by_node(self.constraints.idle)
        if any(constraint.needs_rotations() for constraint in self.model.constraints):
            idle = idle & ~np.isin(self.direction_names, ROTATIONS)  # which only a reference node is meant to have
        for direction in np.flatnonzero(idle.any(axis=0)):
            nodes = some(self.model.label(np.flatnonzero(idle[:, direction])))
            self.report.note(
                f"no element touches degree of freedom {direction + 1} of node {nodes}, so it is restrained"
            )


SystemMaker = Callable[..., System]  # takes the arguments of `System`, but for `threads`
